package meaning

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/geo/crs"
	"github.com/mdfmst/mdfmst/internal/geo/layer"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/plan"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// pathIn returns a copy of a layer's path in the order of an instance's metric.
func pathIn(spec *problem.Spec, system *crs.System, path layer.Path) ([]geometry.Point, error) {
	converted := make([]geometry.Point, len(path))
	for k, at := range path {
		converted[k] = system.InDegrees(at)
		if spec.Metric.OnGlobe() {
			converted[k] = crs.Swapped(converted[k])
		}
		if err := problem.CheckPoint(spec.Metric, converted[k]); err != nil {
			return nil, err
		}
	}
	return converted, nil
}

// systemOf returns that of a drawing's map. One that declares none is taken to have the instance's.
func systemOf(spec *problem.Spec, m *table.Map) (system *crs.System, fits bool) {
	if !m.System.Declared() || m.System.IsWGS84() && m.System.Member == "" && m.Fields[0].Type == "" && !spec.Reading.System.Declared() {
		return &spec.Reading.System, true
	}
	return &m.System, spec.Reading.System.Compare(&m.System) != crs.Different
}

// courseOf returns a feature's lines one after the other and without heights, or nil if they cannot be positions.
func courseOf(spec *problem.Spec, system *crs.System, f *layer.Feature) []geometry.Point {
	path, _ := pathIn(spec, system, slices.Concat(f.Lines...))
	for k := range path {
		path[k].Z = 0
	}
	if len(path) == 0 {
		return nil
	}
	return path
}

// isOurs reports whether a sheet is a layer of a plan that we wrote.
func isOurs(s *table.Sheet) bool {
	has := func(names ...string) bool {
		return !slices.ContainsFunc(names, func(name string) bool { return s.Map.Field(name) < 0 })
	}
	return s.Map != nil && (s.Map.Made != nil && (has("from", "to") || has("id")) || has("id", "role", "from", "to", "cost", "kind"))
}

// ourDrawing returns the plan among some sheets, or nil if there is none that lies where the instance does.
func ourDrawing(sheets []*table.Sheet, spec *problem.Spec) *plan.Drawing {
	d := &plan.Drawing{Ours: true}
	var maps []*table.Map
	for _, s := range sheets {
		if !isOurs(s) || slices.Contains(maps, s.Map) {
			continue
		}
		system, fits := systemOf(spec, s.Map)
		if !fits || !plan.HasPlaces(spec) {
			return nil
		}
		maps = append(maps, s.Map)
		addFeatures(d, s, spec, system)
		if made := s.Map.Made; made != nil {
			d.StreetRules, d.Flags = made.StreetRules, made.Flags
		}
	}
	if maps == nil {
		return nil
	}
	return d
}

func addFeatures(d *plan.Drawing, s *table.Sheet, spec *problem.Spec, system *crs.System) {
	m := s.Map
	id, role, from, to, cost := tagOf(&m.Layer, "id"), tagOf(&m.Layer, "role"), tagOf(&m.Layer, "from"), tagOf(&m.Layer, "to"), tagOf(&m.Layer, "cost")
	isSites := m.Field("served") >= 0 && m.Field("from") < 0 && m.Field("free_ports") < 0
	for k := range m.Features {
		f, where := &m.Features[k], s.Where(table.FeatureLine(k))
		if m.Name != "" {
			where = message.New("%s of the layer %s", where, m.Name)
		}
		places, _ := f.Places()
		if at, err := pathIn(spec, system, places); err == nil && len(at) > 0 && (isSites || role.of(f) != "candidate") {
			at[0].Z = 0
			d.Marks = append(d.Marks, plan.Mark{ID: id.of(f), At: at[0], IsHub: !isSites && role.of(f) != "terminal", Where: where})
		} else if places == nil && (f.Lines != nil || from.of(f) != "") {
			stroke := plan.Stroke{From: from.of(f), To: to.of(f), Path: courseOf(spec, system, f), Where: where}
			stroke.Cost, err = strconv.ParseFloat(cost.of(f), 64)
			stroke.HasCost = err == nil && problem.CheckNumber(stroke.Cost) == nil
			d.Strokes = append(d.Strokes, stroke)
		}
	}
}

// ReadKept returns the plan of --keep, or nil without that flag.
func (r *Reader) ReadKept(ctx context.Context, p *plan.Plan) (*plan.Drawing, error) {
	if r.KeepFile == "" {
		return nil, nil
	}
	file, err := r.openFurther(ctx, r.KeepFile)
	if err != nil {
		return nil, err
	}
	sheets, err := table.Sheets(ctx, file, func(string, bool) bool { return true })
	if err := cmp.Or(err, firstFault(sheets)); err != nil {
		return nil, err
	}
	if d := ourDrawing(sheets, p.Spec); d != nil {
		return d, nil
	} else if k := slices.IndexFunc(sheets, isOurs); k >= 0 {
		return nil, file.Errorf(0, "its positions are in %s, and the others in %s; give both in one coordinate system", sheets[k].Map.System, p.Reading.System)
	}
	return nil, file.Errorf(0, "{--keep} takes a plan that mdfmst wrote as GeoJSON or GeoPackage; give other lines that exist as {--ducts} or {--sources}")
}

func firstFault(sheets []*table.Sheet) error {
	for _, s := range sheets {
		if s.Fault != nil && !s.Hidden {
			return s.Fault
		}
	}
	return nil
}

// ListOf matches a plan of ours. Only a line that is one whole link keeps its cost, and beside streets only for a check.
func ListOf(d *plan.Drawing, spec *problem.Spec, use Use) List {
	matched, faults := d.Match(spec, use != Checked)
	list := List{Drawing: d, Faults: faults}
	withCosts := use == Checked || use == Required && spec.Reading.StreetRules == 0
	// The lines at a hub that stands on a street all take its join.
	shared := map[[2]int32]bool{}
	for _, stroke := range matched {
		for _, link := range stroke.Links {
			whole, key := len(stroke.Links) == 1, problem.Ends(link[0], link[1])
			if !shared[key] {
				list.Pairs = append(list.Pairs, Pair{stroke.Where, int(link[0]), int(link[1]), stroke.Cost, stroke.HasCost && whole && withCosts})
			}
			shared[key] = shared[key] || !whole || use != Checked
		}
	}
	return list
}

// checkShapes holds the lines of a layer from elsewhere against the places of their ends.
func (t *grid) checkShapes(spec *problem.Spec, pairs []Pair) (*plan.Drawing, []message.Message) {
	system, fits := systemOf(spec, t.Map)
	if !fits || !plan.HasPlaces(spec) {
		spec.Notef("its shapes were not checked, since they are in %s, and the instance is in %s", t.Map.System, spec.Reading.System)
		return nil, nil
	}
	d := new(plan.Drawing)
	for k, pair := range pairs {
		d.Strokes = append(d.Strokes, plan.Stroke{From: spec.Labels.ID(pair.U), To: spec.Labels.ID(pair.V), Path: courseOf(spec, system, t.rows[k].Feature), Where: pair.Where})
	}
	_, faults := d.Match(spec, false)
	return d, faults
}
