//go:build unix

package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	binding "github.com/mdfmst/mdfmst/internal/exact/highs"
)

// warmStart moves one point in a hundred, and runs again with and without the
// earlier result.
func (b *bench) warmStart(ctx context.Context) error {
	heading("Warm starts, after one point in a hundred has moved")
	table("Command", "n", "Cold s", "Warm s", "Cold gap", "Warm gap")
	for _, c := range []struct {
		centrals int
		command  []string
	}{{400, auto.command}, {10_000, bound.command}, {50_000, bound.command}, {50_000, []string{"bound", "--gap", "0.5%"}}} {
		jobs, err := b.beforeAndAfter(b.sized(c.centrals))
		if err != nil {
			return err
		}
		earlier := filepath.Join(b.folder, "earlier.json")
		jobs[0].args = append(jobs[0].args, "-o", earlier)
		jobs = append(jobs, job{name: "warm", args: append([]string{"--warm-start", earlier}, jobs[1].args...)})
		results, err := b.measureAll(ctx, jobs, method{command: c.command})
		if err != nil {
			return err
		}
		cold, warm := results[0][1], results[0][2]
		row(method{command: c.command}.title(), strconv.Itoa(cold.Vertices), fixed(cold.seconds, 2), fixed(warm.seconds, 2), percent(cold.Gap), percent(warm.Gap))
	}
	return nil
}

// beforeAndAfter writes a tight instance twice. The second time some points have
// moved by about the distance between neighbours.
func (b *bench) beforeAndAfter(centrals int) (jobs []job, err error) {
	random := rand.New(rand.NewPCG(1, 4))
	points, degrees := make([]instance.Point, 2*centrals+2), make([]int, 2*centrals+2)
	for v := range points {
		points[v] = (instance.Point{X: float64(random.IntN(side)), Y: float64(random.IntN(side))})
		if v < centrals {
			degrees[v] = 3
		}
	}
	for _, name := range []string{"before", "after"} {
		in, err := instance.FromPoints(points, instance.RoundedEuclidean, degrees)
		if err != nil {
			return nil, err
		}
		j, err := b.save(name, in.Write)
		if err != nil {
			return nil, err
		}
		jobs = append(jobs, j)
		for v, spacing := 0, side/math.Sqrt(float64(len(points))); v < len(points); v += 100 {
			points[v].X += math.Round(spacing * random.NormFloat64())
			points[v].Y += math.Round(spacing * random.NormFloat64())
		}
	}
	return jobs, nil
}

// export has the highs program solve the plain model and the pruned, started one.
func (b *bench) export(ctx context.Context) error {
	library, err := binding.Find(ctx, "")
	if err != nil {
		return err
	}
	program := testkit.HiGHSProgram(library)
	heading("The `highs` program on exported models")
	table("Instance", "Plain s", "Pruned and started s", "Exporting it s")
	model, start := filepath.Join(b.folder, "model.mps"), filepath.Join(b.folder, "start.sol")
	for _, c := range []struct {
		family          string
		centrals, group int
	}{{"alm", 60, 1}, {"alm", 60, 3}, {"alm", 100, 2}, {"alm", 200, 1}, {"neu", 100, 3}, {"neu", 200, 2}} {
		if b.quick && c.centrals > 60 {
			continue
		}
		j, err := b.generate(ctx, c.family, c.centrals, c.group, 1)
		if err != nil {
			return err
		}
		cells := []string{j.name}
		var exporting usage
		for _, flags := range [][2][]string{{}, {{"--pruned", "--start", start}, {"--read_solution_file", start}}} {
			exporting, err = execute(ctx, b.program, append([]string{"export", j.args[0], "-o", model}, flags[0]...)...)
			if err != nil {
				return err
			}
			cell, err := b.solveModel(ctx, program, j.name, append([]string{model}, flags[1]...)...)
			if err != nil {
				return err
			}
			cells = append(cells, cell)
		}
		row(append(cells, fixed(exporting.seconds, 2))...)
	}
	return nil
}

func (b *bench) solveModel(ctx context.Context, program []string, name string, args ...string) (string, error) {
	options := filepath.Join(b.folder, "options.txt")
	settings := fmt.Appendf(nil, "mip_rel_gap = 0\ntime_limit = %.0f\nlog_file = %s\n", b.limit.Seconds(), os.DevNull)
	if err := os.WriteFile(options, settings, 0o600); err != nil {
		return "", err
	}
	u, err := execute(ctx, program[0], slices.Concat(program[1:], args, []string{"--options_file", options})...)
	command := []string{"highs", "plain"}
	if len(args) > 1 {
		command[1] = "pruned and started"
	}
	switch {
	case regexp.MustCompile(`Status +Optimal`).Match(u.output):
		b.rows.addOther(name, command, "optimal", u)
		return fixed(u.seconds, 2), nil
	case bytes.Contains(u.output, []byte("Time limit reached")):
		b.rows.addOther(name, command, "limit", u)
		return "over " + fixed(b.limit.Seconds(), 0), nil
	}
	return "", errors.Join(fmt.Errorf("highs printed:\n%s", u.output), err)
}
