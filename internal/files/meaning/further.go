package meaning

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/geo/layer"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/plan"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const nodesNeed = "a table of nodes needs the column id, and min_degree, max_degree or role"

// readNodes reads the table that goes with a list of links or a matrix, if there is one.
func (r *Reader) readNodes(ctx context.Context) (*plan.Plan, error) {
	if r.NodesFile == "" {
		return &plan.Plan{Spec: new(problem.Spec)}, nil
	}
	w := wish{choices: r.Columns, accept: func(c *columns) bool { return (c.hasRoles() || c.hasPositions()) && (!c.isLinks() || !c.strong) }}
	t, err := r.openVertices(ctx, r.NodesFile, r.NodesSheet, "nodes-sheet", nodesNeed, func(s *table.Sheet) *grid {
		if t := w.findFurther(s); t != nil && t.has(idColumn) {
			return cmp.Or(w.findAnyhow(s), t)
		} else if s.Text.Typed != "" {
			// A caller's table may be there only for its ids, or for the index of a Series.
			w.accept = func(*columns) bool { return true }
		}
		return w.findAnyhow(s)
	})
	if err != nil {
		return nil, err
	}
	nodes, err := r.readVertices(ctx, t, true)
	if err == nil && !t.has(idColumn) {
		err = t.Errorf(t.headerLine, "a table of nodes needs a column of ids among %s; name it with {--column id=HEADER}", t.listed())
	}
	return nodes, err
}

// AddNodes gives vertices that are already named the roles and positions of --nodes.
func (r *Reader) AddNodes(ctx context.Context, p *plan.Plan) error {
	nodes, err := r.readNodes(ctx)
	if err != nil || r.NodesFile == "" {
		return err
	}
	if err := p.Describe(nodes); err != nil {
		return message.Errorf("%s: %w", message.File(r.NodesFile), err)
	}
	return nil
}

// AddPlaces adds the files of hubs, of candidates and of sources.
func (r *Reader) AddPlaces(ctx context.Context, p *plan.Plan) error {
	for _, file := range []struct {
		path, title string
		role        plan.Role
	}{{r.HubsFile, r.HubsSheet, plan.Hub}, {r.CandidatesFile, r.CandidatesSheet, plan.Candidate}, {r.SourcesFile, r.SourcesSheet, plan.Supplied}} {
		if err := r.addHubs(ctx, p, file.path, file.title, file.role); err != nil {
			return err
		}
	}
	return nil
}

// pending is a table of degrees whose rows are read, but not matched with vertices yet.
type pending struct {
	*grid
	source *plan.Source
}

// LoadDegrees reads the files of degrees. It marks the sources among the plan's vertices so far, which the streets have to know before
// they make further ones.
func (r *Reader) LoadDegrees(ctx context.Context, p *plan.Plan) (supplied []bool, err error) {
	w := wish{choices: r.Columns, accept: func(c *columns) bool {
		return c.has(idColumn) && (c.hasRoles() || c.has(unservedColumn) || c.has(loadColumn))
	}}
	supplied = p.Supplied()
	for _, path := range r.DegreesFiles {
		t, err := r.openVertices(ctx, path, "", "", nodesNeed, w.findFurther)
		if err != nil {
			return nil, err
		}
		source, err := loadByID(ctx, p, t)
		if err != nil {
			return nil, err
		}
		r.degrees = append(r.degrees, pending{t, source})
		ids, find, _ := r.finderOf(p, t)
		for k, s := range source.Statements {
			if v, found := find(ids[k]); found && s.Role != plan.Unstated {
				supplied[v] = s.Role == plan.Supplied
			}
		}
	}
	return supplied, nil
}

// AddDegrees adds what those files state.
func (r *Reader) AddDegrees(p *plan.Plan) error {
	for _, d := range r.degrees {
		if err := r.bind(p, d.grid, d.source); err != nil {
			return err
		}
	}
	return nil
}

// addHubs reads a table of hubs, candidates or sources. Beside sites with positions it
// lists further vertices; beside other costs it names some of those there are.
func (r *Reader) addHubs(ctx context.Context, p *plan.Plan, path, title string, role plan.Role) error {
	if path == "" {
		return nil
	}
	flag := role.String() + "s-sheet"
	if role == plan.Supplied {
		if found, err := r.openSupplies(ctx, path, title); found || err != nil {
			return err
		}
	}
	w := wish{choices: r.Columns, accept: func(c *columns) bool { return c.hasPositions() || c.has(idColumn) && !c.isLinks() }}
	t, err := r.openVertices(ctx, path, title, flag, "a table of "+role.String()+"s needs positions or ids", func(s *table.Sheet) *grid {
		if r.first != nil && s.Name == r.first.Name && s.Title == r.first.Title {
			return nil
		}
		return w.findFurther(s)
	})
	if err != nil {
		return err
	}
	t.usual = role
	if p.Points == nil || !t.hasPositions() {
		return r.addByID(ctx, p, t)
	}
	hubs, err := r.readVertices(ctx, t, false)
	if err != nil {
		return err
	}
	if r.ChooseHubs && role == plan.Hub && !t.has(roleColumn) {
		hubs.Notef("with {--choose-hubs}, those of %s that are not opened are linked as sites; to leave them out, give the file as {--candidates}", t.File())
	}
	if err := p.Prepend(hubs, role.String()); err != nil {
		return t.Errorf(0, "%w", err)
	}
	p.Reading.Ignored = append(p.Reading.Ignored, hubs.Reading.Ignored...)
	for purpose, at := range t.at {
		listed := slices.ContainsFunc(p.Reading.Used, func(c problem.Column) bool { return c.Purpose == Purposes[purpose] })
		if at != absent && !listed {
			p.Reading.Used = append(p.Reading.Used, problem.Column{Purpose: Purposes[purpose], Header: t.title(at)})
		}
	}
	return nil
}

