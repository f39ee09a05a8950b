package stars

import (
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/reuse"
)

// The items of groups are listed in at most so many parts at once, each of which goes through at least so many sources.
const mostParts, sourcesPerPart = 4, 2000

// groups holds a list for each of some numbers, all in one piece of memory.
type groups[T stand | tie | int32 | entrance] struct {
	first []int32
	items []T
	parts [mostParts]putter[T]
}

// putter counts the items of one part if it has no room yet, and otherwise writes them.
type putter[T stand | tie | int32 | entrance] struct {
	next  []int32
	items []T
}

func (p *putter[T]) add(group int32, item T) {
	if p.items != nil {
		p.items[p.next[group]] = item
	}
	p.next[group]++
}

func (g *groups[T]) at(group int32) []T { return g.items[g.first[group]:g.first[group+1]] }

// fill has the items that come from each range of sources listed twice: to count them, and to place them.
func (g *groups[T]) fill(team *parallel.Team, count, sources int, list func(lo, hi int, put *putter[T])) {
	parts := g.parts[:min(team.Size(), mostParts, 1+sources/sourcesPerPart)]
	listPart := func(k int) { list(k*sources/len(parts), (k+1)*sources/len(parts), &parts[k]) }
	team.Each(len(parts), func(_, k int) {
		parts[k] = putter[T]{next: reuse.Zeroed(parts[k].next, count)}
		listPart(k)
	})
	g.first = reuse.Resized(g.first, count+1)
	place := int32(0)
	for group := range count {
		g.first[group] = place
		for k := range parts {
			place, parts[k].next[group] = place+parts[k].next[group], place
		}
	}
	g.first[count] = place
	g.items = reuse.Resized(g.items, int(place))
	team.Each(len(parts), func(_, k int) {
		parts[k].items = g.items
		listPart(k)
	})
}
