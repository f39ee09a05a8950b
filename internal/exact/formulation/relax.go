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
func (m *Model) Relax(ctx context.Context, library *highs.Library, hint Hint) (Relaxation, error) {
	s := newSession(m, library, slices.Sorted(slices.Values(hint.Scale))[m.g.C/2]/100)
	defer s.solver.Close()
	seeds := newSeeder(m, hint.Edges)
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
		if !feasible && s.pushAll() > 0 {
			continue
		}
		if !feasible {
			break
		}
		sets := s.violated(ctx, separate.Spread)
		if seeds.add(sets) > 0 {
			seeds.seed(s.multipliers())
		} else if ctx.Err() == nil && s.price() == 0 {
			result.Value, result.Integral = s.objective(), s.integral()
			break
		}
	}
	result.Variables, result.Rows, result.Nonzeros = len(m.variables), len(m.rowNames), len(m.rows.Index)
	return result, nil
}

// multipliers returns the duals of the degree rows.
func (s *session) multipliers() []float64 {
	lambda := make([]float64, s.g.C)
	for row, n := range s.rowNames {
		if n.word == "degree" {
			lambda[n.vertices[0]] = s.solution.RowDuals[row] * s.unit
		}
	}
	return lambda
}

// seeder adds cuts to a model, each once.
type seeder struct {
	m      *Model
	oracle *oracle.Oracle
	loaded bool
	known  map[uint64]bool
}

func newSeeder(m *Model, g *graph.Graph) *seeder {
	s := &seeder{m: m, oracle: oracle.New(m.p.MinDegree), known: map[uint64]bool{}}
	s.loaded = s.oracle.Load(g, nil, nil)
	return s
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
	if !s.loaded {
		return
	}
	s.oracle.Solve(lambda)
	root := s.m.root
	if !s.m.kind.directed() {
		root = oracle.NoRoot
	}
	s.add(s.oracle.Dendrogram(lambda).Sets(root))
}

// Seed adds the cuts of the components that Kruskal's algorithm forms under λ.
// With the best λ they lift the relaxation to about the Lagrangian bound.
func (m *Model) Seed(lambda []float64) { newSeeder(m, m.g).seed(lambda) }
