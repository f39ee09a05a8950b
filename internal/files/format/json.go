package format

import (
	"encoding/json"
	"math"

	"github.com/mdfmst/mdfmst/internal/problem"
)

// JSONID returns input vertex v's id as JSON: a number, or a string for names.
func JSONID(labels *problem.Labels, v int) string {
	if labels.Names == nil || labels.Numeric {
		return labels.ID(v)
	}
	quoted, _ := json.Marshal(labels.ID(v)) // any string can be encoded
	return string(quoted)
}

// Finite returns a pointer to x, or nil, which JSON writes as null, if x is
// infinite or NaN.
func Finite(x float64) *float64 {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return nil
	}
	return &x
}
