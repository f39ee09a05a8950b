// Package builtin bounds search nodes by subgradient steps, in pure Go.
package builtin

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mdfmst/mdfmst/internal/ascent"
	"github.com/mdfmst/mdfmst/internal/knob"
	"github.com/mdfmst/mdfmst/internal/oracle"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/repair"
	"github.com/mdfmst/mdfmst/internal/search"
)

var (
	kRounds  = knob.I("BR", 7)
	kSteps   = knob.I("BS", 12)
	kRate    = knob.F("BRATE", 25)
	kDecay   = knob.F("BDECAY", 0.65)
	kSRounds = knob.I("SR", 4)
	kCands   = knob.I("CANDS", 10)
	kRel     = knob.I("REL", 6)
	kHeur    = knob.F("HEUR", 0.1)
	kReach   = knob.F("BREACH", 18)
	kCap     = knob.F("BCAP", 0.015)
)

// Solver implements search.Solver. It is not safe for concurrent use.
type Solver struct {
	m          *search.Model
	oracle     *oracle.Oracle
	stepper    *ascent.Stepper
	repairer   *repair.Repairer
	propagator *search.Propagator
	history    *search.History
	random     *rand.Rand
	totalScale float64
	nodes      int

	states, trial []oracle.State
	penalties     oracle.Penalties
	frequency     []float64
	lambda, mean  []float64
	candidates    []candidate
	ids           []int32
	sub           problem.Graph
}

type candidate struct {
	edge  int32
	value float64
	score float64
}

// New returns a solver. Solvers of one model need different streams.
func New(m *search.Model, stream uint64) *Solver {
	p, edges := m.Problem, len(m.Graph.Edges)
	s := &Solver{
		m: m, oracle: oracle.New(p.MinDegree), stepper: ascent.NewStepper(m.Scale, p.Tight()),
		repairer: repair.New(p, m.Scale, m.Seed+stream), propagator: search.NewPropagator(m),
		history: search.NewHistory(edges), random: rand.New(rand.NewPCG(m.Seed, 3+stream)),
		states: make([]oracle.State, edges), trial: make([]oracle.State, edges), frequency: make([]float64, edges),
		lambda: make([]float64, p.C), mean: make([]float64, p.C),
	}
	s.repairer.UseGraph(m.Graph)
	for _, scale := range m.Scale {
		s.totalScale += scale
	}
	return s
}

func NewDiver(m *search.Model, stream uint64) *Solver { return New(m, stream) }

// Work implements search.Solver.
func (s *Solver) Work() float64 { return float64(s.oracle.Work)/100 + float64(s.repairer.Work)/100 }

