package main

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/mdfmst/mdfmst/internal/files/tsplib"
	"github.com/mdfmst/mdfmst/internal/generate"
	"github.com/mdfmst/mdfmst/internal/problem"
)

func generateCommand() *cli.Command {
	return &cli.Command{
		Name: "generate", Usage: "make a random instance, by the paper's recipe or in the shape of a real network", ArgsUsage: "FAMILY",
		Description: "alm has points in a rectangle; neu has random costs from 1 to 1000. In groups 1\n" +
			"and 3 every minimum degree is 3, and in 2 and 4 they vary. Groups 3 and 4 are\n" +
			"tight, and the hard ones. The shapes take --vertices; the last has hubs to choose:\n" + strings.Join(generate.Shapes, ", ") +
			".\n\nExample:\n  mdfmst generate alm --centrals 300 --group 3 --seed 1 -o ALM300-3.tsp",
		Flags: []cli.Flag{
			countFlag("centrals", "for alm and neu, make `C` hubs", ""),
			countFlag("group", "follow the recipe of group `G`, 1 to 4", "1"),
			countFlag("vertices", "for a shape, make about `N` vertices", ""),
			seedFlag("`NUMBER` that picks the instance", "1"),
			countFlag("width", "for alm, the rectangle's `WIDTH`", "640"),
			countFlag("height", "for alm, the rectangle's `HEIGHT`", "480"),
			countFlag("max-degree", "give every hub the maximum degree `D`, or its minimum if that is larger", ""),
			countFlag("required", "require `K` short links", ""),
			countFlag("forbidden", "forbid `K` short links", ""),
			outputFlag("write to `FILE` (default: standard output)"),
		},
		Action: interruptible(generateInstance),
	}
}

func generateInstance(c *cli.Context) error {
	if err := needArguments(c, 1); err != nil {
		return err
	}
	family, err := choice("the family", c.Args().First(), generate.Families...)
	if err != nil {
		return err
	}
	target, err := new(outputs).openInstance(c.String("output"))
	if err != nil {
		return err
	}
	spec, err := drawInstance(c, family)
	if err == nil {
		err = generate.Limits{MaxDegree: count(c, "max-degree"), Required: count(c, "required"), Forbidden: count(c, "forbidden"), Seed: seed(c)}.Apply(spec)
	}
	if err != nil {
		return usageError{err}
	}
	return target.Write(func(w io.Writer) error { return tsplib.Write(w, spec) })
}

func drawInstance(c *cli.Context, family string) (*problem.Spec, error) {
	switch shape := slices.Contains(generate.Shapes, family); {
	case family != "alm" && (c.IsSet("width") || c.IsSet("height")):
		return nil, errors.New("--width and --height go with alm")
	case shape && (!c.IsSet("vertices") || c.IsSet("centrals") || c.IsSet("group")):
		return nil, errors.New("give a shape's size with --vertices N, and no --centrals or --group")
	case shape:
		return generate.Shape(family, count(c, "vertices"), seed(c))
	case !c.IsSet("centrals") || c.IsSet("vertices"):
		return nil, errors.New("give the number of hubs with --centrals C")
	}
	return generate.Recipe{
		Euclidean: family == "alm", Centrals: count(c, "centrals"), Group: max(1, count(c, "group")), Seed: seed(c),
		Width: count(c, "width"), Height: count(c, "height"),
	}.Spec()
}
