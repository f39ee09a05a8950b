package check

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"unsafe"

	"github.com/mdfmst/mdfmst/internal/budget"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/proof"
)

// pulls bound the keys of the edges beyond the model from below. If an edge's ends are in a cut's
// degree rows s and t times, net, its coefficient is at most s + t rounded up to an even number. That
// is s and t each rounded up, less 2 if both are odd. Teeth and sets only lower it.
type pulls struct {
	pull    []integer // by vertex: λ, and each cut's weight times s rounded up
	odd     [][]int32 // by vertex: the cuts in which s is odd, in rising order
	weights []integer
}

func (c *checker) fold(cuts []proof.WeightedCut) *pulls {
	f, net := &pulls{pull: slices.Clone(c.lambda), odd: make([][]int32, c.p.N)}, make([]int, c.p.N)
	for k := 0; k < len(cuts) && c.budget.Err() == nil; k++ {
		cut := cuts[k]
		f.weights = budget.Append(c.budget, f.weights, c.multiplier(cut.Weight))
		for _, v := range cut.Cut.AtLeast {
			net[v]++
		}
		for _, v := range cut.Cut.AtMost {
			net[v]--
		}
		for _, v := range slices.Concat(cut.Cut.AtLeast, cut.Cut.AtMost) {
			add(&f.pull[v], f.weights[k].times(whole(net[v]+net[v]&1)))
			if net[v]&1 == 1 {
				f.odd[v] = budget.Append(c.budget, f.odd[v], int32(k))
			}
			net[v] = 0
		}
	}
	return f
}

// shared returns twice the weights of the cuts that are odd at both ends.
func (f *pulls) shared(u, v int32) (sum integer) {
	others := f.odd[v]
	for _, k := range f.odd[u] {
		for len(others) > 0 && others[0] < k {
			others = others[1:]
		}
		if len(others) > 0 && others[0] == k {
			add(&sum, f.weights[k])
		}
	}
	return sum.plus(sum)
}

// lacks reports whether the model lacks an edge, although it would raise the solved relaxation by no more than slack.
func (c *checker) lacks(e graph.Edge, f *pulls, slack integer) bool {
	if math.IsInf(e.Cost, 1) {
		return false
	}
	key := c.cost(e.Cost).minus(f.pull[e.U].plus(f.pull[e.V]))
	excluded := c.exceeds(key, c.latest(e.V), slack) || c.exceeds(key, c.displaced(e.U, e.V), slack)
	if excluded || c.g.Find(e.U, e.V) >= 0 {
		return false
	}
	return !c.exceeds(key.plus(f.shared(e.U, e.V)), c.displaced(e.U, e.V), slack)
}

// missingEdges returns the instance's edges that the model lacks, unless there are more than so many.
func (c *checker) missingEdges(f *pulls, slack integer, most int) (missing []graph.Edge, err error) {
	const chunk = 64
	ctx, stop := context.WithCancelCause(c.budget.Context())
	defer stop(nil)
	var mutex sync.Mutex
	report := func(found []graph.Edge, visits int) {
		mutex.Lock()
		defer mutex.Unlock()
		missing = append(missing, found...)
		if !c.budget.Spend(c.effort*visits) || !c.budget.Hold(2*int(unsafe.Sizeof(graph.Edge{}))*len(found)) {
			stop(c.budget.Err())
		} else if len(missing) > most {
			stop(fmt.Errorf("its multipliers do not exclude the edge %s-%s, nor many others that it leaves out", c.p.ID(missing[0].U), c.p.ID(missing[0].V)))
		}
	}
	eachEdge := c.edgesToSweep(f.pull, slack)
	// The cause of a stop is returned below.
	_ = parallel.Chunks(ctx, runtime.GOMAXPROCS(0), c.p.N, chunk, func(_, lo, hi int) {
		var found []graph.Edge
		visits := 0
		look := func(e graph.Edge) {
			visits += 1 + (len(f.odd[e.U])+len(f.odd[e.V]))/oddPerVisit
			if c.lacks(e, f, slack) {
				found = append(found, e)
			}
		}
		for v := int32(lo); int(v) < hi && ctx.Err() == nil; v++ {
			cells := eachEdge(v, look)
			visits += cells
			if len(found) > 0 || int(v) == hi-1 || visits > c.p.N {
				report(found, visits)
				found, visits = found[:0], 0
			}
		}
	})
	return missing, context.Cause(ctx)
}

// oddPerVisit is how many cuts can be compared in the time of a visit.
const oddPerVisit = 8

// edgesToSweep returns a function that visits the edges from v to earlier centrals, save for some that exceed the
// slack. That returns how many cells it looked at.
func (c *checker) edgesToSweep(pull []integer, slack integer) func(v int32, visit func(graph.Edge)) int {
	g := c.p.Sparse
	if g == nil {
		return c.nearCentrals(pull, slack)
	}
	return func(v int32, visit func(graph.Edge)) int {
		for _, e := range g.Edges[g.First[v]:g.First[v+1]] {
			visit(e)
		}
		return 0
	}
}

// latest returns an edge of the tree whose key is no less than that of any that
// an edge from a central to v can displace.
func (c *checker) latest(v int32) int32 {
	if int(v) >= c.g.C {
		return c.leafEdge[v]
	}
	return c.joins[len(c.joins)-1]
}

// nearCentrals is edgesToSweep for points or a matrix. It passes over
// whole cells of points whose edges to v all exceed the slack. No such edge has
// a key below the cost to the cell's box less its largest pull. And none
// displaces an edge that was taken after v and all of the cell were joined.
func (c *checker) nearCentrals(pull []integer, slack integer) func(v int32, visit func(graph.Edge)) int {
	cells := []geometry.Cell{{Hi: int32(c.p.C)}}
	if c.p.Points != nil {
		cells = geometry.Cells(c.p.Embedded, 0, c.p.C)
	}
	largest, united := make([]integer, len(cells)), make([]int32, len(cells))
	for at, cell := range cells {
		largest[at], united[at] = slices.MaxFunc(pull[cell.Lo:cell.Hi], integer.compare), none
		for i := cell.Lo; i < cell.Hi; i++ {
			united[at] = max(united[at], c.joined(cell.Lo, i))
		}
	}
	excluded := func(v, at int32) bool {
		least := c.p.Tariff(int(v) < c.p.C).Price(c.p.Metric.AtLeast(cells[at].Box.Gaps(&c.p.Embedded[v])))
		if math.IsInf(least, 1) {
			return true
		}
		key := c.cost(least).minus(largest[at].plus(pull[v]))
		if c.exceeds(key, c.latest(v), slack) {
			return true
		}
		return int(v) < c.p.C && c.exceeds(key, c.joins[max(united[at], c.joined(cells[at].Lo, v))], slack)
	}
	var descend func(v, at int32, visit func(graph.Edge)) int
	descend = func(v, at int32, visit func(graph.Edge)) int {
		switch cell := &cells[at]; {
		case cell.Lo >= v || c.p.Points != nil && excluded(v, at):
		case cell.Second != 0:
			return 1 + descend(v, at+1, visit) + descend(v, cell.Second, visit)
		default:
			for i := cell.Lo; i < min(cell.Hi, v); i++ {
				visit(c.p.Edge(i, v))
			}
		}
		return 1
	}
	return func(v int32, visit func(graph.Edge)) int { return descend(v, 0, visit) }
}
