// Mdfmst solves the min-degree constrained minimum spanning tree problem with
// fixed centrals and terminals. Run `mdfmst help` for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/parallel"
)

// The exit codes, apart from 128 plus a signal's number.
const (
	exitOK         = 0
	exitFailure    = 1
	exitUsage      = 2
	exitInfeasible = 3
	exitNoTree     = 4
)

// exitStatus ends the program with a code, when all has been said already.
type exitStatus int

func (e exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(e)) }

// usageError is a mistake on the command line.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

func usagef(format string, args ...any) error { return usageError{message.Errorf(format, args...)} }

// caught is the cause of a context that a signal ended.
type caught syscall.Signal

func (c caught) Error() string { return syscall.Signal(c).String() }

func main() {
	prepareMemory()
	os.Exit(run(os.Args))
}

func run(args []string) int {
	ctx, cancel := context.WithCancelCause(context.Background())
	defer cancel(nil)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		number, _ := (<-signals).(syscall.Signal)
		cancel(caught(number))
		// Tools such as timeout send a signal twice at once. One that comes
		// later is a person insisting, and kills the program.
		time.Sleep(time.Second)
		signal.Stop(signals)
	}()

	if parentFolder != "" {
		go followParent(func() { cancel(caught(syscall.SIGINT)) })
	}

	app := newApp()
	args, command, err := arrange(app, args)
	if err == nil {
		err = app.RunContext(ctx, args)
	}
	var signalled caught
	if errors.As(context.Cause(ctx), &signalled) {
		if !errors.Is(err, context.Canceled) && !errors.Is(err, signalled) {
			exitCode(err, command)
		}
		return 128 + int(signalled)
	}
	return exitCode(err, command)
}

// exitCode reports an error, and returns the code for it.
func exitCode(err error, command string) int {
	var status exitStatus
	switch {
	case err == nil:
		return exitOK
	case errors.As(err, &status):
		return int(status)
	}
	misused := errors.As(err, new(usageError))
	switch {
	case parentFolder != "":
		sendError(err)
	case misused:
		warnf("%v", err)
		fmt.Fprintf(os.Stderr, "See `%s --help`.\n", command)
	default:
		warnf("%v", err)
	}
	switch {
	case misused:
		return exitUsage
	case errors.Is(err, instance.ErrInfeasible):
		return exitInfeasible
	}
	return exitFailure
}

func warnf(format string, args ...any) {
	notice := message.New(format, args...)
	if parentFolder != "" {
		event{Kind: "notice", Parts: notice}.send()
		return
	}
	fmt.Fprintln(os.Stderr, "mdfmst:", notice)
}

func newApp() *cli.App {
	app := &cli.App{
		Name:  "mdfmst",
		Usage: "the cheapest tree in which sites are leaves and hubs have a minimum degree",
		Description: "Example:\n  mdfmst generate alm --centrals 100 --group 3 -o example.tsp\n  mdfmst solve example.tsp\n\n" +
			"Exit codes: 0 a tree, 1 bad input or failure, 2 wrong usage, 3 proven infeasible,\n" +
			"4 stopped without a tree, 130 or 143 stopped by a signal.",
		Version: version(),
		Commands: []*cli.Command{
			solveCommand(), boundCommand(), verifyCommand(), relaxCommand(), exportCommand(), plotCommand(), compareCommand(),
			infoCommand(), convertCommand(), generateCommand(), versionCommand(), completionCommand(),
		},
		EnableBashCompletion: true, DisableSliceFlagSeparator: true,
		ExitErrHandler: func(*cli.Context, error) {},
		OnUsageError:   func(_ *cli.Context, err error, _ bool) error { return usageError{err} },
	}
	for _, command := range app.Commands {
		// Otherwise a file named "help" or "h" would be taken for a command.
		command.OnUsageError, command.HideHelpCommand = app.OnUsageError, true
	}
	return app
}

// interruptible wraps an action that has nothing to save when a signal comes.
func interruptible(action cli.ActionFunc) cli.ActionFunc {
	return func(c *cli.Context) error { return parallel.Await(c.Context, func() error { return action(c) }) }
}
