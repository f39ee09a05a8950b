package mdfmst

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"time"

	"github.com/mdfmst/mdfmst/exact"
	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/bridge"
	"github.com/mdfmst/mdfmst/internal/files/format"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/mst"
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

// ReadResult reads a result for an instance: what WriteJSON wrote, or a plain
// list of edges from elsewhere, as lines `u v` or `u v cost` or as a CSV table
// with the columns from and to. A plain list gives a result with the Status
// Unknown, which claims nothing but its Tree. The name stands for r in errors.
//
// ReadResult only matches the ids with the instance's. Verify checks the rest.
func ReadResult(ctx context.Context, r io.Reader, name string, in *instance.Instance) (*Result, error) {
	p, err := bridge.Problem(in)
	if err != nil {
		return nil, err
	}
	text, err := format.ReadText(ctx, r, cmp.Or(name, "result"), "")
	if err != nil {
		return nil, err
	}
	if !bytes.HasPrefix(bytes.TrimSpace(text.Data), []byte("{")) {
		return resultReader{Text: text, p: p}.readList(ctx)
	}
	// A result may know the vertices by another of a table's columns, or by its rows.
	var first *Result
	for k, find := range p.Labels.Finders(p.N) {
		result, errRead := resultReader{text, p, find}.readJSON()
		if errRead == nil && (len(p.Labels.Others) == 0 || result.Tree == nil || result.Tree.Check(in) == nil) {
			return result, nil
		}
		if k == 0 {
			first, err = result, errRead
		}
	}
	return first, err
}

type resultReader struct {
	*format.Text
	p    *problem.Problem
	find problem.Finder
}

func (r resultReader) readList(ctx context.Context) (*Result, error) {
	pairs, _, err := format.ReadPairs(ctx, r.Text, &r.p.Labels, r.p.N)
	if err != nil {
		return nil, err
	}
	result := summary{Status: Unknown}.result()
	result.Tree = make(mst.Tree, len(pairs))
	for k, pair := range pairs {
		u, v := pair.U, pair.V
		// Other solvers print costs with fewer digits than they have.
		cost := r.p.Cost(r.p.Internal[u], r.p.Internal[v])
		if pair.HasCost && (r.p.Unit.Size() != 0 && math.Abs(pair.Cost-cost) >= r.p.Unit.Size()/2 || math.Abs(pair.Cost-cost) > 1e-5*math.Abs(cost)) {
			cost = pair.Cost
		}
		result.Tree[k] = instance.Edge{U: u, V: v, Cost: cost}
	}
	return result, nil
}

func (s summary) result() *Result {
	r := &Result{
		Status: s.Status, StopReason: s.StopReason, Infeasibility: valueOr(s.Infeasibility, ""),
		LowerBound: valueOr(s.LowerBound, math.Inf(-1)), LagrangianBound: valueOr(s.LagrangianBound, math.Inf(-1)),
		UpperBound: valueOr(s.UpperBound, math.Inf(1)), Gap: valueOr(s.Gap, math.Inf(1)), Tolerance: s.Tolerance,
		EdgesBeforePruning: s.EdgesBeforePruning, EdgesAfterPruning: valueOr(s.EdgesAfterPruning, -1),
		Finishers: s.Finishers, Nodes: s.Nodes, Notices: s.Notices,
		Elapsed: duration(s.Seconds), Phases: map[string]time.Duration{},
	}
	if s.Status == Infeasible && s.LowerBound == nil {
		r.LowerBound = math.Inf(1)
	}
	for phase, seconds := range s.PhaseSeconds {
		r.Phases[phase] = duration(seconds)
	}
	return r
}

func duration(seconds float64) time.Duration { return time.Duration(math.Round(seconds * 1e9)) }

func (r resultReader) readJSON() (*Result, error) {
	var file struct {
		summary
		Edges       [][]json.RawMessage `json:"edges"`
		Multipliers [][]json.RawMessage `json:"multipliers"`
	}
	err := json.Unmarshal(r.Data, &file)
	var syntax *json.SyntaxError
	switch {
	case errors.As(err, &syntax):
		return nil, r.Errorf(r.LineAt(int(syntax.Offset)-1), "this is not one whole JSON result: %w", err)
	case file.Version > resultVersion:
		return nil, r.Errorf(0, "the result has version %d, and this mdfmst reads up to version %d", file.Version, resultVersion)
	case err != nil:
		return nil, r.Errorf(0, "this is not a result: %w", err)
	case file.Version < 1:
		return nil, r.Errorf(0, "this is not a result: it has no version")
	}
	result := file.result()
	if file.Edges != nil {
		result.Tree = make(mst.Tree, len(file.Edges))
	}
	for k, item := range file.Edges {
		ends, cost, err := r.item(item, 2, fmt.Sprintf("edge %d is not [u, v, cost]", k+1))
		if err != nil {
			return nil, err
		}
		result.Tree[k] = instance.Edge{U: ends[0], V: ends[1], Cost: cost}
	}
	if file.Multipliers != nil {
		result.Multipliers = make([]float64, r.p.N)
	}
	for k, item := range file.Multipliers {
		central, value, err := r.item(item, 1, fmt.Sprintf("multiplier %d is not [central, value]", k+1))
		if err != nil {
			return nil, err
		}
		result.Multipliers[central[0]] = value
	}
	return result, nil
}

// item reads so many ids and then a number.
func (r resultReader) item(item []json.RawMessage, ids int, complaint string) (vertices [2]int, value float64, err error) {
	if len(item) != ids+1 || string(item[ids]) == "null" || json.Unmarshal(item[ids], &value) != nil {
		return vertices, 0, r.Errorf(0, "%s", complaint)
	}
	for k, raw := range item[:ids] {
		id := string(raw)
		if raw[0] == '"' && json.Unmarshal(raw, &id) != nil {
			return vertices, 0, r.Errorf(0, "%s", complaint)
		}
		v, found := r.find(id)
		if !found {
			return vertices, 0, r.Errorf(0, "it does not fit the instance, which has no vertex %q", id)
		}
		vertices[k] = v
	}
	return vertices, value, nil
}
