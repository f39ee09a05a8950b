package main

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/mdfmst/mdfmst/internal/present/network"
	"github.com/mdfmst/mdfmst/internal/present/output"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// figure is a labelled line of a bill.
type figure struct{ label, value string }

func metres(length float64) string { return cost(length) + " m" }

// figuresOf lists a bill's, each with one number. Money and metres stand apart.
func figuresOf(b *network.Bill) (figures []figure) {
	add := func(label, value string) { figures = append(figures, figure{label, value}) }
	addItem := func(name string, item network.Item, isLinks bool) {
		if item.Length != nil {
			add(name+": length", metres(*item.Length))
		} else if !isLinks {
			add(name, strconv.Itoa(item.Count))
		}
		if item.Cost != 0 || isLinks && !item.Existing {
			add(name+": cost", cost(item.Cost))
		}
	}
	for _, part := range output.Parts(b) {
		if sum := network.Sum(part.Items); sum.Count > 0 {
			addItem(part.Name, sum, part.IsLinks)
		}
		for _, item := range itemized(part.Items) {
			addItem(part.Name+", "+printable(output.Row{Item: item}.Label()), item, part.IsLinks)
		}
	}
	add("served sites", strconv.Itoa(b.Served))
	if b.CostPerSite != nil {
		add("cost for each", cost(*b.CostPerSite))
	}
	if b.LongestDistance != nil {
		add("longest distance", metres(*b.LongestDistance))
	}
	return figures
}

// itemized returns the items of a part, or nil if their sum says all.
func itemized(items []network.Item) []network.Item {
	if len(items) == 1 && !items[0].Existing && items[0].Rule == "" {
		return nil
	}
	return items
}

func withLength(item network.Item) string {
	if item.Length == nil {
		return cost(item.Cost)
	}
	return fmt.Sprintf("%s (%s)", cost(item.Cost), metres(*item.Length))
}

// bill adds one to a report.
func (s *sheet) bill(b *network.Bill) {
	hubs := network.Sum(b.Hubs)
	counts := problem.Count(hubs.Count, "hub")
	if existing := slices.IndexFunc(b.Hubs, func(item network.Item) bool { return item.Existing }); existing >= 0 {
		counts += fmt.Sprintf(", %d of them existing", b.Hubs[existing].Count)
	}
	if b.Sources.Count > 0 {
		counts += "; " + problem.Count(b.Sources.Count, "source")
	}
	s.line("  hubs", "%s (%s)", cost(hubs.Cost+b.Sources.Cost), counts)
	for k, items := range [2][]network.Item{b.Backbone, b.SiteLinks} {
		s.line([2]string{"  backbone", "  site links"}[k], "%s", withLength(network.Sum(items)))
		for _, item := range itemized(items) {
			s.line("", "  %s: %s", printable(output.Row{Item: item}.Label()), withLength(item))
		}
	}
	if b.Unserved.Count > 0 {
		s.line("  unserved", "%s (%s)", cost(b.Unserved.Cost), problem.Count(b.Unserved.Count, "site"))
	}
	if b.CostPerSite != nil {
		s.line("each site", "%s, for %d served", cost(*b.CostPerSite), b.Served)
	}
	if b.LongestDistance != nil && b.Root != nil {
		s.line("longest way", "%s from %s", metres(*b.LongestDistance), printable(*b.Root))
	} else if b.LongestDistance != nil {
		s.line("longest way", "%s from a source", metres(*b.LongestDistance))
	}
}
