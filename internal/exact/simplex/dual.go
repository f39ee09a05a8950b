package simplex

import (
	"context"
	"math"
	"slices"
)

const (
	primalTolerance = 1e-7
	dualTolerance   = 1e-7
	// leastAlpha is the least pivot. Its two computations must agree to within mostDiscord.
	leastAlpha  = 1e-7
	mostDiscord = 1e-7

	// Ties among the reduced costs stall the method, so it first works on costs
	// that are perturbed by about this much.
	perturbation = 2e-6
	// Rounds after the first use the true costs. They end when no reduced cost is wrong.
	mostRounds = 30
	// A run that takes so many pivots for each variable is going round in circles.
	pivotsPerVariable = 50

	// A small box disturbs the basic variables least. It grows while its variable stays there.
	firstBox, boxGrowth = 1.0 / 1024, 64

	// A factorization costs as much as visiting each entry of the matrix so many times.
	factorWork = 12

	leastWeight = 1e-4
)

// Optimize implements linear.Solver.
func (s *Solver) Optimize(ctx context.Context, _ bool) (float64, error) {
	s.restart(true)
	for range mostRounds {
		done, err := s.iterate(ctx, pivotsPerVariable*len(s.costs))
		if err != nil {
			return 0, err
		}
		if !done {
			break
		}
		if again := s.restart(false); again {
			continue
		}
		if value := s.objective(); !math.IsNaN(value) {
			return value, nil
		}
		break
	}
	return 0, ErrTrouble
}

// restart goes back to the true costs and makes the basis dual feasible. Unless
// it is the first, it reports whether the last round's answer is not yet optimal.
func (s *Solver) restart(first bool) (again bool) {
	if !s.factored {
		s.refactor()
	}
	s.working = append(s.working[:0], s.costs...)
	s.pricer.entries = s.pricer.entries[:0]
	s.computeReduced()
	for j, reduced := range s.reduced {
		box := s.box[j]
		s.box[j], s.way[j] = 0, 1
		switch {
		case s.basic[j]:
			s.reduced[j], s.way[j] = 0, 0
		case s.fixed[j]:
			s.way[j] = 0
		case reduced < -dualTolerance:
			s.box[j], s.way[j], again = max(firstBox, boxGrowth*box), -1, true
		}
		again = again || box != 0
	}
	if first || again {
		s.computeValues()
	}
	if first {
		s.perturb()
	}
	return again
}

func (s *Solver) perturb() {
	for j, way := range s.way {
		// Multiples of the golden ratio spread evenly, and repeat from run to run.
		shift := way * perturbation * (1 + float64(uint32(j)*0x9E3779B9>>8)/(1<<24))
		s.working[j] += shift
		s.reduced[j] += shift
	}
}

// refresh refactors in the middle of a round, and shifts the costs that rounding has made wrong.
func (s *Solver) refresh() {
	s.refactor()
	s.computeReduced()
	for j, reduced := range s.reduced {
		switch {
		case s.basic[j] || s.fixed[j]:
			s.way[j] = 0
		case s.way[j] == 0:
			s.way[j] = 1
		}
		if s.way[j]*reduced < 0 {
			s.working[j] -= reduced
			s.reduced[j] = 0
		}
	}
	s.computeValues()
}

// iterate pivots until the basis is primal feasible, or the boxes are too small
// for that. It reports whether it got so far.
func (s *Solver) iterate(ctx context.Context, limit int) (done bool, err error) {
	f, spent := &s.inverse, 0

	for range limit {
		if ctx.Err() != nil {
			return false, ctx.Err()
		}
		// Refactor once the updates have cost as much as that does.
		spent += f.growth()
		if f.updates() == mostUpdates(f.rows) || spent > factorWork*len(s.matrix.rows.entries) {
			s.refresh()
			spent = 0
		}
		place := s.chooseRow()
		if place < 0 {
			return true, nil
		}
		pivoted := s.pivot(place)
		switch {
		case pivoted:
		case f.updates() > 0:
			s.refresh()
		case slices.Max(s.box) > 0:
			return true, nil
		default:
			return false, ErrTrouble
		}
	}
	return false, nil
}

// pivot takes the variable at a place out of the basis, unless that proves unsafe.
func (s *Solver) pivot(place int32) bool {
	f, leaving := &s.inverse, s.slots[place]
	defer s.row.clear()
	entering := s.chooseColumn(math.Copysign(1, leaving.excess))
	if entering.index < 0 {
		return false
	}
	s.scatterColumn(entering.index, 1)
	f.forward(&s.column, s.columnDensity.dense(), true)
	alpha := s.column.value[place]
	s.columnEntries = s.column.drain(s.columnEntries)
	s.columnDensity.note(len(s.columnEntries), f.rows)
	agree := math.Abs(alpha-entering.value) <= mostDiscord*math.Abs(alpha)
	if !agree && (f.updates() > 0 || alpha*entering.value <= 0) {
		return false
	}
	in, out := entering.index, f.variable[place]
	s.stepDuals(entering, out)
	f.forward(&s.row, float64(len(s.rowEntries)) > denseProduct*float64(f.rows), false)
	step := leaving.excess / alpha
	s.stepValues(step, alpha, leaving.weight)
	s.slots[place].excess = 0
	next := f.replace(place, in, alpha)
	s.slots = append(s.slots, slot{s.box[in] + step, math.Inf(1), max(leastWeight, leaving.weight/(alpha*alpha))})
	s.infeasible[next>>6] |= 1 << (next & 63)
	s.basic[in], s.box[in], s.way[in], s.basic[out] = true, 0, 0, false
	if !s.fixed[out] {
		s.way[out] = 1
		s.keepPriced(out)
	}

	return true
}

func (s *Solver) stepDuals(entering entry, out int32) {
	j, reduced := entering.index, s.reduced
	// The test lets a reduced cost be a little wrong. Shifting it to zero keeps the step from going backwards.
	if s.way[j]*reduced[j] < 0 {
		s.working[j] -= reduced[j]
		reduced[j] = 0
	}
	step := reduced[j] / entering.value
	for _, e := range s.pricer.changes {
		reduced[e.index] -= step * e.value
	}
	reduced[j], reduced[out] = 0, -step
}

// stepValues moves the basic variables along the entering column, and updates
// their weights as Forrest and Goldfarb do. By now s.row is B⁻¹ times the leaving row.
func (s *Solver) stepValues(step, alpha, weight float64) {
	products, inverse := s.row.value, 1/alpha
	for _, e := range s.columnEntries {
		slot, ratio := &s.slots[e.index], e.value*inverse
		slot.excess -= step * e.value
		slot.weight += ratio * (ratio*weight - 2*products[e.index])
		if slot.weight < leastWeight {
			slot.weight = leastWeight
		}
		if slot.violation() > primalTolerance {
			s.infeasible[e.index>>6] |= 1 << (e.index & 63)
		}
	}
	s.inverse.work += 3*len(s.columnEntries) + 2*len(s.pricer.changes) + 4*len(s.infeasible)
}
