package oracle

import (
	"math"
	"math/bits"
	"slices"

	"github.com/mdfmst/mdfmst/internal/reuse"
)

// Dendrogram lays the centrals out so that every component that Kruskal's
// algorithm formed is an interval. The largest key on the tree path between
// two centrals is then the largest height between their positions.
type Dendrogram struct {
	Order    []int32 // the central at each position
	Position []int32 // the inverse of Order
	Clusters []Cluster

	heights    []float64 // row k holds the maxima of windows of length 2^k
	next, tail []int32
	head       []int32
	above      []float64

	gathered, sorted []backboneEdge
}

// Cluster is a component of two or more centrals, Order[Start:Start+Size].
type Cluster struct{ Start, Size int32 }

// Dendrogram describes the tree. Forced edges count as infinitely cheap.
// The result is valid until the next call of this method or of ReducedCosts.
func (s *Solution) Dendrogram() *Dendrogram {
	d, c := &s.dendrogram, s.g.C
	d.next = reuse.Resized(d.next, c)
	d.head = reuse.Resized(d.head, c)
	d.tail = reuse.Resized(d.tail, c)
	d.above = reuse.Resized(d.above, c)
	d.Clusters = d.Clusters[:0]
	for i := range int32(c) {
		d.head[i], d.tail[i] = i, i
	}
	s.sets.Reset()
	merge := func(u, v int32, height float64) {
		a, b := s.sets.Find(u), s.sets.Find(v)
		head, tail := d.head[a], d.tail[b]
		d.next[d.tail[a]], d.above[d.tail[a]] = d.head[b], height
		root := s.sets.Merge(a, b)
		d.head[root], d.tail[root] = head, tail
		d.Clusters = append(d.Clusters, Cluster{head, -s.sets[root]})
	}
	for _, id := range s.forced[:c-1-s.missing] {
		merge(s.g.Edges[id].U, s.g.Edges[id].V, math.Inf(-1))
	}
	for _, e := range s.byKey() {
		merge(e.u, e.v, e.cost)
	}
	d.layOut(d.head[s.sets.Find(0)], c)
	return d
}

// byKey returns the chosen backbone edges in the order of Kruskal's algorithm,
// each with its key for a cost. Gathering them first spares most cache misses.
func (s *Solution) byKey() []backboneEdge {
	d := &s.dendrogram
	d.gathered = reuse.Resized(d.gathered, s.missing)
	for k, id := range s.Chosen[:s.missing] {
		d.gathered[k] = backboneEdge{s.g.Edges[id].U, s.g.Edges[id].V, s.key(id)}
	}
	if !s.tiled {
		return d.gathered
	}
	s.sorter.resize(s.missing)
	for k, e := range d.gathered {
		s.sorter.keys[k] = e.cost
	}
	d.sorted = reuse.Resized(d.sorted, s.missing)
	for k, item := range s.sorter.sort() {
		d.sorted[k] = d.gathered[uint32(item)]
	}
	return d.sorted
}

func (d *Dendrogram) layOut(first int32, c int) {
	d.Order, d.Position = reuse.Resized(d.Order, c), reuse.Resized(d.Position, c)
	rows := bits.Len(uint(c))
	d.heights = reuse.Resized(d.heights, rows*c)
	for at, i := 0, first; at < c; at, i = at+1, d.next[i] {
		d.Order[at], d.Position[i], d.heights[at] = i, int32(at), d.above[i]
	}
	for k := range d.Clusters {
		d.Clusters[k].Start = d.Position[d.Clusters[k].Start]
	}
	for row := 1; row < rows; row++ {
		below, half := d.heights[(row-1)*c:], 1<<(row-1)
		for at := range max(0, c-2*half) {
			height := below[at]
			if other := below[at+half]; other > height {
				height = other
			}
			d.heights[row*c+at] = height
		}
	}
}

// Height returns the largest key on any tree path between the centrals at
// positions lo to hi, with lo < hi.
func (d *Dendrogram) Height(lo, hi int32) float64 {
	row := bits.Len32(uint32(hi-lo)) - 1
	windows := d.heights[row*len(d.Order):]
	return max(windows[lo], windows[hi-1<<row])
}

// Bottleneck returns the largest key on the tree path between two centrals.
func (d *Dendrogram) Bottleneck(i, j int32) float64 {
	a, b := d.Position[i], d.Position[j]
	return d.Height(min(a, b), max(a, b))
}

// Deepest returns the central whose clusters are largest in total. As a root
// it spares the most cuts, since no cut's set holds the root.
func (d *Dendrogram) Deepest() int32 {
	change := make([]int64, len(d.Order)+1)
	for _, c := range d.Clusters {
		change[c.Start] += int64(c.Size)
		change[c.Start+c.Size] -= int64(c.Size)
	}
	var best, depth, most int64
	for at := range d.Order {
		depth += change[at]
		if depth > most {
			best, most = int64(at), depth
		}
	}
	return d.Order[best]
}

// NoRoot asks Sets for every proper cluster.
const NoRoot = int32(-1)

// Sets returns the clusters that lack the root and merge later than they form.
// Their directed cuts carry an optimal dual solution of the spanning tree LP.
// The sets share one copy of Order.
func (d *Dendrogram) Sets(root int32) (sets [][]int32) {
	order := slices.Clone(d.Order)
	at, last := NoRoot, int32(len(d.Order)-1)
	if root != NoRoot {
		at = d.Position[root]
	}
	for _, c := range d.Clusters {
		end := c.Start + c.Size - 1
		if c.Start <= at && at <= end || c.Size > last {
			continue
		}
		formed := d.Height(c.Start, end)
		if (c.Start == 0 || d.heights[c.Start-1] > formed) && (end == last || d.heights[end] > formed) {
			sets = append(sets, order[c.Start:end+1:end+1])
		}
	}
	return sets
}
