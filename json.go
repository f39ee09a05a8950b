package mdfmst

import (
	"bufio"
	"encoding/json"
	"io"
	"strings"

	"github.com/mdfmst/mdfmst/exact"
	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/bridge"
	"github.com/mdfmst/mdfmst/internal/files/format"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const resultVersion = 1

// summary is a result file without its two long lists.
type summary struct {
	Version  int     `json:"version"`
	File     *string `json:"file"`
	Name     string  `json:"name"`
	Vertices int     `json:"vertices"`
	Centrals int     `json:"centrals"`
	format.Reading
	Status             Status             `json:"status"`
	StopReason         StopReason         `json:"stop_reason"`
	Infeasibility      *string            `json:"infeasibility"`
	LowerBound         *float64           `json:"lower_bound"`
	LagrangianBound    *float64           `json:"lagrangian_bound"`
	UpperBound         *float64           `json:"upper_bound"`
	Gap                *float64           `json:"gap"`
	Tolerance          float64            `json:"tolerance"`
	Seconds            float64            `json:"seconds"`
	PhaseSeconds       map[string]float64 `json:"phase_seconds"`
	EdgesBeforePruning int64              `json:"edges_before_pruning"`
	EdgesAfterPruning  *int64             `json:"edges_after_pruning"`
	Finishers          []exact.Finisher   `json:"finishers"`
	Nodes              int64              `json:"nodes"`
	Notices            []string           `json:"notices"`
}

func unlessEqual[T string | int64](value, missing T) *T {
	if value == missing {
		return nil
	}
	return &value
}

func valueOr[T string | int64 | float64](value *T, missing T) T {
	if value == nil {
		return missing
	}
	return *value
}

// WriteJSON writes the result as one line of JSON, with the instance's own ids.
func (r *Result) WriteJSON(w io.Writer, in *instance.Instance) error {
	p, err := bridge.Problem(in)
	if err != nil {
		return err
	}
	if _, err := bridge.EdgesIn(p, r.Tree); err != nil {
		return err
	}
	if _, err := bridge.MultipliersIn(p, r.Multipliers); err != nil {
		return err
	}
	head, err := json.Marshal(r.summary(p))
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(w, 1<<16)
	// A bufio.Writer keeps its first error for Flush.
	put := func(parts ...string) {
		for _, part := range parts {
			_, _ = out.WriteString(part)
		}
	}
	list := func(name string, present bool, count int, item func(k int) []string) {
		put(`,"`, name, `":`)
		if !present {
			put("null")
			return
		}
		put("[")
		for k, separator := 0, "["; k < count; k++ {
			if fields := item(k); fields != nil {
				put(separator, strings.Join(fields, ","), "]")
				separator = ",["
			}
		}
		put("]")
	}
	put(string(head[:len(head)-1]))
	list("edges", r.Tree != nil, len(r.Tree), func(k int) []string {
		e := r.Tree[k]
		return []string{format.JSONID(&p.Labels, e.U), format.JSONID(&p.Labels, e.V), numeric.Text(e.Cost)}
	})
	list("multipliers", r.Multipliers != nil, p.N, func(v int) []string {
		if in.MinDegree(v) == 0 {
			return nil
		}
		return []string{format.JSONID(&p.Labels, v), numeric.Text(r.Multipliers[v])}
	})
	put("}\n")
	return out.Flush()
}

func (r *Result) summary(p *problem.Problem) summary {
	s := summary{
		Version: resultVersion, File: unlessEqual(p.File, ""), Name: p.Name, Vertices: p.N, Centrals: p.C, Reading: format.NewReading(p),
		Status: r.Status, StopReason: r.StopReason, Infeasibility: unlessEqual(r.Infeasibility, ""),
		LowerBound: format.Finite(r.LowerBound), LagrangianBound: format.Finite(r.LagrangianBound),
		UpperBound: format.Finite(r.UpperBound), Gap: format.Finite(r.Gap), Tolerance: r.Tolerance,
		Seconds: r.Elapsed.Seconds(), PhaseSeconds: map[string]float64{},
		EdgesBeforePruning: r.EdgesBeforePruning, EdgesAfterPruning: unlessEqual(r.EdgesAfterPruning, -1),
		Finishers: append([]exact.Finisher{}, r.Finishers...), Nodes: r.Nodes,
		Notices: append(append([]string{}, p.Notices...), r.Notices...),
	}
	for phase, spent := range r.Phases {
		s.PhaseSeconds[phase] = spent.Seconds()
	}
	return s
}
