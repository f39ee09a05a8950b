//go:build unix

package main

import (
	"context"
	"path/filepath"
	"strconv"
	"time"

	"github.com/mdfmst/mdfmst/internal/dev/suite"
)

const shapeLimit = 10 * time.Second

type maker func() (job, error)

func (b *bench) shape(ctx context.Context, name string, vertices int) maker {
	return func() (job, error) {
		path := filepath.Join(b.folder, name+".tsp")
		_, err := execute(ctx, b.program, "generate", name, "--vertices", strconv.Itoa(b.sized(vertices)), "-o", path)
		return job{name: name, args: []string{path}}, err
	}
}

func (b *bench) tour(ctx context.Context, tour suite.Tour) maker {
	return func() (job, error) {
		in, err := tour.Read(ctx, b.data)
		if err != nil {
			return job{}, err
		}
		j, err := b.save(tour.Name, in.Write)
		j.optimum = tour.Optimum
		return j, err
	}
}

// shapes bounds instances that are shaped like real networks.
func (b *bench) shapes(ctx context.Context) error {
	makers := []maker{
		b.shape(ctx, "streets", 2500), b.shape(ctx, "streets", 40_000), b.shape(ctx, "towns", 50_000),
		b.shape(ctx, "line", 10_000), b.shape(ctx, "repeats", 20_000), b.shape(ctx, "ties", 1600),
	}
	if b.data != "" && !b.quick {
		makers = append(makers, b.tour(ctx, suite.Tour{Name: "pr1002", Optimum: 259045}), b.tour(ctx, suite.Tour{Name: "pr2392", Optimum: 378032}))
	}
	return b.runTable(ctx, "`bound` on synthetic shapes", shapeLimit, bound, makers...)
}

// hardest tries to prove instances at the edge of what can be.
func (b *bench) hardest(ctx context.Context) error {
	recipe := func(family string, centrals, group, seed, side int) maker {
		return func() (job, error) {
			var square []string
			if family == "alm" {
				square = []string{"--width", strconv.Itoa(side), "--height", strconv.Itoa(side)}
			}
			j, err := b.generate(ctx, family, b.sized(centrals), group, seed, square...)
			j.name += ", seed " + strconv.Itoa(seed)
			return j, err
		}
	}
	makers := []maker{
		recipe("alm", 12_000, 1, 31, side), recipe("alm", 25_000, 1, 31, side), recipe("alm", 41_666, 1, 31, side),
		recipe("alm", 1500, 3, 31, 10_000), recipe("alm", 6000, 3, 31, side), recipe("alm", 6000, 3, 32, side), recipe("alm", 6000, 3, 33, side),
		recipe("alm", 12_000, 3, 31, side), recipe("neu", 1500, 3, 31, 0),
		b.shape(ctx, "line", 2000), b.shape(ctx, "streets", 10_000), b.shape(ctx, "repeats", 2000), b.shape(ctx, "towns", 10_000), b.shape(ctx, "tour", 800),
	}
	for _, tour := range []suite.Tour{{Name: "att532", Optimum: 27686}, {Name: "pr1002", Optimum: 259045}} {
		if b.data != "" && !b.quick {
			makers = append(makers, b.tour(ctx, tour))
		}
	}
	return b.runTable(ctx, "The largest proofs", b.limit, auto, makers...)
}
