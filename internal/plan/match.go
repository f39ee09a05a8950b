package plan

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/geo/streets"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Tolerance is by how many metres a drawing may be off, as after rounding to six decimals of a degree.
const Tolerance = 0.2

// Matched is a stroke with the links that it stands for, as users see them.
type Matched struct {
	*Stroke
	Links [][2]int32
}

// matcher finds the links of a drawing in an instance.
type matcher struct {
	*problem.Spec
	*Drawing
	// byPlace lets the place decide which vertex is meant. Otherwise the name does, and the place must agree.
	byPlace bool

	flat     streets.Plane
	at       []geometry.Point
	places   streets.Places
	find     problem.Finder
	marks    map[string]*Mark
	twins    twins
	required map[[2]int32]bool // between places: such a link is itself, even where it lies on a street
	links    graph.Adjacency
	followed bool // there are streets
	faults   []message.Message
}

// HasPlaces reports whether a drawing can be matched with an instance.
func HasPlaces(s *problem.Spec) bool {
	return (s.Points != nil || s.Display != nil) && s.Metric != geometry.Geo
}

// Match returns the strokes that it found, and a fault for each other, and for each shape that is not where its name says.
func (d *Drawing) Match(s *problem.Spec, byPlace bool) (matched []Matched, faults []message.Message) {
	m := &matcher{Spec: s, Drawing: d, byPlace: byPlace, at: s.Display, marks: map[string]*Mark{}, twins: twinsOf(s.Vertices)}
	if s.Points != nil {
		m.at = s.Points
	}
	m.flat = planeOf(s, m.at)
	m.places = m.flat.Index(m.at)
	m.find = s.Labels.FinderFor(len(s.Vertices), func(yield func(string) bool) {
		for _, stroke := range d.Strokes {
			if !yield(stroke.From) || !yield(stroke.To) {
				return
			}
		}
	})
	m.listLinks()
	m.required = problem.LinkSet(s.Required)
	maps.DeleteFunc(m.required, func(ends [2]int32, _ bool) bool { return m.isJunction(int(ends[1])) })
	for k := range d.Marks {
		mark := &d.Marks[k]
		m.marks[mark.ID] = mark
		if v, found := m.find(mark.ID); found && !byPlace && m.flat.Apart(mark.At, m.at[v]) > Tolerance {
			m.fault(mark.Where, "%s is drawn %s from its place at %s", mark.ID, m.off(mark.At, v), Place(s, m.at[v]))
		}
	}
	for _, stroke := range joinedAtBends(d.Strokes) {
		if links := m.match(&stroke); links != nil {
			matched = append(matched, Matched{&stroke, links})
		}
	}
	return matched, m.faults
}

func (m *matcher) fault(where message.Message, format string, args ...any) {
	m.faults = append(m.faults, message.New("%s: %s", where, fmt.Sprintf(format, args...)))
}

func (m *matcher) off(at geometry.Point, v int) string {
	return measure.Metre.Rounded(m.flat.Apart(at, m.at[v]), 3)
}

func (m *matcher) isJunction(v int) bool { return m.Vertices[v].Role == problem.Junction }

// listLinks takes those at junctions.
func (m *matcher) listLinks() {
	var edges []graph.Edge
	for _, e := range m.Edges {
		if u, v := min(e.U, e.V), max(e.U, e.V); m.isJunction(int(v)) {
			edges = append(edges, graph.Edge{U: u, V: v})
		}
	}
	m.links, m.followed = graph.NewAdjacency(len(m.Vertices), edges), edges != nil
}

// joinedAtBends runs the strokes together that follow each other through such a point.
func joinedAtBends(strokes []Stroke) (whole []Stroke) {
	starting, ending := map[string]int{}, map[string]bool{}
	for k, s := range strokes {
		if strings.HasPrefix(s.From, BendName) {
			starting[s.From] = k
		}
		if strings.HasPrefix(s.To, BendName) {
			ending[s.To] = true
		}
	}
	taken := make([]bool, len(strokes))
	for _, fromBends := range [2]bool{false, true} {
		for k, s := range strokes {
			if taken[k] || ending[s.From] && !fromBends {
				continue
			}
			taken[k] = true
			for next, found := starting[s.To]; found && !taken[next]; next, found = starting[s.To] {
				more := &strokes[next]
				s.To, s.Path, s.Cost, taken[next] = more.To, slices.Concat(s.Path, more.Path), s.Cost+more.Cost, true
			}
			whole = append(whole, s)
		}
	}
	return whole
}

// vertex returns the one that an end stands for, or -1.
func (m *matcher) vertex(name string, at geometry.Point) int {
	named, found := m.find(name)
	mark := m.marks[name]
	onStreets := m.followed && mark == nil && (!found || m.isJunction(named))
	if !onStreets && (!m.byPlace || !m.Ours) {
		return orNone(named, found)
	}
	fits := func(v int) bool {
		if onStreets || m.isJunction(v) {
			return onStreets && m.isJunction(v)
		}
		return mark == nil || !mark.IsHub && m.Vertices[v].MayBeSite() || mark.IsHub && m.Vertices[v].IsCentral()
	}
	nearest := m.places.Within(at, Tolerance, fits)
	// Where a drawing is exact, a vertex at the very place wins over one of the same name nearby.
	const exact = 1e-6
	isExact := nearest >= 0 && m.flat.Apart(at, m.at[nearest]) < exact
	if found && (m.flat.Apart(at, m.at[named]) < exact || !isExact && m.flat.Apart(at, m.at[named]) <= Tolerance) {
		return named
	}
	return nearest
}

func orNone(v int, found bool) int {
	if !found {
		return -1
	}
	return v
}

