package proof

import (
	"encoding/binary"
	"errors"
	"math"
	"math/bits"
	"sync"
	"unsafe"

	"github.com/mdfmst/mdfmst/internal/problem"
)

// These are the versions of the proofs for hubs that are to be chosen: the later one where rows have heights.
const choiceVersion, heightsVersion = 2, 4

// KindGiven is a proof for the hubs as they are fixed. A node of a search over the hubs is at most one
// step, and then that, a leaf, or a branch followed by the nodes with the hub closed and open.
const KindGiven Kind = 'G'

// RowKind tells the rows of the stars' relaxation apart. docs/hubs.md states them.
type RowKind uint8

// The kinds.
const (
	PairRow     RowKind = iota // hub Set[0] has at most one link to Vertex, and none while closed
	CutRow                     // an arc enters Set for whatever share of Vertex lies in or hangs on it
	RequiredRow                // Set[0] is linked to Vertex
	MostRow                    // the minimum degrees leave room for only so many hubs, in units of Divisor
	FewestRow                  // the maxima need so many
	HeightRow                  // the arcs rise by as much as Vertex, or the hub on which it hangs, lies above the root
	rowKinds
)

// Row is an inequality that every solution meets. It never changes.
type Row struct {
	Kind            RowKind
	Set             []int32 // of centrals
	Vertex, Divisor int32
	Heights         []int32 // of a HeightRow: one for each of Set, from 0 to FullHeight
}

// FullHeight is that of a cut's hubs.
const FullHeight = 1 << heightDigits

const heightDigits = 24

// Height returns that of a hub of a cut or of a row of heights, by its place in Set.
func (r *Row) Height(at int) int32 {
	if r.Kind == HeightRow {
		return r.Heights[at]
	}
	return FullHeight
}

// WeightedRow is a row with its multiplier.
type WeightedRow struct {
	*Row
	Weight int64
}

// Raised returns such a height in ticks: its share of the weight, rounded down. Any heights give a valid row.
func (r WeightedRow) Raised(at int) int64 {
	hi, lo := bits.Mul64(uint64(r.Weight), uint64(r.Height(at)))
	return int64(hi<<(64-heightDigits) | lo>>heightDigits)
}

// Stars is a set of multipliers, in ticks.
type Stars struct {
	Served []int64 // by vertex: it is a hub or hangs on one
	Parent []int64 // by central: as a hub it has a parent, or is the root
	Rows   []WeightedRow
}

// Choices is a search over the hubs. It is safe for concurrent use.
type Choices struct {
	First *Choice

	root  int32
	tick  int
	mutex sync.Mutex
}

// Choice is a node of Choices.
type Choice struct {
	// A step is its multipliers, its rows and its fixed hubs. Only the rows of steps that stay are written.
	multipliers []byte
	rows        []WeightedRow
	fixed       []int32
	given       []byte
	hub         int32
	children    [2]*Choice
}

// NewChoices starts a record whose arcs lead away from the root, and whose tick is 2^tick.
func NewChoices(root int32, tick int) *Record {
	return &Record{Choices: &Choices{First: &Choice{}, root: root, tick: tick}}
}

// Step sets a node's multipliers, with the hubs that they fix as their stars have them. Both must stay unchanged.
func (c *Choices) Step(n *Choice, stars *Stars, fixed []int32) {
	data := []byte{byte(KindStep)}
	for _, value := range stars.Served {
		data = binary.AppendVarint(data, value)
	}
	for i, value := range stars.Parent {
		data = binary.AppendVarint(data, value-stars.Served[i])
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	n.multipliers, n.rows, n.fixed = data, stars.Rows, fixed
}

// Branch returns the children in which a hub is closed and open.
func (c *Choices) Branch(n *Choice, hub int32) [2]*Choice {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	n.hub, n.children = hub, [2]*Choice{{}, {}}
	return n.children
}

// Settle ends a node whose hubs are all fixed with the file of a proof for them. An
// empty one says that they plainly allow no solution.
func (c *Choices) Settle(n *Choice, file []byte) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	n.given = append(binary.AppendUvarint([]byte{byte(KindGiven)}, uint64(len(file))), file...)
}

// nodes yields the nodes in the order of the file.
func (c *Choices) nodes(yield func(*Choice) bool) {
	for stack := []*Choice{c.First}; len(stack) > 0; {
		n := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if !yield(n) {
			return
		}
		if n.children[0] != nil {
			stack = append(stack, n.children[1], n.children[0])
		}
	}
}

