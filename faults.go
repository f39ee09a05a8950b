package mdfmst

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/bridge"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/present/network"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// mostFaults is how many an error lists.
const mostFaults = 20

// planFaults returns an error if a tree is no solution, or its shapes were edited. That lists all faults, and says what the tree costs now.
func (r *Result) planFaults(p *problem.Network, tree []graph.Edge) error {
	var drawn []message.Message
	if r.origin != nil {
		drawn = r.origin.faults
	}
	first := p.CheckTree(tree)
	if first == nil && drawn == nil {
		return nil
	}
	faults, cost := network.Faults(p, tree)
	faults = append(message.Texts(drawn), faults...)
	var text strings.Builder
	switch {
	case drawn == nil && len(faults) <= 1 && !p.Reading.Mapped:
		return nil // the checker's own words will do
	case drawn == nil:
		fmt.Fprintf(&text, "the tree is no solution: %v. In all it has %s:", first, problem.Count(len(faults), "fault"))
	default:
		fmt.Fprintf(&text, "the plan has %s:", problem.Count(len(faults), "fault"))
	}
	for _, fault := range faults[:min(len(faults), mostFaults)] {
		text.WriteString("\n  " + fault)
	}
	if len(faults) > mostFaults {
		fmt.Fprintf(&text, "\n  and %d more", len(faults)-mostFaults)
	}
	if !math.IsInf(cost, 1) {
		fmt.Fprintf(&text, "\nthe links that it names cost %.9g with their hubs", cost)
	}
	return errors.New(text.String())
}

// checkFacts holds what else a result says of its tree against that, which is a solution.
func (r *Result) checkFacts(p *problem.Network, tree []graph.Edge) error {
	if r.Hubs != nil {
		if err := checkHubs(p, r.Hubs, bridge.HubsOut(p, tree)); err != nil {
			return err
		}
	}
	if r.Unserved != nil && !slices.Equal(slices.Sorted(slices.Values(r.Unserved)), bridge.UnservedOut(p, tree)) {
		return errors.New("the list of unserved sites is not that of the tree")
	}
	if r.origin == nil || r.origin.bill == nil && r.origin.course == nil {
		return nil
	} else if tree == nil {
		return errors.New("it has a bill, and no tree")
	}
	// The own format keeps neither the rules nor the phases, so their items are held against the input that has them.
	n := network.New(p, tree)
	claimed, actual := r.origin.bill, n.Bill()
	if claimed != nil && p.Reading.StreetRules == 0 && p.Format == "tsplib" {
		claimed, actual = claimed.Summed(), actual.Summed()
	}
	if claimed != nil && !claimed.Agrees(actual) {
		return errors.New("the bill is not that of the tree")
	}
	if course := n.Course(); r.origin.course != nil && course != nil && !r.origin.course.Agrees(course) {
		return errors.New("the course of the backbone is not that of the tree")
	}
	return nil
}

// checkHubs names the first difference between a list of hubs and those of the tree. A twin counts as its site.
func checkHubs(p *problem.Network, listed, actual []int) error {
	counts, isHub := make([]int, p.N), make([]bool, p.N)
	for _, v := range actual {
		isHub[p.Owner(p.Internal[v])] = true
	}
	for _, v := range listed {
		if v < 0 || v >= p.Listed() {
			return fmt.Errorf("hub %d does not fit: the vertices run from 0 to %d", v, p.Listed()-1)
		}
		counts[p.Owner(p.Internal[v])]++
	}
	for _, complaint := range []struct {
		text    string
		applies func(v int32) bool
	}{
		{"is listed, and is no hub", func(v int32) bool { return counts[v] > 0 && !isHub[v] }},
		{"is a hub, and is not listed", func(v int32) bool { return counts[v] == 0 && isHub[v] }},
		{"is listed twice", func(v int32) bool { return counts[v] > 1 }},
	} {
		if v := slices.IndexFunc(p.Internal, complaint.applies); v >= 0 {
			return fmt.Errorf("the list of hubs is not that of the tree: %s %s", p.Labels.ID(v), complaint.text)
		}
	}
	return nil
}
