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
	return b.seededShape(ctx, name, vertices, 1)
}

func (b *bench) seededShape(ctx context.Context, name string, vertices, seed int) maker {
	return func() (job, error) {
		path := filepath.Join(b.folder, name+".tsp")
		_, err := execute(ctx, b.program, "generate", name, "--vertices", strconv.Itoa(b.sized(vertices)), "--seed", strconv.Itoa(seed), "-o", path)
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
