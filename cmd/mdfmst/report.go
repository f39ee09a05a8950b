package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strings"
	"unicode"

	"github.com/urfave/cli/v2"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/internal/present/network"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// reporter prints the results of bound and solve on standard output.
type reporter struct {
	silent, json, rows bool
	nameWidth          int
	headed             bool
}

// newReporter stays silent if standard output is taken by a file's content.
func newReporter(c *cli.Context, silent bool) *reporter {
	r := &reporter{silent: silent, json: c.Bool("json"), rows: c.NArg() > 1, nameWidth: len("file")}
	for _, path := range c.Args().Slice() {
		r.nameWidth = max(r.nameWidth, len([]rune(displayName(path))))
	}
	return r
}

func (r *reporter) printsResults() bool { return r.json || r.silent }

func (r *reporter) result(in input, result *mdfmst.Result) error {
	switch {
	case r.silent:
		return nil
	case r.json:
		return result.WriteJSON(os.Stdout, in.Instance)
	case r.rows:
		return r.row(in.p.File, string(result.Status), cost(result.UpperBound), costBelow(result.LowerBound),
			gapOf(result), fmt.Sprintf("%.2f", result.Elapsed.Seconds()), result.Infeasibility)
	}
	return writeText(os.Stdout, describe(in, result))
}

func (r *reporter) failure(path string, failure error) error {
	switch {
	case r.silent:
		return nil
	case r.json:
		return writeText(os.Stdout, failureJSON(path, failure))
	}
	return r.row(displayName(path), "error", "-", "-", "-", "-", "")
}

func (r *reporter) row(file, status, tree, bound, gap, seconds, remark string) error {
	if !r.headed {
		r.headed = true
		if err := r.row("file", "status", "best tree", "lower bound", "gap", "seconds", ""); err != nil {
			return err
		}
	}
	line := fmt.Sprintf("%-*s  %-10s  %14s  %14s  %8s  %8s  %s", r.nameWidth, file, status, tree, bound, gap, seconds, remark)
	return writeText(os.Stdout, strings.TrimRight(line, " ")+"\n")
}

// failureJSON is a batch's line for a file that gave no result.
func failureJSON(path string, failure error) string {
	line, _ := json.Marshal(struct { // strings and numbers can always be encoded
		Version    int           `json:"version"`
		File       string        `json:"file"`
		Status     mdfmst.Status `json:"status"`
		StopReason string        `json:"stop_reason"`
		Error      string        `json:"error"`
	}{jsonVersion, displayName(path), mdfmst.Unknown, "error", failure.Error()})
	return string(line) + "\n"
}

// jsonVersion is the version of the objects that the commands print.
const jsonVersion = 1

// sheet is a report of labelled lines.
type sheet struct{ strings.Builder }

func (s *sheet) line(label, format string, args ...any) {
	fmt.Fprintf(&s.Builder, "%-13s %s\n", label, fmt.Sprintf(format, args...))
}

// reading says how an instance was read, as far as there was a choice.
func (s *sheet) reading(p *problem.Network) {
	var used []string
	for _, column := range p.Reading.Used {
		used = append(used, column.Purpose+" = "+printable(column.Header))
	}
	if len(used) > 0 {
		s.line("columns", "%s", strings.Join(used, ", "))
	}
	if len(p.Reading.Ignored) > 0 {
		s.line("ignored", "%s", printable(strings.Join(p.Reading.Ignored, ", ")))
	}
	if system := p.Reading.System; system.Declared() && (!system.IsWGS84() || system.Member != "") {
		s.line("system", "%s", printable(system.Name))
	}
	switch unit := p.Reading.Unit; {
	case p.HasMetric() && unit.Known():
		s.line("metric", "%s (%s)", p.MetricName(), unit.Name)
	case p.HasMetric():
		s.line("metric", "%s", p.MetricName())
	case unit.Known():
		s.line("lengths", "in %s", unit.Name)
	}
}

