package meaning

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/geo/layer"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/plan"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// readVertices reads ids, roles and any positions. Positions that are only for
// display may be incomplete.
func (r *Reader) readVertices(ctx context.Context, t *grid, display bool) (*plan.Plan, error) {
	spec := &problem.Spec{Labels: problem.Labels{Base: 1}}
	t.drop(fromColumn, toColumn, costColumn)
	if err := t.load(ctx); err != nil {
		return nil, err
	}
	axes := t.chooseAxes(r.Options)
	if err := t.checkRivals(); err != nil {
		return nil, err
	}
	t.dropSummaries(cmp.Or(axes.first+1, t.firstOf(maxColumn, minColumn)+1) - 1)
	spec.Vertices = make([]problem.Vertex, len(t.rows))
	if err := t.readLabels(spec, strings.EqualFold(r.Columns[idColumn.String()], "none")); err != nil {
		return nil, err
	}
	if axes.first != absent {
		if err := t.readPositions(spec, axes, display); err != nil {
			return nil, err
		}
	}
	source, err := t.readSource(r.NameHubs(), true)
	if err != nil {
		return nil, err
	}
	source.Features = t.features()
	r.hintAtIgnored(t)
	t.report(spec, t.usual != plan.Unstated)
	return &plan.Plan{Spec: spec, Sources: []*plan.Source{source}, Loaded: t.has(loadColumn)}, nil
}

// features returns what finds the one on a line. It is nil for a plain table that has nothing beside what is used.
func (t *grid) features() func(v, line int) problem.Origin {
	if t.Map != nil {
		l := &t.Map.Layer
		return func(_, line int) problem.Origin {
			return problem.Origin{Layer: l, Feature: &l.Features[line-table.FeatureLine(0)]}
		}
	}
	titles, isPlain := make([]string, len(t.headings)), t.shapes == absent && !t.has(loadColumn) && !t.has(unservedColumn)
	for at, h := range t.headings {
		if !slices.Contains(t.derivedColumns(), at) {
			titles[at] = h.title
		}
		isPlain = isPlain && !t.unused(at)
	}
	if isPlain {
		return nil
	}
	rows := slices.CompactFunc(slices.Clone(t.rows), func(a, b table.Row) bool { return a.Line == b.Line })
	l := layerOf(titles, rows, nil, t.shapes)
	l.Source = t.Name
	for k, r := range rows {
		if r.Feature != nil {
			l.Features[k].Shape = r.Feature.Shape
		}
	}
	return func(_, line int) problem.Origin {
		k, _ := slices.BinarySearchFunc(l.Features, int64(line), func(f layer.Feature, line int64) int { return cmp.Compare(f.Number, line) })
		return problem.Origin{Layer: l, Feature: &l.Features[k]}
	}
}

func (c *columns) derivedColumns() (derived []int) {
	for p, is := range c.derived {
		if is {
			derived = append(derived, c.at[p])
		}
	}
	return derived
}

// idCandidates lists the columns that may name the vertices, best first, and
// how many of them are called so in so many words.
func (t *grid) idCandidates() (candidates []int, named int) {
	for _, m := range t.free(idColumn) {
		candidates = append(candidates, m.at)
	}
	named = len(candidates)
	var texts []int
	for at, h := range t.headings {
		switch {
		case !t.unused(at) || slices.Contains(candidates, at):
		case h.namesIDs() || at == t.firstColumn() && t.holdsText(at):
			candidates = append(candidates, at)
		case t.Layer != table.NoLayer && t.Text.Typed == "" && t.holdsText(at):
			texts = append(texts, at)
		}
	}
	// A map's properties have no order, so any text is a better name than a count.
	if len(candidates) == 1 && (t.isCountOfGeoPandas(candidates[0]) || t.isRowKey(candidates[0])) {
		return append(texts, candidates...), named
	}
	return append(candidates, texts...), named
}

func (t *grid) isCountOfGeoPandas(at int) bool {
	return t.headings[at].title == table.FeatureID && t.rows[0].Cell(at) == "0"
}

// isRowKey recognises the column that GDAL and QGIS add to every layer of a GeoPackage.
func (t *grid) isRowKey(at int) bool {
	return t.Container == textfile.GeoPackage && t.headings[at].title == "fid"
}

func (t *grid) holdsText(at int) bool {
	return !slices.ContainsFunc(t.rows[:min(len(t.rows), table.TopLines)], func(r table.Row) bool { return !textfile.HasLetter(r.Cell(at)) })
}

// firstColumn passes over a layer's positions, and over the numbers that pandas and R put before the rows.
func (t *grid) firstColumn() (at int) {
	if t.Layer == table.Points {
		at = 2
	}
	for at < len(t.headings) && (t.headings[at].word == "" || t.headings[at].word == "unnamed0") && !t.holdsText(at) {
		at++
	}
	return at
}

