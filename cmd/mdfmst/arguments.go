package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
	"github.com/xrash/smetrics"

	"github.com/mdfmst/mdfmst/internal/message"
)

// arrange moves a command's flags in front of its files, because cli/v2 takes
// everything after the first file for more files. It also catches mistyped
// commands and flags. It returns the command's full name for hints.
func arrange(app *cli.App, args []string) (arranged []string, name string, err error) {
	if len(args) < 2 {
		return nil, app.Name, usagef("name a command: %s", strings.Join(commandNames(app), ", "))
	}
	word := args[1]
	switch {
	case args[len(args)-1] == "--generate-bash-completion" && !slices.Contains(args, "--"):
		return args, app.Name, nil
	case word == "help" && len(args) > 2:
		return arrange(app, []string{args[0], args[2], "--help"})
	case slices.Contains([]string{"help", "-h", "-help", "--help", "-v", "-version", "--version"}, word):
		return args[:2], app.Name, nil
	case strings.HasPrefix(word, "-"):
		return nil, app.Name, usagef("the command comes before its flags, as in `mdfmst solve %s ...`", word)
	}
	command := app.Command(word)
	if command == nil {
		return nil, app.Name, usagef("unknown command %q%s", word, suggestion(word, commandNames(app), ""))
	}
	flags, files, err := split(command, args[2:])
	return slices.Concat(args[:2], flags, []string{"--"}, files), app.Name + " " + word, err
}

func split(command *cli.Command, args []string) (flags, files []string, err error) {
	takesValue := map[string]bool{}
	for _, flag := range command.Flags {
		_, isSwitch := flag.(*cli.BoolFlag)
		for _, name := range flag.Names() {
			takesValue[name] = !isSwitch
		}
	}
	for k := 0; k < len(args); k++ {
		arg := args[k]
		name, _, hasValue := strings.Cut(strings.TrimLeft(arg, "-"), "=")
		needsValue, known := takesValue[name]
		switch {
		case arg == "--":
			return flags, append(files, args[k+1:]...), nil
		case arg == "-" || !strings.HasPrefix(arg, "-"):
			files = append(files, arg)
		case name == "h" || name == "help":
			return []string{"--help"}, nil, nil
		case !known:
			return nil, nil, usagef("unknown flag %s%s", arg, suggestion(name, flagNames(command), "--"))
		case !needsValue || hasValue:
			flags = append(flags, arg)
		case k+1 == len(args):
			return nil, nil, usagef("%s needs a value", arg)
		default:
			flags = append(flags, arg, args[k+1])
			k++
		}
	}
	return flags, files, nil
}

func commandNames(app *cli.App) (names []string) {
	for _, command := range app.Commands {
		names = append(names, command.Name)
	}
	return names
}

func flagNames(command *cli.Command) (names []string) {
	for _, flag := range command.Flags {
		names = append(names, flag.Names()[0])
	}
	return names
}

// suggestion names the choice that is most like the word, if any is like it.
func suggestion(word string, choices []string, prefix string) string {
	best, likeness := "", 0.7
	for _, choice := range choices {
		if score := smetrics.JaroWinkler(strings.ToLower(word), choice, 0.7, 4); score > likeness {
			best, likeness = choice, score
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %s%s?", prefix, best)
}

// choice returns a value that must be one of the choices, in any letter case.
func choice(what, value string, choices ...string) (string, error) {
	if lower := strings.ToLower(value); slices.Contains(choices, lower) {
		return lower, nil
	}
	named := message.New("%s", what)
	if flag, isFlag := strings.CutPrefix(what, "--"); isFlag {
		named = message.Option(flag, "")
	}
	return "", usagef("%s must be one of %s, not %q%s", named, strings.Join(choices, ", "), value, suggestion(value, choices, ""))
}

// needArguments checks the number of arguments against the command's usage.
func needArguments(c *cli.Context, count int) error {
	if c.NArg() == count {
		return nil
	}
	if count == 0 {
		return usagef("%s takes no arguments", c.Command.Name)
	}
	return usagef("expected `mdfmst %s %s`, but got %d arguments", c.Command.Name, c.Command.ArgsUsage, c.NArg())
}
