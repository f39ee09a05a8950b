// Package anneal improves networks whose hubs are to be chosen, by simulated annealing.
// Every move leads from one solution to another.
package anneal

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const (
	// Of 256 moves at a hub so many try to put another vertex in its place, and so many to close it.
	tradeShare, closeShare = 100, 4
	// Of as many at another vertex that may be a hub, so many try to open it.
	openShare = 3
)

// Annealer works on one network at a time. It is not safe for concurrent use.
type Annealer struct {
	*network
	near        [][]int32
	random      *rand.PCG
	temperature float64
	logs        [1024]float64 // −ln of evenly spread chances

	// A move of several steps notes each, and what they have added to the cost.
	steps  [][3]int32
	change float64
	spare  []int32
}

// New returns an annealer that draws its moves from each vertex's near ones.
func New(p *problem.Choice, near [][]int32, seed uint64) *Annealer {
	a := &Annealer{network: newNetwork(p), near: near, random: rand.NewPCG(seed, 12)}
	for k := range a.logs {
		a.logs[k] = -math.Log((float64(k) + 0.5) / float64(len(a.logs)))
	}
	return a
}

// Load takes a solution.
func (a *Annealer) Load(tree []graph.Edge) { a.load(tree) }

// Tree returns the present solution.
func (a *Annealer) Tree() []graph.Edge { return a.edges() }

// Cool tries a move at each vertex so many times, while the temperature falls geometrically.
func (a *Annealer) Cool(ctx context.Context, sweeps int, hot, cold float64) {
	for sweep := 0; sweep < sweeps && ctx.Err() == nil; sweep++ {
		a.sweep(hot * math.Pow(cold/hot, float64(sweep)/float64(sweeps)))
	}
}

// Quench ends a cooling of so many sweeps with a few that take only gains. One that was stopped
// is still hot, and gets as many as take a few hundredths of a second.
func (a *Annealer) Quench(ctx context.Context, sweeps int, cold float64) {
	const leastSweeps, sweepsPerQuench, largeNetwork, movesAfterStop = 5, 200, 5000, 500_000
	count := leastSweeps
	if len(a.near) < largeNetwork {
		count += sweeps / sweepsPerQuench
	}
	for sweep := 0; sweep < count && (ctx.Err() == nil || (sweep+1)*len(a.near) <= movesAfterStop); sweep++ {
		a.sweep(cold / 3 * math.Pow(0.003, float64(sweep)/float64(count)))
	}
}

func (a *Annealer) sweep(temperature float64) {
	a.temperature = temperature
	for v, near := range a.near {
		if len(near) > 0 {
			a.try(int32(v), near)
		}
	}
}

// try spends one random number on a move at a vertex.
func (a *Annealer) try(v int32, near []int32) {
	dice := a.random.Uint64()
	// The product of two even draws favours the nearest.
	other := a.place[near[(dice&0xfff)*(dice>>12&0xfff)*uint64(len(near))>>24]]
	k, kind := a.place[v], dice>>24&0xff
	allowed := a.temperature * a.logs[dice>>32&1023]
	dice >>= 42
	switch hub := a.isHub(k); {
	case hub && kind < tradeShare:
		a.tryTrade(k, other, allowed)
	case hub && kind < tradeShare+closeShare:
		a.tryClosing(k, allowed, dice)
	case !hub && kind < openShare:
		a.tryOpening(k, other, allowed)
	case len(a.links[k]) > 0 && len(a.links[other]) > 0:
		a.tryRehanging(k, other, allowed, dice)
	}
}

func (a *Annealer) pick(k int32, dice uint64) int32 {
	return a.links[k][(dice&0x3ff)*uint64(len(a.links[k]))>>10]
}

func (a *Annealer) allowsChange(k int32, by int) bool {
	degree, r := len(a.links[k])+by, &a.vertices[a.vertex[k]]
	return degree >= int(r.Lo) && degree <= int(r.Hi)
}

// tryRehanging moves one of k's links from a hub i to the hub j at or beside another place.
// Unless both can afford that, one of j's links goes to i in return.
func (a *Annealer) tryRehanging(k, other int32, allowed float64, dice uint64) {
	i, j, back := a.pick(k, dice), other, none
	if !a.isHub(other) {
		j, back = a.links[other][0], other
	}
	if j == i || j == k || !a.isHub(i) {
		return
	}
	change := a.between(k, j) - a.between(k, i)
	if dice>>10&1 == 0 && a.allowsChange(i, -1) && a.allowsChange(j, 1) {
		if change < allowed && a.toward(k, j) == i {
			a.rehang(k, i, j)
		}
		return
	}
	if back == none {
		back = a.pick(j, dice>>11)
	}
	if back == i || back == k {
		return
	}
	if change+a.between(back, i)-a.between(back, j) >= allowed || a.toward(k, j) != i {
		return
	}
	a.rehang(k, i, j)
	if a.toward(back, i) == j {
		a.rehang(back, j, i)
	} else {
		a.rehang(k, j, i)
	}
}

