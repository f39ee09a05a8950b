package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/mdfmst/mdfmst/internal/files/format"
	"github.com/mdfmst/mdfmst/internal/generate"
	"github.com/mdfmst/mdfmst/internal/geometry"
)

var shells = []string{"bash", "zsh", "fish"}

func completionCommand() *cli.Command {
	return &cli.Command{
		Name: "completion", Usage: "print a script that completes commands and flags", ArgsUsage: strings.Join(shells, "|"),
		Description: "Example:\n  source <(mdfmst completion bash)",
		Action:      completion,
	}
}

func completion(c *cli.Context) error {
	if err := needArguments(c, 1); err != nil {
		return err
	}
	shell, err := choice("the shell", c.Args().First(), shells...)
	if err != nil {
		return err
	}
	script := bashScript(newApp())
	switch shell {
	case "zsh":
		script = "(( $+functions[compdef] )) || { autoload -Uz compinit && compinit; }\nautoload -Uz bashcompinit && bashcompinit\n" + script
	case "fish":
		script = fishScript(newApp())
	}
	return writeText(os.Stdout, script)
}

// bashScript spells the words out, so that completing never runs the program.
// Where it offers none, the shell completes file names.
func bashScript(app *cli.App) string {
	var cases strings.Builder
	offer := func(pattern string, words ...string) {
		fmt.Fprintf(&cases, "    %s) words=%q ;;\n", pattern, strings.Join(words, " "))
	}
	offer("1:*", append(commandNames(app), "help")...)
	offer("*:--finisher:*", finishers...)
	offer("*:--format:*", format.Names...)
	offer("*:--metric:*", geometry.MetricNames...)
	offer("*:relax:--formulation:*", append(formulations, "all")...)
	offer("*:--formulation:*", formulations...)
	for _, command := range app.Commands {
		offer("*:"+command.Name+":*:-*", "--"+strings.Join(append(flagNames(command), "help"), " --"))
	}
	offer("2:generate:*", generate.Families...)
	offer("2:completion:*", shells...)
	offer("2:help:*", commandNames(app)...)
	return `_mdfmst() {
  local current=${COMP_WORDS[COMP_CWORD]} words=
  case "$COMP_CWORD:${COMP_WORDS[1]}:${COMP_WORDS[COMP_CWORD-1]}:$current" in
` + cases.String() + `  esac
  COMPREPLY=($(compgen -W "$words" -- "$current"))
}
complete -o default -F _mdfmst mdfmst
`
}

// fishScript leaves file names on, which the library's own script turns off.
func fishScript(app *cli.App) string {
	var script strings.Builder
	quoted := func(text string) string {
		return "'" + strings.NewReplacer(`\`, `\\`, "'", `\'`, "`", "").Replace(text) + "'"
	}
	values := map[string][]string{
		"finisher": finishers, "format": format.Names, "formulation": formulations, "metric": geometry.MetricNames,
		"generate": generate.Families, "completion": shells,
	}
	for _, command := range app.Commands {
		fmt.Fprintf(&script, "complete -c mdfmst -n __fish_use_subcommand -f -a %s -d %s\n", command.Name, quoted(command.Usage))
		prefix := "complete -c mdfmst -n '__fish_seen_subcommand_from " + command.Name + "'"
		if words := values[command.Name]; words != nil {
			fmt.Fprintf(&script, "%s -f -a %s\n", prefix, quoted(strings.Join(words, " ")))
		}
		for _, flag := range command.Flags {
			name, argument := flag.Names()[0], ""
			documented, _ := flag.(cli.DocGenerationFlag)
			if words := values[name]; words != nil {
				argument = " -x -a " + quoted(strings.Join(words, " "))
			} else if documented.TakesValue() {
				argument = " -r"
			}
			fmt.Fprintf(&script, "%s -l %s%s -d %s\n", prefix, name, argument, quoted(documented.GetUsage()))
		}
	}
	return script.String()
}