func length(p *problem.Network, value float64) string { return p.Reading.Unit.After(cost(value)) }

// printable keeps a header's control characters away from the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// gapOf shows no gap beside "optimal", whose line states any tolerance.
func gapOf(r *mdfmst.Result) string {
	if r.Status == mdfmst.Optimal {
		return percent(0)
	}
	return percent(r.Gap)
}

// census counts the vertices by their roles.
func census(p *problem.Network) string {
	counts := p.Census()
	text := problem.Count(counts.Hubs+counts.Sources, "hub") + ", " + problem.Count(counts.Sites, "site")
	if counts.Optional > 0 {
		text += fmt.Sprintf(", %d optional", counts.Optional)
	}
	if counts.Candidates > 0 {
		text += ", " + problem.Count(counts.Candidates, "candidate")
	}
	if counts.Junctions > 0 {
		text += ", " + problem.Count(counts.Junctions, "junction")
	}
	return text
}

func describe(in input, r *mdfmst.Result) string {
	var s sheet
	s.line("instance", "%s: %s", in.Name(), census(in.p))
	s.reading(in.p)
	s.line("status", "%s%s", r.Status, explain(r))
	if r.Status == mdfmst.Infeasible {
		return s.String()
	}
	if r.Tree != nil {
		s.line("best tree", "%s", cost(r.UpperBound))
	}
	if r.Tree != nil && network.IsBilled(in.p) {
		s.bill(networkOf(in, r).Bill())
	}
	if len(r.Unserved) > 0 {
		s.line("left out", "%s", namesOf(in, r.Unserved))
	}
	bound := costBelow(r.LowerBound)
	if math.IsInf(r.LagrangianBound, 0) || r.Status == mdfmst.Optimal && r.Nodes == 0 {
		s.line("lower bound", "%s", bound)
	} else {
		s.line("lower bound", "%s (Lagrangian %s)", bound, rounded(r.LagrangianBound))
	}
	if r.Tree != nil {
		s.line("gap", "%s", gapOf(r))
	}
	if r.EdgesAfterPruning >= 0 {
		s.line("edges", "%d, pruned to %d", r.EdgesBeforePruning, r.EdgesAfterPruning)
	}
	var names []string
	for _, finisher := range r.Finishers {
		names = append(names, string(finisher))
	}
	if names != nil {
		s.line("search", "%s, %s", strings.Join(names, " and "), problem.Count(int(r.Nodes), "node"))
	}
	var phases []string
	for _, phase := range []string{"read", "bound", "repair", "prune", "finish"} {
		if spent, ran := r.Phases[phase]; ran {
			phases = append(phases, fmt.Sprintf("%s %.2f", phase, spent.Seconds()))
		}
	}
	s.line("seconds", "%.2f (%s)", r.Elapsed.Seconds(), strings.Join(phases, ", "))
	return s.String()
}

// namesOf lists the first few of some vertices.
func namesOf(in input, vertices []int) string {
	const most = 10
	var names []string
	for _, v := range vertices[:min(len(vertices), most)] {
		names = append(names, printable(in.ID(v)))
	}
	if len(vertices) > most {
		names[most-1] += fmt.Sprintf(" and %d more", len(vertices)-most)
	}
	return strings.Join(names, ", ")
}

func explain(r *mdfmst.Result) string {
	switch {
	case r.Status == mdfmst.Infeasible:
		return ": " + r.Infeasibility
	case r.Status == mdfmst.Optimal && r.Tolerance > 0:
		return " (to within " + tolerated(r.Tolerance) + ")"
	case r.Status == mdfmst.Optimal:
		return ""
	case r.StopReason == mdfmst.Completed && r.Tree == nil:
		return " (the repair found no tree; `mdfmst solve` settles whether there is one)"
	case r.StopReason == mdfmst.Completed:
		return " (`mdfmst solve` goes on to a proof)"
	}
	return " (stopped: " + strings.ReplaceAll(string(r.StopReason), "_", " ") + ")"
}
