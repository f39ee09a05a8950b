// Package tsplib reads TSPLIB, mdfmst's dialect of it, SteinLib's STP and the formats of bare
// numbers, and writes the dialect.
package tsplib

import (
	"context"

	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/problem"
)

var readers = map[string]func(*scanner) *problem.Spec{
	"tsplib": readTSPLIB, "stp": readSteiner, "edges": readEdges(false), "dcmst": readEdges(true), "roles": readRoles, "crd": readCoordinates,
	"triangle": readBareMatrix(false), "matrix": readBareMatrix(true),
}

// Reads reports whether a format is one of this package's.
func Reads(format string) bool { return readers[format] != nil }

// Read parses a text in such a format. It may change the text.
func Read(ctx context.Context, t *textfile.Text, format string) (*problem.Spec, error) {
	s := newScanner(ctx, t)
	spec := readers[format](s)
	return spec, s.err
}

// Metrics returns the metric of each value of EDGE_WEIGHT_TYPE.
func Metrics() map[string]geometry.Metric {
	metrics := map[string]geometry.Metric{}
	for _, t := range weightTypes {
		metrics[t.name] = t.metric
	}
	return metrics
}

// Outline is what a file without keywords shows of its format.
type Outline struct {
	// Wordy says that it has no line of numbers near its top.
	Wordy bool
	// Format is "edges" or "roles", if a first line of counts shows that.
	Format string
	// Width is the number of fields in every line, or 0 if they differ.
	Width int
	// Start is the first line of numbers, and Title the line of text above it, or 0.
	Start, Title int

	s *scanner
}

// Survey looks at the lines of a file.
func Survey(ctx context.Context, t *textfile.Text) (o Outline) {
	o.s = newScanner(ctx, t)
	titled := o.s.skipTitle() != nil
	o.Wordy = !o.s.more()
	if o.Wordy {
		return o
	}
	at := o.s.at
	o.Format = detectList(o.s)
	if o.Format != "" {
		return o
	}
	o.s.at, o.Start = at, t.LineAt(at)
	if sh := o.s.measure(); sh.even() {
		o.Width = sh.widths[0]
	}
	if titled {
		o.Title = o.Start - 1
	}
	return o
}

// Refusal names the formats that would read a file of bare numbers rightly.
func (o Outline) Refusal() error { return headerless(o.s) }

// detectList tells the two formats that start with two counts from each other
// and from points in two columns.
func detectList(s *scanner) string {
	header := s.line()
	if len(header) != 2 {
		return ""
	}
	second := string(header[1])
	pairs, roles := 0, 0
	for s.peekLine() {
		fields := s.line()
		switch {
		case len(fields) == 3 && pairs == 0:
			return "edges"
		case len(fields) == 3 && 2*roles > pairs:
			return "roles"
		case len(fields) != 2:
			return ""
		}
		pairs++
		if string(fields[1]) == "0" || string(fields[1]) == "1" {
			roles++
		}
	}
	if pairs == 0 && second == "0" {
		return "edges"
	}
	return ""
}
