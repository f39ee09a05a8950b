package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/geo/layer"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// faultOf names a feature by its place in the layer, from 0 on, and by its number.
func faultOf(file *textfile.Text, feature int, number int64, err error) error {
	where := message.Place(file.Name, FeatureLine(feature), fmt.Sprintf("%s: feature %d", file.Name, number))
	return message.Errorf("%s: %w", where, err)
}

// dimensionOf takes a feature without a shape for a line if it has an end, since a link may be known by its ends alone.
func (m *Map) dimensionOf(f *layer.Feature, ends []int) layer.Dimension {
	hasEnd := slices.ContainsFunc(ends, func(field int) bool { return f.Value(field).Kind != layer.Null })
	if dimension := f.Dimension(); dimension != layer.Empty || !hasEnd {
		return dimension
	}
	return layer.Lines
}

// sheets returns one for each dimension that has features. Those of a named layer get its name. Beside points,
// polygons are often something else than sites, so the sheet with both is hidden. A layer without shapes is a plain table.
func (m *Map) sheets(file *textfile.Text) (sheets []*Sheet) {
	m.Source = file.Name
	var counts [layer.Polygons + 1]int
	dimensions, ends := make([]layer.Dimension, len(m.Features)), []int{m.Field("from"), m.Field("u")}
	for k := range m.Features {
		dimensions[k] = m.dimensionOf(&m.Features[k], ends)
		counts[dimensions[k]]++
	}
	add := func(title string, kind Layer, own ...layer.Dimension) {
		s := &Sheet{Text: file, Title: strings.TrimSpace(m.Name + " " + title), Layer: kind, Map: m, Hidden: len(own) > 1, typed: true, Others: counts}
		for _, dimension := range own {
			if counts[dimension] == 0 {
				return
			}
			s.Others[dimension] = 0
		}
		s.fill = func() { s.addRows(func(k int) bool { return slices.Contains(own, dimensions[k]) }) }
		sheets = append(sheets, s)
	}
	add("points", Points, layer.Points)
	add("lines", Lines, layer.Lines)
	add("polygons", Points, layer.Polygons)
	add("sites", Points, layer.Points, layer.Polygons)
	if sheets == nil {
		add("table", NoLayer, layer.Empty)
	}
	if len(sheets) == 1 && m.Name != "" {
		sheets[0].Title = m.Name
	}
	return sheets
}

// addRows gives a sheet its header, and a row for each of its lines, or for each place of its points and polygons.
func (s *Sheet) addRows(owns func(feature int) bool) {
	m, header := s.Map, Row{Line: 1}
	if s.Layer == Points {
		header.Cells = m.axisTitles()
	}
	var fields []int
	for field := range m.Fields {
		if s.uses(field, owns) {
			fields = append(fields, field)
			header.Cells = append(header.Cells, m.Fields[field].Name)
		}
	}
	s.rows = []Row{header}
	var tangled []int
	for k := range m.Features {
		switch line := k + firstFeatureLine; {
		case !owns(k):
		case s.Layer != Points:
			s.rows = append(s.rows, rowOf(line, &m.Features[k], fields))
		default:
			places, isTangled := m.placesOf(k)
			for _, at := range places {
				at = m.System.InDegrees(at)
				s.rows = append(s.rows, rowOf(line, &m.Features[k], fields, at.X, at.Y))
			}
			if isTangled {
				tangled = append(tangled, line)
			}
		}
	}
	s.Notices = append(s.Notices, s.TangledNotice(tangled)...)
}

// uses reports whether a field is a column of the sheet. In GeoJSON each feature has its own.
func (s *Sheet) uses(field int, owns func(feature int) bool) bool {
	if s.Map.Fields[field].Type != "" || s.Text.Typed != "" {
		return true
	}
	for k := range s.Map.Features {
		if owns(k) && s.Map.Features[k].Value(field) != (layer.Value{}) {
			return true
		}
	}
	return false
}

func (m *Map) placesOf(feature int) (places []geometry.Point, tangled bool) {
	places, tangled = m.Features[feature].Places()
	if feature < len(m.centres) && m.centres[feature] != nil && !tangled {
		return []geometry.Point{{X: m.centres[feature][0], Y: m.centres[feature][1]}}, false
	}
	return places, tangled
}

// TangledNotice returns one about the outlines on some lines, if there are any.
func (s *Sheet) TangledNotice(lines []int) []message.Message {
	if lines == nil {
		return nil
	}
	return []message.Message{message.New("the outline crosses itself at %s of %s, first %s; the middle of its box was taken for the site",
		problem.Count(len(lines), "polygon"), s.File(), s.Place(lines[0]))}
}

func rowOf(line int, f *layer.Feature, fields []int, first ...float64) Row {
	width := len(first) + len(fields)
	r := Row{line, make([]string, width), make([]Detail, width), f}
	for at, value := range first {
		r.Cells[at], r.Details[at].Kind = numeric.Text(value), Number
	}
	for k, field := range fields {
		switch value, at := f.Value(field), len(first)+k; value.Kind {
		case layer.Number:
			r.Cells[at], r.Details[at].Kind = value.Text, Number
		case layer.Text, layer.Truth:
			r.Cells[at] = strings.TrimSpace(lineEnds.Replace(value.Text))
		}
	}
	return r
}
