package paths

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/graph"
)

// A path may pass through a vertex or end there. Its label for each is at twice its number, plus one of these.
const through, end = 0, 1

// label is the best known path from the tree.
type label struct {
	weight float64
	via    int32 // the last link; none in the tree itself
}

var unreached = label{math.Inf(1), none}

// grower keeps the cheapest paths from a growing tree up to date.
type grower struct {
	joined []bool
	labels []label
	queue  graph.Heap[float64]
	fresh  []int32 // the vertices whose links have just changed
	stale  []int32 // the labels that have just been dropped
}

func newGrower(n int) grower { return grower{joined: make([]bool, n), labels: make([]label, 2*n)} }

// Grow builds a tree from the root, by joining the nearest missing vertex again and again. It reports
// whether that reached all. The tree may need Mend. The guide may be nil, and noise is a share of Noise.
func (b *Builder) Grow(guide *Guide, noise float64) bool {
	b.look(guide, b.Trust, noise*b.Noise)
	b.load(b.choice.Required)
	missing := 0
	for v := range int32(b.choice.N) {
		b.joined[v], b.labels[2*v+through], b.labels[2*v+end] = false, unreached, unreached
		if !b.isAbsent(v) {
			missing++
		}
	}
	b.queue, b.fresh = b.queue[:0], b.fresh[:0]
	missing -= b.enter(b.choice.Root())
	b.relabel()
	for missing > 0 && len(b.queue) > 0 {
		weight, slot := b.queue.Pop()
		switch v := slot / 2; {
		case weight != b.labels[slot].weight:
		case slot%2 == through:
			b.spread(v)
		case !b.passesThrough(b.labels[slot].via, v):
			missing -= b.buildPath(v)
			b.relabel()
		}
	}
	b.orient()
	b.Work += 30 * b.choice.N
	return missing == 0
}

// passesThrough reports whether the path that ends with a link passes through v on its way.
func (b *Builder) passesThrough(link, v int32) bool {
	for link != none {
		u := b.near.From(link)
		if u == v {
			return true
		}
		link = b.labels[2*u+through].via
	}
	return false
}

// buildPath adds the path that ends at v, and returns how many missing vertices that joins.
func (b *Builder) buildPath(v int32) (count int) {
	count = b.enter(v)
	for link := b.labels[2*v+end].via; ; {
		u := b.near.From(link)
		reached := b.joined[u]
		count += b.enter(u)
		b.add(u, b.near.Links[link])
		if reached {
			b.fresh = append(b.fresh, u)
			return count
		}
		link = b.labels[2*u+through].via
	}
}

// enter marks v as joined, with all that required links join to it, and returns how many of those were missing.
func (b *Builder) enter(v int32) (count int) {
	if b.joined[v] {
		return 0
	}
	at := len(b.fresh)
	b.joined[v] = true
	b.fresh = append(b.fresh, v)
	for ; at < len(b.fresh); at++ {
		u := b.fresh[at]
		if !b.isAbsent(u) {
			count++
		}
		for _, l := range b.links[u] {
			if !b.joined[l.To] {
				b.joined[l.To] = true
				b.fresh = append(b.fresh, l.To)
			}
		}
	}
	return count
}

// relabel makes the fresh vertices sources. Where one has become dearer, the paths from it are sought anew.
func (b *Builder) relabel() {
	b.stale = b.stale[:0]
	for _, v := range b.fresh {
		source := unreached
		if len(b.links[v]) == 0 || b.hubWithOneMore(v) {
			source.weight = b.hubWeight(v, b.oneMore(v))
		}
		before := b.labels[2*v+through].weight
		b.labels[2*v+through], b.labels[2*v+end] = source, unreached
		// A lone root's paths were priced as a site's.
		if source.weight > before || v == b.choice.Root() && len(b.links[v]) == 1 {
			b.dropPathsFrom(v)
		}
		if source.weight != before && source != unreached {
			b.queue.Push(source.weight, 2*v+through)
		}
	}
	b.fresh = b.fresh[:0]
	for _, slot := range b.stale {
		for _, l := range b.near.At(slot / 2) {
			if b.labels[2*l.To+through] != unreached {
				b.extend(l.To, l.Twin)
			}
		}
	}
}

func (b *Builder) dropPathsFrom(source int32) {
	drop := func(u int32) {
		for link := b.near.First[u]; link < b.near.First[u+1]; link++ {
			v := b.near.Links[link].To
			for slot := 2 * v; slot < 2*v+2; slot++ {
				if b.labels[slot].via == link && !b.joined[v] {
					b.labels[slot] = unreached
					b.stale = append(b.stale, slot)
				}
			}
		}
	}
	at := len(b.stale)
	drop(source)
	for ; at < len(b.stale); at++ {
		if b.stale[at]%2 == through {
			drop(b.stale[at] / 2)
		}
	}
}

func (b *Builder) spread(u int32) {
	b.Work += 60
	for link := b.near.First[u]; link < b.near.First[u+1]; link++ {
		b.extend(u, link)
	}
}

// extend offers the paths that go on from u by a link.
func (b *Builder) extend(u, link int32) {
	l := &b.near.Links[link]
	v := l.To
	b.Work += 5
	if b.joined[v] {
		return
	}
	b.Work += 25
	from, share := b.labels[2*u+through], float32(0)
	if b.guide != nil {
		share = b.guide.Arcs[link]
	}
	fromHub := !b.joined[u] || b.hubWithOneMore(u)
	if b.isPassage(v) {
		step := b.linkWeight(link, tallyOf(l, fromHub, true), share) + b.hubWeight(v, charge(&b.vertices[v], 2))
		b.offer(2*v+through, label{from.weight + max(0, step), link})
	}
	toHub := b.hubWithOneMore(v)
	mayEnd := toHub || fromHub && len(b.links[v]) == 0
	if mayEnd && !b.isAbsent(v) && from.via != l.Twin {
		step := b.linkWeight(link, tallyOf(l, fromHub, toHub), share) + b.hubWeight(v, b.oneMore(v))
		b.offer(2*v+end, label{from.weight + step, link})
	}
}

func (b *Builder) offer(slot int32, path label) {
	if path.weight < b.labels[slot].weight {
		b.labels[slot] = path
		b.queue.Push(path.weight, slot)
	}
}
