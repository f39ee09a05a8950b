//go:build unix

package main

import (
	"context"
	_ "embed"
	"path/filepath"
	"strconv"
	"strings"
)

//go:embed floor.py
var floorSource string

// toGap times bound until it has a given gap, on a seed that nothing was tuned on.
func (b *bench) toGap(ctx context.Context) error {
	const seed = 30
	square := func(centrals, group int) maker {
		return func() (job, error) {
			return b.generate(ctx, "alm", centrals, group, seed, "--width", strconv.Itoa(side), "--height", strconv.Itoa(side))
		}
	}
	towns := func() (job, error) {
		path := filepath.Join(b.folder, "towns.tsp")
		_, err := execute(ctx, b.program, "generate", "towns", "--vertices", "200000", "--seed", strconv.Itoa(seed), "-o", path)
		return job{args: []string{path}}, err
	}
	heading("`bound` to a gap")
	table("Points", "n", "`--gap`", "Threads", "Seconds", "Peak MiB", "Plain tree s")
	for _, race := range []struct {
		name, gap, threads string
		make               maker
	}{
		{"loose", "0.1%", "2", square(416_666, 1)},
		{"tight", "0.5%", "2", square(500_000, 3)},
		{"tight", "0.3%", "2", square(50_000, 3)},
		{"towns", "0.2%", "2", towns},
		{"loose", "0.1%", "2", square(83_333, 1)},
		{"loose", "0.1%", "1", square(83_333, 1)},
	} {
		j, err := race.make()
		if err != nil {
			return err
		}
		j.name = race.name
		r, err := b.measure(ctx, &j, 5*b.limit, "bound", "--gap", race.gap, "--threads", race.threads)
		if err != nil {
			return err
		}
		row(j.name, strconv.Itoa(r.Vertices), race.gap, race.threads, fixed(r.seconds, 1), fixed(r.mib, 0), floor(ctx, j.args[0], race.threads))
	}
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
