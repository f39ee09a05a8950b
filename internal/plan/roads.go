package plan

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geo/crs"
	"github.com/mdfmst/mdfmst/internal/geo/streets"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Street is one as a file states it. It has a price of its own if it has a Rule.
type Street struct {
	problem.Street
	Stated measure.Amount
}

// Laying says how streets are laid, and candidates placed.
type Laying struct {
	// StreetRules is their version, or 0 for the latest.
	StreetRules   int
	Snap          measure.Amount
	JoinCrossings bool
	// RouteSites lets a site's link follow the streets.
	RouteSites bool
	// HubSpacing, unless it is zero, makes candidates so far apart.
	HubSpacing measure.Amount
}

// Version returns that of the rules.
func (l *Laying) Version() int { return cmp.Or(l.StreetRules, streets.Latest) }

// Roads is the streets of a plan while they are being laid.
type Roads struct {
	*Plan
	Laying
	lines []problem.Street
	usual float64 // the own cost of a unit of backbone that has no price of its own
	*streets.Map
	settled bool   // which parts are kept
	spaced  [2]int // the range of the candidates that were made on the streets
}

// plane returns the one that touches the plan's points.
func (p *Plan) plane(asker message.Message) (streets.Plane, error) {
	unrounded := p.Metric == geometry.Exact || p.Metric == geometry.GreatCircle
	hasHeights := slices.ContainsFunc(p.Points, func(at geometry.Point) bool { return at.Z != 0 })
	if p.Points == nil || !unrounded || hasHeights {
		return streets.Plane{}, message.Errorf("%v need sites with flat positions, under the metric euclidean or great-circle", asker)
	}
	return planeOf(p.Spec, p.Points), nil
}

func planeOf(s *problem.Spec, places []geometry.Point) streets.Plane {
	if s.Metric.OnGlobe() {
		return streets.NewPlane(geometry.GreatCircle, measure.Kilometre.Metres, places)
	}
	return streets.NewPlane(geometry.Exact, cmp.Or(s.Reading.System.Unit.Metres, s.Reading.Unit.Metres, 1), places)
}

// Place words a position as its layer has it.
func Place(s *problem.Spec, at geometry.Point) string {
	const digits = 9
	if s.Metric.OnGlobe() {
		at = s.Reading.System.FromDegrees(crs.Swapped(at))
	}
	return numeric.Text(numeric.WithDigits(at.X, digits)) + ", " + numeric.Text(numeric.WithDigits(at.Y, digits))
}

// NewRoads finds where some lines meet. It comes after SettleTerms.
func (p *Plan) NewRoads(ctx context.Context, stated []Street, how Laying) (*Roads, error) {
	flat, err := p.plane(message.New("{--streets} and {--hub-spacing}"))
	if err != nil {
		return nil, err
	}
	if !p.Reading.Unit.Known() {
		p.Notef("the positions do not say what unit they are in; where streets meet and are joined, it was taken for metres")
	}
	r := &Roads{Plan: p, Laying: how, usual: 1}
	p.PricedBackbone = slices.ContainsFunc(stated, func(s Street) bool { return s.Rule != "" })
	if p.PricedBackbone {
		r.usual = cmp.Or(p.BackbonePrice(), 1)
	}
	lines := make([]streets.Line, len(stated))
	for k, s := range stated {
		s.Price = r.usual
		if s.Rule != "" {
			s.Price = s.Stated.PriceIn(p.Reading.Unit)
		}
		lines[k], r.lines = s.Line, append(r.lines, s.Street)
	}
	rules := streets.RulesOf(how.Version())
	rules.JoinCrossings = how.JoinCrossings
	if how.Snap.Value > 0 {
		rules.Snap, rules.SnapNoded = how.Snap.LengthIn(p.Reading.Unit)*flat.Metres, true
		p.noteBareKilometres("snap", how.Snap)
	}
	if rules.Snap > mostSnap {
		return nil, message.Errorf("{--snap} is %s m, which is beyond the limit of %d m; give it with its unit, as in 2m", numeric.Text(rules.Snap), mostSnap)
	}
	p.Reading.StreetRules = how.Version()
	r.Map, err = streets.New(ctx, flat, lines, rules)
	return r, err
}

// mostSnap is the limit on the metres within which ends meet.
const mostSnap = 100

func (p *Plan) noteBareKilometres(flag string, length measure.Amount) {
	if !length.Unit.Known() && p.Metric.OnGlobe() {
		p.Notef("{--%s} is %s km; if another unit is meant, give it, as in 25m", flag, numeric.Text(length.Value))
	}
}

// keep settles once which parts of the streets stay, given the sources among the plan's first points.
func (r *Roads) keep(ctx context.Context, supplied []bool) error {
	if r.settled {
		return nil
	}
	r.settled = true
	var sites, sources []geometry.Point
	var siteIDs, sourceIDs []int
	for v, isSource := range supplied {
		if isSource {
			sources, sourceIDs = append(sources, r.Points[v]), append(sourceIDs, v)
		} else {
			sites, siteIDs = append(sites, r.Points[v]), append(siteIDs, v)
		}
	}
	kept, err := r.Map.Keep(ctx, sites, sources)
	if err != nil {
		return err
	}
	r.noteKept(kept, sourceIDs)
	if !r.ServeSites {
		return nil
	}
	shortcuts, err := r.Shortcuts(ctx, sites, sources)
	for _, s := range shortcuts {
		site, at := r.Labels.ID(siteIDs[s.Site]), Place(r.Spec, s.At)
		if s.Gap == 0 {
			r.Notef("streets cross without meeting at %s, which makes the way to %s much longer; unless that is a bridge, give {--join-crossings}", at, site)
		} else {
			r.Notef("a street ends %s short of another at %s, which makes the way to %s much longer; if they meet, give {--snap %sm}",
				measure.Metre.Rounded(s.Gap, 2), at, site, numeric.Text(math.Floor(s.Gap)+1))
		}
	}
	return err
}

