package tsplib

import (
	"bytes"
	"strconv"

	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/problem"
)

func (r *tsplibReader) section(key string) {
	switch {
	case r.ids == nil:
		r.fail("DIMENSION must come before %s", key)
	case !r.explicit && r.weights.name == "":
		r.fail("EDGE_WEIGHT_TYPE must come before %s", key)
	case r.sections[key]:
		r.fail("%s is repeated", key)
	}
	r.sections[key], r.open, r.last = true, false, key
	if r.err != nil {
		return
	}
	switch {
	case key == "NODE_COORD_SECTION" && !r.explicit:
		r.readPoints(&r.points, key, r.weights)
	case key == "NODE_COORD_SECTION" && r.display.count == 0, key == "DISPLAY_DATA_SECTION" && r.display.count == 0:
		r.readPoints(&r.display, key, weightType{})
	case key == "EDGE_WEIGHT_SECTION":
		r.readWeights()
	case key == "MIN_DEGREE_SECTION":
		r.readDegrees(&r.degrees, "vertex min-degree", func(token []byte) int { return r.count(token, "minimum degree", problem.MaxDegree) })
	case key == "MAX_DEGREE_SECTION":
		r.readDegrees(&r.maxima, "vertex max-degree", r.maximum)
	case key == "OPTIONAL_SECTION":
		r.readRole(problem.Optional)
	case key == "CANDIDATE_SECTION":
		r.readRole(problem.Candidate)
	case key == "SOURCE_SECTION":
		r.readRole(problem.Source)
	case key == "TWIN_SECTION":
		r.eachRecord(2, "twin site", func(fields [][]byte) { r.twins.set(r.ids, r.ids.id(fields[0]), int(r.ids.id(fields[1]))) })
	case key == "HUB_COST_SECTION":
		r.eachRecord(2, "vertex cost", func(fields [][]byte) {
			r.hubCosts.set(r.ids, r.ids.id(fields[0]), r.term(fields[1], "a hub cost", false))
		})
	case key == "UNSERVED_COST_SECTION":
		r.eachRecord(2, "vertex cost", func(fields [][]byte) {
			r.unserved.set(r.ids, r.ids.id(fields[0]), r.term(fields[1], "the cost of leaving a site out", false))
		})
	case key == "BEND_SECTION":
		r.readBends()
	case key == "REQUIRED_EDGE_SECTION":
		r.spec.Required = r.readFixed(true)
	case key == "FORBIDDEN_EDGE_SECTION":
		r.spec.Forbidden = r.readFixed(false)
	case key == "NODE_NAME_SECTION":
		r.readNames()
	case key == "EDGE_DATA_SECTION":
		r.fail("EDGE_DATA_SECTION is not supported; list a sparse graph under EDGE_WEIGHT_FORMAT: EDGE_LIST")
	default:
		r.spec.Notef("ignored the %s", key)
		for r.more() {
			r.restOfLine()
		}
	}
}

// eachRecord visits the lines of a section, each of so many fields.
func (r *tsplibReader) eachRecord(count int, shape string, visit func(fields [][]byte)) {
	for r.moreInList() {
		if fields := r.record(count, shape); fields != nil {
			visit(fields)
		}
	}
}

// moreInList reports whether a section goes on. A line -1 may end it.
func (r *tsplibReader) moreInList() bool {
	r.open = true
	if !r.more() {
		return false
	}
	at := r.at
	if string(r.field()) == "-1" && len(r.line()) == 0 {
		r.open = false
		return false
	}
	r.at = at
	return true
}

func (r *tsplibReader) requireAll(count int, key string) {
	r.open = false
	if count != r.ids.n {
		r.fail("%s ends after %d vertices, but DIMENSION is %d; is the file cut off?", key, count, r.ids.n)
	}
}

func (r *tsplibReader) readDegrees(degrees *perVertex[int], shape string, parse func([]byte) int) {
	r.eachRecord(2, shape, func(fields [][]byte) {
		id := r.ids.id(fields[0])
		degrees.set(r.ids, id, parse(fields[1]))
		if r.degrees.count > 0 && r.maxima.count > 0 {
			if err := problem.CheckLimits(r.degrees.values[id], r.maxima.values[id]); err != nil {
				r.fail("vertex %d: %w", id, err)
			}
		}
	})
}

func (r *tsplibReader) readRole(role problem.Role) {
	r.eachRecord(1, "vertex", func(fields [][]byte) { r.roles.set(r.ids, r.ids.id(fields[0]), role) })
}

// readFixed reads lines `u v`, which may go on with a cost if withCosts.
func (r *tsplibReader) readFixed(withCosts bool) (links []problem.FixedLink) {
	forms := "`u v`"
	if withCosts {
		forms += " or `u v cost`"
	}
	for r.moreInList() {
		fields := r.line()
		if len(fields) != 2 && (!withCosts || len(fields) != 3) {
			r.fail("expected %s, but found %s", forms, problem.Count(len(fields), "field"))
			return nil
		}
		link := problem.FixedLink{U: r.ids.id(fields[0]), V: r.ids.id(fields[1]), HasCost: len(fields) == 3, Where: r.Where(r.lineHere())}
		if link.HasCost {
			link.Cost = r.number(fields[2], "cost")
		}
		links = append(links, link)
	}
	return links
}

// readPoints takes two axes or three when the weight type is zero.
func (r *tsplibReader) readPoints(points *perVertex[geometry.Point], key string, weights weightType) {
	for r.moreInList() {
		at, axes := r.at, weights.axes
		if axes == 0 {
			axes, r.at = max(2, min(3, len(r.line())-1)), at
		}
		fields := r.record(1+axes, "id x y z"[:2+2*axes])
		if fields == nil {
			return
		}
		point := geometry.Point{X: r.number(fields[1], "coordinate"), Y: r.number(fields[2], "coordinate")}
		if axes == 3 {
			point.Z = r.number(fields[3], "coordinate")
		}
		r.check(problem.CheckPoint(weights.metric, point))
		points.set(r.ids, r.ids.id(fields[0]), point)
	}
	r.requireAll(points.count, key)
}

func (r *tsplibReader) readWeights() {
	l, known := layouts[r.layout]
	switch {
	case !r.explicit:
		r.fail("EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE: EXPLICIT")
	case known:
		r.spec.Pair = r.readMatrix(r.spec, l, r.ids.n, false)
	case r.layout == "EDGE_LIST":
		for r.moreInList() {
			r.spec.Edges = append(r.spec.Edges, r.ids.edge())
		}
	default:
		r.fail("EDGE_WEIGHT_FORMAT %s is missing or unknown; examples are FULL_MATRIX, UPPER_ROW and EDGE_LIST", textfile.Quote([]byte(r.layout)))
	}
}

func (r *tsplibReader) readNames() {
	seen := map[string]bool{}
	for r.moreInList() {
		id := r.ids.id(r.field())
		quoted := bytes.TrimSpace(r.restOfLine())
		name, err := strconv.Unquote(string(quoted))
		if err != nil || name == "" {
			r.fail("expected a name in double quotes, but found %s", textfile.Quote(quoted))
		} else if seen[name] {
			r.fail("the name %q is repeated", name)
		}
		seen[name] = true
		r.names.set(r.ids, id, name)
	}
	r.requireAll(r.names.count, "NODE_NAME_SECTION")
}
