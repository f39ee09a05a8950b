package check_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mdfmst/mdfmst/internal/check"
	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
)

const never = math.MaxInt32

// eachWhole visits random problems whose costs are small whole numbers. A third of them are points.
func eachWhole(t *testing.T, count int, size func(seed int) (centrals, terminals int), visit func(*problem.Problem, *rand.Rand)) {
	t.Helper()
	for seed := 0; count > 0; seed++ {
		if kind := seed % len(testkit.CostKinds); kind != 0 && kind != 1 && kind != 4 && seed%10 != 0 {
			continue
		}
		centrals, terminals := size(seed)
		p := testkit.Random(t, seed, centrals, terminals)
		if _, tens := p.Unit.Fraction(); tens == 1 && max(p.MaxCost, -p.MinCost) < 1e5 && p.Infeasibility() == "" {
			visit(p, rand.New(rand.NewPCG(uint64(seed), 0)))
			count--
		}
	}
}

func some(random *rand.Rand, n, most int) (list []int32) {
	for range random.IntN(most + 1) {
		list = append(list, int32(random.IntN(n)))
	}
	return list
}

// wholeStep draws multipliers and cuts. Lists may repeat their entries.
func wholeStep(p *problem.Problem, g *graph.Graph, random *rand.Rand) proof.Step {
	size := 1 + (p.MaxCost-p.MinCost)/4
	step := proof.Step{Lambda: testkit.RandomMultipliers(p, random, size), Rounds: 1}
	for i, value := range step.Lambda {
		step.Lambda[i] = math.Trunc(value)
	}
	for range random.IntN(4) {
		cut := &proof.Cut{AtLeast: some(random, p.N, 4), Teeth: some(random, len(g.Edges), 2)}
		cut.AtMost = slices.DeleteFunc(some(random, p.N, 3), func(v int32) bool { return p.LimitsOf(v).Hi == problem.Unlimited })
		for range random.IntN(2) {
			cut.Sets = append(cut.Sets, append(some(random, p.N, 3), int32(random.IntN(p.N))))
		}
		step.Cuts = append(step.Cuts, proof.WeightedCut{Cut: cut, Weight: math.Trunc(size * random.Float64())})
	}
	return step
}

// weighed returns the constant and the keys of a step, as the manual derives them.
func weighed(p *problem.Problem, g *graph.Graph, step proof.Step) (constant int, key func(graph.Edge) int) {
	even := func(n int) int { return 2 * int(math.Ceil(float64(n)/2)) }
	for i, value := range step.Lambda {
		constant += int(max(0, value))*int(p.Limits[i].Lo) + int(min(0, value))*int(p.Limits[i].Hi)
	}
	for _, c := range step.Cuts {
		right := -len(c.Cut.Teeth)
		for _, v := range c.Cut.AtLeast {
			right += int(p.LimitsOf(v).Lo)
		}
		for _, v := range c.Cut.AtMost {
			right -= int(p.LimitsOf(v).Hi)
		}
		for _, set := range c.Cut.Sets {
			right -= len(set) - 1
		}
		constant += int(c.Weight) * even(right)
	}
	return constant, func(e graph.Edge) int {
		count := func(list []int32, items ...int32) int {
			return len(slices.DeleteFunc(slices.Clone(list), func(v int32) bool { return !slices.Contains(items, v) }))
		}
		lambda := append(slices.Clone(step.Lambda), make([]float64, p.N)...)
		key := int(e.Cost - lambda[e.U] - lambda[e.V])
		for _, c := range step.Cuts {
			left := count(c.Cut.AtLeast, e.U, e.V) - count(c.Cut.AtMost, e.U, e.V) - count(c.Cut.Teeth, g.Find(e.U, e.V))
			for _, set := range c.Cut.Sets {
				left -= min(1, count(set, e.U), count(set, e.V))
			}
			key -= int(c.Weight) * even(left)
		}
		return key
	}
}

// eachTree visits the spanning trees that fit the states, and in which terminals are leaves. Each is a set of ids.
func eachTree(g *graph.Graph, states []check.State, visit func(set int, degree []int32)) {
	var extend func(id, set, left int, sets graph.Sets, degree []int32)
	extend = func(id, set, left int, sets graph.Sets, degree []int32) {
		if id == len(g.Edges) || left > len(g.Edges)-id {
			if left == 0 {
				visit(set, degree)
			}
			return
		}
		if states[id] != check.In {
			extend(id+1, set, left, sets, degree)
		}
		e := g.Edges[id]
		if states[id] != check.Out && (int(e.V) < g.C || degree[e.V] == 0) && sets.Find(e.U) != sets.Find(e.V) {
			sets, degree = slices.Clone(sets), slices.Clone(degree)
			sets.Join(e.U, e.V)
			degree[e.U]++
			degree[e.V]++
			extend(id+1, set|1<<id, left-1, sets, degree)
		}
	}
	extend(0, 0, g.N-1, graph.NewSets(g.N), make([]int32, g.N))
}

