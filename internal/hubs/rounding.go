package hubs

import (
	"cmp"
	"math"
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
		if holder[i] = int32(i); state != stars.Free {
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
		if left[j] >= 1 || left[i] < 1 && random.Float32()*(shares[i]*shares[i]+shares[j]*shares[j]) > shares[i]*shares[i] {
			i, j = j, i
		}
		sum, rest := left[i]+left[j], i
		if left[i], left[j] = min(1, sum), max(0, sum-1); sum >= 1 {
			rest = j
		}
		holder[sets.Merge(a, b)] = rest
	}
	var edges []graph.Edge
	for i, near := range m.Near[:m.C] {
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
	fitCount(m, open, shares, states, random)
	return open
}

// fitCount closes and opens hubs until their limits allow for the number of sites.
func fitCount(m *stars.Model, open []bool, shares []float32, states []stars.State, random *rand.Rand) {
	var order []int32
	needed, allowed, sum := 0, 0, m.Sum()
	set := func(i int32, sign int) {
		least, most := m.Shares(i)
		open[i], needed, allowed = sign > 0, needed+sign*least, allowed+sign*most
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
		if least, _ := m.Shares(i); (allowed < sum || !slices.Contains(open, true)) && !open[i] && needed+least <= sum {
			set(i, 1)
		}
	}
}

// cover opens a hub for each site that has none within reach.
func cover(m *stars.Model, open []bool, shares []float32, states []stars.State) {
	for v, near := range m.Near {
		best, served := int32(-1), open[v] || m.IsCandidate(int32(v))
		for _, i := range near {
			if int(i) < m.C && !served && !math.IsInf(m.Price(int32(v), i, false), 1) {
				if served = open[i]; states[i] == stars.Free && (best < 0 || shares[i] > shares[best]) {
					best = i
				}
			}
		}
		// Beyond the near ones there may be more, unless the last of those is out of reach.
		if !served && best >= 0 && (m.Sparse != nil || math.IsInf(m.Price(int32(v), near[len(near)-1], false), 1)) {
			open[best] = true
		}
	}
}
