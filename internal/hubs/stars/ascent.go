package stars

import (
	"cmp"
	"context"
	"slices"

	"github.com/mdfmst/mdfmst/internal/hubs/heights"
)

// A hill becomes a row for each layer: the first has so many hubs, and each next so many times more.
const leastLayer, layerRatio = 6, 2

// The ascent's digraph has a node for each hub, a leaf for each vertex that may be a site, and a source.
func (m *Model) leaf(v int32) int32 { return int32(m.N) + v }
func (m *Model) source() int32      { return 2 * int32(m.N) }

// Ascend runs a dual ascent on what the stars leave of the costs, and lets its rows join the steps with
// the weights that it gave them. It is in all else like Price.
func (r *Relaxation) Ascend(ctx context.Context, reach float64) (*Certificate, error) {
	m := r.Model
	if !m.ascends || r.roomForHeights() < 0 {
		return r.Price(ctx, reach)
	}
	r.splitHills()
	before, err := r.certifier.certify(ctx, r.multipliers(), r.states, wish{slack: r.slack(reach), former: r.core, leftovers: true})
	if err != nil || before.Value == Infinite {
		return before, err
	}
	arcs, witnesses := r.digraph(r.slack(reach), before.Values)
	hills, err := r.ascent.Raise(ctx, int(m.source())+1, arcs, m.source(), witnesses)
	if err != nil {
		return nil, err
	}
	// Rows that lie near each other then follow each other, which spares the cache.
	slices.SortFunc(hills, func(a, b heights.Hill) int { return cmp.Compare(slices.Min(a.Nodes), slices.Min(b.Nodes)) })
	for _, hill := range hills {
		for layer := range hill.Layers(leastLayer, layerRatio) {
			r.addHill(layer)
		}
	}
	for j, value := range before.Values {
		if int32(j) != m.Root && r.states[j] == Free && value > 0 && value != Infinite {
			r.pool.parent[j] -= float64(usedOf(value, r.ascent.Left(int32(j))))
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
func (r *Relaxation) addHill(hill heights.Hill) {
	witness := hill.Nodes[0] % int32(r.N)
	if r.Vertices[witness].MayBeSite() {
		r.pool.served[witness] += float64(hill.Heights[0])
	}
	if hill.Nodes[0] == r.leaf(witness) {
		hill.Nodes, hill.Heights = hill.Nodes[1:], hill.Heights[1:]
	}
	if len(hill.Nodes) > 0 {
		r.pool.rows = append(r.pool.rows, pooledRow{Row: hillRow(witness, hill.Nodes, hill.Heights), weight: float64(hill.Heights[0])})
	}
}

// roomForHeights returns how many more the rows may have.
func (r *Relaxation) roomForHeights() int { return r.HeightsPerVertex*r.N - r.pool.heights() }
