package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/urfave/cli/v2"

	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/present/network"
)

func compareCommand() *cli.Command {
	return &cli.Command{
		Name: "compare", Usage: "show the bills of several plans side by side", ArgsUsage: "RESULT...",
		Description: "Each RESULT is a JSON result, or a plan as GeoPackage or GeoJSON.\n\nExample:\n  mdfmst compare pipes.json cabinets.json",
		Flags:       []cli.Flag{jsonFlag()},
		Action:      interruptible(compare),
	}
}

// compared is what a file says of its plan.
type compared struct {
	File string        `json:"file"`
	Bill *network.Bill `json:"bill"`
	// Shared has the metres of this backbone that each plan has too. One is null if either has no positions, or if they are of different kinds.
	Shared []*float64 `json:"shared_backbone_m"`
	course *network.Course
}

func compare(c *cli.Context) error {
	if c.NArg() < 2 {
		return usagef("name at least two results")
	}
	var plans []*compared
	for _, path := range c.Args().Slice() {
		plan, err := readCompared(c, path)
		if err != nil {
			return err
		}
		plans = append(plans, plan)
	}
	for _, plan := range plans {
		for _, other := range plans {
			plan.Shared = append(plan.Shared, plan.course.Shared(other.course))
		}
	}
	if c.Bool("json") {
		return json.NewEncoder(os.Stdout).Encode(struct {
			Version int         `json:"version"`
			Plans   []*compared `json:"plans"`
		}{jsonVersion, plans})
	}
	return writeText(os.Stdout, sideBySide(plans))
}

func readCompared(c *cli.Context, path string) (*compared, error) {
	text, err := readText(c, path)
	if err != nil {
		return nil, err
	}
	var file struct {
		Bill     *network.Bill
		Backbone *network.Course
	}
	if text.Container == "" && !table.IsGeoJSON(text) {
		err = json.Unmarshal(text.Data, &file)
	} else {
		file.Bill, file.Backbone, err = readLayers(c.Context, text)
	}
	if err != nil || file.Bill == nil {
		return nil, text.Errorf(0, "it has no bill; only a plan with lengths or prices has one, and `mdfmst plot -o plan.gpkg` gives one to an earlier result")
	}
	return &compared{File: text.Name, Bill: file.Bill, course: file.Backbone}, nil
}

func readLayers(ctx context.Context, text *textfile.Text) (bill *network.Bill, course *network.Course, err error) {
	sheets, err := table.Sheets(ctx, text, func(string, bool) bool { return true })
	for _, s := range sheets {
		if s.Map == nil || s.Map.Made == nil {
			continue
		}
		err = cmp.Or(err, json.Unmarshal(s.Map.Made.Bill, &bill))
		if s.Layer == table.Lines && s.Map.Name != "site_links" {
			course = network.CourseOf(&s.Map.Layer)
		}
	}
	return bill, course, err
}

func sideBySide(plans []*compared) string {
	labels, values := []string{""}, map[string][]string{}
	set := func(plan int, label, value string, after *int) {
		if values[label] == nil {
			values[label] = slices.Repeat([]string{"-"}, len(plans))
			labels = slices.Insert(labels, *after+1, label)
		}
		values[label][plan], *after = value, slices.Index(labels, label)
	}
	values[""] = make([]string, len(plans))
	for k, plan := range plans {
		after := 0
		values[""][k] = printable(plan.File)
		set(k, "total cost", cost(plan.Bill.Total), &after)
		for _, f := range figuresOf(plan.Bill) {
			set(k, f.label, f.value, &after)
		}
		for other, shared := range plan.Shared {
			if after = len(labels) - 1; shared != nil && other != k {
				set(k, "backbone shared with "+printable(plans[other].File), metres(*shared), &after)
			}
		}
	}
	var text strings.Builder
	columns := tabwriter.NewWriter(&text, 0, 0, 2, ' ', tabwriter.AlignRight)
	width := len(slices.MaxFunc(labels, func(a, b string) int { return len(a) - len(b) }))
	for _, label := range labels {
		_, _ = fmt.Fprintf(columns, "%-*s\t%s\t\n", width, label, strings.Join(values[label], "\t")) // a Builder does not fail
	}
	_ = columns.Flush()
	return strings.ReplaceAll(strings.TrimPrefix(text.String(), "  "), "\n  ", "\n")
}
