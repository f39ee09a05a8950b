package format

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/mdfmst/mdfmst/internal/problem"
)

// unsetDegree marks a central whose minimum degree must come from the options.
const unsetDegree = -1

var (
	centralWords  = strings.Fields("central centre center hub c 1 yes y true x")
	terminalWords = strings.Fields("terminal leaf spoke client customer t 0 no n false")
	// siteWords mean a terminal only in a column that also names centrals.
	siteWords = strings.Fields("site endpoint subscriber")
)

func (t *table) readSites(ctx context.Context, options Options) (*problem.Spec, error) {
	if err := t.checkChoices(options, nil); err != nil {
		return nil, t.Errorf(t.headerLine, "%w", err)
	}
	return t.readVertices(ctx, options, false)
}

// readVertices reads ids, roles and any positions. Positions that are only for
// display may be incomplete.
func (t *table) readVertices(ctx context.Context, options Options, display bool) (*problem.Spec, error) {
	spec := &problem.Spec{Labels: problem.Labels{Base: 1}}
	t.drop(fromColumn, toColumn, costColumn)
	if err := t.load(ctx); err != nil {
		return nil, err
	}
	axes := t.chooseAxes(options)
	if err := t.checkRivals(spec); err != nil {
		return nil, err
	}
	t.dropSummaries(axes.first)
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
	t.report(spec)
	return spec, nil
}

// idCandidates lists the columns that may name the vertices, best first, and
// how many of them are called so in so many words.
func (t *table) idCandidates() (candidates []int, named int) {
	for _, m := range t.free(idColumn) {
		candidates = append(candidates, m.at)
	}
	named = len(candidates)
	for at, h := range t.headings {
		text := !slices.ContainsFunc(t.rows[:min(len(t.rows), topLines)], func(r row) bool { return !hasLetter(r.cell(at)) })
		if t.unused(at) && !slices.Contains(candidates, at) && (h.namesIDs() || at == 0 && text) {
			candidates = append(candidates, at)
		}
	}
	return candidates, named
}

// readLabels takes the ids from the first candidate whose cells are all filled
// and distinct. The other candidates remain as further names.
func (t *table) readLabels(spec *problem.Spec) error {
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
	for _, at := range candidates {
		if at != t.at[idColumn] {
			spec.Labels.Others = append(spec.Labels.Others, problem.Labels{Names: t.cells(at)})
		}
	}
	if named == 0 && t.at[idColumn] != absent && !t.chosen[idColumn] {
		// Results and commands may know the vertices of such a table by their rows.
		spec.Labels.Others = append(spec.Labels.Others, problem.Labels{Base: 1})
	}
	t.noteCodePage(spec.Labels.Names)
	return nil
}

func (t *table) cells(at int) []string {
	cells := make([]string, len(t.rows))
	for v, r := range t.rows {
		cells[v] = r.cell(at)
	}
	return cells
}

// names returns a column of ids, which must all differ.
func (t *table) names(at int) ([]string, error) {
	for _, r := range t.rows {
		if _, err := t.id(r, at); err != nil {
			return nil, t.withIDHint(err, r.cell(at) == "")
		}
	}
	names := t.cells(at)
	if first, second, same := likeNames(names); same {
		return nil, t.withIDHint(t.Errorf(t.rows[second].line, "id %q is repeated; it is first on %s", names[second], t.place(t.rows[first].line)), true)
	} else if second > 0 {
		t.noteCase(names[first], names[second])
	}
	return names, nil
}

