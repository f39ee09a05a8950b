package meaning

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/plan"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Pair is an edge as a list names it.
type Pair struct {
	Where   message.Message // its file and line
	U, V    int
	Cost    float64
	HasCost bool
}

// List is a file of links.
type List struct {
	Pairs []Pair
	// Drawing is set for a layer that lies where the instance does. Faults says where its shapes and its names disagree, or the instance.
	Drawing *plan.Drawing
	Faults  []message.Message
}

// Use is what a list is read for.
type Use uint8

// The uses. A plan of ours is matched by place, unless it is checked.
const (
	Checked Use = iota
	Started     // as a warm start
	Required
	Forbidden // all but the ends are ignored
)

// networkxData is the dictionary that networkx writes after an edge's ends.
var networkxData = regexp.MustCompile(`(?m)[ \t,;]+\{(?:[^\n]*'(?:weight|cost)': (?:np\.\w+\()?([^,})\n]+))?[^\n]*\}[ \t]*$`)

// plainTable reads lines `u v` or `u v cost`, separated by whatever the first one uses.
// If loose, the lines may go on with anything.
func plainTable(sheet *table.Sheet, loose bool) (*grid, error) {
	t := &grid{Sheet: sheet, columns: newColumns([]string{"u", "v", "cost"}, nil), body: sheet.Rows(0)}
	if !sheet.Typed() {
		t.body = splitPlain(sheet.String())
	}
	t.Semicolons = t.body.Delimiter == ';'
	for t.body.More() {
		r, err := t.body.Next()
		if err != nil {
			return nil, t.Errorf(r.Line, "%w", err)
		}
		if comment := slices.IndexFunc(r.Cells, func(cell string) bool { return cell == "#" || strings.HasPrefix(cell, "# ") }); comment >= 0 {
			r.Cells = r.Cells[:comment]
		}
		if r.Filled() > 0 && (!strings.HasPrefix(r.Cell(0), "#") || r.Detail(0).Kind == table.Error) {
			t.rows = append(t.rows, r)
		}
	}
	t.dropFootnotes()
	for _, r := range t.rows {
		if r.Cell(1) == "" && !mayBeSummary(r.Cell(0)) || r.Filled() > 3 && !loose {
			return nil, t.Errorf(r.Line, "expected `u v` or `u v cost`; a table with more columns needs a header such as `from,to,cost`")
		}
	}
	return t, nil
}

func splitPlain(body string) table.Cursor {
	if strings.Contains(body, "{") {
		body = networkxData.ReplaceAllString(body, " $1")
	}
	for line := range strings.Lines(body) {
		line = strings.TrimSpace(line)
		if line == "" || line[0] == '#' {
			continue
		}
		for _, delimiter := range []byte("\t;,") {
			first := table.Split(line, delimiter)
			r, err := first.Next()
			// In `1 2 3,5` the comma is a decimal one.
			decimalComma := r.Filled() == 2 && strings.Count(r.Cell(0), " ") == 2 && textfile.Decimal.MatchString(r.Cell(1))
			if err == nil && r.Filled() > 1 && !decimalComma {
				return table.Split(body, delimiter)
			}
		}
		break
	}
	return table.Split(body, table.Spaces)
}

// pairTable loads a table with the ends of links, or else a plain list.
func (r *Reader) pairTable(ctx context.Context, file *textfile.Text, sheets []*table.Sheet, known func(id string) bool, withCosts bool) (*grid, error) {
	w := wish{choices: r.Columns, known: known, accept: func(c *columns) bool {
		// Vertices may well be called a and b.
		isTitle := func(p purpose) bool { return c.has(p) && !known(c.title(c.at[p])) }
		return c.has(fromColumn, toColumn) && (isTitle(costColumn) || isTitle(fromColumn) || isTitle(toColumn))
	}}
	sheet, err := r.pickAmong(file, sheets, "", "", func(s *table.Sheet) bool { return s.Layer != table.Points && w.findFurther(s) != nil })
	if err != nil {
		return nil, err
	}
	t := w.findFurther(sheet)
	if sheet.Layer != table.NoLayer && (t == nil || sheet.Layer == table.Points) {
		return nil, sheet.Errorf(0, "links are lines with the properties from and to; name others with {--column from=NAME} {--column to=NAME}")
	}
	// A list whose first ids only look like a header is still a list.
	plain, errPlain := plainTable(sheet, !withCosts)
	hasRows := errPlain == nil && len(plain.rows) > 0
	startsWithLink := hasRows && known(plain.rows[0].Cell(0)) && known(plain.rows[0].Cell(1))
	if t == nil || t.headerLine > 0 && startsWithLink {
		return plain, errPlain
	}
	r.claim(t)
	t.keepOnly(fromColumn, toColumn, costColumn)
	t.notices = sheetNotices(sheet, "")
	if err := t.load(ctx); err != nil && !errors.Is(err, errNoRows) {
		return nil, err
	}
	return t, nil
}

