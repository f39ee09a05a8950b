package format

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
)

func (c *columns) isLinks() bool    { return c.has(fromColumn, toColumn, costColumn) }
func (c *columns) isInstance() bool { return c.isLinks() || c.hasPositions() }

func findInstanceTable(t *Text, delimiters string, options Options) *table {
	return findTable(t, delimiters, options.Columns, (*columns).isInstance)
}

// readCSV reads a labelled matrix, a table of links or a table of sites.
func readCSV(ctx context.Context, text *Text, options Options) (*problem.Spec, error) {
	if m := findLabelledMatrix(text); m != nil {
		return m.read(ctx, options)
	}
	t := findInstanceTable(text, usualDelimiters, options)
	if t == nil {
		t = findInstanceTable(text, string(spaces), options)
	}
	if t == nil {
		return nil, missingColumns(text, options)
	}
	links, err := t.holdsLinks(options)
	switch {
	case err != nil:
		return nil, err
	case links:
		return t.readLinks(ctx, options)
	case options.NodesFile != "":
		return nil, text.Errorf(t.headerLine, "--nodes goes with a table of links (from, to, cost), but this is a table of sites")
	}
	return t.readSites(ctx, options)
}

// missingColumns explains why no header was found, by the line that is most like one.
func missingColumns(text *Text, options Options) error {
	const needs = "a table of sites needs the columns x and y, or lat and lon, and a table of links needs from, to and cost"
	var closest columns
	line, best := 0, 0
	eachTopRow(text, usualDelimiters+string(spaces), func(header row, body splitter) bool {
		first, err := body.next()
		if err != nil || len(header.cells) > mostColumns || len(first.cells) != len(header.cells) || !slices.ContainsFunc(header.cells, hasLetter) {
			return false
		}
		c := newColumns(header.cells, options.Columns)
		if score := 1 + len(slices.DeleteFunc(slices.Clone(c.at[:]), func(at int) bool { return at == absent })); score > best {
			closest, line, best = c, header.line, score
		}
		return false
	})
	if best == 0 {
		return text.Errorf(1, "found no header row: %s", needs)
	}
	if err := closest.checkChoices(options, nil); err != nil {
		return text.Errorf(line, "%w", err)
	}
	if closest.has(fromColumn, toColumn) {
		return text.Errorf(line, "the links have no cost column among %s; name it with --column cost=HEADER", closest.listed())
	}
	return text.Errorf(line, "found no header row with the needed columns: %s, and this line has %s; name them with --column, as in --column x=HEADER --column y=HEADER",
		needs, closest.listed())
}

// checkChoices refuses a --column that neither this table nor the other one has.
func (c *columns) checkChoices(options Options, other *columns) error {
	for p := range purposes {
		if title, given := options.Columns[p.String()]; given && !c.chosen[p] && (other == nil || !other.chosen[p]) {
			return fmt.Errorf("--column %s=%s: there is no such column; the columns are %s", p, title, c.listed())
		}
	}
	return nil
}

// holdsLinks settles what a table is that has positions, or ends of links, or both.
func (t *table) holdsLinks(options Options) (bool, error) {
	choseSites := slices.Contains(t.chosen[xColumn:lonColumn+1], true)
	switch {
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

func (t *table) readLinks(ctx context.Context, options Options) (*problem.Spec, error) {
	spec, nodes, err := readNodes(ctx, options)
	if err != nil {
		return nil, err
	}
	if err := t.checkChoices(options, nodes); err != nil {
		return nil, t.Errorf(t.headerLine, "%w", err)
	}
	t.drop(idColumn, xColumn, yColumn, zColumn, latColumn, lonColumn, minColumn, maxColumn, roleColumn)
	if err := t.load(ctx); err != nil {
		return nil, err
	}
	if err := t.checkRivals(spec); err != nil {
		return nil, err
	}
	if err := t.addLinks(spec, options.NodesFile); err != nil {
		return nil, err
	}
	t.report(spec)
	return spec, nil
}

// addLinks reads the loaded rows as edges. Without a file of nodes, they also name the vertices.
func (t *table) addLinks(spec *problem.Spec, nodesFile string) error {
	from, to, costAt := t.at[fromColumn], t.at[toColumn], t.at[costColumn]
	t.learnNotation(costAt)
	t.dropSummaries(costAt)
	if nodesFile == "" {
		spec.Labels = t.linkedNames()
		spec.MinDegree = make([]int, len(spec.Labels.Names))
		t.noteCodePage(spec.Labels.Names)
		t.noteLikeNames(spec.Labels.Names)
	}
	find := spec.Labels.FinderFor(len(spec.MinDegree), t.endNames)
	vertex := func(r row, at int) (int32, error) {
		name, err := t.id(r, at)
		v, found := find(name)
		if err == nil && !found {
			err = t.Errorf(r.line, "unknown id %q: it is not in %s", name, nodesFile)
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
	t.mergeDirections(spec)
	return nil
}

func (t *table) endNames(yield func(string) bool) {
	for _, r := range t.rows {
		if !yield(r.cell(t.at[fromColumn])) || !yield(r.cell(t.at[toColumn])) {
			return
		}
	}
}

// linkedNames lists the ids as they first appear, or by size if all are numbers.
// Where 2 and 2.0 both appear among whole numbers, they are one.
func (t *table) linkedNames() problem.Labels {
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
	return problem.NamedLabels(names)
}

// mergeDirections keeps one of two rows that give a link both ways, and says so
// if they differ in cost.
func (t *table) mergeDirections(spec *problem.Spec) {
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
		if id != absent && nearlyEqual(g.Edges[id].Cost, e.Cost) && g.Edges[id].Cost <= e.Cost {
			continue
		}
		if id != absent && !nearlyEqual(g.Edges[id].Cost, e.Cost) {
			differing++
			example = cmp.Or(example, fmt.Sprintf("%s to %s costs %s (%s), and the way back %s",
				spec.Labels.ID(int(e.U)), spec.Labels.ID(int(e.V)), numeric.Text(e.Cost), t.place(t.rows[k].line), numeric.Text(g.Edges[id].Cost)))
		}
		kept = append(kept, e)
	}
	spec.Edges = kept
	if differing > 0 {
		t.notef("the two directions of %s differ in cost, and the cheaper one is used: %s", problem.Count(differing, "link"), example)
	}
}

// readNodes reads the table that goes with a list of links or a matrix, if there is one.
func readNodes(ctx context.Context, options Options) (*problem.Spec, *columns, error) {
	if options.NodesFile == "" {
		return new(problem.Spec), nil, nil
	}
	isNodes := func(c *columns) bool { return (c.hasRoles() || c.hasPositions()) && (!c.isLinks() || !c.strong) }
	t, err := findTableIn(ctx, options.NodesFile, options, isNodes)
	if err != nil {
		return nil, nil, err
	}
	spec, err := t.readVertices(ctx, options, true)
	if err == nil && !t.has(idColumn) {
		err = t.Errorf(t.headerLine, "a table of nodes needs a column of ids among %s; name it with --column id=HEADER", t.listed())
	}
	return spec, &t.columns, err
}

// findAnyTable is findTable for the usual delimiters, and then for spaces.
func findAnyTable(text *Text, choices map[string]string, accept func(*columns) bool) *table {
	if t := findTable(text, usualDelimiters, choices, accept); t != nil {
		return t
	}
	return findTable(text, string(spaces), choices, accept)
}
