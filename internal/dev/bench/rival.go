//go:build unix

package main

import (
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"os"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/mdfmst/mdfmst/internal/dev/suite"
)

//go:embed scip.py
var rivalSource string

// rivalStride picks the sample: one published row in so many.
const rivalStride = 12

// rival compares solve with scip.py, both on one thread and each with the machine to itself.
func (b *bench) rival(ctx context.Context) error {
	if _, err := execute(ctx, "python3", "-c", "import pyscipopt"); err != nil {
		fmt.Fprintln(os.Stderr, "bench: skipped scip, because python3 cannot import pyscipopt")
		return nil //nolint:nilerr // the rival is optional
	}
	all, err := suite.Published(b.data)
	if err != nil {
		return err
	}
	var rows []suite.Row
	var jobs []job
	for k := 0; k < len(all); k += rivalStride {
		rows = append(rows, all[k])
		jobs = append(jobs, publishedJob(all[k]))
	}
	ours, err := b.measureAll(ctx, jobs, oneThread)
	if err != nil {
		return err
	}
	theirs := make([]result, len(rows))
	for k := range rows {
		theirs[k], err = b.runRival(ctx, rows[k])
		if err != nil {
			return err
		}
	}
	heading("Against cutD in SCIP")
	table("Row", "n", "`solve --threads 1` s", "SCIP s")
	for k, j := range jobs {
		row(j.name, strconv.Itoa(ours[0][k].Vertices), timeToProof(ours[0][k]), timeToProof(theirs[k]))
	}
	fmt.Printf("\nWith its time-outs counted at their limit, SCIP takes %.0f times as long.\n", floats.Sum(wallTimes(theirs))/floats.Sum(wallTimes(ours[0])))
	return nil
}

func (b *bench) runRival(ctx context.Context, row suite.Row) (r result, err error) {
	r.usage, err = execute(ctx, "python3", "-c", rivalSource, row.Path, strconv.Itoa(row.Centrals), strconv.Itoa(suite.MinDegree), fixed(b.limit.Seconds(), 0))
	if err != nil {
		return r, err
	}
	if err := json.Unmarshal(r.output, &r); err != nil {
		return r, err
	}
	if r.proved() && r.Upper != row.Optimum {
		return r, fmt.Errorf("%s: SCIP gave %v, but the optimum is %v", row.Name(), r.Upper, row.Optimum)
	}
	b.rows.addOther(row.Name(), []string{"scip.py"}, r.Status, r.usage)
	r.seconds = min(r.seconds, b.limit.Seconds())
	return r, nil
}
