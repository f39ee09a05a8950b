package format

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/problem"
)

// Pair is an edge as a list names it.
type Pair struct {
	Line    int
	U, V    int
	Cost    float64
	HasCost bool
}

// networkxData is the dictionary that networkx writes after an edge's ends.
var networkxData = regexp.MustCompile(`(?m)[ \t,;]+\{(?:[^\n]*'(?:weight|cost)': (?:np\.\w+\()?([^,})\n]+))?[^\n]*\}[ \t]*$`)

// plainTable reads lines `u v` or `u v cost`, separated by whatever the first one uses.
func plainTable(text *Text) (*table, error) {
	t := &table{Text: text, columns: newColumns([]string{"u", "v", "cost"}, nil), delimiter: spaces}
	body := text.asString()
	if strings.Contains(body, "{") {
		body = networkxData.ReplaceAllString(body, " $1")
	}
	for line := range strings.Lines(body) {
		line = strings.TrimSpace(line)
		if line == "" || line[0] == '#' {
			continue
		}
		for _, delimiter := range []byte("\t;,") {
			r, err := (&splitter{text: line, delimiter: delimiter}).next()
			// In `1 2 3,5` the comma is a decimal one.
			if err == nil && r.filled() > 1 && (r.filled() > 2 || strings.Count(r.cell(0), " ") != 2 || !decimal.MatchString(r.cell(1))) {
				t.delimiter = delimiter
				break
			}
		}
		break
	}
	t.semicolons = t.delimiter == ';'
	for s := (splitter{text: body, delimiter: t.delimiter, line: 1}); s.text != ""; {
		r, err := s.next()
		if err != nil {
			return nil, t.Errorf(r.line, "%w", err)
		}
		if comment := slices.IndexFunc(r.cells, func(cell string) bool { return cell == "#" || strings.HasPrefix(cell, "# ") }); comment >= 0 {
			r.cells = r.cells[:comment]
		}
		switch {
		case r.filled() == 0 || strings.HasPrefix(r.cell(0), "#"):
		case r.cell(1) == "" || r.filled() > 3:
			return nil, t.Errorf(r.line, "expected `u v` or `u v cost`; a table with more columns needs a header such as `from,to,cost`")
		default:
			t.rows = append(t.rows, r)
		}
	}
	return t, nil
}

// pairTable loads a table with the ends of links, or else a plain list.
func pairTable(ctx context.Context, text *Text, known func(id string) bool) (*table, error) {
	isHeader := func(c *columns) bool {
		// Vertices may well be called a and b.
		return c.has(fromColumn, toColumn) && (c.has(costColumn) && !known(c.title(c.at[costColumn])) ||
			!known(c.title(c.at[fromColumn])) || !known(c.title(c.at[toColumn])))
	}
	text, err := asTable(ctx, text, "", "", func(text *Text) bool { return findAnyTable(text, nil, isHeader) != nil })
	if err != nil {
		return nil, err
	}
	plain, errPlain := plainTable(text)
	t := findAnyTable(text, nil, isHeader)
	if t == nil || errPlain == nil && len(plain.rows) > 0 && known(plain.rows[0].cell(0)) && known(plain.rows[0].cell(1)) {
		return plain, errPlain
	}
	t.drop(idColumn, xColumn, yColumn, latColumn, lonColumn, minColumn, maxColumn, roleColumn)
	if err := t.load(ctx); err != nil && !errors.Is(err, errNoRows) {
		return nil, err
	}
	return t, nil
}

// textMark matches the ids before which a tree's CSV puts a spreadsheet's text mark.
var textMark = regexp.MustCompile(`^'*[=+\-@\t\r]`)

// MarkText keeps a spreadsheet from running a name as a formula. Names that
// start like a marked one get a mark too, so that all stay distinct.
func MarkText(id string) string {
	if textMark.MatchString(id) {
		return "'" + id
	}
	return id
}

