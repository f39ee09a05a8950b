package table

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/peterstace/simplefeatures/geom"
	_ "modernc.org/sqlite" // the driver

	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/numeric"
)

const maxGeoPackageLayers = 1000

// geoPackage is a copy in memory, so nothing is written beside the file. Only plain tables and their stored
// columns are read, since views and the like would run the file's own SQL.
type geoPackage struct {
	*sql.Conn
	file *textfile.Text
}

type featureTable struct {
	name, column string
	system       int64
}

func readGeoPackage(ctx context.Context, file *textfile.Text, wanted func(string, bool) bool) (sheets []*Sheet, err error) {
	database, err := sql.Open("sqlite", ":memory:")
	if err != nil {
		return nil, err
	}
	defer func() { _ = database.Close() }() // nothing was written
	g := geoPackage{file: file}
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
		// A table with several kinds of geometry gives a sheet for each.
		if !slices.ContainsFunc([]string{"", " points", " lines", " polygons", " sites"}, func(kind string) bool { return wanted(t.name+kind, false) }) {
			sheets = append(sheets, &Sheet{Text: file, Title: t.name, typed: true})
			continue
		}
		found, err := g.read(ctx, t)
		if err != nil {
			return nil, err
		}
		sheets = append(sheets, found...)
	}
	if sheets == nil {
		return nil, file.Errorf(0, "the GeoPackage has neither points nor lines nor polygons")
	}
	if journal, err := os.Stat(file.Name + "-wal"); err == nil && journal.Size() > 0 {
		for _, s := range sheets {
			s.Notices = append(s.Notices, message.New("%s is open in another program, and its latest changes may be missing; close it there", file.File()))
		}
	}
	return sheets, nil
}

func (g geoPackage) open(ctx context.Context) (tables []featureTable, err error) {
	const journalMode = 18 // two bytes of the header; SQLite opens no write-ahead log in memory
	if len(g.file.Data) > journalMode+1 {
		copy(g.file.Data[journalMode:], []byte{1, 1})
	}
	err = g.Raw(func(driver any) error {
		loader, able := driver.(interface{ Deserialize([]byte) error })
		if !able {
			return errors.New("the driver cannot read from memory")
		}
		return loader.Deserialize(g.file.Data)
	})
	if err != nil {
		return nil, err
	}
	if _, err := g.ExecContext(ctx, "PRAGMA trusted_schema = OFF; PRAGMA query_only = ON; PRAGMA cell_size_check = ON"); err != nil {
		return nil, err
	}
	err = g.eachRow(ctx, "gpkg_geometry_columns", func(row map[string]value) error {
		tables = append(tables, featureTable{row["table_name"].text, row["column_name"].text, row["srs_id"].whole()})
		if len(tables) > maxGeoPackageLayers {
			return fmt.Errorf("it is beyond the limit of %d layers", maxGeoPackageLayers)
		}
		return nil
	})
	return tables, err
}

// value is a cell of a table.
type value struct {
	text string
	kind Kind
	blob []byte
}

// Scan implements sql.Scanner.
func (v *value) Scan(stored any) error {
	*v = value{}
	switch stored := stored.(type) {
	case nil:
	case int64:
		v.text, v.kind = strconv.FormatInt(stored, 10), Number
	case float64:
		v.text, v.kind = numeric.Text(stored), Number
	case []byte:
		v.blob = slices.Clone(stored)
	default:
		v.text = strings.TrimSpace(lineEnds.Replace(strings.ToValidUTF8(fmt.Sprint(stored), "\uFFFD")))
	}
	return nil
}

func (v value) whole() int64 {
	number, _ := strconv.ParseInt(v.text, 10, 64) // anything else matches no system
	return number
}

func quoted(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

// columns lists those of a plain table that are stored.
func (g geoPackage) columns(ctx context.Context, table string) (names []string, err error) {
	rows, err := g.QueryContext(ctx, `SELECT c.name FROM pragma_table_list(?1) AS t, pragma_table_xinfo(?1) AS c
		WHERE t.type = 'table' AND c.hidden = 0 ORDER BY c.cid`, table)
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }() // Err tells
	for rows.Next() {
		var name string
		if err := rows.Scan(&name); err != nil {
			return nil, err
		}
		names = append(names, name)
	}
	if err := rows.Err(); err != nil || names != nil {
		return names, err
	}
	return nil, fmt.Errorf("it has no plain table %.40q", table)
}

