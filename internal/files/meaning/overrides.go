package meaning

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/problem"
)

// Roles overrides a file's centrals, degrees and terms. Zero values leave them be.
type Roles struct {
	Centrals   int      // the first so many vertices
	CentralIDs []string // each a list of ids, or of ranges such as 10-20, with commas between
	Everyone   bool     // all vertices
	MinDegree  int      // of every central
	MaxDegree  int      // of every central; of every vertex if nothing names centrals
	// ChooseHubs makes every given central optional, or every vertex if nothing names centrals.
	ChooseHubs                           bool
	HubCost                              *float64 // of every central
	Factor, MaxSiteLink, MaxBackboneLink float64
}

func (r Roles) chooses() bool { return r.Centrals > 0 || len(r.CentralIDs) > 0 || r.Everyone }

// Apply gives the specification its final roles and degrees.
func (o Options) Apply(spec *problem.Spec) error {
	r := o.Roles
	n := len(spec.MinDegree)
	r.Everyone = r.Everyone || (r.MaxDegree > 0 || r.ChooseHubs) && !r.chooses() && !anyHub(spec.MinDegree)
	chosen, err := r.choose(spec)
	if err != nil {
		return err
	}
	// Where maxima are what is asked for, a central needs no more than one edge.
	limited := r.MaxDegree > 0 || spec.MaxDegree != nil || spec.Format == "dcmst" || o.HubsFile != ""
	r.noteOverrides(spec, chosen)
	r.applyTerms(spec)
	if r.MaxDegree > 0 {
		spec.MaxDegree = slices.Repeat([]int{r.MaxDegree}, n)
	}
	for v, degree := range spec.MinDegree {
		switch {
		case chosen != nil && !chosen[v], chosen == nil && degree == 0:
			spec.MinDegree[v] = 0
		case r.MinDegree > 0:
			spec.MinDegree[v] = r.MinDegree
		case degree <= 0 && (limited || spec.Roles != nil && spec.Roles[v] != problem.Given):
			spec.MinDegree[v] = 1
		case degree <= 0:
			return fmt.Errorf("hub %s has no minimum degree: give one with --min-degree D", spec.Labels.ID(v))
		}
	}
	return nil
}

func anyHub(minDegree []int) bool {
	return slices.ContainsFunc(minDegree, func(degree int) bool { return degree != 0 })
}

func (r Roles) applyTerms(spec *problem.Spec) {
	n := len(spec.MinDegree)
	spec.Factor = cmp.Or(r.Factor, spec.Factor)
	spec.MaxSiteLink, spec.MaxBackboneLink = cmp.Or(r.MaxSiteLink, spec.MaxSiteLink), cmp.Or(r.MaxBackboneLink, spec.MaxBackboneLink)
	if r.HubCost != nil {
		spec.HubCost = slices.Repeat([]float64{*r.HubCost}, n)
	}
	if r.ChooseHubs && spec.Roles == nil {
		spec.Roles = make([]problem.Role, n)
	}
	for v := 0; v < n && r.ChooseHubs; v++ {
		spec.Roles[v] = max(spec.Roles[v], problem.Optional)
	}
}

