package plan_test

import (
	"cmp"
	"flag"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/files/format"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/files/tsplib"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/plan"
	"github.com/mdfmst/mdfmst/internal/problem"
)

var update = flag.Bool("update", false, "write what the cases give into their files")

// TestCases follows the files in testdata, whose lines are:
//
//	# a remark
//	NAME = ROW | ROW          a file
//	NAME ~ 0 0, 9 0 | …       a table of lines, each with any tag after a colon
//	NAME @ hub h 0 0 | …      a plan, as drawingOf reads it
//	$ FILE FLAGS              reads an instance; > NAME at its end converts it
//	? LINKS                   matches a drawing with the last instance by its names, or with ?? by its places
//
// The indented lines after the last two say what they give.
func TestCases(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.txt")
	testkit.Check(t, err)
	for _, path := range paths {
		path, err = filepath.Abs(path)
		testkit.Check(t, err)
		want, err := os.ReadFile(path)
		testkit.Check(t, err)
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Chdir(t.TempDir())
			got := follow(t, string(want))
			if *update {
				testkit.Check(t, os.WriteFile(path, []byte(got), 0o600))
			} else if got != string(want) {
				t.Errorf("it differs; run with -update, and look at the changes in %s", path)
			}
		})
	}
}

func follow(t *testing.T, script string) string {
	var text strings.Builder
	var last *problem.Network
	for line := range strings.Lines(script) {
		if strings.HasPrefix(line, "  ") {
			continue
		}
		text.WriteString(line)
		var said []string
		switch first, rest, _ := strings.Cut(strings.TrimSpace(line), " "); first {
		case "", "#":
		case "$":
			last, said = run(t, rest)
		case "?", "??":
			said = matched(last.Spec(), rest, first == "??")
		default:
			testkit.Check(t, os.WriteFile(first, []byte(fileOf(rest[0], strings.Split(rest[2:], " | "))), 0o600))
		}
		for _, own := range said {
			text.WriteString("  " + own + "\n")
		}
	}
	return text.String()
}

func fileOf(kind byte, rows []string) string {
	switch kind {
	case '@':
		return geoJSON(drawingOf(rows))
	case '~':
		for k, row := range rows {
			path, tag, _ := strings.Cut(row, ":")
			rows[k] = fmt.Sprintf(`"LINESTRING (%s)",%s`, path, tag)
		}
		rows = slices.Insert(rows, 0, "WKT,tag")
	}
	return strings.Join(rows, "\n") + "\n"
}

func run(t *testing.T, command string) (*problem.Network, []string) {
	command, target, _ := strings.Cut(command, " > ")
	words := strings.Fields(command)
	text, err := textfile.ReadTextFile(t.Context(), words[0], "")
	testkit.Check(t, err)
	n, err := format.Read(t.Context(), text, optionsOf(t, words[1:]))
	if err != nil {
		return nil, []string{"error: " + err.Error()}
	}
	if target != "" {
		file, err := os.Create(target)
		testkit.Check(t, err)
		testkit.Check(t, cmp.Or(tsplib.Write(file, n.Spec()), file.Close()))
	}
	return n, described(n)
}

// optionsOf takes the command's flags, with --load for --column load=.
func optionsOf(t *testing.T, words []string) (o format.Options) {
	var rules format.Rules
	flags := flag.NewFlagSet("", flag.ContinueOnError)
	for name, text := range map[string]*string{
		"nodes": &o.NodesFile, "hubs": &o.HubsFile, "candidates": &o.CandidatesFile, "sources": &o.SourcesFile, "streets": &o.StreetsFile,
		"keep": &o.KeepFile, "metric": &o.Metric, "site-links": &rules.SiteLinks, "format": &o.Format,
	} {
		flags.StringVar(text, name, "", "")
	}
	for name, list := range map[string]*[]string{
		"degrees": &o.DegreesFiles, "require": &o.Require, "forbid": &o.Forbid, "central-ids": &o.CentralIDs, "street-price": &rules.StreetPrices, "default": &rules.Defaults,
	} {
		flags.Func(name, "", func(text string) error { *list = append(*list, text); return nil })
	}
	for name, number := range map[string]*int{"centrals": &o.Centrals, "min-degree": &o.MinDegree, "max-degree": &o.MaxDegree, "street-rules": &o.StreetRules} {
		flags.IntVar(number, name, 0, "")
	}
	for name, length := range map[string]*measure.Amount{"max-site-link": &o.MaxSiteLink, "max-backbone-link": &o.MaxBackboneLink, "hub-spacing": &o.HubSpacing, "snap": &o.Snap} {
		flags.Func(name, "", func(text string) (err error) { *length, err = measure.ParseLength(text); return err })
	}
	for name, cost := range map[string]**float64{"hub-cost": &o.HubCost, "unserved-cost": &o.UnservedCost} {
		flags.Func(name, "", func(text string) error { value, err := strconv.ParseFloat(text, 64); *cost = &value; return err })
	}
	for name, on := range map[string]*bool{"choose-hubs": &o.ChooseHubs, "join-crossings": &o.JoinCrossings, "everyone": &o.Everyone} {
		flags.BoolVar(on, name, false, "")
	}
	flags.Func("link-price", "", func(text string) (err error) { o.LinkPrice, err = measure.ParsePrice(text); return err })
	flags.Func("load", "", func(header string) error { o.Columns = map[string]string{"load": header}; return nil })
	flags.Float64Var(&o.Factor, "backbone-factor", 0, "")
	testkit.Check(t, flags.Parse(words))
	testkit.Check(t, rules.Apply(&o))
	return o
}