// eachRow visits a table's rows in their stored order. The map is used again.
func (g geoPackage) eachRow(ctx context.Context, table string, visit func(map[string]value) error) error {
	names, err := g.columns(ctx, table)
	if err != nil {
		return err
	}
	values := make([]value, len(names))
	targets := make([]any, len(names))
	list := make([]string, len(names))
	for k, name := range names {
		// The plus keeps the driver from turning text into dates.
		targets[k], list[k] = &values[k], "+"+quoted(name)
	}
	rows, err := g.QueryContext(ctx, "SELECT "+strings.Join(list, ", ")+" FROM "+quoted(table)+" NOT INDEXED") //nolint:gosec // the names are quoted
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }() // Err tells
	row, room := map[string]value{}, len(g.file.Data)
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return err
		}
		for k, name := range names {
			row[name] = values[k]
			room -= (len(values[k].text) + len(values[k].blob)) / 32
		}
		// Damaged pages may lead in circles, and a column's default stands in every row.
		room--
		if room < 0 {
			return errors.New("its rows are far larger than the file")
		}
		if err := visit(row); err != nil {
			return err
		}
	}
	return rows.Err()
}

func (g geoPackage) system(ctx context.Context, id int64) (system measure.System, err error) {
	err = g.eachRow(ctx, "gpkg_spatial_ref_sys", func(row map[string]value) error {
		switch {
		case row["srs_id"].whole() != id || id <= 0:
		case strings.EqualFold(row["organization"].text, "EPSG") && measure.Coded(int(row["organization_coordsys_id"].whole())).Known():
			system = measure.Coded(int(row["organization_coordsys_id"].whole()))
		case strings.Contains(row["definition"].text, "[") && !strings.Contains(row["srs_name"].text, "Undefined"):
			system = measure.ParseSystem(row["definition"].text)
		}
		return nil
	})
	return system, err
}

func (g geoPackage) read(ctx context.Context, t featureTable) ([]*Sheet, error) {
	names, errColumns := g.columns(ctx, t.name)
	system, errSystem := g.system(ctx, t.system)
	all := newLayers(g.file)
	var fault error
	err := cmp.Or(errColumns, errSystem)
	if err == nil {
		err = g.eachRow(ctx, t.name, func(row map[string]value) error {
			fault = all.addStored(names, row, t.column)
			return fault
		})
	}
	if err != nil {
		return nil, cmp.Or(ctx.Err(), fault, g.file.Errorf(0, "the layer %.40q cannot be read: %w", t.name, err))
	}
	if system.Name != "" {
		all.settle(system)
	}
	return all.sheets(t.name), nil
}

func (all *layers) addStored(names []string, row map[string]value, geometryColumn string) error {
	var properties []property
	var blob []byte
	for _, name := range names {
		if strings.EqualFold(name, geometryColumn) {
			blob = row[name].blob
		} else {
			properties = append(properties, property{name, row[name].text, row[name].kind})
		}
	}
	figure, err := storedFigure(blob)
	if err != nil {
		return all.faultOfNext(err)
	}
	return all.add(figure, properties)
}

// storedFigure reads well-known binary, after GeoPackage's own header and envelope.
func storedFigure(blob []byte) (Figure, error) {
	const header = 8
	if len(blob) < header || string(blob[:2]) != "GP" {
		return Figure{}, errNoPosition
	}
	envelopeSizes, kind := [8]int{0, 32, 48, 48, 64}, blob[3]>>1&7
	envelope := envelopeSizes[kind]
	body := blob[min(len(blob), header+envelope):]
	if _, sound := skipBinary(body, 0); !sound {
		return Figure{}, errors.New("its geometry is damaged, or has curves; make those straight first")
	}
	g, err := geom.UnmarshalWKB(body, geom.NoValidate{})
	if err != nil {
		return Figure{}, fmt.Errorf("its geometry is damaged: %w", err)
	}
	return figureOf(g)
}

// skipBinary passes over a geometry, to see that its counts and its depth are within its bytes before any room is made for them.
func skipBinary(data []byte, depth int) (rest []byte, sound bool) {
	const point, line, polygon, collection, deepest = 1, 2, 3, 7, 4
	if len(data) < 9 || data[0] > 1 || depth > deepest {
		return nil, false
	}
	var order binary.ByteOrder = binary.BigEndian
	if data[0] == 1 {
		order = binary.LittleEndian
	}
	code := order.Uint32(data[1:])
	kind, axes := code%1000, 2+uint64(code/1000+1)/2
	data, sound = data[5:], kind >= point && kind <= collection && code < 4000
	take := func(bytes uint64) []byte {
		sound = sound && bytes <= uint64(len(data))
		if !sound {
			return make([]byte, 4)
		}
		taken := data[:bytes]
		data = data[bytes:]
		return taken
	}
	if kind == point {
		take(8 * axes)
		return data, sound
	}
	count := order.Uint32(take(4))
	if kind == line {
		take(8 * axes * uint64(count))
		return data, sound
	}
	for ; count > 0 && sound; count-- {
		if kind == polygon {
			take(8 * axes * uint64(order.Uint32(take(4))))
		} else {
			data, sound = skipBinary(data, depth+1)
		}
	}
	return data, sound
}
