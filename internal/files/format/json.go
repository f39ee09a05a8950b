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

// Reading is how an instance was read, as results and descriptions give it.
type Reading struct {
	Metric  string            `json:"metric"`
	Columns map[string]string `json:"columns"`
	Ignored []string          `json:"ignored_columns"`
	Unit    *string           `json:"length_unit"`
}

// NewReading describes how a problem was read.
func NewReading(p *problem.Network) Reading {
	r := Reading{Metric: p.MetricName(), Columns: map[string]string{}, Ignored: append([]string{}, p.Reading.Ignored...)}
	if p.Reading.Unit.Known() {
		r.Unit = &p.Reading.Unit.Name
	}
	for _, column := range p.Reading.Used {
		r.Columns[column.Purpose] = column.Header
	}
	return r
}
