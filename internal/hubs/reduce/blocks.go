package reduce

import (
	"slices"

	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
)

// block is some vertices whose links lead only to each other, to their head, and to earlier blocks.
type block struct {
	head int32
	set  []int32
}

// splitBlocks parts the graph at each free vertex that alone holds it together.
func (r *reducer) splitBlocks() {
	for _, b := range r.blocks() {
		if r.stopped() {
			return
		}
		r.split(b)
	}
}

// blocks searches in depth from a terminal of each piece, and leaves out the last block that it finds there.
func (m *mesh) blocks() (found []block) {
	type frame struct{ v, next, pending int32 }
	number, low := make([]int32, len(m.vertices)), make([]int32, len(m.vertices))
	var count int32
	var pending []int32
	for root := range int32(len(m.vertices)) {
		if m.kind(root) != problem.Terminal || number[root] != 0 || len(m.links(root)) == 0 {
			continue
		}
		count++
		number[root], low[root] = count, count
		for stack := []frame{{v: root}}; len(stack) > 0; {
			top := &stack[len(stack)-1]
			if links := m.links(top.v); int(top.next) < len(links) {
				w := links[top.next].to
				top.next++
				if number[w] == 0 {
					count++
					number[w], low[w] = count, count
					stack, pending = append(stack, frame{v: w, pending: int32(len(pending))}), append(pending, w)
				} else {
					low[top.v] = min(low[top.v], number[w])
				}
				continue
			}
			if stack = stack[:len(stack)-1]; len(stack) == 0 {
				break
			}
			head := stack[len(stack)-1].v
			low[head] = min(low[head], low[top.v])
			if low[top.v] >= number[head] && m.kind(head).IsFree() {
				found, pending = append(found, block{head, slices.Clone(pending[top.pending:])}), pending[:top.pending]
			}
		}
		found = found[:len(found)-1]
	}
	return found
}

// split gives a block a piece of its own, with a copy of its head.
func (r *reducer) split(b block) {
	r.record(proof.Reduction{Test: proof.Split, Vertex: b.head, Set: b.set})
	old, piece, copied := r.vertices[b.head].piece, int32(len(r.needed)), int32(len(r.vertices))
	r.vertices = append(r.vertices, vertex{kind: problem.Terminal, origin: r.vertices[b.head].origin, piece: piece})
	r.needed = append(r.needed, 1)
	for _, v := range b.set {
		r.needed[old] -= r.need(v)
		r.needed[piece] += r.need(v)
		r.vertices[v].piece = piece
		if l := r.between(b.head, v); l.edge != none {
			r.move(l, copied)
		}
	}
	if r.isOpen(copied) {
		r.setKind(b.head, problem.Terminal)
	}
}
