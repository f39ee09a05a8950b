package check

import (
	"errors"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/budget"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
)

// stars is the relaxation for hubs that are to be chosen; docs/hubs.md derives it. Once
// its rows are weighed and taken off the cost, each hub picks its own arcs: a star.
type stars struct {
	p *problem.Choice
	ticks
	budget *budget.Budget
	// The visits of the current star, each of which counts effort times.
	visits, effort int
	root           int32
	hubs           []state
	trail          []int32 // the hubs fixed since the root, in order

	// values holds each hub's star, if it can be formed at all.
	values []integer
	formed []bool

	// An arc's key is its price, less its head's prize, plus the extras of the rows that
	// hold both ends. The index is the kind of arc.
	prizes, extras [2][]integer
	hubKey         []integer
	rootKey        []integer // what the root's arc gets beside that, by tail
	rows           []proof.WeightedRow
	rowsAt         [][]stand // by hub: the rows that hold it
	witnessed      [][]int   // by vertex: the rows with heights whose witness it is
	tailAt         []int64   // by row: the height of the current tail

	cells            []geometry.Cell // of centrals, and then of terminals
	cellPrizes       [2][]integer    // the greatest in each cell
	terminals        int32           // their first cell
	required, listed graph.Adjacency
}

// The kinds of arc.
const toSite, toHub = 0, 1

// stand is a row, and the height of a hub in it. A row without heights gives none.
type stand struct {
	row    int
	height int64
}

// A step takes so many bytes for each vertex, while its numbers are small, and so many visits beside those to arcs.
const stepBytesPerVertex, stepVisitsPerVertex = 250, 20

func newStars(b *budget.Budget, p *problem.Choice, root int32, tick int) stars {
	_, tens := p.TotalUnit.Fraction()
	s := stars{p: p, root: root, ticks: ticks{exponent: tick, tens: max(1, tens)}, budget: b, hubs: make([]state, p.C), required: graph.NewAdjacency(p.N, p.Required)}
	for i, limits := range p.Limits {
		if p.IsGiven(int32(i)) {
			s.hubs[i] = in
		} else if limits.Lo > limits.Hi {
			s.hubs[i] = out
		}
	}
	if p.Points != nil || p.Straight != nil {
		s.cells = geometry.Cells(p.Embedded, 0, p.C)
		s.terminals = int32(len(s.cells))
		s.cells = append(s.cells, geometry.Cells(p.Embedded, p.C, p.N)...)
	}
	if p.Sparse != nil {
		s.listed = graph.NewAdjacency(p.N, p.Sparse.Edges)
	}
	return s
}

func add(to *integer, amount integer) { *to = to.plus(amount) }
func sub(to *integer, amount integer) { *to = to.minus(amount) }

// solve returns a bound on the node's solutions, or reports that it has none.
func (s *stars) solve(m *proof.Stars) (value integer, possible bool, err error) {
	p := s.p
	effort, longBytes := s.burden(max(-p.MinPrice, p.MaxPrice, p.DearestHub))
	s.effort = effort
	if !s.budget.Hold((stepBytesPerVertex+2*longBytes)*p.N+8*len(m.Rows)) || !s.budget.Spend(effort*stepVisitsPerVertex*p.N) {
		return value, false, s.budget.Err()
	}
	s.values = make([]integer, p.C)
	s.formed = make([]bool, p.C)
	s.hubKey = make([]integer, p.C)
	s.rootKey = make([]integer, p.C)
	s.rows = m.Rows
	s.rowsAt = make([][]stand, p.C)
	s.witnessed = make([][]int, p.N)
	s.tailAt = make([]int64, len(m.Rows))
	for kind := range s.prizes {
		s.prizes[kind], s.extras[kind] = make([]integer, p.N), make([]integer, p.N)
	}
	for v := range int32(p.N) {
		if !p.IsCandidate(v) {
			s.prizes[toSite][v] = wide(m.Served[v])
			add(&value, s.prizes[toSite][v])
		}
		if int(v) >= p.C {
			continue
		}
		s.hubKey[v] = s.cost(p.Vertices[v].HubCost).minus(s.prizes[toSite][v])
		if v != s.root {
			s.prizes[toHub][v] = wide(m.Parent[v])
			add(&s.hubKey[v], s.prizes[toHub][v])
			sub(&s.rootKey[v], s.prizes[toHub][v])
		}
	}
	for k := range m.Rows {
		if err := s.weigh(k, &value); err != nil {
			return value, false, err
		}
	}
	s.findCellPrizes()
	for i := int32(0); int(i) < p.C && s.budget.Err() == nil; i++ {
		if s.hubs[i] != out {
			s.values[i], s.formed[i] = s.star(i)
		}
		if s.hubs[i] == in && !s.formed[i] {
			return value, false, nil
		}
		if s.formed[i] && (s.hubs[i] == in || whole(0).above(s.values[i])) {
			add(&value, s.values[i])
		}
	}
	return value, true, s.budget.Err()
}

