// Package format reads and writes instance files.
package format

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/problem"
)

// Names lists the formats.
var Names = []string{"tsplib", "csv", "edges", "roles", "crd", "triangle", "matrix"}

var readers = map[string]func(*scanner) *problem.Spec{
	"tsplib": readTSPLIB, "edges": readEdges, "roles": readRoles, "crd": readCoordinates,
	"triangle": readBareMatrix(layouts["LOWER_ROW"], "a strict lower triangle"),
	"matrix":   readBareMatrix(layouts["FULL_MATRIX"], "a square matrix"),
}

var tsplibLine = regexp.MustCompile(`(?im)^[ \t]*(DIMENSION[ \t;]*[:= \t;][ \t;:]*\S|EDGE_WEIGHT_TYPE\b|NODE_COORD_SECTION\b|TYPE[ \t]*:[ \t]*(A?TSP|MDFMST))`)

// Options says how to read an instance.
type Options struct {
	Format    string // one of Names, or empty to detect it
	Encoding  string // of NodesFile
	NodesFile string // the vertices of a CSV table of links
	Roles
}

// CheckName reports whether a format of that name exists.
func CheckName(name string) error {
	if !slices.Contains(Names, strings.ToLower(name)) {
		return fmt.Errorf("unknown format %q; the formats are %s", name, strings.Join(Names, ", "))
	}
	return nil
}

// Read parses an instance. It may change the text.
func Read(ctx context.Context, t *Text, options Options) (*problem.Problem, error) {
	spec, err := parse(ctx, t, options)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	} else if err != nil {
		return nil, err
	}
	if spec.Name == "" {
		base := strings.TrimSuffix(filepath.Base(t.Name), ".gz")
		spec.Name = strings.TrimSuffix(base, filepath.Ext(base))
	}
	if err := options.apply(spec); err != nil {
		return nil, t.Errorf(0, "%w", err)
	}
	p, err := problem.New(spec)
	if errors.Is(err, problem.ErrNoCentrals) {
		hint := "choose them with --centrals K or --central-ids LIST, and give --min-degree D"
		if spec.Format == "csv" && spec.Points == nil && options.NodesFile == "" {
			hint += "; or list the roles in --nodes FILE"
		} else if spec.Format == "csv" {
			hint += "; or fill a min_degree column"
		}
		return nil, t.Errorf(0, "%w: %s", err, hint)
	} else if err != nil {
		return nil, t.Errorf(0, "%w", err)
	}
	p.File = t.Name
	return p, nil
}

func parse(ctx context.Context, t *Text, options Options) (spec *problem.Spec, err error) {
	name := strings.ToLower(options.Format)
	if name == "" {
		name, err = detect(ctx, t)
	} else {
		err = CheckName(name)
	}
	switch {
	case err != nil:
	case name == "csv":
		spec, err = readCSV(ctx, t, options)
	case options.NodesFile != "":
		err = t.Errorf(0, "--nodes goes with a CSV table of links, but this file's format is %s", name)
	default:
		s := newScanner(ctx, t)
		spec = readers[name](s)
		err = s.err
	}
	if err != nil {
		return nil, err
	}
	spec.Format = name
	return spec, nil
}

func detect(ctx context.Context, t *Text) (string, error) {
	top := t.Data[:min(len(t.Data), 4*sniffBytes)]
	if slices.ContainsFunc(top, func(b byte) bool { return isLetter(rune(b)) }) {
		if tsplibLine.Match(top) {
			return "tsplib", nil
		}
		if findInstanceTable(t) != nil {
			return "csv", nil
		}
	}
	s := newScanner(ctx, t)
	if s.skipTitle(); !s.more() {
		return "csv", nil // its reader says which columns are missing
	}
	at := s.at
	if name := detectList(s); name != "" {
		return name, nil
	}
	s.at = at
	return "", headerless(s)
}

// detectList tells the two formats that start with two counts from each other
// and from points in two columns.
func detectList(s *scanner) string {
	header := s.line()
	if len(header) != 2 {
		return ""
	}
	second := string(header[1])
	pairs, roles := 0, 0
	for s.peekLine() {
		fields := s.line()
		switch {
		case len(fields) == 3 && pairs == 0:
			return "edges"
		case len(fields) == 3 && 2*roles > pairs:
			return "roles"
		case len(fields) != 2:
			return ""
		}
		if pairs++; string(fields[1]) == "0" || string(fields[1]) == "1" {
			roles++
		}
	}
	if pairs == 0 && second == "0" {
		return "edges"
	}
	return ""
}

func headerless(s *scanner) error {
	line, count := s.LineAt(s.at), s.countNumbers()
	var fits []string
	if count%2 == 0 {
		fits = append(fits, fmt.Sprintf("--format crd (%d points)", count/2))
	}
	if n := layouts["LOWER_ROW"].order(count); n > 0 {
		fits = append(fits, fmt.Sprintf("--format triangle (%d vertices)", n))
	}
	if n := layouts["FULL_MATRIX"].order(count); n > 0 {
		fits = append(fits, fmt.Sprintf("--format matrix (%d vertices)", n))
	}
	hint := ""
	if len(s.line()) >= 3 && len(s.fields) <= 5 {
		hint = "; a list of edges needs a first line `vertices edges`, and a table needs a header such as `from,to,cost` or `id,x,y`"
	}
	if fits == nil {
		return s.Errorf(line, "the file has no header, and its %s fit none of crd, triangle and matrix%s", problem.Count(count, "number"), hint)
	}
	return s.Errorf(line, "the file has no header, so name its format: its %s fit %s%s", problem.Count(count, "number"), strings.Join(fits, " or "), hint)
}
