package stars

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/reuse"
)

// Round takes steps of a size that is this share of the typical cost, and then adds the
// rows that the mean of the stars breaks.
func (r *Relaxation) Round(steps int, rate float32) {
	for k := range r.duals {
		r.duals[k].mean = 0
	}
	for range steps {
		r.setKeys()
		r.chooseStars()
		r.findSlopes()
		r.move(rate*r.scale, 1/float32(steps))
	}
	for at, count := range r.counts {
		r.core.means[at] += freshness * (count/float32(steps) - r.core.means[at])
	}
	clear(r.counts)
	copy(r.Hubs, r.core.means)
	r.Work += steps * (2*len(r.keyOf) + len(r.terms) + 5*len(r.duals))
	r.dropIdleRows(idleSteps * rowRate * rate * r.scale)
	r.separate()
}

func (r *Relaxation) setKeys() {
	c, n := &r.core, r.N
	served, parent, keys := r.duals[:n], r.duals[n:n+r.C], r.keyOf
	for i := range parent {
		keys[i] = c.costs[i] - served[i].value + parent[i].value
	}
	if int(r.Root) < r.C {
		keys[r.Root] -= parent[r.Root].value
	}
	arcKeys, costs := keys[r.C:], c.costs[r.C:]
	for arc, head := range c.heads {
		arcKeys[2*arc], arcKeys[2*arc+1] = costs[2*arc]-served[head].value, costs[2*arc+1]-parent[min(int(head), len(parent)-1)].value
	}
	for _, arc := range r.into[r.Root] {
		arcKeys[2*arc] -= parent[c.tails[arc]].value
	}
	counted := 0
	for k, d := range r.duals[n+r.C:] {
		row := &r.rows[k]
		if row.Divisor != 0 {
			for i, share := range r.shares[counted] {
				keys[i] -= d.value * share
			}
			counted++
		} else if d.value > 0 {
			for _, at := range r.terms[row.lo:row.middle] {
				keys[at] -= d.value
			}
			for _, at := range r.terms[row.middle:row.end] {
				keys[at] += d.value
			}
		}
	}
}

func (r *Relaxation) chooseStars() {
	for _, at := range r.chosen {
		r.taken[at] = 0
	}
	r.chosen = r.chosen[:0]
	for i := range int32(r.C) {
		if r.core.costs[i] < float32(Unformed) {
			r.chooseStar(i)
		}
	}
	for _, at := range r.chosen {
		r.taken[at] = 1
		r.counts[at]++
	}
}

func (r *Relaxation) chooseStar(i int32) {
	lo, hi := r.core.first[i], r.core.first[i+1]
	value, rootArc := r.keyOf[i], int32(-1)
	if hi > lo && r.core.heads[hi-1] == r.Root {
		if hi--; r.keyOf[int32(r.C)+2*hi] < 0 {
			rootArc = int32(r.C) + 2*hi
			value += r.keyOf[rootArc]
		}
	}
	first := int32(r.C) + 2*lo
	keys := r.keyOf[first : first+2*(hi-lo)]
	r.scratch = reuse.Resized(r.scratch, len(keys)/2)
	best, gain, negative := r.scratch, float32(0), 0
	for k := range best {
		key := min(keys[2*k], keys[2*k+1])
		best[k], gain, negative = key, gain+min(key, 0), negative+int(math.Float32bits(key)>>31)
	}
	forced := r.States[i] == Open
	if value+gain >= 0 && !forced {
		return
	}
	need, most := r.arcs(i)
	count, threshold := min(len(best), max(need, min(most, negative))), float32(-1e-30)
	if count != negative {
		gain, threshold = lowestSum(best, count)
		if value+gain >= 0 && !forced {
			return
		}
	}
	if r.chosen = append(r.chosen, i); rootArc >= 0 {
		r.chosen = append(r.chosen, rootArc)
	}
	for k := 0; k < len(keys) && count > 0; k += 2 {
		if min(keys[k], keys[k+1]) <= threshold {
			at := first + int32(k)
			if keys[k+1] < keys[k] {
				at++
			}
			r.chosen, count = append(r.chosen, at), count-1
		}
	}
}

// lowestSum returns the sum and the greatest of so many lowest keys, which it puts in order at the front.
// The core lists a hub's arcs by their keys at its pricing, so few are far from their places.
func lowestSum(keys []float32, count int) (sum, greatest float32) {
	if count == 0 {
		return 0, 0
	}
	for k := 1; k < len(keys); k++ {
		key, at := keys[k], min(k, count-1)
		if k >= count && key >= keys[at] {
			continue
		}
		for ; at > 0 && keys[at-1] > key; at-- {
			keys[at] = keys[at-1]
		}
		keys[at] = key
	}
	for _, key := range keys[:count] {
		sum += key
	}
	return sum, keys[count-1]
}

// findSlopes finds by how much the stars break each row.
func (r *Relaxation) findSlopes() {
	c, n := &r.core, r.N
	r.slopes = reuse.Zeroed(r.slopes, len(r.duals))
	served, parent := r.slopes[:n], r.slopes[n:n+r.C]
	for v := range served {
		served[v] = 1
	}
	for _, at := range r.chosen {
		arc := (at - int32(r.C)) >> 1
		switch {
		case arc < 0:
			served[at]--
			parent[at]++
		case (at-int32(r.C))&1 == toHub:
			parent[c.heads[arc]]--
		case c.heads[arc] == r.Root:
			parent[c.tails[arc]]--
			fallthrough
		default:
			served[c.heads[arc]]--
		}
	}
	for i, role := range r.Roles {
		if role == problem.Candidate {
			served[i] = 0
		}
	}
	if int(r.Root) < r.C {
		parent[r.Root] = 0
	}
	counted := 0
	for k := range r.rows {
		row, sum := &r.rows[k], int32(0)
		for _, at := range r.terms[row.lo:row.middle] {
			sum += int32(r.taken[at])
		}
		for _, at := range r.terms[row.middle:row.end] {
			sum -= int32(r.taken[at])
		}
		r.slopes[n+r.C+k] = -row.constant - float32(sum)
		if row.Divisor != 0 {
			for i, share := range r.shares[counted] {
				r.slopes[n+r.C+k] -= share * float32(r.taken[i])
			}
			counted++
		}
	}
}

// move is a step of Adam, by Kingma and Ba: each multiplier moves by its mean slope over the
// root of its mean squared slope. One whose slope keeps its sign gains speed, as in Rprop.
func (r *Relaxation) move(size, weight float32) {
	free := r.N + r.C
	for k, slope := range r.slopes {
		d := &r.duals[k]
		if k == free {
			size *= rowRate
		}
		d.momentum = inertia*d.momentum + (1-inertia)*slope
		d.power = memory*d.power + (1-memory)*slope*slope
		step := d.momentum / float32(math.Sqrt(float64(d.power+leastPower)))
		if step*step > 0.7 && (k < free || d.value > 0) {
			d.gain = min(1e4, d.gain*growth)
		} else {
			d.gain = max(1, d.gain*0.9)
		}
		d.value = min(mostWeight, max(-mostWeight, d.value+size*d.gain*step))
		if k >= free && d.value < 0 {
			d.value = 0
		}
		d.mean += weight * d.value
	}
}
