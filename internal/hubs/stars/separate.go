package stars

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/mdfmst/mdfmst/internal/proof"
)

const (
	// A row is added if the mean of the stars breaks it by so much.
	leastViolation = 0.1
	// A flow looks at a region of hubs around its witness. Its size is smallestRegion over a power
	// of an even draw, so most are small and any size comes up.
	smallestRegion, regionPower = 4, 0.7
	// The members of a cut of up to smallCut hubs are no further witnesses in its round.
	smallCut = 5
	// A closed hub follows a hub that is open at least so often.
	homeShare = 0.3
)

// supportArc is an arc between hubs that recent steps took.
type supportArc struct {
	tail, head  int32
	share, flow float32
}

// separator finds the cuts that the mean of the stars breaks, by small maximum flows.
type separator struct {
	random  *rand.Rand
	support []supportArc
	in, out [][]int32 // by hub
	roots   []float32 // by hub: its share of being the root
	used    []float32 // of that, by the current flow
	// The hubs of the current flow's region have its stamp, and those that a search has seen have its own.
	region, seen []int32
	stamp        int32
	queue        []int32
	followers    [][]int32 // by hub: the closed hubs that lie at it
	covered      []bool    // by vertex: it is in a cut of this round
}

func newSeparator(m *Model, seed uint64) separator {
	return separator{
		random: rand.New(rand.NewPCG(seed, 11)), in: make([][]int32, m.C), out: make([][]int32, m.C), roots: make([]float32, m.C), used: make([]float32, m.C),
		region: make([]int32, m.C), seen: make([]int32, m.C), followers: make([][]int32, m.C), covered: make([]bool, m.N),
	}
}

func (r *Relaxation) mean(arc int32, kind int) float32 { return r.core.means[int32(r.C+kind)+2*arc] }

func (r *Relaxation) separate() {
	r.collectSupport()
	r.separatePairs()
	r.findFollowers()
	clear(r.covered)
	for k := range int32(r.N) {
		if k != r.Root && !r.covered[k] {
			r.separateAt(k, int(min(float64(r.C), smallestRegion/math.Pow(r.random.Float64(), regionPower))))
		}
	}
}

func (r *Relaxation) collectSupport() {
	r.support, r.stamp = r.support[:0], 0
	for i := range r.in {
		r.in[i], r.out[i], r.followers[i], r.roots[i], r.region[i], r.seen[i] = r.in[i][:0], r.out[i][:0], r.followers[i][:0], 0, 0, 0
	}
	for arc, head := range r.core.heads {
		tail := r.core.tails[arc]
		if share := r.mean(int32(arc), toHub); share > trace {
			r.in[head], r.out[tail] = append(r.in[head], int32(len(r.support))), append(r.out[tail], int32(len(r.support)))
			r.support = append(r.support, supportArc{tail: tail, head: head, share: share})
		} else if head == r.Root {
			r.roots[tail] = r.mean(int32(arc), toSite)
		}
	}
	if int(r.Root) < r.C {
		r.roots[r.Root] = r.Hubs[r.Root]
	}
}

func (r *Relaxation) separatePairs() {
	for _, back := range r.support {
		i, j, sum := back.head, back.tail, back.share
		first := r.core.first[i]
		if at := slices.Index(r.core.heads[first:r.core.first[i+1]], j); at >= 0 {
			sum += r.mean(first+int32(at), toSite) + r.mean(first+int32(at), toHub)
		}
		if sum > r.Hubs[i]+leastViolation {
			r.addRow(proof.PairRow, []int32{i}, j)
		}
	}
}

func (r *Relaxation) addRow(kind proof.RowKind, set []int32, vertex int32) {
	hash := scatter(uint64(vertex)<<8 | uint64(kind) | 1<<60)
	for _, i := range set {
		hash += scatter(uint64(i) + 1)
	}
	if r.known[hash] {
		return
	}
	row := activeRow{Row: &proof.Row{Kind: kind, Set: slices.Sorted(slices.Values(set)), Vertex: vertex}, hash: hash}
	r.listTerms(&row)
	r.known[hash], r.rows, r.duals = true, append(r.rows, row), append(r.duals, newDual())
}

func scatter(x uint64) uint64 {
	hi, lo := bits.Mul64(x*0x9E3779B97F4A7C15, 0xD6E8FEB86659FD93)
	return hi ^ lo
}

