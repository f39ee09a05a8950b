package network

import (
	"cmp"
	"slices"

	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Bill is a network's metres and money. A length is null where they are not known to be metres.
type Bill struct {
	Total float64 `json:"total"`
	// Backbone has an item for each price rule, and SiteLinks one. What exists already has items of its own.
	Backbone  []Item `json:"backbone"`
	SiteLinks []Item `json:"site_links"`
	Hubs      []Item `json:"hubs"`
	Sources   Item   `json:"sources"`
	Unserved  Item   `json:"unserved"`
	Served    int    `json:"served"`
	// CostPerSite leaves out the cost of the unserved ones. It is null if none is served.
	CostPerSite     *float64 `json:"cost_per_served_site"`
	LongestDistance *float64 `json:"longest_distance_m"`
	// Root is the vertex from which that is measured, if there is no source.
	Root *string `json:"root"`
}

// Item is some links, hubs or sites.
type Item struct {
	Rule     string   `json:"rule,omitempty"`
	Existing bool     `json:"existing"`
	Count    int      `json:"count"`
	Length   *float64 `json:"length_m"`
	Cost     float64  `json:"cost"`
}

// Sum adds some up.
func Sum(items []Item) (sum Item) {
	for _, item := range items {
		sum.Count += item.Count
		sum.Cost += item.Cost
		if item.Length != nil {
			sum.Length = new(*item.Length + valueOf(sum.Length))
		}
	}
	sum.Cost = numeric.WithoutNoise(sum.Cost)
	return sum
}

func valueOf(number *float64) float64 {
	if number == nil {
		return 0
	}
	return *number
}

// IsBilled reports whether an instance has anything to bill beside the costs of its links.
func IsBilled(p *problem.Network) bool {
	return p.Choice != nil || p.Tariffed() || p.DearestHub > 0 || p.Listed() < p.N || p.Reading.Unit.Known()
}

// tally is an item while it is summed.
type tally struct {
	Item
	length, cost numeric.ExactSum
}

type tallies []*tally

func (t *tallies) add(rule string, existing bool, length, cost float64) {
	k := slices.IndexFunc(*t, func(other *tally) bool { return other.Rule == rule && other.Existing == existing })
	if k < 0 {
		k, *t = len(*t), append(*t, &tally{Item: Item{Rule: rule, Existing: existing}})
	}
	own := (*t)[k]
	own.Count++
	own.length.Add(length)
	own.cost.Add(cost)
}

// items puts what is new first, and the usual price before the rules.
func (t tallies) items(measured bool) []Item {
	items := []Item{}
	for _, own := range t {
		own.Cost = numeric.WithoutNoise(own.cost.Value())
		if measured {
			own.Length = new(numeric.WithoutNoise(own.length.Value()))
		}
		items = append(items, own.Item)
	}
	slices.SortFunc(items, func(a, b Item) int {
		if a.Existing != b.Existing && a.Existing {
			return 1
		} else if a.Existing != b.Existing {
			return -1
		}
		return cmp.Compare(a.Rule, b.Rule)
	})
	return items
}

// Bill returns the network's.
func (n *Network) Bill() *Bill {
	var backbone, siteLinks, hubs, sources, unserved tallies
	for _, l := range n.Links {
		switch {
		case !l.Backbone:
			siteLinks.add("", l.Existing, l.Length, l.Cost)
		case n.StandsOn(l):
		case !n.instance.PricedBackbone:
			backbone.add("", l.Existing, l.Length, l.Cost)
		default:
			for _, piece := range n.Pieces(l) {
				backbone.add(piece.Street.Rule, piece.Existing, piece.Length, piece.Cost)
			}
		}
	}
	b, longest := &Bill{Total: n.Total}, 0.0
	for _, v := range n.Vertices {
		switch v.Kind {
		case Hub:
			hubs.add("", v.Existing, 0, v.Cost)
		case Source:
			sources.add("", false, 0, v.Cost)
		case Unserved:
			unserved.add("", false, 0, v.Cost)
		}
		if v.Home && v.Kind != Unserved {
			b.Served++
		}
		longest = max(longest, v.Distance)
	}
	b.Backbone, b.SiteLinks, b.Hubs = backbone.items(n.Measured), siteLinks.items(n.Measured), hubs.items(false)
	b.Sources, b.Unserved = Sum(sources.items(false)), Sum(unserved.items(false))
	if b.Served > 0 {
		b.CostPerSite = new(numeric.WithoutNoise((b.Total - b.Unserved.Cost) / float64(b.Served)))
	}
	if n.Measured {
		b.LongestDistance = new(numeric.WithoutNoise(longest))
	}
	if b.Sources.Count == 0 && n.Roots != nil {
		b.Root = new(n.ID(n.Roots[0]))
	}
	return b
}

// Summed returns a copy with nothing but the cost of each part.
func (b *Bill) Summed() *Bill {
	summed := *b
	for _, items := range []*[]Item{&summed.Backbone, &summed.SiteLinks, &summed.Hubs} {
		sum := Sum(*items)
		*items = []Item{{Cost: sum.Cost}}
	}
	summed.Sources, summed.LongestDistance = Item{Cost: b.Sources.Cost}, nil
	return &summed
}
