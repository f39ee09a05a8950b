package output

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	_ "modernc.org/sqlite" // the driver

	"github.com/mdfmst/mdfmst/internal/geo/crs"
	"github.com/mdfmst/mdfmst/internal/geo/layer"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/present/network"
)

// The tables are those of the standard, version 1.3, but for QGIS's styles and for how the plan was made.
const geoPackageSchema = `
PRAGMA application_id = 0x47504B47; PRAGMA user_version = 10300; PRAGMA journal_mode = OFF;
BEGIN;
CREATE TABLE gpkg_spatial_ref_sys (srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
	organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
CREATE TABLE gpkg_contents (table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE, description TEXT DEFAULT '',
	last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')), min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER,
	CONSTRAINT fk_gc_r_srs_id FOREIGN KEY (srs_id) REFERENCES gpkg_spatial_ref_sys(srs_id));
CREATE TABLE gpkg_geometry_columns (table_name TEXT NOT NULL, column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL,
	z TINYINT NOT NULL, m TINYINT NOT NULL, CONSTRAINT pk_geom_cols PRIMARY KEY (table_name, column_name), CONSTRAINT uk_gc_table_name UNIQUE (table_name),
	CONSTRAINT fk_gc_tn FOREIGN KEY (table_name) REFERENCES gpkg_contents(table_name),
	CONSTRAINT fk_gc_srs FOREIGN KEY (srs_id) REFERENCES gpkg_spatial_ref_sys (srs_id));
CREATE TABLE layer_styles (id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, f_table_catalog TEXT, f_table_schema TEXT, f_table_name TEXT, f_geometry_column TEXT,
	styleName TEXT, styleQML TEXT, styleSLD TEXT, useAsDefault BOOLEAN, description TEXT, owner TEXT, ui TEXT, update_time DATETIME);
CREATE TABLE mdfmst_plan (id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, made TEXT);
INSERT INTO gpkg_spatial_ref_sys VALUES ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL), ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL),
	('WGS 84', 4326, 'EPSG', 4326, 'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],` +
	`UNIT["degree",0.0174532925199433],AXIS["Latitude",NORTH],AXIS["Longitude",EAST],AUTHORITY["EPSG","4326"]]', NULL);
INSERT INTO gpkg_contents (table_name, data_type, identifier) VALUES ('layer_styles', 'attributes', 'layer_styles');`

// geoPackage keeps its first fault.
type geoPackage struct {
	ctx    context.Context
	conn   *sql.Conn
	system int32
	err    error
}

func (g *geoPackage) exec(query string, values ...any) {
	if g.err == nil {
		_, g.err = g.conn.ExecContext(g.ctx, query, values...)
	}
}

// WriteGeoPackage writes the layers of a network that has positions, with styles for QGIS.
func WriteGeoPackage(ctx context.Context, w io.Writer, n *network.Network, layers []*network.Layer) (err error) {
	database, err := sql.Open("sqlite", ":memory:")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, database.Close()) }()
	g := &geoPackage{ctx: ctx}
	if g.conn, err = database.Conn(ctx); err != nil {
		return err
	}
	defer func() { _ = g.conn.Close() }() // the database's own Close tells
	g.exec(geoPackageSchema)
	g.addSystem(systemOf(n))
	g.exec("INSERT INTO mdfmst_plan (made) VALUES (?)", string(madeOf(n)))
	for _, l := range layers {
		g.addLayer(l)
	}
	g.exec("COMMIT")
	if g.err != nil {
		return g.err
	}
	return g.conn.Raw(func(driver any) error {
		saver, able := driver.(interface{ Serialize() ([]byte, error) })
		if !able {
			return errors.New("the driver cannot write to memory")
		}
		data, err := saver.Serialize()
		if err == nil {
			_, err = w.Write(data)
		}
		return err
	})
}

func (g *geoPackage) addSystem(s crs.System) {
	const ownNumber = 100_000
	authority, code := s.Authority, s.Code
	switch {
	case s.IsWGS84():
		g.system = int32(s.Code)
		return
	case s.Text() == "":
		g.system = -1
		return
	case s.Code == 0:
		authority, code = "NONE", ownNumber
	}
	g.system = int32(min(code, math.MaxInt32))
	definition := cmp.Or(s.WellKnownText(), "undefined")
	g.exec("INSERT OR REPLACE INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, NULL)", s.Name, g.system, authority, code, definition)
}

// sortOf is what the shapes of a layer have in common.
type sortOf struct {
	dimension      layer.Dimension // Empty if they differ
	multi, heights bool
	box            geometry.Box
}

func survey(l *network.Layer) sortOf {
	s := sortOf{dimension: l.Dimension}
	s.box = geometry.Box{Lo: geometry.Point{X: math.Inf(1), Y: math.Inf(1)}, Hi: geometry.Point{X: math.Inf(-1), Y: math.Inf(-1)}}
	for k := range l.Features {
		f := &l.Features[k]
		if k == 0 {
			s.dimension = f.Dimension()
		} else if f.Dimension() != s.dimension {
			s.dimension = layer.Empty
		}
		s.multi = s.multi || len(f.Points)+len(f.Lines)+len(f.Polygons) > 1
		for at := range f.Positions() {
			s.heights = s.heights || at.Z != 0
			s.box.Lo.X, s.box.Lo.Y = min(s.box.Lo.X, at.X), min(s.box.Lo.Y, at.Y)
			s.box.Hi.X, s.box.Hi.Y = max(s.box.Hi.X, at.X), max(s.box.Hi.Y, at.Y)
		}
	}
	return s
}

