package format

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// unsetDegree marks a central whose minimum degree must come from the options.
const unsetDegree = -1

var (
	centralWords  = strings.Fields("central centre center hub c 1 yes y true x")
	terminalWords = strings.Fields("terminal leaf spoke client customer t 0 no n false")
	totalWords    = strings.Fields("total totals sum grandtotal")
)

func (t *table) isLinks() bool { return t.has(fromColumn, toColumn, costColumn) }
func (t *table) isSites() bool { return t.has(xColumn, yColumn) || t.has(latColumn, lonColumn) }

func findInstanceTable(t *Text) *table {
	return findTable(t, func(t *table) bool { return t.isLinks() || t.isSites() })
}

func readCSV(ctx context.Context, text *Text, options Options) (_ *problem.Spec, err error) {
	var nodes *Text
	if options.NodesFile != "" {
		if nodes, err = ReadTextFile(ctx, options.NodesFile, options.Encoding); err != nil {
			return nil, err
		}
	}
	t := findInstanceTable(text)
	switch {
	case t == nil:
		return nil, text.Errorf(1, "found no header row: a table of sites needs the columns x and y, or lat and lon, "+
			"and a table of links needs from, to and cost")
	case t.isLinks():
		return readLinks(ctx, t, nodes)
	case nodes != nil:
		return nil, text.Errorf(t.headerLine, "--nodes goes with a table of links (from, to, cost), but this is a table of sites")
	}
	return readSites(ctx, t)
}

// readSites reads ids, roles and, if the table has them, positions.
func readSites(ctx context.Context, t *table) (*problem.Spec, error) {
	spec := &problem.Spec{Labels: problem.Labels{Base: 1}}
	first, second := xColumn, yColumn
	if t.has(latColumn, lonColumn) {
		first, second, spec.Metric = latColumn, lonColumn, geometry.GreatCircle
		if t.has(xColumn, yColumn) {
			spec.Notef("used the columns lat and lon, and ignored x and y")
		}
	}
	if err := t.load(ctx, first, second, degreeColumn); err != nil {
		return nil, err
	}
	if spec.Metric == geometry.GreatCircle {
		// No angle reaches a thousand, so any mark is a decimal one.
		t.notation = notation{semicolons: true}
	}
	t.dropTotals(spec, t.index(first))
	var err error
	if t.isSites() {
		if spec.Points, err = t.points(spec.Metric, t.index(first), t.index(second)); err != nil {
			return nil, err
		}
	}
	if spec.MinDegree, err = t.degrees(); err != nil {
		return nil, err
	}
	if t.has(idColumn) {
		names, err := t.names()
		if err != nil {
			return nil, err
		}
		spec.Labels = problem.NamedLabels(names)
	}
	t.noteGuesses(spec)
	return spec, nil
}

// dropTotals removes a last row that is named as a total and sums a column, or
// leaves it empty.
func (t *table) dropTotals(spec *problem.Spec, at int) {
	last := t.rows[len(t.rows)-1]
	if !slices.ContainsFunc(last.cells, func(cell string) bool { return slices.Contains(totalWords, headerWord(cell)) }) {
		return
	}
	sum := 0.0
	for _, r := range t.rows[:len(t.rows)-1] {
		value, _ := t.parse([]byte(r.cell(at))) // a bad cell is reported later
		sum += value
	}
	if total, err := t.parse([]byte(last.cell(at))); at >= 0 && (err != nil || math.Abs(total-sum) <= 1e-3*math.Abs(sum)) {
		t.rows = t.rows[:len(t.rows)-1]
		spec.Notef("ignored the row of totals on line %d", last.line)
	}
}

func (t *table) noteGuesses(spec *problem.Spec) {
	if t.guessed > 0 && !isASCII(strings.Join(spec.Labels.Names, "")) {
		spec.Notef("line %d of %s is not UTF-8, and was read as Windows-1252; if names look wrong, set --encoding", t.guessed, t.Name)
	}
	dotted := func(r row) bool { return slices.ContainsFunc(r.cells, pointGroups.MatchString) }
	if t.delimiter == ';' && !t.comma && !t.point && spec.Metric != geometry.GreatCircle && slices.ContainsFunc(t.rows, dotted) {
		spec.Notef("numbers such as 1.234 in %s were read with a decimal point, not as thousands", t.Name)
	}
}

func (t *table) points(metric geometry.Metric, first, second int) ([]geometry.Point, error) {
	points := make([]geometry.Point, len(t.rows))
	for v, r := range t.rows {
		x, errX := t.number(r, first)
		y, errY := t.number(r, second)
		if err := cmp.Or(errX, errY); err != nil {
			return nil, err
		}
		points[v] = geometry.Point{X: x, Y: y}
		if err := problem.CheckPoint(metric, points[v]); err != nil {
			return nil, t.Errorf(r.line, "%w", err)
		}
	}
	return points, nil
}

