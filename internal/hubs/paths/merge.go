package paths

import (
	"cmp"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/hubs/near"
)

// difference is a link that only one of two trees has. Those of a group are exchanged together.
type difference struct {
	group, u, v int32
	comes       bool
}

// Merge takes from another solution each part in which that is cheaper. Far-apart gains then add up, and none is lost to a flaw elsewhere.
func (b *Builder) Merge(other []graph.Edge) {
	theirs := parentsOf(b.choice.N, b.choice.Root(), other)
	b.mending = false
	// A link that goes and one that comes on the same ring may lie far apart. The links between them turn round, which ties them together.
	for _, byDirection := range [2]bool{false, true} {
		differences := b.differences(theirs, byDirection)
		for len(differences) > 0 {
			count := 1
			for count < len(differences) && differences[count].group == differences[0].group {
				count++
			}
			b.exchange(differences[:count])
			differences = differences[count:]
		}
		b.orient()
	}
	b.Work += 100 * b.choice.N
}

func parentsOf(n int, root int32, tree []graph.Edge) []int32 {
	links, parents := graph.NewAdjacency(n, tree), slices.Repeat([]int32{none}, n)
	for queue := []int32{root}; len(queue) > 0; queue = queue[1:] {
		for _, l := range links.At(queue[0]) {
			if l.To != parents[queue[0]] {
				parents[l.To] = queue[0]
				queue = append(queue, l.To)
			}
		}
	}
	return parents
}

// differences lists them by groups, each of which is connected. The links that go come first.
func (b *Builder) differences(theirs []int32, byDirection bool) (all []difference) {
	groups := graph.NewSets(len(theirs))
	for side, parents := range [2][2][]int32{{b.parent, theirs}, {theirs, b.parent}} {
		own, others := parents[0], parents[1]
		for v, parent := range own {
			v := int32(v)
			if parent == none || others[v] == parent {
				continue
			}
			turned := others[parent] == v
			if !turned {
				all = append(all, difference{u: v, v: parent, comes: side == 1})
			}
			if !turned || byDirection {
				groups.Join(v, parent)
			}
		}
	}
	for k := range all {
		all[k].group = groups.Find(all[k].u)
	}
	slices.SortStableFunc(all, func(a, b difference) int { return cmp.Compare(a.group, b.group) })
	b.Work += 200 * len(all)
	return all
}

// exchange keeps a group of differences if that leaves a cheaper solution.
func (b *Builder) exchange(group []difference) {
	b.journal = b.journal[:0]
	before, pieces := b.checkpoint(), 1
	absent := func(d difference) int { return oneIf(b.isAbsent(d.u)) + oneIf(b.isAbsent(d.v)) }
	for _, d := range group {
		link := near.Link{To: d.v, Prices: near.Prices(b.choice, d.u, d.v)}
		pieces += absent(d)
		if d.comes {
			b.add(d.u, link)
			pieces--
		} else {
			b.remove(d.u, link)
			pieces++
		}
		pieces -= absent(d)
	}
	if pieces == 1 && b.faults == 0 && b.cost < before.cost && b.closesNoRing(group) {
		b.keep(before)
	} else {
		b.returnTo(before)
	}
}

// closesNoRing takes a group whose links have come, but are not among the parents yet.
func (b *Builder) closesNoRing(group []difference) bool {
	b.nextMove()
	for _, d := range group {
		if d.comes && !b.joinPieces(d.u, d.v) {
			return false
		}
	}
	return true
}

func (b *Builder) joinPieces(u, v int32) bool {
	one, other := b.pieceOf(u), b.pieceOf(v)
	return b.pieces.Join(one, other)
}

func oneIf(holds bool) int {
	if holds {
		return 1
	}
	return 0
}
