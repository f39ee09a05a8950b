package tsplib

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"

	"github.com/mdfmst/mdfmst/internal/files/costs"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// shape is the line structure of a file of bare numbers. That says more about
// what they are than their count does.
type shape struct {
	widths []int // of each line
	count  int
	// Each of these holds for every line.
	numbered, startsWithZero, endsWithZero, hasDiagonal bool
}

// measure looks at the lines from here on, and returns to where it was.
func (s *scanner) measure() shape {
	at, first := s.at, 0
	sh := shape{numbered: true, startsWithZero: true, endsWithZero: true, hasDiagonal: true}
	zero := func(field []byte) bool {
		value, err := s.Parse(field)
		return value == 0 && err == nil || textfile.Endless(string(field))
	}
	for row := 0; s.peekLine(); row++ {
		fields := s.line()
		if len(fields) == 0 {
			break
		}
		sh.widths = append(sh.widths, len(fields))
		sh.count += len(fields)
		if sh.numbered {
			number, err := strconv.Atoi(string(fields[0]))
			if row == 0 {
				first = number
			}
			sh.numbered = err == nil && number == first+row && first>>1 == 0
		}
		sh.startsWithZero = sh.startsWithZero && zero(fields[0])
		sh.endsWithZero = sh.endsWithZero && zero(fields[len(fields)-1])
		sh.hasDiagonal = sh.hasDiagonal && row < len(fields) && zero(fields[row])
	}
	s.at, s.start = at, at
	return sh
}

// steps reports whether there are three lines or more, the first of some width,
// and each wider than the last by step.
func (sh shape) steps(first, step int) bool {
	for row, width := range sh.widths {
		if width != first+row*step {
			return false
		}
	}
	return len(sh.widths) >= 3
}

func (sh shape) even() bool   { return len(sh.widths) > 0 && sh.steps(sh.widths[0], 0) }
func (sh shape) square() bool { return sh.steps(len(sh.widths), 0) }

// triangle returns the layout that the lines show, if they grow or shrink by one.
func (sh shape) triangle() (layout, bool) {
	if sh.steps(1, 1) {
		return layout{lower: true, diagonal: sh.endsWithZero}, true
	}
	return layout{diagonal: sh.startsWithZero}, sh.steps(len(sh.widths), -1)
}

// misfit says why no format fits lines of this shape, or returns "".
func (sh shape) misfit() string {
	switch {
	case !sh.even() || sh.square() && (sh.hasDiagonal || !sh.numbered):
		return ""
	case sh.hasDiagonal:
		return fmt.Sprintf("the matrix has %d rows of %d and is not square; list such costs as a table of links", len(sh.widths), sh.widths[0])
	case sh.numbered && sh.widths[0] == 3:
		return "the lines have 3 numbers, the first of which counts the lines: for sites put the header `id x y` above them, " +
			"and for links the header `from to cost`"
	case sh.numbered && sh.widths[0] > 3:
		return fmt.Sprintf("the lines have %d numbers, the first of which counts the lines: put a header such as `id x y min_degree` above them", sh.widths[0])
	}
	return ""
}

// skipCount moves past a first line that only says how many vertices follow. It
// returns that number, or 0 if there is no such line.
func (s *scanner) skipCount() int {
	at := s.at
	if !s.peekLine() {
		return 0
	}
	fields := s.line()
	if len(fields) == 1 {
		n, err := strconv.Atoi(string(fields[0]))
		sh := s.measure()
		_, triangular := sh.triangle()
		allRows := len(sh.widths) == n && (sh.even() || triangular)
		withoutDiagonal := len(sh.widths) == n-1 && triangular
		if err == nil && (allRows || withoutDiagonal) {
			return n
		}
	}
	s.at = at
	return 0
}

// startBare moves to the numbers of a bare file, and returns their shape.
func (s *scanner) startBare() (*problem.Spec, shape) {
	spec := &problem.Spec{Notices: s.skipTitle(), Labels: problem.Labels{Base: 1}}
	if n := s.skipCount(); n > 0 {
		spec.Notef("took the first line's %d for the number of vertices", n)
	}
	s.peekLine()
	return spec, s.measure()
}

// readBareMatrix reads a full matrix or a triangle, which may wrap anywhere.
// Where the lines show which triangle it is, they decide.
func readBareMatrix(full bool) func(*scanner) *problem.Spec {
	return func(s *scanner) *problem.Spec {
		if s.separator[','] && oneCommaALine(s.Data) {
			s.separator[','] = false
			s.observeAll()
		}
		spec, sh := s.startBare()
		l, name := layouts["LOWER_ROW"], "a strict lower triangle"
		shown, triangular := sh.triangle()
		switch {
		case full && triangular:
			s.fail("the lines form a triangle, so give {--format triangle}")
		case !full && sh.square() && sh.hasDiagonal:
			s.fail("the lines form a square matrix, so give {--format matrix}")
		case sh.misfit() != "":
			s.fail("%s", sh.misfit())
		case full:
			l, name = layouts["FULL_MATRIX"], "a square matrix"
		case triangular && shown != l:
			l = shown
			half, with := "upper", "without"
			if l.lower {
				half = "lower"
			}
			if l.diagonal {
				with = "with"
			}
			spec.Notef("going by its lines, read the numbers as the %s triangle %s its zero diagonal", half, with)
		}
		n := l.order(sh.count)
		if n == 0 || sh.count == 0 {
			s.fail("%s cannot fill %s%s; is the file cut off?", problem.Count(sh.count, "number"), name, sh.describe())
			return nil
		}
		spec.Vertices = make([]problem.Vertex, n)
		if cost := s.readMatrix(spec, l, n, true); s.err == nil {
			costs.Set(spec, n, cost)
		}
		return spec
	}
}

