package ascent

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
)

// tie says how readily degree passes between two centrals or groups.
type tie struct {
	a, b     int32
	strength float64
}

// body sums up the centrals of a group.
type body struct {
	size   float64
	ground float64 // the strength of the ties to λ = 0
	// border is the squared strength of the ties that a compact group would have.
	// It keeps a group that happens to be loosely tied from leaping.
	border float64
}

// Regroup builds the groups from the edges in or near the oracle's tree. Drawing
// them anew now and then keeps their borders from leaving marks in λ.
func (s *Stepper) Regroup(g *graph.Graph, reduced *oracle.ReducedCosts, lambda []float64, random *rand.Rand) {
	s.collectTies(g, reduced)
	s.groupByTies(lambda, random)
}

func (s *Stepper) addTie(a, b int32) {
	s.ties = append(s.ties, tie{a, b, 2 / (s.scale[a] + s.scale[b])})
}

func (s *Stepper) groupByTies(lambda []float64, random *rand.Rand) {
	// Every central has total strength about 1/scale, as its own weight assumes.
	for k := range s.ties {
		s.ties[k].strength *= float64(len(s.scale)) / float64(2*len(s.ties)+1)
	}
	s.group = s.group[:0]
	s.limit = s.limit[:0]
	s.weight = append(s.weight[:0], s.scale...)
	bodies := make([]body, len(s.scale))
	for i, scale := range s.scale {
		s.limit = append(s.limit, s.Clip*scale)
		bodies[i] = body{size: 1, border: 1 / (scale * scale)}
		if s.pinned(i, lambda[i]) {
			bodies[i].ground = s.GroundTies / scale
		}
	}
	for ties := slices.Clone(s.ties); len(ties) > 0; {
		bodies, ties = s.addLevel(bodies, ties, random)
	}
	for top := int32(len(s.weight)); len(s.group) < int(top); {
		s.group = append(s.group, top)
	}
	s.power = append(s.power[:len(s.scale)], make([]float64, len(s.weight)-len(s.scale))...)
	s.sum = append(s.sum[:0], make([]float64, len(s.weight)+1)...)
}

// addLevel groups the nodes of the last level, and returns the new one.
func (s *Stepper) addLevel(members []body, ties []tie, random *rand.Rand) ([]body, []tie) {
	parent, count := cluster(len(members), ties, random)
	bodies, strength := make([]body, count), make([]float64, count)
	for k, up := range parent {
		s.group = append(s.group, int32(len(s.weight))+up)
		bodies[up].size += members[k].size
		bodies[up].ground += members[k].ground
		bodies[up].border += members[k].border
	}
	ties = contract(ties, parent, count)
	for _, t := range ties {
		strength[t.a] += t.strength
		strength[t.b] += t.strength
	}
	for k, b := range bodies {
		s.limit = append(s.limit, s.Clip*math.Sqrt(b.size/b.border))
		s.weight = append(s.weight, s.GroupWeight/max(b.ground+strength[k], math.Sqrt(b.border)))
	}
	return bodies, ties
}

// collectTies ties the ends of each backbone edge, and the centrals that
// compete for a terminal.
func (s *Stepper) collectTies(g *graph.Graph, reduced *oracle.ReducedCosts) {
	s.ties = s.ties[:0]
	previous := graph.Edge{V: -1}
	for id, e := range g.Edges {
		switch {
		case !reduced.InTree[id] && reduced.Reduced[id] > s.TieReach*s.unit*s.scale[e.U]:
			continue
		case int(e.V) < g.C:
			s.addTie(e.U, e.V)
		case e.V == previous.V:
			s.addTie(e.U, previous.U)
		}
		previous = e
	}
}

// cluster pairs nodes along strong ties, and lets each node that is left
// join a neighbour's pair.
func cluster(n int, ties []tie, random *rand.Rand) (parent []int32, count int32) {
	type choice struct {
		score float64
		with  int32
	}
	best := make([]choice, n)
	for _, t := range ties {
		score := t.strength * (0.5 + random.Float64())
		if score > best[t.a].score {
			best[t.a] = choice{score, t.b}
		}
		if score > best[t.b].score {
			best[t.b] = choice{score, t.a}
		}
	}
	sets := graph.NewSets(n)
	for k, choice := range best {
		if choice.score > 0 {
			sets.Join(int32(k), choice.with)
		}
	}
	parent = make([]int32, n)
	for k := range parent {
		if sets[k] < 0 {
			parent[k] = count
			count++
		}
	}
	for k := range parent {
		parent[k] = parent[sets.Find(int32(k))]
	}
	return parent, count
}

// contract returns the ties between clusters, with parallel ones added up.
func contract(ties []tie, parent []int32, count int32) []tie {
	end := make([]int32, count+1)
	for k, t := range ties {
		a, b := parent[t.a], parent[t.b]
		ties[k].a, ties[k].b = min(a, b), max(a, b)
		end[min(a, b)+1]++
	}
	for k := range count {
		end[k+1] += end[k]
	}
	sorted := make([]tie, len(ties))
	for _, t := range ties {
		sorted[end[t.a]] = t
		end[t.a]++
	}
	merged, slot := ties[:0], end
	clear(slot)
	for _, t := range sorted {
		if at := int(slot[t.b]); at < len(merged) && merged[at].a == t.a && merged[at].b == t.b {
			merged[at].strength += t.strength
		} else if t.a != t.b {
			slot[t.b] = int32(len(merged))
			merged = append(merged, t)
		}
	}
	return merged
}
