package meaning

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/mdfmst/mdfmst/internal/files/costs"
	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/plan"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// holdsLinks settles what a table is that has positions, or ends of links, or both.
func (t *grid) holdsLinks(options Options) (bool, error) {
	choseSites := slices.Contains(t.chosen[xColumn:lonColumn+1], true)
	choseLinks := t.chosen[fromColumn] || t.chosen[costColumn]
	switch {
	case t.Layer != table.NoLayer:
		return t.Layer == table.Lines, nil
	case !t.hasPositions():
		return true, nil
	case !t.has(fromColumn, toColumn) || choseSites && !choseLinks:
		return false, nil
	case !t.has(costColumn) && t.strong && !t.hasRoles():
		return false, t.Errorf(t.headerLine, "%q and %q look like the ends of links, but there is no cost column; name it with {--column cost=HEADER}, "+
			"or read the rows as sites with {--column from=none}", t.title(t.at[fromColumn]), t.title(t.at[toColumn]))
	case !t.has(costColumn):
		return false, nil
	case choseLinks || options.NodesFile != "" || t.strong && !t.has(minColumn):
		return true, nil
	case t.hasRoles():
		t.notef("read the rows as sites, although %q and %q could be the ends of links; change that with %s",
			t.title(t.at[fromColumn]), t.title(t.at[toColumn]), t.flag(fromColumn, t.at[fromColumn]))
		return false, nil
	}
	t.notef("read the rows as links, although they have positions; read them as sites with {--column from=none}")
	return true, nil
}

func (r *Reader) readLinks(ctx context.Context, t *grid) (*plan.Plan, error) {
	p, err := r.readNodes(ctx)
	if err != nil {
		return nil, err
	}
	t.keepOnly(fromColumn, toColumn, costColumn)
	if err := t.load(ctx); err != nil {
		return nil, err
	}
	if t.takeReverseCosts(); len(t.rows) == 0 {
		return nil, t.Errorf(t.headerLine, "%w", errNoRows)
	}
	if err := cmp.Or(t.measureLines(p.Spec), t.checkRivals()); err != nil {
		return nil, err
	}
	if err := t.addLinks(p.Spec, r.NodesFile); err != nil {
		return nil, err
	}
	err = t.placeEnds(p)
	t.mergeDirections(p.Spec, t.lineOfRow)
	t.report(p.Spec, false)
	return p, err
}

// addLinks reads the loaded rows as edges. Without a file of nodes, they also name the vertices.
func (t *grid) addLinks(spec *problem.Spec, nodesFile string) error {
	from, to, costAt := t.at[fromColumn], t.at[toColumn], t.at[costColumn]
	if currency := t.learnCosts(costAt); currency != "" {
		spec.Reading.Unit, spec.Reading.Money = measure.Unit{}, true
	}
	t.dropSummaries(costAt)
	if nodesFile == "" {
		spec.Labels = t.linkedNames()
		spec.Vertices = make([]problem.Vertex, len(spec.Labels.Names))
		t.noteCodePage(spec.Labels.Names)
		t.noteLikeNames(spec.Labels.Names)
	}
	if t.Typed() {
		t.respell(spec.Labels.Known(len(spec.Vertices)), from, to)
	}
	find := spec.Labels.FinderFor(len(spec.Vertices), t.endNames)
	vertex := func(r table.Row, at int) (int32, error) {
		name, err := t.id(r, at)
		v, found := find(name)
		if err == nil && !found {
			err = t.Errorf(r.Line, "unknown id %q: it is not in %s", name, message.File(nodesFile))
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
	t.noteMissingLinks(spec.Edges)
	return nil
}

// noteMissingLinks speaks up where the only negative cost is -1, which pgRouting and others write for no link.
func (t *grid) noteMissingLinks(edges []graph.Edge) {
	first := slices.IndexFunc(edges, func(e graph.Edge) bool { return e.Cost == -1 })
	if first >= 0 && !slices.ContainsFunc(edges, func(e graph.Edge) bool { return e.Cost < 0 && e.Cost != -1 }) {
		t.notef("the negative cost -1, first on %s, was taken as it stands; if it stands for no link, leave those rows out", t.Place(t.rows[first].Line))
	}
}

// takeReverseCosts gives a link of pgRouting that is closed one way the cost of the way back, and drops one that is closed both ways.
func (t *grid) takeReverseCosts() {
	at, back := t.at[costColumn], slices.IndexFunc(t.headings, func(h heading) bool { return h.word == "reversecost" })
	if at == absent || back == absent || t.headings[at].word != "cost" && at != back {
		return
	}
	if at == back {
		back = slices.IndexFunc(t.headings, func(h heading) bool { return h.word == "cost" })
	}
	isClosed := func(r table.Row, at int) bool { return strings.HasPrefix(r.Cell(at), "-") }
	if back == absent || !slices.ContainsFunc(t.rows, func(r table.Row) bool { return isClosed(r, at) }) {
		return
	}
	t.notef("beside %q a negative cost stands for no link that way, so the cost of the way back was taken", "reverse_cost")
	t.use(back, "reverse_cost")
	t.rows = slices.DeleteFunc(t.rows, func(r table.Row) bool { return isClosed(r, at) && (isClosed(r, back) || r.Cell(back) == "") })
	for _, r := range t.rows {
		if isClosed(r, at) {
			r.Cells[at] = r.Cell(back)
		}
	}
}

// mergeDirections merges those of the edges, given the line of each.
func (t *grid) mergeDirections(spec *problem.Spec, lineOf func(edge int) int) {
	costs.MergeDirections(spec, func(k int) message.Message { return message.New(" (%s)", t.Place(lineOf(k))) })
}

func (t *grid) lineOfRow(k int) int { return t.rows[k].Line }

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
			seen[key] = true
			names = append(names, name)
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

// keepOnly drops all other purposes.
func (c *columns) keepOnly(wanted ...purpose) {
	c.shapes = absent
	for p := range purposes {
		if !slices.Contains(wanted, p) {
			c.drop(p)
		}
	}
}