// turned returns the path from the end that is called From, since lines from elsewhere may run either way.
func (m *matcher) turned(s *Stroke) []geometry.Point {
	first, last := s.Path[0], s.Path[len(s.Path)-1]
	gain := 0.0
	for k, name := range [2]string{s.From, s.To} {
		v, found := m.find(name)
		if mark := m.marks[name]; mark != nil && m.byPlace {
			gain += float64(1-2*k) * (m.flat.Apart(first, mark.At) - m.flat.Apart(last, mark.At))
		} else if found && !m.byPlace && !m.isJunction(v) {
			gain += float64(1-2*k) * (m.flat.Apart(first, m.at[v]) - m.flat.Apart(last, m.at[v]))
		}
	}
	path := slices.Clone(s.Path)
	if gain > Tolerance {
		slices.Reverse(path)
	}
	return path
}

// match returns nil if it cannot tell which links are meant.
func (m *matcher) match(s *Stroke) [][2]int32 {
	if s.Path == nil {
		return m.matchNames(s)
	}
	path, faults := m.turned(s), len(m.faults)
	var ends [2]int32
	for k, at := range [2]geometry.Point{path[0], path[len(path)-1]} {
		name := [2]string{s.From, s.To}[k]
		v := m.vertex(name, at)
		if v < 0 {
			m.fault(s.Where, "the link %s does not fit the instance, which has no vertex %q at %s", s.name(), name, Place(m.Spec, at))
			return nil
		}
		if ends[k] = int32(v); !m.byPlace && m.flat.Apart(at, m.at[v]) > Tolerance {
			m.fault(s.Where, "the link %s is drawn to %s, which is %s from %s%s", s.name(), Place(m.Spec, at), m.off(at, v), name, m.whatIsAt(at))
		}
	}
	direct := [][2]int32{ends}
	if len(m.faults) > faults {
		return direct
	}
	from, to := m.actual(s.From, ends[0]), m.actual(s.To, ends[1])
	if links := m.follow(from, to, path); links != nil && !m.required[problem.Ends(from, to)] {
		links[len(links)-1][0], links[0][1] = ends[0], ends[1]
		return links
	}
	switch {
	case m.linked(from, to) && !m.Ours:
	case m.isJunction(int(ends[0])) && m.isJunction(int(ends[1])):
		m.fault(s.Where, "the link %s does not follow the streets from %s on", s.name(), Place(m.Spec, path[0]))
		if !m.linked(ends[0], ends[1]) || m.byPlace {
			return nil
		}
	case m.Ours && !m.byPlace && len(path) > 2 && !m.liesOn(path, Course(m.Spec, m.at, from, to)):
		m.fault(s.Where, "the link %s is drawn along another way than it takes, from %s on", s.name(), Place(m.Spec, path[0]))
	}
	return direct
}

// actual returns the vertex whose links an end has. For an optional one that is its twin, unless it is drawn as a site.
func (m *matcher) actual(name string, v int32) int32 {
	if mark := m.marks[name]; mark != nil && !mark.IsHub {
		return v
	}
	return m.twins.hubOf(v)
}

func (m *matcher) matchNames(s *Stroke) [][2]int32 {
	var ends [2]int32
	for k, name := range [2]string{s.From, s.To} {
		v, found := m.find(name)
		if !found {
			m.fault(s.Where, "it does not fit the instance, which has no vertex %q", name)
			return nil
		}
		ends[k] = int32(v)
	}
	return [][2]int32{ends}
}

func (m *matcher) whatIsAt(at geometry.Point) string {
	if v := m.places.Within(at, Tolerance, func(v int) bool { return !m.isJunction(v) }); v >= 0 {
		return " and the place of " + m.Labels.ID(v)
	}
	return ""
}

func (m *matcher) linked(u, v int32) bool {
	return slices.ContainsFunc(m.links.At(u), func(l graph.Link) bool { return l.To == v })
}

// Course returns the positions of the link from u to v, given those of the vertices.
func Course(s *problem.Spec, at []geometry.Point, u, v int32) []geometry.Point {
	return slices.Concat([]geometry.Point{at[u]}, s.Reading.Scene.Bends(s.Vertices, u, v), []geometry.Point{at[v]})
}

// liesOn reports whether one path keeps to another, at its positions and halfway between them.
func (m *matcher) liesOn(path, other []geometry.Point) bool {
	for k, at := range path {
		before := path[max(0, k-1)]
		halfway := geometry.Point{X: (at.X + before.X) / 2, Y: (at.Y + before.Y) / 2}
		crossesMeridian := m.Metric.OnGlobe() && math.Abs(at.Y-before.Y) > 180
		if m.flat.Off(at, other) > Tolerance || !crossesMeridian && m.flat.Off(halfway, other) > Tolerance {
			return false
		}
	}
	return true
}

// follow returns the fewest links from u to v that keep to a path, through junctions alone, the last link first, or nil.
func (m *matcher) follow(u, v int32, path []geometry.Point) (links [][2]int32) {
	came := map[int32]int32{u: u}
	for queue := []int32{u}; len(queue) > 0 && m.followed; queue = queue[1:] {
		for _, l := range m.links.At(queue[0]) {
			_, seen := came[l.To]
			if seen || l.To != v && !m.isJunction(int(l.To)) || m.flat.Off(m.at[l.To], path) > Tolerance || !m.liesOn(Course(m.Spec, m.at, queue[0], l.To), path) {
				continue
			}
			came[l.To], queue = queue[0], append(queue, l.To)
		}
		if _, reached := came[v]; reached {
			for ; v != u; v = came[v] {
				links = append(links, [2]int32{came[v], v})
			}
			return links
		}
	}
	return nil
}