// weigh takes a row, left ≥ 0, times its weight off the keys and the constant.
func (s *stars) weigh(index int, constant *integer) error {
	row := s.rows[index]
	w, k := wide(row.Weight), row.Vertex
	if !s.budget.Spend(s.effort * (1 + len(row.Set))) {
		return s.budget.Err()
	}
	switch row.Kind {
	case proof.MostRow, proof.FewestRow:
		return s.weighCount(row.Row, w, constant)
	case proof.CutRow, proof.HeightRow:
		return s.weighHeights(index)
	}
	if len(row.Set) != 1 || row.Set[0] == k || row.Kind == proof.RequiredRow && !s.p.IsRequired(row.Set[0], k) {
		return errors.New("a row about a link names none, or one that is not required")
	}
	for _, i := range [2]int32{row.Set[0], k} {
		if int(i) < s.p.C {
			s.rowsAt[i] = budget.Append(s.budget, s.rowsAt[i], stand{row: index})
		}
	}
	if row.Kind == proof.RequiredRow {
		add(constant, w)
	} else {
		sub(&s.hubKey[row.Set[0]], w)
	}
	return nil
}

// weighHeights weighs a row that holds for any heights which are not negative. The path from the root to
// the witness's hub rises by the difference of their heights at least. A cut's heights are its weight.
func (s *stars) weighHeights(index int) error {
	row := s.rows[index]
	if row.Vertex == s.root {
		return errors.New("a cut has the root for its witness")
	}
	s.witnessed[row.Vertex] = budget.Append(s.budget, s.witnessed[row.Vertex], index)
	for at, i := range row.Set {
		if held := s.rowsAt[i]; len(held) > 0 && held[len(held)-1].row == index {
			return errors.New("a cut repeats a vertex")
		}
		height := row.Raised(at)
		s.rowsAt[i] = budget.Append(s.budget, s.rowsAt[i], stand{index, height})
		add(&s.prizes[toHub][i], wide(height))
		sub(&s.rootKey[i], wide(height))
		switch i {
		case row.Vertex:
			add(&s.hubKey[i], wide(height))
		case s.root:
			sub(&s.hubKey[i], wide(height))
		}
	}
	return nil
}

// weighCount divides a row on the degrees' sum, and rounds it. Over the hubs, degree − 1
// (or − 2 at a candidate) adds up to two less than the vertices that are no candidates.
func (s *stars) weighCount(row *proof.Row, w integer, constant *integer) error {
	p, divisor := s.p, int(row.Divisor)
	if divisor == 0 {
		return errors.New("a divisor is 0")
	}
	s.budget.Spend(s.effort * p.C)
	sum := p.N - 2
	for i := range int32(p.C) {
		if p.IsCandidate(i) {
			sum--
		}
	}
	sum = max(0, sum)
	for i, limits := range p.Limits {
		own := 1
		if p.IsCandidate(int32(i)) {
			own = 2
		}
		if row.Kind == proof.MostRow {
			add(&s.hubKey[i], w.times(whole((int(limits.Lo)-own)/divisor)))
		} else {
			sub(&s.hubKey[i], w.times(whole((max(0, min(sum, int(limits.Hi)-own))+divisor-1)/divisor)))
		}
	}
	if row.Kind == proof.MostRow {
		sub(constant, w.times(whole(sum/divisor)))
	} else {
		add(constant, w.times(whole((sum+divisor-1)/divisor)))
	}
	return nil
}

// spread adds, times a sign, what the rows about single links say of i's arcs, and i's heights.
func (s *stars) spread(i int32, sign int64) {
	for _, at := range s.rowsAt[i] {
		row := s.rows[at.row]
		if row.Kind == proof.CutRow || row.Kind == proof.HeightRow {
			s.tailAt[at.row] += sign * at.height
			continue
		}
		other, w := row.Set[0]+row.Vertex-i, wide(sign*row.Weight)
		if row.Kind == proof.RequiredRow {
			sub(&s.extras[toSite][other], w)
			sub(&s.extras[toHub][other], w)
			continue
		}
		add(&s.extras[toHub][other], w)
		if row.Set[0] == i {
			add(&s.extras[toSite][other], w)
		}
	}
}

