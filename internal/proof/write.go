package proof

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"math/bits"

	"github.com/klauspost/compress/gzip"

	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Claim is what a proof sets out to show.
type Claim struct {
	// Bound is at most the cost of any solution. +Inf says that there is none.
	Bound float64
	// Tick is the exponent of the power of two that the checker should count
	// in. A coarse one makes the check fail, and never makes it wrong.
	Tick int
}

// FinestDigit returns the exponent of the lowest binary digit that is set in
// any of the values, or limit if that is less.
func FinestDigit(values []float64, limit int) int {
	for _, value := range values {
		if value != 0 {
			fraction, exponent := math.Frexp(math.Abs(value))
			limit = min(limit, exponent-53+bits.TrailingZeros64(uint64(fraction*(1<<53))))
		}
	}
	return limit
}

type encoder struct {
	*bufio.Writer
	scratch []byte
}

// put leaves errors to Flush, which reports the first.
func (e *encoder) put(data []byte) { _, _ = e.Write(data) }
func (e *encoder) count(n int)     { e.put(binary.AppendUvarint(e.scratch, uint64(n))) }
func (e *encoder) signed(n int64)  { e.put(binary.AppendVarint(e.scratch, n)) }
func (e *encoder) real(value float64) {
	e.put(binary.LittleEndian.AppendUint64(e.scratch, math.Float64bits(value)))
}

// list writes each number as its difference from the one before.
func (e *encoder) list(numbers []int32) {
	e.count(len(numbers))
	previous := int32(0)
	for _, number := range numbers {
		e.signed(int64(number - previous))
		previous = number
	}
}

// Write writes the proof that the record of a search on p gives of a claim. A
// nil record stands for a claim that needs no multipliers.
func Write(w io.Writer, p *problem.Problem, claim Claim, r *Record) error {
	if r == nil {
		r = NewRecord(nil, make([]float64, p.C))
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	version := givenVersion
	if r.rootCuts {
		version = rootCutsVersion
	}
	claim.Tick = max(numeric.LeastExponent, FinestDigit(r.lambda, min(claim.Tick, r.finest)))
	return pack(w, func(e *encoder) {
		e.head(&p.Table, version, claim)
		for _, value := range r.lambda {
			e.real(value)
		}
		e.model(r)
		e.tree(r.Root)
	})
}

// WriteChoices is Write for a search over the hubs.
func WriteChoices(w io.Writer, c *problem.Choice, bound float64, r *Record) error {
	if r == nil {
		r = NewChoices(c.Root(), 0)
	} else if r.Reduced != nil {
		return r.Reduced.write(w, &c.Table, bound)
	}
	return pack(w, func(e *encoder) { e.choices(&c.Table, bound, r.Choices) })
}

func pack(w io.Writer, encode func(*encoder)) error {
	// Huffman coding alone is several times faster than matching repeats, and
	// the differences of multipliers have none.
	zipped, err := gzip.NewWriterLevel(w, gzip.HuffmanOnly)
	if err != nil {
		return err
	}
	e := &encoder{bufio.NewWriterSize(zipped, 1<<16), make([]byte, 0, binary.MaxVarintLen64)}
	encode(e)
	return errors.Join(e.Flush(), zipped.Close())
}

func (e *encoder) head(p *problem.Table, version int, claim Claim) {
	e.put([]byte(magic))
	e.count(version)
	e.real(claim.Bound)
	e.signed(int64(claim.Tick))
	e.count(p.N)
	e.count(p.C)
	for v := range int32(p.N) {
		id := p.ID(v)
		e.count(len(id))
		e.put(append(e.scratch, id...))
	}
}

func (e *encoder) model(r *Record) {
	e.count(len(r.edges))
	var u, v int32
	for _, edge := range r.edges {
		e.signed(int64(edge.U - u))
		e.signed(int64(edge.V - v))
		u, v = edge.U, edge.V
	}
	e.count(len(r.cuts))
	for _, c := range r.cuts {
		e.list(c.AtLeast)
		e.list(c.AtMost)
		e.list(c.Teeth)
		e.count(len(c.Sets))
		for _, set := range c.Sets {
			e.list(set)
		}
	}
}

func (e *encoder) tree(root *Node) {
	for stack := []*Node{root}; len(stack) > 0; {
		n := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, step := range n.steps {
			e.put(step)
		}
		if n.children[0] == nil {
			e.put(append(e.scratch, byte(KindLeaf)))
			continue
		}
		e.put(append(e.scratch, byte(KindBranch)))
		e.count(int(n.edge))
		stack = append(stack, n.children[1], n.children[0])
	}
}