// tryTrade lets a hub and another vertex take each other's links.
func (a *Annealer) tryTrade(k, other int32, allowed float64) {
	u, v := &a.vertices[a.vertex[k]], &a.vertices[a.vertex[other]]
	if u.MustBeHub() || v.MustBeHub() || !allows(u, len(a.links[other])) || !allows(v, len(a.links[k])) {
		return
	}
	before := a.worth(k, other) + a.worth(other, k)
	a.trade(k, other)
	if a.worth(k, other)+a.worth(other, k)-before >= allowed {
		a.trade(k, other)
	}
}

// step is a rehang that is noted. Places become hubs and cease to be as their links come and go.
func (a *Annealer) step(k, i, j int32) {
	a.steps = append(a.steps, [3]int32{k, i, j})
	if i != none && j != none && len(a.links[i]) > 2 && len(a.links[j]) > 1 {
		a.change += a.between(k, j) - a.between(k, i)
		a.rehang(k, i, j)
		return
	}
	a.change -= a.around(i, j)
	a.rehang(k, i, j)
	a.change += a.around(i, j)
}

// around returns the cost of all that a rehang can change.
func (a *Annealer) around(i, j int32) (cost float64) {
	if i != none {
		cost = a.worth(i, none)
	}
	if j != none {
		cost += a.worth(j, i)
	}
	return cost
}

// settle keeps the noted steps if they lead to a solution that is cheap enough, and else takes them back.
func (a *Annealer) settle(allowed float64) {
	fits := a.change < allowed
	for _, s := range a.steps {
		for _, k := range s {
			fits = fits && (k == none || allows(&a.vertices[a.vertex[k]], len(a.links[k])))
		}
	}
	for at := len(a.steps) - 1; at >= 0 && !fits; at-- {
		a.rehang(a.steps[at][0], a.steps[at][2], a.steps[at][1])
	}
	a.steps, a.change = a.steps[:0], 0
}

// hubAt returns the hub that a place is or hangs on, or none.
func (a *Annealer) hubAt(k int32) int32 {
	switch {
	case a.isHub(k):
		return k
	case len(a.links[k]) == 0:
		return none
	}
	return a.links[k][0]
}

// tryClosing gives each of a hub's sites to the best hub near it, and its other links to one of its neighbours.
func (a *Annealer) tryClosing(i int32, allowed float64, dice uint64) {
	heir := a.pick(i, dice)
	if a.vertices[a.vertex[i]].MustBeHub() || !a.isHub(heir) {
		return
	}
	a.spare = append(a.spare[:0], a.links[i]...)
	for _, k := range a.spare {
		if k == heir {
			continue
		}
		best, least := heir, math.Inf(1)
		for _, v := range a.near[a.vertex[k]] {
			j := a.hubAt(a.place[v])
			canTake := j != none && j != i && !a.isHub(k) && a.allowsChange(j, 1)
			if canTake && a.between(k, j) < least {
				best, least = j, a.between(k, j)
			}
		}
		a.step(k, i, best)
	}
	if a.vertices[a.vertex[i]].MayBeAbsent() {
		a.step(i, heir, none)
	}
	a.settle(allowed)
}

// tryOpening makes a place a hub, with the near links that it needs or that gain.
func (a *Annealer) tryOpening(s, other int32, allowed float64) {
	r := &a.vertices[a.vertex[s]]
	if !r.MayBeHub() || len(a.links[s]) == 0 && a.hubAt(other) == none {
		return
	}
	if len(a.links[s]) == 0 {
		a.step(s, none, a.hubAt(other))
	}
	for _, v := range a.near[a.vertex[s]] {
		k := a.place[v]
		if len(a.links[k]) == 0 || len(a.links[s]) >= int(r.Hi) {
			continue
		}
		i := a.toward(k, s)
		canGive := i != none && i != s && a.allowsChange(i, -1)
		if canGive && (len(a.links[s]) < int(r.Lo) || a.between(k, s) < a.between(k, i)) {
			a.step(k, i, s)
		}
	}
	a.settle(allowed)
}
