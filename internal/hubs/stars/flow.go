package stars

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/reuse"
)

// A flow first looks for paths with much room, and last for those with the least that is worth sending.
var drops = [...]float32{0.03, 0.003}

// flow looks for cuts, for one thread of a separator. It searches from a witness towards the root, within a
// region upstream of it. All beyond that counts as the root, and so does a hub on which an earlier witness stands.
type flow struct {
	*separator
	visits int

	sent    []float32 // by arc of the support; it holds while the arc's head is in the region
	marks   []flowMark
	stamp   int64
	region  int64  // its stamp
	turn    uint32 // of the witness
	missing float32
	wanting []int32
	queue   []int32
}

// flowMark is what a flow knows of a hub.
type flowMark struct {
	region, seen int64 // stamps
	// A search came to it from the hub next, by an arc of the support, or against one if that is negative.
	next, via    int32
	want, supply float32
}

func newFlow(s *separator) *flow { return &flow{separator: s, marks: make([]flowMark, s.C)} }

// separate returns the cuts that it finds for a range of witnesses.
func (f *flow) separate(lo, hi int32) (cuts []pooledRow) {
	f.sent = reuse.Resized(f.sent, len(f.support))
	for k := lo; k < hi; k++ {
		// Most regions are small, and any size comes up.
		size, draw := f.pace.region, float64(f.draw(k)%(1<<32)+1)/(1<<32)
		if f.IsCandidate(k) {
			size *= f.CandidateRegion
		}
		f.start(k)
		if k == f.Root || f.missing < f.LeastViolation {
			continue
		}
		f.growRegion(int(min(float64(f.C), size/math.Sqrt(draw))))
		if f.isBroken() && len(f.queue) > 1 {
			cuts = append(cuts, newCut(f.queue, k))
		}
	}
	return cuts
}

// start finds the hubs at which a witness lies.
func (f *flow) start(k int32) {
	f.stamp++
	f.region, f.turn, f.missing, f.wanting = f.stamp, f.turnOf(k), 0, f.wanting[:0]
	add := func(hub int32, share float64) {
		if share > leastRoom && f.turns[hub] >= f.turn {
			f.enter(hub)
			f.marks[hub].want = float32(share)
			f.missing += float32(share)
			f.wanting = append(f.wanting, hub)
		}
	}
	if int(k) < f.C {
		add(k, f.core.hubs[k])
	}
	for _, e := range f.core.into(k, toSite) {
		add(e.tail, f.core.arcs[e.arc].share)
	}
	f.visits += 1 + len(f.wanting)
}

func (f *flow) enter(v int32) {
	f.marks[v] = flowMark{region: f.region, supply: f.roots[v]}
	clear(f.sent[f.firstIn[v]:f.firstIn[v+1]])
}

// growRegion takes in up to so many hubs, the nearest first.
func (f *flow) growRegion(size int) {
	f.queue = append(f.queue[:0], f.wanting...)
	for next := 0; next < len(f.queue) && len(f.queue) < len(f.wanting)+size; next++ {
		v := f.queue[next]
		for _, a := range f.support[f.firstIn[v]:f.firstIn[v+1]] {
			if f.marks[a.tail].region != f.region && f.turns[a.tail] >= f.turn {
				f.enter(a.tail)
				f.queue = append(f.queue, a.tail)
			}
		}
	}
	f.visits += 2 * len(f.queue)
}

// isBroken sends what it can. If too much is still missing, it leaves in the queue the hubs from which flow could reach the witness.
func (f *flow) isBroken() bool {
	for _, drop := range drops {
		for f.search(drop) {
			if f.missing < f.LeastViolation {
				return false
			}
		}
	}
	return true
}

// search goes breadth first along all that has more room than a drop, and reports whether it sent any flow.
func (f *flow) search(drop float32) (sent bool) {
	f.stamp++
	f.queue = f.queue[:0]
	for _, v := range f.wanting {
		if f.marks[v].want > drop {
			f.marks[v].seen, f.marks[v].next = f.stamp, v
			f.queue = append(f.queue, v)
		}
	}
	// Once paths are full, the search soon goes on behind them for nothing.
	for at, last := 0, math.MaxInt; at < min(last, len(f.queue)) && f.missing >= f.LeastViolation; at++ {
		if f.visit(f.queue[at], drop) && !sent {
			sent, last = true, 2*at+len(f.wanting)+4
		}
	}
	return sent
}

// visit draws what flow hub v can get at once, and queues the hubs that could give more.
func (f *flow) visit(v int32, drop float32) (sent bool) {
	mark := &f.marks[v]
	if mark.supply > drop {
		amount := f.send(v, mark.supply)
		mark.supply -= amount
		sent = amount > 0
	}
	for at := f.firstIn[v]; at < f.firstIn[v+1]; at++ {
		a := &f.support[at]
		left := a.room - f.sent[at]
		if left <= drop {
			continue
		}
		if f.marks[a.tail].region == f.region {
			f.see(a.tail, v, at)
		} else if amount := f.send(v, left); amount > 0 {
			f.sent[at] += amount
			sent = true
		}
	}
	out := f.out.at(v)
	for _, at := range out {
		if head := f.support[at].head; f.sent[at] > drop && f.marks[head].region == f.region {
			f.see(head, v, ^at)
		}
	}
	f.visits += 2 + len(out)
	return sent
}

func (f *flow) see(v, next, via int32) {
	if mark := &f.marks[v]; mark.seen != f.stamp {
		mark.seen, mark.next, mark.via = f.stamp, next, via
		f.queue = append(f.queue, v)
	}
}

// send passes up to an amount from hub v to the witness, the way that the search came, and returns how much.
func (f *flow) send(v int32, amount float32) float32 {
	end := v
	for ; f.marks[end].next != end; end = f.marks[end].next {
		if via := f.marks[end].via; via >= 0 {
			amount = min(amount, f.support[via].room-f.sent[via])
		} else {
			amount = min(amount, f.sent[^via])
		}
		f.visits++
		if amount <= drops[len(drops)-1] {
			return 0
		}
	}
	amount = min(amount, f.marks[end].want)
	if amount <= drops[len(drops)-1] {
		return 0
	}
	for ; v != end; v = f.marks[v].next {
		if via := f.marks[v].via; via >= 0 {
			f.sent[via] += amount
		} else {
			f.sent[^via] -= amount
		}
	}
	f.marks[end].want -= amount
	f.missing -= amount
	return amount
}
