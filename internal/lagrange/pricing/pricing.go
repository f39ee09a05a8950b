// Package pricing searches the whole graph for the edges that matter under
// given multipliers, without listing a complete graph's edges.
package pricing

import (
	"context"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/sizes"
)

const chunkSize = 128

// source searches a complete graph.
type source interface {
	// setMultipliers prepares the searches among centrals.
	setMultipliers(lambda []float64)
	// nearestCentrals gives each vertex v of the rows the centrals i ≠ v of least c(v,i) − λ(i).
	nearestCentrals(ctx context.Context, best *rows, threads int) error
	// nearestTerminals gives each central i the terminals t of least c(i,t) − least[t-C].
	nearestTerminals(ctx context.Context, best *rows, least []float64, threads int) error
	// backbone returns a minimum spanning tree of the centrals. It may use
	// each central's nearest.
	backbone(ctx context.Context, nearest *rows, threads int) ([]graph.Edge, error)
	// survivors returns a function that appends the edges from v to earlier
	// centrals that the rule does not exclude.
	survivors(rule *rule) func(v int32, edges []graph.Edge) []graph.Edge
}

// Pricer prices one problem. It is not safe for concurrent use.
type Pricer struct {
	p       *problem.Problem
	threads int
	whole   *graph.Graph // set when listing every edge is cheap
	source  source
}

// New returns a pricer that uses up to the given number of threads.
func New(p *problem.Problem, threads int) *Pricer {
	r := &Pricer{p: p, threads: threads}
	switch {
	case !p.Dense() || p.EdgeCount() <= int64(p.N)*sizes.Now.WholeEdgesPerVertex:
		r.whole = p.Whole()
	case p.Points != nil:
		r.source = newSpatial(p)
	default:
		r.source = &dense{p: p}
	}
	return r
}

// Threads returns how many threads the pricer may use.
func (r *Pricer) Threads() int { return r.threads }

// Candidates returns a graph on which the oracle finds the same value at λ as
// on the whole graph. It also holds the edges in keep, and each vertex's best
// edges by reduced cost, so it stays good near λ.
func (r *Pricer) Candidates(ctx context.Context, lambda []float64, keep ...[]graph.Edge) (*graph.Graph, error) {
	return r.Listing(ctx, sizes.Now.Candidates, lambda, keep...)
}

// Listing is Candidates with other numbers of best edges.
func (r *Pricer) Listing(ctx context.Context, lists sizes.Lists, lambda []float64, keep ...[]graph.Edge) (*graph.Graph, error) {
	if r.whole != nil {
		return r.whole, ctx.Err()
	}
	p := r.p
	links := newRows(0, p.C, min(lists.CentralsPerCentral, p.C-1))
	leaves := newRows(p.C, p.N, min(lists.CentralsPerTerminal, p.C))
	wanted := newRows(0, p.C, min(lists.TerminalsPerCentral, p.N-p.C))
	r.source.setMultipliers(lambda)
	for _, best := range [2]*rows{links, leaves} {
		if err := r.source.nearestCentrals(ctx, best, r.threads); err != nil {
			return nil, err
		}
	}
	backbone, err := r.source.backbone(ctx, links, r.threads)
	if err != nil {
		return nil, err
	}
	if wanted.length > 0 {
		err = r.source.nearestTerminals(ctx, wanted, leastKeys(leaves, lambda), r.threads)
	}
	if err != nil {
		return nil, err
	}
	return r.withRequired(append(keep, links.edges, leaves.edges, backbone, wanted.edges)), ctx.Err()
}

// leastKeys returns that of each terminal's best edge, or zero if it has only a required link.
func leastKeys(leaves *rows, lambda []float64) []float64 {
	least := make([]float64, leaves.hi-leaves.lo)
	for k := range least {
		if e := leaves.edges[k*leaves.length]; e != (graph.Edge{}) {
			least[k] = e.Cost - lambda[e.U]
		}
	}
	return least
}

// withRequired returns the graph of the lists and the required edges. The
// searches may have met those at other costs than their own. That does no
// harm: the cheapest tree that must have some edges needs, beside them, only
// edges of the cheapest tree that need not, whatever they cost there.
func (r *Pricer) withRequired(lists [][]graph.Edge) *graph.Graph {
	g := graph.Collect(r.threads, r.p.N, r.p.C, append(lists, r.p.Required))
	g.SetCosts(r.p.Required)
	return g
}

// BestLinks returns each central's best edge to another, or none where the candidates are the whole graph.
func (r *Pricer) BestLinks(ctx context.Context, lambda []float64) ([]graph.Edge, error) {
	if r.whole != nil {
		return nil, nil
	}
	links := newRows(0, r.p.C, 1)
	r.source.setMultipliers(lambda)
	return links.edges, r.source.nearestCentrals(ctx, links, r.threads)
}