// ReadPairs reads a list of edges among the vertices of a specification, which gets the notices: lines `u v` or `u v cost`,
// or a table with the columns from and to.
func (r *Reader) ReadPairs(ctx context.Context, file *textfile.Text, spec *problem.Spec, use Use) (list List, err error) {
	sheets, err := table.Sheets(ctx, file, wantedAs(""))
	if err != nil {
		return list, err
	}
	if d := ourDrawing(sheets, spec); d != nil {
		return ListOf(d, spec, use), firstFault(sheets)
	}
	t, err := r.pairTable(ctx, file, sheets, spec.Labels.Known(len(spec.Vertices)), use != Forbidden)
	if err != nil || len(t.rows) == 0 {
		return list, err
	}
	if use == Forbidden {
		t.drop(costColumn)
	}
	list.Pairs, err = t.readPairs(spec)
	if err == nil && use == Checked && t.Layer == table.Lines && spec.Reading.Mapped {
		list.Drawing, list.Faults = t.checkShapes(spec, list.Pairs)
	}
	return list, err
}

func (t *grid) readPairs(spec *problem.Spec) (pairs []Pair, err error) {
	labels, n := &spec.Labels, len(spec.Vertices)
	known := labels.Known(n)
	from, to, cost := t.at[fromColumn], t.at[toColumn], t.at[costColumn]
	t.respell(known, from, to)
	for _, r := range t.rows {
		for _, at := range [2]int{from, to} {
			id, quoted := strings.CutPrefix(r.Cell(at), "'")
			marked := quoted && textfile.MarkText(id) != id && known(id)
			if marked && (t.headerLine > 0 || !known(r.Cell(at))) {
				r.Cells[at] = id
			}
		}
	}
	t.learnCosts(cost)
	if slices.ContainsFunc(t.rows, func(r table.Row) bool { return !known(r.Cell(from)) || !known(r.Cell(to)) }) {
		t.dropSummaries(cost)
	}
	find := labels.FinderFor(n, t.endNames)
	for _, r := range t.rows {
		pair := Pair{Where: t.Where(r.Line), HasCost: !textfile.Missing(r.Cell(cost))}
		var ends [2]int
		for k, at := range [2]int{from, to} {
			id := r.Cell(at)
			v, found := find(id)
			if !found {
				var advice message.Message
				if len(pairs) == 0 && t.headerLine == 0 {
					advice = message.New("; if this is a header, name its columns with {--column from=HEADER} {--column to=HEADER}")
				}
				return nil, cmp.Or(t.fault(r, at), t.Errorf(r.Line, "it does not fit the instance, which has no vertex %q%s", id, advice))
			}
			ends[k] = v
		}
		pair.U, pair.V = ends[0], ends[1]
		if pair.HasCost {
			pair.Cost, err = t.number(r, cost)
		}
		if err != nil {
			return nil, err
		}
		pairs = append(pairs, pair)
	}
	if t.headerLine > 0 && t.costIsGuessed() {
		t.notef("the column %q of %s replaces the costs of its links; rename it, or give {--column cost=none}, if it should not", t.title(cost), t.File())
	}
	if t.headerLine == 0 {
		t.headings = nil // a plain list has no columns to name
	}
	t.report(spec, true)
	return pairs, nil
}