// openSupplies reports whether the file of sources has lines, and no places.
func (r *Reader) openSupplies(ctx context.Context, path, title string) (found bool, err error) {
	file, err := r.openFurther(ctx, path)
	if err != nil {
		return false, err
	}
	sheets, err := table.Sheets(ctx, file, wantedAs(title))
	isWanted := func(s *table.Sheet) bool { return wantedAs(title)(s.Title, s.Hidden) }
	if err != nil || slices.ContainsFunc(sheets, func(s *table.Sheet) bool { return isWanted(s) && !holdsLines(s) }) || !slices.ContainsFunc(sheets, isWanted) {
		return false, err
	}
	sheet, err := r.pickAmong(file, sheets, title, "sources-sheet", holdsLines)
	if err == nil {
		r.supplies, err = linesOf(sheet)
	}
	return true, err
}

func holdsLines(s *table.Sheet) bool {
	if s.Layer != table.NoLayer {
		return s.Layer == table.Lines
	}
	column := findLines(s)
	_, rows, _ := column.body(s)
	for k := 0; k < table.TopLines && column.sound && rows.More(); k++ {
		row, _ := rows.Next() // a faulty row has no cells
		if shape, _, _ := parseShape(row.Cell(column.at)); shape.Dimension() != layer.Empty {
			return shape.Dimension() == layer.Lines
		}
	}
	return false
}

// addByID adds what a table states of some vertices that the plan has.
func (r *Reader) addByID(ctx context.Context, p *plan.Plan, t *grid) error {
	source, err := loadByID(ctx, p, t)
	if err != nil {
		return err
	}
	return r.bind(p, t, source)
}

// loadByID returns the statements of the rows.
func loadByID(ctx context.Context, p *plan.Plan, t *grid) (*plan.Source, error) {
	t.keepOnly(idColumn, minColumn, maxColumn, roleColumn, hubCostColumn, unservedColumn, loadColumn)
	if !t.has(idColumn) {
		return nil, t.Errorf(t.headerLine, "the table needs a column of ids among %s; name it with {--column id=HEADER}", t.listed())
	}
	if err := t.load(ctx); err != nil {
		return nil, err
	}
	if t.Argument == "" {
		t.dropSummaries(t.firstOf(maxColumn, minColumn))
	}
	t.respell(p.Labels.Known(p.Count()), t.at[idColumn])
	if err := t.checkRivals(); err != nil {
		return nil, err
	}
	return t.readSource(false, false)
}

// bind gives those to the plan.
func (r *Reader) bind(p *plan.Plan, t *grid, source *plan.Source) (err error) {
	source.Closed = t.Argument == "centrals"
	source.Statements, err = r.byVertex(p, t, source.Statements)
	p.Sources, p.Loaded = append(p.Sources, source), p.Loaded || t.has(loadColumn)
	r.settle(plan.RoleField, t.has(roleColumn) || t.has(minColumn))
	r.settle(plan.MaxField, t.has(maxColumn))
	r.settle(plan.CostField, t.has(hubCostColumn))
	r.settle(plan.UnservedField, t.has(unservedColumn))
	r.hintAtIgnored(t)
	t.report(p.Spec, true)
	return err
}

// finderOf returns what each row calls its vertex, and how that is found. Python may go by the lines of the caller's table.
func (r *Reader) finderOf(p *plan.Plan, t *grid) (ids []string, find problem.Finder, byLine bool) {
	if lines := r.linesOfVertices(p, t); lines != nil {
		return t.cells(t.titled(lineTitle)), func(line string) (int, bool) { v, found := lines[line]; return v, found }, true
	}
	ids = t.cells(t.at[idColumn])
	return ids, p.Labels.FinderFor(p.Count(), slices.Values(ids)), false
}

// byVertex puts the statements of the rows in the order of the plan's vertices.
func (r *Reader) byVertex(p *plan.Plan, t *grid, rows []plan.Statement) ([]plan.Statement, error) {
	ids, find, byLine := r.finderOf(p, t)
	statements := make([]plan.Statement, p.Count())
	for k, id := range ids {
		v, found := find(id)
		switch err := t.fault(t.rows[k], t.at[idColumn]); {
		case err != nil:
			return nil, err
		case !found && byLine: // that row was a total, or a remark
		case !found:
			return nil, t.Errorf(t.rows[k].Line, "the instance has no vertex %q", id)
		case statements[v].Line > 0:
			return nil, t.Errorf(t.rows[k].Line, "this vertex is listed twice")
		default:
			statements[v] = rows[k]
		}
	}
	return statements, nil
}

// lineTitle heads the column in which an argument gives lines of the caller's own table, as a Series does.
const lineTitle = "line"

// linesOfVertices returns the vertex on each of those lines, or nil if there are none, or if that table lists links.
func (r *Reader) linesOfVertices(p *plan.Plan, t *grid) map[string]int {
	givesLines := t.Argument != "" && t.titled(lineTitle) != absent
	listsVertices := len(p.Sources) > 0 && p.Sources[0].File == cmp.Or(r.NodesFile, p.File)
	if !givesLines || !listsVertices {
		return nil
	}
	lines := make(map[string]int, p.Count())
	for v, s := range p.Sources[0].Statements {
		lines[strconv.Itoa(int(s.Line))] = v
	}
	return lines
}