func sumOver(set int, values []int) (sum int) {
	for id, value := range values {
		sum += value * (set >> id & 1)
	}
	return sum
}

// decideSome puts a few edges in or out, but no two in at one terminal, which propagation would have refused.
func decideSome(g *graph.Graph, states []check.State, random *rand.Rand) {
	for _, id := range some(random, len(g.Edges), 4) {
		e := g.Edges[id]
		if states[id] != check.Free {
			continue
		}
		states[id] = check.Out
		if random.IntN(2) == 0 && (int(e.V) < g.C || !slices.Contains(states[g.First[e.V]:g.First[e.V+1]], check.In)) {
			states[id] = check.In
		}
	}
}

func tiny(seed int) (centrals, terminals int) { return 3 + seed%3, seed / 3 % 3 }

func TestAStepFindsAndFixesAllThatBruteForceDoes(t *testing.T) {
	eachWhole(t, 500, tiny, func(p *problem.Problem, random *rand.Rand) {
		g := p.Whole()
		node, step := check.NewNode(p, g), wholeStep(p, g, random)
		decideSome(g, node.States(), random)
		testkit.Check(t, node.Weigh(wholeStep(p, g, random)))
		node.Solve()
		testkit.Check(t, node.Weigh(step))
		constant, key := weighed(p, g, step)
		keys, least := make([]int, len(g.Edges)), never
		for id, e := range g.Edges {
			keys[id] = key(e)
		}
		with, without := slices.Repeat([]int{never}, len(keys)), slices.Repeat([]int{never}, len(keys))
		eachTree(g, node.States(), func(set int, _ []int32) {
			value := constant + sumOver(set, keys)
			least = min(least, value)
			for id := range keys {
				side := [2][]int{without, with}[set>>id&1]
				side[id] = min(side[id], value)
			}
		})
		if value, possible := node.Solve(); possible != (least != never) || possible && value != least {
			t.Fatalf("%s: got %d (%v), want %d", p.Network.Name, value, possible, least)
		}
		if least == never {
			return
		}
		// The cutoff is the value of some tree, or just below it.
		cutoff := max(least, min(least+1000, append(with, without...)[random.IntN(2*len(keys))])-random.IntN(2))
		node.SetCutoff(cutoff)
		before := slices.Clone(node.States())
		node.FixByReducedCost()
		for id, s := range node.States() {
			if before[id] == check.Free && ((s == check.Out) != (with[id] > cutoff) || (s == check.In) != (without[id] > cutoff)) || before[id] != check.Free && s != before[id] {
				t.Fatalf("%s: edge %d has the state %d at the cutoff %d; with it %d, and without %d", p.Network.Name, id, s, cutoff, with[id], without[id])
			}
		}
	})
}

// The cutoff is the cost of a solution, which so only just deserves to survive.
func TestPropagationKeepsEverySolutionWithinTheCutoff(t *testing.T) {
	decided := 0
	eachWhole(t, 500, tiny, func(p *problem.Problem, random *rand.Rand) {
		g := p.Whole()
		node := check.NewNode(p, g)
		decideSome(g, node.States(), random)
		costs, cheapest, best := make([]int, len(g.Edges)), never, 0
		for id, e := range g.Edges {
			costs[id] = int(e.Cost)
		}
		eachTree(g, node.States(), func(set int, degree []int32) {
			fits := true
			for i, limits := range p.Limits {
				fits = fits && degree[i] >= limits.Lo && degree[i] <= limits.Hi
			}
			if fits && sumOver(set, costs) < cheapest {
				cheapest, best = sumOver(set, costs), set
			}
		})
		if cheapest == never {
			return
		}
		step := wholeStep(p, g, random)
		step.Cuts = step.Cuts[:min(len(step.Cuts), random.IntN(2))]
		testkit.Check(t, node.Weigh(step))
		node.SetCutoff(cheapest)
		before := slices.Clone(node.States())
		if value, possible := node.Solve(); !possible || value > cheapest || !node.Propagate() {
			t.Fatalf("%s: it closes a node with a solution", p.Network.Name)
		}
		for id, s := range node.States() {
			if s != check.Free && (s == check.In) != (best>>id&1 == 1) {
				t.Fatalf("%s: edge %d has the state %d", p.Network.Name, id, s)
			} else if s != before[id] {
				decided++
			}
		}
	})
	if decided < 200 {
		t.Errorf("only %d edges were decided", decided)
	}
}

