package hubs

import (
	"context"
	"math"
	"math/rand/v2"
	"sync"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/hubs/paths"
	"github.com/mdfmst/mdfmst/internal/hubs/stars"
	"github.com/mdfmst/mdfmst/internal/run/incumbent"
)

// guide is the relaxation's latest view of the hubs and the links. It never changes.
type guide struct {
	paths.Guide
	states []stars.State
}

// forPaths returns the guide as package paths takes it. Nil stays nil.
func (g *guide) forPaths() *paths.Guide {
	if g == nil {
		return nil
	}
	return &g.Guide
}

// situation is what a heuristic starts from. Either may be nil.
type situation struct {
	guide *guide
	best  []graph.Edge
}

// heuristic is a way to find trees. Work is counted, in very roughly nanoseconds, so that one thread repeats exactly.
type heuristic interface {
	// estimate returns the work of the next attempt, or 0 if it can make none now.
	estimate(situation) int
	// attempt returns a solution or nil, and the work that it took.
	attempt(context.Context, situation) (tree []graph.Edge, work int)
}

// account is a heuristic with its record.
type account struct {
	heuristic
	credit float64 // the mean score of its recent attempts
	clock  float64 // its work, over the share of all work that it had at the time
}

// finder gives each heuristic a share of the work by its success. It is not safe for concurrent use.
type finder struct {
	*search
	random   *rand.Rand
	accounts []account
	builder  func() *paths.Builder
	grower   *grower
	rounder  *rounder
	polisher *polisher
	now      float64 // the clock of the last attempt
	attempts int
	line     line
	work     int
	found    int // the work when it last improved on the best tree
}

func (s *search) newFinder(stream uint64) *finder {
	f := &finder{search: s, random: rand.New(rand.NewPCG(s.run.Seed, 13+stream))}
	// A first tree may do without the near links, which take a while to list.
	f.builder = sync.OnceValue(func() *paths.Builder { return paths.New(s.model.Choice, s.model.Links(), s.run.Seed+stream) })
	cooler := newCooler(s, stream)
	f.grower = &grower{search: s, builder: f.builder, random: f.random}
	f.rounder = &rounder{cooler: cooler, random: f.random}
	f.polisher = &polisher{search: s, tried: map[uint64]bool{}}
	for _, h := range []heuristic{
		f.grower, &rebuilder{search: s, builder: f.builder}, f.rounder,
		&annealer{rounder: f.rounder, sweeps: s.FirstSweeps}, f.polisher,
	} {
		f.accounts = append(f.accounts, account{heuristic: h, credit: f.MissScore})
	}
	return f
}

// share returns the weight of an account in the division of work.
func (f *finder) share(a *account) float64 { return f.LeastShare + a.credit }

// attempt runs the heuristic whose turn would end first.
func (f *finder) attempt(ctx context.Context) {
	before := f.run.Incumbent.State()
	if f.line.fresh {
		before.Tree, before.Upper = f.line.tree, f.line.cost
	}
	at := situation{f.guide.Load(), before.Tree}
	next := f.nextAccount(at)
	tree, work := next.attempt(ctx, at)
	f.attempts++
	score := f.score(tree, before)
	if tree != nil {
		if next.heuristic != heuristic(f.polisher) {
			f.polisher.consider(tree, before.Upper)
		}
		began := f.builder().Work
		tree = f.merged(before.Tree, tree)
		score = max(score, f.score(tree, before))
		f.offer(tree, before, work)
		work += f.builder().Work - began
	}
	f.now = max(f.now, next.clock)
	next.clock += float64(work) / f.share(next)
	next.credit += f.Freshness * (score - next.credit)
	f.work += work
	f.followLine(work)
}

func (f *finder) nextAccount(at situation) (next *account) {
	soonest := math.Inf(1)
	for k := range f.accounts {
		a := &f.accounts[k]
		work := a.estimate(at)
		if work == 0 {
			// One that has nothing to do saves up no turns.
			a.clock = max(a.clock, f.now)
		} else if end := a.clock + float64(work)/f.share(a); end < soonest {
			next, soonest = a, end
		}
	}
	return next
}

// merged returns a solution that is no dearer than either of two. The first may be nil.
func (f *finder) merged(base, other []graph.Edge) []graph.Edge {
	if base == nil {
		return other
	}
	b := f.builder()
	b.Load(base)
	b.Merge(other)
	if cost, _ := f.model.Total(other); cost < b.Cost() {
		return other
	}
	return b.Tree()
}

// offer takes a tree that may be better than the one that an attempt began from.
func (f *finder) offer(tree []graph.Edge, before incumbent.State, work int) {
	cost, _ := f.model.Total(tree)
	if cost >= before.Upper {
		return
	}
	f.line.tree, f.line.cost = tree, cost
	if now := f.run.Incumbent.State(); now.Upper != before.Upper {
		tree = f.merged(now.Tree, tree)
	}
	if f.run.Incumbent.Offer(tree) {
		f.found = f.work + work
	}
}

// line is a series of attempts, each from the best tree of those before.
type line struct {
	fresh bool // it began without a tree, and not from the run's best
	tree  []graph.Edge
	cost  float64
	// It is looked at again whenever its work has doubled.
	work, nextLook int
	lastCost       float64
}

// followLine starts a new line once this one has gone stale. A tree that was polished under an early guide
// would otherwise stand in the way of all raw ones under later guides.
func (f *finder) followLine(work int) {
	l, state := &f.line, f.run.Incumbent.State()
	if !l.fresh {
		l.cost = state.Upper
	}
	l.work += work
	if l.work < max(l.nextLook, f.LineWork*f.model.N) {
		return
	}
	stale := l.nextLook > 0 && !(l.lastCost-l.cost > f.Stale*(l.cost-state.Lower))
	l.nextLook, l.lastCost = 2*l.work, l.cost
	if stale {
		*l = line{fresh: true, cost: math.Inf(1)}
		f.polisher.waiting = nil
	}
}

// score rates an attempt from 0 to 1. A gain counts by its share of the gap, and a near miss
// counts a little, since the next such tree may be the best. The more links there are, the less such trees vary. The best tree itself is no success.
func (f *finder) score(tree []graph.Edge, before incumbent.State) float64 {
	if tree == nil {
		return 0
	}
	if before.Tree == nil {
		return 1
	}
	cost, _ := f.model.Total(tree)
	gap := min(before.Upper-before.Lower, f.Promising*before.Magnitude)
	switch gain := (before.Upper - cost) / gap; {
	case gain > 0:
		return min(1, gain/f.FullGain)
	case gain < 0:
		return f.MissScore * math.Exp(gain/f.NearMiss*math.Sqrt(float64(len(tree))))
	}
	return 0
}

// first offers a tree as soon as it can. Even a run that is stopped gets one where that takes no search.
// The guide is nil, or stands for a warm start that is no solution.
func (f *finder) first(ctx context.Context, start *guide) {
	var tree []graph.Edge
	if m := f.model; m.Complete() {
		shares := evenShares(m)
		if start != nil {
			shares = start.Hubs
		}
		tree, _ = f.rounder.treeFor(ctx, shares, m.States())
	}
	if tree == nil && f.grower.grow(ctx, start, 0, f.MostMendWork) {
		tree = f.grower.builder().Tree()
	}
	if tree != nil {
		f.run.Incumbent.Offer(tree)
	}
}

// isDue reports whether the trees have had less than their share beside so much other work. That shrinks while they find nothing.
func (f *finder) isDue(others int) bool {
	share := max(f.LeastTreeShare, float64(f.found)/float64(f.work+1))
	return float64(f.work) < f.TreeShare*share*float64(others)
}