func (s sortOf) name() string {
	name := [...]string{"GEOMETRY", "POINT", "LINESTRING", "POLYGON"}[s.dimension]
	if s.multi && s.dimension != layer.Empty {
		return "MULTI" + name
	}
	return name
}

func quoted(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

var standardTypes = strings.Fields("BOOLEAN TINYINT SMALLINT MEDIUMINT INT INTEGER FLOAT DOUBLE REAL TEXT BLOB DATE DATETIME")

// standardType returns the nearest that the standard has. A declared type is the file's own text, and never goes into SQL as it is.
func standardType(declared string) string {
	name, size, _ := strings.Cut(strings.TrimSuffix(declared, ")"), "(")
	length, err := strconv.Atoi(size)
	switch {
	case (name == "TEXT" || name == "BLOB") && err == nil && length > 0:
		return fmt.Sprintf("%s(%d)", name, length)
	case slices.Contains(standardTypes, name):
		return name
	case strings.Contains(name, "INT"):
		return "INTEGER"
	case name == "NUMERIC" || name == "DECIMAL":
		return "REAL"
	}
	return "TEXT"
}

func (g *geoPackage) addLayer(l *network.Layer) {
	s := survey(l)
	columns, types := []string{"fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL", "geom " + s.name()}, make([]string, len(l.Fields))
	for k, f := range l.Fields {
		types[k] = standardType(f.Type)
		columns = append(columns, quoted(f.Name)+" "+types[k])
	}
	g.exec(fmt.Sprintf("CREATE TABLE %s (%s)", l.Name, strings.Join(columns, ", ")))
	g.exec("INSERT INTO gpkg_contents (table_name, data_type, identifier, srs_id) VALUES (?1, 'features', ?1, ?2)", l.Name, g.system)
	if len(l.Features) > 0 {
		g.exec("UPDATE gpkg_contents SET min_x = ?, min_y = ?, max_x = ?, max_y = ? WHERE table_name = ?", s.box.Lo.X, s.box.Lo.Y, s.box.Hi.X, s.box.Hi.Y, l.Name)
	}
	g.exec("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, ?, 0)", l.Name, s.name(), g.system, s.heights)
	g.exec(`INSERT INTO layer_styles (f_table_catalog, f_table_schema, f_table_name, f_geometry_column, styleName, styleQML, styleSLD, useAsDefault, description, owner)
		VALUES ('', '', ?1, 'geom', ?1, ?2, '', 1, '', '')`, l.Name, styleOf(l, s.dimension))
	// Several rows in one statement spare most of the driver's work for each.
	const valuesAtOnce = 1000
	row := "(NULL" + strings.Repeat(", ?", 1+len(types)) + ")"
	var values []any
	var statement *sql.Stmt
	prepared := 0
	for features := range slices.Chunk(l.Features, max(1, valuesAtOnce/(1+len(types)))) {
		if prepared != len(features) && g.err == nil {
			prepared = len(features)
			statement, g.err = g.conn.PrepareContext(g.ctx, "INSERT INTO "+l.Name+" VALUES "+row+strings.Repeat(", "+row, prepared-1))
			defer closeStatement(statement)
		}
		if g.err != nil {
			return
		}
		values = values[:0]
		for k := range features {
			values = append(values, g.shape(&features[k].Shape, s))
			for field, value := range features[k].Values {
				values = append(values, stored(value, types[field]))
			}
		}
		_, g.err = statement.ExecContext(g.ctx, values...)
	}
}

func closeStatement(statement *sql.Stmt) {
	if statement != nil {
		_ = statement.Close() // its executions have told
	}
}

// shape returns one as well-known binary after a header without an envelope.
func (g *geoPackage) shape(shape *layer.Shape, s sortOf) []byte {
	const littleEndian = 1
	header := binary.LittleEndian.AppendUint32(append(make([]byte, 0, 64), 'G', 'P', 0, littleEndian), uint32(g.system))
	return shape.AppendBinary(header, s.multi, s.heights)
}

// stored returns a value as the driver takes it.
func stored(value layer.Value, column string) any {
	switch {
	case value.Kind == layer.Null:
		return nil
	case value.Kind == layer.Bytes:
		return []byte(value.Text)
	case strings.HasPrefix(column, "TEXT") || value.Kind == layer.Text && column != "INTEGER":
		return value.Text
	case value.Kind == layer.Truth:
		return value.Text == "true"
	}
	if whole, err := strconv.ParseInt(value.Text, 10, 64); err == nil {
		return whole
	} else if number, err := strconv.ParseFloat(value.Text, 64); err == nil {
		return number
	}
	return value.Text
}
