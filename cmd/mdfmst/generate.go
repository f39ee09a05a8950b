package main

import (
	"io"

	"github.com/urfave/cli/v2"

	"github.com/mdfmst/mdfmst/internal/files/format"
	"github.com/mdfmst/mdfmst/internal/generate"
)

func generateCommand() *cli.Command {
	return &cli.Command{
		Name: "generate", Usage: "make a random instance by the paper's recipe", ArgsUsage: "alm|neu",
		Description: "alm has points in a rectangle; neu has random costs from 1 to 1000. In groups 1\n" +
			"and 3 every minimum degree is 3, and in 2 and 4 they vary. Groups 3 and 4 are\n" +
			"tight, and the hard ones.\n\nExample:\n  mdfmst generate alm --centrals 300 --group 3 --seed 1 -o ALM300-3.tsp",
		Flags: []cli.Flag{
			countFlag("centrals", "make `C` centrals", ""),
			countFlag("group", "follow the recipe of group `G`, 1 to 4", "1"),
			&cli.Uint64Flag{Name: "seed", Value: 1, Usage: "`NUMBER` that picks the instance"},
			countFlag("width", "for alm, the rectangle's `WIDTH`", "640"),
			countFlag("height", "for alm, the rectangle's `HEIGHT`", "480"),
			outputFlag("write to `FILE` (default: standard output)"),
		},
		Action: interruptible(generateInstance),
	}
}

func generateInstance(c *cli.Context) error {
	if err := needArguments(c, 1); err != nil {
		return err
	}
	family, err := choice("the family", c.Args().First(), "alm", "neu")
	switch {
	case err != nil:
		return err
	case !c.IsSet("centrals"):
		return usagef("give the number of centrals with --centrals C")
	case family == "neu" && (c.IsSet("width") || c.IsSet("height")):
		return usagef("--width and --height go with alm")
	}
	target, err := new(outputs).openOrStdout(c.String("output"))
	if err != nil {
		return err
	}
	spec, err := generate.Recipe{
		Euclidean: family == "alm", Centrals: count(c, "centrals"), Group: max(1, count(c, "group")), Seed: c.Uint64("seed"),
		Width: count(c, "width"), Height: count(c, "height"),
	}.Spec()
	if err != nil {
		return usageError{err}
	}
	return target.Write(func(w io.Writer) error { return format.Write(w, spec) })
}
