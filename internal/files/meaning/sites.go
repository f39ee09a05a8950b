package meaning

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// readVertices reads ids, roles and any positions. Positions that are only for
// display may be incomplete.
func (t *grid) readVertices(ctx context.Context, options Options, display bool) (*problem.Spec, error) {
	spec := &problem.Spec{Labels: problem.Labels{Base: 1}}
	t.drop(fromColumn, toColumn, costColumn)
	if err := t.load(ctx); err != nil {
		return nil, err
	}
	axes := t.chooseAxes(options)
	if err := t.checkRivals(spec); err != nil {
		return nil, err
	}
	t.dropSummaries(cmp.Or(axes.first+1, t.firstOf(maxColumn, minColumn)+1) - 1)
	if err := t.readLabels(spec); err != nil {
		return nil, err
	}
	if axes.first != absent {
		if err := t.readPositions(spec, axes, display); err != nil {
			return nil, err
		}
	}
	if err := t.readDegrees(spec, options.chooses()); err != nil {
		return nil, err
	}
	spec.Reading.Stated = t.hasRoles()
	if !options.chooses() && options.DegreesFile == "" && options.HubsFile == "" {
		t.noteRoleLikeColumn()
	}
	t.report(spec)
	return spec, nil
}

// idCandidates lists the columns that may name the vertices, best first, and
// how many of them are called so in so many words.
func (t *grid) idCandidates() (candidates []int, named int) {
	for _, m := range t.free(idColumn) {
		candidates = append(candidates, m.at)
	}
	named = len(candidates)
	for at, h := range t.headings {
		text := !slices.ContainsFunc(t.rows[:min(len(t.rows), table.TopLines)], func(r table.Row) bool { return !textfile.HasLetter(r.Cell(at)) })
		if t.unused(at) && !slices.Contains(candidates, at) && (h.namesIDs() || at == 0 && text) {
			candidates = append(candidates, at)
		}
	}
	return candidates, named
}

// readLabels takes the ids from the first candidate whose cells are all filled
// and distinct. The other candidates remain as further names.
func (t *grid) readLabels(spec *problem.Spec) error {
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
	case t.at[idColumn] == absent && first != nil && (named > 0 || t.chosen[idColumn]):
		return first
	case t.at[idColumn] == absent && first != nil && t.headings[tried[0]].namesIDs():
		t.notef("the rows are numbered from 1, because the column %q has empty or repeated cells; name the ids with --column id=HEADER", t.title(tried[0]))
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

func (t *grid) withIDHint(err error, helps bool) error {
	if !helps {
		return err
	}
	return fmt.Errorf("%w; take the ids from another column with --column id=HEADER, or number the rows with --column id=none", err)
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
