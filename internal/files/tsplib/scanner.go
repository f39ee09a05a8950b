package tsplib

import (
	"bytes"
	"context"
	"fmt"
	"slices"

	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// scanner splits text into lines of fields. It remembers its first error and
// then acts as if the text had ended, so that callers check only once.
type scanner struct {
	*textfile.Text
	textfile.Notation
	done           <-chan struct{}
	separator      [256]bool
	at, start      int // of the next unread byte, and of the last field or line read
	fields         [][]byte
	counted, lines int // how far lineHere has looked, and the line ends that it saw
	err            error
}

func newScanner(ctx context.Context, t *textfile.Text) *scanner {
	s := &scanner{Text: t, done: ctx.Done()}
	for _, b := range []byte(" \t\v\f\n;") {
		s.separator[b] = true
	}
	if noBreak := []byte("\u00a0"); bytes.Contains(t.Data, noBreak) && !bytes.ContainsAny(t.Data, ";\t") {
		t.Data = bytes.ReplaceAll(t.Data, noBreak, []byte(" "))
	}
	if bytes.IndexByte(t.Data, ',') >= 0 {
		s.settleCommas()
	}
	return s
}

// settleCommas decides from the first row of numbers with a comma whether
// commas separate fields or belong to numbers.
func (s *scanner) settleCommas() {
	for s.peekLine() {
		numeric := s.numeric()
		line := bytes.TrimSpace(s.restOfLine())
		if !numeric || bytes.IndexByte(line, ',') < 0 {
			continue
		}
		s.Semicolons = bytes.IndexByte(line, ';') >= 0
		spaced := bytes.ContainsAny(line, " \t") && !bytes.Contains(line, []byte(", "))
		s.separator[','] = !s.Semicolons && !spaced
		break
	}
	s.observeAll()
}

func (s *scanner) observeAll() {
	for s.at = 0; !s.separator[','] && s.peekLine(); {
		if !s.numeric() {
			s.restOfLine()
			continue
		}
		for _, field := range s.line() {
			s.Observe(string(field))
		}
	}
	s.at = 0
}

func (s *scanner) fail(format string, args ...any) {
	if s.err == nil {
		s.err = s.Errorf(s.LineAt(s.start), format, args...)
	}
}

// lineHere returns the line of the last field read. It is quick while that moves forward.
func (s *scanner) lineHere() int {
	s.lines += bytes.Count(s.Data[s.counted:s.start], []byte{'\n'})
	s.counted = s.start
	return 1 + s.lines
}

func (s *scanner) check(err error) {
	if err != nil {
		s.fail("%w", err)
	}
}

// peekLine moves to the next field, past blank lines and comments, and reports
// whether there is one.
func (s *scanner) peekLine() bool {
	if s.at>>16 != s.start>>16 {
		select {
		case <-s.done:
			s.check(context.Canceled)
		default:
		}
	}
	for data := s.Data; s.err == nil && s.at < len(data); {
		switch b := data[s.at]; {
		case s.separator[b]:
			s.at++
		case b == '#' || b == '%':
			s.restOfLine()
		default:
			s.start = s.at
			return true
		}
	}
	return false
}

// numeric reports whether the field that peekLine found starts like a number.
func (s *scanner) numeric() bool {
	b := s.Data[s.at]
	if b-'0' <= 9 || b == '-' || b == '+' || b == '.' {
		return true
	}
	at := s.at
	word := bytes.ToLower(s.field())
	s.at = at
	return slices.Contains([]string{"nan", "inf", "infinity", "na", "null"}, string(word)) || bytes.HasPrefix(word, []byte("\u2212"))
}

// more reports whether a number follows.
func (s *scanner) more() bool { return s.peekLine() && s.numeric() }

func (s *scanner) field() []byte {
	data, from, at := s.Data, s.at, s.at
	for at < len(data) && !s.separator[data[at]] {
		at++
	}
	s.at = at
	return data[from:at]
}

func (s *scanner) restOfLine() []byte {
	line, _, _ := bytes.Cut(s.Data[s.at:], []byte{'\n'})
	s.at += len(line)
	return line
}

// line returns the fields of the rest of the line, valid until the next call.
func (s *scanner) line() [][]byte {
	s.fields = s.fields[:0]
	for data := s.Data; s.at < len(data) && data[s.at] != '\n'; {
		switch {
		case s.separator[data[s.at]]:
			s.at++
		case data[s.at] == '#':
			s.restOfLine()
		default:
			s.fields = append(s.fields, s.field())
		}
	}
	return s.fields
}

// record returns a line that must have so many fields, or nil.
func (s *scanner) record(count int, shape string) [][]byte {
	fields := s.line()
	if len(fields) == count {
		return fields
	}
	hint := ""
	if len(fields) < count && len(bytes.TrimSpace(s.Data[s.at:])) == 0 {
		hint = "; is the file cut off?"
	}
	s.fail("expected `%s`, but found %s%s", shape, problem.Count(len(fields), "field"), hint)
	return nil
}

func (s *scanner) number(token []byte, noun string) float64 {
	value, err := s.Parse(token)
	if err != nil {
		s.fail("%s: %w", noun, err)
	}
	return value
}

func (s *scanner) count(token []byte, noun string, limit int) int {
	value, err := s.Whole(token, noun, limit)
	s.check(err)
	return value
}

// vertexCount refuses, before any memory is taken, a count that the file is
// far too short to describe.
func (s *scanner) vertexCount(token []byte) int {
	n := s.count(token, "the number of vertices", problem.MaxVertices)
	if n == 0 {
		s.fail("the number of vertices is 0")
	} else if n > 100_000+len(s.Data) {
		s.fail("the header claims %d vertices, but the file has only %d bytes; is it cut off?", n, len(s.Data))
	}
	if s.err != nil {
		return 0
	}
	return n
}

// skipTitle moves past lines of words above the numbers, and returns a notice
// about them, if any.
func (s *scanner) skipTitle() (notices []message.Message) {
	const most = 20
	skipped := 0
	for ; skipped < most && s.peekLine(); skipped++ {
		at, numbers := s.at, true
		numeric := s.numeric()
		for _, field := range s.line() {
			_, err := s.Parse(field)
			numbers = numbers && (err == nil || textfile.Endless(string(field)) || !bytes.ContainsFunc(field, isLetter) || textfile.Decimal.Match(field))
		}
		if numeric && (numbers || len(s.fields) == 1 || !wordy(s.fields)) {
			s.at = at
			break
		}
	}
	if skipped == 0 {
		return nil
	}
	return message.Plain(fmt.Sprintf("ignored %s of text above the numbers", problem.Count(skipped, "line")))
}

func isLetter(r rune) bool { return r|0x20 >= 'a' && r|0x20 <= 'z' || r > 0x7f }

// wordy tells a title such as "2026 network plan" from a row with a bad number.
func wordy(fields [][]byte) bool {
	words := 0
	for _, field := range fields {
		if isLetter(rune(field[0])) {
			words++
		}
	}
	return 2*words > len(fields)
}

// numbering learns whether a file's n vertices count from 0 or from 1.
type numbering struct {
	s             *scanner
	n             int
	zeroAt, topAt int // where ids 0 and n first appear, plus one
}

func (b *numbering) id(token []byte) int32 {
	id := b.s.count(token, "vertex id", 1<<53)
	switch {
	case b.s.err != nil:
		return 0
	case id > b.n:
		b.s.fail("unknown vertex id %d: there are %d vertices", id, b.n)
		return 0
	case id == 0 && b.zeroAt == 0:
		b.zeroAt = b.s.start + 1
	case id == b.n && b.topAt == 0:
		b.topAt = b.s.start + 1
	}
	if b.zeroAt > 0 && b.topAt > 0 {
		b.s.fail("unknown vertex id %d: ids 0 (line %d) and %d (line %d) cannot both be among %d vertices",
			id, b.s.LineAt(b.zeroAt-1), b.n, b.s.LineAt(b.topAt-1), b.n)
	}
	return int32(id)
}

func (b *numbering) base() int {
	if b.zeroAt > 0 {
		return 0
	}
	return 1
}

// plainEdge reads a line of three short whole numbers with single spaces, whose
// ids need no further thought. Nearly all lines are like that.
func (b *numbering) plainEdge() (e graph.Edge, ok bool) {
	const longest = 9 // digits, so that nothing overflows
	var numbers [3]int
	data, at := b.s.Data, b.s.at
	for k, end := range [3]byte{' ', ' ', '\n'} {
		start := at
		for ; at < len(data) && data[at]-'0' <= 9; at++ {
			numbers[k] = 10*numbers[k] + int(data[at]-'0')
		}
		if at == start || at-start > longest || at == len(data) || data[at] != end {
			return e, false
		}
		at++
	}
	lo, hi := min(numbers[0], numbers[1]), max(numbers[0], numbers[1])
	showsBase := lo == 0 && b.zeroAt == 0 || hi == b.n && b.topAt == 0
	if showsBase || hi > b.n {
		return e, false
	}
	b.s.at = at
	return graph.Edge{U: int32(numbers[0]), V: int32(numbers[1]), Cost: float64(numbers[2])}, true
}

// edge reads a line `u v cost`.
func (b *numbering) edge() graph.Edge {
	e, ok := b.plainEdge()
	if ok {
		return e
	}
	if fields := b.s.record(3, "u v cost"); fields != nil {
		e = graph.Edge{U: b.id(fields[0]), V: b.id(fields[1]), Cost: b.s.number(fields[2], "cost")}
	}
	return e
}

// edges reads up to m lines `u v cost`.
func (b *numbering) edges(m int) []graph.Edge {
	edges := make([]graph.Edge, 0, min(m, len(b.s.Data)/6))
	for len(edges) < m && b.s.peekLine() {
		edges = append(edges, b.edge())
	}
	return edges
}

// finish numbers the specification's vertices, edges and links from 0.
func (b *numbering) finish(spec *problem.Spec) {
	spec.Labels.Base = b.base()
	for k := range spec.Edges {
		spec.Edges[k].U -= int32(b.base())
		spec.Edges[k].V -= int32(b.base())
	}
	for _, links := range [2][]problem.FixedLink{spec.Required, spec.Forbidden} {
		for k := range links {
			links[k].U -= int32(b.base())
			links[k].V -= int32(b.base())
		}
	}
}

// perVertex holds one value for each id, from 0 to n.
type perVertex[T int | float64 | string | geometry.Point | problem.Role] struct {
	values []T
	seen   []bool
	count  int
}

func (p *perVertex[T]) set(b *numbering, id int32, value T) {
	if p.values == nil {
		p.values, p.seen = make([]T, b.n+1), make([]bool, b.n+1)
	}
	if p.seen[id] {
		b.s.fail("vertex id %d is repeated", id)
	}
	p.values[id], p.seen[id] = value, true
	p.count++
}

// byVertex returns the values in vertex order, or nil if none was set.
func (p *perVertex[T]) byVertex(b *numbering) []T {
	if p.values == nil {
		return nil
	}
	return p.values[b.base():][:b.n]
}

func (p *perVertex[T]) has(b *numbering, v int) bool { return p.seen != nil && p.seen[b.base()+v] }

// of returns a vertex's value, or the zero value if it has none.
func (p *perVertex[T]) of(b *numbering, v int) (value T) {
	if p.has(b, v) {
		return p.values[b.base()+v]
	}
	return value
}
