package meaning

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/plan"
)

// Layout is what kind of table a sheet is, and where that starts.
type Layout struct {
	*table.Sheet
	// At most one of these is set.
	matrix *matrix
	table  *grid
	spaced bool
}

// Layout decides a sheet's, once. Unless it has words, only a square matrix with labels is looked for.
func (r *Reader) Layout(s *table.Sheet, worded bool) *Layout {
	if r.layouts[s] != nil {
		return r.layouts[s]
	}
	if r.layouts == nil {
		r.layouts = map[*table.Sheet]*Layout{}
	}
	anyShape := worded && r.Format == "matrix"
	l := &Layout{Sheet: s, matrix: r.findMatrix(s, anyShape)}
	r.layouts[s] = l
	if l.matrix != nil || !worded {
		return l
	}
	l.table = r.instanceWish(s).findAnyhow(s)
	l.spaced = l.table != nil && l.table.body.Delimiter == table.Spaces
	if l.table == nil && !anyShape {
		l.matrix = r.findMatrix(s, true)
	}
	return l
}

// Found reports whether the sheet has a header at all.
func (l *Layout) Found() bool { return l.matrix != nil || l.table != nil }

// Sure reports whether it has one that is no mere line of words.
func (l *Layout) Sure() bool { return l.Found() && !l.spaced }

// Read reads a matrix, a table of links or a table of sites.
func (r *Reader) Read(ctx context.Context, l *Layout) (*plan.Plan, error) {
	t := l.table
	switch {
	case l.matrix != nil:
		return r.readMatrix(ctx, l.matrix)
	case t == nil:
		return nil, r.missingColumns(l.Sheet)
	}
	r.claim(t)
	links, err := t.holdsLinks(r.Options)
	switch {
	case err != nil:
		return nil, err
	case links:
		return r.readLinks(ctx, t)
	case r.NodesFile != "":
		return nil, t.Errorf(t.headerLine, "{--nodes} goes with a table of links (from, to, cost), but this is a table of sites")
	}
	return r.readVertices(ctx, t, false)
}

// Open returns the sheet that holds the instance.
func (r *Reader) Open(ctx context.Context, file *textfile.Text) (*table.Sheet, error) {
	return r.pick(ctx, file, r.Sheet, "sheet", func(s *table.Sheet) bool {
		// A sheet of nodes or hubs is not the instance that they go with.
		if r.HubsFile == file.Name && r.namesHubs(s.Title) {
			return false
		}
		// Nor is a layer that a further flag names, or that is called so.
		isFurther := func(path, title string) bool { return path == file.Name && strings.EqualFold(s.Title, title) }
		if isFurther(r.SourcesFile, cmp.Or(r.SourcesSheet, "sources")) || isFurther(r.CandidatesFile, cmp.Or(r.CandidatesSheet, "candidates")) ||
			isFurther(r.DuctsFile, r.DuctsSheet) && r.DuctsSheet != "" {
			return false
		}
		l := r.Layout(s, true)
		t := l.table
		if t == nil {
			return l.matrix != nil
		}
		listsLinks := t.has(fromColumn, toColumn) && !t.hasRoles() || t.isLinks()
		return r.NodesFile == "" || listsLinks
	})
}

func (r *Reader) namesHubs(title string) bool {
	return strings.EqualFold(title, r.HubsSheet) || r.HubsSheet == "" && strings.EqualFold(title, "hubs")
}

func (r *Reader) instanceWish(s *table.Sheet) wish {
	return wish{choices: r.Columns, accept: func(c *columns) bool {
		if s.Layer == table.Lines {
			return c.has(fromColumn, toColumn)
		}
		return c.isLinks() || c.hasPositions()
	}}
}

// HeadsColumns reports whether a line has so many fields, so that it is a header rather than a title.
func HeadsColumns(s *table.Sheet, line, width int) (heads bool) {
	s.EachTopRow(anyDelimiter, func(_, header table.Row, _ table.Cursor) bool {
		heads = header.Line == line && len(header.Cells) == width
		return heads
	})
	return heads
}

// missingColumns explains why no header was found, by the line that is most like one.
func (r *Reader) missingColumns(s *table.Sheet) error {
	const needs = "a table of sites needs the columns x and y, or lat and lon, and a table of links needs from, to and cost"
	var closest columns
	line, best := 0, 0
	s.EachTopRow(anyDelimiter, func(_, header table.Row, body table.Cursor) bool {
		first, err := body.Next()
		fitsBody := err == nil && (len(first.Cells) == len(header.Cells) || s.Typed())
		if !fitsBody || len(header.Cells) > mostColumns || !hasWords(header) {
			return false
		}
		c := newColumns(header.Cells, r.Columns)
		if score := 1 + len(slices.DeleteFunc(slices.Clone(c.at[:]), func(at int) bool { return at == absent })); score > best {
			closest, line, best = c, header.Line, score
		}
		return false
	})
	if best == 0 && s.Map != nil {
		return s.Errorf(0, "no feature has a position, and %s", needs)
	} else if best == 0 && s.Typed() && s.Layer == table.NoLayer {
		return s.Errorf(1, "found no header row: %s; for a matrix of bare numbers give {--format matrix}", needs)
	} else if best == 0 {
		return s.Errorf(1, "found no header row: %s", needs)
	}
	r.claim(&grid{Sheet: s, columns: closest, headerLine: line})
	if err := r.CheckChoices(s.Text, ""); err != nil {
		return err
	}
	if closest.has(fromColumn, toColumn) {
		return s.Errorf(line, "the links have no cost column among %s; name it with {--column cost=HEADER}", closest.listed())
	}
	return s.Errorf(line, "found no header row with the needed columns: %s, and this line has %s; "+
		"name them with {--column}, as in {--column x=HEADER} {--column y=HEADER}",
		needs, closest.listed())
}
