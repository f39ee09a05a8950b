package heuristic

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"github.com/mdfmst/mdfmst/internal/heuristic/local"
	"github.com/mdfmst/mdfmst/internal/heuristic/pump"
	"github.com/mdfmst/mdfmst/internal/heuristic/repair"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/run"
	"github.com/mdfmst/mdfmst/internal/run/incumbent"
)

const (
	polishTries   = 6
	triedVertices = 300_000 // in all tries together, unless that leaves a worker none
	polishNoise   = 0.01    // of the cost scale: enough to break ties another way
	polishPasses  = 3
	polishGain    = 0.02 // of the gap; a pass that saves less counts as idle
	// polishVertices bounds the workers times the vertices, since each worker
	// holds its own copy of the tree.
	polishVertices = 4_000_000
)

const (
	// The pump gives up after so many sweeps for each √N, and hands its tree to the
	// repair after every sweepsPerRepair, once no more than fewFaults degrees are wrong.
	fewFaults       = 40
	sweepsPerRoot   = 20
	sweepsPerRepair = 8
)

const (
	// Iterated local search may have one idle pass for each gapPerIdlePass of the gap.
	gapPerIdlePass = 0.001
	mostIdlePasses = 12
	// A kick on a long path takes time in proportion to the centrals, so this bounds
	// a worker's kicks times those. Beyond largestShake too few would be left.
	shakeWork    = 100_000_000
	largestShake = 40_000
	// Up to soloCentrals each worker shakes a whole tree of its own, which gets
	// further than sharing one.
	soloCentrals = 5000
)

// Polish repairs the trees of slightly disturbed multipliers, merges them, and
// improves the result.
func (s *Stage) Polish() error {
	if err := s.inParallel(s.repairDisturbed); err != nil {
		return err
	}
	if s.run.Incumbent.State().Tree == nil {
		if err := s.inParallel(s.pump); err != nil {
			return err
		}
	}
	for range polishPasses {
		before := s.run.Incumbent.State()
		if before.Tree == nil {
			break
		}
		if err := s.inParallel(s.improve); err != nil || !gained(before.Upper, s.run.Incumbent.State()) {
			return err
		}
	}
	return nil
}

func gained(before float64, state incumbent.State) bool {
	return before-state.Upper > polishGain*(state.Upper-state.Lower)
}

// worker is one of several that work on trees at once.
type worker struct {
	*repair.Repairer
	search       *local.Search
	index, count int
	span         local.Span // its share of the centrals
}

func (s *Stage) inParallel(work func(w worker) error) error {
	r, p := s.run, s.run.Problem
	if r.Stopped() {
		return nil
	}
	r.Enter(run.PhaseRepair)
	errs := make([]error, min(r.Threads, polishTries, 1+polishVertices/p.N))
	parallel.Each(len(errs), func(k int) {
		span := local.Span{Lo: int32(k * p.C / len(errs)), Hi: int32((k + 1) * p.C / len(errs))}
		repairer := s.repairer(k, s.ascent.Best.Graph)
		errs[k] = work(worker{repairer, local.New(repairer.Chains), k, len(errs), span})
	})
	return errors.Join(errs...)
}

// share merges a worker's solution and the best one, and offers the result.
func (s *Stage) share(w worker) {
	s.sharing.Lock()
	defer s.sharing.Unlock()
	r := s.run
	best := r.Incumbent.State().Tree
	r.Incumbent.Offer(w.Tree.Edges())
	if best != nil && !r.Stopped() {
		w.search.Combine(best)
		r.Incumbent.Offer(w.Tree.Edges())
	}
}

func (s *Stage) repairDisturbed(w worker) error {
	r, a := s.run, s.ascent.Best
	o := oracle.New(r.Problem)
	random := rand.New(rand.NewPCG(r.Seed, 100+uint64(w.index)))
	lambda, tree := make([]float64, r.Problem.C), a.Tree
	attempts := min(polishTries, max(w.count, triedVertices/r.Problem.N))
	for attempt := w.index; attempt < attempts && !r.Stopped(); attempt += w.count {
		if attempt > 0 {
			for i := range lambda {
				lambda[i] = a.Lambda[i] + polishNoise*s.ascent.Scale[i]*random.Float64()
			}
			solution, err := o.Solve(oracle.Subproblem{Graph: a.Graph}, lambda)
			if err != nil {
				return err
			}
			tree = solution.Tree()
		}
		if w.Repair(r.Context, tree, a.Lambda, repair.Thorough) {
			s.share(w)
		}
	}
	return nil
}

// pump runs until some worker has a solution.
func (s *Stage) pump(w worker) error {
	r, a := s.run, s.ascent.Best
	u := pump.New(r.Problem, a.Graph, a.Tree, a.Lambda, s.ascent.Scale, r.Seed+uint64(w.index))
	sweeps := int(sweepsPerRoot * math.Sqrt(float64(r.Problem.N)))
	for sweep := 1; sweep <= sweeps && r.Incumbent.State().Tree == nil; sweep++ {
		err := u.Sweep(r.Context)
		if errors.Is(err, context.Canceled) {
			return nil
		}
		if err != nil {
			return err
		}
		worthRepairing := sweep%sweepsPerRepair == 0 && len(u.Faulty()) <= fewFaults
		if worthRepairing && w.Repair(r.Context, u.Tree(), u.Lambda, repair.Thorough) {
			s.share(w)
		}
	}
	return nil
}

func (s *Stage) improve(w worker) error {
	r := s.run
	if w.Repair(r.Context, r.Incumbent.State().Tree, s.ascent.Best.Lambda, repair.Thorough) {
		w.search.Improve(r.Context, w.span)
		w.search.Descend(r.Context, w.span)
		s.share(w)
	}
	return nil
}

// Shake runs iterated local search, the longer the wider the gap is. It may have
// a share of the usual idle passes.
func (s *Stage) Shake(share float64) error {
	r, p := s.run, s.run.Problem
	allowedIdle := func(state incumbent.State) float64 {
		return share * min(mostIdlePasses, (state.Upper-state.Lower)/state.Magnitude/gapPerIdlePass)
	}
	if state := r.Incumbent.State(); state.Tree == nil || p.C > largestShake || !(allowedIdle(state) >= 1) {
		return nil
	}
	return s.inParallel(func(w worker) error {
		state, kicksLeft := r.Incumbent.State(), int(share*shakeWork)/p.C
		solo := p.C <= soloCentrals
		if solo {
			w.span = local.Span{Hi: int32(p.C)}
		}
		w.Load(state.Tree, s.ascent.Best.Lambda)
		for idle := 1.0; !r.Stopped() && idle <= allowedIdle(state) && kicksLeft > 0; idle++ {
			kicks := min(kicksLeft, int(w.span.Hi-w.span.Lo))
			kicksLeft -= kicks
			saved := w.search.Shake(r.Context, w.span, kicks)
			if solo {
				r.Incumbent.Offer(w.Tree.Edges())
			} else {
				s.share(w)
			}
			state = r.Incumbent.State()
			if gained(state.Upper+saved, state) {
				idle = 0
			}
		}
		s.share(w)
		return nil
	})
}
