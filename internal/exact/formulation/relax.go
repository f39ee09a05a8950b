package formulation

import (
	"context"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/exact/highs"
	"github.com/mdfmst/mdfmst/internal/exact/separate"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
)

// HiGHS sees a typical difference of costs as unitsPerScale, or a huge cost
// that matters as rescaledCost. Both lie well above its absolute tolerances.
const (
	unitsPerScale = 100
	rescaledCost  = 1e9
)

// Relaxation is the outcome of a linear relaxation.
type Relaxation struct {
	Value                     float64 // +Inf if the LP is infeasible
	Integral                  bool
	Variables, Rows, Nonzeros int
	Rounds                    int
}

// Hint speeds up sec and cutd without changing their value.
type Hint struct {
	Edges  *graph.Graph // the columns to start from
	Lambda []float64    // its components become the first cuts
	Scale  []float64    // see ascent.Scales
}

// Relax solves the model's linear relaxation, adding cuts until none is violated.
//
// Costs are scaled for the typical ones, and huge ones clamped. That leaves the
// value exact unless the solution uses one of those. It is then found again at
// their scale.
func (m *Model) Relax(ctx context.Context, library *highs.Library, hint Hint) (Relaxation, error) {
	seeds := newSeeder(m, hint.Edges)
	unit := max(slices.Sorted(slices.Values(hint.Scale))[m.g.C/2]/unitsPerScale, -m.p.MinCost/rescaledCost)
	for rounds := 0; ; {
		s := newSession(m, library, unit)
		result, err := s.relax(ctx, seeds, hint)
		rounds += result.Rounds
		dearest := s.dearestUsed()
		s.solver.Close()
		if err != nil || math.IsInf(result.Value, 1) || dearest/unit <= maxScaledCost {
			result.Rounds = rounds
			return result, err
		}
		unit = dearest / rescaledCost
	}
}

func (s *session) relax(ctx context.Context, seeds *seeder, hint Hint) (Relaxation, error) {
	m := s.Model
	if m.kind.Compact() {
		s.pushAll()
	} else {
		s.solver.SetString("presolve", "off")
		seeds.seed(hint.Lambda)
		s.pushVariables(func(v int32) bool {
			at := m.variables[v].vertices
			return hint.Edges.Find(at[0], at[1]) >= 0
		})
	}
	result := Relaxation{Value: math.Inf(1)}
	for {
		result.Rounds++
		feasible, err := s.run(ctx)
		if err != nil {
			return result, err
		}
		if !feasible {
			if added := s.pushAll(); added > 0 {
				continue
			}
			break
		}
		cuts := seeds.add(s.violated(ctx, separate.Spread))
		if cuts > 0 {
			seeds.seed(s.multipliers())
		}
		if cuts > 0 || ctx.Err() != nil {
			continue
		}
		if added := s.price(); added == 0 {
			result.Value, result.Integral = s.objective(), s.integral()
			break
		}
	}
	result.Variables = len(m.variables)
	result.Rows = len(m.rowNames)
	result.Nonzeros = len(m.rows.Index)
	return result, nil
}

// dearestUsed returns the largest cost in the last solution.
func (s *session) dearestUsed() (dearest float64) {
	for v, column := range s.columnOf {
		if column != absent && int(column) < len(s.solution.Columns) && s.solution.Columns[column] > separate.Zero {
			dearest = max(dearest, s.variables[v].cost)
		}
	}
	return dearest
}

// multipliers returns the duals of the degree rows.
func (s *session) multipliers() []float64 {
	lambda := make([]float64, s.g.C)
	for row, n := range s.rowNames {
		if n.word == "degree" || n.word == "ports" {
			lambda[n.vertices[0]] += s.solution.RowDuals[row] * s.unit
		}
	}
	return lambda
}

// seeder adds cuts to a model, each once.
type seeder struct {
	m      *Model
	oracle *oracle.Oracle
	g      *graph.Graph
	known  map[uint64]bool
}

func newSeeder(m *Model, g *graph.Graph) *seeder {
	return &seeder{m: m, oracle: oracle.New(m.p), g: g, known: map[uint64]bool{}}
}

func (s *seeder) add(sets [][]int32) (added int) {
	for _, set := range sets {
		if hash := separate.Hash(set); !s.known[hash] {
			s.known[hash] = true
			s.m.AddCut(set)
			added++
		}
	}
	return added
}

func (s *seeder) seed(lambda []float64) {
	solution, err := s.oracle.Solve(oracle.Subproblem{Graph: s.g}, lambda)
	if err != nil {
		return // without a tree there are no components to cut
	}
	root := s.m.root
	if !s.m.kind.directed() {
		root = oracle.NoRoot
	}
	s.add(solution.Dendrogram().Sets(root))
}

// Seed adds the cuts of the components that Kruskal's algorithm forms under λ.
// With the best λ they lift the relaxation to about the Lagrangian bound.
func (m *Model) Seed(lambda []float64) { newSeeder(m, m.g).seed(lambda) }
