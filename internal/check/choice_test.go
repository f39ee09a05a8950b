package check_test

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst/internal/check"
	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
)

// wholeChoice has small whole prices. Points get a metric that rounds.
func wholeChoice(seed, n int) *problem.Spec {
	if seed%7 == 6 {
		return wholeStraight(seed, n)
	}
	draw := []func(int, int) *problem.Spec{testkit.Choice, testkit.Choice, testkit.Relays}[seed%3]
	s := draw(11*seed+[]int{0, 1, 4}[seed/3%3], n)
	s.Metric, s.Factor = geometry.Rounded, math.Ceil(s.Factor)
	return s
}

// wholeStraight has straight links beside streets.
func wholeStraight(seed, n int) *problem.Spec {
	s := testkit.Steiner(5*seed+4, n+3)
	for k, e := range s.Edges {
		s.Edges[k].Cost = math.Ceil(e.Cost)
	}
	for v, at := range s.Display {
		s.Display[v] = geometry.Point{X: 20 * at.X, Y: 20 * at.Y}
		s.Vertices[v].MayBeUnserved = false
	}
	s.Metric, s.Factor, s.LinkPrice = geometry.Rounded, math.Ceil(s.Factor), math.Ceil(s.LinkPrice)
	return s
}

// variable is a hub, with the tail and the head alike, or an arc of a kind.
type variable struct {
	tail, head int32
	toHub      bool
}

// model is the relaxation as the manual states it, with every row written out.
type model struct {
	*problem.Choice
	root int32
}

// isRoot returns a variable's coefficient in ρᵢ.
func (m model) isRoot(x variable, i int32) int64 {
	return one(x.tail == i && x.head == m.root && !x.toHub)
}

func one(holds bool) int64 {
	if holds {
		return 1
	}
	return 0
}

// left returns a variable's coefficient in a weighted row, left ≥ 0.
func (m model) left(row proof.WeightedRow, x variable) int64 {
	isHub, k := x.tail == x.head, row.Vertex
	height := func(v int32) int64 {
		if at := slices.Index(row.Set, v); at >= 0 {
			return row.Weight * int64(row.Height(at)) / proof.FullHeight
		}
		return 0
	}
	share := func(degree int32) float64 {
		return float64(degree) - float64(1+one(m.IsCandidate(x.tail)))
	}
	switch row.Kind {
	case proof.PairRow:
		i := row.Set[0]
		return row.Weight * (one(isHub && x.tail == i) - one(x.tail == i && x.head == k) - one(x.tail == k && x.head == i && x.toHub))
	case proof.RequiredRow:
		return row.Weight * one(x.tail == row.Set[0] && x.head == k || x.tail == k && x.head == row.Set[0])
	case proof.MostRow:
		return -row.Weight * one(isHub) * int64(share(m.Limits[x.tail].Lo)/float64(row.Divisor))
	case proof.FewestRow:
		return row.Weight * one(isHub) * int64(math.Ceil(max(0, min(m.sum(), share(m.Limits[x.tail].Hi)))/float64(row.Divisor)))
	}
	if x.toHub {
		return max(0, height(x.head)-height(x.tail))
	}
	return height(x.tail) * (m.isRoot(x, x.tail) - one(x.head == k))
}

func (m model) sum() float64 {
	return float64(max(0, len(slices.DeleteFunc(slices.Clone(m.Internal), m.IsCandidate))-2))
}

func (m model) key(s *proof.Stars, x variable) int64 {
	price := m.Vertices[x.tail].HubCost
	if x.tail != x.head {
		price = m.Price(x.tail, x.head, x.toHub)
	}
	if math.IsInf(price, 1) {
		return never
	}
	key := int64(price) - s.Served[x.head]*one(!x.toHub && !m.IsCandidate(x.head))
	for j, weight := range s.Parent {
		j := int32(j)
		key -= weight * one(j != m.root) * (one(x.toHub && x.head == j) + m.isRoot(x, j) - one(x.tail == j && x.head == j))
	}
	for _, row := range s.Rows {
		key -= m.left(row, x)
	}
	return key
}

