package main

import (
	"fmt"
	"math"
	"os"
	"strconv"
	"time"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"github.com/mdfmst/mdfmst"
)

const (
	meterDelay     = time.Second // short runs show no table
	meterHeartbeat = 5 * time.Second
	eventPause     = 100 * time.Millisecond
	// A solve that has a wider gap than hopelessGap after hopelessAfter is unlikely to end.
	hopelessAfter = 10 * time.Second
	hopelessGap   = 1e-4
	clearLine     = "\r\x1b[K"
)

// meter shows a run's progress on standard error: in one line that it rewrites
// on a terminal, and in plain lines elsewhere.
type meter struct {
	quiet, terminal bool
	place           string // in the batch
	headed          bool
	endless         bool // nothing but a proof ends the run, and the user has not been told
	last            mdfmst.Progress
}

func newMeter(c *cli.Context, position int, name string) *meter {
	m := &meter{quiet: c.Bool("quiet"), terminal: term.IsTerminal(int(os.Stderr.Fd())) && os.Getenv("TERM") != "dumb"}
	m.endless = c.Command.Name == "solve" && !c.IsSet("time-limit") && !c.IsSet("gap") && !m.quiet
	if c.NArg() > 1 {
		m.place = fmt.Sprintf("[%d/%d] %s", position+1, c.NArg(), name)
		m.rewrite(m.place)
	}
	return m
}

func meterRow(seconds, phase, bound, tree, gap, nodes string) string {
	return fmt.Sprintf("%8s  %-6s  %14s  %14s  %8s  %7s", seconds, phase, bound, tree, gap, nodes)
}

func (m *meter) show(p mdfmst.Progress) {
	if parentFolder != "" {
		if !m.headed || p.Elapsed-m.last.Elapsed >= eventPause {
			m.headed, m.last = true, p
			sendProgress(p)
		}
		return
	}
	if m.shouldWarn(p) {
		m.rewrite("")
		warnf("notice: this proof may take very long; Ctrl-C keeps the best result so far, and so does {--gap} or {--time-limit}")
	}
	pause := meterHeartbeat
	if m.terminal {
		pause = 100 * time.Millisecond
	} else if p.LowerBound != m.last.LowerBound || p.UpperBound != m.last.UpperBound {
		pause = time.Second
	}
	if m.quiet || p.Elapsed < meterDelay || m.headed && p.Elapsed-m.last.Elapsed < pause {
		return
	}
	seconds := fmt.Sprintf("%.1fs", p.Elapsed.Seconds())
	row := meterRow(seconds, p.Phase, costBelow(p.LowerBound), cost(p.UpperBound), percent(p.Gap), strconv.FormatInt(p.Nodes, 10))
	switch {
	case m.terminal && m.place != "":
		// A header would break up the batch's table.
		row = fmt.Sprintf("%s  %s  %s  gap %s  %d nodes", m.place, seconds, p.Phase, percent(p.Gap), p.Nodes)
	case !m.headed && m.place != "":
		fmt.Fprintln(os.Stderr, m.place)
		fallthrough
	case !m.headed:
		fmt.Fprintln(os.Stderr, meterRow("time", "phase", "bound", "best tree", "gap", "nodes"))
	}
	m.headed, m.last = true, p
	if m.terminal {
		m.rewrite(row)
	} else {
		fmt.Fprintln(os.Stderr, row)
	}
}

// shouldWarn is true once at most.
func (m *meter) shouldWarn(p mdfmst.Progress) bool {
	due := m.endless && p.Elapsed >= hopelessAfter && p.Gap > hopelessGap && !math.IsInf(p.UpperBound, 1)
	m.endless = m.endless && !due
	return due
}

func (m *meter) rewrite(line string) {
	if m.quiet || !m.terminal {
		return
	}
	// A line that wraps could not be cleared.
	if width, _, err := term.GetSize(int(os.Stderr.Fd())); err == nil && width > 1 {
		line = fmt.Sprintf("%.*s", width-1, line)
	}
	fmt.Fprint(os.Stderr, clearLine, line)
}

func (m *meter) close() {
	if m.place != "" {
		m.rewrite("")
	} else if m.terminal && m.headed {
		fmt.Fprintln(os.Stderr)
	}
}
