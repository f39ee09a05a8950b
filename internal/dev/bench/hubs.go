//go:build unix

package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/dev/suite"
	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	binding "github.com/mdfmst/mdfmst/internal/exact/highs"
)

// provenHubs solves the rows whose optimum is published.
func (b *bench) provenHubs(ctx context.Context) error {
	rows, err := suite.HubRows(b.data)
	if err != nil {
		return err
	}
	var jobs []job
	theirs := 0.0
	for _, r := range rows {
		if r.Proven && (!b.quick || r.RivalSeconds < 1) {
			jobs = append(jobs, job{r.Name, r.Arguments, r.Published})
			theirs += r.RivalSeconds
		}
	}
	_, err = b.summary(ctx, "Chosen hubs: the proven rows", jobs, auto)
	if err == nil {
		fmt.Printf("\nThe published branch-and-cut took %.0f s for them, on another machine.\n", theirs)
	}
	return err
}

// nearGap is that within which a row gets a second, long run.
const nearGap = 0.01

// openHubs tries the rows that are open or disputed, as far as their names match -rows.
func (b *bench) openHubs(ctx context.Context) error {
	rows, err := suite.HubRows(b.data)
	if err != nil {
		return err
	}
	heading("Chosen hubs: the open rows")
	table("Row", "Published", "Tree", "Lower bound", "Gap", "Seconds")
	for _, open := range rows {
		if open.Proven || !strings.Contains(open.Name, b.rowFilter) {
			continue
		}
		r, err := b.shortAndLong(ctx, &job{name: open.Name, args: open.Arguments})
		if err != nil {
			return err
		}
		row(open.Name, fixed(open.Published, 0), fixed(r.Upper, 0), fixed(r.Lower, 0), gapOf(r), fixed(r.seconds, 1))
	}
	return nil
}

// shortAndLong returns the better of a run and, if that ends near a proof, a long one.
func (b *bench) shortAndLong(ctx context.Context, j *job) (result, error) {
	short, err := b.measure(ctx, j, b.limit, "solve")
	near := !short.proved() && short.Gap <= nearGap
	if err != nil || !near || b.longLimit <= b.limit {
		return short, err
	}
	long, err := b.measure(ctx, j, b.longLimit, "solve")
	if err != nil || long.Gap >= short.Gap {
		return short, err
	}
	return long, nil
}

// hubRival has the highs program solve the exported model of every tenth proven row.
func (b *bench) hubRival(ctx context.Context) error {
	rows, errRows := suite.HubRows(b.data)
	library, errLibrary := binding.Find(ctx, "")
	if err := cmp.Or(errRows, errLibrary); err != nil {
		return err
	}
	heading("Chosen hubs: against the exported model on HiGHS")
	table("Row", "`solve` s", "HiGHS s")
	model := filepath.Join(b.folder, "hubs.mps")
	for k, proven := range slices.DeleteFunc(rows, func(r suite.HubRow) bool { return !r.Proven }) {
		if k%10 != 0 {
			continue
		}
		ours, errOurs := b.measure(ctx, &job{proven.Name, proven.Arguments, proven.Published}, b.limit, "solve")
		_, errExport := execute(ctx, b.program, append([]string{"export", "-o", model}, proven.Arguments...)...)
		theirs, err := b.solveModel(ctx, testkit.HiGHSProgram(library), proven.Name, model)
		if err := cmp.Or(errOurs, errExport, err); err != nil {
			return err
		}
		row(proven.Name, timeToProof(ours), theirs)
	}
	return nil
}

// hubScale bounds large instances.
func (b *bench) hubScale(ctx context.Context) error {
	uniform := func(n int) maker {
		return func() (job, error) {
			random := rand.New(rand.NewPCG(uint64(n), 5))
			return b.save("uniform points, d = 5", func(w io.Writer) error {
				_, err := fmt.Fprintln(w, "x,y")
				for v := 0; v < b.sized(n) && err == nil; v++ {
					_, err = fmt.Fprintf(w, "%d,%d\n", random.IntN(side), random.IntN(side))
				}
				return err
			}, "--choose-hubs", "--min-degree", "5")
		}
	}
	return b.runTable(ctx, "Chosen hubs: `bound` at scale", b.limit, bound,
		uniform(1000), uniform(10_000), uniform(100_000), b.shape(ctx, "villages", 1200), b.shape(ctx, "villages", 15_000))
}