func (e *encoder) choices(p *problem.Table, bound float64, c *Choices) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	var rows []*Row
	indexOf, version := map[*Row]int{}, choiceVersion
	for n := range c.nodes {
		for _, r := range n.rows {
			if _, known := indexOf[r.Row]; !known {
				indexOf[r.Row] = len(rows)
				rows = append(rows, r.Row)
			}
			if r.Kind == HeightRow {
				version = heightsVersion
			}
		}
	}
	e.head(p, version, Claim{bound, c.tick})
	e.count(int(c.root))
	e.count(len(rows))
	for _, r := range rows {
		e.row(r)
	}
	for n := range c.nodes {
		e.choice(n, indexOf)
	}
}

func (e *encoder) row(r *Row) {
	e.count(int(r.Kind))
	e.list(r.Set)
	e.count(int(r.Vertex))
	e.count(int(r.Divisor))
	for _, height := range r.Heights {
		e.count(int(height))
	}
}

func (e *encoder) choice(n *Choice, indexOf map[*Row]int) {
	if n.multipliers != nil {
		e.put(n.multipliers)
		e.count(len(n.rows))
		previous := 0
		for _, r := range n.rows {
			e.signed(int64(indexOf[r.Row] - previous))
			e.put(binary.AppendUvarint(e.scratch, uint64(r.Weight)))
			previous = indexOf[r.Row]
		}
		e.list(n.fixed)
	}
	switch {
	case n.given != nil:
		e.put(n.given)
	case n.children[0] == nil:
		e.put(append(e.scratch, byte(KindLeaf)))
	default:
		e.put(append(e.scratch, byte(KindBranch)))
		e.count(int(n.hub))
	}
}

// ChoiceItem is the next piece of a search over the hubs.
type ChoiceItem struct {
	Kind  Kind
	Stars Stars   // of KindStep
	Fixed []int32 // likewise
	Hub   int32   // of KindBranch
	Given []byte  // of KindGiven
}

func (r *Reader) central(p *problem.Table, v int32) int32 {
	return int32(r.within(int64(v), p.C, "a hub"))
}

func (r *Reader) anyVertex() int32 {
	if v := r.count(len(r.vertex), "a vertex"); r.err == nil {
		return r.vertex[v]
	}
	return 0
}

func (r *Reader) centrals(p *problem.Table) []int32 {
	list := r.vertices()
	for _, v := range list {
		r.central(p, v)
	}
	return list
}

func (r *Reader) readRows(p *problem.Table) {
	r.Root = r.anyVertex()
	kinds := rowKinds
	if r.version == choiceVersion {
		kinds = HeightRow
	}
	for left := r.count(math.MaxInt32, "the number of rows"); left > 0 && r.err == nil; left-- {
		row := &Row{Kind: RowKind(r.count(int(kinds), "the kind of a row"))}
		row.Set = r.centrals(p)
		row.Vertex = r.anyVertex()
		row.Divisor = int32(r.count(math.MaxInt32, "a divisor"))
		for k := 0; k < len(row.Set) && row.Kind == HeightRow; k++ {
			row.Heights = keep(r, row.Heights, int32(r.count(FullHeight+1, "a height")))
		}
		r.hold(int(unsafe.Sizeof(*row)))
		r.rows = keep(r, r.rows, row)
	}
}

// NextChoice returns the next item of a proof for hubs that are to be chosen. All indices in it are in range.
func (r *Reader) NextChoice(p *problem.Table) (ChoiceItem, error) {
	item := ChoiceItem{Kind: Kind(r.count(256, "the kind of item"))}
	switch s := &item.Stars; item.Kind {
	case KindStep:
		r.hold(8 * (p.N + p.C))
		s.Served, s.Parent = make([]int64, p.N), make([]int64, p.C)
		for _, v := range r.vertex {
			s.Served[v] = r.signed()
		}
		for _, i := range r.vertex[:p.C] {
			s.Parent[i] = r.signed() + s.Served[i]
		}
		for left, index := r.count(len(r.rows)+1, "the number of rows"), 0; left > 0 && r.err == nil; left-- {
			index = r.within(int64(index)+r.signed(), len(r.rows), "a row")
			s.Rows = keep(r, s.Rows, WeightedRow{r.rows[index], int64(r.count(math.MaxInt, "a weight"))})
		}
		item.Fixed = r.centrals(p)
	case KindBranch:
		item.Hub = r.central(p, r.anyVertex())
	case KindGiven:
		item.Given = r.innerFile()
	case KindLeaf:
	default:
		r.fail(errors.New("it is no step, branch or leaf"))
	}
	return item, r.err
}

// innerFile reads a proof within the proof. It takes memory only as the bytes come.
func (r *Reader) innerFile() (file []byte) {
	const piece = 1 << 12
	for left := r.count(math.MaxInt, "the size of a proof"); left > 0 && r.hold(2*min(left, piece)); left -= piece {
		file = append(file, r.bytes(min(left, piece))...)
	}
	return file
}
