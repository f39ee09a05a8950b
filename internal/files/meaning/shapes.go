package meaning

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
)

var wktPoint = regexp.MustCompile(`(?i)^(?:SRID=(\d+);\s*)?(?:MULTI)?POINT\s*(?:Z|M|ZM)?\s*\(+\s*([^\s()]+)\s+([^\s(),]+)[^(),]*\)+$`)

// lookForShapes finds a column of points in well-known text, where there are no other positions.
func (t *grid) lookForShapes() {
	rest := t.body
	if first, err := rest.Next(); err == nil && !t.hasPositions() && t.Layer == table.NoLayer && !t.isLinks() {
		if at := slices.IndexFunc(first.Cells, wktPoint.MatchString); at < len(t.headings) {
			t.shapes = at
		}
	}
}

// splitShapes gives the coordinates of such points two columns of their own.
func (t *grid) splitShapes() error {
	if t.shapes == absent {
		return nil
	}
	width, fractions, onGlobe, system := len(t.headings), false, true, ""
	for k, r := range t.rows {
		m := wktPoint.FindStringSubmatch(r.Cell(t.shapes))
		if m == nil {
			return cmp.Or(t.fault(r, t.shapes), t.Errorf(r.Line, "%s: %.40q is not a point such as POINT (24.9 60.1)", t.title(t.shapes), r.Cell(t.shapes)))
		}
		t.rows[k] = r.With(width, m[2], m[3])
		x, _ := strconv.ParseFloat(m[2], 64) // a fault shows when the positions are read
		y, _ := strconv.ParseFloat(m[3], 64)
		fractions, onGlobe, system = fractions || x != math.Trunc(x) || y != math.Trunc(y), onGlobe && math.Abs(x) <= 180 && math.Abs(y) <= 90, m[1]
	}
	first, second := xColumn, yColumn
	if onGlobe && (fractions || system != "") {
		first, second = lonColumn, latColumn
		if system != "4326" {
			t.notef("the points in %q fit on the globe, and were read as longitudes and latitudes; if they lie in a plane, give --metric euclidean", t.title(t.shapes))
		}
	}
	for _, p := range [2]purpose{first, second} {
		t.addColumn(p, t.title(t.shapes))
	}
	t.taken[t.shapes] = true
	return nil
}

// addColumn makes room for a column that is derived from others.
func (c *columns) addColumn(p purpose, title string) {
	c.at[p], c.derived[p] = len(c.headings), true
	c.headings, c.taken = append(c.headings, heading{title: title}), append(c.taken, false)
}

// measureLines gives a layer of lines that has no costs their lengths.
func (t *grid) measureLines() error {
	if t.Layer != table.Lines || t.has(costColumn) {
		return nil
	}
	for k, r := range t.rows {
		if t.Map.Paths[r.Line] == nil {
			return t.Errorf(r.Line, "it has neither a cost nor a line to measure")
		}
		t.rows[k] = r.With(len(t.headings), numeric.Text(t.Map.Length(r.Line)))
	}
	t.addColumn(costColumn, "length of the line")
	t.notef("no property is called cost, so the lines' lengths are used; name one with --column cost=NAME")
	return nil
}

// placeEnds puts each vertex where its lines end, for pictures and maps.
func (t *grid) placeEnds(spec *problem.Spec) {
	if t.Layer != table.Lines || spec.Display != nil {
		return
	}
	display, placed := make([]geometry.Point, len(spec.MinDegree)), make([]bool, len(spec.MinDegree))
	for k, e := range spec.Edges {
		if paths := t.Map.Paths[t.rows[k].Line]; paths != nil {
			last := paths[len(paths)-1]
			display[e.U], display[e.V] = t.Map.Position(paths[0][0]), t.Map.Position(last[len(last)-1])
			placed[e.U], placed[e.V] = true, true
		}
	}
	if !slices.Contains(placed, false) {
		spec.Display, spec.Metric = display, t.Map.Metric()
		spec.Reading.Mapped, spec.Reading.System = true, t.Map.System
	}
}