// ReadPairs reads a list of edges among n vertices: lines `u v` or `u v cost`,
// or a table with the columns from and to.
func ReadPairs(ctx context.Context, text *Text, labels *problem.Labels, n int) (pairs []Pair, notices []string, err error) {
	finders := labels.Finders(n)
	known := func(id string) bool {
		return slices.ContainsFunc(finders, func(find problem.Finder) bool { _, found := find(id); return found })
	}
	t, err := pairTable(ctx, text, known)
	if err != nil || len(t.rows) == 0 {
		return nil, nil, err
	}
	from, to, cost := t.at[fromColumn], t.at[toColumn], t.at[costColumn]
	for _, r := range t.rows {
		for _, at := range [2]int{from, to} {
			if id, marked := strings.CutPrefix(r.cell(at), "'"); marked && textMark.MatchString(id) && known(id) && (t.headerLine > 0 || !known(r.cell(at))) {
				r.cells[at] = id
			}
		}
	}
	t.learnNotation(cost)
	find := labels.FinderFor(n, t.endNames)
	for _, r := range t.rows {
		pair := Pair{Line: r.line, HasCost: !missing(r.cell(cost))}
		for k, end := range [2]*int{&pair.U, &pair.V} {
			id := r.cell([2]int{from, to}[k])
			v, found := find(id)
			if !found {
				return nil, nil, t.Errorf(r.line, "it does not fit the instance, which has no vertex %q", id)
			}
			*end = v
		}
		if pair.HasCost {
			pair.Cost, err = t.number(r, cost)
		}
		if err != nil {
			return nil, nil, err
		}
		pairs = append(pairs, pair)
	}
	if found := t.free(costColumn); t.headerLine > 0 && len(found) > 0 && (found[0].rank >= moneySynonyms || len(found) > 1 && found[0].rank > 0) {
		t.notef("the column %q of %s replaces the costs of its links; rename it if it should not", t.title(cost), t.Name)
	}
	return pairs, t.notices, nil
}

// readFixedLinks reads files of required links, which may have costs, or of forbidden ones.
func readFixedLinks(ctx context.Context, spec *problem.Spec, paths []string, encoding string, priced bool) (links []problem.FixedLink, err error) {
	for _, path := range paths {
		text, err := ReadTextFile(ctx, path, encoding)
		if errors.Is(err, errEmpty) {
			spec.Notef("%s is empty, so it fixes no links", path)
			continue
		} else if err != nil {
			return nil, err
		}
		pairs, notices, err := ReadPairs(ctx, text, &spec.Labels, len(spec.MinDegree))
		if err != nil {
			return nil, err
		}
		if len(pairs) == 0 {
			spec.Notef("%s lists no links", path)
		}
		for _, pair := range pairs {
			links = append(links, problem.FixedLink{
				U: int32(pair.U), V: int32(pair.V), Cost: pair.Cost, Priced: pair.HasCost && priced, Where: text.where(pair.Line),
			})
		}
		spec.Notices = append(spec.Notices, slices.DeleteFunc(notices, func(notice string) bool { return !priced && strings.Contains(notice, "replaces the costs") })...)
	}
	return links, nil
}

// isPlainEdges reports whether the text starts as a list of edges with no first
// line of counts. Named says that its ends are not numbers.
func isPlainEdges(text *Text) (plain, named bool) {
	top := *text
	top.Data = top.Data[:min(len(top.Data), sniffBytes)]
	if len(top.Data) < len(text.Data) {
		top.Data = top.Data[:bytes.LastIndexByte(top.Data, '\n')+1]
	}
	t, err := plainTable(&top)
	if err != nil || len(t.rows) == 0 {
		return false, false
	}
	plain = !slices.ContainsFunc(t.rows, func(r row) bool { return !decimal.MatchString(r.cell(2)) })
	words := func(at int) bool {
		return slices.ContainsFunc(t.rows, func(r row) bool { return !decimal.MatchString(r.cell(at)) && !noLink(r.cell(at)) })
	}
	return plain, plain && (words(0) && words(1) || bytes.Contains(top.Data, []byte("{")))
}

// readPlainEdges reads lines `u v cost`, as networkx writes them.
func readPlainEdges(ctx context.Context, text *Text, options Options) (*problem.Spec, error) {
	t, err := plainTable(text)
	spec, _, errNodes := readNodes(ctx, options)
	if err := cmp.Or(err, errNodes); err != nil {
		return nil, err
	}
	if err := t.checkForCounts(); err != nil {
		return nil, err
	}
	if err := t.addLinks(spec, options.NodesFile); err != nil {
		return nil, err
	}
	spec.Notices = append(spec.Notices, t.notices...)
	return spec, nil
}

// checkForCounts refuses a first line `vertices edges something`.
func (t *table) checkForCounts() error {
	first := t.rows[0]
	n, errN := strconv.Atoi(first.cell(0))
	m, errM := strconv.Atoi(first.cell(1))
	beyond := func(r row) bool {
		u, _ := strconv.Atoi(r.cell(0))
		v, _ := strconv.Atoi(r.cell(1))
		return max(u, v) > n
	}
	if errN != nil || errM != nil || m != len(t.rows)-1 || m < 2 || slices.ContainsFunc(t.rows[1:], beyond) {
		return nil
	}
	return t.Errorf(first.line, "the first line is a header of three numbers, as in OR-Library's p-median files: %d vertices, %d edges and one more; "+
		"remove the third number, or put `from to cost` above the line if it is an edge", n, m)
}
