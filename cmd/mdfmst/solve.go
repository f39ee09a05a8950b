package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/exact"
	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/parallel"
)

type solver func(context.Context, *instance.Instance, mdfmst.Options) (*mdfmst.Result, error)

var finishers = []string{"auto", "builtin", "highs", "paper"}

func solveCommand() *cli.Command {
	return &cli.Command{
		Name: "solve", Usage: "find a tree and prove it optimal", ArgsUsage: "FILE...",
		Description: "Several files give one row, or one line of JSON, each. The file - is standard input.\n\n" +
			"Example:\n  mdfmst solve sites.csv --time-limit 2m -o result.json --plot tree.svg",
		Flags: append([]cli.Flag{
			&cli.StringFlag{Name: "finisher", Value: "auto", Usage: "prove with `METHOD`: auto, builtin, highs or paper"},
			switchFlag("first-cut-only", "with --finisher paper, add only the first violated cut in each round"),

			highsFlag(),
		}, runFlags()...),
		Action: func(c *cli.Context) error { return runFiles(c, mdfmst.Solve) },
	}
}

func boundCommand() *cli.Command {
	return &cli.Command{
		Name: "bound", Usage: "find a good tree and a lower bound, quickly and without HiGHS", ArgsUsage: "FILE...",
		Description: "Several files give one row, or one line of JSON, each. The file - is standard input.\n\n" +
			"Example:\n  mdfmst bound cities.tsp --centrals 60 --min-degree 3 --gap 0.5%",
		Flags:  runFlags(),
		Action: func(c *cli.Context) error { return runFiles(c, mdfmst.Bound) },
	}
}

func runFlags() []cli.Flag {
	return withInputFlags(
		timeLimitFlag("each file, reading included,"),
		textFlag("gap", "stop at this relative `GAP`, such as 0.01 or 1%"),
		countFlag("threads", "use `N` threads", "one for each CPU"),
		seedFlag("`NUMBER` that picks the random choices", "0"),
		textFlag("warm-start", "start from an earlier result or a list of edges in `FILE`"),
		jsonFlag(),
		outputsFlag("write the result to `FILE`: JSON, layers (.gpkg, .geojson), the bill (.xlsx) or the links (.csv, .dot); may be repeated"),
		textFlag("proof", "write a proof of the result to `FILE`, for verify"),
		textFlag("plot", "draw the tree in `FILE` (.svg, .png or .pdf), or write a map to zoom into (.html)"),
		textFlag("plot-bounds", "draw the bounds over time in `FILE` (.svg, .png or .pdf)"),
		textFlag("trace", "write the bounds over time to `FILE` as CSV"),
	)
}

// batch runs a solver on each of a command's files.
type batch struct {
	c       *cli.Context
	solve   solver
	options mdfmst.Options
	limit   time.Duration
	saver   *saver
	report  *reporter
}

func runFiles(c *cli.Context, solve solver) error {
	b := &batch{c: c, solve: solve}
	if err := b.readFlags(); err != nil {
		return err
	}
	var err error
	b.saver, err = newSaver(c)
	if err != nil {
		return err
	}
	b.report = newReporter(c, b.saver.usesStdout())
	worst := exitOK
	// The codes, from the least to the most urgent.
	urgency := []int{exitOK, exitInfeasible, exitNoTree, exitFailure}
	for k, path := range c.Args().Slice() {
		code, err := b.runFile(k, path)
		if err != nil && (c.NArg() == 1 || c.Err() != nil || errors.Is(err, exact.ErrNoHiGHS)) {
			return err
		} else if err != nil {
			warnf("%v", err)
		}
		if slices.Index(urgency, code) > slices.Index(urgency, worst) {
			worst = code
		}
		if c.Err() != nil {
			break
		}
	}
	return exitStatus(worst)
}

