//go:build unix

package main

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/dev/suite"
)

// Whether a large run closes depends on its instance, so each kind is drawn with these seeds.
var hardSeeds = []int{31, 32, 33}

// hardest tries to prove instances at the edge of what can be.
func (b *bench) hardest(ctx context.Context) error {
	recipe := func(family string, centrals, group, side int) func(seed int) (job, error) {
		var square []string
		if family == "alm" {
			square = []string{"--width", strconv.Itoa(side), "--height", strconv.Itoa(side)}
		}
		return func(seed int) (job, error) { return b.generate(ctx, family, b.sized(centrals), group, seed, square...) }
	}
	shape := func(name string, vertices int) func(seed int) (job, error) {
		return func(seed int) (job, error) { return b.seededShape(ctx, name, vertices, seed)() }
	}
	heading("The largest proofs")
	titles := []string{"Instance", "n", "Centrals"}
	for _, seed := range hardSeeds {
		titles = append(titles, "Seed "+strconv.Itoa(seed))
	}
	table(append(titles, "Peak MiB")...)
	for _, draw := range []func(seed int) (job, error){
		recipe("alm", 12_000, 1, side), recipe("alm", 25_000, 1, side), recipe("alm", 41_666, 1, side),
		recipe("alm", 1500, 3, 10_000), recipe("alm", 6000, 3, side), recipe("alm", 12_000, 3, side), recipe("neu", 1500, 3, 0),
		shape("line", 2000), shape("streets", 10_000), shape("repeats", 2000), shape("towns", 10_000), shape("tour", 800),
	} {
		if err := b.seedsRow(ctx, draw); err != nil {
			return err
		}
	}
	if b.data == "" || b.quick {
		return nil
	}
	return b.runTable(ctx, "The largest tours", b.limit, auto,
		b.tour(ctx, suite.Tour{Name: "att532", Optimum: 27686}), b.tour(ctx, suite.Tour{Name: "pr1002", Optimum: 259045}))
}

// seedsRow prints for each seed the time to a proof, or else the gap.
func (b *bench) seedsRow(ctx context.Context, draw func(seed int) (job, error)) error {
	var cells []string
	peak := 0.0
	for _, seed := range hardSeeds {
		j, err := draw(seed)
		if err != nil {
			return err
		}
		name := j.name
		if !strings.Contains(name, b.rowFilter) {
			return nil
		}
		j.name = fmt.Sprintf("%s, seed %d", name, seed)
		r, err := b.measure(ctx, &j, b.limit, "solve")
		if err != nil {
			return err
		}
		if cells == nil {
			cells = []string{name, strconv.Itoa(r.Vertices), strconv.Itoa(r.Centrals)}
		}
		outcome := "gap " + gapOf(r)
		if r.proved() {
			outcome = fixed(r.seconds, 1) + " s"
		}
		cells = append(cells, outcome)
		peak = max(peak, r.mib)
	}
	row(append(cells, fixed(peak, 0))...)
	return nil
}
