package table

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/geo/crs"
	"github.com/mdfmst/mdfmst/internal/geo/layer"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/numeric"
)

const maxGeoPackageLayers = 1000

// geoPackage is a copy in memory, so nothing is written beside the file. Only plain tables are read, since a
// view's SQL may run without end.
type geoPackage struct {
	*sql.Conn
	file *textfile.Text
	data []byte
}

// storedTable has no column of shapes if it has only attributes.
type storedTable struct {
	name, column string
	system       int64
}

// MadeTable holds, as JSON, how a plan of ours was made.
const MadeTable = "mdfmst_plan"

var errNoPlainTable = errors.New("it is a view, or missing; save it as a layer of its own")

func readGeoPackage(ctx context.Context, file *textfile.Text, wanted func(string, bool) bool) (sheets []*Sheet, err error) {
	database, err := sql.Open("sqlite", ":memory:")
	if err != nil {
		return nil, err
	}
	defer func() { _ = database.Close() }() // nothing was written
	log := readLog(file.Name)
	g := geoPackage{file: file, data: withLog(file.Data, log)}
	g.Conn, err = database.Conn(ctx)
	if err != nil {
		return nil, err
	}
	defer func() { _ = g.Close() }()
	tables, err := g.open(ctx)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), file.Errorf(0, "this is no GeoPackage with features, or a damaged one: %w", err))
	}
	for _, t := range tables {
		sheets = append(sheets, g.sheetsOf(ctx, t, t.column == "" && tables[0].column != "", wanted)...)
	}
	if ctx.Err() != nil || sheets == nil {
		return nil, cmp.Or(ctx.Err(), file.Errorf(0, "the GeoPackage has neither points nor lines nor polygons"))
	}
	for k := 0; k < len(sheets) && len(log) > 0; k++ {
		sheets[k].Notices = append(sheets[k].Notices, message.New("%s is open in another program, and was read as that last saved it", file.File()))
	}
	return sheets, nil
}

// sheetsOf gives a sheet for each dimension of a table's shapes. A fault stays with its sheet.
func (g geoPackage) sheetsOf(ctx context.Context, t storedTable, hidden bool, wanted func(string, bool) bool) []*Sheet {
	unread := &Sheet{Text: g.file, Title: t.name, Hidden: hidden, typed: true}
	if !slices.ContainsFunc([]string{"", " points", " lines", " polygons", " sites"}, func(kind string) bool { return wanted(t.name+kind, hidden) }) {
		return []*Sheet{unread}
	}
	m, err := g.read(ctx, t)
	if err != nil {
		unread.Fault, unread.Hidden = err, errors.Is(err, errNoPlainTable)
		return []*Sheet{unread}
	}
	return m.sheets(g.file)
}

func (g geoPackage) open(ctx context.Context) (tables []storedTable, err error) {
	const journalMode = 18 // two bytes of the header; SQLite opens no write-ahead log in memory
	if len(g.data) > journalMode+1 {
		copy(g.data[journalMode:], []byte{1, 1})
	}
	err = g.Raw(func(driver any) error {
		loader, able := driver.(interface{ Deserialize([]byte) error })
		if !able {
			return errors.New("the driver cannot read from memory")
		}
		return loader.Deserialize(g.data)
	})
	if err != nil {
		return nil, err
	}
	if _, err := g.ExecContext(ctx, "PRAGMA trusted_schema = OFF; PRAGMA query_only = ON; PRAGMA cell_size_check = ON"); err != nil {
		return nil, err
	}
	// A generated column could otherwise make values of any size.
	if _, err := sqlite.Limit(g.Conn, sqlite3.SQLITE_LIMIT_LENGTH, min(len(g.data), 1<<30)); err != nil {
		return nil, err
	}
	add := func(t storedTable) error {
		tables = append(tables, t)
		if len(tables) > maxGeoPackageLayers {
			return fmt.Errorf("it is beyond the limit of %d layers", maxGeoPackageLayers)
		}
		return nil
	}
	errShapes := g.eachNamed(ctx, "gpkg_geometry_columns", func(row map[string]string) error {
		return add(storedTable{row["table_name"], row["column_name"], whole(row["srs_id"])})
	})
	errOthers := g.eachNamed(ctx, "gpkg_contents", func(row map[string]string) error {
		if name := row["table_name"]; row["data_type"] == "attributes" && name != "layer_styles" && name != MadeTable {
			return add(storedTable{name: name})
		}
		return nil
	})
	if errors.Is(errShapes, errNoPlainTable) {
		return tables, errOthers
	}
	return tables, errShapes
}

// stored is a cell of a table.
type stored layer.Value

// Scan implements sql.Scanner.
func (v *stored) Scan(cell any) error {
	switch cell := cell.(type) {
	case nil:
		*v = stored{}
	case int64:
		*v = stored{strconv.FormatInt(cell, 10), layer.Number}
	case float64:
		*v = stored{numeric.Text(cell), layer.Number}
	case []byte:
		*v = stored{string(cell), layer.Bytes}
	default:
		*v = stored{strings.ToValidUTF8(fmt.Sprint(cell), "\uFFFD"), layer.Text}
	}
	return nil
}

func whole(text string) int64 {
	number, _ := strconv.ParseInt(text, 10, 64) // anything else matches no system
	return number
}

