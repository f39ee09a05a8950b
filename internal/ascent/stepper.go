package ascent

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mdfmst/mdfmst/internal/knob"
	"github.com/mdfmst/mdfmst/internal/oracle"
	"github.com/mdfmst/mdfmst/internal/problem"
)

var (
	kCG     = knob.I("CG", 20)
	kNorm   = knob.F("NORM", 0)
	kOwn    = knob.F("OWN", 0)
	kClip   = knob.F("CLIP", 0.5)
	kMom    = knob.F("MOM", 0.7)
	kCoarse = knob.F("COARSE", 0.7)
	kGround = knob.F("GROUND", 1)
	kLeast  = knob.F("LEAST", 1)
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

type tie struct {
	a, b     int32
	strength float64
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
	keep := kMom
	for i, value := range lambda {
		momentum[i] = keep*momentum[i] + (1-keep)*float64(shortfall[i])
		push[i] = momentum[i]
		if !s.signed && value == 0 && push[i] < 0 {
			push[i] = 0
		}
	}
	s.spreadClipped()
	for i, value := range lambda {
		next := value + rate*push[i]
		if !s.signed && (next < 0 || value == 0 && momentum[i] < 0) {
			next = 0
		}
		lambda[i] = next
	}
}

func (s *Stepper) spreadClipped() {
	sum, group, weight := s.sum, s.group, s.weight[:len(s.group)]
	clear(sum[len(s.scale):])
	for k, up := range group {
		sum[up] += sum[k]
	}
	sum[len(group)] = 0
	for k := len(group) - 1; k >= 0; k-- {
		move := sum[k] * weight[k]
		if math.Abs(move) > s.limit[k] {
			move = math.Copysign(s.limit[k], move)
		}
		sum[k] = move + sum[group[k]]
	}
}

// spread applies the preconditioner to the centrals' entries of sum.
func (s *Stepper) spread() {
	sum, group, weight := s.sum, s.group, s.weight[:len(s.group)]
	clear(sum[len(s.scale):])
	for k, up := range group {
		sum[up] += sum[k]
	}
	sum[len(group)] = 0
	for k := len(group) - 1; k >= 0; k-- {
		sum[k] = sum[k]*weight[k] + sum[group[k]]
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
	for range kCG {
		zeroPinned(residual)
		copy(spread, residual)
		s.spread()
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

// Regroup builds the groups from the edges that keep accepts. Random groups
// keep their borders from leaving marks in λ.
func (s *Stepper) Regroup(g *problem.Graph, penalties *oracle.Penalties, lambda []float64, random *rand.Rand) {
	s.collectTies(g, penalties)
	c := len(s.scale)
	ground := make([]float64, c) // ties to λ = 0
	for i, scale := range s.scale {
		if !s.signed && lambda[i] == 0 {
			ground[i] = kGround * 4 / scale
		}
	}
	s.weight, s.group = s.weight[:0], s.group[:0]
	for _, scale := range s.scale {
		s.weight = append(s.weight, scale)
	}
	// Every central has total strength about 1/scale, as its own weight assumes.
	norm := float64(c) / float64(2*len(s.ties)+1)
	if kNorm > 0 {
		norm = kNorm
	}
	own := make([]float64, c)
	for k := range s.ties {
		t := &s.ties[k]
		t.strength *= norm
		own[t.a] += t.strength
		own[t.b] += t.strength
	}
	s.limit = s.limit[:0]
	for i, scale := range s.scale {
		s.weight[i] = 1 / max(kOwn*own[i], 1/scale)
		s.limit = append(s.limit, kClip*scale)
	}
	size := slices.Repeat([]float64{1}, c)
	ties := slices.Clone(s.ties)
	// least keeps a group that happens to be loosely tied from leaping. It is
	// the squared strength of the border that a compact group would have.
	least := make([]float64, c)
	for i, scale := range s.scale {
		least[i] = kLeast * kLeast / (scale * scale)
	}
	for len(ties) > 0 {
		parent, count := cluster(len(ground), ties, random)
		base := int32(len(s.weight))
		coarse, coarseLeast := make([]float64, count), make([]float64, count)
		coarseSize := make([]float64, count)
		for k, up := range parent {
			coarseSize[up] += size[k]
			s.group = append(s.group, base+up)
			coarse[up] += ground[k]
			coarseLeast[up] += least[k]
		}
		ground, least, ties = coarse, coarseLeast, contract(ties, parent, count)
		strength := append([]float64(nil), ground...)
		for _, t := range ties {
			strength[t.a] += t.strength
			strength[t.b] += t.strength
		}
		size = coarseSize
		for k, total := range strength {
			s.limit = append(s.limit, kClip*math.Sqrt(size[k]/least[k]))
			s.weight = append(s.weight, kCoarse/max(total, math.Sqrt(least[k])))
		}
	}
	for top := int32(len(s.weight)); len(s.group) < int(top); {
		s.group = append(s.group, top)
	}
	s.sum = append(s.sum[:0], make([]float64, len(s.weight)+1)...)
}

// collectTies ties the ends of each backbone edge, and the centrals that
// compete for a terminal.
func (s *Stepper) collectTies(g *problem.Graph, penalties *oracle.Penalties) {
	s.ties = s.ties[:0]
	add := func(a, b int32) { s.ties = append(s.ties, tie{a, b, 2 / (s.scale[a] + s.scale[b])}) }
	previous := problem.Edge{V: -1}
	for id, e := range g.Edges {
		switch {
		case !penalties.InTree[id] && penalties.Rise[id] > 0.3*s.scale[e.U]:
			continue
		case int(e.V) < g.C:
			add(e.U, e.V)
		case e.V == previous.V:
			add(e.U, previous.U)
		}
		previous = e
	}
}

// cluster pairs nodes along strong ties, and lets each node that is left
// join a neighbour's pair.
func cluster(n int, ties []tie, random *rand.Rand) (parent []int32, count int32) {
	type choice struct {
		score float64
		with  int32
	}
	best := make([]choice, n)
	for _, t := range ties {
		score := t.strength * (0.5 + random.Float64())
		if score > best[t.a].score {
			best[t.a] = choice{score, t.b}
		}
		if score > best[t.b].score {
			best[t.b] = choice{score, t.a}
		}
	}
	sets := problem.NewSets(n)
	for k, choice := range best {
		if choice.score > 0 {
			sets.Join(int32(k), choice.with)
		}
	}
	parent = make([]int32, n)
	for k := range parent {
		if sets[k] < 0 {
			parent[k] = count
			count++
		}
	}
	for k := range parent {
		parent[k] = parent[sets.Find(int32(k))]
	}
	return parent, count
}

// contract returns the ties between clusters, with parallel ones added up.
func contract(ties []tie, parent []int32, count int32) []tie {
	end := make([]int32, count+1)
	for k, t := range ties {
		a, b := parent[t.a], parent[t.b]
		ties[k].a, ties[k].b = min(a, b), max(a, b)
		end[min(a, b)+1]++
	}
	for k := range count {
		end[k+1] += end[k]
	}
	sorted := make([]tie, len(ties))
	for _, t := range ties {
		sorted[end[t.a]] = t
		end[t.a]++
	}
	merged, slot := ties[:0], end
	clear(slot)
	for _, t := range sorted {
		if at := int(slot[t.b]); at < len(merged) && merged[at].a == t.a && merged[at].b == t.b {
			merged[at].strength += t.strength
		} else if t.a != t.b {
			slot[t.b] = int32(len(merged))
			merged = append(merged, t)
		}
	}
	return merged
}
