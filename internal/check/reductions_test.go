package check_test

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mdfmst/mdfmst/internal/budget"
	"github.com/mdfmst/mdfmst/internal/check"
	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/hubs/reduce"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
)

// eachSkeleton visits small instances that have a solution.
func eachSkeleton(seeds, n int, visit func(seed int, c *problem.Choice, s *problem.Skeleton, optimum float64)) {
	for seed := range seeds {
		p, err := problem.New(testkit.Steiner(seed, n-seed%3))
		if err != nil || p.Choice == nil {
			continue
		}
		s, needed := p.Choice.Skeleton(), 0
		for v := 0; s != nil && v < len(s.Kinds); v++ {
			if s.IsNeeded(int32(v), s.Kinds[v]) {
				needed++
			}
		}
		if optimum := testkit.CheaperTree(p, math.Inf(1)); needed > 1 && !math.IsInf(optimum, 1) {
			visit(seed, p.Choice, s, optimum)
		}
	}
}

// keepsOptimum reports whether the checker takes some steps, and fails if it should not have.
func keepsOptimum(t *testing.T, seed int, s *problem.Skeleton, steps []proof.Reduction, optimum float64) bool {
	t.Helper()
	sum, pieces, err := check.Replay(s, steps)
	for _, piece := range pieces {
		sum += testkit.CheaperTree(piece.Network, math.Inf(1))
	}
	if err == nil && !(math.Abs(sum/s.Scale-optimum) <= 1e-9) {
		t.Fatalf("seed %d: after %+v the optimum is %v, and it was %v", seed, steps, sum/s.Scale, optimum)
	}
	return err == nil
}

// guess draws a step whose sets and paths mostly follow the links.
func guess(r *rand.Rand, s *problem.Skeleton, links graph.Adjacency) proof.Reduction {
	walk := func(v int32, most int) []int32 {
		path := []int32{v}
		for left := r.IntN(most); left >= 0 && len(links.At(v)) > 0; left-- {
			v = links.At(v)[r.IntN(len(links.At(v)))].To
			path = append(path, v)
		}
		return path
	}
	path := walk(s.Edges[r.IntN(len(s.Edges))].V, 4)
	step := proof.Reduction{Test: proof.Test(r.IntN(int(proof.TooDear))), Vertex: path[r.IntN(len(path))], Paths: [][]int32{path}}
	switch step.Test {
	case proof.Detour:
		step.Vertex = walk(path[0], 1)[1]
	case proof.Bypass:
		step.Paths = nil
		for _, l := range links.At(step.Vertex) {
			way := walk(l.To, 2)
			if slices.ContainsFunc(links.At(step.Vertex), func(other graph.Link) bool { return other.To == way[len(way)-1] }) {
				step.Paths = append(step.Paths, way)
			}
		}
	default:
		step.Set = slices.Concat(path[:r.IntN(len(path))], walk(path[0], 2)[1:][:r.IntN(2)])
	}
	return step
}

func TestWhateverReductionIsTakenKeepsTheOptimum(t *testing.T) {
	var taken [proof.TooDear]int
	eachSkeleton(2500, 7, func(seed int, _ *problem.Choice, s *problem.Skeleton, optimum float64) {
		r, links := rand.New(rand.NewPCG(uint64(seed), 5)), graph.NewAdjacency(len(s.Kinds), s.Edges)
		var steps []proof.Reduction
		for try := 0; try < 60 && len(s.Edges) > 0; try++ {
			step := guess(r, s, links)
			if longer := append(slices.Clip(steps), step); keepsOptimum(t, seed, s, longer, optimum) {
				taken[step.Test]++
				steps = longer[:len(longer)%3]
			}
		}
	})
	if slices.Min(taken[:]) < 100 {
		t.Errorf("it took only %v of each test", taken)
	}
}

// stepsOf returns the solver's reductions, by way of their file.
func stepsOf(t *testing.T, c *problem.Choice, s *problem.Skeleton) (steps []proof.Reduction) {
	reduction, err := reduce.Reduce(t.Context(), c, 0, true)
	testkit.Check(t, err)
	var file bytes.Buffer
	testkit.Check(t, proof.WriteChoices(&file, c, 0, &proof.Record{Reduced: &proof.Reduced{Steps: reduction.Steps}}))
	reader, err := proof.NewChoiceReader(budget.Unlimited(t.Context()), &file, c)
	testkit.Check(t, err)
	for {
		step, err := reader.NextReduction(len(s.Kinds), math.MaxInt32)
		if testkit.Check(t, err); step.Test == proof.LastReduction {
			return steps
		}
		steps = append(steps, step)
	}
}

// altered returns a copy of a step with one number changed, or one list left out.
func altered(r *rand.Rand, step proof.Reduction, vertices int) proof.Reduction {
	step.Set, step.Paths, step.Raised, step.Heights = slices.Clone(step.Set), slices.Clone(step.Paths), slices.Clone(step.Raised), slices.Clone(step.Heights)
	change := func(list []int32) []int32 {
		list = slices.Clone(list)
		list[r.IntN(len(list))] = int32(r.IntN(vertices))
		return list
	}
	switch path, hill, how := r.IntN(max(1, len(step.Paths))), r.IntN(max(1, len(step.Raised))), r.IntN(6); {
	case how == 0 && step.Paths != nil:
		step.Paths = slices.Delete(step.Paths, path, path+1)
	case how == 1 && step.Paths != nil:
		step.Paths[path] = change(step.Paths[path])
	case how == 2 && step.Set != nil:
		step.Set = change(step.Set)
	case how == 2 && step.Raised != nil:
		step.Raised[hill] = change(step.Raised[hill])
	case how <= 4 && step.Raised != nil:
		step.Heights[hill] = slices.Clone(step.Heights[hill])
		step.Heights[hill][r.IntN(len(step.Heights[hill]))] = r.Int64N(1 << 54)
	default:
		step.Vertex = int32(r.IntN(vertices))
	}
	return step
}

func TestTheSolversReductionsPassAndAlteredOnesKeepTheOptimum(t *testing.T) {
	var made [proof.PieceProof]int
	eachSkeleton(400, 10, func(seed int, c *problem.Choice, s *problem.Skeleton, optimum float64) {
		r, steps := rand.New(rand.NewPCG(uint64(seed), 6)), stepsOf(t, c, s)
		if !keepsOptimum(t, seed, s, steps, optimum) {
			t.Fatalf("seed %d: %+v are refused", seed, steps)
		}
		for k, step := range steps {
			made[step.Test]++
			for range 1 + 5*len(step.Raised) {
				keepsOptimum(t, seed, s, append(steps[:k:k], altered(r, step, len(s.Kinds))), optimum)
			}
		}
	})
	if slices.Min(made[:]) < 2 {
		t.Errorf("it made only %v of each test", made)
	}
}
