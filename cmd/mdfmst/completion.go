package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/mdfmst/mdfmst/internal/files/format"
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
		if script, err = c.App.ToFishCompletion(); err != nil {
			return err
		}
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
	offer("*:--finisher:*", "auto", "builtin", "highs", "paper")
	offer("*:--format:*", format.Names...)
	offer("*:relax:--formulation:*", append(formulations, "all")...)
	offer("*:--formulation:*", formulations...)
	for _, command := range app.Commands {
		offer("*:"+command.Name+":*:-*", "--"+strings.Join(append(flagNames(command), "help"), " --"))
	}
	offer("2:generate:*", "alm", "neu")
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
