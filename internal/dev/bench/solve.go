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

func publishedJob(r suite.Row) job {
	return job{r.Name(), []string{r.Path, "--centrals", strconv.Itoa(r.Centrals), "--min-degree", strconv.Itoa(suite.MinDegree)}, r.Optimum}
}

func (b *bench) publishedJobs() (rows []suite.Row, jobs []job, err error) {
	rows, err = suite.Published(b.data)
	rows = slices.DeleteFunc(rows, func(r suite.Row) bool { return b.quick && r.Centrals > quickCentrals/2 })
	for _, r := range rows {
		jobs = append(jobs, publishedJob(r))
	}
	return rows, jobs, err
}

// summary measures a set and prints its table. It keeps the results of solve for the proofs.
func (b *bench) summary(ctx context.Context, title string, jobs []job, methods ...method) ([][]result, error) {
	results, err := b.measureAll(ctx, jobs, methods...)
	if err != nil {
		return nil, err
	}
	heading(title)
	summarize(methods, results)
	b.solved = append(b.solved, solved{title, jobs, results[0]})
	return results, nil
}

func (b *bench) published(ctx context.Context) error {
	rows, jobs, err := b.publishedJobs()
	if err != nil {
		return err
	}
	results, err := b.summary(ctx, "The published rows", jobs, auto, highs, bound)
	if err != nil {
		return err
	}
	var excess, shortfall []float64
	for k, r := range results[len(results)-1] {
		excess = append(excess, r.Upper/rows[k].Optimum-1)
		if rows[k].CutD != 0 {
			shortfall = append(shortfall, 1-r.Lagrangian/rows[k].CutD)
		}
	}
	fmt.Printf("\nThe trees of `bound` lie %s above the optimum on average and %s at worst. Its Lagrangian bound is within %s of the published cutD bound.\n",
		percent(stat.Mean(excess, nil)), percent(slices.Max(excess)), percent(slices.Max(shortfall)))
	return nil
}

func (b *bench) tours(ctx context.Context) (err error) {
	jobs := make([]job, len(suite.Tours))
	for k := 0; k < len(jobs) && err == nil; k++ {
		jobs[k], err = b.tour(ctx, suite.Tours[k])()
	}
	if err == nil {
		_, err = b.summary(ctx, "TSPLIB tours", jobs, auto, highs)
	}
	return err
}

// maxima solves the public sets of the degree-constrained spanning tree.
func (b *bench) maxima(ctx context.Context) error {
	rows, err := suite.Known(b.data)
	if err != nil {
		return err
	}
	rows = slices.DeleteFunc(rows, func(r suite.KnownRow) bool { return b.quick && r.RivalSeconds == 0 })
	jobs := make([]job, len(rows))
	for k, r := range rows {
		jobs[k] = job{name: r.Name, args: r.Arguments}
	}
	results, err := b.summary(ctx, "Maximum degrees", jobs, auto)
	if err != nil {
		return err
	}
	var count, ours, theirs float64
	for k, r := range results[0] {
		if r.Upper < rows[k].Lower || r.Lower > rows[k].Upper {
			return fmt.Errorf("%s: got %v to %v, but the optimum lies between %v and %v", rows[k].Name, r.Lower, r.Upper, rows[k].Lower, rows[k].Upper)
		}
		if rows[k].RivalSeconds > 0 {
			count++
			ours += r.seconds
			theirs += rows[k].RivalSeconds
		}
	}
	fmt.Printf("\nThe %.0f rows that CGBC proved take %.1f s. Its own logs add up to %.0f s, with CPLEX on another machine.\n", count, ours, theirs)
	return nil
}

// recipe writes the 80 instances of the paper's Table 5.
func (b *bench) recipe(ctx context.Context, seed int) (jobs []job, err error) {
	for _, family := range []string{"alm", "neu"} {
		for _, centrals := range []int{60, 100, 200, 300, 400, 500, 600, 700, 800, 900} {
			for group := 1; group <= 4 && (!b.quick || centrals <= quickCentrals); group++ {
				j, err := b.generate(ctx, family, centrals, group, seed)
				if err != nil {
					return nil, err
				}
				jobs = append(jobs, j)
			}
		}
	}
	return jobs, nil
}

func generated(seed int) func(*bench, context.Context) error {
	return func(b *bench, ctx context.Context) error {
		jobs, err := b.recipe(ctx, seed)
		if err == nil {
			_, err = b.summary(ctx, fmt.Sprintf("The paper's recipe, seed %d", seed), jobs, auto, bound)
		}
		return err
	}
}

// paperStride picks the rows on which the paper's slow method runs.
const paperStride = 6

// paper runs the paper's own method.
func (b *bench) paper(ctx context.Context) error {
	_, all, err := b.publishedJobs()
	if err != nil {
		return err
	}
	var jobs []job
	for k := 0; k < len(all); k += paperStride {
		jobs = append(jobs, all[k])
	}
	methods := []method{oneThread, paper}
	results, err := b.measureAll(ctx, jobs, methods...)
	if err == nil {
		heading("Against the paper's method, on the published rows")
		summarize(methods, results)
	}
	return err
}
