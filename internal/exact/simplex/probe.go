package simplex

import (
	"context"
)

// checkpoint is what a probe must put back.
type checkpoint struct {
	basic  []bool
	slots  []slot
	pivots []float64
	spans  []span // of the rows of U
}

// Probe implements linear.Solver. Updates only append to the inverse, so it
// takes them back without a new factorization.
func (s *Solver) Probe(ctx context.Context, pivots int) (float64, error) {
	f, c := &s.inverse, &s.saved
	if f.updates() > 0 || !s.factored {
		s.refactor()
	}
	c.basic = append(c.basic[:0], s.basic...)
	c.slots = append(c.slots[:0], s.slots...)
	c.pivots = append(c.pivots[:0], f.pivots...)
	c.spans = append(c.spans[:0], f.uRows.spans...)
	s.restart(true)
	for range min(pivots, mostUpdates(f.rows)) {
		if place := s.chooseRow(); place < 0 || ctx.Err() != nil || !s.pivot(place) {
			break
		}
	}
	s.row.clear()
	value := s.objective()
	copy(s.basic, c.basic)
	clear(s.box)
	s.slots = append(s.slots[:0], c.slots...)
	f.pivots = append(f.pivots[:0], c.pivots...)
	f.variable = f.variable[:f.rows]
	f.uRows = lists{append(f.uRows.spans[:0], c.spans...), f.uRows.entries[:f.uSize]}
	f.uColumns = lists{f.uColumns.spans[:f.rows], f.uColumns.entries[:f.uSize]}
	f.etas.reset()
	return value, ctx.Err()
}