// costIsGuessed reports whether the column of costs is called a length, or is one of several and not called the cost.
func (t *grid) costIsGuessed() bool {
	found := t.free(costColumn)
	if !t.has(costColumn) || t.chosen[costColumn] || len(found) == 0 {
		return false
	}
	return found[0].rank >= moneySynonyms || len(found) > 1 && found[0].rank > 0
}

// FixedLinks reads files of required links, which may have costs, or of forbidden ones.
func (r *Reader) FixedLinks(ctx context.Context, spec *problem.Spec, paths []string, use Use) (links []problem.FixedLink, err error) {
	for _, path := range paths {
		text, err := r.Files.Read(ctx, path, r.Encoding)
		if errors.Is(err, textfile.ErrEmpty) {
			spec.Notef("%s is empty, so it fixes no links", message.File(path))
			continue
		} else if err != nil {
			return nil, err
		}
		list, err := r.ReadPairs(ctx, text, spec, use)
		if err != nil {
			return nil, err
		} else if list.Faults != nil {
			return nil, message.Errorf("%s", list.Faults[0])
		}
		if len(list.Pairs) == 0 {
			spec.Notef("%s lists no links", message.File(path))
		}
		for _, pair := range list.Pairs {
			links = append(links, problem.FixedLink{
				U: int32(pair.U), V: int32(pair.V), Cost: pair.Cost, HasCost: pair.HasCost, Where: pair.Where,
			})
		}
	}
	return links, nil
}

// IsPlainEdges reports whether the text starts as a list of edges with no first
// line of counts. Named says that its ends are not numbers.
func IsPlainEdges(text *textfile.Text) (plain, named bool) {
	top := *text
	top.Data = top.Data[:min(len(top.Data), textfile.SniffBytes)]
	if len(top.Data) < len(text.Data) {
		top.Data = top.Data[:bytes.LastIndexByte(top.Data, '\n')+1]
	}
	t, err := plainTable(&table.Sheet{Text: &top}, false)
	if err != nil || len(t.rows) == 0 {
		return false, false
	}
	plain = !slices.ContainsFunc(t.rows, func(r table.Row) bool { return !textfile.Decimal.MatchString(r.Cell(2)) })
	words := func(at int) bool {
		return slices.ContainsFunc(t.rows, func(r table.Row) bool {
			return !textfile.Decimal.MatchString(r.Cell(at)) && !textfile.Endless(r.Cell(at))
		})
	}
	return plain, plain && (words(0) && words(1) || bytes.Contains(top.Data, []byte("{")))
}

// ReadPlainEdges reads lines `u v cost`, as networkx writes them.
func (r *Reader) ReadPlainEdges(ctx context.Context, sheet *table.Sheet) (*plan.Plan, error) {
	t, err := plainTable(sheet, false)
	p, errNodes := r.readNodes(ctx)
	if err := cmp.Or(err, errNodes); err != nil {
		return nil, err
	}
	if err := t.checkForCounts(); err != nil {
		return nil, err
	}
	if err := t.addLinks(p.Spec, r.NodesFile); err != nil {
		return nil, err
	}
	t.mergeDirections(p.Spec, t.lineOfRow)
	p.Notices = append(p.Notices, t.notices...)
	return p, nil
}

// CheckForCounts is checkForCounts for a sheet that may be anything.
func CheckForCounts(sheet *table.Sheet) error {
	if t, _ := plainTable(sheet, false); t != nil && len(t.rows) > 0 {
		return t.checkForCounts()
	}
	return nil
}

// checkForCounts refuses a first line `vertices edges something`.
func (t *grid) checkForCounts() error {
	first := t.rows[0]
	n, errN := strconv.Atoi(first.Cell(0))
	m, errM := strconv.Atoi(first.Cell(1))
	beyond := func(r table.Row) bool {
		u, _ := strconv.Atoi(r.Cell(0))
		v, _ := strconv.Atoi(r.Cell(1))
		return max(u, v) > n
	}
	countsRows := errM == nil && m == len(t.rows)-1 && m >= 2
	if errN != nil || !countsRows || slices.ContainsFunc(t.rows[1:], beyond) {
		return nil
	}
	return t.Errorf(first.Line, "the first line is a header of three numbers, as in OR-Library's p-median files: %d vertices, %d edges and one more; "+
		"remove the third number, or put `from to cost` above the line if it is an edge", n, m)
}
