//go:build unix

package main

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/mdfmst/mdfmst/internal/dev/suite"
)

const quickCentrals = 100

func (b *bench) published(ctx context.Context) error {
	rows, err := suite.Published(b.data)
	if err != nil {
		return err
	}
	rows = slices.DeleteFunc(rows, func(r suite.Row) bool { return b.quick && r.Centrals > quickCentrals/2 })
	jobs := make([]job, len(rows))
	for k, r := range rows {
		jobs[k] = job{r.Name(), []string{r.Path, "--centrals", strconv.Itoa(r.Centrals), "--min-degree", strconv.Itoa(suite.MinDegree)}, r.Optimum}
	}
	methods := []method{auto, builtin, highs, paper, bound}
	results, err := b.measureAll(ctx, jobs, methods...)
	if err != nil {
		return err
	}
	heading("The published rows")
	summarize(methods, results)
	var excess, shortfall []float64
	for k, r := range results[len(methods)-1] {
		if excess = append(excess, r.Upper/rows[k].Optimum-1); rows[k].CutD != 0 {
			shortfall = append(shortfall, 1-r.Lagrangian/rows[k].CutD)
		}
	}
	fmt.Printf("\nThe trees of `bound` lie %s above the optimum on average and %s at worst. Its Lagrangian bound is within %s of the published cutD bound.\n",
		percent(stat.Mean(excess, nil)), percent(slices.Max(excess)), percent(slices.Max(shortfall)))
	compare(jobs, methods, results)
	return nil
}

func (b *bench) tours(ctx context.Context) error {
	var jobs []job
	for _, tour := range suite.Tours {
		in, err := tour.Read(ctx, b.data)
		if err != nil {
			return err
		}
		j, err := b.save(tour.Name, in.Write)
		if err != nil {
			return err
		}
		j.optimum = tour.Optimum
		jobs = append(jobs, j)
	}
	methods := []method{auto, builtin, bound}
	results, err := b.measureAll(ctx, jobs, methods...)
	if err == nil {
		heading("TSPLIB tours")
		compare(jobs, methods, results)
	}
	return err
}

// recipe measures the 80 instances of the paper's Table 5, and prints a summary.
func (b *bench) recipe(ctx context.Context, seed int, methods ...method) ([]job, [][]result, error) {
	var jobs []job
	for _, family := range []string{"alm", "neu"} {
		for _, centrals := range []int{60, 100, 200, 300, 400, 500, 600, 700, 800, 900} {
			for group := 1; group <= 4 && (!b.quick || centrals <= quickCentrals); group++ {
				j, err := b.generate(ctx, family, centrals, group, seed)
				if err != nil {
					return nil, nil, err
				}
				jobs = append(jobs, j)
			}
		}
	}
	results, err := b.measureAll(ctx, jobs, methods...)
	if err == nil {
		heading(fmt.Sprintf("The paper's recipe, seed %d", seed))
		summarize(methods, results)
	}
	return jobs, results, err
}

func (b *bench) generated(ctx context.Context) error {
	methods := []method{auto, builtin, paper, bound}
	jobs, results, err := b.recipe(ctx, 1, methods...)
	if err == nil {
		compare(jobs, methods, results)
	}
	return err
}

func (b *bench) secondSeed(ctx context.Context) error {
	_, _, err := b.recipe(ctx, 2, auto, builtin, bound)
	return err
}
