package meaning

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/mdfmst/mdfmst/internal/problem"
)

// AddDegrees applies --degrees.
func (r *Reader) AddDegrees(ctx context.Context, spec *problem.Spec) error {
	if r.DegreesFile == "" {
		return nil
	}
	w := wish{choices: r.Columns, accept: func(c *columns) bool { return c.has(idColumn) && c.hasRoles() }}
	t, err := r.openVertices(ctx, r.DegreesFile, "", "", nodesNeed, w.findFurther)
	if err != nil {
		return err
	}
	return t.applyLimits(ctx, spec, r.Options)
}

// carry copies one value, if there are any.
func carry[T any](to []T, v int, from []T, k int) {
	if from != nil {
		to[v] = from[k]
	}
}

// applyLimits applies a table of some vertices' limits. One with roles or
// minima replaces the instance's centrals. One with only maxima adds to them,
// and if there are none, it makes every vertex a central.
func (t *grid) applyLimits(ctx context.Context, spec *problem.Spec, options Options) error {
	t.keepOnly(idColumn, minColumn, maxColumn, roleColumn, hubCostColumn)
	if !t.has(idColumn) {
		return t.Errorf(t.headerLine, "the table needs a column of ids among %s; name it with --column id=HEADER", t.listed())
	}
	listed := new(problem.Spec)
	if err := t.load(ctx); err != nil {
		return err
	}
	t.dropSummaries(t.firstOf(maxColumn, minColumn))
	t.respell(knownTo(&spec.Labels, len(spec.MinDegree)), t.at[idColumn])
	if err := cmp.Or(t.checkRivals(listed), t.readDegrees(listed, false)); err != nil {
		return err
	}
	n, before := len(spec.MinDegree), slices.Clone(spec.MinDegree)
	replaces := t.has(minColumn) || t.has(roleColumn) || t.allHubs
	if replaces {
		clear(spec.MinDegree)
		spec.Roles = nil
	} else if t.has(maxColumn) && !options.chooses() && !anyHub(before) {
		spec.MinDegree = slices.Repeat([]int{problem.UnsetDegree}, n)
	}
	if listed.MaxDegree != nil && spec.MaxDegree == nil {
		spec.MaxDegree = make([]int, n)
	}
	if listed.Roles != nil {
		spec.Roles = make([]problem.Role, n)
	}
	if listed.HubCost != nil && spec.HubCost == nil {
		spec.HubCost = make([]float64, n)
	}
	ids := t.cells(t.at[idColumn])
	find, seen := spec.Labels.FinderFor(n, slices.Values(ids)), make([]bool, n)
	for k, id := range ids {
		v, found := find(id)
		if err := t.fault(t.rows[k], t.at[idColumn]); err != nil {
			return err
		} else if !found || seen[v] {
			return t.Errorf(t.rows[k].Line, "%s", map[bool]string{true: "this vertex is listed twice", false: "the instance has no vertex " + strconv.Quote(id)}[found])
		}
		seen[v] = true
		if degree := listed.MinDegree[k]; degree == problem.UnsetDegree && before[v] > 0 {
			spec.MinDegree[v] = before[v]
		} else if degree != 0 {
			spec.MinDegree[v] = degree
		}
		carry(spec.MaxDegree, v, listed.MaxDegree, k)
		carry(spec.Roles, v, listed.Roles, k)
		carry(spec.HubCost, v, listed.HubCost, k)
	}
	spec.Notices, spec.Reading.Stated = slices.Concat(spec.Notices, listed.Notices, t.notices), true
	return nil
}
