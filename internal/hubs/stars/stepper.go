package stars

import (
	"context"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/proof"
	"github.com/mdfmst/mdfmst/internal/reuse"
)

// dual is a multiplier with what its steps remember.
type dual struct {
	value, mean     float64 // the latter over the last round
	momentum, power float32
	gain            float32 // it grows while the row stays broken
	scale           float32 // the size of its steps at a rate of 1
}

// sampleEvery says which steps have their value worked out.
const sampleEvery = 5

// stepper moves the multipliers, in floats and on a core. It only suggests them.
type stepper struct {
	*core
	work int

	duals   []dual // of the vertices, of the hubs' parents, and of the rows
	rows    []activeRow
	known   map[uint64]bool
	terms   []term
	columns columns
	heights []float32 // by vertex, all zero between uses

	served  []int32   // the vertices that are no candidates
	prizeOf []int32   // by variable of an arc: the dual that comes off its cost
	prizes  []float64 // by dual: its value, close together
	stars   []star    // those that can open

	keyOf   []float64 // by variable
	taken   []float32 // likewise
	counts  []float32 // likewise
	chosen  []int32
	scratch []float64
	slopes  []float32 // by dual
}

// star is a hub with its variables in the core.
type star struct {
	hub, lo, end int32 // those of its arcs run from lo to end
	rootArc      int32 // or -1
	need, most   int32
	forced       bool
}

// newStepper makes each vertex worth the way to a near hub.
func newStepper(c *core) *stepper {
	s := &stepper{core: c, duals: make([]dual, c.N+c.C), known: map[uint64]bool{}, heights: make([]float32, c.N)}
	for v := range int32(c.N) {
		var way [2]float64
		nearest := c.Nearest[v]
		if at := slices.IndexFunc(nearest, func(u int32) bool { return int(u) < c.C }); at >= 0 {
			own := c.Cost(v, nearest[at])
			way = [2]float64{float64(c.ticks(own * c.Tariff(false).Factor)), float64(c.ticks(own * c.Tariff(true).Factor))}
		}
		if c.IsGiven(v) || c.IsCandidate(v) {
			way[toSite] = 0
		} else {
			s.served = append(s.served, v)
		}
		if v == c.Root {
			way[toHub] = 0
		}
		s.duals[v] = s.newDual(way[toSite], c.scale)
		if int(v) < c.C {
			s.duals[c.N+int(v)] = s.newDual(way[toHub], c.scale)
		}
	}
	for _, row := range c.fixedRows {
		s.appendRow(activeRow{Row: row}, s.newDual(0, s.RowRate*s.scale))
	}
	return s
}

func (s *stepper) newDual(value float64, scale float32) dual {
	return dual{value: value, mean: value, power: s.FirstPower, gain: 1, scale: scale}
}

// load takes copies of other multipliers and rows.
func (s *stepper) load(duals []dual, rows []activeRow) {
	s.duals = append(s.duals[:0], duals...)
	s.rows = append(s.rows[:0], rows...)
	clear(s.known)
	for _, row := range s.rows {
		s.known[row.hash] = true
	}
}

// loadCore writes the stars and the rows in terms of a new core.
func (s *stepper) loadCore(states []State) {
	count := len(s.costs)
	s.keyOf = reuse.Resized(s.keyOf, count)
	s.taken = reuse.Zeroed(s.taken, count)
	s.counts = reuse.Resized(s.counts, count)
	s.terms, s.chosen, s.stars, s.prizeOf = s.terms[:0], s.chosen[:0], s.stars[:0], s.prizeOf[:0]
	for _, head := range s.heads {
		s.prizeOf = append(s.prizeOf, head, int32(s.N)+min(head, int32(s.C)-1))
	}
	for i := range int32(s.C) {
		if s.costs[i] == barred {
			continue
		}
		need, most := s.arcs(i)
		t := star{
			hub: i, lo: s.variable(s.first[i], 0), end: s.variable(s.first[i+1], 0), rootArc: -1,
			need: int32(need), most: int32(most), forced: states[i] == Open,
		}
		if t.end > t.lo && s.heads[s.first[i+1]-1] == s.Root {
			t.end -= 2
			t.rootArc = t.end
		}
		s.stars = append(s.stars, t)
	}
	for k := range s.rows {
		s.listTerms(&s.rows[k])
	}
}

