package plan

import (
	"slices"

	"github.com/mdfmst/mdfmst/internal/geo/streets"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// kept is an earlier phase. Its links and hubs exist: they stay, and cost nothing. Nil is none.
type kept struct {
	*Drawing
	hubs  streets.Places
	names map[string]bool // of the hubs that it added
}

func (k *kept) hasHubAt(at geometry.Point) bool {
	return k != nil && k.hubs.Within(at, Tolerance, nil) >= 0
}

func (k *kept) hasName(id string) bool { return k != nil && k.names[id] }

// Keep takes an earlier phase, before any candidates are made. A hub that it made itself comes back, and others must still be there.
func (p *Plan) Keep(d *Drawing, tapped bool) error {
	flat, err := p.plane(message.New("the links of {--keep}"))
	if err != nil {
		return err
	}
	index, known := flat.Index(p.Points), p.Labels.Known(p.Count())
	p.kept = &kept{Drawing: d, names: map[string]bool{}}
	var all, added []geometry.Point
	var ids []string
	for _, mark := range d.Marks {
		if !mark.IsHub || tapped && isGenerated(mark.ID, "source") {
			continue
		}
		all = append(all, mark.At)
		made := isGenerated(mark.ID, "candidate") && !known(mark.ID)
		switch {
		case index.Within(mark.At, Tolerance, func(v int) bool { return !made || p.statedRole(v).MayBeHub() }) >= 0:
		case made && !p.kept.names[mark.ID]:
			added, ids, p.kept.names[mark.ID] = append(added, mark.At), append(ids, mark.ID), true
		default:
			return message.Errorf("%s: the hub %s that is to be kept stands at %s, where the instance has none now", mark.Where, mark.ID, Place(p.Spec, mark.At))
		}
	}
	p.kept.hubs = flat.Index(all)
	if added != nil {
		p.addPlaces(added, ids, Candidate, "keep")
	}
	return nil
}

// statedRole returns the last that a source has given v so far.
func (p *Plan) statedRole(v int) (role Role) {
	for _, source := range p.Sources {
		if s := &source.Statements[v]; s.Role != Unstated {
			role = s.Role
		} else if role == Unstated && max(s.Min, s.Max) > 0 {
			role = Hub
		}
	}
	return role
}

// Supplied marks the sources so far.
func (p *Plan) Supplied() []bool {
	marks := make([]bool, p.Count())
	for v := range marks {
		marks[v] = p.statedRole(v) == Supplied
	}
	return marks
}

// wasSpaced reports whether an earlier phase made a vertex on a street.
func (r *Roads) wasSpaced(v int) bool {
	if r.kept == nil || !r.kept.hasName(r.Labels.ID(v)) {
		return false
	}
	nearest, _ := r.Nearest(r.Points[v])
	return r.Apart(r.Points[v], nearest) <= streets.OnStreet
}

// keptMarks returns the points of the streets that must stay junctions, so that each link that is kept is found again.
func (r *Roads) keptMarks() (marks []geometry.Point, err error) {
	if r.kept == nil {
		return nil, nil
	}
	places := map[string]bool{}
	for _, mark := range r.kept.Marks {
		places[mark.ID] = true
	}
	for _, s := range r.kept.Strokes {
		if len(s.Path) < 2 {
			continue
		}
		var own []geometry.Point
		if !places[s.From] {
			own = append(own, s.Path[0])
		}
		if !places[s.To] {
			own = append(own, s.Path[len(s.Path)-1])
		}
		for _, at := range own {
			if nearest, _ := r.Nearest(at); r.Apart(at, nearest) > Tolerance {
				return nil, message.Errorf("%s: the link %s that is to be kept ends at %s, which is %s from the nearest street now",
					s.Where, s.name(), Place(r.Spec, at), measure.Metre.Rounded(r.Apart(at, nearest), 3))
			}
		}
		// With a junction on it, it is no rival of a cheaper way between its ends.
		a, b := s.Path[len(s.Path)/2-1], s.Path[len(s.Path)/2]
		halfway := geometry.Point{X: (a.X + b.X) / 2, Y: (a.Y + b.Y) / 2}
		if len(s.Path) > 2 {
			halfway = b
		}
		if nearest, _ := r.Nearest(halfway); r.Apart(halfway, nearest) <= Tolerance && (r.PricedBackbone || len(s.Path) > 2) && (own != nil || !r.RouteSites) {
			own = append(own, halfway)
		}
		marks = append(marks, own...)
	}
	return marks, nil
}

// KeptLinks returns those of the earlier phase, in a plan whose streets are laid, and makes its hubs free.
func (p *Plan) KeptLinks() (links []problem.FixedLink, err error) {
	if p.kept == nil {
		return nil, nil
	}
	matched, faults := p.kept.Match(p.Spec, true)
	if faults != nil {
		return nil, message.Errorf("%s; the plan of {--keep} no longer fits", faults[0])
	}
	existing, degrees := map[[2]int32]bool{}, make([]int, p.Count())
	for _, stroke := range matched {
		for _, link := range stroke.Links {
			if key := problem.Ends(link[0], link[1]); !existing[key] {
				existing[key] = true
				links = append(links, problem.FixedLink{U: link[0], V: link[1], HasCost: true, Where: stroke.Where})
				degrees[link[0]]++
				degrees[link[1]]++
			}
		}
	}
	twins := twinsOf(p.Vertices)
	for v, degree := range degrees {
		hub := twins.hubOf(int32(v))
		vertex := &p.Vertices[hub]
		if degree == 0 || vertex.Role == problem.Junction || !vertex.IsCentral() || !p.kept.hasHubAt(p.position(v)) {
			continue
		}
		if vertex.Max > 0 && degree > vertex.Max {
			return nil, message.Errorf("the hub %s of {--keep}, at %s, uses %d ports, and has only %d now", p.Labels.ID(v), Place(p.Spec, p.position(v)), degree, vertex.Max)
		}
		vertex.HubCost, vertex.Min = 0, min(vertex.Min, degree)
		existing[[2]int32{int32(v), int32(v)}] = true
	}
	p.Reading.Scene.Existing = existing
	return p.withoutStubs(links, degrees), nil
}

// withoutStubs leaves out the links that lead to nothing, since no tree could have them. They cost nothing if they come to be used.
func (p *Plan) withoutStubs(links []problem.FixedLink, degrees []int) []problem.FixedLink {
	stubs := map[[2]int32]bool{}
	isLoose := func(v int32) bool {
		return degrees[v] == 1 && p.Vertices[v].MayBeAbsent() && p.Vertices[v].Role != problem.Twin
	}
	for before := -1; len(stubs) > before; {
		before = len(stubs)
		links = slices.DeleteFunc(links, func(l problem.FixedLink) bool {
			if !isLoose(l.U) && !isLoose(l.V) {
				return false
			}
			if len(stubs) == 0 {
				p.Notef("%s: this link of {--keep} leads to no site now; such links cost nothing, and are in the plan only where it uses them", l.Where)
			}
			stubs[problem.Ends(l.U, l.V)] = true
			degrees[l.U]--
			degrees[l.V]--
			return true
		})
	}
	for k, e := range p.Edges {
		if stubs[problem.Ends(e.U, e.V)] {
			p.Edges[k].Cost = 0
		}
	}
	return links
}

func (p *Plan) position(v int) geometry.Point {
	if p.Points != nil {
		return p.Points[v]
	}
	return p.Display[v]
}
