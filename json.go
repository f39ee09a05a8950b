package mdfmst

import (
	"bufio"
	"cmp"
	"encoding/json"
	"io"

	"github.com/mdfmst/mdfmst/exact"
	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/bridge"
	"github.com/mdfmst/mdfmst/internal/files/format"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/present/network"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const resultVersion = 1

// summary is a result file without its long lists.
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
	Bill               *network.Bill      `json:"bill"`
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
	p, err := bridge.Network(r.Instance(in))
	if err != nil {
		return err
	}
	tree, err := bridge.EdgesIn(p, r.Tree)
	if err != nil {
		return err
	}
	if _, err := bridge.MultipliersIn(p, r.Multipliers); err != nil {
		return err
	}
	s := r.summary(p)
	var course *network.Course
	if r.Tree != nil && network.IsBilled(p) && p.CheckTree(tree) == nil {
		n := network.New(p, tree)
		s.Bill, course = n.Bill(), n.Course()
	}
	head, errHead := json.Marshal(s)
	tail, errTail := json.Marshal(course)
	if err := cmp.Or(errHead, errTail); err != nil {
		return err
	}
	out := bufio.NewWriterSize(w, 1<<16)
	// A bufio.Writer keeps its first error for Flush.
	put := func(parts ...string) {
		for _, part := range parts {
			_, _ = out.WriteString(part)
		}
	}
	list := func(name string, present bool, count int, item func(k int) string) {
		put(`,"`, name, `":`)
		if !present {
			put("null")
			return
		}
		put("[")
		for k := range count {
			if k > 0 {
				put(",")
			}
			put(item(k))
		}
		put("]")
	}
	id := func(v int) string { return p.Labels.JSON(v) }
	// Given hubs have multipliers even without a tree.
	hubs := bridge.HubsOut(p, append([]graph.Edge{}, tree...))
	put(string(head[:len(head)-1]))
	list("hubs", r.Tree != nil, len(hubs), func(k int) string { return id(hubs[k]) })
	unserved := bridge.UnservedOut(p, tree)
	list("unserved", r.Tree != nil, len(unserved), func(k int) string { return id(unserved[k]) })
	list("edges", r.Tree != nil, len(r.Tree), func(k int) string {
		return "[" + id(r.Tree[k].U) + "," + id(r.Tree[k].V) + "," + numeric.Text(r.Tree[k].Cost) + "]"
	})
	list("multipliers", r.Multipliers != nil, len(hubs), func(k int) string {
		return "[" + id(hubs[k]) + "," + numeric.Text(r.Multipliers[hubs[k]]) + "]"
	})
	put(`,"backbone":`, string(tail), "}\n")
	return out.Flush()
}

func (r *Result) summary(p *problem.Network) summary {
	census := p.Census()
	s := summary{
		Version: resultVersion, File: unlessEqual(p.File, ""), Name: p.Name, Vertices: census.Vertices(), Centrals: census.Centrals(), Reading: format.NewReading(p),
		Status: r.Status, StopReason: r.StopReason, Infeasibility: unlessEqual(r.Infeasibility, ""),
		LowerBound: format.Finite(r.LowerBound), LagrangianBound: format.Finite(r.LagrangianBound),
		UpperBound: format.Finite(r.UpperBound), Gap: format.Finite(r.Gap), Tolerance: r.Tolerance,
		Seconds: r.Elapsed.Seconds(), PhaseSeconds: map[string]float64{},
		EdgesBeforePruning: r.EdgesBeforePruning, EdgesAfterPruning: unlessEqual(r.EdgesAfterPruning, -1),
		Finishers: append([]exact.Finisher{}, r.Finishers...), Nodes: r.Nodes,
		Notices: append(append([]string{}, message.Texts(p.Notices)...), r.Notices...),
	}
	for phase, spent := range r.Phases {
		s.PhaseSeconds[phase] = spent.Seconds()
	}
	return s
}
