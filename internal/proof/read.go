package proof

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"unsafe"

	"github.com/klauspost/compress/gzip"

	"github.com/mdfmst/mdfmst/internal/budget"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const (
	longestID = 1 << 20
	// Opening a file takes so many bytes for its buffers, and for each vertex. It takes as many visits as a quarter of those.
	openingBytes, openingBytesPerVertex = 256 << 10, 128
)

// Header is all of a proof but its tree, in the vertex numbers of the problem
// that it is read for.
type Header struct {
	Claim
	Lambda []float64
	Edges  [][2]int32
	// RootCuts says that the tree's first step takes the place of Lambda in pruning the whole graph.
	RootCuts bool
	Root     int32 // of the arcs, where hubs are to be chosen
}

// Item is the next piece of the tree. Its slices are valid until the next one.
type Item struct {
	Kind Kind
	Step Step  // of KindStep
	Edge int32 // of KindBranch: an index into Header.Edges
}

// Source yields a proof piece by piece. All indices in it are in range.
type Source interface {
	Head() *Header
	// Next returns the tree's next item.
	Next() (Item, error)
	// End reports whether the proof ends here, undamaged.
	End() error
}

// Reader is the Source that decodes a file. Each turn of its loops takes a byte that is charged as it is unpacked.
type Reader struct {
	Header

	version int
	budget  *budget.Budget
	in      *bufio.Reader
	err     error   // the first; after it every read gives zero
	vertex  []int32 // the problem's number of each of the file's vertices
	cuts    []*Cut
	rows    []*Row
	step    Step
}

// NewReader reads the header of a proof for given hubs.
func NewReader(b *budget.Budget, source io.Reader, p *problem.Problem) (*Reader, error) {
	return readHeader(b, source, &p.Table, false)
}

// NewChoiceReader reads the header of a proof for hubs that are to be chosen.
func NewChoiceReader(b *budget.Budget, source io.Reader, c *problem.Choice) (*Reader, error) {
	return readHeader(b, source, &c.Table, true)
}

func readHeader(b *budget.Budget, source io.Reader, p *problem.Table, choosing bool) (*Reader, error) {
	opening := openingBytes + openingBytesPerVertex*p.N
	if !b.Hold(opening) || !b.Spend(opening/4) {
		return nil, b.Err()
	}
	zipped, err := gzip.NewReader(source)
	if err != nil {
		return nil, fmt.Errorf("the header: this is no proof file (%w)", err)
	}
	r := &Reader{budget: b, in: bufio.NewReaderSize(b.Unpacking(zipped), 1<<16)}
	if start := r.bytes(len(magic)); r.err == nil && string(start) != magic {
		return nil, errors.New("the header: this is no proof file")
	}
	version := r.count(math.MaxInt32, "the version")
	r.version, r.RootCuts = version, version == rootCutsVersion
	switch {
	case r.err == nil && (version < givenVersion || version > reducedVersion):
		return nil, fmt.Errorf("the header: the proof has version %d, and this mdfmst reads up to version %d", version, reducedVersion)
	case r.err == nil && choosing == (version == givenVersion || version == rootCutsVersion):
		return nil, errors.New("the header: of the proof and the instance, only one leaves hubs to be chosen")
	}
	r.Bound, r.Tick = r.real(), r.exponent()
	type part struct {
		name string
		read func(*problem.Table)
	}
	parts := []part{{"the header", r.readVertices}, {"the header", r.readRoot}, {"the list of edges", r.readEdges}, {"the list of cuts", r.readCuts}}
	if r.IsReduced() {
		parts = parts[:1]
	} else if choosing {
		parts = append(parts[:1], part{"the list of rows", r.readRows})
	}
	for _, part := range parts {
		part.read(p)
		if r.err != nil {
			return nil, fmt.Errorf("%s: %w", part.name, r.err)
		}
	}
	return r, nil
}

func (r *Reader) fail(err error) {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("the file is cut off")
	}
	if r.err == nil {
		r.err = err
	}
}

// keep appends to a list whose length the file decides.
func keep[T any](r *Reader, list []T, item T) []T {
	before := cap(list)
	list = budget.Append(r.budget, list, item)
	if cap(list) > before {
		r.fail(r.budget.Err())
	}
	return list
}

func (r *Reader) hold(bytes int) bool {
	r.budget.Hold(bytes)
	r.fail(r.budget.Err())
	return r.err == nil
}

func (r *Reader) bytes(n int) []byte {
	data := make([]byte, n)
	if r.err == nil {
		_, err := io.ReadFull(r.in, data)
		r.fail(err)
	}
	return data
}

func (r *Reader) real() float64 { return math.Float64frombits(binary.LittleEndian.Uint64(r.bytes(8))) }

func (r *Reader) unsigned() uint64 {
	if r.err != nil {
		return 0
	}
	n, err := binary.ReadUvarint(r.in)
	if err != nil {
		r.fail(err)
		return 0
	}
	return n
}

func (r *Reader) signed() int64 {
	n := r.unsigned()
	return int64(n>>1) ^ -int64(n&1)
}

