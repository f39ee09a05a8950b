package pricing

import (
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
)

// Pulls are multipliers with weighted blossoms folded in. A blossom lowers the keys of the edges
// that leave its handle. Giving that weight to each vertex of the handle never prices an edge too high, so
// the k-d tree can pass over cells by the pulls alone. An edge inside the handle gets it back twice.
// Teeth and tight sets only raise keys, and are left out.
type Pulls struct {
	pull    []float64 // by vertex
	handles [][]int32 // by vertex, in rising order; nil without cuts
	weights []float64
}

// NewPulls folds cuts into multipliers.
func NewPulls(p *problem.Problem, lambda []float64, cuts []proof.WeightedCut) *Pulls {
	f := &Pulls{pull: make([]float64, p.N)}
	copy(f.pull, lambda)
	if len(cuts) > 0 {
		f.handles = make([][]int32, p.N)
	}
	for k, c := range cuts {
		f.weights = append(f.weights, c.Weight)
		// A central's degree row is in the cut too, with its sign. A terminal's is a constant.
		for sign, vertices := range [2][]int32{c.Cut.AtMost, c.Cut.AtLeast} {
			for _, v := range vertices {
				f.handles[v] = append(f.handles[v], int32(k))
				if int(v) < p.C {
					f.pull[v] += 2 * float64(sign) * c.Weight
				} else {
					f.pull[v] += c.Weight
				}
			}
		}
	}
	return f
}

// Largest returns the largest size of a pull.
func (f *Pulls) Largest() float64 { return numeric.Largest(f.pull) }

func (f *Pulls) roughKey(e graph.Edge) float64 { return e.Cost - (f.pull[e.U] + f.pull[e.V]) }

// key returns a value that is at most the edge's key.
func (f *Pulls) key(e graph.Edge) float64 {
	if f.handles == nil {
		return f.roughKey(e)
	}
	shared := 0.0
	for a, b := f.handles[e.U], f.handles[e.V]; len(a) > 0 && len(b) > 0; {
		first, second := a[0], b[0]
		if first == second {
			shared += f.weights[first]
		}
		if first <= second {
			a = a[1:]
		}
		if second <= first {
			b = b[1:]
		}
	}
	return e.Cost - (f.pull[e.U] + f.pull[e.V] - 2*shared)
}
