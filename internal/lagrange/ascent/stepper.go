package ascent

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/problem"
)

// Stepping sets the steps of a Stepper.
type Stepping struct {
	// A step keeps Inertia of the last direction, and Memory of the mean squared move.
	Inertia, Memory float64
	// A central or a group moves by about Clip times the rate and its scale at most.
	Clip float64
	// GroupWeight multiplies the groups' moves from the next Regroup on. Far from the
	// top they may move boldly, since spread tames those that overshoot.
	GroupWeight float64
	// Degree passes readily along edges within TieReach. A central held at λ = 0 counts as tied GroundTies times.
	TieReach, GroundTies float64
	// A degree that stays wrong for more than LongStreak steps needs a multiplier far
	// beyond its scale. Its own moves then double every few steps, as in Rprop. That
	// is only for costs that span WideRange scales: elsewhere a core's lack of edges is the likelier cause.
	WideRange                                   float64
	LongStreak, StepsPerDoubling, MostDoublings int32
}

// Stepper moves multipliers along a smoothed subgradient.
//
// Degree passes between neighbouring centrals, so near its top L curves like a
// graph Laplacian: a plain step builds a field that spans the map only by
// diffusion. The stepper therefore also moves nested groups of centrals, each
// by its summed shortfall over the strength of its ties to the rest. This is
// an additive multilevel preconditioner. On random costs groups are tied as
// strongly as they are large, and it does no harm.
type Stepper struct {
	Stepping
	unit     float64   // a typical scale; dividing by it keeps squares of scales finite
	scale    []float64 // a typical cost difference at each central, over unit
	width    []float64 // hi − lo at each central, or +Inf
	momentum []float64 // the smoothed shortfall
	doubling bool
	streak   []int32 // steps for which that has stayed far from zero

	// Centrals come first, then groups, each after all of its members.
	group         []int32 // the enclosing group, or the last index for none
	weight, limit []float64
	sum           []float64

	ties  []tie
	power []float64 // the running mean of the squared moves, over limit²
}

// NewStepper returns a stepper for centrals with the given cost scales.
func NewStepper(p *problem.Problem, scale []float64) *Stepper {
	return Defaults.Stepping.stepperFor(p, scale)
}

func (s Stepping) stepperFor(p *problem.Problem, scale []float64) *Stepper {
	stepper := newStepper(s, p.Limits, scale)
	stepper.doubling = p.Points == nil && p.MaxCost-p.MinCost > s.WideRange*stepper.unit
	return stepper
}

func newStepper(stepping Stepping, limits []problem.Limits, scale []float64) *Stepper {
	c := len(scale)
	s := &Stepper{
		Stepping: stepping, unit: scale[0], power: make([]float64, c), streak: make([]int32, c),
		scale: make([]float64, c), width: make([]float64, c), momentum: make([]float64, c),
	}
	for i := range scale {
		s.scale[i], s.width[i] = scale[i]/s.unit, float64(limits[i].Width())
		if limits[i].Hi == problem.Unlimited {
			s.width[i] = math.Inf(1)
		}
	}
	return s
}

// Forget drops the momentum, for a climb that starts at λ.
func (s *Stepper) Forget(lambda []float64) {
	clear(s.momentum)
	clear(s.streak)
	for i, value := range lambda {
		if value < 0 {
			s.momentum[i] = -s.width[i]
		}
	}
}

// pinned reports whether λ(i) sits at the kink that L has at zero.
func (s *Stepper) pinned(i int, lambda float64) bool { return lambda == 0 && s.width[i] > 0 }

// Step moves λ by the heavy-ball rule, projected and preconditioned:
//
//	m ← inertia·m + (1 − inertia)·(d − deg),  λ ← λ + rate·P·m,
//
// where d is the limit that λ's sign stands for and P is spread. A multiplier
// stops at zero, and stays there while its degree lies between its limits. The
// rate is in units of the cost scale.
func (s *Stepper) Step(lambda []float64, shortfall []int32, rate float64) {
	momentum, push, width := s.momentum[:len(lambda)], s.sum[:len(lambda)], s.width[:len(lambda)]
	streak, inertia := s.streak[:len(lambda)], s.Inertia
	for i, value := range lambda {
		m := inertia*momentum[i] + (1-inertia)*float64(shortfall[i])
		momentum[i] = m
		if value < 0 {
			m += width[i]
		} else if value == 0 && m < 0 {
			m = min(0, m+width[i])
		}
		push[i] = m
		// The streak goes on while |m| > 0.5, without a branch.
		streak[i] = (streak[i] + 1) & -int32(math.Float64bits(0.5-math.Abs(m))>>63)
	}
	s.spread()
	rate *= s.unit
	for i, value := range lambda {
		next := value + rate*push[i]
		if s.doubling && streak[i] > s.LongStreak {
			next += s.doubledMove(i, value, shortfall[i], rate)
		}
		switch {
		case width[i] == 0:
		case next > 0 && (value < 0 || value == 0 && momentum[i] < 0):
			next = 0
		case next < 0 && (value > 0 || value == 0 && momentum[i]+width[i] > 0):
			next = 0
		}
		lambda[i] = next
	}
}

// spread applies the preconditioner to the centrals' entries of sum. A node whose
// moves keep passing its limit has them divided by their root mean square, as in
// RMSProp. Unlike clipping, that keeps their mean at zero where the top is.
func (s *Stepper) spread() {
	sum, group, weight := s.sum, s.group, s.weight[:len(s.group)]
	limit, power := s.limit[:len(group)], s.power[:len(group)]
	memory := s.Memory
	clear(sum[len(s.scale):])
	for k, up := range group {
		sum[up] += sum[k]
	}
	sum[len(group)] = 0
	for k := len(group) - 1; k >= 0; k-- {
		move := sum[k] * weight[k]
		power[k] = memory*power[k] + (1-memory)*move*move/(limit[k]*limit[k])
		if power[k] > 1 {
			move /= math.Sqrt(power[k])
		}
		sum[k] = move + sum[group[k]]
	}
}

// doubledMove returns the extra move of a central on a streak. It ends the streak as
// soon as the degree itself is no longer wrong.
func (s *Stepper) doubledMove(i int, lambda float64, shortfall int32, rate float64) float64 {
	now, smoothed := float64(shortfall), s.momentum[i]
	if lambda < 0 || lambda == 0 && smoothed < 0 {
		now += s.width[i]
		smoothed += s.width[i]
	}
	if now*smoothed <= 0 {
		s.streak[i] = 0
		return 0
	}
	doublings := min(s.MostDoublings, (s.streak[i]-s.LongStreak)/s.StepsPerDoubling)
	return math.Copysign(math.Ldexp(rate*s.scale[i], int(doublings)), now)
}