// key returns that of the arc from the current tail i to j, if the node allows it.
func (s *stars) key(i, j int32, kind int) (key integer, allowed bool) {
	p, central := s.p, int(j) < s.p.C
	hasNoParent := !central || s.hubs[j] == out || j == s.root
	isNoSite := central && (s.hubs[j] == in || p.IsCandidate(j))
	if kind == toHub && hasNoParent || kind == toSite && isNoSite {
		return key, false
	}
	price := p.Price(i, j, kind == toHub)
	if math.IsInf(price, 1) {
		return key, false
	}
	key = s.cost(price).minus(s.prizes[kind][j]).plus(s.extras[kind][j])
	if kind == toSite {
		for _, row := range s.witnessed[j] {
			add(&key, wide(s.tailAt[row]))
		}
		s.visits += len(s.witnessed[j])
		return key, true
	}
	// The prize holds the head's height, of which the arc rises by what the tail lacks.
	for _, at := range s.rowsAt[j] {
		add(&key, wide(min(at.height, s.tailAt[at.row])))
	}
	s.visits += len(s.rowsAt[j])
	return key, true
}

// star returns the least sum of keys that hub i can have. Beside the link to its parent,
// or to the root if that hangs on it, it has lo − 1 to hi − 1 arcs; the root has one more.
func (s *stars) star(i int32) (value integer, formed bool) {
	s.spread(i, 1)
	defer s.spread(i, -1)
	need, most := int(s.p.Limits[i].Lo)-1, int(s.p.Limits[i].Hi)-1
	value = s.hubKey[i]
	if i == s.root {
		need++
		most++
	} else if key, allowed := s.key(i, s.root, toSite); allowed && whole(0).above(key.plus(s.rootKey[i])) {
		add(&value, key.plus(s.rootKey[i]))
	}
	var keys []integer // rising: the negative ones, and as many more as are needed
	useless := func(key integer) bool {
		return len(keys) >= need && !whole(0).above(key) && (need == 0 || !keys[need-1].above(key))
	}
	s.eachHead(i, useless, func(j int32) {
		s.visits++
		key, allowed := s.key(i, j, toSite)
		if other, also := s.key(i, j, toHub); also && (!allowed || key.above(other)) {
			key, allowed = other, true
		}
		if allowed && !useless(key) {
			at, _ := slices.BinarySearchFunc(keys, key, integer.compare)
			keys = slices.Insert(keys, at, key)
			s.visits += len(keys) / 16
		}
	})
	for k, key := range keys[:min(most, len(keys))] {
		if k < need || whole(0).above(key) {
			add(&value, key)
		}
	}
	s.budget.Spend(s.effort * (s.visits + len(s.rowsAt[i])))
	s.visits = 0
	return value, len(keys) >= need
}

func (s *stars) findCellPrizes() {
	for kind, prizes := range s.prizes {
		s.cellPrizes[kind] = make([]integer, len(s.cells))
		for at, cell := range s.cells {
			s.cellPrizes[kind][at] = slices.MaxFunc(prizes[cell.Lo:cell.Hi], integer.compare)
		}
	}
}

// eachHead visits every vertex but i and the root once, save for cells of points in which all
// keys are useless. But for required links, no key lies below the price of the way to
// its cell's box less the cell's greatest prize.
func (s *stars) eachHead(i int32, useless func(integer) bool, visit func(j int32)) {
	p := s.p
	for _, link := range s.required.At(i) {
		if link.To != s.root {
			visit(link.To)
		}
	}
	other := func(j int32) {
		if j != i && j != s.root && !p.IsRequired(i, j) {
			visit(j)
		}
	}
	distance := func(at int32) float64 { return geometry.Exact.AtLeast(s.cells[at].Box.Gaps(&p.Embedded[i])) }
	var descend func(first, at int32)
	descend = func(first, at int32) {
		s.visits++
		cell, wanted := &s.cells[first+at], false
		least := p.Metric.AtLeast(cell.Box.Gaps(&p.Embedded[i]))
		for kind, greatest := range s.cellPrizes {
			price := p.Tariff(kind == toHub).Price(least)
			possible := (kind == toSite || first == 0) && !math.IsInf(price, 1)
			wanted = wanted || possible && !useless(s.cost(price).minus(greatest[first+at]))
		}
		switch {
		case !wanted:
		case cell.Second == 0:
			for j := cell.Lo; j < cell.Hi; j++ {
				other(j)
			}
		case distance(first+at+1) <= distance(first+cell.Second):
			descend(first, at+1)
			descend(first, cell.Second)
		default:
			descend(first, cell.Second)
			descend(first, at+1)
		}
	}
	switch {
	case p.Points != nil:
		descend(0, 0)
		if p.C < p.N {
			descend(s.terminals, 0)
		}
	case p.Sparse != nil:
		for _, link := range s.listed.At(i) {
			other(link.To)
		}
		// The listed edges to sites are then all required.
		if p.Straight != nil && p.IsStraight(i, int32(p.C)) {
			descend(s.terminals, 0)
		}
	default:
		for j := range int32(p.N) {
			other(j)
		}
	}
}
