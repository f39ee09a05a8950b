package testkit

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/graph"
)

// A town's corners lie on a grid, with so many in a row and so far apart.
const townWidth, townCorners, townBlock = 3, 9, 100

// Place stands on a corner, so that it joins the streets there alone, and for nothing.
type Place struct {
	Corner int
	Role   string
}

// Town is a tiny plan with its flags. Its optimum follows the manual's rules, and uses nothing of the solver's.
type Town struct {
	Places               []Place
	Streets              [][2]int // between corners; nil for a plan without
	MinDegree, MaxDegree int
	ChooseHubs           bool
	HubCost              float64
	Factor, MaxSiteLink  float64
	Required, Forbidden  [][2]int // between places; the second is a site
}

// DrawTown returns one whose streets are connected, and whose last two places are sites.
func DrawTown(r *rand.Rand) *Town {
	t := &Town{
		MinDegree: pick(r, 0, 0, 0, 1, 2), MaxDegree: pick(r, 0, 2, 3, 4), ChooseHubs: r.IntN(3) == 0,
		HubCost: pick[float64](r, 0, 30, 150), Factor: pick[float64](r, 0, 0.5, 3), MaxSiteLink: pick[float64](r, 0, 0, 150, 210),
	}
	roles := pick(r, []string{"source", "site"}, []string{"source", "hub", "optional", "candidate"}, []string{"source", "optional"})
	for k, corner := range r.Perm(townCorners)[:4+r.IntN(2)] {
		t.Places = append(t.Places, Place{corner, pick(r, roles...)})
		if k == 0 {
			t.Places[0].Role = pick(r, "source", roles[1])
		}
	}
	last := len(t.Places) - 1
	t.Places[last].Role, t.Places[last-1].Role = "site", "site"
	if r.IntN(4) > 0 || !t.has("source", "hub", "optional") {
		t.drawStreets(r)
	}
	if link := [][2]int{{r.IntN(last), last}}; r.IntN(3) == 0 {
		t.Forbidden = link
	} else if r.IntN(2) == 0 && t.has("hub", "optional", "candidate") {
		t.Required = link
	}
	return t
}

func (t *Town) drawStreets(r *rand.Rand) {
	for v := range townCorners {
		if v >= townWidth {
			t.Streets = append(t.Streets, [2]int{v - townWidth, v})
		}
		if v%townWidth > 0 && (v < townWidth || r.IntN(3) == 0) {
			t.Streets = append(t.Streets, [2]int{v - 1, v})
		}
	}
}

func (t *Town) has(roles ...string) bool {
	return slices.ContainsFunc(t.Places, func(p Place) bool { return slices.Contains(roles, p.Role) })
}

func position(corner int) (x, y int) {
	return corner % townWidth * townBlock, corner / townWidth * townBlock
}

// SiteTable returns the places as CSV, named p0, p1 and so on.
func (t *Town) SiteTable() string {
	var text strings.Builder
	text.WriteString("id,x_m,y_m,role,max_degree\n")
	for k, p := range t.Places {
		x, y := position(p.Corner)
		fmt.Fprintf(&text, "p%d,%d,%d,%s,\n", k, x, y, p.Role)
	}
	return text.String()
}

// StreetTable returns the streets as CSV.
func (t *Town) StreetTable() string {
	var text strings.Builder
	text.WriteString("WKT\n")
	for _, street := range t.Streets {
		ax, ay := position(street[0])
		bx, by := position(street[1])
		fmt.Fprintf(&text, "\"LINESTRING (%d %d, %d %d)\"\n", ax, ay, bx, by)
	}
	return text.String()
}

// Optimum returns the least cost, or +Inf.
func (t *Town) Optimum() float64 {
	chosen := *t
	chosen.Places = slices.Clone(t.Places)
	for k, p := range t.Places {
		if t.ChooseHubs && (p.Role == "hub" || p.Role == "site" && !t.has("hub", "optional", "candidate")) {
			chosen.Places[k].Role = "optional"
		}
	}
	if t.Streets == nil {
		return chosen.bestForest(make([]int, 0, len(t.Places)))
	}
	return chosen.bestAlongStreets()
}

// linkCost returns that of a straight link between two places.
func (t *Town) linkCost(a, b int, backbone bool) float64 {
	ax, ay := position(t.Places[a].Corner)
	bx, by := position(t.Places[b].Corner)
	length := math.Hypot(float64(ax-bx), float64(ay-by))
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
		case role == "candidate" && degrees[v] == 0:
			continue
		case isHub(v) && role == "site", !isHub(v) && role == "candidate", !isHub(v) && !isHub(parent) && parent != v:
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
		best = min(best, t.bestBackbone(joins)+t.bestHanging(joins, make([]int, 0, len(t.Places))))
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
				cost += townBlock * cmp.Or(t.Factor, 1)
			}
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

// bestHanging tries every hub for the places that have none yet. A place that is no site hangs on nothing, or −1.
func (t *Town) bestHanging(joins func(int) bool, hubs []int) float64 {
	v := len(hubs)
	if v == len(t.Places) {
		return t.hangingCost(joins, hubs)
	}
	role, straight := t.Places[v].Role, t.has("hub", "optional", "candidate")
	if role == "site" && joins(v) == straight {
		return math.Inf(1)
	} else if role != "site" && role != "optional" || !straight {
		return t.bestHanging(joins, append(hubs, -1))
	}
	best := math.Inf(1)
	for hub, p := range t.Places {
		if p.Role != "site" {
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
		if p.Role == "site" || degree == 0 && (p.Role == "optional" || p.Role == "candidate") {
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
