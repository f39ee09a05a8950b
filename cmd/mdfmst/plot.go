package main

import (
	"fmt"
	"io"
	"math"

	"github.com/urfave/cli/v2"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/internal/files/output"
	"github.com/mdfmst/mdfmst/internal/files/picture"
	"github.com/mdfmst/mdfmst/internal/graph"
)

func plotCommand() *cli.Command {
	return &cli.Command{
		Name: "plot", Usage: "draw the tree of a result", ArgsUsage: "FILE RESULT",
		Description: "RESULT is a JSON result or a list of edges.\n\nExample:\n  mdfmst plot sites.csv result.json -o tree.png",
		Flags:       withInputFlags(outputFlag("draw in `FILE` (.svg, .png or .pdf)")),
		Action:      interruptible(plot),
	}
}

func plot(c *cli.Context) error {
	if err := needArguments(c, 2); err != nil {
		return err
	}
	if !c.IsSet("output") {
		return usagef("name the picture with -o FILE")
	}
	if _, err := pictureFormat(c.String("output")); err != nil {
		return err
	}
	target, err := newOutputs(c).openOrStdout(c.String("output"))
	if err != nil {
		return err
	}
	in, result, err := readInputAndResult(c)
	if err != nil {
		return err
	}
	if result.Tree == nil {
		return fmt.Errorf("%s: the result has no tree to draw", c.Args().Get(1))
	}
	if err := result.Tree.Check(in.Instance); err != nil {
		return fmt.Errorf("%s: the tree does not fit the instance: %w", c.Args().Get(1), err)
	}
	result.UpperBound = networkOf(in, result).Costs.Total
	return drawTree(target, in, result)
}

func pictureFormat(path string) (string, error) {
	return choice("the ending of the picture "+path, output.Extension(path), picture.Formats...)
}

func networkOf(in input, result *mdfmst.Result) *output.Network {
	edges := make([]graph.Edge, len(result.Tree))
	for k, e := range result.Tree {
		edges[k] = graph.Edge{U: int32(e.U), V: int32(e.V), Cost: e.Cost}
	}
	return output.NewNetwork(in.p, edges)
}

func drawTree(target *output.Target, in input, result *mdfmst.Result) error {
	network, format := networkOf(in, result), output.Extension(target.Name)
	for _, v := range picture.Labelled(network) {
		if !picture.Legible(format, network.ID(v)) {
			warnf("%s: the font lacks letters of names such as %q; an .svg picture shows them", target.Name, network.ID(v))
			break
		}
	}
	return target.Write(func(w io.Writer) error { return picture.Tree(w, format, title(in, result), network) })
}

func title(in input, result *mdfmst.Result) string {
	name := fmt.Sprintf("%.40s: ", in.Name())
	if isTemporary(in.p.File) || in.Name() == displayName("-") {
		name = ""
	}
	switch {
	case result.Tree == nil:
		return name + string(result.Status)
	case result.Status == mdfmst.Optimal:
		return fmt.Sprintf("%scost %s (optimal)", name, cost(result.UpperBound))
	case math.IsInf(result.Gap, 0):
		return fmt.Sprintf("%scost %s", name, cost(result.UpperBound))
	}
	return fmt.Sprintf("%scost %s, gap %s (%s)", name, cost(result.UpperBound), percent(result.Gap), result.Status)
}