func (t *table) withIDHint(err error, helps bool) error {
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
		if !isASCII(name) {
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

func (t *table) noteCase(a, b string) {
	t.notef("the ids %q and %q differ only in case, and were taken for two vertices", a, b)
}

func (t *table) noteLikeNames(names []string) {
	if first, second, _ := likeNames(names); second > 0 {
		t.noteCase(names[first], names[second])
	}
}

type role uint8

const (
	unstated role = iota
	central
	terminal
	unknown
)

func parseRole(cell string) role {
	switch word := strings.TrimSuffix(cell, ".0"); {
	case missing(word):
		return unstated
	case word == "1" || isWord(word, centralWords):
		return central
	case word == "0" || isWord(word, terminalWords) || isWord(word, siteWords):
		return terminal
	}
	return unknown
}

// readRoles returns each row's role, or nil if the table gives none. A column
// such as "type" may be about something else. It is taken for the roles if it
// names any centrals, unless the degrees or the options say who those are.
func (t *table) readRoles(overridden bool) ([]role, error) {
	at := t.at[roleColumn]
	if at == absent {
		return nil, nil
	}
	roles, undecided := make([]role, len(t.rows)), !t.has(minColumn)
	for v, r := range t.rows {
		roles[v] = parseRole(r.cell(at))
		undecided = undecided || roles[v] == central && missing(r.cell(t.at[minColumn]))
	}
	odd := slices.Index(roles, unknown)
	certain := t.chosen[roleColumn] || t.headings[at].word == roleColumn.String()
	switch named := slices.Contains(roles, central); {
	case odd >= 0 && (certain || named && undecided && !overridden):
		return nil, t.Errorf(t.rows[odd].line, "unknown role %q; write central or terminal (hub or site), or ignore the column %q with --column role=none",
			t.rows[odd].cell(at), t.title(at))
	case odd >= 0 || !named && !certain:
		t.drop(roleColumn)
		return nil, nil
	}
	return roles, nil
}

// limit reads a cell of a degree column. It returns absent for an empty one.
func (t *table) limit(r row, p purpose, noun string) (int, error) {
	cell := r.cell(t.at[p])
	if missing(cell) || p == maxColumn && isWord(cell, infiniteWords) {
		return absent, nil
	}
	degree, err := t.whole([]byte(cell), noun, problem.MaxDegree)
	if err != nil {
		return 0, t.Errorf(r.line, "%w (in the column %q; see --column %s=HEADER)", err, t.title(t.at[p]), p)
	}
	return degree, nil
}

func (t *table) readDegrees(spec *problem.Spec, overridden bool) error {
	roles, err := t.readRoles(overridden)
	if err != nil {
		return err
	}
	// In a column that only marks the centrals, an empty cell is a terminal.
	marks := slices.Contains(roles, central) && !slices.Contains(roles, terminal)
	spec.MinDegree = make([]int, len(t.rows))
	if t.has(maxColumn) {
		spec.MaxDegree = make([]int, len(t.rows))
	}
	doubt := 0
	for v, r := range t.rows {
		least, errLeast := t.limit(r, minColumn, "minimum degree")
		most, errMost := t.limit(r, maxColumn, "maximum degree")
		if err := cmp.Or(errLeast, errMost); err != nil {
			return err
		}
		stated := unstated
		if roles != nil {
			stated = roles[v]
		}
		if stated == unstated && roles != nil && (marks && least <= 1 || least <= 0) {
			stated = terminal
		} else if stated == unstated && roles != nil && doubt == 0 {
			doubt = r.line
		}
		spec.MinDegree[v], err = minimumFor(stated, least, most)
		if err != nil {
			return t.Errorf(r.line, "%w", err)
		}
		if most > 0 {
			spec.MaxDegree[v] = most
		}
	}
	if doubt > 0 {
		t.notef("%s has a minimum degree but no role, and was taken for a central; so are any others like it", t.place(doubt))
	}
	return nil
}

// minimumFor returns the minimum degree of a row with a role and limits, any of
// which may be missing.
func minimumFor(stated role, least, most int) (int, error) {
	switch {
	case stated == terminal && least > 1:
		return 0, fmt.Errorf("a terminal cannot have minimum degree %d", least)
	case stated == terminal || stated == unstated && (least == 0 || least == absent && most <= 0):
		return 0, nil
	case most == 0:
		return 0, errors.New("a central cannot have maximum degree 0; leave the cell empty for no limit")
	case least <= 0:
		return unsetDegree, nil
	}
	return least, problem.CheckLimits(least, max(0, most))
}