// noteOverrides says where a flag changes what a table states.
func (r Roles) noteOverrides(spec *problem.Spec, chosen []bool) {
	if !spec.Reading.Stated {
		return
	}
	note := func(flag, what string, differs func(v int) bool) {
		for v := range spec.MinDegree {
			if differs(v) {
				spec.Notef("%s overrides the table's %s, first that of %s", flag, what, spec.Labels.ID(v))
				return
			}
		}
	}
	column := func(p purpose) string {
		for _, c := range spec.Reading.Used {
			if c.Purpose == p.String() {
				return "column " + strconv.Quote(c.Header)
			}
		}
		return p.String()
	}
	hub := func(v int) bool { return chosen == nil && spec.MinDegree[v] != 0 || chosen != nil && chosen[v] }
	if r.chooses() && anyHub(spec.MinDegree) {
		note(map[bool]string{true: "--centrals", false: "--central-ids"}[r.Centrals > 0], "roles", func(v int) bool { return hub(v) != (spec.MinDegree[v] != 0) })
	}
	if r.MinDegree > 0 {
		note("--min-degree", column(minColumn), func(v int) bool { return hub(v) && spec.MinDegree[v] > 0 && spec.MinDegree[v] != r.MinDegree })
	}
	if r.HubCost != nil && spec.HubCost != nil {
		note("--hub-cost", column(hubCostColumn), func(v int) bool { return hub(v) && spec.HubCost[v] > 0 && spec.HubCost[v] != *r.HubCost })
	}
	if r.MaxDegree > 0 && spec.MaxDegree != nil {
		note("--max-degree", column(maxColumn), func(v int) bool { return hub(v) && spec.MaxDegree[v] > 0 && spec.MaxDegree[v] != r.MaxDegree })
	}
}

// choose returns which vertices are centrals, or nil to keep the file's.
func (r Roles) choose(spec *problem.Spec) ([]bool, error) {
	n := len(spec.MinDegree)
	if r.Everyone {
		r.Centrals = n
	}
	switch {
	case r.Centrals < 0 || r.MinDegree < 0 || r.MaxDegree < 0:
		return nil, errors.New("the number of hubs and their degrees cannot be negative")
	case r.Centrals > 0 && len(r.CentralIDs) > 0:
		return nil, errors.New("give the number of hubs or their ids, not both")
	case r.Centrals > n:
		return nil, fmt.Errorf("--centrals %d is more than the %d vertices", r.Centrals, n)
	case !r.chooses():
		return nil, nil
	}
	chosen := make([]bool, n)
	for v := range r.Centrals {
		chosen[v] = true
	}
	ids, err := expandIDs(r.CentralIDs, knownTo(&spec.Labels, n), n)
	if err != nil {
		return nil, fmt.Errorf("--central-ids: %w", err)
	}
	find := spec.Labels.FinderFor(n, slices.Values(ids))
	for _, id := range ids {
		v, found := find(id)
		if !found {
			return nil, fmt.Errorf("--central-ids: %q is no id, or means different vertices in different columns; choose one with --column id=HEADER", id)
		}
		chosen[v] = true
	}
	return chosen, nil
}

// expandIDs splits lists at their commas, save those inside a name, and spells out ranges.
func expandIDs(lists []string, known func(string) bool, n int) (ids []string, err error) {
	const mostCommas = 8 // in one name

	for _, list := range lists {
		parts := strings.Split(list, ",")
		for len(parts) > 0 {
			// The longest name wins, unless each of its parts is a name too.
			count, id := min(len(parts), mostCommas+1), ""
			for ; count > 0; count-- {
				id = strings.TrimSpace(strings.Join(parts[:count], ","))
				separate := count > 1 && !slices.ContainsFunc(parts[:count], func(part string) bool { return !known(strings.TrimSpace(part)) })
				if known(id) && !separate {
					break
				}
			}
			parts = parts[max(1, count):]
			if count > 0 {
				ids = append(ids, id)
				continue
			}
			numbers, err := expandRange(id, known, n)
			if err != nil {
				return nil, err
			}
			ids = append(ids, numbers...)
		}
	}
	return ids, nil
}

func expandRange(text string, known func(string) bool, n int) (ids []string, err error) {
	from, to, _ := strings.Cut(text, "-")
	lo, errLo := strconv.Atoi(strings.TrimSpace(from))
	hi, errHi := strconv.Atoi(strings.TrimSpace(to))
	if errLo != nil || errHi != nil || lo > hi {
		return nil, fmt.Errorf("%q is neither a vertex's id nor a range such as 10-20", text)
	}
	for number := lo; number <= hi && len(ids) <= 2*n; number++ {
		if !known(strconv.Itoa(number)) {
			return nil, fmt.Errorf("unknown id %d in the range %s", number, text)
		}
		ids = append(ids, strconv.Itoa(number))
	}
	return ids, nil
}