// multipliers returns the means of the last round, in whole ticks.
func (s *stepper) multipliers() proof.Stars {
	whole := func(k int) int64 { return int64(max(-s.mostWeight, min(s.mostWeight, s.duals[k].mean))) }
	m := proof.Stars{Served: make([]int64, s.N), Parent: make([]int64, s.C)}
	for v := range m.Served {
		m.Served[v] = whole(v)
	}
	for i := range m.Parent {
		m.Parent[i] = whole(s.N + i)
	}
	for k, row := range s.rows {
		if weight := whole(s.N + s.C + k); weight > 0 {
			m.Rows = append(m.Rows, proof.WeightedRow{Row: row.Row, Weight: weight})
		}
	}
	return m
}

// round takes steps, and returns the share of them that took each variable, and their mean value.
func (s *stepper) round(ctx context.Context, rate float32) (shares []float32, value float64) {
	s.prizes = reuse.Resized(s.prizes, len(s.duals))
	s.slopes = reuse.Resized(s.slopes, len(s.duals))
	for k := range s.duals {
		s.duals[k].mean, s.prizes[k] = 0, s.duals[k].value
	}
	clear(s.counts)
	s.columns.load(len(s.costs), s.rows, s.terms)
	steps, samples := s.StepsPerRound, 0
	for step := 0; step < steps && ctx.Err() == nil; step++ {
		s.setKeys()
		s.chooseStars()
		s.findSlopes()
		if step%sampleEvery == 0 {
			value += s.lagrangian()
			samples++
		}
		s.move(rate, 1/float64(steps))
	}
	for at := range s.counts {
		s.counts[at] /= float32(steps)
	}
	s.work += steps * (2*len(s.keyOf) + len(s.terms) + 5*(len(s.served)+s.C+len(s.rows)))
	return s.counts, value / float64(samples)
}

func (s *stepper) setKeys() {
	keys, prizes := s.keyOf, s.prizes
	served, parent := prizes[:s.C], prizes[s.N:s.N+s.C]
	for i, cost := range s.costs[:s.C] {
		keys[i] = cost - served[i] + parent[i]
	}
	arcKeys, costs := keys[s.C:][:len(s.prizeOf)], s.costs[s.C:][:len(s.prizeOf)]
	for at, k := range s.prizeOf {
		arcKeys[at] = costs[at] - prizes[k]
	}
	for _, arc := range s.into[s.Root] {
		arcKeys[2*arc] -= parent[s.tails[arc]]
	}
	for k, weight := range prizes[s.N+s.C:] {
		if weight > 0 {
			for _, t := range s.terms[s.rows[k].lo:s.rows[k].end] {
				keys[t.variable] -= weight * float64(t.coefficient)
			}
		}
	}
}

func (s *stepper) chooseStars() {
	for _, at := range s.chosen {
		s.taken[at] = 0
	}
	s.chosen = s.chosen[:0]
	for k := range s.stars {
		s.chooseStar(&s.stars[k])
	}
	for _, at := range s.chosen {
		s.taken[at] = 1
		s.counts[at]++
	}
}

func (s *stepper) chooseStar(t *star) {
	value, keys := s.keyOf[t.hub], s.keyOf[t.lo:t.end]
	hasRoot := t.rootArc >= 0 && s.keyOf[t.rootArc] < 0
	if hasRoot {
		value += s.keyOf[t.rootArc]
	}
	gain, least, negative := 0.0, barred, int32(0)
	for k := 1; k < len(keys); k += 2 {
		key := min(keys[k-1], keys[k])
		gain += min(key, 0)
		least = min(least, key)
		negative += int32(math.Float64bits(key) >> 63)
	}
	if value+gain >= 0 && !t.forced {
		return
	}
	count, threshold := min(int32(len(keys)/2), max(t.need, min(t.most, negative))), -1e-30
	switch count {
	case negative:
	case 1:
		gain, threshold = least, least
	default:
		gain, threshold = s.lowestSum(keys, int(count))
	}
	if value+gain >= 0 && !t.forced {
		return
	}
	s.chosen = append(s.chosen, t.hub)
	if hasRoot {
		s.chosen = append(s.chosen, t.rootArc)
	}
	for k := 1; k < len(keys) && count > 0; k += 2 {
		if min(keys[k-1], keys[k]) <= threshold {
			at := t.lo + int32(k)
			if keys[k-1] <= keys[k] {
				at--
			}
			s.chosen = append(s.chosen, at)
			count--
		}
	}
}