func (b *batch) readFlags() error {
	c := b.c
	finisher, errFinisher := choice("--finisher", cmp.Or(c.String("finisher"), "auto"), finishers...)
	gap, errGap := gapLimit(c)
	limit, errLimit := timeLimit(c)
	_, errInput := readOptions(c)
	b.limit = limit
	b.options = mdfmst.Options{
		Gap: gap, Threads: count(c, "threads"), Seed: seed(c),
		Finisher: exact.Finisher(finisher), FirstCutOnly: c.Bool("first-cut-only"), HiGHSLibrary: c.String("highs-library"),
	}
	switch err := cmp.Or(errFinisher, errGap, errLimit, errInput); {
	case err != nil:
		return err
	case c.NArg() == 0:
		return usagef("name at least one file, or - for standard input")
	case b.options.FirstCutOnly && b.options.Finisher != exact.Paper:
		return usagef("{--first-cut-only} goes with {--finisher paper}")
	case c.IsSet("proof") && b.options.Finisher == exact.Paper:
		return usagef("{--finisher paper} takes HiGHS's bounds on trust, so it cannot write a {--proof}; use auto, builtin or highs")
	}
	return nil
}

// runFile returns the exit code that the file alone would give.
func (b *batch) runFile(position int, path string) (int, error) {
	in, result, err := b.solveFile(position, path)
	if result == nil {
		if b.c.NArg() > 1 && b.c.Err() == nil {
			err = errors.Join(err, b.report.failure(path, err), b.saver.saveFailure(path, err))
		}
		return exitFailure, err
	}
	notify(b.c, displayName(path), message.Plain(result.Notices...))
	errSave := b.saver.save(in, result)
	errReport := b.report.result(in, result)
	if errSave != nil && !b.report.printsResults() {
		// A result that could not be saved must not be lost.
		errReport = errors.Join(errReport, result.WriteJSON(os.Stdout, in.Instance))
	}
	if err := errors.Join(err, errSave, errReport, b.saver.saveExtras(in, result)); err != nil {
		return exitFailure, err
	}
	switch result.Status {
	case mdfmst.Infeasible:
		return exitInfeasible, nil
	case mdfmst.Unknown:
		return exitNoTree, nil
	default:
		return exitOK, nil
	}
}

// solveFile may return both a result and an error, so that the best tree is not lost.
func (b *batch) solveFile(position int, path string) (input, *mdfmst.Result, error) {
	began := time.Now()
	var in input
	options := b.options
	err := parallel.Await(b.c.Context, func() (err error) {
		in, err = readInput(b.c, path)
		if err != nil {
			return err
		}
		return cmp.Or(b.saver.check(in), b.readWarmStart(in, &options))
	})
	if err != nil {
		return input{}, nil, err
	}
	reading := time.Since(began)
	addReading := func(result *mdfmst.Result) *mdfmst.Result {
		result.Elapsed += reading
		result.Phases["read"] = reading
		return result
	}
	meter := newMeter(b.c, position, displayName(path))
	defer meter.close()
	options.TimeLimit = max(b.limit-reading, time.Nanosecond)
	options.Progress = func(p mdfmst.Progress) {
		p.Elapsed += reading
		meter.show(p)
		b.saver.observe(in, p, func() *mdfmst.Result { return addReading(p.Result()) })
	}
	if b.saver.proof != nil {
		options.Proof = &b.saver.proofData
	}
	result, err := b.solve(b.c.Context, in.Instance, options)
	if err != nil {
		err = message.Errorf("%s: %w", message.File(displayName(path)), err)
	}
	if result == nil {
		return input{}, nil, err
	}
	return in, addReading(result), err
}

func (b *batch) readWarmStart(in input, options *mdfmst.Options) error {
	if !b.c.IsSet("warm-start") {
		return nil
	}
	start, err := readResult(b.c, mdfmst.ReadWarmStart, b.c.String("warm-start"), in)
	if err != nil {
		return fmt.Errorf("warm start %w", err)
	}
	if start.Tree == nil && start.Multipliers == nil {
		notify(b.c, in.p.File, message.Plain("the warm start holds neither a tree nor multipliers"))
	}
	options.Start, options.Multipliers = start.Tree, start.Multipliers
	return nil
}

// writeText writes a report in one piece, so that a failure is noticed.
func writeText(w io.Writer, text string) error {
	_, err := io.WriteString(w, text)
	return err
}
