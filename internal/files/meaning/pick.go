package meaning

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/geo/layer"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// openFurther reads a file beside the instance. It keeps it, since a pipe can be read only once.
func (r *Reader) openFurther(ctx context.Context, path string) (*textfile.Text, error) {
	file, err := r.Files.Read(ctx, path, r.Encoding)
	if err != nil {
		return nil, err
	}
	return file, textfile.RefuseForeign(file)
}

// Files holds those that have been read, by their paths. Nil holds none.
type Files map[string]*textfile.Text

// Read returns one.
func (f Files) Read(ctx context.Context, path, encoding string) (*textfile.Text, error) {
	if f[path] != nil {
		return f[path], nil
	}
	file, err := textfile.ReadTextFile(ctx, path, encoding)
	if err == nil && f != nil {
		f[path] = file
	}
	return file, err
}

func wantedAs(title string) func(own string, hidden bool) bool {
	return func(own string, hidden bool) bool { return strings.EqualFold(own, title) || title == "" && !hidden }
}

// pick returns the sheet of a file that is named, with the given flag, or else the only one that fits.
func (r *Reader) pick(ctx context.Context, file *textfile.Text, title, flag string, fits func(*table.Sheet) bool) (*table.Sheet, error) {
	sheets, err := table.Sheets(ctx, file, wantedAs(title))
	if err != nil {
		return nil, err
	}
	return r.pickAmong(file, sheets, title, flag, fits)
}

func (r *Reader) pickAmong(file *textfile.Text, sheets []*table.Sheet, title, flag string, fits func(*table.Sheet) bool) (*table.Sheet, error) {
	if !sheets[0].Typed() && title != "" {
		return nil, file.Errorf(0, "{--%s} goes with an .xlsx workbook or a map, and this is none", flag)
	}
	wanted := slices.DeleteFunc(slices.Clone(sheets), func(s *table.Sheet) bool { return !wantedAs(title)(s.Title, s.Hidden) })
	fitting := slices.DeleteFunc(slices.Clone(wanted), func(s *table.Sheet) bool {
		return s.Fault != nil || title == "" && len(wanted) > 1 && !fits(s)
	})
	advice := message.New("choose one with {--%s NAME}", flag)
	if flag == "" {
		advice = message.New("save the one that is meant as CSV")
	}
	faulty := slices.IndexFunc(sheets, func(s *table.Sheet) bool {
		return s.Fault != nil && (wanted == nil && title == "" || slices.Contains(wanted, s))
	})
	ofOtherMap := func(s *table.Sheet) bool { return s.Map == nil || s.Map != fitting[0].Map }
	switch {
	case len(fitting) == 1 || len(fitting) > 1 && !slices.ContainsFunc(fitting, ofOtherMap):
		picked := r.widened(sheets, fitting[0], title)
		if faulty >= 0 {
			picked.Notices = append(picked.Notices, message.New("took the layer %q, and passed over another: %s", picked.Title, sheets[faulty].Fault))
		}
		return picked, nil
	case faulty >= 0 && len(fitting) == 0:
		return nil, sheets[faulty].Fault
	case title != "":
		return nil, file.Errorf(0, "it has no sheet %q; its sheets are %.40q", title, titlesOf(sheets))
	case len(fitting) == 0:
		return nil, file.Errorf(0, "none of the sheets %.40q has the needed columns; %s, and name them with {--column}", titlesOf(sheets), advice)
	}
	return nil, file.Errorf(0, "the sheets %.40q each hold a table that fits; %s", titlesOf(fitting), advice)
}

// widened takes a layer's polygons with its points, where the whole file was given for one role. In the instance's own
// file they are often something else.
func (r *Reader) widened(sheets []*table.Sheet, picked *table.Sheet, title string) *table.Sheet {
	whole := picked.Text.Typed != "" || r.first != nil && r.first.Name != picked.Name
	both := slices.IndexFunc(sheets, func(s *table.Sheet) bool { return s.Map == picked.Map && s.Hidden && s.Layer == table.Points })
	if title == "" && whole && both >= 0 && picked.Layer == table.Points {
		return sheets[both]
	}
	return picked
}

func titlesOf(sheets []*table.Sheet) (titles []string) {
	for _, s := range sheets {
		titles = append(titles, s.Title)
	}
	return titles
}

// unusedNotices counts the features of a layer that were not used, by their dimension.
func unusedNotices(s *table.Sheet, counts [layer.Polygons + 1]int, used string) (notices []message.Message) {
	if others := counts[layer.Points] + counts[layer.Lines] + counts[layer.Polygons]; others > 0 {
		notices = append(notices, message.New("ignored %s with other geometries than %s in %s", problem.Count(others, "feature"), used, s.File()))
	}
	if counts[layer.Empty] > 0 {
		notices = append(notices, message.New("ignored %s with no shape in %s", problem.Count(counts[layer.Empty], "feature"), s.File()))
	}
	return notices
}

// sheetNotices returns all about a sheet whose rows have been read. The flag is the one that picks it.
func sheetNotices(s *table.Sheet, flag string) []message.Message {
	others := s.Others
	if s.Layer == table.Lines {
		others[layer.Points] = 0 // those may be the lines' own ends
	}
	notices := unusedNotices(s, others, cmp.Or(s.Title, "its own"))
	if stem, isPoints := strings.CutSuffix(s.Title, "points"); isPoints && others[layer.Polygons] > 0 && flag != "" {
		notices[0] = message.New("%s; to take the polygons for sites too, give %s", notices[0], message.Option(flag, stem+"sites"))
	}
	return slices.Concat(s.Notices, notices)
}

// Notices returns all about the sheet that held the instance.
func Notices(s *table.Sheet) []message.Message { return sheetNotices(s, "sheet") }
