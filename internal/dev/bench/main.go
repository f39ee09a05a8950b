//go:build unix

// Command bench runs the mdfmst program on the benchmark's instances, and prints
// the tables of docs/benchmarks.md.
package main

import (
	"bytes"
	"cmp"
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"
)

type section struct {
	name   string
	public bool // it needs MDFMST_DATA
	when   occasion
	run    func(*bench, context.Context) error
}

// occasion says which runs include a section.
type occasion int

const (
	always occasion = iota
	unlessQuick
	onRequest
)

var sections = []section{
	{"published", true, always, (*bench).published},
	{"generated", false, always, generated(1)},
	{"maxima", true, always, (*bench).maxima},
	{"tours", true, always, (*bench).tours},
	{"hubs", true, always, (*bench).provenHubs},
	{"steinlib", true, unlessQuick, (*bench).steinLib},
	{"proofs", false, always, (*bench).proofs},
	{"scip", true, unlessQuick, (*bench).rival},
	{"shapes", false, always, (*bench).shapes},
	{"scale", false, always, (*bench).scale},
	{"warm-start", false, always, (*bench).warmStart},
	{"second-seed", false, onRequest, generated(2)},
	{"hardest", false, onRequest, (*bench).hardest},
	{"to-gap", false, onRequest, (*bench).toGap},
	{"million", false, onRequest, (*bench).million},
	{"awkward", false, onRequest, (*bench).awkward},
	{"paper", true, onRequest, (*bench).paper},
	{"export", false, onRequest, (*bench).export},
	{"open-hubs", true, onRequest, (*bench).openHubs},
	{"hubs-rival", true, onRequest, (*bench).hubRival},
	{"hubs-scale", false, onRequest, (*bench).hubScale},
	{"vienna", true, onRequest, (*bench).vienna},
	{"pace", true, onRequest, (*bench).pace},
	{"cologne", true, onRequest, (*bench).cologne},
	{"vienna-rivals", true, onRequest, (*bench).steinerRivals},
	{"confl", true, onRequest, networks("confl", "Connected facility location")},
	{"towns", true, onRequest, networks("towns", "Towns")},
	{"made-up", false, onRequest, (*bench).madeUpNetworks},
	{"streets", true, onRequest, (*bench).streets},
}

type bench struct {
	program, folder, data           string
	rowFilter                       string
	saved                           int // files so far
	quick, allProofs                bool
	solved                          []solved
	rows                            rows
	limit, longLimit, baselineLimit time.Duration
}

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run() (err error) {
	b := &bench{data: os.Getenv("MDFMST_DATA")}
	var names []string
	for _, s := range sections {
		names = append(names, s.name)
	}
	flag.StringVar(&b.program, "program", "bin/mdfmst", "the program to measure")
	flag.BoolVar(&b.quick, "quick", false, "run only small instances")
	flag.DurationVar(&b.limit, "limit", time.Minute, "the time limit of each run")
	flag.DurationVar(&b.longLimit, "long-limit", 5*time.Minute, "the time limit of a second run on the open rows that end within 1%")
	flag.DurationVar(&b.baselineLimit, "baseline-limit", 30*time.Second, "the time limit of each run of --finisher paper")
	flag.BoolVar(&b.allProofs, "all-proofs", false, "also write and check the proofs of long searches")
	flag.StringVar(&b.rowFilter, "rows", "", "run only the rows of hardest, open-hubs and the networks whose names hold this text")
	only := flag.String("only", "", "the sections to run, from "+strings.Join(names, ","))
	rowFile := flag.String("csv", "", "the file for the rows of single runs")
	flag.Parse()
	wanted := b.usualSections()
	if *only != "" {
		wanted = strings.Split(*only, ",")
	}
	if k := slices.IndexFunc(wanted, func(name string) bool { return !slices.Contains(names, name) }); k >= 0 {
		return fmt.Errorf("there is no section %q", wanted[k])
	}
	b.folder, err = os.MkdirTemp("", "mdfmst-bench")
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, b.rows.write(*rowFile), os.RemoveAll(b.folder)) }()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if err := b.describeMachine(ctx); err != nil {
		return err
	}
	for _, s := range sections {
		switch {
		case !slices.Contains(wanted, s.name):
		case s.public && b.data == "":
			fmt.Fprintf(os.Stderr, "bench: skipped %s, because MDFMST_DATA is not set\n", s.name)
		default:
			b.rows.section = s.name
			if err := s.run(b, ctx); err != nil {
				return fmt.Errorf("%s: %w", s.name, err)
			}
		}
	}
	return nil
}

func (b *bench) usualSections() (names []string) {
	for _, s := range sections {
		if s.when == always || s.when == unlessQuick && !b.quick {
			names = append(names, s.name)
		}
	}
	return names
}

func (b *bench) describeMachine(ctx context.Context) error {
	version, err := execute(ctx, b.program, "version")
	if err != nil {
		return err
	}
	processor := runtime.GOARCH
	info, _ := os.ReadFile("/proc/cpuinfo") // only Linux has it
	if match := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); match != nil {
		processor = string(match[1])
	}
	highs := regexp.MustCompile(`HiGHS [0-9.]+`).Find(version.output)
	if highs == nil {
		return fmt.Errorf("the benchmark needs HiGHS: %s", bytes.TrimSpace(version.output))
	}
	fmt.Printf("Measured on %d cores of %s, %s, %s, %s. Runs are limited to %.0f s, and those of `--finisher paper` to %.0f s.\n",
		runtime.NumCPU(), processor, runtime.GOOS, runtime.Version(), highs, b.limit.Seconds(), b.baselineLimit.Seconds())
	return nil
}
