package tsplib

import (
	"math"
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// weightType is a value of EDGE_WEIGHT_TYPE that computes costs from points.
type weightType struct {
	name   string
	metric geometry.Metric
	axes   int
}

var weightTypes = []weightType{
	{"EUC_2D", geometry.Rounded, 2}, {"EUC_3D", geometry.Rounded, 3},
	{"EXACT_2D", geometry.Exact, 2}, {"EXACT_3D", geometry.Exact, 3},
	{"FLOOR_2D", geometry.Floor, 2}, {"FLOOR_3D", geometry.Floor, 3},
	{"CEIL_2D", geometry.Ceiling, 2}, {"CEIL_3D", geometry.Ceiling, 3},
	{"MAN_2D", geometry.Manhattan, 2}, {"MAN_3D", geometry.Manhattan, 3},
	{"MAX_2D", geometry.Maximum, 2}, {"MAX_3D", geometry.Maximum, 3},
	{"ATT", geometry.ATT, 2}, {"GEO", geometry.Geo, 2}, {"GREAT_CIRCLE", geometry.GreatCircle, 2},
}

func (r *tsplibReader) weightType(word string) {
	if r.explicit || r.weights.name != "" {
		r.fail("EDGE_WEIGHT_TYPE is repeated")
	}
	known := []string{"EXPLICIT"}
	for _, t := range weightTypes {
		known = append(known, t.name)
		if t.name == word {
			r.weights = t
		}
	}
	r.explicit = word == "EXPLICIT"
	if !r.explicit && r.weights.name == "" {
		r.fail("EDGE_WEIGHT_TYPE %s is not supported; use one of %s", textfile.Quote([]byte(word)), strings.Join(known, ", "))
	}
}

// NoteOddGeo points at GEO coordinates that are not written as degrees and minutes.
func NoteOddGeo(spec *problem.Spec) {
	// TSPLIB's own files have a stray 60 or so, where decimal degrees have it in two of five.
	const oddShare = 0.1
	odd, first := 0, 0
	for v, p := range slices.Backward(spec.Points) {
		if minutes := max(math.Abs(p.X-math.Trunc(p.X)), math.Abs(p.Y-math.Trunc(p.Y))); minutes > 0.5999 {
			odd++
			first = v
		}
	}
	if odd > 0 && float64(odd) >= oddShare*float64(len(spec.Points)) {
		spec.Notef("GEO reads 60.75 as 60 degrees and 75 minutes, and %d of the positions have minutes of 60 or more, first that of %s; "+
			"for decimal degrees use EDGE_WEIGHT_TYPE: GREAT_CIRCLE or {--metric great-circle}", odd, spec.Labels.ID(first))
	}
}