// star returns a hub's least sum of keys, or never.
func (m model) star(s *proof.Stars, hubs []check.State, i int32) int64 {
	value, keys := m.key(s, variable{tail: i, head: i}), []int64(nil)
	for j := range int32(m.N) {
		key, central := int64(never), int(j) < m.C
		if j != i && (!central || hubs[j] != check.In && !m.IsCandidate(j)) {
			key = m.key(s, variable{i, j, false})
		}
		if j != i && j != m.root && central && hubs[j] != check.Out {
			key = min(key, m.key(s, variable{i, j, true}))
		}
		if j == m.root {
			value += min(0, key)
		} else if key != never {
			keys = append(keys, key)
		}
	}
	slices.Sort(keys)
	least := int64(never)
	for count, sum := 0, value; count <= len(keys); count++ {
		if degree := int32(count) + int32(one(i != m.root)); degree >= m.Limits[i].Lo && degree <= m.Limits[i].Hi {
			least = min(least, sum)
		}
		if count < len(keys) {
			sum += keys[count]
		}
	}
	return least
}

// value returns a step's bound, or never, and each hub's star.
func (m model) value(s *proof.Stars, hubs []check.State) (value int64, stars []int64) {
	for v, weight := range s.Served {
		value += weight * one(!m.IsCandidate(int32(v)))
	}
	for _, row := range s.Rows {
		switch row.Kind {
		case proof.RequiredRow:
			value += row.Weight
		case proof.MostRow:
			value -= row.Weight * int64(m.sum()/float64(row.Divisor))
		case proof.FewestRow:
			value += row.Weight * int64(math.Ceil(m.sum()/float64(row.Divisor)))
		}
	}
	stars = make([]int64, m.C)
	for i, state := range hubs {
		stars[i] = m.star(s, hubs, int32(i))
		if state == check.In && stars[i] == never {
			return never, nil
		}
		value += stars[i] * one(state == check.In || state == check.Free && stars[i] < 0)
	}
	return value, stars
}

func (m model) firstStates() []check.State {
	hubs := make([]check.State, m.C)
	for i, limits := range m.Limits {
		if m.IsGiven(int32(i)) {
			hubs[i] = check.In
		} else if limits.Lo > limits.Hi {
			hubs[i] = check.Out
		}
	}
	return hubs
}

func (m model) randomRow(random *rand.Rand, size int64) proof.WeightedRow {
	for {
		row := &proof.Row{Kind: proof.RowKind(random.IntN(6)), Vertex: random.Int32N(int32(m.N)), Divisor: 1 + random.Int32N(3)}
		for _, i := range random.Perm(m.C)[:1+random.IntN(m.C)] {
			row.Set, row.Heights = append(row.Set, int32(i)), append(row.Heights, random.Int32N(proof.FullHeight+1))
		}
		if row.Kind != proof.HeightRow {
			row.Heights = nil
		}
		valid := row.Vertex != m.root
		switch row.Kind {
		case proof.PairRow:
			row.Set, valid = row.Set[:1], row.Set[0] != row.Vertex
		case proof.RequiredRow:
			valid = len(m.Required) > 0
			if valid {
				e := m.Required[random.IntN(len(m.Required))]
				row.Set, row.Vertex = []int32{e.U}, e.V
			}
		}
		if valid {
			return proof.WeightedRow{Row: row, Weight: random.Int64N(size + 1)}
		}
	}
}

func (m model) randomStars(random *rand.Rand) *proof.Stars {
	size := 2 + int64(m.MaxPrice-m.MinPrice)/2
	s := &proof.Stars{Served: make([]int64, m.N), Parent: make([]int64, m.C)}
	for _, list := range [][]int64{s.Served, s.Parent} {
		for k := range list {
			list[k] = int64(m.MinPrice) + random.Int64N(size)
		}
	}
	for range random.IntN(5) {
		s.Rows = append(s.Rows, m.randomRow(random, size/2))
	}
	return s
}

