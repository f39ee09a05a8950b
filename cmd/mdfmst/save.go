package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/internal/files/output"
	"github.com/mdfmst/mdfmst/internal/files/picture"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/numeric"
)

// checkpointPause is the least time between two saves of a run under way.
const checkpointPause = 250 * time.Millisecond

var treeWriters = map[string]func(*output.Network, io.Writer) error{
	"csv": (*output.Network).WriteCSV, "dot": (*output.Network).WriteDOT, "gv": (*output.Network).WriteDOT,
	"geojson": (*output.Network).WriteGeoJSON,
}

// saver writes the files of bound and solve.
type saver struct {
	c                                  *cli.Context
	result, tree, bounds, trace, proof *output.Target
	proofData                          bytes.Buffer
	all                                []*output.Target

	lines    []byte // a batch's results so far, one line each
	history  []mdfmst.Progress
	saved    mdfmst.Progress
	nextSave time.Duration
}

func newSaver(c *cli.Context) (*saver, error) {
	ending := output.Extension(c.String("output"))
	if ending == pageFormat || slices.Contains(picture.Formats, ending) {
		return nil, usagef("-o writes the result; for a picture or a map use {--plot} %s", c.String("output"))
	}
	if err := checkEnding(c.String("output"), "the result or its tree", "json", "csv", "dot", "gv", "geojson"); err != nil {
		return nil, err
	}
	for _, flag := range []string{"plot", "plot-bounds", "trace", "proof", "warm-start", "output"} {
		switch {
		case !c.IsSet(flag):
		case c.String(flag) == "":
			return nil, usagef("{--%s} needs a file name", flag)
		case c.NArg() > 1 && (flag != "output" || treeWriters[ending] != nil):
			return nil, usagef("{--%s} %s goes with one instance, not several", flag, c.String(flag))
		case strings.HasPrefix(flag, "plot"):
			if _, err := pictureFormat(c.String(flag), flag == "plot"); err != nil {
				return nil, err
			}
		}
	}
	files := newOutputs(c)
	s := &saver{c: c, result: files.open(c.String("output")), nextSave: checkpointPause}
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
func (s *saver) check(in input) error {
	if s.result != nil && output.Extension(s.result.Name) == "geojson" {
		return checkPlaces(s.result, in)
	}
	return nil
}

func checkPlaces(target *output.Target, in input) error {
	if output.HasGlobePositions(in.p) || output.HasMapPositions(in.p) {
		return nil
	}
	return message.Errorf("cannot write %s: GeoJSON needs latitudes and longitudes, and %s has none that are places on the globe",
		message.File(target.Name), message.File(in.p.File))
}

// observe records progress, and keeps the result file up to date without
// letting that take more than a tenth of the time.
func (s *saver) observe(in input, p mdfmst.Progress, snapshot func() *mdfmst.Result) {
	same := func(other mdfmst.Progress) bool {
		return p.LowerBound == other.LowerBound && p.UpperBound == other.UpperBound
	}
	if (s.trace != nil || s.bounds != nil) && (s.history == nil || !same(s.history[len(s.history)-1])) {
		// The copy leaves the snapshot out, which would keep every tree alive.
		s.history = append(s.history, mdfmst.Progress{
			Elapsed: p.Elapsed, Phase: p.Phase, LowerBound: p.LowerBound, UpperBound: p.UpperBound, Gap: p.Gap, Nodes: p.Nodes,
		})
	}
	replaceable := s.result != nil && !s.result.Stream()
	hasNews := !same(s.saved) && !math.IsInf(p.UpperBound, 1)
	ending := p.Gap == 0 || s.c.Err() != nil
	if !replaceable || !hasNews || ending || p.Elapsed < s.nextSave {
		return
	}
	began := time.Now()
	_ = s.write(in, snapshot()) // a lasting fault shows in the final save
	s.saved, s.nextSave = p, p.Elapsed+max(checkpointPause, 10*time.Since(began))
}

func (s *saver) write(in input, result *mdfmst.Result) error {
	return s.result.Write(func(w io.Writer) error {
		if write := treeWriters[output.Extension(s.result.Name)]; write != nil {
			return write(networkOf(in, result), w)
		}
		return cmp.Or(writeText(w, string(s.lines)), result.WriteJSON(w, in.Instance))
	})
}

func (s *saver) save(in input, result *mdfmst.Result) error {
	s.nextSave = checkpointPause
	if s.result == nil {
		return nil
	}
	if s.c.NArg() == 1 && result.Tree == nil && s.needsTree(result) {
		warnf("there is no tree, so %s is not written", s.result.Name)
		return nil
	}
	if s.c.NArg() == 1 {
		return s.write(in, result)
	}
	var line bytes.Buffer
	return cmp.Or(result.WriteJSON(&line, in.Instance), s.saveLine(line.String()))
}

// needsTree reports whether the file would say nothing without one, or would lose the warm start for nothing.
func (s *saver) needsTree(result *mdfmst.Result) bool {
	resumes := result.Status == mdfmst.Unknown && s.result.Is(s.c.String("warm-start"))
	return resumes || treeWriters[output.Extension(s.result.Name)] != nil
}

func (s *saver) saveFailure(path string, failure error) error {
	if s.result == nil {
		return nil
	}
	return s.saveLine(failureJSON(path, failure))
}

// saveLine adds to a batch's file. A named pipe is written once, at the end,
// because its reader leaves when it is closed.
func (s *saver) saveLine(line string) error {
	if s.result.Stdout() {
		return s.result.Write(func(w io.Writer) error { return writeText(w, line) })
	}
	s.lines = append(s.lines, line...)
	if s.result.Stream() && bytes.Count(s.lines, []byte{'\n'}) < s.c.NArg() && s.c.Err() == nil {
		return nil
	}
	return s.result.Write(func(w io.Writer) error { return writeText(w, string(s.lines)) })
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
	cell := func(x float64) string {
		if math.IsInf(x, 0) {
			return ""
		}
		return numeric.Text(x)
	}
	var text strings.Builder
	text.WriteString("seconds,phase,lower_bound,upper_bound,gap,nodes\n")
	for _, p := range s.history {
		fmt.Fprintf(&text, "%.6f,%s,%s,%s,%s,%d\n", p.Elapsed.Seconds(), p.Phase, cell(p.LowerBound), cell(p.UpperBound), cell(p.Gap), p.Nodes)
	}
	return writeText(w, text.String())
}
