//go:build unix

package main

import (
	"context"
	_ "embed"
	"strconv"
	"strings"
)

//go:embed floor.py
var floorSource string

// toGap times bound until it has a given gap, on seeds that nothing was tuned on.
func (b *bench) toGap(ctx context.Context) error {
	square := func(centrals, group int) func(seed int) (job, error) {
		return func(seed int) (job, error) {
			return b.generate(ctx, "alm", centrals, group, seed, "--width", strconv.Itoa(side), "--height", strconv.Itoa(side))
		}
	}
	towns := func(seed int) (job, error) { return b.seededShape(ctx, "towns", 200_000, seed)() }
	heading("`bound` to a gap")
	table("Points", "n", "`--gap`", "Threads", "Seconds", "Peak MiB", "Plain tree s")
	for _, r := range []race{
		{"loose", "0.1%", "2", square(416_666, 1)},
		{"tight", "0.5%", "2", square(500_000, 3)},
		{"tight", "0.3%", "2", square(50_000, 3)},
		{"towns", "0.2%", "2", towns},
		{"loose", "0.1%", "2", square(83_333, 1)},
		{"loose", "0.1%", "1", square(83_333, 1)},
	} {
		if err := b.raceRow(ctx, r); err != nil {
			return err
		}
	}
	return nil
}

// race is a kind of instance, and how bound runs on it.
type race struct {
	name, gap, threads string
	draw               func(seed int) (job, error)
}

var raceSeeds = []int{51, 52, 53}

func (b *bench) raceRow(ctx context.Context, kind race) (err error) {
	var times []string
	var j job
	var r result
	peak := 0.0
	for _, seed := range raceSeeds {
		j, err = kind.draw(seed)
		if err != nil {
			return err
		}
		j.name = kind.name + ", seed " + strconv.Itoa(seed)
		r, err = b.measure(ctx, &j, 5*b.limit, "bound", "--gap", kind.gap, "--threads", kind.threads)
		if err != nil {
			return err
		}
		taken := fixed(r.seconds, 1)
		if r.StopReason != "gap_reached" {
			taken += " (ends at " + gapOf(r) + ")"
		}
		times = append(times, taken)
		peak = max(peak, r.mib)
	}
	row(kind.name, strconv.Itoa(r.Vertices), kind.gap, kind.threads, strings.Join(times, ", "), fixed(peak, 0), floor(ctx, j.args[0], kind.threads))
	return nil
}

// floor returns quitefastmst's time without reading, if that is installed.
func floor(ctx context.Context, path, threads string) string {
	run, err := execute(ctx, "env", "OMP_NUM_THREADS="+threads, "python3", "-c", floorSource, path)
	seconds, errNumber := strconv.ParseFloat(strings.TrimSpace(string(run.output)), 64)
	if err != nil || errNumber != nil {
		return "not run"
	}
	return fixed(seconds, 2)
}