// draft is a proof for chosen hubs while it is put together.
type draft struct {
	rows, tree testkit.Raw
	count      int
}

func (d *draft) step(s *proof.Stars, fixed ...int32) *draft {
	d.tree = d.tree.Count('S').Number(s.Served...)
	for i, weight := range s.Parent {
		d.tree = d.tree.Number(weight - s.Served[i])
	}
	d.tree = d.tree.Count(len(s.Rows))
	for k, row := range s.Rows {
		d.rows = d.rows.Count(int(row.Kind)).List(row.Set...).Count(int(row.Vertex), int(row.Divisor))
		for _, height := range row.Heights {
			d.rows = d.rows.Count(int(height))
		}
		d.tree = d.tree.Number([]int64{int64(d.count), 1}[min(k, 1)]).Count(int(row.Weight))
		d.count++
	}
	d.tree = d.tree.List(fixed...)
	return d
}

func (d *draft) add(counts ...int) *draft {
	d.tree = d.tree.Count(counts...)
	return d
}

func (d *draft) raw(m model, claim float64) testkit.Raw {
	return slices.Concat(testkit.RawHead(&m.Table, 4, claim, 0).Count(int(m.root), d.count), d.rows, d.tree)
}

func (d *draft) check(t *testing.T, m model) (float64, error) {
	return checkFile(t, m.Network, d.raw(m, -1e30).Stored())
}

// randomSearch drafts a node, and returns the least bound of all that leaves the search below it.
func (m model) randomSearch(d *draft, random *rand.Rand, hubs []check.State, bound int64, depth int) (least int64) {
	hubs, least = slices.Clone(hubs), never
	free := func() (list []int32) {
		for _, i := range random.Perm(m.C) {
			if hubs[i] == check.Free {
				list = append(list, int32(i))
			}
		}
		return list
	}
	if random.IntN(4) > 0 {
		s := m.randomStars(random)
		value, stars := m.value(s, hubs)
		fixed := free()
		fixed = fixed[:min(len(fixed), random.IntN(3), len(stars))]
		for _, i := range fixed {
			hubs[i] = []check.State{check.Out, check.In}[one(stars[i] < 0)]
			if stars[i] != never {
				least = min(least, max(bound, value+max(stars[i], -stars[i])))
			}
		}
		d.step(s, fixed...)
		bound = max(bound, value)
	}
	open := free()
	if depth == 0 || len(open) == 0 || random.IntN(4) == 0 {
		d.add('L')
		return min(least, bound)
	}
	d.add('B', int(open[0]))
	for _, hubs[open[0]] = range []check.State{check.Out, check.In} {
		least = min(least, m.randomSearch(d, random, hubs, bound, depth-1))
	}
	return least
}

func eachModel(t *testing.T, seeds int, size func(seed int) int, visit func(m model, spec *problem.Spec, random *rand.Rand)) {
	t.Helper()
	for seed := range seeds {
		spec, random := wholeChoice(seed, size(seed)), rand.New(rand.NewPCG(uint64(seed), 0))
		if n := testkit.Network(t, spec); n.Choice != nil && n.Infeasibility() == "" {
			sure := slices.DeleteFunc(slices.Clone(n.Internal), n.IsCandidate)
			visit(model{n.Choice, sure[random.IntN(len(sure))]}, spec, random)
		}
	}
}

