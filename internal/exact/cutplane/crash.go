package cutplane

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/exact/linear"
)

// crash gives the first LP the basis that Edmonds's algorithm would end with under
// the model's multipliers: each vertex and each component has its cheapest way in.
// That is dual feasible, and leaves the simplex method only the degrees to mend.
func (l *lp) crash() {
	g := l.m.Graph
	l.linkEdges()
	place := make([]int32, len(g.Edges))
	for k, c := range l.edges {
		place[c.edge] = int32(k)
	}
	// enter makes the cheapest of some arcs basic in place of a row.
	enter := func(arcs []term, status *linear.Status) {
		best, least := absent, math.Inf(1)
		for _, t := range arcs {
			tail, head, usable := l.ends(t.index)
			if !usable || !l.listed[t.index/2] {
				continue
			}
			key := g.Edges[t.index/2].Cost - l.m.Lambda[tail]
			if int(head) < g.C {
				key -= l.m.Lambda[head]
			}
			if key < least {
				best, least = t.index, key
			}
		}
		if best == absent {
			return
		}
		if arc := &l.edges[place[best/2]].status[best%2]; *arc == linear.AtLower {
			*arc, *status = linear.Basic, linear.AtLower
		}
	}
	var arcs []term
	for v := range int32(g.N) {
		arcs = arcs[:0]
		for _, link := range l.links.At(v) {
			arcs = append(arcs, term{index: arcInto(v, link)})
		}
		enter(arcs, &l.statuses[v])
	}
	for k := range l.rows {
		enter(l.termsOf(l.rows[k].cut), &l.rows[k].status)
	}
}
