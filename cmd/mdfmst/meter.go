package main

import (
	"fmt"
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
	clearLine      = "\r\x1b[K"
)

// meter shows a run's progress on standard error: in one line that it rewrites
// on a terminal, and in plain lines elsewhere.
type meter struct {
	quiet, terminal bool
	place           string // in the batch
	headed          bool
	last            mdfmst.Progress
}

func newMeter(c *cli.Context, position int, name string) *meter {
	m := &meter{quiet: c.Bool("quiet"), terminal: term.IsTerminal(int(os.Stderr.Fd())) && os.Getenv("TERM") != "dumb"}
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