func (s *Solver) Process(ctx context.Context, node *search.Node) ([]*search.Node, error) {
	node.States(s.states)
	best := slices.Clone(s.m.Lambda)
	if start, ok := node.Start.(multipliers); ok {
		copy(best, start)
	}
	if !s.tighten(node, best) {
		return nil, nil
	}
	if s.nodes%16 == 0 {
		s.stepper.Regroup(s.m.Graph, &s.penalties, best, s.random)
	}
	s.nodes++
	parent := node.Estimate
	_ = parent
	clear(s.frequency)
	s.core(s.trial, node.Bound)
	s.climb(ctx, s.trial, best, node.Bound, kRounds, true)
	if !s.tighten(node, best) {
		return nil, nil
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if float64(s.repairer.Work)/100 <= kHeur*s.Work() && s.repairer.Repair(ctx, s.oracle.Tree(), best) {
		tree := s.repairer.Tree()
		if s.m.Board.Offer(tree) {
			s.repairer.Improve(ctx)
			s.m.Board.Offer(s.repairer.Tree())
		}
		if node.Bound > s.m.Cutoff() {
			return nil, nil
		}
	}
	return s.branch(ctx, node, best), nil
}

func (s *Solver) rate(bound float64) float64 {
	return min(kCap, kRate*max(s.m.Cutoff()-bound, 0.5*s.m.Problem.Grain.Unit())/s.totalScale)
}

func (s *Solver) core(_ []oracle.State, bound float64) {
	reach := kReach * s.rate(bound)
	s.ids, s.trial = s.ids[:0], s.trial[:0]
	for id, state := range s.states {
		if state == oracle.Free && s.penalties.Rise[id] > reach*s.m.Scale[s.m.Graph.Edges[id].U] && !(s.frequency[id] > 0 && s.frequency[id] < 1) {
			state = s.penalties.Side(id)
		}
		if state != oracle.Out {
			s.ids, s.trial = append(s.ids, int32(id)), append(s.trial, state)
		}
	}
	s.sub.SetSubgraph(s.m.Graph, s.ids)
}

// tighten reports whether the node stays open.
func (s *Solver) tighten(node *search.Node, lambda []float64) bool {
	if !s.propagator.Run(s.states) || !s.oracle.Load(s.m.Graph, s.states, nil) {
		return false
	}
	s.oracle.Solve(lambda)
	if s.oracle.Feasible() {
		s.m.Board.Offer(s.oracle.Tree())
	}
	bound := s.oracle.Certify(lambda)
	node.Bound = max(node.Bound, bound)
	if node.Bound > s.m.Cutoff() || s.oracle.FreeEdges() == 0 {
		return false
	}
	s.oracle.Penalties(lambda, &s.penalties)
	s.penalties.Prune(s.states, bound, s.m.Cutoff())
	return true
}

func (s *Solver) climb(ctx context.Context, states []oracle.State, best []float64, bound float64, rounds int, count bool) float64 {
	if !s.oracle.Load(&s.sub, states, nil) {
		return math.Inf(1)
	}
	value := s.oracle.Solve(best)
	copy(s.lambda, best)
	s.stepper.Forget()
	rate, cutoff := s.rate(bound), s.m.Cutoff()
	if count {
		clear(s.frequency)
	}
	total := 0.0
	last := value
	for round := 0; round < rounds && value <= cutoff && ctx.Err() == nil; round++ {
		clear(s.mean)
		averaged := kSteps * 2 / 3
		for step := range kSteps {
			s.stepper.Step(s.lambda, s.oracle.Shortfall, rate)
			if v := s.oracle.Solve(s.lambda); v > value {
				value = v
				copy(best, s.lambda)
			}
			if count {
				w := float64(round + 1)
				total += w
				for _, id := range s.oracle.Chosen {
					s.frequency[s.ids[id]] += w
				}
			}
			if step >= kSteps-averaged {
				for i, v := range s.lambda {
					s.mean[i] += v
				}
			}
		}
		for i := range s.mean {
			s.mean[i] /= float64(averaged)
		}
		v := s.oracle.Solve(s.mean)
		if v > value {
			value = v
			copy(best, s.mean)
		}
		s.oracle.Solve(s.lambda)
		if count && round == rounds-1 && rounds < 3*kRounds && value+2*(v-last) > cutoff {
			rounds++
		}
		last = v
		rate *= kDecay
	}
	if count {
		for id := range s.frequency {
			s.frequency[id] /= max(total, 1)
		}
	}
	return value
}

func (s *Solver) branch(ctx context.Context, node *search.Node, lambda []float64) []*search.Node {
	gap := s.m.Cutoff() - node.Bound
	s.candidates = s.candidates[:0]
	anyFree := int32(-1)
	for id, state := range s.states {
		if state != oracle.Free {
			continue
		}
		if anyFree < 0 || s.penalties.InTree[id] && s.penalties.Rise[id] < s.penalties.Rise[anyFree] {
			anyFree = int32(id)
		}
		if value := s.frequency[id]; value > 0.1 && value < 0.9 {
			s.candidates = append(s.candidates, candidate{int32(id), value, search.Score(s.history.Gains(int32(id), value), gap)})
		}
	}
	if anyFree < 0 {
		return nil
	}
	if len(s.candidates) == 0 {
		s.candidates = append(s.candidates, candidate{anyFree, 0.5, 0})
	}
	slices.SortFunc(s.candidates, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	s.core(s.trial, node.Bound)
	var chosen candidate
	var chosenGains [2]float64
	chosenLambda := [2][]float64{lambda, lambda}
	chosen.score = -1
	tried := 0
	for _, c := range s.candidates {
		gains := s.history.Gains(c.edge, c.value)
		lambdas := [2][]float64{lambda, lambda}
		if tried >= kCands || ctx.Err() != nil && tried > 0 {
			break
		}
		if s.history.Trials(c.edge) < kRel || tried == 0 {
			tried++
			at, _ := slices.BinarySearch(s.ids, c.edge)
			if at == len(s.ids) {
				at--
			}
			before := s.trial[at]
			for side, share := range [2]float64{c.value, 1 - c.value} {
				s.trial[at] = oracle.Out + oracle.State(side)
				lambdas[side] = slices.Clone(lambda)
				gains[side] = min(s.climb(ctx, s.trial, lambdas[side], node.Bound, kSRounds, false)-node.Bound, 1.2*gap)
				s.history.Record(c.edge, s.trial[at], share, gains[side])
			}
			s.trial[at] = before
		} else {
			tried++
		}
		if c.score = search.Score(gains, gap); c.score > chosen.score {
			chosen, chosenGains, chosenLambda = c, gains, lambdas
		}
		if min(gains[0], gains[1]) > gap {
			break
		}
	}
	children := node.Branch(s.states, chosen.edge, chosen.value)
	for side, child := range children {
		child.Start, child.Estimate = multipliers(chosenLambda[side]), node.Bound+chosenGains[side]
	}
	return children
}

// multipliers is a node's warm start.
type multipliers []float64

func (m multipliers) Bytes() int { return 8 * len(m) }
