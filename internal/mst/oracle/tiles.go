package oracle

import (
	"context"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/reuse"
	"github.com/mdfmst/mdfmst/internal/sizes"
)

const inner = int32(-1)

// A tile is a range of centrals. Points are numbered so that such a range is compact.
func tileSize() int32          { return 1 << sizes.Now.TileDigits }
func tileOf(v int32) int32     { return v >> (sizes.Now.TileDigits & 31) }
func withinTile(v int32) int32 { return v & (tileSize() - 1) }

// tiling finds the backbone tile by tile, and gives the same value as Kruskal's
// algorithm on the whole.
//
// An edge that closes a cycle within its tile is never needed. One that joins a
// component without any edge to another tile is its cheapest way out, and so is
// in the tree. The few others go to a last pass with the edges between tiles,
// where any border vertex of a component can stand for it: all of the component
// is connected by the time that a later edge comes up. So ties must keep their order.
type tiling struct {
	tiles   []tile
	between []passed     // the free edges between tiles
	sets    graph.Sets   // the forced components within each tile, in its own numbers
	roots   graph.Forest // the same, as each tile's forest starts
	border  []int32      // by root of those: its number in the last pass, or inner
	borders int

	workers []tileWorker
	last    []passed
	outer   graph.Forest
	places  []int32
}

type tile struct {
	lo, hi int // of its own edges in the backbone
	taken  []int32
	passed []passed
	cost   float64
}

// passed is an edge of the last pass, between two numbers there.
type passed struct {
	a, b, edge int32
	key        float64
}

type tileWorker struct {
	sorter sorter
	forest graph.Forest
	border []int32
}

// arrange sorts the backbone by tile, with the edges between tiles last.
func (t *tiling) arrange(s *Solution) {
	c := s.g.C
	count := int(tileOf(int32(c)-1)) + 1
	t.tiles = slices.Grow(t.tiles[:0], count)[:count]
	t.sets, t.border = reuse.Resized(t.sets, c), reuse.Resized(t.border, c)
	t.sets.Reset()
	local := func(v int32) int32 { return tileOf(v)*tileSize() + t.sets[tileOf(v)*tileSize():].Find(withinTile(v)) }
	var ends []int32
	for _, id := range s.forced[:c-1-s.missing] {
		if e := s.g.Edges[id]; tileOf(e.U) == tileOf(e.V) {
			t.sets[tileOf(e.U)*tileSize():].Join(withinTile(e.U), withinTile(e.V))
		} else {
			ends = append(ends, e.U, e.V)
		}
	}
	var crossing []backboneEdge
	var crossingIDs []int32
	kept := 0
	for k := range t.tiles {
		t.tiles[k].lo, t.tiles[k].hi = 0, 0
	}
	for k, e := range s.backbone {
		if tileOf(e.u) != tileOf(e.v) {
			crossing = append(crossing, e)
			crossingIDs = append(crossingIDs, s.backboneID[k])
			ends = append(ends, e.u, e.v)
			continue
		}
		if at := &t.tiles[tileOf(e.v)]; at.hi == 0 {
			at.lo = kept
		}
		s.backbone[kept], s.backboneID[kept] = e, s.backboneID[k]
		kept++
		t.tiles[tileOf(e.v)].hi = kept
	}
	copy(s.backbone[kept:], crossing)
	copy(s.backboneID[kept:], crossingIDs)
	// Borders that forced edges join, through whatever tiles, share a number.
	numberOf := s.sets
	for i := range c {
		t.border[i], numberOf[i] = inner, inner
	}
	t.borders = 0
	for _, v := range ends {
		root := s.forcedSets.Find(v)
		if numberOf[root] == inner {
			numberOf[root] = int32(t.borders)
			t.borders++
		}
		t.border[local(v)] = numberOf[root]
	}
	t.roots = reuse.Resized(t.roots, c)
	for v := range int32(c) {
		t.roots[v] = graph.Member{Parent: withinTile(local(v)), Size: max(1, -t.sets[v])}
	}
	t.between = t.between[:0]
	for k, e := range crossing {
		t.between = append(t.between, passed{a: t.border[local(e.u)], b: t.border[local(e.v)], edge: int32(kept + k)})
	}
}

// solve fills in the solution's backbone, in no order, and returns its cost.
func (t *tiling) solve(s *Solution) (cost float64) {
	for len(t.workers) < s.threads {
		t.workers = append(t.workers, tileWorker{forest: make(graph.Forest, tileSize()), border: make([]int32, tileSize())})
	}
	// This is quick, so it is not stopped halfway.
	_ = parallel.Chunks(context.Background(), s.threads, len(t.tiles), 1, func(worker, k, _ int) { t.solveTile(s, &t.workers[worker], k) })
	t.last = append(t.last[:0], t.between...)
	for k, e := range t.between {
		t.last[k].key = s.backbone[e.edge].key(s.Lambda)
	}
	chosen := s.Chosen[:0]
	for k := range t.tiles {
		chosen = append(chosen, t.tiles[k].taken...)
		t.last = append(t.last, t.tiles[k].passed...)
		cost += t.tiles[k].cost
	}
	s.sorter.resize(len(t.last))
	for k := range t.last {
		s.sorter.keys[k] = t.last[k].key
	}
	t.outer = reuse.Resized(t.outer, t.borders)
	t.outer.Reset()
	t.places = reuse.Resized(t.places, len(t.last))
	taken := int32(0)
	for _, item := range s.sorter.sort() {
		e := &t.last[uint32(item)]
		_, apart := t.outer.Join(t.outer.Find(e.a), t.outer.Find(e.b))
		t.places[taken] = e.edge
		taken += apart
	}
	return cost + s.take(append(chosen, t.places[:taken]...)[len(chosen):], 0)
}

func (t *tiling) solveTile(s *Solution, w *tileWorker, k int) {
	at, first := &t.tiles[k], int32(k)*tileSize()
	edges := s.backbone[at.lo:at.hi]
	copy(w.forest, t.roots[first:])
	copy(w.border, t.border[first:])
	forest, border := w.forest, w.border
	places, passes, taken := reuse.Resized(at.taken, int(tileSize())), at.passed[:0], int32(0)
	for _, item := range w.sorter.sortEdges(edges, s.Lambda) {
		k := int32(item)
		a, b := forest.Find(edges[k].u-first), forest.Find(edges[k].v-first)
		x, y := border[a], border[b]
		root, apart := forest.Join(a, b)
		border[root] = max(x, y)
		if x|y|(apart-1) >= 0 {
			passes = append(passes, passed{x, y, int32(at.lo) + k, w.sorter.keys[k]})
			continue
		}
		places[taken] = k
		taken += apart
	}
	at.taken, at.passed, at.cost = places[:taken], passes, s.take(places[:taken], at.lo)
}
