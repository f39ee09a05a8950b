package main

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/present/network"
	"github.com/mdfmst/mdfmst/internal/present/output"
	"github.com/mdfmst/mdfmst/internal/present/picture"
)

func plotCommand() *cli.Command {
	return &cli.Command{
		Name: "plot", Usage: "draw the tree of a result", ArgsUsage: "FILE RESULT",
		Description: "RESULT is a JSON result or a list of edges.\n\nExample:\n  mdfmst plot sites.csv result.json -o tree.png",
		Flags:       withInputFlags(outputsFlag("draw in `FILE` (.svg, .png or .pdf), or write a map (.html), layers (.gpkg, .geojson) or the bill (.xlsx); may be repeated")),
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
	files := newOutputs(c)
	for _, path := range c.StringSlice("output") {
		isPlan := slices.Contains([]string{"gpkg", "geojson", "xlsx"}, output.Extension(path))
		if _, err := pictureFormat(path, true); err != nil && !isPlan {
			return err
		}
		files.open(path)
	}
	if files.err != nil {
		return files.err
	}
	in, result, err := readInputAndResult(c)
	if err != nil {
		return err
	}
	if result.Tree == nil {
		return message.Errorf("%s: the result has no tree to draw", message.File(c.Args().Get(1)))
	}
	if err := result.Tree.Check(result.Instance(in.Instance)); err != nil {
		return message.Errorf("%s: the tree does not fit the instance: %w", message.File(c.Args().Get(1)), err)
	}
	shown := networkOf(in, result)
	result.UpperBound = shown.Total
	for _, target := range files.opened {
		if err := checkPlaces(target, in); err != nil {
			return err
		}
		var notices []message.Message
		if holdsPlan(target) {
			notices, err = writePlan(c.Context, target, in, result, shown)
		} else {
			err = drawTree(target, in, result)
		}
		if err != nil {
			return err
		}
		notify(c, in.p.File, notices)
	}
	return nil
}

const pageFormat = "html"

func pictureFormat(path string, ofTree bool) (string, error) {
	formats := picture.Formats
	if ofTree {
		formats = append(slices.Clone(formats), pageFormat)
	}
	return choice("the ending of the picture "+path, output.Extension(path), formats...)
}

func drawTree(target *output.Target, in input, result *mdfmst.Result) error {
	shown, format := networkOf(in, result), output.Extension(target.Name)
	if format == pageFormat {
		return target.Write(func(w io.Writer) error { return picture.Page(w, title(in, result), facts(result, shown), shown) })
	}
	for _, v := range picture.Labelled(shown) {
		if !picture.Legible(format, shown.ID(v)) {
			warnf("%s: the font lacks letters of names such as %q; an .svg picture shows them", target.Name, shown.ID(v))
			break
		}
	}
	return target.Write(func(w io.Writer) error { return picture.Tree(w, format, title(in, result), shown) })
}

// verdict words a status for a planner.
func verdict(r *mdfmst.Result) string {
	switch {
	case r.Status == mdfmst.Optimal:
		return "proven best"
	case r.Status != mdfmst.Feasible || math.IsInf(r.Gap, 0):
		return "not compared with a bound"
	}
	stops := map[mdfmst.StopReason]string{
		mdfmst.TimeLimit: "; stopped at the time limit", mdfmst.Interrupted: "; stopped on request", mdfmst.GapReached: "; stopped at the gap that was asked for",
		mdfmst.Running: "; still running",
	}
	return fmt.Sprintf("at most %s too dear", percent(r.Gap)) + stops[r.StopReason]
}

// facts fills a map's panel. A plain list of links comes with no status and no bound.
func facts(result *mdfmst.Result, shown *network.Network) (lines []picture.Fact) {
	add := func(label, value string) { lines = append(lines, picture.Fact{Label: label, Value: value}) }
	b := shown.Bill()
	if result.Status != mdfmst.Unknown {
		add("quality", verdict(result))
	}
	add("total cost", cost(b.Total))
	if result.Status == mdfmst.Feasible && !math.IsInf(result.LowerBound, 0) {
		add("no plan costs less than", costBelow(result.LowerBound))
	}
	for _, f := range figuresOf(b) {
		add(f.label, f.value)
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
	return fmt.Sprintf("%scost %s, gap %s", name, cost(result.UpperBound), percent(result.Gap))
}
