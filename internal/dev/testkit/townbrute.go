package testkit

import (
	"cmp"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
)

// Optimum returns the least cost, or +Inf.
func (t *Town) Optimum() float64 {
	chosen := *t
	chosen.Places = slices.Clone(t.Places)
	for k, p := range t.Places {
		if t.ChooseHubs && (p.Role == "hub" || p.Role == "site" && !t.has("hub", "optional", "candidate")) {
			chosen.Places[k].Role = "optional"
		}
	}
	return chosen.bestLeavingOut(0)
}

// bestLeavingOut tries every set of places to leave out, from the first one on.
func (t *Town) bestLeavingOut(first int) float64 {
	switch {
	case first == len(t.Places) && t.Streets == nil:
		return t.bestForest(make([]int, 0, len(t.Places)))
	case first == len(t.Places):
		return t.bestAlongStreets()
	}
	best := t.bestLeavingOut(first + 1)
	if place := t.Places[first]; place.Revenue > 0 {
		t.Places[first].Role = "out"
		best = min(best, place.Revenue+t.bestLeavingOut(first+1))
		t.Places[first] = place
	}
	return best
}

func apart(a, b int) float64 {
	ax, ay := position(a)
	bx, by := position(b)
	return math.Hypot(float64(ax-bx), float64(ay-by))
}

// walk returns the length of the shortest way between two corners.
func (t *Town) walk(from, to int) (length float64) {
	for reached := 1 << from; reached>>to&1 == 0; length += townBlock {
		before := reached
		for _, street := range t.Streets {
			if ends := 1<<street[0] | 1<<street[1]; before&ends != 0 {
				reached |= ends
			}
		}
	}
	return length
}

// linkCost returns that of a link between two places.
func (t *Town) linkCost(a, b int, backbone bool) float64 {
	length := apart(t.Places[a].Corner, t.Places[b].Corner)
	if t.Routed {
		length = t.walk(t.Places[a].Corner, t.Places[b].Corner)
	}
	lists := func(links [][2]int) bool {
		return slices.Contains(links, [2]int{a, b}) || slices.Contains(links, [2]int{b, a})
	}
	switch {
	case lists(t.Forbidden), !backbone && t.MaxSiteLink > 0 && length > t.MaxSiteLink && !lists(t.Required):
		return math.Inf(1)
	case backbone:
		return length * cmp.Or(t.Factor, 1)
	}
	return length
}

// hubCost returns what a hub with so many links costs, which is +Inf if it may not have them.
func (t *Town) hubCost(role string, degree int) float64 {
	least := max(t.MinDegree, map[string]int{"hub": 1, "optional": 2, "candidate": 2}[role])
	if degree < least || t.MaxDegree > 0 && degree > t.MaxDegree {
		return math.Inf(1)
	}
	return t.HubCost
}

// bestForest tries every parent for the places that have none yet. A root, and a place that is left out, is its own.
func (t *Town) bestForest(parents []int) float64 {
	if len(parents) == len(t.Places) {
		return t.forestCost(parents)
	}
	best := math.Inf(1)
	for parent := range t.Places {
		best = min(best, t.bestForest(append(parents, parent)))
	}
	return best
}

func (t *Town) forestCost(parents []int) (cost float64) {
	degrees, pieces, roots := make([]int, len(parents)), graph.NewSets(len(parents)), 0
	for v, parent := range parents {
		if parent != v && (t.Places[v].Role == "source" || !pieces.Join(int32(v), int32(parent))) {
			return math.Inf(1)
		} else if parent != v {
			degrees[v]++
			degrees[parent]++
		}
	}
	isHub := func(v int) bool {
		return degrees[v] > 1 || slices.Contains([]string{"hub", "source"}, t.Places[v].Role)
	}
	for v, parent := range parents {
		switch role := t.Places[v].Role; {
		case (role == "candidate" || role == "out") && degrees[v] == 0:
			continue
		case role == "out", isHub(v) && role == "site", !isHub(v) && role == "candidate", !isHub(v) && !isHub(parent) && parent != v:
			return math.Inf(1)
		case isHub(v):
			cost += t.hubCost(role, degrees[v])
		}
		if parent != v {
			cost += t.linkCost(v, parent, isHub(v) && isHub(parent))
		} else if t.Places[v].Role != "source" {
			roots++
		}
	}
	lacks := func(link [2]int) bool { return parents[link[0]] != link[1] && parents[link[1]] != link[0] }
	if roots > 1 || roots == 1 && t.has("source") || slices.ContainsFunc(t.Required, lacks) {
		return math.Inf(1)
	}
	return cost
}