func (t *table) degrees() ([]int, error) {
	degreeAt, roleAt := t.index(degreeColumn), t.index(roleColumn)
	if roleAt >= 0 && t.header[roleAt] != roleColumn.name &&
		slices.ContainsFunc(t.rows, func(r row) bool { _, known := parseRole(r.cell(roleAt)); return !known }) {
		roleAt = -1 // a column such as "type" that is about something else
	}
	degrees := make([]int, len(t.rows))
	for v, r := range t.rows {
		if cell := r.cell(degreeAt); cell != "" {
			var err error
			if degrees[v], err = t.whole([]byte(cell), "minimum degree", problem.MaxDegree); err != nil {
				return nil, t.Errorf(r.line, "%w", err)
			}
		}
		if r.cell(roleAt) == "" {
			continue
		}
		switch central, known := parseRole(r.cell(roleAt)); {
		case !known:
			return nil, t.Errorf(r.line, "unknown role %q; write central or terminal", r.cell(roleAt))
		case central && degrees[v] == 0:
			degrees[v] = unsetDegree
		case !central && degrees[v] > 1:
			return nil, t.Errorf(r.line, "a terminal cannot have minimum degree %d", degrees[v])
		case !central:
			degrees[v] = 0
		}
	}
	return degrees, nil
}

func parseRole(cell string) (central, known bool) {
	word := strings.TrimSuffix(strings.ToLower(cell), ".0")
	central = slices.Contains(centralWords, word)
	return central, central || word == "" || slices.Contains(terminalWords, word)
}

func (t *table) names() ([]string, error) {
	names, lines, at := make([]string, len(t.rows)), make(map[string]int, len(t.rows)), t.index(idColumn)
	for v, r := range t.rows {
		name, err := t.id(r, at)
		if err != nil {
			return nil, err
		}
		key := norm.NFC.String(name)
		if lines[key] != 0 {
			return nil, t.Errorf(r.line, "id %q is repeated; it is first on line %d", name, lines[key])
		}
		names[v], lines[key] = name, r.line
	}
	return names, nil
}

func readNodes(ctx context.Context, text *Text) (*problem.Spec, error) {
	t := findTable(text, func(t *table) bool {
		return t.has(idColumn) && (t.has(degreeColumn) || t.has(roleColumn) || t.isSites())
	})
	if t == nil {
		return nil, text.Errorf(1, "found no header row: a table of nodes needs the column id, and min_degree or role")
	}
	spec, err := readSites(ctx, t)
	if err == nil {
		spec.Points, spec.Display = nil, spec.Points
	}
	return spec, err
}

func readLinks(ctx context.Context, t *table, nodes *Text) (spec *problem.Spec, err error) {
	if spec = new(problem.Spec); nodes != nil {
		if spec, err = readNodes(ctx, nodes); err != nil {
			return nil, err
		}
	}
	if err := t.load(ctx, costColumn); err != nil {
		return nil, err
	}
	from, to, costAt := t.index(fromColumn), t.index(toColumn), t.index(costColumn)
	t.dropTotals(spec, costAt)
	if nodes == nil {
		spec.Labels = t.linkedNames(from, to)
		spec.MinDegree = make([]int, len(spec.Labels.Names))
	}
	find := spec.Labels.Finder(len(spec.MinDegree))
	vertex := func(r row, at int) (int32, error) {
		name, err := t.id(r, at)
		v, found := find(name)
		if err == nil && !found {
			err = t.Errorf(r.line, "unknown id %q: it is not in %s", name, nodes.Name)
		}
		return int32(v), err
	}
	for _, r := range t.rows {
		u, errU := vertex(r, from)
		v, errV := vertex(r, to)
		cost, errCost := t.number(r, costAt)
		if err := cmp.Or(errU, errV, errCost); err != nil {
			return nil, err
		}
		spec.Edges = append(spec.Edges, graph.Edge{U: u, V: v, Cost: cost})
	}
	t.noteGuesses(spec)
	return spec, nil
}

// linkedNames lists the ids as they first appear, or by size if all are numbers.
func (t *table) linkedNames(from, to int) problem.Labels {
	var names []string
	seen := map[string]bool{"": true}
	for _, r := range t.rows {
		for _, name := range [2]string{r.cell(from), r.cell(to)} {
			if key := norm.NFC.String(name); !seen[key] {
				seen[key], names = true, append(names, name)
			}
		}
	}
	labels := problem.NamedLabels(names)
	if labels.Numeric {
		value := func(name string) int { number, _ := strconv.Atoi(name); return number }
		slices.SortFunc(names, func(a, b string) int { return cmp.Compare(value(a), value(b)) })
	}
	return labels
}
