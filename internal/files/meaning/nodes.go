package meaning

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const nodesNeed = "a table of nodes needs the column id, and min_degree, max_degree or role"

// readNodes reads the table that goes with a list of links or a matrix, if there is one.
func (r *Reader) readNodes(ctx context.Context) (*problem.Spec, error) {
	if r.NodesFile == "" {
		return new(problem.Spec), nil
	}
	w := wish{choices: r.Columns, accept: func(c *columns) bool { return (c.hasRoles() || c.hasPositions()) && (!c.isLinks() || !c.strong) }}
	t, err := r.openVertices(ctx, r.NodesFile, r.NodesSheet, "--nodes-sheet", nodesNeed, func(s *table.Sheet) *grid {
		if t := w.findFurther(s); t != nil && t.has(idColumn) {
			return cmp.Or(w.findAnyhow(s), t)
		}
		return w.findAnyhow(s)
	})
	if err != nil {
		return nil, err
	}
	spec, err := t.readVertices(ctx, r.Options, true)
	if err == nil && !t.has(idColumn) {
		err = t.Errorf(t.headerLine, "a table of nodes needs a column of ids among %s; name it with --column id=HEADER", t.listed())
	}
	return spec, err
}

// AddNodes gives vertices that are already named the roles and positions of --nodes.
func (r *Reader) AddNodes(ctx context.Context, spec *problem.Spec) error {
	nodes, err := r.readNodes(ctx)
	if err != nil || r.NodesFile == "" {
		return err
	}
	n := len(spec.MinDegree)
	names := idsOf(spec)
	find, rowOf, used := nodes.Labels.FinderFor(len(nodes.MinDegree), slices.Values(names)), make([]int, n), make([]bool, len(nodes.MinDegree))
	for v, name := range names {
		at, found := find(name)
		if !found {
			return fmt.Errorf("%s: it has no row for the id %q", r.NodesFile, name)
		}
		rowOf[v], used[at] = at, true
	}
	if at := slices.Index(used, false); at >= 0 {
		return fmt.Errorf("%s: the id %q has no costs in the instance", r.NodesFile, nodes.Labels.ID(at))
	}
	spec.TakeVertices(nodes, rowOf)
	spec.Metric, spec.Reading, spec.Notices = nodes.Metric, nodes.Reading, append(spec.Notices, nodes.Notices...)
	return nil
}

func idsOf(spec *problem.Spec) []string {
	ids := make([]string, len(spec.MinDegree))
	for v := range ids {
		ids[v] = spec.Labels.ID(v)
	}
	return ids
}

// AddHubs takes the hubs from a table of their own. Beside sites with positions it
// lists further vertices; beside other costs it names some of those there are.
func (r *Reader) AddHubs(ctx context.Context, spec *problem.Spec) error {
	if r.HubsFile == "" {
		return nil
	}
	w := wish{choices: r.Columns, accept: func(c *columns) bool { return c.hasPositions() || c.has(idColumn) && !c.isLinks() }}
	t, err := r.openVertices(ctx, r.HubsFile, r.HubsSheet, "--hubs-sheet", "a table of hubs needs positions or ids", func(s *table.Sheet) *grid {
		if r.first != nil && s.Name == r.first.Name && s.Title == r.first.Title {
			return nil
		}
		return w.findFurther(s)
	})
	if err != nil {
		return err
	}
	t.allHubs = true
	if spec.Points == nil || !t.hasPositions() {
		return t.applyLimits(ctx, spec, r.Options)
	}
	hubs, err := t.readVertices(ctx, r.Options, false)
	if err != nil {
		return err
	}
	if hubs.Metric != spec.Metric && hubs.Metric.OnGlobe() != spec.Metric.OnGlobe() {
		return t.Errorf(t.headerLine, "one of the hubs and the sites have latitudes and longitudes, and the other x and y; give both in one system")
	}
	join(spec, hubs)
	return nil
}

// join puts the hubs before the sites. A site with a hub's id and position is that hub.
func join(spec, hubs *problem.Spec) {
	hubIDs, siteIDs, count := idsOf(hubs), idsOf(spec), len(hubs.MinDegree)
	rows, find, clash := make([]int, count), hubs.Labels.Finder(count), ""
	for v := range rows {
		rows[v] = v
	}
	for v, id := range siteIDs {
		at, found := find(id)
		if found && hubs.Points[at] == spec.Points[v] && spec.Labels.Names != nil {
			continue
		} else if found {
			clash = id
		}
		rows = append(rows, count+v)
	}
	if clash != "" {
		for v := range hubIDs {
			hubIDs[v] = "hub " + hubIDs[v]
		}
		spec.Notef("a hub and a site both have the id %q, so all hubs' ids now start with \"hub \"", clash)
	}
	all := &problem.Spec{Labels: problem.Labels{Names: slices.Concat(hubIDs, siteIDs)}}
	for k := range max(len(hubs.Labels.Others), len(spec.Labels.Others)) {
		other := func(s *problem.Spec, ids []string) []string {
			if k < len(s.Labels.Others) && s.Labels.Others[k].Names != nil {
				return s.Labels.Others[k].Names
			}
			return ids
		}
		all.Labels.Others = append(all.Labels.Others, problem.Labels{Names: problem.Picked(slices.Concat(other(hubs, hubIDs), other(spec, siteIDs)), rows)})
	}
	all.AppendVertices(hubs)
	all.AppendVertices(spec)
	spec.TakeVertices(all, rows)
	spec.Labels = problem.NamedLabels(problem.Picked(all.Labels.Names, rows))
	spec.Labels.Others, spec.Notices = all.Labels.Others, append(spec.Notices, hubs.Notices...)
	for _, column := range hubs.Reading.Used {
		if !slices.ContainsFunc(spec.Reading.Used, func(c problem.Column) bool { return c.Purpose == column.Purpose }) {
			spec.Reading.Used = append(spec.Reading.Used, column)
		}
	}
}
