package meaning

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/plan"
	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
)

var wktPoint = regexp.MustCompile(`(?i)^(?:SRID=(\d+);\s*)?(?:MULTI)?POINT\s*(?:Z|M|ZM)?\s*\(+\s*([^\s()]+)\s+([^\s(),]+)[^(),]*\)+$`)

var wktFigure = regexp.MustCompile(`(?is)^(?:SRID=(\d+);\s*)?((?:MULTI)?(POLYGON|LINESTRING)\s*(?:Z|M|ZM)?\s*\(.*)$`)

// placeIn returns the cell, the SRID, the x and the y of a point in well-known text, or of a polygon's centroid. It returns nil for any other cell.
func placeIn(cell string) []string {
	cell = textfile.PlainSigns(cell)
	if m := wktPoint.FindStringSubmatch(cell); m != nil {
		return m
	}
	m := wktFigure.FindStringSubmatch(cell)
	if m == nil || !strings.EqualFold(m[3], "polygon") {
		return nil
	}
	figure, err := table.ParseFigure(m[2])
	if err != nil || !figure.Area {
		return nil
	}
	return []string{cell, m[1], numeric.Text(figure.Parts[0][0].X), numeric.Text(figure.Parts[0][0].Y)}
}

func isPlace(cell string) bool { return placeIn(cell) != nil }

var geometryHeader = regexp.MustCompile(`^(the|st)?(wkt|ewkt|geom|geometry|shape|astext)+$`)

// namesGeometry reports whether a header is what GIS programs and databases call a column of well-known text.
func namesGeometry(title string) bool { return geometryHeader.MatchString(headerWord(title)) }

// lookForShapes finds a column of points or polygons in well-known text, unless the user has chosen other positions.
func (t *grid) lookForShapes(above, header table.Row) {
	choseAxis := t.chosen[xColumn] || t.chosen[yColumn] || t.chosen[latColumn] || t.chosen[lonColumn]
	placed := t.Layer != table.NoLayer || choseAxis && t.hasPositions()
	if placed || t.isLinks() || slices.ContainsFunc(header.Cells, isPlace) {
		return
	}
	t.shapes = t.columnOfPlaces()
	if t.shapes == absent || namesGeometry(t.title(t.shapes)) {
		return
	}
	if above.Filled() >= header.Filled() {
		t.notef("took %s for the header, and ignored what is above it; a header such as WKT leaves no doubt", t.Place(header.Line))
	}
}

// columnOfPlaces goes by the first row. Under a known header a later one counts too, or a damaged first row would pass for the header.
func (t *grid) columnOfPlaces() int {
	named := slices.IndexFunc(t.headings, func(h heading) bool { return namesGeometry(h.title) })
	rest := t.body
	first, _ := rest.Next() // a faulty row has no cells
	if at := slices.IndexFunc(first.Cells, isPlace); at != absent && at < len(t.headings) {
		return at
	}
	for k := 0; named != absent && k < table.TopLines && rest.More(); k++ {
		row, _ := rest.Next()
		if isPlace(row.Cell(named)) {
			return named
		}
	}
	return absent
}

// splitShapes gives the coordinates of such points two columns of their own. They win over other positions, unless some are missing.
func (t *grid) splitShapes() error {
	if t.shapes == absent {
		return nil
	}
	if other := t.firstOf(latColumn, xColumn); other != absent {
		if slices.ContainsFunc(t.rows, func(r table.Row) bool { return !isPlace(r.Cell(t.shapes)) }) {
			t.shapes = absent
			return nil
		}
		t.notef("used the points in %q, and ignored %q and its partner; name both with {--column} to use them", t.title(t.shapes), t.title(other))
		t.drop(xColumn, yColumn, latColumn, lonColumn)
	}
	width, fractions, onGlobe, code := len(t.headings), false, true, ""
	for k, r := range t.rows {
		m := placeIn(r.Cell(t.shapes))
		switch {
		case m == nil:
			return cmp.Or(t.fault(r, t.shapes), t.Errorf(r.Line, "%s: %.40q is not a point such as POINT (24.9 60.1), nor a polygon", t.title(t.shapes), r.Cell(t.shapes)))
		case m[1] != "" && code != "" && m[1] != code:
			return t.Errorf(r.Line, "its point is in EPSG:%s, and an earlier one in EPSG:%s; give all in one coordinate system", m[1], code)
		}
		t.rows[k] = r.With(width, m[2], m[3])
		x, _ := strconv.ParseFloat(m[2], 64) // a fault shows when the positions are read
		y, _ := strconv.ParseFloat(m[3], 64)
		fractions = fractions || x != math.Trunc(x) || y != math.Trunc(y)
		onGlobe = onGlobe && math.Abs(x) <= 180 && math.Abs(y) <= 90
		code = cmp.Or(m[1], code)
	}
	if number, _ := strconv.Atoi(code); number > 0 {
		t.system = measure.Coded(number)
	}
	if !t.system.Known() && onGlobe && (fractions || code != "") {
		t.system.Degrees = true
		t.notef("the points in %q fit on the globe, and were read as longitudes and latitudes; if they lie in a plane, give {--metric euclidean}", t.title(t.shapes))
	}
	first, second := xColumn, yColumn
	if t.system.Degrees {
		first, second = lonColumn, latColumn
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
	c.headings = append(c.headings, heading{title: title})
	c.taken = append(c.taken, false)
}

// measureLines gives a layer of lines that has no costs their lengths, and any table the unit of its costs.
func (t *grid) measureLines(spec *problem.Spec) error {
	if t.has(costColumn) {
		spec.Reading.Unit, spec.Reading.Money = t.headings[t.at[costColumn]].unit()
		return nil
	}
	spec.Reading.Unit = t.system.Unit
	if t.system.Degrees {
		spec.Reading.Unit = measure.Kilometre
	}
	for k, r := range t.rows {
		if t.Map.Paths[r.Line] == nil {
			return t.Errorf(r.Line, "it has neither a cost nor a line to measure")
		}
		t.rows[k] = r.With(len(t.headings), numeric.Text(t.Map.Length(r.Line)))
	}
	t.addColumn(costColumn, "length of the line")
	if t.Text.Typed == "" {
		t.notef("no property is called cost, so the lines' lengths are used; name one with {--column cost=NAME}")
	}
	return nil
}

// placeEnds puts each vertex where its lines end, for pictures and maps.
func (t *grid) placeEnds(p *plan.Plan) error {
	spec := p.Spec
	if t.Layer != table.Lines {
		return nil
	}
	if spec.Display != nil {
		if err := p.Adopt(t.system, true); err != nil {
			return t.Errorf(0, "%w", err)
		}
		return nil
	}
	display := make([]geometry.Point, len(spec.Vertices))
	placed := make([]bool, len(spec.Vertices))
	for k, e := range spec.Edges {
		if paths := t.Map.Paths[t.rows[k].Line]; paths != nil {
			last := paths[len(paths)-1]
			display[e.U], display[e.V] = t.Map.Position(paths[0][0]), t.Map.Position(last[len(last)-1])
			placed[e.U], placed[e.V] = true, true
		}
	}
	if !slices.Contains(placed, false) {
		spec.Display, spec.Metric = display, t.Map.Metric()
		spec.Reading.Mapped = true
	}
	spec.Reading.System = t.system
	return nil
}
