package format

import (
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/meaning"
	"github.com/mdfmst/mdfmst/internal/geo/streets"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/plan"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// checkCompanions refuses a flag that would do nothing without another.
func checkCompanions(o *Options) error {
	hasStreets, hasDucts := o.StreetsFile+o.StreetsSheet != "", o.DuctsFile+o.DuctsSheet != ""
	for _, flag := range []struct {
		name  string
		given bool
	}{
		{"snap", o.Snap.Value != 0}, {"join-crossings", o.JoinCrossings}, {"skip-streets", o.SkipStreets != nil}, {"street-price", o.StreetPrices != nil},
		{"ducts", hasDucts}, {"site-links", o.RouteSites},
	} {
		if flag.given && !hasStreets {
			return message.Errorf("{--%s} goes with {--streets}", flag.name)
		}
	}
	switch {
	case o.DuctPrice.Value != 0 && !hasDucts:
		return message.Errorf("{--duct-price} goes with {--ducts}")
	case o.StreetRules < 0 || o.StreetRules > streets.Latest:
		return message.Errorf("{--street-rules} has the versions 1 to %d, and no %d", streets.Latest, o.StreetRules)
	}
	return nil
}

// Rules are the options that are written as text.
type Rules struct {
	SkipStreets, StreetPrices, Defaults []string
	SiteLinks                           string
}

// Apply parses them.
func (r *Rules) Apply(o *Options) error {
	for _, text := range r.SkipStreets {
		selector, err := meaning.ParseSelector(text)
		if err != nil {
			return message.Errorf("{--skip-streets} %w", err)
		}
		o.SkipStreets = append(o.SkipStreets, selector)
	}
	for _, text := range r.StreetPrices {
		rule, err := meaning.ParsePriceRule(text)
		if err != nil {
			return message.Errorf("{--street-price} %w", err)
		}
		o.StreetPrices = append(o.StreetPrices, rule)
	}
	for _, text := range r.Defaults {
		if err := setDefault(&o.Usual, text); err != nil {
			return err
		}
	}
	o.RouteSites = r.SiteLinks == "streets"
	if !o.RouteSites && r.SiteLinks != "straight" && r.SiteLinks != "" {
		return message.Errorf("{--site-links} is straight or streets, not %q", r.SiteLinks)
	}
	return nil
}

// setDefault takes PURPOSE=VALUE.
func setDefault(usual *plan.Statement, text string) error {
	name, value, _ := strings.Cut(text, "=")
	purpose, _ := meaning.CheckColumn(name) // an unknown one is refused below
	number, err := strconv.ParseFloat(strings.TrimSpace(value), 64)
	isDegree := number == math.Trunc(number) && number >= 1 && number <= problem.MaxDegree
	switch {
	case err == nil && purpose == "hub_cost" && problem.CheckTerm("", number, false) == nil:
		usual.SetCost(number)
	case err == nil && purpose == "min_degree" && isDegree:
		usual.SetMin(int(number))
	case err == nil && purpose == "max_degree" && isDegree:
		usual.SetMax(int(number))
	default:
		return message.Errorf("{--default} takes hub_cost=COST, min_degree=D or max_degree=D, with a cost from 0 on and a whole degree from 1 on, not %q", text)
	}
	return nil
}

// flagList words flags as the command takes them.
type flagList []string

func (l *flagList) add(name, value string, given bool) {
	if given {
		*l = append(*l, message.Option(name, value).String())
	}
}

func (l *flagList) text(name string, values ...string) {
	for _, value := range values {
		l.add(name, value, value != "")
	}
}

func (l *flagList) file(name string, paths ...string) {
	for _, path := range paths {
		l.add(name, filepath.Base(path), path != "")
	}
}

func (l *flagList) amount(name string, a measure.Amount, sign string) {
	if !a.Unit.Known() {
		sign = ""
	}
	l.add(name, numeric.Text(a.Value)+sign+strings.ReplaceAll(a.Unit.Name, " ", ""), a.Value != 0)
}

func (l *flagList) number(name string, value *float64) {
	if value != nil {
		l.add(name, numeric.Text(*value), true)
	}
}

// shapingFlags lists those that make a difference to the instance. Files are named without their folders.
func shapingFlags(o *Options) []string {
	l := flagList{}
	l.file("nodes", o.NodesFile)
	l.file("hubs", o.HubsFile)
	l.file("candidates", o.CandidatesFile)
	l.file("sources", o.SourcesFile)
	l.file("streets", o.StreetsFile)
	l.file("ducts", o.DuctsFile)
	l.file("keep", o.KeepFile)
	l.file("degrees", o.DegreesFiles...)
	l.file("require", o.Require...)
	l.file("forbid", o.Forbid...)
	for k, sheet := range []string{o.Sheet, o.NodesSheet, o.HubsSheet, o.CandidatesSheet, o.SourcesSheet, o.StreetsSheet, o.DuctsSheet} {
		l.text([]string{"", "nodes-", "hubs-", "candidates-", "sources-", "streets-", "ducts-"}[k]+"sheet", sheet)
	}
	for _, purpose := range slices.Sorted(maps.Keys(o.Columns)) {
		l.text("column", purpose+"="+o.Columns[purpose])
	}
	l.text("metric", o.Metric)
	l.addHubs(&o.Flags)
	l.addLinks(o)
	return l
}

func (l *flagList) addHubs(f *plan.Flags) {
	l.add("centrals", strconv.Itoa(f.Centrals), f.Centrals > 0)
	l.text("central-ids", f.CentralIDs...)
	l.add("min-degree", strconv.Itoa(f.MinDegree), f.MinDegree > 0)
	l.add("max-degree", strconv.Itoa(f.MaxDegree), f.MaxDegree > 0)
	l.add("choose-hubs", "", f.ChooseHubs)
	l.number("hub-cost", f.HubCost)
	l.number("unserved-cost", f.UnservedCost)
	l.add("default", fmt.Sprint("min_degree=", f.Usual.Min), f.Usual.Min > 0)
	l.add("default", fmt.Sprint("max_degree=", f.Usual.Max), f.Usual.Max > 0)
	l.add("default", "hub_cost="+numeric.Text(f.Usual.Cost), f.Usual.Has(plan.CostField))
}

func (l *flagList) addLinks(o *Options) {
	l.amount("backbone-factor", measure.Amount{Value: o.Factor}, "")
	l.amount("link-price", o.LinkPrice, "/")
	l.amount("duct-price", o.DuctPrice, "/")
	l.amount("max-site-link", o.MaxSiteLink, "")
	l.amount("max-backbone-link", o.MaxBackboneLink, "")
	l.amount("hub-spacing", o.HubSpacing, "")
	l.amount("snap", o.Snap, "")
	l.add("join-crossings", "", o.JoinCrossings)
	l.add("site-links", "streets", o.RouteSites)
	for _, selector := range o.SkipStreets {
		l.text("skip-streets", selector.String())
	}
	for _, rule := range o.StreetPrices {
		l.text("street-price", rule.String())
	}
}
