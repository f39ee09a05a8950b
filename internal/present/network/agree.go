package network

import (
	"math"
	"slices"
)

// nearly allows for the rounding of sums.
func nearly(claimed, actual float64) bool {
	return math.Abs(claimed-actual) <= 1e-9*math.Abs(actual)+1e-9
}

// nearlyIfKnown takes a figure that either side lacks for no difference.
func nearlyIfKnown(claimed, actual *float64) bool {
	return claimed == nil || actual == nil || nearly(*claimed, *actual)
}

func (i Item) agrees(actual Item) bool {
	sameKind := i.Rule == actual.Rule && i.Existing == actual.Existing
	return sameKind && i.Count == actual.Count && nearly(i.Cost, actual.Cost) && nearlyIfKnown(i.Length, actual.Length)
}

// Agrees reports whether a bill from a file is the actual one.
func (b *Bill) Agrees(actual *Bill) bool {
	sameItems := func(claimed, actual []Item) bool { return slices.EqualFunc(claimed, actual, Item.agrees) }
	sameLinks := sameItems(b.Backbone, actual.Backbone) && sameItems(b.SiteLinks, actual.SiteLinks)
	samePlaces := sameItems(b.Hubs, actual.Hubs) && b.Sources.agrees(actual.Sources) && b.Unserved.agrees(actual.Unserved) && b.Served == actual.Served
	sameFigures := nearly(b.Total, actual.Total) && nearlyIfKnown(b.CostPerSite, actual.CostPerSite) && nearlyIfKnown(b.LongestDistance, actual.LongestDistance)
	sameRoot := b.Root == nil || actual.Root != nil && *b.Root == *actual.Root
	return sameLinks && samePlaces && sameFigures && sameRoot
}

// Agrees reports whether a course from a file is the actual one.
func (c *Course) Agrees(actual *Course) bool {
	sameLine := func(claimed, actual []float64) bool { return slices.EqualFunc(claimed, actual, nearly) }
	return nearly(c.Metres, actual.Metres) && slices.EqualFunc(c.Lines, actual.Lines, sameLine)
}
