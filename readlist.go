package mdfmst

import (
	"context"
	"math"

	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/bridge"
	"github.com/mdfmst/mdfmst/internal/files/meaning"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/plan"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/mst"
)

// listed is a list of links as it fits one network.
type listed struct {
	meaning.List
	p       *problem.Network
	result  *Result
	notices []message.Message
	err     error
}

// misfits counts the links that are not the network's.
func (l *listed) misfits() int {
	if l.err != nil {
		return math.MaxInt
	}
	count := len(l.Faults)
	for _, e := range l.result.Tree {
		u, v := l.p.Internal[e.U], l.p.Internal[e.V]
		if math.IsInf(l.p.Cost(u, v), 1) || e.Cost != l.p.Price(u, v, true) && e.Cost != l.p.Price(u, v, false) {
			count++
		}
	}
	return count
}

// readList takes the rules for streets that a plan names. Otherwise it takes those that fit better, and for a layer of ours the first, which named none.
func (r resultReader) readList(ctx context.Context) (*Result, error) {
	best := r.list(ctx)
	ours := best.Drawing != nil && best.Drawing.Ours
	rules := 1
	if ours && best.Drawing.StreetRules != 0 {
		rules = best.Drawing.StreetRules
	}
	if ours && !r.lenient || !ours && best.misfits() > 0 {
		other, err := r.underRules(ctx, rules)
		if err == nil && other.p != r.p {
			l := other.list(ctx)
			if l.misfits() < best.misfits() || ours && l.misfits() == best.misfits() {
				best = l
			}
		}
	}
	if best.err != nil {
		return nil, best.err
	}
	result := best.result
	result.origin = &origin{faults: best.Faults}
	if best.Drawing != nil {
		result.origin.flags = best.Drawing.Flags
	}
	if r.lenient && best.Faults != nil {
		best.notices = append(best.notices, message.New("left out %s of the warm start that no longer fit, first %s", problem.Count(len(best.Faults), "link"), best.Faults[0]))
		result.origin.faults = nil
	}
	result.ReadNotices = message.Tell(ctx, best.notices)
	r.settle(result, best.p)
	return result, nil
}

func (r resultReader) list(ctx context.Context) *listed {
	tables := meaning.Reader{Options: meaning.Options{Columns: r.p.Reading.Choices}}
	heard, use := r.p.Stored(), meaning.Checked
	if r.lenient {
		use = meaning.Started
	}
	l := &listed{p: r.p, result: summary{Status: Unknown}.result()}
	l.List, l.err = tables.ReadPairs(ctx, r.Text, heard, use)
	l.notices = heard.Notices
	l.result.setLinks(r.p, l.Pairs)
	return l
}

// setLinks gives each its price, unless it brings a cost that differs from that.
func (r *Result) setLinks(p *problem.Network, pairs []meaning.Pair) {
	r.Tree = make(mst.Tree, len(pairs))
	for k, pair := range pairs {
		r.Tree[k] = instance.Edge{U: pair.U, V: pair.V, Cost: 1} // so that none passes for a supply link
	}
	actual, _ := bridge.EdgesIn(p, r.Tree) // the pairs are the instance's
	r.Hubs, r.Unserved = bridge.HubsOut(p, actual), bridge.UnservedOut(p, actual)
	prices := make(map[[2]int32]float64, len(pairs))
	for _, e := range p.Visible(p.WithPrices(actual)) {
		prices[problem.Ends(p.Input[e.U], p.Input[e.V])] = e.Cost
	}
	for k, pair := range pairs {
		price, found := prices[problem.Ends(int32(pair.U), int32(pair.V))]
		if !found {
			price = p.Price(p.Internal[pair.U], p.Internal[pair.V], true)
		}
		if pair.HasCost && differs(p, pair.Cost, price) {
			price = pair.Cost
		}
		r.Tree[k].Cost = price
	}
}

// differs allows for other solvers, which print costs with fewer digits than they have.
func differs(p *problem.Network, listed, cost float64) bool {
	unit, difference := p.Goal().ValueUnit().Size(), math.Abs(listed-cost)
	return unit != 0 && difference >= unit/2 || difference > 1e-5*math.Abs(cost)
}

// moveTo turns a tree of another laying of the streets into the links of a network that lie at the same places.
func (r *Result) moveTo(p, from *problem.Network) {
	stored, d := from.Stored(), &plan.Drawing{Ours: true}
	degrees := make([]int32, from.N)
	for _, e := range r.Tree {
		path := plan.Course(stored, stored.Display, int32(e.U), int32(e.V))
		d.Strokes = append(d.Strokes, plan.Stroke{From: from.Labels.ID(e.U), To: from.Labels.ID(e.V), Path: path})
		degrees[e.U]++
		degrees[e.V]++
	}
	for v, vertex := range stored.Vertices {
		if degrees[v] > 0 && vertex.Role != problem.Junction {
			d.Marks = append(d.Marks, plan.Mark{ID: from.Labels.ID(v), At: stored.Display[v], IsHub: vertex.IsCentral()})
		}
	}
	r.Multipliers = nil
	r.setLinks(p, meaning.ListOf(d, p.Stored(), meaning.Started).Pairs)
}
