package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/urfave/cli/v2"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/present/network"
	"github.com/mdfmst/mdfmst/internal/present/output"
	"github.com/mdfmst/mdfmst/internal/present/picture"
)

// saver writes the files of bound and solve.
type saver struct {
	c                          *cli.Context
	results                    []*output.Target
	tree, bounds, trace, proof *output.Target
	proofData                  bytes.Buffer
	all                        []*output.Target

	lines, rows []byte // a batch's results so far, as lines of JSON and as a table
	done        int
	history     []mdfmst.Progress
	snapshots   snapshots
}

// checkNames refuses the outputs that cannot be written, by their names.
func checkNames(c *cli.Context) error {
	for _, path := range c.StringSlice("output") {
		ending := output.Extension(path)
		switch {
		case path == "":
			return usagef("{--output} needs a file name")
		case ending == pageFormat || slices.Contains(picture.Formats, ending):
			return usagef("-o writes the result; for a picture or a map use {--plot} %s", path)
		case c.NArg() > 1 && ending != "csv" && slices.Contains(planEndings, ending):
			return usagef("{--output} %s goes with one instance, not several", path)
		}
		if err := checkEnding(path, "the result or its tree", append([]string{"json"}, planEndings...)...); err != nil {
			return err
		}
	}
	for _, flag := range []string{"plot", "plot-bounds", "trace", "proof", "warm-start"} {
		switch {
		case !c.IsSet(flag):
		case c.String(flag) == "":
			return usagef("{--%s} needs a file name", flag)
		case c.NArg() > 1:
			return usagef("{--%s} %s goes with one instance, not several", flag, c.String(flag))
		case strings.HasPrefix(flag, "plot"):
			if _, err := pictureFormat(c.String(flag), flag == "plot"); err != nil {
				return err
			}
		}
	}
	return nil
}

func newSaver(c *cli.Context) (*saver, error) {
	if err := checkNames(c); err != nil {
		return nil, err
	}
	files, s := newOutputs(c), &saver{c: c}
	for _, path := range c.StringSlice("output") {
		s.results = append(s.results, files.open(path))
	}
	// A result may replace the warm start that it resumes; nothing else may.
	files.keep = append(files.keep, c.String("warm-start"))
	s.tree = files.open(c.String("plot"))
	s.bounds = files.open(c.String("plot-bounds"))
	s.trace = files.open(c.String("trace"))
	s.proof = files.open(c.String("proof"))
	s.all = files.opened
	return s, files.err
}

func (s *saver) usesStdout() bool { return slices.ContainsFunc(s.all, (*output.Target).Stdout) }

// check refuses, before the work starts, an output that the instance cannot give.
func (s *saver) check(in input) (err error) {
	for _, target := range s.results {
		err = cmp.Or(err, checkPlaces(target, in))
	}
	return err
}

// observe records progress, and keeps the files of the result up to date.
func (s *saver) observe(in input, p mdfmst.Progress, snapshot func() *mdfmst.Result) {
	if (s.trace != nil || s.bounds != nil) && (s.history == nil || !sameBounds(p, s.history[len(s.history)-1])) {
		// The copy leaves the snapshot out, which would keep every tree alive.
		s.history = append(s.history, mdfmst.Progress{
			Elapsed: p.Elapsed, Phase: p.Phase, LowerBound: p.LowerBound, UpperBound: p.UpperBound, Gap: p.Gap, Nodes: p.Nodes,
		})
	}
	targets := slices.DeleteFunc(slices.Clone(s.results), func(t *output.Target) bool { return t.Stream() || s.c.NArg() > 1 && holdsPlan(t) })
	if len(targets) > 0 && s.c.Err() == nil {
		// A lasting fault shows in the final save.
		s.snapshots.offer(s.c.Context, p, func(ctx context.Context) { _, _ = s.write(ctx, targets, in, snapshot()) })
	}
}

func (s *saver) write(ctx context.Context, targets []*output.Target, in input, result *mdfmst.Result) (notices []message.Message, err error) {
	shown := sync.OnceValue(func() *network.Network { return networkOf(in, result) })
	for _, target := range targets {
		switch {
		case ctx.Err() != nil:
		case holdsPlan(target):
			heard, errPlan := writePlan(ctx, target, in, result, shown())
			notices, err = append(notices, heard...), errors.Join(err, errPlan)
		default:
			err = errors.Join(err, target.Write(func(w io.Writer) error {
				return cmp.Or(writeText(w, string(s.lines)), result.WriteJSON(w, in.Instance))
			}))
		}
	}
	return notices, err
}

func (s *saver) save(in input, result *mdfmst.Result) error {
	s.snapshots.stop()
	if s.results == nil {
		return nil
	}
	if s.c.NArg() > 1 {
		var line bytes.Buffer
		return cmp.Or(result.WriteJSON(&line, in.Instance), s.saveLine(line.String(), tableRow(in.p.File, result)))
	}
	targets := slices.DeleteFunc(slices.Clone(s.results), func(t *output.Target) bool {
		// The file would say nothing without a tree, or would lose the warm start for nothing.
		idle := result.Tree == nil && (holdsPlan(t) || result.Status == mdfmst.Unknown && t.Is(s.c.String("warm-start")))
		if idle {
			warnf("there is no tree, so %s is not written", t.Name)
		}
		return idle
	})
	notices, err := s.write(context.WithoutCancel(s.c.Context), targets, in, result)
	notify(s.c, in.p.File, notices)
	return err
}

func finiteCell(x float64) string {
	if math.IsInf(x, 0) {
		return ""
	}
	return numeric.Text(x)
}

// saveExtras writes the proof, the trace and the pictures.
func (s *saver) saveExtras(in input, result *mdfmst.Result) (err error) {
	s.history = append(s.history, mdfmst.Progress{
		Elapsed: result.Elapsed, Phase: "end", LowerBound: result.LowerBound, UpperBound: result.UpperBound, Gap: result.Gap, Nodes: result.Nodes,
	})
	if s.proofData.Len() > 0 {
		err = s.proof.Write(func(w io.Writer) error { return writeText(w, s.proofData.String()) })
	}
	if s.trace != nil {
		err = errors.Join(err, s.trace.Write(s.writeTrace))
	}
	if s.bounds != nil {
		samples := make([]picture.Sample, len(s.history))
		for k, p := range s.history {
			samples[k] = picture.Sample{Seconds: p.Elapsed.Seconds(), Lower: p.LowerBound, Upper: p.UpperBound}
		}
		err = errors.Join(err, s.bounds.Write(func(w io.Writer) error {
			return picture.Bounds(w, output.Extension(s.bounds.Name), title(in, result), samples)
		}))
	}
	if s.tree != nil && result.Tree == nil {
		warnf("there is no tree, so %s is not written", s.tree.Name)
	} else if s.tree != nil {
		err = errors.Join(err, drawTree(s.tree, in, result))
	}
	return err
}

func (s *saver) writeTrace(w io.Writer) error {
	var text strings.Builder
	text.WriteString("seconds,phase,lower_bound,upper_bound,gap,nodes\n")
	for _, p := range s.history {
		fmt.Fprintf(&text, "%.6f,%s,%s,%s,%s,%d\n", p.Elapsed.Seconds(), p.Phase, finiteCell(p.LowerBound), finiteCell(p.UpperBound), finiteCell(p.Gap), p.Nodes)
	}
	return writeText(w, text.String())
}
