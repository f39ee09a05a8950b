package meaning

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/mdfmst/mdfmst/internal/files/costs"
	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// holdsLinks settles what a table is that has positions, or ends of links, or both.
func (t *grid) holdsLinks(options Options) (bool, error) {
	choseSites := slices.Contains(t.chosen[xColumn:lonColumn+1], true)
	switch {
	case t.Layer != table.NoLayer:
		return t.Layer == table.Lines, nil
	case !t.hasPositions():
		return true, nil
	case !t.has(fromColumn, toColumn) || choseSites && !t.chosen[fromColumn] && !t.chosen[costColumn]:
		return false, nil
	case !t.has(costColumn) && t.strong && !t.hasRoles():
		return false, t.Errorf(t.headerLine, "%q and %q look like the ends of links, but there is no cost column; name it with --column cost=HEADER, "+
			"or read the rows as sites with --column from=none", t.title(t.at[fromColumn]), t.title(t.at[toColumn]))
	case !t.has(costColumn):
		return false, nil
	case t.chosen[fromColumn] || t.chosen[costColumn] || options.NodesFile != "" || t.strong && !t.has(minColumn):
		return true, nil
	case t.hasRoles():
		t.notef("read the rows as sites, although %q and %q could be the ends of links; change that with %s",
			t.title(t.at[fromColumn]), t.title(t.at[toColumn]), t.flag(fromColumn, t.at[fromColumn]))
		return false, nil
	}
	t.notef("read the rows as links, although they have positions; read them as sites with --column from=none")
	return true, nil
}

func (r *Reader) readLinks(ctx context.Context, t *grid) (*problem.Spec, error) {
	spec, err := r.readNodes(ctx)
	if err != nil {
		return nil, err
	}
	t.keepOnly(fromColumn, toColumn, costColumn)
	if err := t.load(ctx); err != nil {
		return nil, err
	}
	if err := cmp.Or(t.measureLines(), t.checkRivals(spec)); err != nil {
		return nil, err
	}
	if err := t.addLinks(spec, r.NodesFile); err != nil {
		return nil, err
	}
	t.report(spec)
	return spec, nil
}

// addLinks reads the loaded rows as edges. Without a file of nodes, they also name the vertices.
func (t *grid) addLinks(spec *problem.Spec, nodesFile string) error {
	from, to, costAt := t.at[fromColumn], t.at[toColumn], t.at[costColumn]
	t.learnCosts(costAt)
	t.dropSummaries(costAt)
	if nodesFile == "" {
		spec.Labels = t.linkedNames()
		spec.MinDegree = make([]int, len(spec.Labels.Names))
		t.noteCodePage(spec.Labels.Names)
		t.noteLikeNames(spec.Labels.Names)
	}
	if t.Typed() {
		t.respell(knownTo(&spec.Labels, len(spec.MinDegree)), from, to)
	}
	find := spec.Labels.FinderFor(len(spec.MinDegree), t.endNames)
	vertex := func(r table.Row, at int) (int32, error) {
		name, err := t.id(r, at)
		v, found := find(name)
		if err == nil && !found {
			err = t.Errorf(r.Line, "unknown id %q: it is not in %s", name, nodesFile)
		}
		return int32(v), err
	}
	spec.Edges = make([]graph.Edge, len(t.rows))
	for k, r := range t.rows {
		u, errU := vertex(r, from)
		v, errV := vertex(r, to)
		cost, errCost := t.number(r, costAt)
		if err := cmp.Or(errU, errV, errCost); err != nil {
			return err
		}
		spec.Edges[k] = graph.Edge{U: u, V: v, Cost: cost}
	}
	t.placeEnds(spec)
	t.mergeDirections(spec, func(k int) int { return t.rows[k].Line })
	return nil
}

func (t *grid) endNames(yield func(string) bool) {
	for _, r := range t.rows {
		if !yield(r.Cell(t.at[fromColumn])) || !yield(r.Cell(t.at[toColumn])) {
			return
		}
	}
}

// linkedNames lists the ids as they first appear, or by size if all are numbers.
// Where 2 and 2.0 both appear among whole numbers, they are one.
func (t *grid) linkedNames() problem.Labels {
	var names []string
	seen := map[string]bool{"": true}
	for name := range t.endNames {
		if key := norm.NFC.String(name); !seen[key] {
			seen[key], names = true, append(names, name)
		}
	}
	whole := make([]string, len(names))
	for k, name := range names {
		whole[k] = problem.WholeID(name)
	}
	plain := func(name string) bool { return !strings.Contains(name, ".") }
	if problem.NamedLabels(whole).Numeric && slices.ContainsFunc(names, plain) {
		value := func(name string) int { number, _ := strconv.Atoi(name); return number }
		slices.SortFunc(whole, func(a, b string) int { return cmp.Compare(value(a), value(b)) })
		names = slices.Compact(whole)
	}
	labels, shown := problem.NamedLabels(names), map[string]string{}
	for _, r := range t.rows {
		for _, at := range [2]int{t.at[fromColumn], t.at[toColumn]} {
			if text := r.Detail(at).Shown; text != "" {
				shown[r.Cell(at)] = text
			}
		}
	}
	if len(shown) > 0 {
		labels.Others = []problem.Labels{{Names: slices.Clone(names)}}
		for v, name := range names {
			labels.Others[0].Names[v] = cmp.Or(shown[name], name)
		}
	}
	return labels
}

// mergeDirections keeps one of two rows that give a link both ways, and says so
// if they differ in cost.
func (t *grid) mergeDirections(spec *problem.Spec, lineOf func(edge int) int) {
	forward := func(e graph.Edge) bool { return e.U < e.V }
	if !slices.ContainsFunc(spec.Edges, forward) || !slices.ContainsFunc(spec.Edges, func(e graph.Edge) bool { return e.U > e.V }) {
		return
	}
	n := len(spec.MinDegree)
	g := graph.NewGraph(n, n, slices.DeleteFunc(slices.Clone(spec.Edges), func(e graph.Edge) bool { return !forward(e) }))
	differing, kept := 0, spec.Edges[:0]
	var example string
	for k, e := range spec.Edges {
		id := int32(absent)
		if e.U > e.V {
			id = g.Find(e.U, e.V)
		}
		if id != absent && costs.NearlyEqual(g.Edges[id].Cost, e.Cost) && g.Edges[id].Cost <= e.Cost {
			continue
		}
		if id != absent && !costs.NearlyEqual(g.Edges[id].Cost, e.Cost) {
			differing++
			example = cmp.Or(example, fmt.Sprintf("%s to %s costs %s (%s), and the way back %s",
				spec.Labels.ID(int(e.U)), spec.Labels.ID(int(e.V)), numeric.Text(e.Cost), t.Place(lineOf(k)), numeric.Text(g.Edges[id].Cost)))
		}
		kept = append(kept, e)
	}
	spec.Edges = kept
	if differing > 0 {
		t.notef("the two directions of %s differ in cost, and the cheaper one is used: %s", problem.Count(differing, "link"), example)
	}
}

// keepOnly drops all other purposes.
func (c *columns) keepOnly(wanted ...purpose) {
	c.shapes = absent
	for p := range purposes {
		if !slices.Contains(wanted, p) {
			c.drop(p)
		}
	}
}
