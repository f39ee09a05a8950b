package streets

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
)

const (
	// A loose end within nearMiss metres of a line may have been meant to meet it.
	nearMiss = 5
	// A shortcut is plain if it saves a site so many metres, and this share of its way.
	plainMetres, plainShare = 100, 0.25
)

// Shortcut is a place at which lines do not meet, though that would plainly shorten the way to a site.
type Shortcut struct {
	At geometry.Point
	// Gap is its width in metres, or 0 at a crossing.
	Gap  float64
	Site int
}

// Shortcuts returns the crossing and the gap that save the most, if any is plain. Without sources the ways start at the first site.
func (m *Map) Shortcuts(ctx context.Context, sites, sources []geometry.Point) (found []Shortcut, err error) {
	gaps, errGaps := gather(ctx, len(m.nodes), func(found []meeting, v int32) []meeting {
		if !m.isLoose(v) || m.Snap >= nearMiss {
			return found
		}
		return m.appendGaps(found, v, nearMiss)
	})
	crossings, err := m.crossings(ctx, func(a, b *Line) bool { return !m.JoinCrossings && (!a.Noded || !b.Noded) })
	if err := cmp.Or(errGaps, err); err != nil || len(sites) == 0 || len(gaps)+len(crossings) == 0 {
		return nil, err
	}
	feet, err := gather(ctx, len(sites), func(found []foot, k int32) []foot { return append(found, m.nearest(m.spot(sites[k]))) })
	if err != nil {
		return nil, err
	}
	if len(sources) == 0 {
		sources = sites[:1]
	}
	// A gap that is an overshoot is among the crossings too.
	gaps = slices.DeleteFunc(gaps, func(g meeting) bool { return g.to.distance == 0 })
	for _, tried := range [2][]meeting{crossings, gaps} {
		if best, plain := m.bestShortcut(tried, feet, sources); plain {
			found = append(found, best)
		}
	}
	return found, ctx.Err()
}

func (m *Map) bestShortcut(tried []meeting, sites []foot, sources []geometry.Point) (best Shortcut, plain bool) {
	if len(tried) == 0 {
		return best, false
	}
	s := m.newPieces()
	var starts []graph.Link
	for _, at := range sources {
		starts = append(starts, s.joinsOf(&Joined{Joiner: Joiner{At: at}, feet: append(m.joins(at, 0), m.feeds[at]...)})...)
	}
	ends, shortcuts := make([]int32, len(sites)), make([]graph.Edge, len(tried))
	for k, f := range sites {
		ends[k] = s.nodeAt(f)
	}
	for k, g := range tried {
		shortcuts[k] = graph.Edge{U: s.nodeAt(g.from), V: s.nodeAt(g.to), Cost: g.to.distance / m.Metres}
	}
	edges, _ := s.edges(make([]bool, len(m.segments)))
	search := func(edges []graph.Edge) *walk {
		links := graph.NewAdjacency(len(s.places), edges)
		w := newWalk(len(s.places), &links)
		w.from(starts, math.Inf(1))
		return w
	}
	before, after := search(edges), search(slices.Concat(edges, shortcuts))
	most := plainMetres / m.Metres
	for site, v := range ends {
		saving := before.distances[v] - after.distances[v]
		if saving > most && saving >= plainShare*before.distances[v] {
			best.Site, most, plain = site, saving, true
		}
	}
	// Of the shortcuts on the new way, the one across which the saving grows the most.
	savingAt := func(v int32) float64 { return min(before.distances[v]-after.distances[v], math.MaxFloat64) }
	growth := math.Inf(-1)
	for v := ends[best.Site]; plain && after.came[v].To != none; v = after.came[v].To {
		k := int(after.came[v].ID) - len(edges)
		if gain := savingAt(v) - savingAt(after.came[v].To); k >= 0 && gain >= growth {
			best.At, best.Gap, growth = m.position(tried[k].from), tried[k].to.distance, gain
		}
	}
	return best, plain
}
