package format

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/problem"
)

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
	// StreetRules is null without streets, and missing in what the first version of them made.
	StreetRules *int     `json:"street_rules"`
	Flags       []string `json:"flags"`
}

// NewReading describes how a problem was read.
func NewReading(p *problem.Network) Reading {
	r := Reading{Metric: p.MetricName(), Columns: map[string]string{}, Ignored: append([]string{}, p.Reading.Ignored...)}
	if p.Reading.Unit.Known() {
		r.Unit = &p.Reading.Unit.Name
	}
	r.Flags = append([]string{}, p.Reading.Flags...)
	if p.Reading.StreetRules != 0 {
		r.StreetRules = &p.Reading.StreetRules
	}
	for _, column := range p.Reading.Used {
		r.Columns[column.Purpose] = column.Header
	}
	return r
}
