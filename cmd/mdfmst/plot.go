package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/internal/files/output"
	"github.com/mdfmst/mdfmst/internal/files/picture"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/problem"
)

func plotCommand() *cli.Command {
	return &cli.Command{
		Name: "plot", Usage: "draw the tree of a result", ArgsUsage: "FILE RESULT",
		Description: "RESULT is a JSON result or a list of edges.\n\nExample:\n  mdfmst plot sites.csv result.json -o tree.png",
		Flags:       withInputFlags(outputFlag("draw in `FILE` (.svg, .png or .pdf), or write a map to zoom into (.html) or a layer (.geojson)")),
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
	asLayer := output.Extension(c.String("output")) == "geojson"
	if _, err := pictureFormat(c.String("output"), true); err != nil && !asLayer {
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
		return message.Errorf("%s: the result has no tree to draw", message.File(c.Args().Get(1)))
	}
	if err := result.Tree.Check(in.Instance); err != nil {
		return message.Errorf("%s: the tree does not fit the instance: %w", message.File(c.Args().Get(1)), err)
	}
	network := networkOf(in, result)
	if asLayer {
		if err := checkPlaces(target, in); err != nil {
			return err
		}
		return target.Write(network.WriteGeoJSON)
	}
	result.UpperBound = network.Costs.Total
	return drawTree(target, in, result)
}

const pageFormat = "html"

func pictureFormat(path string, ofTree bool) (string, error) {
	formats := picture.Formats
	if ofTree {
		formats = append(slices.Clone(formats), pageFormat)
	}
	return choice("the ending of the picture "+path, output.Extension(path), formats...)
}

func networkOf(in input, result *mdfmst.Result) *output.Network {
	edges := make([]graph.Edge, len(result.Tree))
	for k, e := range result.Tree {
		edges[k] = graph.Edge{U: int32(e.U), V: int32(e.V), Cost: e.Cost}
	}
	return output.NewNetwork(in.p, edges)
}

func drawTree(target *output.Target, in input, result *mdfmst.Result) error {
	network := networkOf(in, result)
	format := output.Extension(target.Name)
	if format == pageFormat {
		return target.Write(func(w io.Writer) error {
			return picture.Page(w, title(in, result), facts(in.p, result, network.Costs), network)
		})
	}
	for _, v := range picture.Labelled(network) {
		if !picture.Legible(format, network.ID(v)) {
			warnf("%s: the font lacks letters of names such as %q; an .svg picture shows them", target.Name, network.ID(v))
			break
		}
	}
	return target.Write(func(w io.Writer) error { return picture.Tree(w, format, title(in, result), network) })
}

// facts fills a map's panel. A plain list of links comes with no status and no bound.
func facts(p *problem.Network, result *mdfmst.Result, costs output.Split) (lines []picture.Fact) {
	add := func(label, value string) { lines = append(lines, picture.Fact{Label: label, Value: value}) }
	if result.Status != mdfmst.Unknown {
		add("status", string(result.Status))
		add("gap", gapOf(result))
		add("lower bound", costBelow(result.LowerBound))
	}
	add("total cost", cost(costs.Total))
	add("hubs", strconv.Itoa(len(result.Hubs)))
	add("hub costs", cost(costs.Hubs))
	add("backbone", withLength(p, costs.Backbone, costs.BackboneLength))
	add("site links", withLength(p, costs.Sites, costs.SiteLength))
	if p.Reading.Unit.Known() {
		add("lengths in", p.Reading.Unit.Name)
	}
	return lines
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
