package stars

import "github.com/mdfmst/mdfmst/internal/hubs/heights"

// listLeftovers lists by how much each of hub i's near arcs would raise its star, which takes so many of those found.
func (c *certifier) listLeftovers(i int32, taken, most int) {
	list := func(tail, head int32, key int64) {
		if key < Infinite/2 {
			c.near.leftovers = append(c.near.leftovers, heights.Arc{Tail: tail, Head: head, Cost: max(0, key)})
		}
	}
	if i != c.Root {
		list(c.source(), i, c.keys(c.link(i, c.Root), Infinite/2).key+c.rootKey[i])
	}
	if most == 0 {
		return
	}
	// An arc takes the place of the last one, unless the star would rather have both.
	threshold := int64(0)
	if taken > 0 && (taken == most || c.found[taken-1].key > 0) {
		threshold = c.found[taken-1].key
	}
	links := c.Links().At(i)
	both := func(k keyed) {
		list(i, c.leaf(k.head), k.keys[toSite]-threshold)
		list(i, k.head, k.keys[toHub]-threshold)
	}
	for _, l := range links {
		c.listed[l.To] = true
		if l.To != c.Root {
			both(c.keys(c.arcTo(l.To, l.Prices), Infinite/2))
		}
	}
	for _, k := range c.found {
		if !c.listed[k.head] {
			both(k)
		}
	}
	for _, l := range links {
		c.listed[l.To] = false
	}
	c.work += 10 * len(links)
}

// listSources lists the arc to the root, and for each vertex one that stands for all arcs to it which are
// not near. So an ascent stops before it would overprice those.
func (c *certifier) listSources(reach float32) {
	list := func(head int32, cost int64) {
		c.near.leftovers = append(c.near.leftovers, heights.Arc{Tail: c.source(), Head: head, Cost: cost})
	}
	if int(c.Root) < c.C && c.states[c.Root] != Closed {
		list(c.Root, 0)
	}
	if c.Links().Whole {
		return
	}
	for v, own := range c.beyond {
		j := int32(v)
		far := c.arcTo(j, [2]float64{c.Tariff(false).Price(own), c.Tariff(true).Price(own)})
		for kind, head := range [2]int32{c.leaf(j), j} {
			if far.prices[kind] != Infinite {
				list(head, max(c.slack(reach), far.prices[kind]-c.prizes[kind][j]))
			}
		}
	}
}

// digraph completes the leftover arcs: a solution that enters a closed star also pays its value.
func (r *Relaxation) digraph(leftovers []heights.Arc, values []int64) (arcs []heights.Arc, witnesses []int32) {
	m := r.core.Model
	arcs = leftovers[:0]
	for _, arc := range leftovers {
		j := arc.Head
		if int(j) < m.C && r.states[j] == Free {
			arc.Cost += max(0, values[j])
		}
		if arc.Cost < Infinite {
			arcs = append(arcs, arc)
		}
	}
	for v := range int32(m.N) {
		switch central := int(v) < m.C; {
		case v == m.Root:
		case central && r.states[v] == Open:
			witnesses = append(witnesses, v)
		case !m.IsCandidate(v):
			witnesses = append(witnesses, m.leaf(v))
			if central && r.states[v] == Free {
				arcs = append(arcs, heights.Arc{Tail: v, Head: m.leaf(v)})
			}
		}
	}
	return arcs, witnesses
}
