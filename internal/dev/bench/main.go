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
	run    func(*bench, context.Context) error
}

var sections = []section{
	{"published", true, (*bench).published},
	{"tours", true, (*bench).tours},
	{"generated", false, (*bench).generated},
	{"second-seed", false, (*bench).secondSeed},
	{"scale", false, (*bench).scale},
	{"shapes", false, (*bench).shapes},
	{"warm-start", false, (*bench).warmStart},
	{"export", false, (*bench).export},
}

type bench struct {
	program, folder, data string
	saved                 int // files so far
	quick                 bool
	limit, baselineLimit  time.Duration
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
	flag.DurationVar(&b.baselineLimit, "baseline-limit", 20*time.Second, "the time limit of each run of --finisher paper")
	only := flag.String("only", strings.Join(names, ","), "the sections to run")
	flag.Parse()
	wanted := strings.Split(*only, ",")
	if k := slices.IndexFunc(wanted, func(name string) bool { return !slices.Contains(names, name) }); k >= 0 {
		return fmt.Errorf("there is no section %q", wanted[k])
	}
	if b.folder, err = os.MkdirTemp("", "mdfmst-bench"); err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, os.RemoveAll(b.folder)) }()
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
			if err := s.run(b, ctx); err != nil {
				return fmt.Errorf("%s: %w", s.name, err)
			}
		}
	}
	return nil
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
