package plan

import (
	"context"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geo/streets"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// A tap is a source that stands for a point of a network that exists. It has no limits and no cost.

func (p *Plan) addTaps(places []geometry.Point, origins []problem.Origin) {
	first, scene := p.Count(), &p.Reading.Scene
	p.addPlaces(places, p.freshNames(len(places), "source"), Supplied, "sources")
	p.Sources[len(p.Sources)-1].Fixed = true
	p.Sources[len(p.Sources)-1].Features = func(v, _ int) problem.Origin { return origins[v-first] }
	scene.Taps = map[int32]bool{}
	for k := range places {
		scene.Taps[int32(first+k)] = true
	}
}

// Tap gives each connected network that exists one tap, from which the backbone follows it for free.
func (r *Roads) Tap() {
	var places []geometry.Point
	var origins []problem.Origin
	for _, line := range r.Supplies() {
		first := r.lines[line].Path[0]
		places, origins = append(places, geometry.Point{X: first.X, Y: first.Y}), append(origins, r.lines[line].Origin)
	}
	if places != nil {
		r.addTaps(places, origins)
	}
}

// TapNearest gives a plan without streets a tap at the point of some lines that is nearest to each of its places.
func (p *Plan) TapNearest(ctx context.Context, supplies []Street) error {
	if supplies == nil {
		return nil
	}
	flat, err := p.plane(message.New("lines in {--sources}"))
	if err != nil {
		return err
	}
	lines := make([]streets.Line, len(supplies))
	for k, s := range supplies {
		lines[k] = s.Line
		p.Reading.Scene.Streets = append(p.Reading.Scene.Streets, s.Street)
	}
	m, err := streets.New(ctx, flat, lines, streets.RulesOf(streets.Latest))
	if err != nil {
		return err
	}
	var places []geometry.Point
	var origins []problem.Origin
	taken := map[geometry.Point]bool{}
	for _, at := range slices.Clone(p.Points) {
		if tap, line := m.Nearest(at); !taken[tap] {
			places, origins, taken[tap] = append(places, tap), append(origins, supplies[line].Origin), true
		}
	}
	p.addTaps(places, origins)
	return nil
}
