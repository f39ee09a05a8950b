package format

import (
	"errors"
	"strings"
)

const (
	spaces = ' ' // as a delimiter: any run of spaces and tabs
	// cellsPerBlock is how many cells are allocated at once.
	cellsPerBlock = 1 << 12
)

var errStrayQuote = errors.New(`a stray quote (") opens a cell that does not end where a cell should; remove it, or put the cell in quotes and double it`)

// splitter cuts text into rows of cells. encoding/csv will not do: it either
// refuses the quotes in "Big" mast, or lets them swallow the rows that follow.
type splitter struct {
	text      string
	delimiter byte
	line      int // of the next row
	block     []string
}

func (s *splitter) blanks() string {
	if s.delimiter == '\t' {
		return " "
	}
	return " \t"
}

// next returns the next row, with its cells trimmed.
func (s *splitter) next() (row, error) {
	if cap(s.block) < cellsPerBlock/16 && len(s.text) > cellsPerBlock {
		s.block = make([]string, 0, cellsPerBlock)
	}
	r := row{s.line, s.block}
	for more := true; more; {
		if s.text != "" && s.text[0] <= ' ' {
			s.text = strings.TrimLeft(s.text, s.blanks())
		}
		if s.delimiter == spaces && (s.text == "" || s.text[0] == '\n') {
			s.text = strings.TrimPrefix(s.text, "\n")
			break
		}
		cell, err := s.cell()
		if err != nil {
			return row{line: s.line}, err
		}
		r.cells, more = append(r.cells, strings.TrimSpace(cell)), s.text != "" && s.text[0] != '\n'
		s.text = s.text[min(1, len(s.text)):]
	}
	s.line++
	s.block, r.cells = r.cells[len(r.cells):], r.cells[:len(r.cells):len(r.cells)]
	return r, nil
}

func (s *splitter) endsCell(b byte) bool {
	return b == s.delimiter || b == '\n' || s.delimiter == spaces && b == '\t'
}

// cell reads up to the next delimiter or the end of the line.
func (s *splitter) cell() (string, error) {
	if strings.HasPrefix(s.text, `"`) {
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
func (s *splitter) quoted() (cell string, ok bool, err error) {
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
		if s.delimiter != spaces {
			rest = strings.TrimLeft(rest, s.blanks())
		}
		if rest != "" && !s.endsCell(rest[0]) {
			stray = true
			continue
		}
		cell, s.text = s.text[1:at], rest
		s.line += strings.Count(cell, "\n")
		return strings.ReplaceAll(cell, `""`, `"`), true, nil
	}
	if stray && !spans {
		return "", false, nil
	}
	return "", false, errStrayQuote
}
