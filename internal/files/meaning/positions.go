package meaning

import (
	"cmp"
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/geo/crs"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// axes says where a table's positions are. On the globe the first is the latitude.
type axes struct {
	first, second int
	metric        geometry.Metric
}

// chooseAxes picks latitudes and longitudes or else x and y, unless the options say otherwise.
func (t *grid) chooseAxes(options Options) axes {
	metric, given := options.ChosenMetric()
	plane, globe := t.has(xColumn, yColumn), t.has(latColumn, lonColumn)
	chosePlane := t.chosen[xColumn] || t.chosen[yColumn]
	choseGlobe := t.chosen[latColumn] || t.chosen[lonColumn]
	undecided := plane && globe && !choseGlobe
	switch {
	case !plane && !globe:
		t.drop(xColumn, yColumn, zColumn, latColumn, lonColumn)
		return axes{first: absent}
	case undecided && (chosePlane || given && !metric.OnGlobe()):
		globe = false
	case undecided && !given && t.Layer == table.NoLayer:
		t.notef("used the columns lat and lon, and ignored x and y; change that with %s %s", t.flag(xColumn, t.at[xColumn]), t.flag(yColumn, t.at[yColumn]))
	}
	a := axes{t.at[xColumn], t.at[yColumn], geometry.Exact}
	if globe {
		a.first, a.second, a.metric = t.at[lonColumn], t.at[latColumn], geometry.GreatCircle
		t.drop(xColumn, yColumn)
	} else {
		t.drop(latColumn, lonColumn)
	}
	if given {
		a.metric = metric
	}
	if !a.metric.OnGlobe() {
		t.learnNotation(a.first, a.second, t.at[zColumn], t.at[minColumn])
		return a
	}
	// No angle reaches a thousand, so any mark is a decimal one.
	t.Notation = textfile.Notation{Semicolons: true}
	t.noteSplitNumbers(a.first)
	t.drop(zColumn)
	a.first, a.second = a.second, a.first
	return a
}

func (t *grid) readPositions(spec *problem.Spec, a axes, display bool) error {
	points, err := t.points(a)
	switch {
	case err != nil && display:
		t.notef("pictures will not use the positions (%v)", err)
		t.drop(xColumn, yColumn, zColumn, latColumn, lonColumn)
		return nil
	case err != nil:
		return err
	case display:
		spec.Display, spec.Metric = points, a.metric
	default:
		spec.Points, spec.Metric = points, a.metric
		t.noteOddPositions(spec, a)
		spec.Reading.Unit, _ = t.headings[a.first].unit()
	}
	spec.Reading.System = t.system
	spec.Reading.Mapped = t.Layer != table.NoLayer || t.system.Declared()
	if !t.system.Declared() || a.metric.OnGlobe() && !t.system.Degrees {
		spec.Reading.System = crs.System{Degrees: a.metric.OnGlobe(), Unit: spec.Reading.Unit}
	}
	return nil
}

func (t *grid) points(a axes) ([]geometry.Point, error) {
	read := [2]func(table.Row) (float64, error){
		func(r table.Row) (float64, error) { return t.number(r, a.first) }, func(r table.Row) (float64, error) { return t.number(r, a.second) },
	}
	if a.metric.OnGlobe() {
		read = [2]func(table.Row) (float64, error){t.angles(a.first, latColumn, "NS"), t.angles(a.second, lonColumn, "EW")}
	}
	points := make([]geometry.Point, len(t.rows))
	for v, r := range t.rows {
		var errs [3]error
		points[v].X, errs[0] = read[0](r)
		points[v].Y, errs[1] = read[1](r)
		if t.has(zColumn) {
			points[v].Z, errs[2] = t.number(r, t.at[zColumn])
		}
		if err := cmp.Or(errs[:]...); err != nil {
			return nil, t.withAdvice(err, a, r.Cell(a.first))
		}
	}
	for v, point := range points {
		err := problem.CheckPoint(a.metric, point)
		if err != nil && math.Abs(point.X) <= 180 && math.Abs(point.Y) <= 90 {
			err = message.Errorf("%w; %s", err, t.swapHint(a))
		} else if err != nil {
			err = message.Errorf("%w; if these are coordinates in a plane, give {--metric euclidean}", err)
		}
		if err != nil {
			return nil, t.Errorf(t.rows[v].Line, "%w", err)
		}
	}
	return points, nil
}

// withAdvice adds what may mend a position that cannot be read, given its first cell.
func (t *grid) withAdvice(err error, a axes, cell string) error {
	isAngle := strings.ContainsAny(cell, "°ºEWNS") && anglePattern.MatchString(cell)
	switch {
	case errors.Is(err, errOtherAxis):
		return message.Errorf("%w; %s", err, t.swapHint(a))
	case isAngle && !a.metric.OnGlobe():
		return message.Errorf("%w; if x and y are longitude and latitude, give {--metric great-circle}", err)
	}
	return err
}

func (t *grid) swapHint(a axes) message.Message {
	return message.New("lat and lon look swapped: if so in all rows, give %s %s", t.flag(latColumn, a.second), t.flag(lonColumn, a.first))
}

// The columns that may go with whole degrees, by what follows lat or lon in their headers.
var angleParts = [3][]string{
	strings.Fields("min mins minute minutes m"), strings.Fields("sec secs second seconds s"), strings.Fields("dir direction hem hemisphere ns ew ref"),
}

var anglePartNames = [3]string{"minutes", "seconds", "hemisphere"}

const hemisphere = 2 // its place among those

// angles returns a reader of degrees. It takes in any columns of minutes,
// seconds and hemispheres.
func (t *grid) angles(at int, p purpose, letters string) func(table.Row) (float64, error) {
	var parts []int
	for k, endings := range angleParts {
		part := slices.IndexFunc(t.headings, func(h heading) bool {
			return slices.ContainsFunc(vocabularies[p].synonyms, func(stem string) bool {
				ending, found := strings.CutPrefix(h.word, stem)
				return found && slices.Contains(endings, ending) || h.word == strings.ToLower(letters) && k == hemisphere
			})
		})
		if part == absent || !t.unused(part) {
			continue
		}
		misfits := func(r table.Row) bool { return strings.ContainsAny(r.Cell(at), ".,") || r.Cell(part) == "" }
		if k != hemisphere && (len(parts) < k || slices.ContainsFunc(t.rows, misfits)) {
			t.notef("ignored the column %q: it could hold minutes or seconds only beside whole degrees in every row", t.title(part))
			continue
		}
		parts = append(parts, part)
		t.use(part, p.String()+"_"+anglePartNames[k])
	}
	return func(r table.Row) (float64, error) {
		cell := r.Cell(at)
		switch kind := r.Detail(at).Kind; {
		case kind == table.Time:
			// Its hours stand for degrees.
			days, err := strconv.ParseFloat(cell, 64)
			cell = numeric.Text(numeric.WithoutNoise(24 * days))
			if err != nil {
				return t.number(r, at)
			}
		case kind > table.Number || kind == table.Number && len(parts) == 0:
			return t.number(r, at)
		}
		for _, part := range parts {
			cell += " " + r.Cell(part)
		}
		if value, _, ok := textfile.ParsePlain([]byte(cell)); ok {
			return value, nil
		}
		if r.Detail(at).Kind == table.Time && len(parts) == 0 {
			return strconv.ParseFloat(cell, 64)
		}
		if !strings.ContainsAny(cell, "°º˚'′’:dNSEWnsew ") || textfile.Decimal.MatchString(cell) {
			return t.number(r, at)
		}
		value, err := parseAngle(cell, letters)
		if err != nil {
			return 0, t.Errorf(r.Line, "%s: %w", t.title(at), err)
		}
		return value, nil
	}
}

var (
	anglePattern = regexp.MustCompile(`(?i)^([NSEW])?\s*([+-])?\s*(\d+(?:[.,]\d+)?)(?:\s*(?:[°º˚:\s]|deg|d)\s*` +
		`(?:(\d+(?:[.,]\d+)?)(?:\s*['′’´:m\s]\s*(?:(\d+(?:[.,]\d+)?)\s*(?:["″”]|''|′′|’’|(?-i:s\s*\b))?)?)?)?)?\s*([NSEW]|north|south|east|west)?$`)
	errOtherAxis = errors.New("has a hemisphere of the other axis")
)

// parseAngle reads degrees, minutes and seconds, with a sign or one of two
// letters, the second of which is negative.
func parseAngle(cell, letters string) (degrees float64, err error) {
	m := anglePattern.FindStringSubmatch(strings.TrimSpace(textfile.Tidy(cell)))
	if m == nil {
		return 0, message.Errorf("%.40q is not an angle such as 60.25, 60.25 N or 60°15'00\"N", cell)
	}
	for k, part := range m[3:6] {
		if part == "" {
			break
		}
		value, _ := strconv.ParseFloat(strings.Replace(part, ",", ".", 1), 64) // the pattern has checked it
		if k > 0 && (value > 60 || strings.ContainsAny(m[2+k], ".,")) {
			return 0, message.Errorf("%.40q has minutes or seconds past 60, or after a fraction", cell)
		}
		degrees += value / math.Pow(60, float64(k))
	}
	letter := strings.ToUpper(m[1] + m[6][:min(1, len(m[6]))])
	switch {
	case len(letter) > 1 || letter == letters[:1] && m[2] == "-":
		return 0, message.Errorf("%.40q has two signs that disagree", cell)
	case !strings.Contains(letters, letter):
		return 0, message.Errorf("%.40q %w", cell, errOtherAxis)
	case m[2] == "-" || letter == letters[1:]:
		return -degrees, nil
	}
	return degrees, nil
}
