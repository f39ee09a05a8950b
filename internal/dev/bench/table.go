//go:build unix

package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

func heading(title string) { fmt.Printf("\n### %s\n", title) }

// table starts a table whose columns after the first hold numbers.
func table(columns ...string) {
	fmt.Println()
	row(columns...)
	fmt.Println("|---|" + strings.Repeat("--:|", len(columns)-1))
}

func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func fixed(value float64, decimals int) string { return strconv.FormatFloat(value, 'f', decimals, 64) }

// percent never rounds a share to nothing.
func percent(share float64) string {
	switch {
	case share == 0:
		return "0%"
	case math.Abs(share) < 1e-6:
		return "below 0.0001%"
	}
	return fixed(100*share, 4) + "%"
}

func timeToProof(r result) string {
	if r.proved() {
		return fixed(r.seconds, 2)
	}
	return "limit"
}

func column(results []result, field func(result) float64) []float64 {
	values := make([]float64, len(results))
	for k, r := range results {
		values[k] = field(r)
	}
	return values
}

func wallTimes(results []result) []float64 {
	return column(results, func(r result) float64 { return r.seconds })
}

// summarize prints a row for each method.
func summarize(methods []method, results [][]result) {
	table("Command", "Optimal", "Total s", "Median s", "Slowest s", "Mean gap", "Worst gap", "Peak MiB")
	for m, method := range methods {
		times := wallTimes(results[m])
		gaps := column(results[m], result.openGap)
		slices.Sort(times)
		proved := len(slices.DeleteFunc(slices.Clone(results[m]), func(r result) bool { return !r.proved() }))
		meanGap, worstGap := percent(stat.Mean(gaps, nil)), percent(slices.Max(gaps))
		if method.baseline {
			meanGap, worstGap = "-", "-" // it has no good tree before its proof
		}
		row(method.title(), fmt.Sprintf("%d of %d", proved, len(times)),
			fixed(floats.Sum(times), 1), fixed((times[(len(times)-1)/2]+times[len(times)/2])/2, 2), fixed(slices.Max(times), 2),
			meanGap, worstGap,
			fixed(slices.Max(column(results[m], func(r result) float64 { return r.mib })), 0))
	}
}

// gapOf words a run's gap. One that is open never reads as none.
func gapOf(r result) string {
	switch {
	case r.Status == "unknown":
		return "no tree"
	case r.proved():
		return "optimal"
	}
	return percent(r.Gap)
}
