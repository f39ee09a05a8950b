package repair

import (
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Quick returns some solution of a complete problem without an Infeasibility, in
// linear time: a path through the centrals that need two edges or more, with
// all other vertices dealt out along it as leaves.
func Quick(p *problem.Problem) []graph.Edge {
	var hubs, leaves []int32
	for v := range int32(p.N) {
		if int(v) < p.C && p.MinDegree[v] > 1 {
			hubs = append(hubs, v)
		} else {
			leaves = append(leaves, v)
		}
	}
	if len(hubs) == 0 {
		hubs, leaves = leaves[:1], leaves[1:]
	}
	tree := make([]graph.Edge, 0, p.N-1)
	need, spare := make([]int, len(hubs)), len(leaves)
	for k, hub := range hubs {
		need[k] = int(p.MinDegree[hub])
		if k > 0 {
			tree = append(tree, p.Edge(hubs[k-1], hub))
			need[k]--
		}
		if k < len(hubs)-1 {
			need[k]--
		}
		spare -= need[k]
	}
	for k, hub := range hubs {
		count := need[k] + spare*(k+1)/len(hubs) - spare*k/len(hubs)
		for _, leaf := range leaves[:count] {
			tree = append(tree, p.Edge(hub, leaf))
		}
		leaves = leaves[count:]
	}
	return tree
}
