package stars

import "github.com/mdfmst/mdfmst/internal/reuse"

// arcList numbers the variables of the steps. Hub i is variable i, and the two
// kinds of arc k are the variables C + 2k and the next.
type arcList struct {
	first        []int32 // by tail
	tails, heads []int32
	costs        []float64 // by variable; one that cannot be taken costs barred
	means        []float32 // likewise
}

const barred = float64(Infinite)

// core holds the arcs that steps may take, and how often the recent ones did.
type core struct {
	*Model
	arcList
	into [][]int32 // by vertex: the arcs that end there

	former arcList // its memory serves the next list
	place  []int32 // by vertex, all zero between uses
}

func newCore(m *Model) *core {
	c := &core{Model: m, into: make([][]int32, m.N), place: make([]int32, m.N)}
	c.forget(make([]float32, m.C))
	return c
}

// forget drops all arcs, and takes the hubs' shares.
func (c *core) forget(hubs []float32) {
	c.first, c.tails, c.heads = reuse.Zeroed(c.first, c.C+1), c.tails[:0], c.heads[:0]
	c.means = append(c.means[:0], hubs...)
}

func (c *core) hubs() []float32 { return c.means[:c.C] }

func (c *core) variable(arc int32, kind int) int32 { return int32(c.C+kind) + 2*arc }

func (c *core) mean(arc int32, kind int) float32 { return c.means[c.variable(arc, kind)] }

// find returns the arc from i to j, or -1.
func (c *core) find(i, j int32) int32 {
	if int(i) >= c.C {
		return -1
	}
	for arc := c.first[i]; arc < c.first[i+1]; arc++ {
		if c.heads[arc] == j {
			return arc
		}
	}
	return -1
}

// blend takes in the share of a round's steps that took each variable.
func (c *core) blend(shares []float32) {
	for at, share := range shares {
		c.means[at] += c.Freshness * (share - c.means[at])
	}
}

// eachRecent visits the heads of hub i's arcs that steps took in the last few rounds.
func (c *core) eachRecent(i int32, visit func(head int32)) {
	for arc := c.first[i]; arc < c.first[i+1]; arc++ {
		if c.mean(arc, toSite)+c.mean(arc, toHub) > c.RecentShare {
			visit(c.heads[arc])
		}
	}
}

// rebuild takes the near arcs of the stars that are near to opening, with their former means.
func (c *core) rebuild(near *survey, values []int64, states []State, reach float32) {
	c.arcList, c.former = c.former, c.arcList
	c.first = append(c.first[:0], 0)
	c.tails = c.tails[:0]
	c.heads = c.heads[:0]
	c.costs = reuse.Zeroed(c.costs, c.C)
	c.means = append(c.means[:0], c.former.means[:c.C]...)
	for i := range int32(c.C) {
		arcs := near.at(i)
		far := values[i] > c.StarReach*c.slack(reach)*int64(c.Limits[i].Lo) && c.means[i] < c.RecentShare
		if values[i] == Infinite || states[i] == Free && far {
			arcs = nil
		}
		c.keep(i, arcs)
		c.costs[i] = float64(c.hubCost[i])
		if len(arcs) == 0 && states[i] != Open {
			c.costs[i] = barred
		}
	}
	for v := range c.into {
		c.into[v] = c.into[v][:0]
	}
	for arc, head := range c.heads {
		c.into[head] = append(c.into[head], int32(arc))
	}
}

// keep appends hub i's arcs.
func (c *core) keep(i int32, arcs []link) {
	lo, hi := c.former.first[i], c.former.first[i+1]
	for arc := lo; arc < hi; arc++ {
		c.place[c.former.heads[arc]] = c.variable(arc, 0)
	}
	for _, l := range arcs {
		c.tails = append(c.tails, i)
		c.heads = append(c.heads, l.head)
		for kind, price := range l.prices {
			mean := float32(0)
			if at := c.place[l.head]; at > 0 && price != Infinite {
				mean = c.former.means[int(at)+kind]
			}
			c.costs = append(c.costs, float64(price))
			c.means = append(c.means, mean)
		}
	}
	for _, head := range c.former.heads[lo:hi] {
		c.place[head] = 0
	}
	c.first = append(c.first, int32(len(c.heads)))
}

// linkShares returns the share of the recent steps that took each near link, in the direction away from the root.
func (c *core) linkShares() []float32 {
	near := c.Links()
	shares := make([]float32, len(near.Links))
	for i := range int32(c.C) {
		heads := c.heads[c.first[i]:c.first[i+1]]
		for k, head := range heads {
			c.place[head] = 1 + c.first[i] + int32(k)
		}
		for link := near.First[i]; link < near.First[i+1]; link++ {
			l := &near.Links[link]
			arc := c.place[l.To] - 1
			if arc >= 0 && l.To == c.Root {
				shares[l.Twin] += c.mean(arc, toSite)
			} else if arc >= 0 {
				shares[link] += c.mean(arc, toSite) + c.mean(arc, toHub)
			}
		}
		for _, head := range heads {
			c.place[head] = 0
		}
	}
	return shares
}
