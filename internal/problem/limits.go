package problem

import "math"

// Unlimited is the upper limit of a degree that has none.
const Unlimited = math.MaxInt32

// Limits is the range of degrees that a vertex may have.
type Limits struct{ Lo, Hi int32 }

// Width returns how many degrees above Lo are allowed.
func (l Limits) Width() int32 { return l.Hi - l.Lo }

// Exact reports whether only one degree is allowed.
func (l Limits) Exact() bool { return l.Lo == l.Hi }

// Binding returns the limit that a multiplier of this sign stands for.
func (l Limits) Binding(lambda float64) int32 {
	if lambda < 0 {
		return l.Hi
	}
	return l.Lo
}

// Clamp returns the multiplier, or zero if it stands for a limit that is not there.
func (l Limits) Clamp(lambda float64) float64 {
	if lambda < 0 && l.Hi == Unlimited {
		return 0
	}
	return lambda
}

// LimitsOf returns the degrees that any vertex may have.
func (p *Problem) LimitsOf(v int32) Limits {
	if int(v) < p.C {
		return p.Limits[v]
	}
	return Limits{1, 1}
}

// HasMaxima reports whether the input gives any central a maximum degree.
func (p *Problem) HasMaxima() bool { return p.MaxDegree != nil }

// Stated returns central i's limits as the input gives them.
func (p *Problem) Stated(i int32) Limits {
	if p.MaxDegree == nil || p.MaxDegree[i] == 0 {
		return Limits{p.MinDegree[i], Unlimited}
	}
	return Limits{p.MinDegree[i], p.MaxDegree[i]}
}

// takeDegrees sets the limits. The degrees of a tree add up to 2(N − 1), so if
// the minima or the maxima already do, every degree is exact.
func (p *Problem) takeDegrees(s *Spec) {
	p.MinDegree, p.Limits = make([]int32, p.C), make([]Limits, p.C)
	for i := range p.MinDegree {
		p.MinDegree[i] = int32(s.MinDegree[p.Input[i]])
		if s.MaxDegree == nil || s.MaxDegree[p.Input[i]] == 0 {
			continue
		}
		if p.MaxDegree == nil {
			p.MaxDegree = make([]int32, p.C)
		}
		p.MaxDegree[i] = int32(s.MaxDegree[p.Input[i]])
	}
	p.Spare, p.Room = p.N-2, 2-p.N
	for i := range int32(p.C) {
		p.Limits[i] = p.Stated(i)
		if p.RoleOf(i) != Given {
			p.Limits[i].Lo = max(2, p.Limits[i].Lo)
		}
		p.Spare -= int(p.Limits[i].Lo) - 1
		p.Room += int(p.Limits[i].Hi) - 1
	}
	for i, limits := range p.Limits {
		if p.Choosing() {
			break
		} else if p.Spare == 0 {
			p.Limits[i].Hi = limits.Lo
		} else if p.Room == 0 {
			p.Limits[i].Lo = limits.Hi
		}
	}
}