func (sh shape) describe() string {
	if !sh.even() {
		return ""
	}
	return fmt.Sprintf(" (%d rows of %d are not square)", len(sh.widths), sh.widths[0])
}

// readCoordinates reads pairs `x y` without a header, wrapped anywhere.
func readCoordinates(s *scanner) *problem.Spec {
	spec, sh := s.startBare()
	spec.Metric = geometry.Rounded
	_, triangular := sh.triangle()
	switch {
	case sh.misfit() != "":
		s.fail("%s", sh.misfit())
	case sh.square() && sh.hasDiagonal:
		s.fail("the lines form a square matrix, so give {--format matrix}")
	case triangular:
		s.fail("the lines form a triangle, so give {--format triangle}")
	case sh.even() && sh.widths[0] == 3:
		spec.Notef("the lines have 3 numbers, and were read as pairs that wrap; if each is a site or a link, put a header such as `x y z` or `from to cost` above them")
	}
	for s.peekLine() {
		point := geometry.Point{X: s.number(s.field(), "coordinate")}
		if !s.peekLine() {
			s.fail("the last point has no y coordinate; is the file cut off?")
			return nil
		}
		point.Y = s.number(s.field(), "coordinate")
		spec.Points = append(spec.Points, point)
		if len(spec.Points) > problem.MaxVertices {
			s.fail("the points are beyond the limit of %d", problem.MaxVertices)
		}
	}
	spec.Vertices = make([]problem.Vertex, len(spec.Points))
	return spec
}

// oneCommaALine recognises a column of numbers with decimal commas.
func oneCommaALine(data []byte) bool {
	for line := range bytes.Lines(data) {
		if bytes.Count(line, []byte{','}) > 1 {
			return false
		}
	}
	return bytes.Count(data, []byte{','}) > 2
}

// headerless names the formats that would read a file of bare numbers rightly.
func headerless(s *scanner) error {
	line, leading := s.LineAt(s.at), ""
	if n := s.skipCount(); n > 0 {
		leading = fmt.Sprintf("after the leading count %d, ", n)
	}
	sh := s.measure()
	if sh.misfit() != "" {
		return s.Errorf(line, "the file has no header, and %s%s", leading, sh.misfit())
	}

	fits := s.fittingFormats(sh)
	if fits == nil {
		return s.Errorf(line, "the file has no header, and its %s fit none of crd, triangle and matrix; a list of edges needs a first line `vertices edges`, "+
			"and a table needs a header such as `from,to,cost` or `id,x,y`", problem.Count(sh.count, "number"))
	}
	return s.Errorf(line, "the file has no header, so name its format: %sits %s fit %s", leading, problem.Count(sh.count, "number"), message.Join(fits, " or "))
}

func (s *scanner) fittingFormats(sh shape) (fits []message.Message) {
	trial := *s
	n := layouts["FULL_MATRIX"].order(sh.count)
	if n > 0 {
		trial.readMatrix(&problem.Spec{}, layouts["FULL_MATRIX"], n, true)
	}
	l, triangular := sh.triangle()
	switch {
	case triangular:
		return []message.Message{message.New("{--format triangle} (%d vertices)", l.order(sh.count))}
	case n > 2 && trial.err == nil, sh.square() && (n > 3 || sh.hasDiagonal):
		return []message.Message{message.New("{--format matrix} (%d vertices)", n)}
	case sh.even() && sh.widths[0] == 3:
		return s.fittingTriples(sh)
	}
	// Lines that wrap are all equally long, or a round number long, but for the last.
	odd := func(width int) bool { return width%2 == 1 && width > 1 }
	if sh.count%2 == 0 && (len(sh.widths) < 3 || !slices.ContainsFunc(sh.widths, odd)) {
		fits = append(fits, message.New("{--format crd} (%d points)", sh.count/2))
	}
	if n := layouts["LOWER_ROW"].order(sh.count); n > 0 && (!sh.even() || sh.widths[0] != 2) {
		fits = append(fits, message.New("{--format triangle} (%d vertices)", n))
	}
	if n == 2 && trial.err == nil {
		fits = append(fits, message.New("{--format matrix} (2 vertices)"))
	}
	return fits
}

// fittingTriples offers edges if the first two numbers of the lines can be ids,
// some of which come again.
func (s *scanner) fittingTriples(sh shape) []message.Message {
	trial, ids := *s, map[string]bool{}
	for trial.peekLine() {
		for _, field := range trial.line()[:2] {
			if _, err := strconv.ParseUint(problem.WholeID(string(field)), 10, 63); err != nil {
				return nil
			}
			ids[problem.WholeID(string(field))] = true
		}
	}
	if len(ids) > len(sh.widths)+1 {
		return nil
	}
	return []message.Message{message.New("{--format edges} (%d lines `u v cost`)", len(sh.widths))}
}
