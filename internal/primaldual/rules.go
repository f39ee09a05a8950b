package primaldual

import "math"

// Balance is the rule for the weight. It keeps the two sides moving about equally far.
type Balance struct {
	// Ratio is how many times as far as the columns the rows should move.
	Ratio float64
	// The weight stays between these, since it runs away once nothing moves.
	Least, Most float64
}

// After returns the weight for the next round, which is at most twice or half the last.
func (b Balance) After(weight float64, r Round) float64 {
	if r.MovedX+r.MovedY == 0 {
		return weight
	}
	factor := math.Sqrt(min(4, max(0.25, r.MovedY/r.MovedX/b.Ratio)))
	return min(b.Most, max(b.Least, weight*factor))
}

// Trust is the rule for the radius, where the program is only a part of a larger one. A multiplier
// whose row lacks the columns that would meet it rises as far as it may, and ruins the bound of the whole.
type Trust struct {
	// The radius halves when the bound lies below the best one by this share, and otherwise grows by half.
	Plunge      float64
	Least, Most float64
}

// After returns the radius for the next round.
func (t Trust) After(radius, bound, best float64) float64 {
	if bound < best-t.Plunge*math.Abs(best) {
		return max(t.Least, radius/2)
	}
	return min(t.Most, 1.5*radius)
}

// Stall is the rule for stopping.
type Stall struct {
	// Steps stall once the last Rounds have gained less than this Share of what is still missing.
	Rounds int
	Share  float64
}

// Reached takes the best bound before the first round and after each.
func (s Stall) Reached(bounds []float64, missing float64) bool {
	last := len(bounds) - 1
	return last >= s.Rounds && !(bounds[last]-bounds[last-s.Rounds] > s.Share*missing)
}
