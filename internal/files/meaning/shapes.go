package meaning

import (
	"cmp"
	"regexp"
	"slices"

	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/geo/crs"
	"github.com/mdfmst/mdfmst/internal/geo/layer"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/plan"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// isPlace reports whether a cell is a point or a polygon in well-known text.
func isPlace(cell string) bool {
	if !layer.StartsShape(textfile.PlainSigns(cell)) {
		return false
	}
	shape, _, err := parseShape(cell)
	return err == nil && (shape.Dimension() == layer.Points || shape.Dimension() == layer.Polygons)
}

var geometryHeader = regexp.MustCompile(`^(the|st)?(wkt|ewkt|wkb|geom|geometry|shape|astext)+$`)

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
	var extent crs.Extent
	if err := t.placeRows(&extent); err != nil {
		return err
	}
	evidence := crs.Shaped
	if t.system.Declared() {
		evidence = crs.Named
	}
	if !t.system.Known() && extent.LooksLikeDegrees(evidence) {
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

// placeRows makes a row for each place of the shapes, which ends with its position.
func (t *grid) placeRows(extent *crs.Extent) error {
	system, rows := shapeSystem{sheet: t.Sheet}, make([]table.Row, 0, len(t.rows))
	var unused [layer.Polygons + 1]int
	var tangled []int
	for _, r := range t.rows {
		shape, code, err := parseShape(r.Cell(t.shapes))
		if err != nil && (len(r.Cells) <= t.shapes && !t.Typed() || t.fault(r, t.shapes) != nil || !textfile.Missing(r.Cell(t.shapes))) {
			return cmp.Or(t.fault(r, t.shapes), t.Errorf(r.Line, "%s: %.40q is not a point such as POINT (24.9 60.1), nor a polygon", t.title(t.shapes), r.Cell(t.shapes)))
		}
		if err := system.take(r.Line, code, "point"); err != nil {
			return err
		}
		if dimension := shape.Dimension(); dimension == layer.Empty || dimension == layer.Lines {
			unused[dimension]++
			continue
		}
		places, isTangled := shape.Places()
		if isTangled {
			tangled = append(tangled, r.Line)
		}
		r.Feature = &layer.Feature{Shape: shape}
		for _, at := range places {
			at = system.InDegrees(at)
			extent.Add(at)
			rows = append(rows, r.With(len(t.headings), numeric.Text(at.X), numeric.Text(at.Y)))
		}
	}
	t.rows, t.system = rows, system.System
	t.notices = slices.Concat(t.notices, unusedNotices(t.Sheet, unused, "points and polygons"), t.TangledNotice(tangled))
	if len(rows) == 0 {
		return t.Errorf(t.headerLine, "%w", errNoRows)
	}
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
	spec.Reading.Unit = t.system.LengthUnit()
	for k, r := range t.rows {
		if r.Feature.Lines == nil {
			return t.Errorf(r.Line, "it has neither a cost nor a line to measure")
		}
		t.rows[k] = r.With(len(t.headings), numeric.Text(lengthOf(&t.system, r.Feature)))
	}
	t.addColumn(costColumn, "length of the line")
	if t.Text.Typed == "" {
		t.notef("no property is called cost, so the lines' lengths are used; name one with {--column cost=NAME}")
	}
	return nil
}

func lengthOf(system *crs.System, f *layer.Feature) (length float64) {
	flat := func(at geometry.Point) geometry.Point { return system.ToMetric(geometry.Point{X: at.X, Y: at.Y}) }
	for _, path := range f.Lines {
		for k := 1; k < len(path); k++ {
			length += system.Metric().Cost(flat(path[k-1]), flat(path[k]))
		}
	}
	return length
}

// placeEnds puts each vertex where its lines end, and keeps their bends, for pictures and maps.
func (t *grid) placeEnds(p *plan.Plan) error {
	if t.Layer != table.Lines {
		return nil
	}
	spec, placed := p.Spec, p.Display != nil
	if !placed {
		spec.Reading.System, spec.Metric = t.system, t.system.Metric()
	} else if err := p.Adopt(t.system, true); err != nil {
		return t.Errorf(0, "%w", err)
	}
	paths := make([][]geometry.Point, len(spec.Edges))
	for k := range paths {
		paths[k] = courseOf(spec, &t.system, t.rows[k].Feature)
	}
	if !placed {
		spec.Display = plan.EndsOf(len(spec.Vertices), spec.Edges, paths)
		spec.Reading.Mapped = spec.Display != nil
	}
	plan.Bend(spec, paths, func(k int) problem.Origin { return problem.Origin{Layer: &t.Map.Layer, Feature: t.rows[k].Feature} })
	return nil
}