func short(x float64) string { return fmt.Sprint(math.Round(x*1e4)/1e4 + 0) }

func worded(places ...geometry.Point) string {
	var words []string
	for _, at := range places {
		words = append(words, short(at.X)+" "+short(at.Y))
	}
	return strings.Join(words, ", ")
}

func nameOf(s *problem.Spec, v int32) string {
	return strings.NewReplacer("junction ", "j", "candidate ", "c").Replace(s.Labels.ID(int(v)))
}

// described has lines for the vertices, for any links that are listed or fixed, for the terms, and for each notice.
func described(n *problem.Network) (lines []string) {
	s := n.Spec()
	add := func(title string, words []string) {
		if len(words) > 0 {
			lines = append(lines, title+strings.Join(words, "; "))
		}
	}
	var vertices, links []string
	for v := range int32(len(s.Vertices)) {
		vertices = append(vertices, vertexOf(s, v))
	}
	for _, e := range s.Edges {
		link := nameOf(s, e.U) + "–" + nameOf(s, e.V) + " " + short(e.Cost)
		if bends := s.Reading.Scene.Bends(s.Vertices, e.U, e.V); len(bends) > 0 {
			link += " by " + worded(bends...)
		}
		links = append(links, link)
	}
	slices.Sort(links)
	add("", vertices)
	add("links: ", links)
	add("required: ", fixedLinks(s, s.Required))
	add("forbidden: ", fixedLinks(s, s.Forbidden))
	add("terms: ", termsOf(s))
	for _, notice := range message.Texts(n.Notices) {
		add("notice: ", []string{notice})
	}
	return lines
}

// present returns the words whose condition holds, in the order of the alphabet.
func present(words map[string]bool) []string {
	maps.DeleteFunc(words, func(_ string, holds bool) bool { return !holds })
	return slices.Sorted(maps.Keys(words))
}

// vertexOf gives the role, any >minimum above 1, <maximum, $cost and ?cost of leaving it out, and the @position. Beside a +load it gives the #feature.
func vertexOf(s *problem.Spec, v int32) string {
	at, scene, places := s.Vertices[v], &s.Reading.Scene, slices.Concat(s.Points, s.Display)
	words := map[string]bool{
		fmt.Sprint(">", at.Min): at.Min > 1, fmt.Sprint("<", at.Max): at.Max > 0, "$" + short(at.HubCost): at.HubCost > 0, "?" + short(at.UnservedCost): at.MayBeUnserved,
		"tap": scene.Taps[v], "exists": scene.Existing[[2]int32{v, v}], "of " + nameOf(s, at.Site): at.Role == problem.Twin,
	}
	if places != nil {
		words["@"+worded(places[v])] = true
	}
	if int(v) < len(scene.Origins) && scene.Origins[v].Feature != nil {
		words[fmt.Sprint("#", scene.Origins[v].Feature.Number)] = scene.Loads != nil || scene.Taps[v]
	}
	if int(v) < len(scene.Loads) {
		words["+"+short(scene.Loads[v])] = true
	}
	role := []string{"hub", "optional", "candidate", "source", "", "twin"}[at.Role]
	if !at.IsCentral() {
		role = "site"
	}
	return strings.Join(strings.Fields(nameOf(s, v)+" "+role+" "+strings.Join(present(words), " ")), " ")
}

func fixedLinks(s *problem.Spec, links []problem.FixedLink) (words []string) {
	for _, l := range links {
		more := present(map[string]bool{" at " + short(l.Cost): l.HasCost, " exists": s.Reading.Scene.Existing[problem.Ends(l.U, l.V)]})
		words = append(words, nameOf(s, l.U)+"–"+nameOf(s, l.V)+strings.Join(more, ""))
	}
	slices.Sort(words)
	return words
}

func termsOf(s *problem.Spec) []string {
	r := &s.Reading
	return present(map[string]bool{
		"factor " + short(s.Factor): s.Factor != 0, "price " + short(s.LinkPrice): s.LinkPrice != 0, "priced streets": s.PricedBackbone,
		"sites within " + short(s.MaxSiteLink): s.MaxSiteLink != 0, "hubs within " + short(s.MaxBackboneLink): s.MaxBackboneLink != 0,
		"in " + r.Unit.Name: r.Unit != measure.Metre && r.Unit.Known(), "no unit": !r.Unit.Known(), "money": r.Money, "mapped": r.Mapped, r.System.Name: r.System.Name != "",
		"straight": s.Straight, fmt.Sprint("rules ", r.StreetRules): r.StreetRules > 0, fmt.Sprint(len(r.Scene.Streets), " streets"): r.Scene.Streets != nil,
		fmt.Sprint(len(s.Labels.Others), " more names"): s.Labels.Others != nil, "numbers": s.Labels.Numeric, "drawn elsewhere": s.Points != nil && s.Display != nil,
	})
}

