package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/mdfmst/mdfmst/internal/files/format"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/plan"
	"github.com/mdfmst/mdfmst/internal/problem"
)

func infoCommand() *cli.Command {
	return &cli.Command{
		Name: "info", Usage: "describe an instance without solving it", ArgsUsage: "FILE",
		Description: "Example:\n  mdfmst info links.csv --nodes nodes.csv",
		Flags:       withInputFlags(jsonFlag()),
		Action:      interruptible(info),
	}
}

type description struct {
	Version         int      `json:"version"`
	File            string   `json:"file"`
	Name            string   `json:"name"`
	Format          string   `json:"format"`
	Vertices        int      `json:"vertices"`
	Centrals        int      `json:"centrals"`
	Terminals       int      `json:"terminals"`
	Optional        int      `json:"optional"`
	Candidates      int      `json:"candidates"`
	Junctions       int      `json:"junctions"`
	HubCostLow      float64  `json:"hub_cost_lowest"`
	HubCostHigh     float64  `json:"hub_cost_highest"`
	BackboneFactor  float64  `json:"backbone_factor"`
	LinkPrice       float64  `json:"link_price"`
	MaxSiteLink     *float64 `json:"max_site_link"`
	MaxBackboneLink *float64 `json:"max_backbone_link"`
	Edges           int64    `json:"edges"`
	Complete        bool     `json:"complete"`
	MinDegreeLow    *int32   `json:"min_degree_lowest"`
	MinDegreeHigh   *int32   `json:"min_degree_highest"`
	MaxDegreeLow    *int32   `json:"max_degree_lowest"`
	MaxDegreeHigh   *int32   `json:"max_degree_highest"`
	Limited         int      `json:"centrals_with_max_degree"`
	SparePorts      *int     `json:"spare_ports"`
	Required        int      `json:"required_edges"`
	Forbidden       int      `json:"forbidden_edges"`
	Beta            *int     `json:"beta"`
	MinCost         *float64 `json:"min_cost"`
	MaxCost         *float64 `json:"max_cost"`
	CostRangeExact  bool     `json:"cost_range_exact"`
	CostUnit        *float64 `json:"cost_unit"`
	Infeasibility   *string  `json:"infeasibility"`
	format.Reading
	Notices []string `json:"notices"`

	p *problem.Network
}

func info(c *cli.Context) error {
	if err := needArguments(c, 1); err != nil {
		return err
	}
	options, err := readOptions(c)
	if err != nil {
		return err
	}
	text, err := readText(c, c.Args().First())
	if err != nil {
		return err
	}
	in, err := parseInput(c, text, options)
	roleless := errors.Is(err, problem.ErrNoCentrals)
	if roleless {
		// With every vertex a central, all edges are kept and can be described.
		warnf("%v", err)
		options.Flags = plan.Flags{Everyone: true, MinDegree: 1}
		in, err = parseInput(c, text, options)
	}
	if err != nil {
		return err
	}
	d := describeProblem(in.p, roleless)
	if c.Bool("json") {
		return json.NewEncoder(os.Stdout).Encode(d)
	}
	return writeText(os.Stdout, d.String())
}

func describeProblem(p *problem.Network, roleless bool) description {
	census := p.Census()
	d := description{
		Version: jsonVersion, File: p.File, Name: p.Name, Format: p.Format, Vertices: census.Vertices(), Terminals: census.Vertices(),
		Edges: p.ShownEdgeCount(), Complete: p.Complete(), Junctions: census.Junctions, Optional: census.Optional, Candidates: census.Candidates,
		Required: len(p.StatedRequired()), Forbidden: len(p.Forbidden),
		Reading: format.NewReading(p), Notices: append([]string{}, message.Texts(p.Notices)...), p: p,
	}
	if unit := p.Goal().ValueUnit().Size(); unit > 0 {
		d.CostUnit = &unit
	}
	if d.Edges > 0 {
		least, most, exact := costRange(p.Shown())
		d.MinCost, d.MaxCost, d.CostRangeExact = format.Finite(least), format.Finite(most), exact
	}
	d.takeTerms()
	if roleless {
		return d
	}
	d.Centrals, d.Terminals = census.Centrals(), census.Sites
	if p.Given != nil {
		d.Beta = &p.Spare
	}
	d.takeDegrees()
	if reason := p.Infeasibility(); reason != "" {
		d.Infeasibility = &reason
	}
	return d
}

func (d *description) takeDegrees() {
	p := d.p
	var minima, maxima []int32
	for _, v := range p.Vertices[:p.C] {
		if v.Role != problem.Junction && v.Role != problem.Nowhere {
			minima = append(minima, int32(max(1, v.Min)))
		}
		if v.Max > 0 {
			maxima = append(maxima, int32(v.Max))
		}
	}
	if minima != nil {
		d.MinDegreeLow, d.MinDegreeHigh = new(slices.Min(minima)), new(slices.Max(minima))
	}
	if maxima != nil {
		d.MaxDegreeLow = new(slices.Min(maxima))
		d.MaxDegreeHigh = new(slices.Max(maxima))
		d.Limited = len(maxima)
	}
	if d.Limited == p.C && p.Given != nil {
		d.SparePorts = &p.Room
	}
}