func TestASearchOverHubsShowsWhatTheManualSays(t *testing.T) {
	testkit.Shrink(t)
	raised := 0
	eachModel(t, 900, func(seed int) int { return 3 + seed%11 }, func(m model, _ *problem.Spec, random *rand.Rand) {
		var d draft
		floor := int64(min(0, m.MinPrice)) * int64(m.N-1)
		least := m.randomSearch(&d, random, m.firstStates(), floor, random.IntN(4))
		unit := m.TotalUnit.Size()
		want := math.Ceil(float64(least)/unit) * unit
		if _, most := m.CostRange(); want > most {
			want = math.Inf(1)
		}
		if got, err := d.check(t, m); err != nil || got != want {
			t.Fatalf("%s: got %v (%v), want %v", m.Name, got, err, want)
		}
		raised += int(one(least > floor))
	})
	if raised < 150 {
		t.Errorf("only %d searches raised the bound", raised)
	}
}

// A bound above the range would say that there is no solution.
func TestTheRangeOfCostsHoldsTheOptimum(t *testing.T) {
	for _, hub := range []problem.Vertex{{Min: 1, HubCost: 100}, {Role: problem.Optional, Min: 2, HubCost: 100}, {Min: 1}} {
		for _, other := range []problem.Vertex{{}, {Role: problem.Candidate, Min: 2}} {
			for _, cost := range []float64{-3, 3} {
				n := testkit.Network(t, &problem.Spec{Vertices: []problem.Vertex{hub, other, {}, {}}, Edges: []graph.Edge{{V: 1, Cost: cost}, {V: 2, Cost: cost}, {V: 3, Cost: cost}}})
				optimum := hub.HubCost + cost*float64(3-other.Min/2)
				if least, most := check.CostRange(n); check.Below(n.TotalUnit, least) > optimum || check.Below(n.TotalUnit, most) < optimum {
					t.Errorf("%+v and %+v: %v is not within %v to %v", hub, other, optimum, least, most)
				}
			}
		}
	}
}

// The opponent climbs on the checker's own bound, with rows that need not be valid.
func TestNoMultipliersLiftTheStarsAboveBruteForce(t *testing.T) {
	testkit.Shrink(t)
	seeds, reached := 150, 0
	if testing.Short() {
		seeds = 20
	}
	eachModel(t, seeds, func(seed int) int { return 4 + seed%3 }, func(m model, spec *problem.Spec, random *rand.Rand) {
		optimum, best, height := testkit.BestChoice(spec), m.randomStars(random), math.Inf(-1)
		size := 2 + int64(m.MaxPrice-m.MinPrice)/2
		for range 300 {
			s := &proof.Stars{Served: slices.Clone(best.Served), Parent: slices.Clone(best.Parent), Rows: slices.Clone(best.Rows)}
			change := random.Int64N(size) >> random.IntN(5)
			change -= random.Int64N(size) >> random.IntN(5)
			switch kind := random.IntN(4); {
			case kind < 2:
				list := [][]int64{s.Served, s.Parent}[kind]
				list[random.IntN(len(list))] += change
			case kind == 2 && len(s.Rows) > 0:
				row := &s.Rows[random.IntN(len(s.Rows))]
				row.Weight = max(0, row.Weight+change)
			default:
				row := m.randomRow(random, size/4)
				row.Vertex = random.Int32N(int32(m.N))
				s.Rows = append(s.Rows, row)
			}
			bound, err := new(draft).step(s).add('L').check(t, m)
			if err == nil && bound > optimum {
				t.Fatalf("%s: %+v shows %v, and the optimum is %v", m.Name, s, bound, optimum)
			} else if err == nil && bound >= height {
				best, height = s, bound
			}
		}
		reached += int(one(height == optimum))
	})
	if reached < seeds/10 {
		t.Errorf("the opponent reached only %d optima", reached)
	}
}

