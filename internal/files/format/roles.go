package format

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/problem"
)

// Roles overrides a file's centrals and degrees. Zero values leave them be.
type Roles struct {
	Centrals   int      // the first so many vertices
	CentralIDs []string // ids, or ranges such as 10-20
	Everyone   bool     // all vertices
	MinDegree  int      // of every central
}

func (r Roles) apply(spec *problem.Spec) error {
	chosen, err := r.choose(spec)
	if err != nil {
		return err
	}
	for v, degree := range spec.MinDegree {
		switch {
		case chosen != nil && !chosen[v], chosen == nil && degree == 0:
			spec.MinDegree[v] = 0
		case r.MinDegree > 0:
			spec.MinDegree[v] = r.MinDegree
		case degree <= 0:
			return fmt.Errorf("central %s has no minimum degree: give one with --min-degree D", spec.Labels.ID(v))
		}
	}
	return nil
}

// choose returns which vertices are centrals, or nil to keep the file's.
func (r Roles) choose(spec *problem.Spec) ([]bool, error) {
	n := len(spec.MinDegree)
	if r.Everyone {
		r.Centrals = n
	}
	switch {
	case r.Centrals < 0 || r.MinDegree < 0:
		return nil, errors.New("the number of centrals and the minimum degree cannot be negative")
	case r.Centrals > 0 && len(r.CentralIDs) > 0:
		return nil, errors.New("give the number of centrals or their ids, not both")
	case r.Centrals > n:
		return nil, fmt.Errorf("--centrals %d is more than the %d vertices", r.Centrals, n)
	case r.Centrals == 0 && len(r.CentralIDs) == 0:
		return nil, nil
	}
	chosen, find := make([]bool, n), spec.Labels.Finder(n)
	for v := range r.Centrals {
		chosen[v] = true
	}
	for _, id := range r.CentralIDs {
		id = strings.TrimSpace(id)
		if v, found := find(id); found {
			chosen[v] = true
			continue
		}
		from, to, _ := strings.Cut(id, "-")
		lo, errLo := strconv.Atoi(strings.TrimSpace(from))
		hi, errHi := strconv.Atoi(strings.TrimSpace(to))
		if errLo != nil || errHi != nil || lo > hi {
			return nil, fmt.Errorf("--central-ids: %q is neither a vertex's id nor a range such as 10-20", id)
		}
		for number := lo; number <= hi; number++ {
			v, found := find(strconv.Itoa(number))
			if !found {
				return nil, fmt.Errorf("--central-ids: unknown id %d in the range %s", number, id)
			}
			chosen[v] = true
		}
	}
	return chosen, nil
}
