package hubs

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/hubs/stars"
)

// round opens hubs so that each region gets about as many as its shares add up to. It is
// pivotal sampling along the shortest links: of two open shares one is settled, and the other takes the rest.
func round(m *stars.Model, shares []float32, states []stars.State, random *rand.Rand) []bool {
	left, holder, sets := slices.Clone(shares), make([]int32, m.C), graph.NewSets(m.C)
	for i, state := range states {
		holder[i] = int32(i)
		if state != stars.Free {
			left[i] = float32(state - stars.Closed)
		}
	}
	merge := func(i, j int32) {
		a, b := sets.Find(i), sets.Find(j)
		if a == b {
			return
		}
		i, j = holder[a], holder[b]
		// The hub that was open more often on its own is the likelier to win.
		own, other := shares[i]*shares[i], shares[j]*shares[j]
		if left[j] >= 1 || left[i] < 1 && random.Float32()*(own+other) > own {
			i, j = j, i
		}
		sum, rest := left[i]+left[j], i
		left[i], left[j] = min(1, sum), max(0, sum-1)
		if sum >= 1 {
			rest = j
		}
		holder[sets.Merge(a, b)] = rest
	}
	var edges []graph.Edge
	for i, near := range m.Nearest[:m.C] {
		for _, j := range near {
			if int(j) < m.C && (int32(i) < j || len(near) < 4) {
				edges = append(edges, m.Edge(int32(i), j))
			}
		}
	}
	slices.SortFunc(edges, func(e, f graph.Edge) int { return cmp.Compare(e.Cost, f.Cost) })
	for _, e := range edges {
		merge(e.U, e.V)
	}
	for i := range int32(m.C - 1) {
		merge(i, i+1)
	}
	open := make([]bool, m.N)
	for i, share := range left {
		open[i] = states[i] == stars.Open || states[i] == stars.Free && share > random.Float32()
	}
	return open
}

// fitCount closes and opens hubs until their limits allow for the number of sites.
func fitCount(m *stars.Model, open []bool, shares []float32, states []stars.State, random *rand.Rand) {
	var order []int32
	needed, allowed, sum := 0, 0, m.Sum()
	set := func(i int32, sign int) {
		least, most := m.Shares(i)
		open[i] = sign > 0
		needed += sign * least
		allowed += sign * most
	}
	for _, i := range random.Perm(m.C) {
		if open[i] {
			set(int32(i), 1)
		}
		if states[i] == stars.Free {
			order = append(order, int32(i))
		}
	}
	slices.SortStableFunc(order, func(i, j int32) int { return cmp.Compare(shares[i], shares[j]) })
	for _, i := range order {
		if least, _ := m.Shares(i); needed > sum && open[i] && least > 0 {
			set(i, -1)
		}
	}
	for _, i := range slices.Backward(order) {
		least, _ := m.Shares(i)
		tooFew := allowed < sum || !slices.Contains(open, true)
		if tooFew && !open[i] && needed+least <= sum {
			set(i, 1)
		}
	}
}

// evenShares spreads the hubs evenly.
func evenShares(m *stars.Model) []float32 {
	shares, each := make([]float32, m.C), float32(m.Sum())/float32(m.C)
	for i := range int32(m.C) {
		// A hub that needs few links still takes several.
		least, most := m.Shares(i)
		shares[i] = min(0.9, each/float32(max(1, least+1, min(most-1, 5))))
	}
	return shares
}
