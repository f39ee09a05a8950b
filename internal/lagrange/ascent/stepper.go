package ascent

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	inertia    = 0.7 // the share of the last direction that a step keeps
	fieldSteps = 20  // of conjugate gradients
)

// Stepper moves multipliers along a smoothed subgradient.
//
// Degree passes between neighbouring centrals, so near its top L curves like a
// graph Laplacian: a plain step builds a field that spans the map only by
// diffusion. The stepper therefore also moves nested groups of centrals, each
// by its summed shortfall over the strength of its ties to the rest. This is
// an additive multilevel preconditioner. On random costs groups are tied as
// strongly as they are large, and it does no harm.
type Stepper struct {
	signed   bool      // multipliers may be negative
	scale    []float64 // a typical cost difference at each central
	momentum []float64

	// Centrals come first, then groups, each after all of its members.
	group         []int32 // the enclosing group, or the last index for none
	weight, limit []float64
	sum           []float64

	ties []tie
}

// NewStepper returns a stepper for centrals with the given cost scales.
func NewStepper(scale []float64, signed bool) *Stepper {
	return &Stepper{signed: signed, scale: scale, momentum: make([]float64, len(scale))}
}

// Forget drops the momentum.
func (s *Stepper) Forget() { clear(s.momentum) }

// Step moves λ. The rate is in units of the cost scale.
func (s *Stepper) Step(lambda []float64, shortfall []int32, rate float64) {
	momentum, push := s.momentum[:len(lambda)], s.sum[:len(lambda)]
	for i, value := range lambda {
		momentum[i] = inertia*momentum[i] + (1-inertia)*float64(shortfall[i])
		push[i] = momentum[i]
		if !s.signed && value == 0 && push[i] < 0 {
			push[i] = 0
		}
	}
	s.spread(1)
	for i, value := range lambda {
		next := value + rate*push[i]
		if !s.signed && (next < 0 || value == 0 && momentum[i] < 0) {
			next = 0
		}
		lambda[i] = next
	}
}

// spread applies the preconditioner to the centrals' entries of sum. No node's
// own move exceeds its limit times slack.
func (s *Stepper) spread(slack float64) {
	sum, group, weight := s.sum, s.group, s.weight[:len(s.group)]
	clear(sum[len(s.scale):])
	for k, up := range group {
		sum[up] += sum[k]
	}
	sum[len(group)] = 0
	for k := len(group) - 1; k >= 0; k-- {
		move := sum[k] * weight[k]
		if limit := slack * s.limit[k]; math.Abs(move) > limit {
			move = math.Copysign(limit, move)
		}
		sum[k] = move + sum[group[k]]
	}
}

// Field returns the smooth change of λ that would even out the given mean
// shortfall if L curved exactly like the Laplacian of the ties. It solves that
// system roughly, by conjugate gradients, and overwrites shortfall.
func (s *Stepper) Field(lambda, shortfall []float64) []float64 {
	c := len(lambda)
	field, direction, image := make([]float64, c), make([]float64, c), make([]float64, c)
	var pinned []int32
	for i, value := range lambda {
		if !s.signed && value == 0 {
			pinned = append(pinned, int32(i))
		}
	}
	zeroPinned := func(x []float64) {
		for _, i := range pinned {
			x[i] = 0
		}
	}
	residual, spread := shortfall, s.sum[:c]
	previous, first := math.Inf(1), 0.0
	for range fieldSteps {
		zeroPinned(residual)
		copy(spread, residual)
		s.spread(math.Inf(1))
		zeroPinned(spread)
		size := floats.Dot(residual, spread)
		if first = max(first, size); size <= 1e-3*first {
			break
		}
		floats.AddScaledTo(direction, spread, size/previous, direction)
		previous = size
		for i, value := range direction {
			image[i] = value / (s.scale[i] * float64(c))
		}
		for _, t := range s.ties {
			flow := t.strength * (direction[t.a] - direction[t.b])
			image[t.a] += flow
			image[t.b] -= flow
		}
		length := size / floats.Dot(direction, image)
		floats.AddScaled(field, length, direction)
		floats.AddScaled(residual, -length, image)
	}
	return field
}