// The hubs 0 to 3 have exact degrees, and only the edge 3-4 leads from them to the others.
func TestParityDecidesABridge(t *testing.T) {
	for first, want := range map[int]check.State{1: check.In, 2: check.Out} {
		p := testkit.Network(t, &problem.Spec{
			Vertices: slices.Concat([]problem.Vertex{{Min: first, Max: first}}, slices.Repeat([]problem.Vertex{{Min: 2, Max: 2}}, 3), problem.WithMinima([]int{1, 1, 1, 1})), Pair: func(_, _ int) float64 { return 1 },
		}).Given
		whole := p.Whole()
		g := whole.Filter(func(id int) bool {
			return whole.Edges[id].V < 4 || whole.Edges[id].U >= 4 || id == int(whole.Find(3, 4))
		})
		node := check.NewNode(p, g)
		if open := node.Propagate(); !open || node.States()[g.Find(3, 4)] != want {
			t.Errorf("with %d at the first hub the states are %v", first, node.States())
		}
	}
}

// leastTree is Kruskal's algorithm after some forced edges. It takes the terminals last, so that they are leaves.
func leastTree(p *problem.Problem, forced, edges []graph.Edge, key func(graph.Edge) int) (sum int) {
	keyed := slices.Concat(forced, edges)
	for k, e := range keyed {
		keyed[k].Cost = float64(key(e))
	}
	slices.SortFunc(keyed[len(forced):], func(a, b graph.Edge) int { return int(a.Cost - b.Cost) })
	sets, served, left := graph.NewSets(p.C), make([]bool, p.N), p.N-1
	for k, e := range keyed {
		if int(e.V) < p.C && sets.Join(e.U, e.V) || int(e.V) >= p.C && !served[e.V] {
			sum, served[e.V], left = sum+int(e.Cost), true, left-1
		} else if k < len(forced) {
			return never
		}
	}
	if left > 0 {
		return never
	}
	return sum
}

// The model is a part of the graph, and its slack just admits one of the other edges.
func TestTheSweepFindsTheEdgesThatBruteForceDoes(t *testing.T) {
	testkit.Shrink(t)
	found := 0
	eachWhole(t, 400, func(seed int) (int, int) { return 4 + seed%7, seed % 4 }, func(p *problem.Problem, random *rand.Rand) {
		whole := p.Whole()
		g := whole.Filter(func(id int) bool { return p.IsRequired(whole.Edges[id].U, whole.Edges[id].V) || random.IntN(3) > 0 })
		if len(g.Edges) == 0 {
			return
		}
		node, step := check.NewNode(p, g), wholeStep(p, g, random)
		for _, c := range step.Cuts {
			c.Cut.Sets = nil // the sweep leaves out what they gain
		}
		testkit.Check(t, node.Weigh(step))
		if _, possible := node.Solve(); !possible {
			return
		}
		_, key := weighed(p, g, step)
		base, rises := leastTree(p, p.Required, g.Edges, key), map[graph.Edge]int{}
		slack := -1
		for _, e := range whole.Edges {
			if g.Find(e.U, e.V) < 0 {
				rises[e] = leastTree(p, append(slices.Clone(p.Required), e), g.Edges, key) - base
				if rises[e] < never/2 && random.IntN(len(rises)) == 0 {
					slack = max(-1, rises[e]-random.IntN(2))
				}
			}
		}
		missing, err := node.Missing(step, slack)
		testkit.Check(t, err)
		for _, e := range whole.Edges {
			if rise, outside := rises[e]; slices.Contains(missing, e) != (outside && rise <= slack) {
				t.Fatalf("%s: the edge %v adds %d at a slack of %d, and the sweep finds %v", p.Network.Name, e, rise, slack, missing)
			}
		}
		if slices.ContainsFunc(missing, func(e graph.Edge) bool { return math.IsInf(e.Cost, 1) }) {
			t.Fatalf("%s: the sweep finds %v", p.Network.Name, missing)
		}
		found += len(missing)
	})
	if found < 500 {
		t.Errorf("only %d edges were missing", found)
	}
}

func TestACutNeedsAWeightFromZeroUp(t *testing.T) {
	p := pair(t, 1).Given
	for _, weight := range []float64{-1, math.NaN(), 1e120} {
		step := proof.Step{Lambda: []float64{0, 0}, Cuts: []proof.WeightedCut{{Cut: &proof.Cut{}, Weight: weight}}}
		if check.NewNode(p, p.Whole()).Weigh(step) == nil {
			t.Errorf("the weight %v passes", weight)
		}
	}
}
