package stars

import (
	"cmp"
	"context"
	"slices"

	"github.com/mdfmst/mdfmst/internal/hubs/heights"
)

// The ascent's digraph has a node for each hub, a leaf for each vertex that may be a site, and a source.
func (m *Model) leaf(v int32) int32 { return int32(m.N) + v }
func (m *Model) source() int32      { return 2 * int32(m.N) }

// Ascend runs a dual ascent on what the stars leave of the costs, and lets its rows join the steps with
// the weights that it gave them. It is in all else like Price.
func (r *Relaxation) Ascend(ctx context.Context, reach float32) (*Certificate, error) {
	m, wanted := r.core.Model, r.wish(reach)
	if !m.ascends || r.stepper.roomForHeights() < 0 {
		return r.Price(ctx, reach)
	}
	wanted.leftovers = true
	before, near, err := r.certifier.certify(ctx, r.stepper.multipliers(), r.states, wanted)
	if err != nil || before.Value == Infinite {
		return before, err
	}
	arcs, witnesses := r.digraph(near.leftovers, before.Values)
	hills, err := r.ascent.Raise(ctx, int(m.source())+1, arcs, m.source(), witnesses)
	if err != nil {
		return nil, err
	}
	r.stepper.settle()
	// Rows that lie near each other then follow each other, which spares the cache.
	slices.SortFunc(hills, func(a, b heights.Hill) int { return cmp.Compare(slices.Min(a.Nodes), slices.Min(b.Nodes)) })
	for _, hill := range hills {
		for layer := range hill.Layers(m.LeastLayer, m.LayerRatio) {
			r.stepper.addHill(layer)
		}
	}
	for j, value := range before.Values {
		if int32(j) != m.Root && r.states[j] == Free && value > 0 && value != Infinite {
			r.stepper.shiftParent(j, -usedOf(value, r.ascent.Left(int32(j))))
		}
	}
	return r.Price(ctx, reach)
}

// usedOf returns how much of a star's value an ascent took from the arcs that it was added to.
func usedOf(value int64, arcs []heights.Arc) (used int64) {
	for _, arc := range arcs {
		used = max(used, value-arc.Cost)
	}
	return used
}

// addHill turns what a witness has raised into a row.
func (s *stepper) addHill(hill heights.Hill) {
	witness := hill.Nodes[0] % int32(s.N)
	if !s.IsGiven(witness) && !s.IsCandidate(witness) {
		s.duals[witness].shift(float64(hill.Heights[0]))
	}
	if hill.Nodes[0] == s.leaf(witness) {
		hill.Nodes, hill.Heights = hill.Nodes[1:], hill.Heights[1:]
	}
	if len(hill.Nodes) > 0 {
		top := float64(hill.Heights[0])
		s.appendRow(activeRow{Row: hillRow(witness, hill.Nodes, hill.Heights)}, s.newDual(top, s.hillScale(top)))
	}
}

func (d *dual) shift(by float64) {
	d.value += by
	d.mean += by
}

func (s *stepper) shiftParent(i int, by int64) { s.duals[s.N+i].shift(float64(by)) }

// settle lets the steps go on from the multipliers that were certified.
func (s *stepper) settle() {
	for k := range s.duals {
		s.duals[k].value = s.duals[k].mean
	}
}
