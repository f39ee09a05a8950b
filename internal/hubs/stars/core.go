package stars

import (
	"iter"
	"slices"

	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/reuse"
)

// An arc with a greater share than this stays in the core.
const recentShare = 0.001

// arc is a variable of the steps.
type arc struct {
	tail, head int32
	prices     [2]int64 // of its link
	// slack is how far its key lies above those that its star takes.
	slack int64
	share float64
	// pair is the multiplier of row 4, at the first arc of a link. Paired says that it is in such a row with a weight.
	pair   float64
	paired bool
	kind   uint8
}

func (a *arc) link() link { return link{a.head, a.prices} }

// newArc returns one of a link's arcs, with what the former core knew of it.
func newArc(tail int32, k *keyed, kind int, slack int64) arc {
	a := arc{tail: tail, head: k.head, prices: k.prices, slack: slack, kind: uint8(kind)}
	for _, former := range k.recent {
		if former.kind == a.kind {
			a.share, a.paired = former.share, former.paired
		}
	}
	if k.recent != nil && (kind == toSite || k.keys[toSite] == Infinite) {
		a.pair = k.recent[0].pair
	}
	return a
}

// entrance is an arc as its head sees it.
type entrance struct{ tail, arc int32 }

// core holds the arcs that steps may take, and how much of each arc and hub they do.
type core struct {
	arcs  []arc   // by tail; the two of a link follow each other
	first []int32 // by tail
	hubs  []float64
	// These are as the last certificate has them, by hub.
	values, thresholds []int64
	entrances          groups[entrance]
}

func newCore(hubs int) *core {
	return &core{first: make([]int32, hubs+1), hubs: make([]float64, hubs), thresholds: make([]int64, hubs)}
}

func (c *core) from(i int32) []arc { return c.arcs[c.first[i]:c.first[i+1]] }

// into returns the arcs of a kind that end at v.
func (c *core) into(v int32, kind int) []entrance { return c.entrances.at(2*v + int32(kind)) }

// links yields the arcs of each link from hub i.
func (c *core) links(i int32) iter.Seq[[]arc] {
	return func(yield func([]arc) bool) {
		for arcs := c.from(i); len(arcs) > 0; {
			count := 1
			if len(arcs) > 1 && arcs[1].head == arcs[0].head {
				count = 2
			}
			if !yield(arcs[:count]) {
				return
			}
			arcs = arcs[count:]
		}
	}
}

// rebuild takes the arcs of the surveys.
func (c *core) rebuild(team *parallel.Team, vertices int, surveys []survey, values []int64) {
	starts := make([]int, len(surveys)+1)
	for k := range surveys {
		starts[k+1] = starts[k] + len(surveys[k].arcs)
	}
	c.arcs, c.values = reuse.Resized(c.arcs, starts[len(surveys)]), values
	team.Ranges(len(c.hubs), hubsPerPiece, func(_, lo, hi int) {
		s, start := &surveys[lo/hubsPerPiece], starts[lo/hubsPerPiece]
		copy(c.arcs[start:], s.arcs)
		copy(c.thresholds[lo:], s.thresholds)
		c.index(lo, hi, start, start+len(s.arcs))
	})
	c.entrances.fill(team, 2*vertices, len(c.arcs), func(lo, hi int, put *putter[entrance]) {
		for k := lo; k < hi; k++ {
			a := &c.arcs[k]
			put.add(2*a.head+int32(a.kind), entrance{a.tail, int32(k)})
		}
	})
}

// index finds where the arcs of each of a range of hubs end, given a range of arcs.
func (c *core) index(lo, hi, at, end int) {
	for i := lo; i < hi; i++ {
		for at < end && int(c.arcs[at].tail) == i {
			at++
		}
		c.first[i+1] = int32(at)
	}
}

// load takes some arcs, with the hubs' shares. Only a survey can go on from that.
func (c *core) load(arcs []arc, hubs []float64) {
	c.arcs = append(c.arcs[:0], arcs...)
	copy(c.hubs, hubs)
	c.index(0, len(c.hubs), 0, len(c.arcs))
}

// used returns a copy of the links that have a share or a multiplier.
func (c *core) used() (arcs []arc) {
	for i := range int32(len(c.hubs)) {
		for link := range c.links(i) {
			if slices.ContainsFunc(link, func(a arc) bool { return a.share > 0 || a.paired }) {
				arcs = append(arcs, link...)
			}
		}
	}
	return arcs
}

// excess returns by how much a hub's star is too dear to be opened.
func (c *core) excess(i int32, states []State) int64 {
	if states[i] == Open {
		return 0
	}
	return max(0, c.values[i])
}
