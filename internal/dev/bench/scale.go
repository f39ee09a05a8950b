//go:build unix

package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/mdfmst/mdfmst/instance"
)

// side is wide enough for a million points to have few equal distances.
const side = 1_000_000

// save writes an instance file. It streams, since some are large.
func (b *bench) save(name string, write func(io.Writer) error, flags ...string) (job, error) {
	b.saved++
	file, err := os.Create(filepath.Join(b.folder, strconv.Itoa(b.saved)+".txt"))
	if err != nil {
		return job{}, err
	}
	w := bufio.NewWriter(file)
	return job{name: name, args: append([]string{file.Name()}, flags...)}, errors.Join(write(w), w.Flush(), file.Close())
}

// sized shrinks a size for the quick run.
func (b *bench) sized(size int) int {
	if b.quick {
		return size / 20
	}
	return size
}

// runTable prints a row for each instance. Each is made just before its run, since they are large.
func (b *bench) runTable(ctx context.Context, title string, limit time.Duration, m method, makers ...maker) error {
	runTableHeading(title)
	for _, next := range makers {
		if err := b.runRow(ctx, limit, m, next); err != nil {
			return err
		}
	}
	return nil
}

func runTableHeading(title string) {
	heading(title)
	table("Instance", "n", "Centrals", "Reading s", "Total s", "Gap", "Peak MiB")
}

func (b *bench) runRow(ctx context.Context, limit time.Duration, m method, next maker) error {
	j, err := next()
	if err != nil {
		return err
	}
	r, err := b.measure(ctx, &j, limit, m.command...)
	if err != nil {
		return err
	}
	gap := gapOf(r)
	if r.Status == "feasible" && j.optimum != 0 {
		gap += ", tree " + percent(r.Upper/j.optimum-1) + " above the optimum"
	}
	row(j.name, strconv.Itoa(r.Vertices), strconv.Itoa(r.Centrals), fixed(r.Phases["read"], 2), fixed(r.seconds, 1), gap, fixed(r.mib, 0))
	return nil
}

func (b *bench) points(ctx context.Context, centrals, group int) maker {
	return func() (job, error) {
		j, err := b.generate(ctx, "alm", b.sized(centrals), group, 1, "--width", strconv.Itoa(side), "--height", strconv.Itoa(side))
		j.name = fmt.Sprintf("points, group %d", group)
		return j, err
	}
}

func (b *bench) scale(ctx context.Context) error {
	return b.runTable(ctx, "`bound` at scale", 5*b.limit, bound,
		b.points(ctx, 41_666, 1), b.points(ctx, 416_666, 1), b.points(ctx, 5_000, 3), b.points(ctx, 50_000, 3),
		func() (job, error) { return b.edgeList(b.sized(41_666)) }, func() (job, error) { return b.matrix(b.sized(1900)) })
}

func (b *bench) million(ctx context.Context) error {
	return b.runTable(ctx, "`bound` on the hardest million vertices", 5*b.limit, bound,
		b.points(ctx, 500_000, 3), func() (job, error) { return b.edgeList(b.sized(416_666)) })
}

// edgeList writes a graph of group 1's proportions with random costs. Every
// vertex has an edge to six of the centrals that follow its place on a ring.
func (b *bench) edgeList(centrals int) (job, error) {
	const perVertex, stride = 6, 8
	n, random := centrals*12/5, rand.New(rand.NewPCG(1, 1))
	return b.save("edge list, 6 edges a vertex", func(w io.Writer) error {
		_, err := fmt.Fprintln(w, n, n*perVertex)
		for v := 0; v < n && err == nil; v++ {
			at := v
			if v >= centrals {
				at = (v - centrals) * centrals / (n - centrals)
			}
			for range perVertex {
				at += 1 + random.IntN(stride)
				_, err = fmt.Fprintln(w, v+1, at%centrals+1, 1+random.IntN(1000))
			}
		}
		return err
	}, "--centrals", strconv.Itoa(centrals), "--min-degree", "3")
}

func (b *bench) matrix(n int) (job, error) {
	return b.save("full matrix", func(w io.Writer) (err error) {
		for u := 0; u < n && err == nil; u++ {
			var line []byte
			for v := range n {
				cost := 1 + rand.NewPCG(uint64(min(u, v)), uint64(max(u, v))).Uint64()%1000
				line = append(strconv.AppendUint(line, cost, 10), ' ')
			}
			_, err = w.Write(append(line, '\n'))
		}
		return err
	}, "--format", "matrix", "--centrals", strconv.Itoa(n*5/12), "--min-degree", "3")
}

// awkward bounds points that are spread unevenly, or have unusual degrees.
func (b *bench) awkward(ctx context.Context) error {
	random := rand.New(rand.NewPCG(1, 2))
	// The points lie around so many spots, at about this distance.
	shape := func(name string, n, centrals, degree, spots int, spread float64) maker {
		return func() (job, error) {
			points := make([]instance.Point, b.sized(n)+2)
			for v := range points {
				spot := rand.New(rand.NewPCG(random.Uint64N(uint64(spots)), 3))
				points[v].X = math.Round(side*spot.Float64() + spread*random.NormFloat64())
				points[v].Y = math.Round(side*spot.Float64() + spread*random.NormFloat64())
			}
			degrees := slices.Repeat([]int{degree}, b.sized(centrals))
			in, err := instance.FromPoints(points, instance.RoundedEuclidean, append(degrees, make([]int, len(points)-len(degrees))...))
			if err != nil {
				return job{}, err
			}
			return b.save(name, in.Write)
		}
	}
	makers := []maker{
		shape("100 clusters", 50_000, 20_000, 3, 100, 3000),
		shape("100 clusters, tight", 50_000, 25_000, 3, 100, 3000),
		shape("25 places, repeated", 50_000, 20_000, 3, 25, 0),
		shape("5,000 places, repeated", 50_000, 20_000, 3, 5000, 0),
		shape("hubs of degree 1,000", 100_000, 100, 1000, math.MaxInt32, 0),
		shape("a tour", 30_000, 30_000, 2, math.MaxInt32, 0),
	}
	for _, file := range [][2]string{{"usa13509", "3000"}, {"pla85900", "20000"}} {
		if b.data != "" && !b.quick {
			args := []string{filepath.Join(b.data, "tsplib", file[0]+".tsp"), "--centrals", file[1], "--min-degree", "3"}
			makers = append(makers, func() (job, error) { return job{name: file[0], args: args}, nil })
		}
	}
	return b.runTable(ctx, "`bound` on awkward instances", b.limit, bound, makers...)
}
