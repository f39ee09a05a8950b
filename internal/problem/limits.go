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
func (t *Table) LimitsOf(v int32) Limits {
	if int(v) < t.C {
		return t.Limits[v]
	}
	return Limits{1, 1}
}

// HasMaxima reports whether the input gives any central a maximum degree.
func (t *Table) HasMaxima() bool { return t.hasMaxima }

// Stated returns central i's limits before any tightening.
func (t *Table) Stated(i int32) Limits { return t.Vertices[i].Limits }

// deriveLimits sets them. A hub that is opened has at least 2 links, and a supply link takes no port.
func (n *Network) deriveLimits() {
	n.Limits = make([]Limits, n.C)
	n.Spare, n.Room = n.N-2, 2-n.N
	for i, supplies := range n.supplyPorts() {
		v := &n.Vertices[i]
		v.Limits = Limits{max(1, int32(v.Min)+supplies), Unlimited}
		if v.Max > 0 {
			v.Hi = int32(v.Max) + supplies
		}
		if v.IsOpen() {
			v.Lo = max(2, v.Lo)
		}
		n.Limits[i] = v.Limits
		n.Spare -= int(v.Lo) - 1
		n.Room += int(v.Hi) - 1
	}
}

// GreatestMinimum returns the greatest of the centrals' minimum degrees.
func (t *Table) GreatestMinimum() (degree int) {
	for i := range t.C {
		degree = max(degree, t.Vertices[i].Min)
	}
	return degree
}