// junction has the hub 0, which costs 10, the candidate 1, which costs 5, and the sites 2 and 3. With the candidate
// open the best tree costs 20, and without it 28. The link 0-2 is required if asked for.
func junction(t testing.TB, required bool) model {
	t.Helper()
	s := &problem.Spec{
		Vertices: []problem.Vertex{{Min: 1, HubCost: 10}, {Role: problem.Candidate, Min: 2, HubCost: 5}, {}, {}},
		Edges:    []graph.Edge{{U: 0, V: 1, Cost: 3}, {U: 0, V: 2, Cost: 9}, {U: 0, V: 3, Cost: 9}, {U: 1, V: 2, Cost: 1}, {U: 1, V: 3, Cost: 1}},
	}
	if required {
		s.Required = []problem.FixedLink{{U: 1, V: 2}}
	}
	return model{testkit.Network(t, s).Choice, 0}
}

// settled appends a proof for the hubs of junction, which claims a bound on the links.
func (d *draft) settled(t testing.TB, m model, open bool, claim float64) *draft {
	t.Helper()
	return d.settledAt(t, m, []bool{true, open}, claim)
}

func (d *draft) settledAt(t testing.TB, m model, hubs []bool, claim float64, lambda ...float64) *draft {
	t.Helper()
	part, err := m.WithHubs(hubs)
	testkit.Check(t, err)
	lambda = append(lambda, make([]float64, part.C-len(lambda))...)
	raw := testkit.RawHead(&part.Table, 1, claim, 0).Real(lambda...).Count(int(part.EdgeCount()))
	previous := graph.Edge{}
	for e := range part.Edges() {
		raw, previous = raw.Number(int64(e.U-previous.U), int64(e.V-previous.V)), e
	}
	file := raw.Count(0, 'L').Stored()
	d.add('G', len(file)).tree = append(d.tree, file...)
	return d
}

// crowded has no solution: the hubs 0 and 1 have too few ports for their three sites, and the candidate 2 reaches none.
// That is plain to see only if the candidate has few ports too.
func crowded(t *testing.T, ports int) model {
	t.Helper()
	s := &problem.Spec{
		Vertices: []problem.Vertex{{Min: 1, Max: 2}, {Min: 1, Max: 2}, {Role: problem.Candidate, Min: 2, Max: ports}, {}, {}, {}},
	}
	for v := range int32(6) {
		for u := range min(v, 2) {
			s.Edges = append(s.Edges, graph.Edge{U: u, V: v, Cost: 1})
		}
	}
	return model{testkit.Network(t, s).Choice, 0}
}

