package stars

import "github.com/mdfmst/mdfmst/internal/hubs/heights"

// listLeftovers lists by how much each of hub i's near arcs would raise its star, which takes them up to a threshold.
func (s *scout) listLeftovers(i int32, threshold, rootKey int64) {
	list := func(tail, head int32, key int64) {
		if key < Infinite/2 {
			s.out.leftovers = append(s.out.leftovers, heights.Arc{Tail: tail, Head: head, Cost: max(0, key)})
		}
	}
	list(s.source(), i, rootKey)
	if _, most := s.arcs(i); most == 0 {
		return
	}
	both := func(k *keyed) {
		list(i, s.leaf(k.head), k.keys[toSite]-threshold)
		list(i, k.head, k.keys[toHub]-threshold)
	}
	near := s.nearLinks(i)
	for _, l := range near {
		s.listed[l.head] = true
		if l.head != s.Root {
			k := s.keys(l, Infinite/2)
			both(&k)
		}
	}
	for at := range s.found {
		if k := &s.found[at]; !s.listed[k.head] {
			both(k)
		}
	}
	for _, l := range near {
		s.listed[l.head] = false
	}
	s.out.work += 10 * len(near)
}

// nearLinks returns those of hub i. They are valid until the next call.
func (s *scout) nearLinks(i int32) []link {
	if s.Links().Whole {
		return s.links[i]
	}
	s.near = s.near[:0]
	for _, l := range s.Links().At(i) {
		s.near = append(s.near, s.arcTo(l.To, l.Prices))
	}
	return s.near
}

// sources returns the arc to the root, and for each vertex one that stands for all arcs to it which are
// not near. So an ascent stops before it would overprice those.
func (c *certifier) sources(slack int64) (arcs []heights.Arc) {
	list := func(head int32, cost int64) {
		arcs = append(arcs, heights.Arc{Tail: c.source(), Head: head, Cost: cost})
	}
	if int(c.Root) < c.C && c.states[c.Root] != Closed {
		list(c.Root, 0)
	}
	if c.Links().Whole {
		return arcs
	}
	for v, own := range c.beyond {
		j := int32(v)
		far := c.arcTo(j, [2]float64{c.Tariff(false).Price(own), c.Tariff(true).Price(own)})
		for kind, head := range [2]int32{c.leaf(j), j} {
			if far.prices[kind] != Infinite {
				list(head, max(slack, far.prices[kind]-c.prizes[kind][j]))
			}
		}
	}
	return arcs
}

// digraph completes the leftover arcs: a solution that enters a closed star also pays its value.
func (r *Relaxation) digraph(slack int64, values []int64) (arcs []heights.Arc, witnesses []int32) {
	m, leftovers := r.Model, append(r.leftovers[:0], r.certifier.sources(slack)...)
	for k := range r.certifier.surveys {
		leftovers = append(leftovers, r.certifier.surveys[k].leftovers...)
	}
	r.leftovers = leftovers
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
