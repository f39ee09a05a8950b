package mdfmst

import (
	"encoding/json"
	"slices"

	"github.com/mdfmst/mdfmst/internal/problem"
)

// item is an edge, or a multiplier with its central for both ids.
type item struct {
	ids   [2]string
	value float64
}

// items reads lists of so many ids and then a number.
func (r resultReader) items(lists [][]json.RawMessage, ids int, complaint string) ([]item, error) {
	items := make([]item, len(lists))
	for k, list := range lists {
		if len(list) != ids+1 || string(list[ids]) == "null" {
			return nil, r.Errorf(0, complaint, k+1)
		}
		if err := json.Unmarshal(list[ids], &items[k].value); err != nil {
			return nil, r.Errorf(0, complaint, k+1)
		}
		items[k].ids = [2]string{idOf(list[0]), idOf(list[ids-1])}
	}
	return items, nil
}

// idOf returns a string's text, and anything else as it is written.
func idOf(raw json.RawMessage) (id string) {
	if raw[0] != '"' {
		return string(raw)
	}
	if err := json.Unmarshal(raw, &id); err != nil {
		return string(raw)
	}
	return id
}

func (r resultReader) vertices(find problem.Finder, it item) (u, v int, err error) {
	u, foundU := find(it.ids[0])
	v, foundV := find(it.ids[1])
	if foundU && foundV {
		return u, v, nil
	}
	stranger := it.ids[0]
	if foundU {
		stranger = it.ids[1]
	}
	return u, v, r.Errorf(0, "it does not fit the instance, which has no vertex %q", stranger)
}

// verticesOr returns those that a result lists or, if it has no such list, those of its tree.
func (r resultReader) verticesOr(find problem.Finder, ids []json.RawMessage, ofTree []int) ([]int, error) {
	if ids == nil || len(ids)+len(ofTree) == 0 {
		return ofTree, nil
	}
	vertices := make([]int, len(ids))
	for k, raw := range ids {
		var err error
		vertices[k], _, err = r.vertices(find, item{ids: [2]string{idOf(raw), idOf(raw)}})
		if err != nil {
			return nil, err
		}
	}
	slices.Sort(vertices)
	return vertices, nil
}

// known leaves out the items that name a vertex which the instance lacks, with a notice, unless those are most.
func (r resultReader) known(result *Result, find problem.Finder, items []item) []item {
	kept := slices.DeleteFunc(slices.Clone(items), func(it item) bool {
		_, _, err := r.vertices(find, it)
		return err != nil
	})
	if len(kept) == len(items) || 3*len(kept) < len(items) {
		return items
	}
	result.ReadNotices = append(result.ReadNotices, "left out "+problem.Count(len(items)-len(kept), "link")+" of the warm start, to vertices that the instance lacks")
	return kept
}

// naming returns the instance's first way of naming its vertices that knows all of the
// ids, and notes if that is not by its ids. Results from before they listed their columns
// may know a table's vertices by their rows, which shows in the costs that they give.
func (r resultReader) naming(result *Result, items []item, early bool) problem.Finder {
	finders, others := r.p.Labels.Finders(r.p.Listed()), r.p.Labels.Others
	fits := func(find problem.Finder, withCosts bool) bool {
		return !slices.ContainsFunc(items, func(it item) bool {
			u, v, err := r.vertices(find, it)
			return err != nil || withCosts && u != v && r.p.Shown().Cost(r.p.Internal[u], r.p.Internal[v]) != it.value
		})
	}
	if len(others) == 0 {
		return finders[0]
	}
	rows, mayBeRows := finders[len(others)], early && others[len(others)-1].Names == nil
	if mayBeRows && !fits(finders[0], true) && fits(rows, true) {
		result.ReadNotices = []string{"its ids were read as the numbers of the instance's rows"}
		return rows
	}
	k := slices.IndexFunc(finders, func(find problem.Finder) bool { return fits(find, false) })
	if k > 0 {
		result.ReadNotices = []string{"its ids are not the instance's own, and were matched with another of its columns or with its rows"}
	}
	return finders[max(0, k)]
}
