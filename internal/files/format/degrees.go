package format

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/mdfmst/mdfmst/internal/problem"
)

// readDegreesFile applies a table of some vertices' limits. One with roles or
// minima replaces the instance's centrals. One with only maxima adds to them,
// and if there are none, it makes every vertex a central.
func readDegreesFile(ctx context.Context, spec *problem.Spec, options Options) error {
	if options.DegreesFile == "" {
		return nil
	}
	t, err := findTableIn(ctx, options.DegreesFile, Options{Encoding: options.Encoding}, func(c *columns) bool { return c.has(idColumn) && c.hasRoles() })
	if err != nil {
		return err
	}
	t.drop(xColumn, yColumn, latColumn, lonColumn, fromColumn, toColumn, costColumn)
	listed := new(problem.Spec)
	if err := t.load(ctx); err != nil {
		return err
	}
	if err := cmp.Or(t.checkRivals(listed), t.readDegrees(listed, false)); err != nil {
		return err
	}
	n, before := len(spec.MinDegree), slices.Clone(spec.MinDegree)
	replaces := t.has(minColumn) || t.has(roleColumn)
	if replaces {
		clear(spec.MinDegree)
	} else if !options.chooses() && !slices.ContainsFunc(before, func(degree int) bool { return degree != 0 }) {
		spec.MinDegree = slices.Repeat([]int{unsetDegree}, n)
	}
	if listed.MaxDegree != nil && spec.MaxDegree == nil {
		spec.MaxDegree = make([]int, n)
	}
	ids := t.cells(t.at[idColumn])
	find, seen := spec.Labels.FinderFor(n, slices.Values(ids)), make([]bool, n)
	for k, id := range ids {
		v, found := find(id)
		if !found || seen[v] {
			return t.Errorf(t.rows[k].line, "%s", map[bool]string{true: "this vertex is listed twice", false: "the instance has no vertex " + strconv.Quote(id)}[found])
		}
		seen[v] = true
		if degree := listed.MinDegree[k]; degree == unsetDegree && before[v] > 0 {
			spec.MinDegree[v] = before[v]
		} else if degree != 0 {
			spec.MinDegree[v] = degree
		}
		if listed.MaxDegree != nil {
			spec.MaxDegree[v] = listed.MaxDegree[k]
		}
	}
	spec.Notices = slices.Concat(spec.Notices, listed.Notices, t.notices)
	return nil
}

// findTableIn reads a further file, which must hold a table of vertices that accept likes.
func findTableIn(ctx context.Context, path string, options Options, accept func(*columns) bool) (*table, error) {
	find := func(text *Text) *table { return findAnyTable(text, options.Columns, accept) }
	text, err := ReadTextFile(ctx, path, options.Encoding)
	if err == nil {
		text, err = asTable(ctx, text, options.NodesSheet, "--nodes-sheet", func(text *Text) bool { return find(text) != nil })
	}
	if err != nil {
		return nil, err
	}
	t := find(text)
	if t == nil {
		return nil, text.Errorf(1, "found no header row: a table of nodes needs the column id, and min_degree, max_degree or role; for --nodes, name them with --column")
	}
	t.notices = slices.Clone(text.notices)
	return t, nil
}