func quoted(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

// fields lists the columns of a plain table.
func (g geoPackage) fields(ctx context.Context, table string) (fields []layer.Field, err error) {
	rows, err := g.QueryContext(ctx, `SELECT c.name, c.type, c.pk = 1 FROM pragma_table_list(?1) AS t, pragma_table_xinfo(?1) AS c
		WHERE t.type = 'table' ORDER BY c.cid`, table)
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }() // Err tells
	for rows.Next() {
		var f layer.Field
		if err := rows.Scan(&f.Name, &f.Type, &f.Key); err != nil {
			return nil, err
		}
		f.Type = strings.ToUpper(cmp.Or(f.Type, "TEXT"))
		fields = append(fields, f)
	}
	if err := rows.Err(); err != nil || fields != nil {
		return fields, err
	}
	return nil, errNoPlainTable
}

// eachRow visits a table's rows in their stored order. The slice is used again.
func (g geoPackage) eachRow(ctx context.Context, table string, fields []layer.Field, visit func([]layer.Value) error) error {
	values, targets, list := make([]layer.Value, len(fields)), make([]any, len(fields)), make([]string, len(fields))
	for k, f := range fields {
		// The plus keeps the driver from turning text into dates.
		targets[k], list[k] = (*stored)(&values[k]), "+"+quoted(f.Name)
	}
	rows, err := g.QueryContext(ctx, "SELECT "+strings.Join(list, ", ")+" FROM "+quoted(table)+" NOT INDEXED") //nolint:gosec // the names are quoted
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }() // Err tells
	for room := len(g.data); rows.Next(); room-- {
		if err := rows.Scan(targets...); err != nil {
			return err
		}
		for _, value := range values {
			room -= len(value.Text) / 32
		}
		// Damaged pages may lead in circles, and a column's default stands in every row.
		if room < 0 {
			return errors.New("its rows are far larger than the file")
		}
		if err := visit(values); err != nil {
			return err
		}
	}
	return rows.Err()
}

// eachNamed is eachRow for the format's own tables.
func (g geoPackage) eachNamed(ctx context.Context, table string, visit func(map[string]string) error) error {
	fields, err := g.fields(ctx, table)
	if err != nil {
		return err
	}
	row := map[string]string{}
	return g.eachRow(ctx, table, fields, func(values []layer.Value) error {
		for k, f := range fields {
			row[f.Name] = values[k].Text
		}
		return visit(row)
	})
}

func (g geoPackage) system(ctx context.Context, id int64) (system crs.System, err error) {
	if id <= 0 {
		return system, nil
	}
	err = g.eachNamed(ctx, "gpkg_spatial_ref_sys", func(row map[string]string) (err error) {
		if whole(row["srs_id"]) != id || strings.Contains(row["srs_name"], "Undefined") {
			return nil
		}
		var definition string
		for _, column := range []string{"definition_12_063", "definition"} {
			if strings.Contains(row[column], "[") {
				definition = row[column]
			}
		}
		if authority := strings.ToUpper(row["organization"]); authority == "EPSG" || authority == "ESRI" {
			system, err = crs.Parse(authority + ":" + row["organization_coordsys_id"])
			system.Definition = definition
		}
		if !system.Known() && definition != "" {
			system, err = crs.Parse(definition)
		}
		return err
	})
	return system, err
}

func (g geoPackage) read(ctx context.Context, t storedTable) (*Map, error) {
	fields, errFields := g.fields(ctx, t.name)
	system, errSystem := g.system(ctx, t.system)
	shapes := slices.IndexFunc(fields, func(f layer.Field) bool { return strings.EqualFold(f.Name, t.column) })
	m := &Map{Layer: layer.Layer{Name: t.name, Fields: slices.Clone(fields)}}
	if shapes >= 0 {
		m.Fields = slices.Delete(m.Fields, shapes, shapes+1)
	}
	var fault error
	err := cmp.Or(errFields, errSystem)
	if err == nil {
		err = g.eachRow(ctx, t.name, fields, func(values []layer.Value) error {
			fault = m.addStored(g.file, fields, values, shapes)
			return fault
		})
	}
	if err != nil {
		return nil, cmp.Or(fault, g.file.Errorf(0, "the layer %.40q cannot be read: %w", t.name, err))
	}
	m.settle(system)
	// The standard calls this one geographic, but GDAL has also written it for none.
	if t.system == 0 && shapes >= 0 && m.extent.LooksLikeDegrees(crs.Shaped) {
		m.System.Degrees = true
		m.Doubt = message.New("the layer's coordinate system is undefined; its positions fit on the globe, and were read as degrees; see {--metric}")
	}
	// Most files have no such table.
	_ = g.eachNamed(ctx, MadeTable, func(row map[string]string) error { return json.Unmarshal([]byte(row["made"]), &m.Made) })
	return m, nil
}

func (m *Map) addStored(file *textfile.Text, fields []layer.Field, values []layer.Value, shapes int) (err error) {
	k := len(m.Features)
	f := layer.Feature{Number: int64(k + 1), Values: make([]layer.Value, 0, len(m.Fields))}
	for at, value := range values {
		if fields[at].Key && value.Kind == layer.Number {
			f.Number = whole(value.Text)
		}
		if at != shapes {
			f.Values = append(f.Values, value)
		} else if value.Kind != layer.Null {
			f.Shape, err = storedShape([]byte(value.Text))
		}
	}
	if err := cmp.Or(err, m.add(f)); err != nil {
		return faultOf(file, k, f.Number, err)
	}
	return nil
}

// storedShape reads well-known binary, after GeoPackage's own header and envelope.
func storedShape(blob []byte) (layer.Shape, error) {
	const header = 8
	if len(blob) < header || string(blob[:2]) != "GP" {
		return layer.Shape{}, errors.New("its geometry is damaged")
	}
	envelope := [8]int{0, 32, 48, 48, 64}[blob[3]>>1&7]
	shape, _, err := layer.ParseBinary(blob[min(len(blob), header+envelope):])
	return shape, err
}
