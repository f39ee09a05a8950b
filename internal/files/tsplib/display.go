package tsplib

import (
	"slices"

	"github.com/mdfmst/mdfmst/internal/geo/crs"
	"github.com/mdfmst/mdfmst/internal/geo/streets"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// In a system of degrees, the positions for pictures have the longitude first, as a map's do.

func toMetric(system *crs.System, points []geometry.Point) (turned []geometry.Point) {
	for _, at := range points {
		turned = append(turned, system.ToMetric(at))
	}
	return turned
}

func fromMetric(spec *problem.Spec, points []geometry.Point) (turned []geometry.Point) {
	system := &spec.Reading.System
	if system.Text() == "" || !system.Degrees || spec.Points != nil {
		return points
	}
	for _, at := range points {
		turned = append(turned, system.FromDegrees(crs.Swapped(at)))
	}
	return turned
}

// bent is a link with the positions between its ends.
type bent struct {
	u, v  int32
	bends []geometry.Point
}

func (r *tsplibReader) readBends() {
	for r.moreInList() {
		fields := r.line()
		if len(fields) < 4 || len(fields)%2 != 0 {
			r.fail("expected `u v x y`, and any more x and y, but found %s", problem.Count(len(fields), "field"))
			return
		}
		link := bent{u: r.ids.id(fields[0]), v: r.ids.id(fields[1])}
		for pair := range slices.Chunk(fields[2:], 2) {
			link.bends = append(link.bends, geometry.Point{X: r.number(pair[0], "coordinate"), Y: r.number(pair[1], "coordinate")})
		}
		r.bends = append(r.bends, link)
	}
}

func (r *tsplibReader) takeBends() {
	spec := r.spec
	if r.bends == nil || spec.Display == nil || spec.Points != nil {
		return
	}
	spec.Reading.Scene.Ways = map[[2]int32]streets.Way{}
	for _, link := range r.bends {
		u, v := link.u-int32(r.ids.base()), link.v-int32(r.ids.base())
		if u > v {
			slices.Reverse(link.bends)
		}
		spec.Reading.Scene.Ways[problem.Ends(u, v)] = streets.Way{Bends: toMetric(&spec.Reading.System, link.bends)}
	}
}

func (w *specWriter) bends() {
	headed := false
	for _, e := range w.spec.Edges {
		ends := problem.Ends(e.U, e.V)
		bends := w.spec.Reading.Scene.Ways[ends].Bends
		if len(bends) == 0 {
			continue
		} else if !headed {
			w.printf("BEND_SECTION\n")
			headed = true
		}
		w.printf("%d %d", w.base+int(ends[0]), w.base+int(ends[1]))
		for _, at := range fromMetric(w.spec, bends) {
			w.printf(" %s %s", numeric.Text(at.X), numeric.Text(at.Y))
		}
		w.printf("\n")
	}
}