// findFollowers gives each closed hub to the hub that it hangs on, or else to the nearest open one.
// A cut takes them in, since opening one of them would be an easy way around it.
func (r *Relaxation) findFollowers() {
	for v := range int32(r.C) {
		if r.Hubs[v] > 2*trace || r.States[v] == Closed || v == r.Root {
			continue
		}
		home, most := int32(-1), float32(0)
		for _, arc := range r.into[v] {
			if share := r.mean(arc, toSite); share > most {
				home, most = r.core.tails[arc], share
			}
		}
		if at := slices.IndexFunc(r.Near[v], func(u int32) bool { return int(u) < r.C && r.Hubs[u] > homeShare }); home < 0 && at >= 0 {
			home = r.Near[v][at]
		}
		if home >= 0 {
			r.followers[home] = append(r.followers[home], v)
		}
	}
}

// want is a share of the witness that a hub must be sent.
type want struct {
	hub   int32
	share float32
}

// separateAt sends flow from the root to where the witness k lies, within a region of so
// many hubs. All beyond that counts as the root. What the flow cannot reach is a cut.
func (r *Relaxation) separateAt(k int32, size int) {
	var room [32]want
	wants := room[:0]
	if int(k) < r.C && r.Hubs[k] > trace {
		wants = append(wants, want{k, r.Hubs[k]})
	}
	for _, arc := range r.into[k] {
		if share := r.mean(arc, toSite); share > trace {
			wants = append(wants, want{r.core.tails[arc], share})
		}
	}
	inside := r.growRegion(wants, size)
	missing := float32(0)
	for at := range wants {
		for w := &wants[at]; w.share > trace; {
			r.stamp++
			sent := r.pull(w.hub, w.share, inside)
			if w.share -= sent; sent <= 0 {
				missing += w.share
				break
			}
		}
	}
	if missing < leastViolation {
		return
	}
	r.stamp++
	r.queue = r.queue[:0]
	for _, w := range wants {
		if w.share > trace && r.seen[w.hub] != r.stamp {
			r.collect(w.hub)
		}
	}
	small := len(r.queue) <= smallCut
	for _, i := range r.queue {
		r.covered[i] = r.covered[i] || small
		for _, v := range r.followers[i] {
			if r.seen[v] != r.stamp {
				r.queue = append(r.queue, v)
			}
		}
	}
	if len(r.queue) > 1 {
		r.addRow(proof.CutRow, r.queue, k)
	}
}

// growRegion stamps the hubs that lie upstream of some, and clears their flows. It returns the stamp.
func (r *Relaxation) growRegion(wants []want, size int) int32 {
	r.stamp++
	r.queue = r.queue[:0]
	enter := func(i int32) {
		r.region[i], r.used[i], r.queue = r.stamp, 0, append(r.queue, i)
	}
	for _, w := range wants {
		enter(w.hub)
	}
	for next := 0; next < len(r.queue); next++ {
		for _, at := range r.in[r.queue[next]] {
			arc := &r.support[at]
			if arc.flow = 0; r.region[arc.tail] != r.stamp && len(r.queue) < size {
				enter(arc.tail)
			}
		}
	}
	r.Work += 100 * len(r.queue)
	return r.stamp
}

// pull draws up to an amount of flow to hub v, depth first, and returns how much it got.
func (r *Relaxation) pull(v int32, amount float32, inside int32) (got float32) {
	if r.region[v] != inside {
		return amount
	}
	r.seen[v] = r.stamp
	got = min(amount, r.roots[v]-r.used[v])
	r.used[v] += got
	for _, at := range r.in[v] {
		if arc := &r.support[at]; amount-got > tiny && arc.share-arc.flow > tiny && r.seen[arc.tail] != r.stamp {
			more := r.pull(arc.tail, min(amount-got, arc.share-arc.flow), inside)
			arc.flow, got = arc.flow+more, got+more
		}
	}
	for _, at := range r.out[v] {
		if arc := &r.support[at]; amount-got > tiny && r.region[arc.head] == inside && arc.flow > tiny && r.seen[arc.head] != r.stamp {
			more := r.pull(arc.head, min(amount-got, arc.flow), inside)
			arc.flow, got = arc.flow-more, got+more
		}
	}
	return got
}

// tiny is the least flow that is worth sending.
const tiny = 1e-3

// collect queues the hubs from which flow could still reach v.
func (r *Relaxation) collect(v int32) {
	r.seen[v], r.queue = r.stamp, append(r.queue, v)
	for _, at := range r.in[v] {
		if arc := &r.support[at]; arc.share-arc.flow > tiny && r.seen[arc.tail] != r.stamp && r.region[arc.tail] == r.region[v] {
			r.collect(arc.tail)
		}
	}
	for _, at := range r.out[v] {
		if arc := &r.support[at]; arc.flow > tiny && r.seen[arc.head] != r.stamp && r.region[arc.head] == r.region[v] {
			r.collect(arc.head)
		}
	}
}
