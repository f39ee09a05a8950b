package testkit

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// A town's corners lie on a grid, with so many in a row and so far apart.
const townWidth, townCorners, townBlock = 3, 9, 100

// Place stands on a corner, so that it joins the streets there alone, and for nothing.
type Place struct {
	Corner int
	Role   string
	// Revenue, unless it is 0, is what it costs to leave the place out.
	Revenue float64
}

// Town is a tiny plan with its flags. Its optimum follows the manual's rules, and uses nothing of the solver's.
type Town struct {
	Places               []Place
	Streets              [][2]int  // between corners; nil for a plan without
	Prices               []float64 // of a metre of each street, where 0 is the usual one; nil if there are none
	Routed               bool      // the links of sites follow the streets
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
		t.Places = append(t.Places, Place{Corner: corner, Role: pick(r, roles...)})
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
	if t.JoinsAnyStreet() {
		t.MinDegree = 0
	}
	return t
}

// DrawPrices gives streets their own prices and sites their revenues, and may let links follow the streets.
func (t *Town) DrawPrices(r *rand.Rand) {
	if r.IntN(2) == 0 {
		for range t.Streets {
			t.Prices = append(t.Prices, pick[float64](r, 0, 0.25, 2, 5))
		}
	}
	t.Routed = t.Streets != nil && !t.isPipes() && r.IntN(2) == 0
	// On streets a place that may become a hub is two vertices, which are left out each by itself.
	rooted := t.has("source") || t.has("hub") && !t.ChooseHubs
	for k := len(t.Places) - 2; k < len(t.Places) && rooted && (t.Streets == nil || !t.ChooseHubs); k++ {
		t.Places[k].Revenue = pick[float64](r, 0, 40, 130, 260)
	}
}

func (t *Town) isPipes() bool {
	return t.Streets != nil && !t.ChooseHubs && !t.has("hub", "optional", "candidate")
}

// JoinsAnyStreet reports whether the longest link gives sites further joins, which a file that was written without it lacks.
func (t *Town) JoinsAnyStreet() bool { return t.isPipes() && t.MaxSiteLink > 0 }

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
	text.WriteString("id,x_m,y_m,role,max_degree,unserved_cost\n")
	for k, p := range t.Places {
		x, y := position(p.Corner)
		fmt.Fprintf(&text, "p%d,%d,%d,%s,,%s\n", k, x, y, p.Role, cell(p.Revenue))
	}
	return text.String()
}

func cell(number float64) string {
	if number == 0 {
		return ""
	}
	return fmt.Sprint(number)
}

func (t *Town) price(street int) float64 {
	if t.Prices == nil {
		return 0
	}
	return t.Prices[street]
}

// StreetTable returns the streets as CSV.
func (t *Town) StreetTable() string {
	var text strings.Builder
	text.WriteString("WKT,rate\n")
	for k, street := range t.Streets {
		ax, ay := position(street[0])
		bx, by := position(street[1])
		fmt.Fprintf(&text, "\"LINESTRING (%d %d, %d %d)\",%s\n", ax, ay, bx, by, cell(t.price(k)))
	}
	return text.String()
}
