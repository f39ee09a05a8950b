package streets

import (
	"cmp"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
)

// One line passes over another if it lies between so many metres higher. More than that is a height that was left out.
const leastClearance, mostClearance = 2.5, 50

func passesOver(a, b float64) bool {
	return math.Abs(a-b) > leastClearance && math.Abs(a-b) < mostClearance
}

// nodeKey tells nodes apart. A Noded line shares its bends only with one between the same ends.
type nodeKey struct {
	x, y  float64
	deck  int32
	owner [2]int32
}

// height returns that of a position in metres.
func (m *Map) height(at geometry.Point) float64 {
	if m.Metric.OnGlobe() {
		return at.Z
	}
	return at.Z * m.Metres
}

// number makes the nodes, and one segment of each pair of them.
func (m *Map) number() {
	decks := m.findDecks()
	nodeAt, known := make(map[nodeKey]int32, len(m.lines)), make(map[[2]int32]int32, len(m.lines))
	node := func(at geometry.Point, owner [2]int32) int32 {
		flat, height := m.unwrapped(at), m.height(at)
		key := nodeKey{flat.X, flat.Y, nearestDeck(decks[flat], height), owner}
		v, found := nodeAt[key]
		if !found {
			v, nodeAt[key] = int32(len(m.nodes)), int32(len(m.nodes))
			m.nodes, m.spots = append(m.nodes, flat), append(m.spots, m.spot(flat))
			m.heights, m.passages = append(m.heights, height), append(m.passages, nil)
		}
		return v
	}
	m.paths = make([][]int32, len(m.lines))
	for number, line := range m.lines {
		shared, last := [2]int32{none, none}, len(line.Path)-1
		owner := shared
		if line.Noded && m.KeepApart {
			a, b := node(line.Path[0], shared), node(line.Path[last], shared)
			owner = [2]int32{min(a, b), max(a, b)}
		}
		path := []int32{node(line.Path[0], shared)}
		for k := 1; k < last; k++ {
			path = append(path, node(line.Path[k], owner))
		}
		m.paths[number] = slices.Compact(append(path, node(line.Path[last], shared)))
		m.addSegments(int32(number), known)
	}
}

func (m *Map) addSegments(line int32, known map[[2]int32]int32) {
	path, before := m.paths[line], none
	for k := 1; k < len(path); k++ {
		v, next := path[k-1], path[k]
		ends := [2]int32{min(v, next), max(v, next)}
		at, found := known[ends]
		if !found {
			at, known[ends] = int32(len(m.segments)), int32(len(m.segments))
			m.segments = append(m.segments, segment{ends[0], ends[1], line})
		} else if m.lines[line].Price < m.lineOf(at).Price {
			m.segments[at].line = line
		}
		m.passages[v] = append(m.passages[v], passage{[2]int32{before, next}, at})
		if k == len(path)-1 {
			m.passages[next] = append(m.passages[next], passage{[2]int32{v, none}, at})
		}
		before = v
	}
}

// deck is some lines at about one height of a position, with how many pieces leave it.
type deck struct {
	height float64
	arms   int
}

// findDecks returns the positions at which ways pass over each other. A lone end belongs to the nearest of those.
func (m *Map) findDecks() map[geometry.Point][]deck {
	hasHeights := func(l Line) bool {
		return slices.ContainsFunc(l.Path, func(at geometry.Point) bool { return at.Z != 0 })
	}
	if !m.KeepApart || !slices.ContainsFunc(m.lines, hasHeights) {
		return nil
	}
	decks := map[geometry.Point][]deck{}
	for _, line := range m.lines {
		for k, at := range line.Path {
			arms := min(k, 1) + min(len(line.Path)-1-k, 1)
			decks[m.unwrapped(at)] = append(decks[m.unwrapped(at)], deck{m.height(at), arms})
		}
	}
	for at, visits := range decks {
		slices.SortFunc(visits, func(a, b deck) int { return cmp.Compare(a.height, b.height) })
		merged := visits[:1]
		for _, visit := range visits[1:] {
			if last := &merged[len(merged)-1]; passesOver(visit.height, last.height) {
				merged = append(merged, visit)
			} else {
				last.arms += visit.arms
			}
		}
		decks[at] = slices.DeleteFunc(merged, func(d deck) bool { return d.arms < 2 })
	}
	return decks
}

func nearestDeck(decks []deck, height float64) (nearest int32) {
	for k, d := range decks {
		if math.Abs(d.height-height) < math.Abs(decks[nearest].height-height) {
			nearest = int32(k)
		}
	}
	return nearest
}
