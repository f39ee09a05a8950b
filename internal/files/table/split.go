package table

import (
	"errors"
	"strings"
)

const (
	// Spaces is the delimiter that stands for any run of spaces and tabs.
	Spaces = ' '
	// Ditto is a cell that means "as above".
	Ditto = `"`
	// cellsPerBlock is how many cells are allocated at once.
	cellsPerBlock = 1 << 12
)

// ErrStrayQuote reports a cell whose quotes do not close.
var ErrStrayQuote = errors.New(`a stray quote (") opens a cell that does not end where a cell should; remove it, or put the cell in quotes and double it`)

// Cursor yields the rows of a sheet, or cuts text into rows. A copy reads on by itself. encoding/csv will not do: it either
// refuses the quotes in "Big" mast, or lets them swallow the rows that follow.
type Cursor struct {
	Delimiter byte
	Line      int // of the next row of text
	// Dittos makes a quote that stands alone in its cell a Ditto.
	Dittos bool

	text  string
	block []string
	rows  []Row
}

// Split returns a cursor at the start of a text.
func Split(text string, delimiter byte) Cursor {
	return Cursor{text: text, Delimiter: delimiter, Line: 1}
}

// More reports whether there is another row.
func (s *Cursor) More() bool { return s.text != "" || len(s.rows) > 0 }

// Left returns about how many rows there are.
func (s *Cursor) Left() int { return len(s.rows) + min(strings.Count(s.text, "\n")+1, len(s.text)/4) }

func (s *Cursor) blanks() string {
	if s.Delimiter == '\t' {
		return " "
	}
	return " \t"
}

// Next returns the next row.
func (s *Cursor) Next() (r Row, err error) {
	if len(s.rows) > 0 {
		r, s.rows = s.rows[0], s.rows[1:]
		return r, nil
	}
	if cap(s.block) < cellsPerBlock/16 && len(s.text) > cellsPerBlock {
		s.block = make([]string, 0, cellsPerBlock)
	}
	r = Row{Line: s.Line, Cells: s.block}
	for more := true; more; {
		if s.text != "" && s.text[0] <= ' ' {
			s.text = strings.TrimLeft(s.text, s.blanks())
		}
		if s.Delimiter == Spaces && (s.text == "" || s.text[0] == '\n') {
			s.text = strings.TrimPrefix(s.text, "\n")
			break
		}
		cell, err := s.cell()
		if err != nil {
			return Row{Line: s.Line}, err
		}
		r.Cells = append(r.Cells, strings.TrimSpace(cell))
		more = s.text != "" && s.text[0] != '\n'
		s.text = s.text[min(1, len(s.text)):]
	}
	s.Line++
	s.block, r.Cells = r.Cells[len(r.Cells):], r.Cells[:len(r.Cells):len(r.Cells)]
	return r, nil
}

func (s *Cursor) endsCell(b byte) bool {
	return b == s.Delimiter || b == '\n' || s.Delimiter == Spaces && b == '\t'
}

// cell reads up to the next delimiter or the end of the line.
func (s *Cursor) cell() (string, error) {
	if strings.HasPrefix(s.text, `"`) && (!s.Dittos || len(s.text) > 1 && !s.endsCell(s.text[1])) {
		if cell, ok, err := s.quoted(); ok || err != nil {
			return cell, err
		}
	}
	end := 0
	for end < len(s.text) && !s.endsCell(s.text[end]) {
		end++
	}
	cell := s.text[:end]
	s.text = s.text[end:]
	return cell, nil
}

// quoted reads a cell in quotes. It reports false if the quotes turn out to be
// part of a plain cell's text.
func (s *Cursor) quoted() (cell string, ok bool, err error) {
	stray, spans := false, false // an inner quote was not doubled; the cell holds a delimiter or a line end
	for at := 1; at < len(s.text); at++ {
		b := s.text[at]
		if b != '"' {
			if stray && s.endsCell(b) {
				break
			}
			spans = spans || s.endsCell(b)
			continue
		}
		if strings.HasPrefix(s.text[at:], `""`) {
			at++
			continue
		}
		rest := s.text[at+1:]
		if s.Delimiter != Spaces {
			rest = strings.TrimLeft(rest, s.blanks())
		}
		if rest != "" && !s.endsCell(rest[0]) {
			stray = true
			continue
		}
		cell, s.text = s.text[1:at], rest
		s.Line += strings.Count(cell, "\n")
		return strings.ReplaceAll(cell, `""`, `"`), true, nil
	}
	if stray && !spans {
		return "", false, nil
	}
	return "", false, ErrStrayQuote
}
