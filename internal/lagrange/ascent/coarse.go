package ascent

import (
	"cmp"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// coarsening is a problem in which groups of centrals have become one.
//
// The far field of λ prices the transport of degree from regions with too many
// terminals to those with too few. A coarse problem with the same imbalances has
// the same far field, and finds it in far fewer and cheaper steps.
type coarsening struct {
	*problem.Problem
	groups    [][]int32 // by input number here: the finer centrals, the one that stands for them first
	terminals []int32   // likewise, after the centrals
	exact     bool      // only centrals at one place were merged
}

// hasFarField looks at blocks of centrals, which must be compact in the order that rank gives.
func (a *Ascent) hasFarField(rank func(i int32) int32) bool {
	p := a.p
	blockOf := func(i int32) int { return int(rank(i)) / a.Coarse.Block }
	lacking, excess := make([]int, p.C/a.Coarse.Block+1), make([]int, p.C/a.Coarse.Block+1)
	for i, limits := range p.Limits {
		lacking[blockOf(int32(i))] += int(limits.Lo) - 2
		excess[blockOf(int32(i))] -= int(limits.Hi) - 2
	}
	for _, e := range a.Best.Tree {
		if int(e.V) >= p.C {
			lacking[blockOf(e.U)]--
			excess[blockOf(e.U)]++
		}
	}
	total := 0
	for block := range lacking {
		total += max(0, lacking[block]) + max(0, excess[block])
	}
	return float64(total) > a.Coarse.Imbalance*float64(p.C)
}

// mergeCentrals groups the centrals along the shortest edges of the candidates.
// It returns no groups if that is of no use.
func (a *Ascent) mergeCentrals() (groups [][]int32, exact bool) {
	p, sets := a.p, graph.NewSets(a.p.C)
	count, edges := p.C, a.nearBackbone()
	for _, e := range edges {
		if p.Points[e.U] != p.Points[e.V] {
			continue
		}
		if sets.Join(e.U, e.V) {
			count--
		}
	}
	exact = float64(p.C-count) >= a.Coarse.Saving*float64(p.C)
	if !exact && (p.C < a.Coarse.Fewest || !a.hasFarField(func(i int32) int32 { return i })) {
		return nil, false
	}
	if !exact {
		// Edges much longer than most join other towns, which the next level may do.
		for _, e := range slices.SortedFunc(slices.Values(edges), func(e, f graph.Edge) int { return cmp.Compare(e.Cost, f.Cost) }) {
			u, v := sets.Find(e.U), sets.Find(e.V)
			fits := -(sets[u] + sets[v]) <= 2*int32(a.Coarse.Shrinkage)
			if u != v && fits && count > p.C/a.Coarse.Shrinkage {
				sets.Merge(u, v)
				count--
			}
		}
	}
	groupOf := make([]int32, p.C)
	for i := range int32(p.C) {
		if sets[i] < 0 {
			groupOf[i] = int32(len(groups))
			groups = append(groups, make([]int32, 0, -sets[i]))
		}
	}
	for i := range int32(p.C) {
		at := groupOf[sets.Find(i)]
		groups[at] = append(groups[at], i)
	}
	return groups, exact
}

// putMiddleFirst moves the member that is nearest to a group's centre to its front.
func putMiddleFirst(p *problem.Problem, group []int32) {
	var centre geometry.Point
	for _, i := range group {
		at, share := p.Embedded[i], float64(len(group))
		centre = geometry.Point{X: centre.X + at.X/share, Y: centre.Y + at.Y/share, Z: centre.Z + at.Z/share}
	}
	middle := slices.Index(group, slices.MinFunc(group, func(i, j int32) int {
		return cmp.Compare(geometry.Exact.Cost(centre, p.Embedded[i]), geometry.Exact.Cost(centre, p.Embedded[j]))
	}))
	group[0], group[middle] = group[middle], group[0]
}

// coarsen makes each group one central, with the degree that the group has left
// once it is a tree. Most of its own terminals cancel against that. A few stay,
// so that degree passes between groups about as readily as before.
func (a *Ascent) coarsen() (*coarsening, error) {
	p := a.p
	groups, exact := a.mergeCentrals()
	if len(groups) < 2 || float64(len(groups)) > (1-a.Coarse.Saving)*float64(p.C) {
		return nil, nil
	}
	leaves := graph.NewAdjacency(p.N, slices.DeleteFunc(slices.Clone(a.Best.Tree), func(e graph.Edge) bool { return int(e.V) < p.C }))
	c := &coarsening{groups: groups, exact: exact}
	spec := &problem.Spec{Metric: p.Metric, Terms: problem.Terms{Factor: p.Network.Factor, LinkPrice: p.Network.LinkPrice}}
	var own []int32
	var thinner thinner
	for _, group := range groups {
		putMiddleFirst(p, group)
		lo, hi := 2, 2
		own = own[:0]
		for _, i := range group {
			lo, hi = lo+int(p.Stated(i).Lo)-2, hi+int(p.Stated(i).Hi)-2
			for _, link := range leaves.At(i) {
				own = append(own, link.To)
			}
		}
		cancelled := min(len(own), hi-2)
		if lo > 2 {
			cancelled = min(cancelled, lo-2)
		}
		if exact {
			own = slices.DeleteFunc(own, func(t int32) bool {
				if cancelled > 0 && p.Points[t] == p.Points[group[0]] {
					cancelled--
					lo--
					hi--
					return true
				}
				return false
			})
		} else if a.lopsided {
			own, lo, hi = thinner.thin(own, lo, hi, a.Coarse.Shrinkage)
		} else if kept := a.Coarse.keptOf(cancelled); cancelled > kept {
			cancelled -= kept
			a.random.Shuffle(len(own), func(i, j int) { own[i], own[j] = own[j], own[i] })
			own = own[cancelled:]
			lo -= cancelled
			hi -= cancelled
		}
		if hi > problem.MaxDegree {
			hi = 0
		} else {
			hi = max(1, hi)
		}
		c.terminals = append(c.terminals, own...)
		spec.Points = append(spec.Points, p.Points[group[0]])
		spec.Vertices = append(spec.Vertices, problem.Vertex{Min: max(1, lo), Max: hi})
	}
	for _, t := range c.terminals {
		spec.Points = append(spec.Points, p.Points[t])
		spec.Vertices = append(spec.Vertices, problem.Vertex{})
	}
	var err error
	c.Problem, err = problem.NewGiven(spec)
	if err != nil || c.Infeasibility() != "" {
		return nil, err
	}
	return c, nil
}

func (c *Coarse) keptOf(cancelling int) int {
	return int(math.Round(c.KeptTerminals * math.Sqrt(float64(max(0, cancelling)))))
}

// thinner divides terminals and degrees alike, and carries the remainders from group to group. That
// shrinks a lopsided problem, in which few terminals lie near enough to cancel, and keeps its far field.
type thinner struct{ terminals, lo int }

func (t *thinner) thin(own []int32, lo, hi, by int) (kept []int32, least, most int) {
	kept = slices.DeleteFunc(own, func(int32) bool {
		t.terminals++
		return t.terminals%by != 1
	})
	t.lo += lo - 2
	least = 2 + t.lo/by
	t.lo = t.lo % by
	if hi > problem.MaxDegree {
		return kept, least, hi
	}
	return kept, least, max(least, 2+(hi-2+by-1)/by)
}