func (r *Roads) noteKept(kept streets.Kept, sources []int) {
	unit, from := r.Reading.Unit, "a source"
	if sources == nil {
		from = "the rest"
	}
	for _, feed := range kept.Feeds {
		r.Notef("the streets nearest to %s do not lead to its sites, so it also joins those that do, %s away", r.Labels.ID(sources[feed.Source]), unit.Rounded(feed.Length, 4))
	}
	if kept.Dropped > 0 {
		r.Notef("left out %s of the streets that cannot be reached from %s: %s of %s", problem.Count(kept.Dropped, "part"), from,
			unit.Rounded(kept.Lost, 4), unit.Rounded(kept.Whole, 4))
	}
}

// Space adds the candidates of a spacing. Supplied marks the sources so far.
func (r *Roads) Space(ctx context.Context, supplied []bool) error {
	if r.ServeSites {
		if err := r.keep(ctx, supplied); err != nil {
			return err
		}
	}
	if r.HubSpacing.Value == 0 {
		return nil
	}
	places, err := r.Along(r.HubSpacing.LengthIn(r.Reading.Unit), r.Points, r.MaxSiteLink)
	if err == nil && r.MaxSiteLink > 0 {
		var sites, more []geometry.Point
		for v, at := range r.Points {
			if !r.Vertices[v].IsCentral() {
				sites = append(sites, at)
			}
		}
		more, err = r.LastResorts(ctx, sites, places, r.MaxSiteLink, r.RouteSites)
		places = append(places, more...)
	}
	if err == nil && places == nil {
		err = message.Errorf("{--hub-spacing} makes no candidate, since no street comes within the longest link of a site")
	}
	if err != nil {
		return err
	}
	first := r.Count()
	r.addSpaced(places, r.HubSpacing)
	r.spaced = [2]int{first, r.Count()}
	return nil
}

// SpaceOnGrid adds the candidates of a spacing to a plan without streets.
func (p *Plan) SpaceOnGrid(spacing measure.Amount) error {
	if spacing.Value == 0 {
		return nil
	}
	flat, err := p.plane(message.New("{--streets} and {--hub-spacing}"))
	if err != nil {
		return err
	}
	places, err := flat.Grid(spacing.LengthIn(p.Reading.Unit))
	if err == nil {
		p.addSpaced(places, spacing)
	}
	return err
}

// Lay replaces the points of the finished plan by a graph along the streets.
func (r *Roads) Lay(ctx context.Context) error {
	supplied := make([]bool, r.Count())
	for v := range supplied {
		supplied[v] = r.Vertices[v].Role == problem.Source
	}
	if err := r.keep(ctx, supplied); err != nil {
		return err
	}
	vertices := r.Joiners()
	joined, err := r.Join(ctx, r.joinersOf(vertices))
	if err != nil {
		return err
	}
	r.noteJoins(vertices, joined)
	marks, err := r.keptMarks()
	if err != nil {
		return err
	}
	g := &Ground{Graph: r.Contract(joined, marks, r.usual), Streets: r.lines}
	for k, e := range g.Joins {
		g.Joins[k].U = int32(vertices[e.U])
		if r.Vertices[vertices[e.U]].IsCentral() {
			g.Joins[k].Cost *= r.usual
		}
	}
	if r.RouteSites && hasHubs(r.Vertices) {
		err = r.route(ctx, g, vertices)
	}
	if err == nil {
		r.Plan.Lay(g)
	}
	return cmp.Or(ctx.Err(), err)
}

func (r *Roads) joinersOf(vertices []int) []streets.Joiner {
	joiners := make([]streets.Joiner, len(vertices))
	for k, v := range vertices {
		vertex := &r.Vertices[v]
		spaced := r.spaced[0] <= v && v < r.spaced[1] && vertex.Role != problem.Optional
		joiners[k] = streets.Joiner{At: r.Points[v], OnStreet: spaced || r.wasSpaced(v) || r.Reading.Scene.Taps[int32(v)], Feeds: vertex.Role == problem.Source}
		if !vertex.IsCentral() && !r.RouteSites {
			joiners[k].Reach = r.MaxSiteLink
		}
	}
	return joiners
}

// noteJoins speaks up if the streets lie elsewhere than the plan, as they do in a system that was not declared, or form a maze.
func (r *Roads) noteJoins(vertices []int, joined []streets.Joined) {
	const far = 2000 // metres
	if k := slices.IndexFunc(joined, func(j streets.Joined) bool { return j.Metres() > far }); k >= 0 {
		r.Notef("%s lies %s from the nearest street that can be reached; do the streets cover the sites, in the same coordinate system?",
			r.Labels.ID(vertices[k]), r.Reading.Unit.Rounded(joined[k].Metres()/r.Metres, 4))
	}
	var crowded []int
	for k := range joined {
		if joined[k].Crowded {
			crowded = append(crowded, vertices[k])
		}
	}
	if crowded != nil {
		r.Notef("%s, first %s, could join more than %d streets; only so many were tried, and the bound holds for those",
			problem.Count(len(crowded), "place"), r.Labels.ID(crowded[0]), streets.MostJoins)
	}
}
