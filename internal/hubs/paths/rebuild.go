package paths

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/hubs/near"
)

// visit is what the present move knows of a vertex.
type visit struct {
	move, piece int32 // the latter holds if the former is the present one
	search      int32 // likewise for the rest
	via         int32 // the last link of the path to it, or none at a source
	weight      float64
	cost        float64 // of that path, undisturbed
}

// rebuilder ruins a part of a tree, and joins the pieces again.
type rebuilder struct {
	visits       []visit
	move, search int32
	pieces       graph.Sets // of the numbers that the pieces got in this move
	hubPieces    int        // those that are more than a lone site
	ends         []int32    // the vertices that lost a link
	ruined       int        // links
	taken        []near.Link
	mending      bool
	list, trail  []int32
	frontier     graph.Heap[float64]
}

func newRebuilder(n int) rebuilder { return rebuilder{visits: make([]visit, n)} }

// nextMove starts one in which no piece is known.
func (b *Builder) nextMove() {
	if b.move == math.MaxInt32 || b.search > math.MaxInt32/2 {
		clear(b.visits)
		b.move, b.search = 0, 0
	}
	b.move++
	b.pieces, b.ends, b.ruined = b.pieces[:0], b.ends[:0], 0
}

// nextSearch starts a walk on which no vertex has been seen.
func (b *Builder) nextSearch() {
	b.search++
	b.list = b.list[:0]
}

func (b *Builder) see(v int32) {
	if b.visits[v].search != b.search {
		b.visits[v].search = b.search
		b.list = append(b.list, v)
	}
}

// around lists so many vertices of the tree near a centre. It keeps to the tree's own links or takes any near ones.
func (b *Builder) around(centre int32, count int, alongTree bool) []int32 {
	b.nextSearch()
	b.see(centre)
	present := b.trail[:0]
	for at := 0; at < len(b.list) && len(present) < count && at < 20*count; at++ {
		v := b.list[at]
		if !b.isAbsent(v) {
			present = append(present, v)
		}
		links := b.links[v]
		if !alongTree {
			links = b.near.At(v)
			links = links[:min(len(links), 8)]
		}
		for k := range links {
			b.see(links[k].To)
		}
	}
	b.trail = present
	b.Work += 15 * len(b.list)
	return present
}

// rebuild ruins the tree at a centre and joins it again. It reports whether it found a tree that costs less than
// limit, or any tree while mending. It leaves the new links out of the parents, and the caller to take the move back.
func (b *Builder) rebuild(centre int32, limit float64) bool {
	b.nextMove()
	size := int(math.Pow(float64(b.LargestRuin+1), b.random.Float64()))
	for _, v := range b.around(centre, size, b.random.IntN(2) == 0) {
		b.cutLoose(v)
	}
	if b.random.Float64() < b.SeedShare {
		b.seed(centre)
	}
	b.listPieces()
	b.random.Shuffle(len(b.ends), func(i, j int) { b.ends[i], b.ends[j] = b.ends[j], b.ends[i] })
	b.Work += 300 + 80*b.ruined
	for _, v := range b.ends {
		if !b.isLoneSite(v) && b.hubPieces <= 1 {
			continue
		}
		if joined := b.join(v, limit); !joined {
			return false
		}
	}
	return b.cost < limit
}

// seed opens a hub beside a centre, with the sites that gain by it. No single path would pay for that.
func (b *Builder) seed(centre int32) {
	hub, best := none, 0.0
	for link := b.near.First[centre]; link < b.near.First[centre+1]; link++ {
		l := &b.near.Links[link]
		if !b.isPassage(l.To) || l.Prices[near.ToSite] > math.MaxFloat64 {
			continue
		}
		chance := b.LeastSeedChance
		if b.guide != nil {
			chance += float64(b.guide.Hubs[l.To])
		}
		// The greatest of these draws falls on each hub in proportion to its chance.
		if draw := chance / b.random.ExpFloat64(); draw > best {
			hub, best = l.To, draw
		}
	}
	if hub == none {
		return
	}
	b.ends = append(b.ends, hub)
	taken := b.taken[:0]
	for _, l := range b.near.At(hub) {
		// One port stays free for the way to the root.
		if len(taken) >= int(b.vertices[hub].Hi)-1 {
			break
		}
		if b.gainsBy(&l) {
			b.cutLoose(l.To)
			taken = append(taken, l)
		}
	}
	for _, l := range b.near.At(hub) {
		if len(taken) == 0 && b.isLoneSite(l.To) && l.Prices[near.ToSite] <= math.MaxFloat64 {
			taken = append(taken, l)
		}
	}
	for _, l := range taken {
		b.add(hub, l)
		b.setParent(l.To, hub)
	}
	b.taken = taken
	b.Work += 20 * (len(b.near.At(hub)) + len(b.near.At(centre)))
}

// gainsBy reports whether a link leads to a site that hangs on a dearer one.
func (b *Builder) gainsBy(l *near.Link) bool {
	r, links := &b.vertices[l.To], b.links[l.To]
	return r.MayBeSite() && !b.pinned[l.To] && len(links) == 1 && l.Prices[near.ToSite] < links[0].Prices[near.ToSite]
}

// cutLoose removes v's links but the required ones, and the dead ends that this leaves.
func (b *Builder) cutLoose(v int32) {
	b.ends = append(b.ends, v)
	for k := len(b.links[v]) - 1; k >= 0; k-- {
		for u, l := v, b.links[v][k]; !b.isRequired(u, l.To); u, l = l.To, b.links[l.To][0] {
			b.remove(u, l)
			b.ruined++
			if !b.vertices[l.To].MayBeAbsent() || len(b.links[l.To]) != 1 || b.isRequired(l.To, b.links[l.To][0].To) {
				b.ends = append(b.ends, l.To)
				break
			}
		}
	}
}