// lowestSum returns the sum and the greatest of the keys of so many cheapest arcs.
// The core lists a hub's arcs by their keys at its pricing, so few are far from their places.
func (s *stepper) lowestSum(keys []float64, count int) (sum, greatest float64) {
	if count == 0 {
		return 0, 0
	}
	s.scratch = reuse.Resized(s.scratch, count)
	lowest := s.scratch
	for arc := range len(keys) / 2 {
		key, at := min(keys[2*arc], keys[2*arc+1]), min(arc, count-1)
		if arc >= count && key >= lowest[at] {
			continue
		}
		for ; at > 0 && lowest[at-1] > key; at-- {
			lowest[at] = lowest[at-1]
		}
		lowest[at] = key
	}
	for _, key := range lowest {
		sum += key
	}
	return sum, lowest[count-1]
}

// findSlopes finds by how much the stars break each row.
func (s *stepper) findSlopes() {
	slopes, parent := s.slopes, s.slopes[s.N:s.N+s.C]
	copy(parent, s.taken)
	for _, v := range s.served {
		slopes[v] = 1
		if int(v) < s.C {
			slopes[v] -= s.taken[v]
		}
	}
	for _, at := range s.chosen {
		if arc := int(at) - s.C; arc >= 0 {
			slopes[s.prizeOf[arc]]--
		}
	}
	for _, arc := range s.into[s.Root] {
		parent[s.tails[arc]] -= s.taken[s.variable(arc, toSite)]
	}
	if int(s.Root) < s.C {
		parent[s.Root] = 0
	}
	s.columns.violations(s.chosen, slopes[s.N+s.C:])
}

// lagrangian returns the value of a step: the cost of its stars, and each row's violation times its multiplier.
func (s *stepper) lagrangian() (value float64) {
	for _, at := range s.chosen {
		value += s.costs[at]
	}
	for _, v := range s.served {
		value += float64(s.slopes[v]) * s.prizes[v]
	}
	for k := s.N; k < len(s.slopes); k++ {
		value += float64(s.slopes[k]) * s.prizes[k]
	}
	return value
}

func (s *stepper) move(rate float32, weight float64) {
	for _, v := range s.served {
		s.moveRange(int(v), int(v)+1, -s.mostWeight, rate, weight)
	}
	s.moveRange(s.N, s.N+s.C, -s.mostWeight, rate, weight)
	s.moveRange(s.N+s.C, len(s.duals), 0, rate, weight)
}

// moveRange is a step of Adam, by Kingma and Ba: each multiplier moves by its mean slope over the
// root of its mean squared slope. One whose slope keeps its sign gains speed, as in Rprop.
func (s *stepper) moveRange(lo, hi int, least float64, rate float32, weight float64) {
	p := &s.Parameters
	duals, slopes, prizes := s.duals[lo:hi], s.slopes[lo:hi], s.prizes[lo:hi]
	for k := range duals {
		// This keeps the means of an idle multiplier from becoming subnormal numbers, which are slow.
		d, slope := &duals[k], slopes[k]+1e-12
		d.momentum = p.Inertia*d.momentum + (1-p.Inertia)*slope
		d.power = p.Memory*d.power + (1-p.Memory)*slope*slope
		step := d.momentum / float32(math.Sqrt(float64(d.power+p.LeastPower)))
		if step*step > p.Steady && d.value > least {
			d.gain = min(p.MostGain, d.gain*p.Growth)
		} else if d.gain > 1 {
			d.gain = max(1, d.gain*p.Shrinkage)
		}
		d.value = min(s.mostWeight, max(least, d.value+float64(rate*d.scale*d.gain*step)))
		d.mean += weight * d.value
		prizes[k] = d.value
	}
}
