package streets

import (
	"cmp"
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/parallel"
)

// MostRoutes is the limit on the sites' links along the streets.
const MostRoutes = 30_000_000

// ErrTooManyRoutes reports more than that.
var ErrTooManyRoutes = errors.New("there are too many routes")

// Router finds the shortest ways from sites to hubs along the streets.
type Router struct {
	places      []geometry.Point
	links       graph.Adjacency
	hubs, sites [][]graph.Link // their joins
	drops       [][]graph.Link // by node: the sites that join there
	walks       sync.Pool
}

// Router joins the places.
func (m *Map) Router(ctx context.Context, hubs, sites []Joiner) (*Router, error) {
	joined, err := m.Join(ctx, slices.Concat(hubs, sites))
	if err != nil {
		return nil, err
	}
	s, joins := m.newPieces(), make([][]graph.Link, len(joined))
	for k := range joined {
		joins[k] = s.joinsOf(&joined[k])
	}
	edges, _ := s.edges(m.cutOff)
	n := len(s.places)
	r := &Router{places: s.places, links: graph.NewAdjacency(n, edges), hubs: joins[:len(hubs)], sites: joins[len(hubs):], drops: make([][]graph.Link, n)}
	for site, own := range r.sites {
		for _, l := range own {
			r.drops[l.To] = append(r.drops[l.To], graph.Link{To: int32(site), Cost: l.Cost})
		}
	}
	r.walks.New = func() any { return newWalk(n, &r.links) }
	return r, nil
}

func (r *Router) with(use func(*walk)) {
	w, _ := r.walks.Get().(*walk) // the pool holds nothing else
	use(w)
	r.walks.Put(w)
}

// end returns the join by which a walk reaches a site first, with the whole length.
func (r *Router) end(w *walk, site int) graph.Link {
	best := graph.Link{To: none, Cost: math.Inf(1)}
	for _, l := range r.sites[site] {
		if length := w.distances[l.To] + l.Cost; length < best.Cost {
			best = graph.Link{To: l.To, Cost: length}
		}
	}
	return best
}

// nearest returns for each site the link to its nearest hub, which is U.
func (r *Router) nearest() []graph.Edge {
	var starts []graph.Link
	hubAt := map[int32]graph.Link{}
	for hub, joins := range r.hubs {
		for _, l := range joins {
			if other, taken := hubAt[l.To]; !taken || l.Cost < other.Cost {
				hubAt[l.To] = graph.Link{To: int32(hub), Cost: l.Cost}
			}
		}
		starts = append(starts, joins...)
	}
	links, hubs := make([]graph.Edge, len(r.sites)), make([]int32, len(r.places))
	r.with(func(w *walk) {
		for _, v := range w.from(starts, math.Inf(1)) {
			if before := w.came[v].To; before == none {
				hubs[v] = hubAt[v].To
			} else {
				hubs[v] = hubs[before]
			}
		}
		for site := range links {
			end := r.end(w, site)
			links[site] = graph.Edge{U: hubs[max(0, end.To)], V: int32(site), Cost: end.Cost}
		}
	})
	return links
}

// Links returns those up to a length from the hub U to the site V. A site that has none gets its shortest, which a message will need.
func (r *Router) Links(ctx context.Context, reach float64) ([]graph.Edge, error) {
	lists := make([][]graph.Edge, len(r.hubs))
	var count atomic.Int64
	err := parallel.Chunks(ctx, runtime.GOMAXPROCS(0), len(r.hubs), 16, func(_, lo, hi int) {
		for hub := lo; hub < hi && count.Load() <= MostRoutes; hub++ {
			r.with(func(w *walk) { lists[hub] = r.linksOf(w, int32(hub), reach) })
			count.Add(int64(len(lists[hub])))
		}
	})
	if count.Load() > MostRoutes {
		return nil, ErrTooManyRoutes
	}
	stranded := slices.DeleteFunc(r.nearest(), func(e graph.Edge) bool { return e.Cost <= reach || math.IsInf(e.Cost, 1) })
	return slices.Concat(append(lists, stranded)...), err
}

func (r *Router) linksOf(w *walk, hub int32, reach float64) (links []graph.Edge) {
	for _, v := range w.from(r.hubs[hub], reach) {
		for _, drop := range r.drops[v] {
			if length := w.distances[v] + drop.Cost; length <= reach {
				links = append(links, graph.Edge{U: hub, V: drop.To, Cost: length})
			}
		}
	}
	slices.SortFunc(links, func(a, b graph.Edge) int { return cmp.Or(cmp.Compare(a.V, b.V), cmp.Compare(a.Cost, b.Cost)) })
	return slices.CompactFunc(links, func(a, b graph.Edge) bool { return a.V == b.V })
}

// Length returns that of one link, however long it is.
func (r *Router) Length(hub, site int) (length float64) {
	r.with(func(w *walk) {
		w.from(r.hubs[hub], math.Inf(1))
		length = r.end(w, site).Cost
	})
	return length
}

// Route returns the positions on the streets that a link passes, from the hub on, or nil if it is beyond the reach.
func (r *Router) Route(hub, site int, reach float64) (bends []geometry.Point) {
	r.with(func(w *walk) {
		w.from(r.hubs[hub], reach)
		for v := r.end(w, site).To; v != none; v = w.came[v].To {
			bends = append(bends, r.places[v])
		}
	})
	slices.Reverse(bends)
	return bends
}
