package proof

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/mdfmst/mdfmst/internal/problem"
)

// reducedVersion is that of the proofs that reduce a choice, and then have a proof for each piece.
const reducedVersion = 5

// Test names the argument of a reduction. docs/reductions.md states them.
type Test uint8

// The tests. The last two are no reductions: they hold a piece's proof, and end the file.
const (
	Detour   Test = iota // drop the link from the start of the path to Vertex
	Bypass               // replace the passage Vertex by links between its neighbours
	OnlyLink             // take the one link of Vertex
	Shortest             // take the link by which the path leaves Set; Vertex is the end that stays
	Split                // make a piece of Set and a copy of Vertex
	TooDear              // drop the links that no tree can have that is cheaper than the one whose links are the paths
	PieceProof
	LastReduction
	tests
)

// Reduction is a step with its witness. Its vertices are a skeleton's, and then the copies in the order of their making.
type Reduction struct {
	Test   Test
	Vertex int32
	Set    []int32
	Paths  [][]int32
	// Heights has one for each vertex of each path of Raised, which starts at its terminal. They are in ticks of 2^Tick.
	Raised  [][]int32
	Heights [][]int64
	Tick    int
	File    []byte // of PieceProof, for the piece that has Vertex
}

// Steps is a list of reductions, as they are written.
type Steps []byte

// Add appends one.
func (s *Steps) Add(r *Reduction) {
	data := binary.AppendUvarint(append(*s, byte(r.Test)), uint64(r.Vertex))
	data = appendLists(data, r.Vertex, [][]int32{r.Set})
	data = appendLists(data, r.Vertex, r.Paths)
	switch r.Test {
	case TooDear:
		data = appendLists(binary.AppendVarint(data, int64(r.Tick)), r.Vertex, r.Raised)
		for _, heights := range r.Heights {
			previous := int64(0)
			for _, height := range heights {
				data, previous = binary.AppendVarint(data, height-previous), height
			}
		}
	case PieceProof:
		data = append(binary.AppendUvarint(data, uint64(len(r.File))), r.File...)
	}
	*s = data
}

func appendLists(data []byte, previous int32, lists [][]int32) []byte {
	data = binary.AppendUvarint(data, uint64(len(lists)))
	for _, list := range lists {
		data = binary.AppendUvarint(data, uint64(len(list)))
		for _, v := range list {
			data, previous = binary.AppendVarint(data, int64(v-previous)), v
		}
	}
	return data
}

// Reduced is the record of a search that began with reductions.
type Reduced struct {
	Steps  Steps
	Pieces []Piece
}

// Piece names one by a vertex, and can write its proof.
type Piece struct {
	Vertex int32
	Write  func(io.Writer) error
}

func (r *Reduced) write(w io.Writer, p *problem.Table, bound float64) error {
	var pieces Steps
	for _, piece := range r.Pieces {
		var file bytes.Buffer
		if err := piece.Write(&file); err != nil {
			return err
		}
		pieces.Add(&Reduction{Test: PieceProof, Vertex: piece.Vertex, File: file.Bytes()})
	}
	pieces.Add(&Reduction{Test: LastReduction})
	return pack(w, func(e *encoder) {
		e.head(p, reducedVersion, Claim{Bound: bound})
		e.put(r.Steps)
		e.put(pieces)
	})
}

// IsReduced reports whether the proof consists of reductions.
func (r *Reader) IsReduced() bool { return r.version == reducedVersion }

// NextReduction returns the next one, for a skeleton with so many vertices, which has come to have so many in all. Its vertices are in range.
func (r *Reader) NextReduction(own, all int) (Reduction, error) {
	step := Reduction{Test: Test(r.count(int(tests), "the kind of reduction"))}
	first := int64(r.count(all, "a vertex"))
	step.Vertex = r.skeletonVertex(first, own, all)
	sets := r.lists(first, own, all)
	step.Paths = r.lists(first, own, all)
	if r.err == nil && len(sets) != 1 {
		r.fail(errors.New("it has not one set"))
	} else if r.err == nil {
		step.Set = sets[0]
	}
	switch step.Test {
	case TooDear:
		step.Tick = r.exponent()
		step.Raised = r.lists(first, own, all)
		for _, set := range step.Raised {
			step.Heights = keep(r, step.Heights, r.heights(len(set)))
		}
	case PieceProof:
		step.File = r.innerFile()
	}
	return step, r.err
}

// MostHeight bounds the heights of a reduction.
const MostHeight = 1 << 60

func (r *Reader) heights(count int) (heights []int64) {
	for height := int64(0); len(heights) < count && r.err == nil; {
		if height += r.signed(); height < 0 || height > MostHeight {
			r.fail(fmt.Errorf("the height %d is out of range", height))
		}
		heights = keep(r, heights, height)
	}
	return heights
}

func (r *Reader) lists(previous int64, own, all int) (lists [][]int32) {
	for left := r.count(math.MaxInt32, "the number of lists"); left > 0 && r.err == nil; left-- {
		var list []int32
		for left := r.count(math.MaxInt32, "the length of a list"); left > 0 && r.err == nil; left-- {
			previous += r.signed()
			list = keep(r, list, r.skeletonVertex(previous, own, all))
		}
		lists = keep(r, lists, list)
	}
	return lists
}

// skeletonVertex turns the file's number into the problem's.
func (r *Reader) skeletonVertex(number int64, own, all int) int32 {
	v, n := r.within(number, all, "a vertex"), len(r.vertex)
	if r.err != nil || v >= own {
		return int32(v)
	}
	return int32(v/n*n) + r.vertex[v%n]
}