func (b *Builder) isRequired(u, v int32) bool { return b.pinned[u] && b.choice.IsRequired(u, v) }

func (b *Builder) isLoneSite(v int32) bool { return len(b.links[v]) == 0 && b.vertices[v].MayBeSite() }

// listPieces keeps each end once, if it is still in the network, and counts the pieces that hold a hub.
func (b *Builder) listPieces() {
	b.nextSearch()
	for _, v := range b.ends {
		if !b.isAbsent(v) {
			b.see(v)
		}
	}
	b.ends = append(b.ends[:0], b.list...)
	b.hubPieces = 0
	known := len(b.pieces)
	for _, v := range b.ends {
		b.pieceOf(v)
		if len(b.pieces) > known && !b.isLoneSite(v) {
			b.hubPieces++
		}
		known = len(b.pieces)
	}
}

// pieceOf climbs from v until it knows the piece, and notes that on the way.
func (b *Builder) pieceOf(v int32) int32 {
	if b.visits[v].move == b.move {
		return b.pieces.Find(b.visits[v].piece)
	}
	top, steps := v, 0
	for ; b.visits[top].move != b.move && b.parent[top] != none; steps++ {
		top = b.parent[top]
	}
	if b.visits[top].move != b.move {
		b.setPiece(top, int32(len(b.pieces)))
		b.pieces = append(b.pieces, -1)
	}
	piece := b.visits[top].piece
	for ; v != top; v = b.parent[v] {
		b.setPiece(v, piece)
	}
	b.Work += 5 * steps
	return b.pieces.Find(piece)
}

func (b *Builder) setPiece(v, piece int32) { b.visits[v].move, b.visits[v].piece = b.move, piece }

// mayTake reports whether v may get one more link, which makes it a hub.
func (b *Builder) mayTake(v int32) bool {
	return b.hubWithOneMore(v) && (b.mending || len(b.links[v]) < int(b.vertices[v].Hi))
}

// arrival is the best known way into another piece.
type arrival struct {
	weight float64
	via    int32
}

// join links the piece of v to another by the cheapest path from its vertices near v.
func (b *Builder) join(v int32, limit float64) bool {
	piece, lone := b.pieceOf(v), b.isLoneSite(v)
	sources := b.around(v, b.LeastSources+b.SourcesPerLink*b.ruined, true)
	b.nextSearch()
	b.frontier = b.frontier[:0]
	best, budget := arrival{math.Inf(1), none}, limit-b.cost
	for _, u := range sources {
		if lone || b.mayTake(u) {
			more := b.oneMore(u)
			s := &b.visits[u]
			s.search, s.via, s.weight, s.cost = b.search, none, b.hubWeight(u, more), more.cost
			b.setPiece(u, piece)
			b.scan(u, !lone, piece, budget, &best)
		}
	}
	for left := b.LeastSettled + b.SettledPerLink*b.ruined; len(b.frontier) > 0 && left > 0; left-- {
		weight, u := b.frontier.Pop()
		if weight >= best.weight {
			break
		}
		if weight == b.visits[u].weight {
			b.scan(u, true, piece, budget, &best)
		}
	}
	if best.via == none {
		return false
	}
	if !lone {
		b.hubPieces--
	}
	target := b.pieces.Merge(piece, b.pieceOf(b.near.Links[best.via].To))
	for link := best.via; link != none; {
		u := b.near.From(link)
		b.add(u, b.near.Links[link])
		b.setPiece(u, target)
		link = b.visits[u].via
	}
	return true
}

// scan extends the path to u by each of its links.
func (b *Builder) scan(u int32, fromHub bool, piece int32, budget float64, best *arrival) {
	from := b.visits[u]
	b.Work += 50
	for link := b.near.First[u]; link < b.near.First[u+1]; link++ {
		l := &b.near.Links[link]
		v := l.To
		b.Work += 8
		passage := b.isPassage(v)
		if !passage && (b.isAbsent(v) || !b.mayTake(v)) {
			continue
		}
		price := tallyOf(l, fromHub, true)
		if from.cost+price.cost >= budget || price.faults > 0 && !b.mending {
			continue
		}
		b.Work += 20
		weight := from.weight + b.linkWeight(link, price, b.shareOf(link, l))
		if passage {
			b.pass(v, link, max(from.weight, weight), from.cost+price.cost, budget, best.weight)
			continue
		}
		more := b.oneMore(v)
		weight += b.hubWeight(v, more)
		if weight < best.weight && from.cost+price.cost+more.cost < budget && b.pieceOf(v) != piece {
			*best = arrival{weight, link}
		}
	}
}

// pass offers a path that opens v.
func (b *Builder) pass(v, link int32, weight, cost, budget, best float64) {
	opening := charge(&b.vertices[v], 2)
	weight += b.hubWeight(v, opening)
	cost += opening.cost
	s := &b.visits[v]
	improves := s.search != b.search || s.via != none && weight < s.weight
	if improves && weight < best && cost < budget {
		s.search, s.via, s.weight, s.cost = b.search, link, weight, cost
		b.frontier.Push(weight, v)
	}
}

// shareOf returns how much of a link the guide takes, in either direction.
func (b *Builder) shareOf(link int32, l *near.Link) float32 {
	if b.guide == nil {
		return 0
	}
	return min(1, b.guide.Arcs[link]+b.guide.Arcs[l.Twin])
}

// keep completes a move that began at a checkpoint.
func (b *Builder) keep(since checkpoint) {
	for _, c := range b.journal[since.length:] {
		if c.kind == added && b.parent[c.link.To] != c.vertex {
			b.hang(c.vertex, c.link.To)
		}
	}
}