// within returns n if it is below the limit, and fails otherwise.
func (r *Reader) within(n int64, limit int, what string) int {
	if n < 0 || n >= int64(limit) {
		r.fail(fmt.Errorf("%s is out of range", what))
		return 0
	}
	return int(n)
}

func (r *Reader) count(limit int, what string) int { return r.within(int64(r.unsigned()), limit, what) }

func (r *Reader) exponent() int {
	return numeric.LeastExponent + r.within(r.signed()-numeric.LeastExponent, 1024-numeric.LeastExponent, "an exponent")
}

// readVertices matches the ids. The file lists its centrals first.
func (r *Reader) readVertices(p *problem.Table) {
	n := r.count(math.MaxInt32, "the number of vertices")
	c := r.count(math.MaxInt32, "the number of hubs")
	if n != p.N || c != p.C {
		r.fail(fmt.Errorf("the proof is about %d vertices with %d hubs, and the instance has %d with %d", n, c, p.N, p.C))
	}
	find, seen := p.Labels.Finder(p.N), make([]bool, p.N)
	for k := 0; k < n && r.err == nil; k++ {
		id := string(r.bytes(r.count(longestID, "the length of an id")))
		input, found := find(id)
		switch {
		case !found:
			r.fail(fmt.Errorf("the instance has no vertex %.40q", id))
		case seen[input]:
			r.fail(fmt.Errorf("vertex %.40q is listed twice", id))
		case (k < c) != (int(p.Internal[input]) < c):
			r.fail(fmt.Errorf("vertex %.40q has another role in the instance", id))
		default:
			seen[input] = true
			r.vertex = append(r.vertex, p.Internal[input])
		}
	}
}

func (r *Reader) readRoot(p *problem.Table) {
	r.Lambda, r.step.Lambda = make([]float64, p.C), make([]float64, p.C)
	for k := 0; k < p.C && r.err == nil; k++ {
		r.Lambda[r.vertex[k]] = r.real()
	}
}

func (r *Reader) readEdges(p *problem.Table) {
	u, v := 0, 0
	for left := r.count(problem.MaxEdges, "the number of edges"); left > 0 && r.err == nil; left-- {
		u = r.within(int64(u)+r.signed(), p.N, "a vertex")
		v = r.within(int64(v)+r.signed(), p.N, "a vertex")
		r.Edges = keep(r, r.Edges, [2]int32{r.vertex[u], r.vertex[v]})
	}
}

func (r *Reader) list(limit int, what string) (numbers []int32) {
	previous := 0
	for left := r.count(limit+1, "the length of a list"); left > 0 && r.err == nil; left-- {
		previous = r.within(int64(previous)+r.signed(), limit, what)
		numbers = keep(r, numbers, int32(previous))
	}
	return numbers
}

func (r *Reader) vertices() []int32 {
	list := r.list(len(r.vertex), "a vertex")
	for k, v := range list {
		list[k] = r.vertex[v]
	}
	return list
}

func (r *Reader) readCuts(*problem.Table) {
	for left := r.count(math.MaxInt32, "the number of cuts"); left > 0 && r.err == nil; left-- {
		c := &Cut{AtLeast: r.vertices(), AtMost: r.vertices(), Teeth: r.list(len(r.Edges), "an edge")}
		for sets := r.count(math.MaxInt32, "the number of sets"); sets > 0 && r.err == nil; sets-- {
			c.Sets = keep(r, c.Sets, r.vertices())
		}
		r.hold(int(unsafe.Sizeof(*c)))
		r.cuts = keep(r, r.cuts, c)
	}
}

// Head implements Source.
func (r *Reader) Head() *Header { return &r.Header }

// Next implements Source.
func (r *Reader) Next() (Item, error) {
	item := Item{Kind: Kind(r.count(256, "the kind of item"))}
	switch item.Kind {
	case KindStep:
		r.readStep()
		item.Step = r.step
	case KindBranch:
		item.Edge = int32(r.count(len(r.Edges), "the edge to branch on"))
	case KindLeaf:
	default:
		r.fail(errors.New("it is no step, branch or leaf"))
	}
	return item, r.err
}

func (r *Reader) readStep() {
	s := &r.step
	s.Rounds = r.count(len(r.Edges)+2, "the number of rounds")
	grid := math.Ldexp(1, r.exponent())
	for _, i := range r.vertex[:len(s.Lambda)] {
		s.Lambda[i] = float64(r.signed()+predicted(r.Lambda[i], grid)) * grid
	}
	s.Cuts = s.Cuts[:0]
	for left := r.count(len(r.cuts)+1, "the number of cuts"); left > 0 && r.err == nil; left-- {
		s.Cuts = keep(r, s.Cuts, WeightedCut{r.cuts[r.count(len(r.cuts), "a cut")], float64(r.unsigned()) * grid})
	}
}

// End implements Source.
func (r *Reader) End() error {
	if _, err := r.in.ReadByte(); err == nil {
		r.fail(errors.New("the file goes on after its last leaf"))
	} else if !errors.Is(err, io.EOF) {
		r.fail(err)
	}
	return r.err
}