// readLabels takes the ids from the first candidate whose cells are all filled
// and distinct. The other candidates remain as further names.
// If the user wants no ids, a further table has them only where they are sound.
func (t *grid) readLabels(spec *problem.Spec, unwanted bool) error {
	candidates, named := t.idCandidates()
	tried := candidates
	if t.chosen[idColumn] {
		tried = slices.DeleteFunc([]int{t.at[idColumn]}, func(at int) bool { return at == absent })
	} else if found := t.free(idColumn); len(found) > 0 && found[0].rank < weakIDs {
		tried = tried[:1]
	}
	t.at[idColumn] = absent
	var first error
	for _, at := range tried {
		names, err := t.names(at)
		if err == nil {
			t.at[idColumn], spec.Labels = at, problem.NamedLabels(names)
			break
		}
		first = cmp.Or(first, err)
	}
	switch {
	case t.at[idColumn] == absent && first != nil && unwanted:
	case t.at[idColumn] == absent && first != nil && (named > 0 || t.chosen[idColumn]):
		names := t.completedNames(tried[0])
		if names == nil {
			return first
		}
		t.at[idColumn], spec.Labels = tried[0], problem.NamedLabels(names)
	case t.at[idColumn] == absent && first != nil && t.headings[tried[0]].namesIDs():
		t.notef("the rows are numbered from 1, because the column %q has empty or repeated cells; name the ids with {--column id=HEADER}", t.title(tried[0]))
	}
	addShown := func(at int) {
		if shown := t.shownCells(at); shown != nil {
			spec.Labels.Others = append(spec.Labels.Others, problem.Labels{Names: shown})
		}
	}
	for _, at := range candidates {
		if at != t.at[idColumn] {
			spec.Labels.Others = append(spec.Labels.Others, problem.Labels{Names: t.cells(at)})
		}
		addShown(at)
	}
	if at := t.at[idColumn]; at != absent && !slices.Contains(candidates, at) {
		addShown(at)
	}
	if named == 0 && t.at[idColumn] != absent && !t.chosen[idColumn] {
		// Results and commands may know the vertices of such a table by their rows.
		spec.Labels.Others = append(spec.Labels.Others, problem.Labels{Base: 1})
	}
	t.noteCodePage(spec.Labels.Names)
	return nil
}

func (t *grid) cells(at int) []string {
	cells, part := make([]string, len(t.rows)), 1
	for v, r := range t.rows {
		cells[v] = r.Cell(at)
		// The points of a MultiPoint share their feature's name.
		if v > 0 && r.Line == t.rows[v-1].Line && cells[v] != "" {
			part++
			cells[v] += " #" + strconv.Itoa(part)
		} else {
			part = 1
		}
	}
	return cells
}

// shownCells returns a column as a spreadsheet displays it, or nil if that is no different.
func (t *grid) shownCells(at int) []string {
	if !t.Workbook || !slices.ContainsFunc(t.rows, func(r table.Row) bool { return r.Detail(at).Shown != "" }) {
		return nil
	}
	cells := t.cells(at)
	for v, r := range t.rows {
		cells[v] = cmp.Or(r.Detail(at).Shown, cells[v])
	}
	return cells
}

// names returns a column of ids, which must all differ.
func (t *grid) names(at int) ([]string, error) {
	for _, r := range t.rows {
		if _, err := t.id(r, at); err != nil {
			return nil, t.withIDHint(err, r.Cell(at) == "")
		}
	}
	names := t.cells(at)
	if first, second, same := likeNames(names); same {
		return nil, t.withIDHint(t.Errorf(t.rows[second].Line, "id %q is repeated; it is first on %s", names[second], t.Place(t.rows[first].Line)), true)
	} else if second > 0 {
		t.noteCase(names[first], names[second])
	}
	return names, nil
}

// completedNames gives the features that have no name their number, and tells apart those that share one, as real buildings
// do. It returns nil for a table that is no layer, and for repeats in a column of ids.
func (t *grid) completedNames(at int) []string {
	if t.Layer == table.NoLayer && t.shapes == absent {
		return nil
	}
	names, taken := t.cells(at), map[string]bool{}
	for v, name := range names {
		if name != "" && t.fault(t.rows[v], at) != nil || t.Doubtful && !textfile.IsASCII(name) {
			return nil
		}
		taken[norm.NFC.String(name)] = true
	}
	gaps, repeats, seen := 0, 0, map[string]bool{}
	for v, name := range names {
		key := norm.NFC.String(name)
		switch number := strconv.Itoa(v + 1); {
		case name == "":
			name, gaps = number, gaps+1
		case seen[key] && !slices.Contains(vocabularies[idColumn].synonyms[weakIDs:], t.headings[at].word):
			return nil
		case seen[key]:
			name, repeats = name+" #"+number, repeats+1
		default:
			seen[key] = true
			continue
		}
		for taken[norm.NFC.String(name)] {
			name = "#" + name
		}
		names[v], taken[norm.NFC.String(name)] = name, true
	}
	t.notef("the column %q of %s is empty at %s and repeats a name at %d; those got their numbers in the layer. Other ids come from {--column id=HEADER}",
		t.title(at), t.File(), problem.Count(gaps, "feature"), repeats)
	return names
}

func (t *grid) withIDHint(err error, helps bool) error {
	if !helps {
		return err
	}
	return message.Errorf("%w; take the ids from another column with {--column id=HEADER}, or number the rows with {--column id=none}", err)
}

// likeNames returns two names that are the same or, failing that, two that
// differ only in case. The second is 0 if there are none.
func likeNames(names []string) (first, second int, same bool) {
	folded, exact := make(map[string]int32, len(names)), map[string]int{}
	for v, name := range names {
		if !textfile.IsASCII(name) {
			name = norm.NFC.String(name)
		}
		key := strings.ToLower(name)
		earlier, seen := folded[key]
		if !seen {
			folded[key] = int32(v)
			continue
		}
		exact[norm.NFC.String(names[earlier])] = int(earlier)
		if twin, seen := exact[name]; seen {
			return twin, v, true
		}
		exact[name] = v
		if second == 0 {
			first, second = int(earlier), v
		}
	}
	return first, second, false
}

func (t *grid) noteCase(a, b string) {
	t.notef("the ids %q and %q differ only in case, and were taken for two vertices", a, b)
}

func (t *grid) noteLikeNames(names []string) {
	if first, second, _ := likeNames(names); second > 0 {
		t.noteCase(names[first], names[second])
	}
}