// drawingOf reads marks such as "hub h 0 0" and "terminal a 5 5", and strokes such as "h–a 0 0, 5 5". An underscore in a name stands for
// a space. The row "foreign" says that it is not ours.
func drawingOf(rows []string) *plan.Drawing {
	d := &plan.Drawing{Ours: true}
	for k, row := range rows {
		words, where := strings.Fields(strings.ReplaceAll(row, ",", "")), message.New("row %d", k+1)
		from, to, isStroke := strings.Cut(strings.ReplaceAll(words[0], "_", " "), "–")
		switch {
		case row == "foreign":
			d.Ours = false
		case isStroke:
			d.Strokes = append(d.Strokes, plan.Stroke{From: from, To: to, Path: pathOf(words[1:]), Cost: 1, Where: where})
		default:
			d.Marks = append(d.Marks, plan.Mark{ID: strings.ReplaceAll(words[1], "_", " "), At: pathOf(words[2:])[0], IsHub: words[0] == "hub", Where: where})
		}
	}
	return d
}

func pathOf(numbers []string) (path []geometry.Point) {
	for pair := range slices.Chunk(numbers, 2) {
		x, _ := strconv.ParseFloat(pair[0], 64)
		y, _ := strconv.ParseFloat(pair[1], 64)
		path = append(path, geometry.Point{X: x, Y: y})
	}
	return path
}

func geoJSON(d *plan.Drawing) string {
	const feature = `{"type": "Feature", "properties": {"id": %q, "role": %q, "from": %q, "to": %q, "cost": 1, "kind": ""}, "geometry": %s}`
	var features []string
	for _, mark := range d.Marks {
		role := map[bool]string{true: "central", false: "terminal"}[mark.IsHub]
		features = append(features, fmt.Sprintf(feature, mark.ID, role, "", "", fmt.Sprintf(`{"type": "Point", "coordinates": [%v, %v]}`, mark.At.X, mark.At.Y)))
	}
	for _, s := range d.Strokes {
		shape := "null"
		if s.Path != nil {
			shape = `{"type": "LineString", "coordinates": [[` + strings.NewReplacer(", ", "], [", " ", ", ").Replace(worded(s.Path...)) + "]]}"
		}
		features = append(features, fmt.Sprintf(feature, "", "", s.From, s.To, shape))
	}
	return `{"type": "FeatureCollection", "features": [` + strings.Join(features, ",\n") + "]}"
}

func matched(s *problem.Spec, text string, byPlace bool) (lines []string) {
	// Here the edges run the other way than they do for a phase that is kept.
	for k, e := range s.Edges {
		s.Edges[k].U, s.Edges[k].V = e.V, e.U
	}
	strokes, faults := drawingOf(strings.Split(text, " | ")).Match(s, byPlace)
	for _, stroke := range strokes {
		var links []string
		for _, l := range stroke.Links {
			links = append(links, nameOf(s, l[0])+"–"+nameOf(s, l[1]))
		}
		lines = append(lines, fmt.Sprintf("%s–%s, for %v, is %s", stroke.From, stroke.To, stroke.Cost, strings.Join(links, " ")))
	}
	return append(lines, message.Texts(faults)...)
}

func TestLimitsOnJoinsAndRoutesAreSaid(t *testing.T) {
	t.Chdir(t.TempDir())
	var maze, crowd strings.Builder
	for k := range 101 {
		fmt.Fprintf(&maze, " | 0 %d, 50 %[1]d", 500+2*k)
	}
	for k := range 11_000 {
		fmt.Fprintf(&crowd, " | %d,%d,1,%s", k, 9*k, []string{"site", "candidate"}[k%2])
	}
	got := follow(t, "maze.csv ~ 0 500, 0 700"+maze.String()+"\nfew.csv = id,x_m,y_m | a,25,0 | b,25,500\n$ few.csv --streets maze.csv\n"+
		"road.csv ~ 0 0, 99000 0\nmany.csv = id,x_m,y_m,role"+crowd.String()+"\n$ many.csv --streets road.csv --site-links streets\n")
	for _, want := range []string{"1 place, first a, could join more than 100 streets", "the sites have more than 30000000 links along the streets"} {
		if !strings.Contains(got, want) {
			t.Errorf("nothing says %q", want)
		}
	}
	text, err := textfile.ReadTextFile(t.Context(), "many.csv", "")
	testkit.Check(t, err)
	_, err = format.Read(t.Context(), text, optionsOf(t, strings.Fields("--streets road.csv --site-links streets --max-site-link 20m")))
	testkit.Check(t, err)
}