func (d *description) takeTerms() {
	p := d.p
	d.LinkPrice = cmp.Or(p.LinkPrice, 1)
	d.BackboneFactor = cmp.Or(p.Factor, 1)
	d.MaxSiteLink = format.Finite(p.Tariff(false).Longest)
	d.MaxBackboneLink = format.Finite(p.Tariff(true).Longest)
	d.HubCostLow, d.HubCostHigh = p.DearestHub, p.DearestHub
	for _, v := range p.Vertices[:p.C] {
		if v.Role != problem.Junction && v.Role != problem.Nowhere {
			d.HubCostLow = min(d.HubCostLow, v.HubCost)
		}
	}
}

func (d description) writeTerms(s *sheet) {
	if d.HubCostHigh > 0 {
		s.line("hub cost", "%s", span(d.HubCostLow, d.HubCostHigh))
	}
	if d.p.LinkPrice != 0 {
		s.line("link price", "%s for a length of %s", cost(d.LinkPrice), length(d.p, 1))
	}
	if d.BackboneFactor != 1 {
		s.line("backbone", "costs %s times as much", cost(d.BackboneFactor))
	}
	if d.MaxSiteLink != nil {
		s.line("longest link", "%s to a site", length(d.p, *d.MaxSiteLink))
	}
	if d.MaxBackboneLink != nil {
		s.line("longest link", "%s between hubs", length(d.p, *d.MaxBackboneLink))
	}
}

// costRange measures the costs between points only while that is quick.
func costRange(p *problem.Table) (least, most float64, exact bool) {
	const quick = 30_000_000
	stored := p.Points == nil && p.Straight == nil
	if stored && len(p.Required) == len(p.StatedRequired()) || !stored && p.EdgeCount() > quick {
		return p.MinCost, p.MaxCost, stored
	}
	least, most = math.Inf(1), math.Inf(-1)
	for e := range p.Edges() {
		if !p.IsSupply(e.U, e.V) {
			least, most = min(least, e.Cost), max(most, e.Cost)
		}
	}
	return least, most, true
}

func (d description) String() string {
	var s sheet
	s.line("instance", "%s", d.Name)
	s.line("format", "%s", d.Format)
	s.reading(d.p)
	if d.Centrals+d.Junctions == 0 {
		s.line("vertices", "%d, none of them a hub", d.Vertices)
	} else {
		s.line("vertices", "%d: %s", d.Vertices, census(d.p))
	}
	s.line("usable edges", "%d (%s)", d.Edges, d.density())
	if d.Required+d.Forbidden > 0 {
		s.line("fixed links", "%d required, %d forbidden", d.Required, d.Forbidden)
	}
	if d.MinCost != nil {
		text := fmt.Sprintf("%s to %s", cost(*d.MinCost), cost(*d.MaxCost))
		if !d.CostRangeExact {
			text = "within " + text
		}
		if d.CostUnit != nil {
			text += ", multiples of " + cost(*d.CostUnit)
		}
		s.line("costs", "%s", text)
	}
	d.writeTerms(&s)
	if d.Centrals+d.Junctions == 0 {
		return s.String()
	}
	if d.Centrals > 0 {
		s.line("min degree", "%s", span(*d.MinDegreeLow, *d.MinDegreeHigh))
	}
	if d.SparePorts != nil {
		s.line("max degree", "%s, with %s to spare", span(*d.MaxDegreeLow, *d.MaxDegreeHigh), problem.Count(*d.SparePorts, "port"))
	} else if d.Limited > 0 {
		s.line("max degree", "%s, at %d of the hubs", span(*d.MaxDegreeLow, *d.MaxDegreeHigh), d.Limited)
	}
	if d.Beta != nil && *d.Beta == 0 {
		s.line("spare degree", "β = 0 (tight: every degree is met exactly)")
	} else if d.Beta != nil {
		s.line("spare degree", "β = %d", *d.Beta)
	}
	switch {
	case d.Infeasibility != nil:
		s.line("infeasible", "%s", *d.Infeasibility)
	case d.Complete && d.p.Given != nil:
		s.line("feasible", "yes")
	default:
		s.line("feasible", "nothing plain rules it out; `mdfmst solve` settles it")
	}
	return s.String()
}

func span[T int32 | float64](lo, hi T) string {
	if lo == hi {
		return cost(float64(lo))
	}
	return cost(float64(lo)) + " to " + cost(float64(hi))
}

func (d description) density() string {
	switch {
	case d.Complete:
		return "complete"
	case d.p.Shown().Dense():
		return "all but the forbidden"
	}
	return "sparse"
}