// bestAlongStreets tries every set of places that join the streets.
func (t *Town) bestAlongStreets() float64 {
	best := math.Inf(1)
	for set := range 1 << len(t.Places) {
		joins := func(v int) bool { return set>>v&1 == 1 }
		if hanging := t.bestHanging(joins, make([]int, 0, len(t.Places))); hanging < best {
			best = min(best, hanging+t.bestBackbone(joins))
		}
	}
	return best
}

// bestBackbone tries every set of streets. It must join those places to a source, or without sources to each other.
func (t *Town) bestBackbone(joins func(int) bool) float64 {
	best := math.Inf(1)
	for set := range 1 << len(t.Streets) {
		pieces, cost := graph.NewSets(townCorners), 0.0
		for k, street := range t.Streets {
			if set>>k&1 == 1 {
				pieces.Join(int32(street[0]), int32(street[1]))
				cost += townBlock * cmp.Or(t.price(k), t.Factor, 1)
			}
		}
		if t.JoinsAnyStreet() {
			best = min(best, cost+t.bestJoins(pieces, joins))
			continue
		}
		var sources, others [townCorners]int // by piece
		for v, p := range t.Places {
			if joins(v) && p.Role == "source" {
				sources[pieces.Find(int32(p.Corner))]++
			} else if joins(v) {
				others[pieces.Find(int32(p.Corner))]++
			}
		}
		unsupplied, idle := 0, false
		for piece := range townCorners {
			idle = idle || sources[piece] > min(1, others[piece])
			unsupplied += min(1, others[piece]) * (1 - min(1, sources[piece]))
		}
		if !idle && (unsupplied == 0 || unsupplied == 1 && !t.has("source")) {
			best = min(best, cost)
		}
	}
	return best
}

// bestJoins returns what it costs to join each site to a piece with a source, or without sources all to one piece.
func (t *Town) bestJoins(pieces graph.Sets, joins func(int) bool) float64 {
	var supplied [townCorners]bool
	for v, p := range t.Places {
		if p.Role == "source" && joins(v) {
			supplied[pieces.Find(int32(p.Corner))] = true
		}
	}
	best := math.Inf(1)
	for only := range int32(townCorners) {
		cost := 0.0
		for _, p := range t.Places {
			if p.Role == "site" {
				cost += t.shortestJoin(p.Corner, func(corner int) bool {
					piece := pieces.Find(int32(corner))
					return supplied[piece] || piece == only && !t.has("source")
				})
			}
		}
		best = min(best, cost)
	}
	return best
}

// shortestJoin goes to the nearest point of some street.
func (t *Town) shortestJoin(from int, serves func(corner int) bool) float64 {
	least := math.Inf(1)
	for _, street := range t.Streets {
		foot := street[0]
		if apart(from, street[1]) < apart(from, foot) {
			foot = street[1]
		}
		if apart(from, foot) <= t.MaxSiteLink && serves(foot) {
			least = min(least, apart(from, foot))
		}
	}
	return least
}

// bestHanging tries every hub for the places that have none yet. A place that is no site hangs on nothing, or −1.
func (t *Town) bestHanging(joins func(int) bool, hubs []int) float64 {
	v := len(hubs)
	if v == len(t.Places) {
		return t.hangingCost(joins, hubs)
	}
	role, straight := t.Places[v].Role, t.has("hub", "optional", "candidate")
	if role == "site" && joins(v) == straight || role == "out" && joins(v) {
		return math.Inf(1)
	} else if role != "site" && role != "optional" || !straight {
		return t.bestHanging(joins, append(hubs, -1))
	}
	best := math.Inf(1)
	for hub, p := range t.Places {
		if p.Role != "site" && p.Role != "out" {
			best = min(best, t.linkCost(hub, v, false)+t.bestHanging(joins, append(hubs, hub)))
		}
	}
	return best
}

func (t *Town) hangingCost(joins func(int) bool, hubs []int) (cost float64) {
	open, alone := 0, 0
	for v, p := range t.Places {
		degree := len(slices.DeleteFunc(slices.Clone(hubs), func(hub int) bool { return hub != v }))
		if joins(v) {
			degree++
		}
		if p.Role == "site" || p.Role == "out" || degree == 0 && (p.Role == "optional" || p.Role == "candidate") {
			continue
		}
		cost += t.hubCost(p.Role, degree)
		open++
		if !joins(v) && p.Role != "source" {
			alone++
		}
	}
	// A join that leads to nothing is no link.
	idleJoin := open == 1 && alone == 0 && !t.has("source") && t.has("hub", "optional", "candidate")
	if alone > 0 && open > 1 || idleJoin || slices.ContainsFunc(t.Required, func(link [2]int) bool { return hubs[link[1]] != link[0] }) {
		return math.Inf(1)
	}
	return cost
}
