package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/internal/files/format"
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
		return r.row(in.p.File, string(result.Status), cost(result.UpperBound), cost(result.LowerBound),
			percent(result.Gap), fmt.Sprintf("%.2f", result.Elapsed.Seconds()), result.Infeasibility)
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

func describe(in input, r *mdfmst.Result) string {
	var s sheet
	s.line("instance", "%s: %s, %s", in.Name(), problem.Count(in.Centrals(), "central"), problem.Count(in.Vertices()-in.Centrals(), "terminal"))
	s.line("status", "%s%s", r.Status, explain(r))
	if r.Status == mdfmst.Infeasible {
		return s.String()
	}
	if r.Tree != nil {
		s.line("best tree", "%s", cost(r.UpperBound))
	}
	if math.IsInf(r.LagrangianBound, 0) {
		s.line("lower bound", "%s", cost(r.LowerBound))
	} else {
		s.line("lower bound", "%s (Lagrangian %s)", cost(r.LowerBound), rounded(r.LagrangianBound))
	}
	if r.Tree != nil {
		s.line("gap", "%s", percent(r.Gap))
	}
	if r.EdgesAfterPruning >= 0 {
		s.line("edges", "%d, pruned to %d", r.EdgesBeforePruning, r.EdgesAfterPruning)
	}
	if len(r.Finishers) > 0 {
		s.line("search", "%s, %s", strings.Trim(strings.ReplaceAll(fmt.Sprint(r.Finishers), " ", " and "), "[]"), problem.Count(int(r.Nodes), "node"))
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

func explain(r *mdfmst.Result) string {
	switch {
	case r.Status == mdfmst.Infeasible:
		return ": " + r.Infeasibility
	case r.Status == mdfmst.Optimal && r.Tolerance > 0:
		return fmt.Sprintf(" (to within %.1e)", r.Tolerance)
	case r.Status == mdfmst.Optimal:
		return ""
	case r.StopReason == mdfmst.Completed && r.Tree == nil:
		return " (the repair found no tree; `mdfmst solve` settles whether there is one)"
	case r.StopReason == mdfmst.Completed:
		return " (`mdfmst solve` goes on to a proof)"
	}
	return " (stopped: " + strings.ReplaceAll(string(r.StopReason), "_", " ") + ")"
}

// cost shows whole numbers and short decimals in full, and others to 12 digits.
func cost(x float64) string {
	if math.IsInf(x, 0) {
		return "-"
	}
	if full := format.Number(x); len(full) <= 16 || x == math.Trunc(x) {
		return full
	}
	return strconv.FormatFloat(x, 'g', 12, 64)
}

// rounded shows a bound that is not exact anyway.
func rounded(x float64) string {
	if math.Abs(x) >= 1e4 && math.Abs(x) < 1e15 {
		return strconv.FormatFloat(x, 'f', 2, 64)
	}
	return strconv.FormatFloat(x, 'g', 6, 64)
}

func percent(gap float64) string {
	switch {
	case math.IsInf(gap, 0):
		return "-"
	case gap == 0:
		return "0%"
	case gap < 1e-5:
		return "<0.001%"
	}
	return fmt.Sprintf("%.3f%%", 100*gap)
}
