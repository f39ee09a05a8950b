//go:build unix

package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mdfmst/mdfmst/internal/dev/suite"
	"github.com/mdfmst/mdfmst/internal/parallel"
)

// checked is a run on one thread, with the time that its proof took to check.
type checked struct {
	result
	verifying float64
}

// solveAndCheck runs one network on each core. It fails if a run contradicts a known value, or its proof falls short.
func (b *bench) solveAndCheck(ctx context.Context, all []suite.Network, limit func(suite.Network) time.Duration) ([]checked, error) {
	runs, failures := make([]checked, len(all)), make([]error, len(all))
	err := parallel.Chunks(ctx, runtime.NumCPU(), len(all), 1, func(_, k, _ int) {
		n, answer := all[k], filepath.Join(b.folder, all[k].Name)
		r, err := b.measure(ctx, &job{name: n.Name, args: append(slices.Clip(n.Arguments), "-o", answer, "--proof", answer+".proof")}, limit(n), oneThread.command...)
		const printed = 1e-9 // the known values' last digits
		if err == nil && (r.Lower > n.Upper*(1+printed) || r.Upper < n.Lower*(1-printed)) {
			err = fmt.Errorf("%s: %v to %v, but the optimum lies between %v and %v", n.Name, r.Lower, r.Upper, n.Lower, n.Upper)
		}
		used, errCheck := execute(ctx, b.program, slices.Concat([]string{"verify", "--strict"}, n.Arguments, []string{answer, "--proof", answer + ".proof"})...)
		b.rows.addOther(n.Name, []string{"verify --proof"}, "", used)
		runs[k], failures[k] = checked{r, used.seconds}, cmp.Or(err, errCheck)
	})
	return runs, errors.Join(append(failures, err)...)
}

func (b *bench) vienna(ctx context.Context) error {
	all, errAll := b.networksOf("vienna")
	more, errMore := suite.SteinerSet(b.data, "more")
	if err := cmp.Or(errAll, errMore); err != nil {
		return err
	}
	all = append(all, slices.DeleteFunc(more, func(n suite.Network) bool { return !strings.HasPrefix(n.Name, "I") })...)
	runs, err := b.solveAndCheck(ctx, all, func(n suite.Network) time.Duration {
		if strings.HasPrefix(n.Name, "G") {
			return 30 * time.Second
		}
		return 20 * time.Second
	})
	if err != nil {
		return err
	}
	heading("Vienna's fibre networks")
	table("Network", "n", "Gap", "Seconds", "`verify` s")
	for k, r := range runs {
		row(all[k].Name, strconv.Itoa(r.Vertices), gapOf(r.result), fixed(r.seconds, 1), fixed(r.verifying, 1))
	}
	return nil
}

// pace sums up, and lists the networks that take either solver more than a second.
func (b *bench) pace(ctx context.Context) error {
	all, err := suite.SteinerSet(b.data, "pace")
	if err != nil {
		return err
	}
	runs, err := b.solveAndCheck(ctx, all, func(suite.Network) time.Duration { return 10 * time.Second })
	if err != nil {
		return err
	}
	heading("PACE 2018")
	table("Network", "n", "Gap", "Seconds", "`verify` s", "SCIP-Jack s")
	var ours, theirs, slower int
	for k, r := range runs {
		rival := "over 10"
		if all[k].RivalSeconds > 0 {
			rival, theirs = fixed(all[k].RivalSeconds, 2), theirs+1
		}
		if r.proved() {
			ours++
		}
		if all[k].RivalSeconds > 0 && all[k].RivalSeconds < r.seconds {
			slower++
		}
		if max(r.seconds, all[k].RivalSeconds) > 1 || all[k].RivalSeconds == 0 {
			row(all[k].Name, strconv.Itoa(r.Vertices), gapOf(r.result), fixed(r.seconds, 1), fixed(r.verifying, 1), rival)
		}
	}
	fmt.Printf("\nOf %d, mdfmst proves %d and SCIP-Jack %d. SCIP-Jack is the faster on %d.\n", len(all), ours, theirs, slower)
	return nil
}

// cologne also gives the networks to pcst_fast, where Python has that.
func (b *bench) cologne(ctx context.Context) error {
	all, err := suite.SteinerSet(b.data, "cologne")
	if err != nil {
		return err
	}
	runs, err := b.solveAndCheck(ctx, all, func(suite.Network) time.Duration { return 2 * time.Second })
	if err != nil {
		return err
	}
	heading("Cologne's prize-collecting networks")
	table("Network", "n", "Gap", "Seconds", "`verify` s", "SCIP-Jack s", "Tree of pcst_fast")
	for k, r := range runs {
		var rival result
		tree := "-"
		if used, err := execute(ctx, "python3", "-c", steinerSource, "pcst_fast", all[k].Arguments[0], "0"); err == nil && json.Unmarshal(used.output, &rival) == nil {
			tree = fmt.Sprintf("%+.2f%%", max(0, 100*(rival.Upper/r.Upper-1)))
		}
		row(all[k].Name, strconv.Itoa(r.Vertices), gapOf(r.result), fixed(r.seconds, 2), fixed(r.verifying, 2), fixed(all[k].RivalSeconds, 2), tree)
	}
	return nil
}