func TestEachFaultOfASearchOverHubsIsNamed(t *testing.T) {
	m, required, hopeless, plainly := junction(t, false), junction(t, true), crowded(t, 0), crowded(t, 2)
	scarce := &proof.Stars{Served: []int64{0, 0, 0, 1000, 1000, 1000}, Parent: []int64{0, 1000, 1000}}
	row := func(kind proof.RowKind, vertex int32, set ...int32) *draft {
		rows := []proof.WeightedRow{{Row: &proof.Row{Kind: kind, Set: set, Vertex: vertex}, Weight: 1}}
		return new(draft).step(&proof.Stars{Served: make([]int64, 4), Parent: make([]int64, 2), Rows: rows}).add('L')
	}
	plain, prizes := &proof.Stars{Served: make([]int64, 4), Parent: make([]int64, 2)}, &proof.Stars{Served: []int64{0, 0, 5, 5}, Parent: []int64{0, 3}}
	branch := func() *draft { return new(draft).add('B', 1) }
	scaled := func(factor float64) model {
		s := m.Spec()
		s.LinkPrice, s.Vertices[0].HubCost, s.Vertices[1].HubCost = factor, 10*factor, 5*factor
		return model{testkit.Network(t, s).Choice, 0}
	}
	small, large, priced := scaled(0.1), scaled(2), new(draft).step(prizes).add('L')
	for _, c := range []struct {
		raw   testkit.Raw
		model model
		bound float64
		fault string
	}{
		{branch().settled(t, m, false, 18).settled(t, m, true, 5).raw(m, 20), m, 20, ""},
		{branch().settled(t, m, false, 18).settled(t, m, true, 5).raw(m, 21), m, 0, "claims the bound 21, and shows only 20"},
		{branch().settled(t, m, false, 18).settled(t, m, true, 6).raw(m, 0), m, 0, "step 3: step 1: this leaf is not closed"},
		{branch().settled(t, m, false, 18).add('L').raw(m, 0), m, 0, ""},
		{new(draft).step(prizes).add('B', 1).settled(t, m, false, 0).settled(t, m, true, 0).raw(m, 0), m, 20, ""},
		{priced.raw(small, 0), small, 2, ""},
		{slices.Concat(testkit.RawHead(&large.Table, 4, 0, 1).Count(0, 0), priced.tree), large, 40, ""},
		{branch().add('G', 0).settled(t, required, true, 5).raw(required, 0), required, 20, ""},
		{new(draft).add('L').raw(plainly, inf), plainly, inf, ""},
		{new(draft).step(scarce).add('L').raw(hopeless, inf), hopeless, inf, ""},
		{new(draft).add('B', 2, 'G', 0).settledAt(t, hopeless, []bool{true, true, true}, inf, -1000, -1000).raw(hopeless, inf), hopeless, inf, ""},
		{new(draft).add('S').raw(m, 0), m, 0, "step 1: the file is cut off"},
		{new(draft).add('B', 3).raw(m, 0), m, 0, "step 1: a hub is out of range"},
		{branch().add('G', 0).add('L').raw(m, 0), m, 0, "step 2: the header: this is no proof file"},
		{new(draft).settled(t, m, false, 18).raw(m, 0), m, 0, "step 1: some hubs are still to be chosen"},
		{new(draft).add('B', 0, 'L', 'L').raw(m, 0), m, 0, "step 1: the hub 0 is fixed already"},
		{new(draft).step(plain, 1, 1).add('L').raw(m, 0), m, 0, "the hub 1 is fixed already"},
		{new(draft).add('B', 1, 'L').raw(m, 0), m, 0, "step 3: the file is cut off"},
		{new(draft).add('L', 'L').raw(m, 0), m, 0, "goes on after"},
		{new(draft).add('L').raw(model{m.Choice, 1}, 0), m, 0, "the root is a candidate"},
		{new(draft).add('L').raw(m, math.NaN()), m, 0, "not a number"},
		{new(draft).add('L').raw(m, math.Inf(-1)), m, 0, "not a number"},
		{new(draft).add('L').raw(m, math.Inf(1)), m, 0, "claims the bound +Inf"},
		{testkit.RawHead(&m.Table, 1, 0, 0), m, 0, "only one leaves hubs"},
		{row(proof.CutRow, 0, 1).raw(m, 0), m, 0, "the root for its witness"},
		{row(proof.CutRow, 2, 1, 1).raw(m, 0), m, 0, "repeats a vertex"},
		{row(proof.PairRow, 2).raw(m, 0), m, 0, "names none"},
		{row(proof.PairRow, 2, 0, 1).raw(m, 0), m, 0, "names none"},
		{row(proof.PairRow, 1, 1).raw(m, 0), m, 0, "names none"},
		{row(proof.RequiredRow, 3, 1).raw(required, 0), required, 0, "not required"},
		{row(proof.MostRow, 0).raw(m, 0), m, 0, "a divisor is 0"},
	} {
		bound, err := checkFile(t, c.model.Network, c.raw.Stored())
		if (err == nil) != (c.fault == "") || err == nil && bound != c.bound || err != nil && !strings.Contains(err.Error(), c.fault) {
			t.Errorf("got %v and %v, want %v and %q", bound, err, c.bound, c.fault)
		}
	}
}

func checkFile(t testing.TB, n *problem.Network, file []byte) (float64, error) {
	bound, err := check.ProofFile(t.Context(), n, bytes.NewReader(file))
	return check.Below(n.TotalUnit, bound), err
}
