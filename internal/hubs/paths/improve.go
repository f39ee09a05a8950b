package paths

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/hubs/near"
	"github.com/mdfmst/mdfmst/internal/numeric"
)

// Mend rebuilds the tree around its faults, until none is left or so much work is done. It reports whether the tree is a solution.
func (b *Builder) Mend(ctx context.Context, guide *Guide, work int) bool {
	b.mending = true
	temperature := b.MendHeat * b.typicalPrice()
	var suspects []int32
	for v := range int32(b.choice.N) {
		if b.isFaulty(v) {
			suspects = append(suspects, v)
		}
	}
	for until := b.Work + work; b.faults > 0 && len(suspects) > 0 && b.Work < until && ctx.Err() == nil; {
		at := b.random.IntN(len(suspects))
		centre := suspects[at]
		if !b.isFaulty(centre) {
			suspects[at], suspects = suspects[len(suspects)-1], suspects[:len(suspects)-1]
			continue
		}
		if links := b.near.At(centre); b.random.IntN(2) == 0 {
			centre = links[b.random.IntN(len(links))].To
		}
		b.journal = b.journal[:0]
		before := b.checkpoint()
		b.look(guide, b.Trust*b.random.Float64(), b.Noise)
		rebuilt := b.rebuild(centre, math.Inf(1))
		if !rebuilt || !b.mends(before.tally, temperature) {
			b.returnTo(before)
			continue
		}
		suspects = b.appendFaulty(suspects)
		b.keep(before)
	}
	return b.faults == 0
}

// appendFaulty appends the faulty vertices among those that the journal names.
func (b *Builder) appendFaulty(suspects []int32) []int32 {
	b.nextSearch()
	for _, c := range b.journal {
		if c.kind != reparented {
			b.see(c.vertex)
			b.see(c.link.To)
		}
	}
	for _, v := range b.list {
		if b.isFaulty(v) {
			suspects = append(suspects, v)
		}
	}
	return suspects
}

// Every vertex is doubted by at least leastDoubt of the typical price. The logarithm of a region's size is that
// of the largest, times a uniform number to the sizePower.
const leastDoubt, sizePower = 0.02, 0.3

// Improve anneals one region of a solution after another, for so much work, and most often where it differs from the guide. Each keeps the best that it saw.
func (b *Builder) Improve(ctx context.Context, guide *Guide, work int) {
	b.mending = false
	var region []int32
	typical := b.typicalPrice()
	doubts := b.doubts(guide, leastDoubt*typical)
	for until := b.Work + work; b.Work < until && ctx.Err() == nil; {
		centre, _ := slices.BinarySearch(doubts, (1-b.random.Float64())*doubts[len(doubts)-1])
		size := int(math.Pow(float64(b.LargestRegion), math.Pow(b.random.Float64(), sizePower)))
		region = append(region[:0], b.around(int32(centre), size, false)...)
		b.anneal(ctx, guide, region, b.Heat*typical*b.random.Float64())
	}
}

// doubts returns the running sum, over the vertices of the tree, of what their hubs and links cost beyond their shares in the guide.
func (b *Builder) doubts(guide *Guide, least float64) []float64 {
	sums, sum := make([]float64, b.choice.N), 0.0
	for v := range int32(b.choice.N) {
		if len(b.links[v]) > 0 {
			sum += cmp.Or(least, 1)
		}
		if guide != nil && len(b.links[v]) > 0 && b.isHub(v) {
			sum += b.vertices[v].HubCost * float64(1-guide.Hubs[v])
		}
		if parent := b.parent[v]; guide != nil && parent != none {
			share := float32(0)
			if link := b.near.Find(v, parent); link >= 0 {
				share = b.shareOf(link, &b.near.Links[link])
			}
			at := slices.IndexFunc(b.links[v], func(l near.Link) bool { return l.To == parent })
			sum += math.Abs(tallyOf(&b.links[v][at], b.isHub(v), b.isHub(parent)).cost) * float64(1-share)
		}
		sums[v] = sum
	}
	b.Work += 40 * b.choice.N
	return sums
}

// Sweep tries a move at one in so many of a solution's vertices, and keeps those that gain.
func (b *Builder) Sweep(ctx context.Context, guide *Guide, stride int) {
	b.mending = false
	for v := int32(0); int(v) < b.choice.N && ctx.Err() == nil; v++ {
		if len(b.links[v]) > 0 && b.random.IntN(stride) == 0 {
			b.journal = b.journal[:0]
			b.try(guide, v, 0)
		}
	}
}

// anneal makes moves in a region while the temperature falls to nothing.
func (b *Builder) anneal(ctx context.Context, guide *Guide, region []int32, heat float64) {
	b.journal = b.journal[:0]
	best, moves := b.checkpoint(), int(b.MovesPerVertex*float64(len(region)))
	for k := 0; k < moves && ctx.Err() == nil; k++ {
		temperature := heat * (1 - float64(k)/float64(moves))
		b.try(guide, region[b.random.IntN(len(region))], temperature*b.random.ExpFloat64())
		if b.cost <= best.cost {
			best = b.checkpoint()
		}
	}
	b.returnTo(best)
}

// try makes a move, and keeps it if it leads to a solution that costs at most so much more.
func (b *Builder) try(guide *Guide, centre int32, allowed float64) {
	before := b.checkpoint()
	b.look(guide, b.Trust*b.random.Float64(), b.Noise*b.random.Float64())
	rebuilt := b.rebuild(centre, b.cost+allowed)
	if rebuilt && b.faults == 0 {
		b.keep(before)
	} else {
		b.returnTo(before)
	}
}

// mends decides on a move while mending. Faults come first, and then the cost.
func (b *Builder) mends(before tally, temperature float64) bool {
	if more := b.faults - before.faults; more != 0 {
		return b.random.Float64() < math.Pow(b.Relapse, float64(more))
	}
	return b.cost <= before.cost+temperature*b.random.ExpFloat64()
}

// typicalPrice returns the median size of those in the tree that are not zero.
func (b *Builder) typicalPrice() float64 {
	var sizes []float64
	for _, e := range b.edges() {
		sizes = append(sizes, math.Abs(e.Cost))
	}
	b.Work += 150 * len(sizes)
	return numeric.Median(sizes)
}
