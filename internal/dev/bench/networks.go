//go:build unix

package main

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mdfmst/mdfmst/internal/dev/suite"
)

//go:embed steiner.py
var steinerSource string

// networkLimit returns the time that a network gets.
func networkLimit(n suite.Network) time.Duration {
	switch {
	case strings.HasPrefix(n.Name, "district"):
		return 2 * time.Second
	case n.Set == "confl":
		return 20 * time.Second
	case strings.HasSuffix(n.Name, "-pipes"), strings.HasSuffix(n.Name, "-poles"):
		return 15 * time.Second
	}
	return 10 * time.Second
}

func (b *bench) networksOf(set string) ([]suite.Network, error) {
	all, err := suite.Networks(b.data)
	return slices.DeleteFunc(all, func(n suite.Network) bool { return n.Set != set || !strings.Contains(n.Name, b.rowFilter) }), err
}

// networks returns the section that solves one set of public networks.
func networks(set, title string) func(*bench, context.Context) error {
	return func(b *bench, ctx context.Context) error {
		all, err := b.networksOf(set)
		if err != nil {
			return err
		}
		heading(title)
		table("Network", "n", "Tree against the best known", "Gap", "Seconds", "Peak MiB")
		for _, n := range all {
			r, err := b.measure(ctx, &job{name: n.Name, args: n.Arguments}, networkLimit(n), "solve")
			if err != nil {
				return err
			}
			if r.Lower > n.Upper || r.Upper < n.Lower {
				return fmt.Errorf("%s: %v to %v, but the optimum lies between %v and %v", n.Name, r.Lower, r.Upper, n.Lower, n.Upper)
			}
			row(n.Name, strconv.Itoa(r.Vertices), excess(r, n), gapOf(r), fixed(r.seconds, 1), fixed(r.mib, 0))
		}
		return nil
	}
}

func excess(r result, n suite.Network) string {
	if r.Upper >= n.Lower && r.Upper <= n.Upper && r.proved() {
		return "equal"
	}
	return fmt.Sprintf("%+.3f%%", 100*(r.Upper/n.Upper-1))
}

// steinLib solves the sets C and D, whose optima are known.
func (b *bench) steinLib(ctx context.Context) error {
	all, err := b.networksOf("steinlib")
	if err != nil {
		return err
	}
	var jobs []job
	for _, n := range all {
		jobs = append(jobs, job{n.Name, n.Arguments, n.Upper})
	}
	_, err = b.summary(ctx, "SteinLib C and D", jobs, auto)
	return err
}

// steinerRivals gives Vienna's graphs to networkx's approximation and to SteinerPy.
func (b *bench) steinerRivals(ctx context.Context) error {
	if _, err := execute(ctx, "python3", "-c", "import networkx, steinerpy"); err != nil {
		fmt.Fprintln(os.Stderr, "bench: skipped vienna-rivals, because python3 cannot import steinerpy")
		return nil //nolint:nilerr // the rivals are optional
	}
	all, err := b.networksOf("vienna")
	if err != nil {
		return err
	}
	heading("Vienna: other programs")
	table("Network", "networkx", "SteinerPy")
	for _, n := range all {
		row(n.Name, b.steinerRival(ctx, "networkx", n), b.steinerRival(ctx, "steinerpy", n))
	}
	return ctx.Err()
}

// steinerRival describes one run. SteinerPy's limit leaves out its preparation, so it is stopped at one and a half times that.
func (b *bench) steinerRival(ctx context.Context, rival string, n suite.Network) string {
	ctx, cancel := context.WithTimeout(ctx, b.limit*3/2)
	defer cancel()
	used, err := execute(ctx, "python3", "-c", steinerSource, rival, n.Arguments[0], fixed(b.limit.Seconds(), 0))
	r := result{usage: used, Status: "unknown"}
	last := used.output[max(0, bytes.LastIndexByte(used.output, '{')):]
	found := err == nil && json.Unmarshal(last, &r) == nil && r.Upper >= n.Lower
	b.rows.addOther(n.Name, []string{rival}, r.Status, used)
	switch {
	case !found:
		return "no tree in " + fixed(used.seconds, 0) + " s"
	case r.proved():
		return "optimal in " + fixed(used.seconds, 1) + " s"
	}
	return excess(r, n) + " in " + fixed(used.seconds, 1) + " s"
}

// madeUpNetworks solves villages, and a town on a grid of streets.
func (b *bench) madeUpNetworks(ctx context.Context) error {
	grid := func() (job, error) { return b.streetGrid(b.sized(200_000), b.sized(20_000)) }
	runTableHeading("Made-up networks")
	for _, run := range []struct {
		maker
		limit time.Duration
	}{{b.shape(ctx, "villages", 1200), 10 * time.Second}, {b.shape(ctx, "villages", 15_000), 30 * time.Second}, {grid, time.Minute}} {
		if err := b.runRow(ctx, run.limit, auto, run.maker); err != nil {
			return err
		}
	}
	return nil
}

// streetGrid writes a square grid of free junctions. Each home lies beside a street, and may be linked to either end of it.
func (b *bench) streetGrid(junctions, homes int) (job, error) {
	const shortest, longest, drop = 50, 150, 10
	random, width := rand.New(rand.NewPCG(1, 26)), 1
	for (width+1)*(width+1) <= junctions {
		width++
	}
	junctions = width * width
	type street struct{ from, to, length int }
	var streets []street
	for v := 1; v <= junctions; v++ {
		if v%width != 0 {
			streets = append(streets, street{v, v + 1, shortest + random.IntN(longest-shortest+1)})
		}
		if v+width <= junctions {
			streets = append(streets, street{v, v + width, shortest + random.IntN(longest-shortest+1)})
		}
	}
	return b.save("grid of streets", func(w io.Writer) error {
		text := fmt.Appendf(nil, "TYPE: MDFMST\nDIMENSION: %d\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: EDGE_LIST\nEDGE_WEIGHT_SECTION\n", junctions+homes)
		for _, s := range streets {
			text = fmt.Appendln(text, s.from, s.to, s.length)
		}
		for home := junctions + 1; home <= junctions+homes; home++ {
			s := streets[random.IntN(len(streets))]
			along := random.IntN(s.length + 1)
			text = fmt.Appendln(text, s.from, home, drop+along)
			text = fmt.Appendln(text, s.to, home, drop+s.length-along)
		}
		text = fmt.Appendln(text, "MIN_DEGREE_SECTION")
		for v := range junctions {
			text = fmt.Appendln(text, v+1, 2)
		}
		text = fmt.Appendln(text, "CANDIDATE_SECTION")
		for v := range junctions {
			text = fmt.Appendln(text, v+1)
		}
		_, err := w.Write(fmt.Appendln(text, "EOF"))
		return err
	})
}
