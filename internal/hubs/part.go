package hubs

import (
	"bytes"
	"context"
	"errors"
	"math"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/hubs/stars"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/run"
)

// solveFor runs a stage of the solver for given hubs, and returns its tree in the whole problem's terms, or nil.
func (s *search) solveFor(ctx context.Context, open []bool, start []graph.Edge, stage func(*run.Run) error) []graph.Edge {
	part, err := s.model.WithHubs(open)
	if err != nil {
		return nil
	}
	settings, place := run.Settings{Threads: 1, Seed: s.run.Seed}, make([]int32, s.model.N)
	for input, v := range part.Vertices {
		place[v] = part.Internal[input]
	}
	for _, e := range start {
		settings.Start = append(settings.Start, graph.Edge{U: place[e.U], V: place[e.V]})
	}
	report, err := run.Do(ctx, part.Problem, settings, stage)
	if errors.Is(err, parallel.ErrPanic) || report.Fault != nil && !errors.Is(err, oracle.ErrNoTree) {
		s.run.Incumbent.Fail(err)
	}
	return s.lifted(part, report.Tree)
}

func (s *search) lifted(part *problem.Part, tree []graph.Edge) (whole []graph.Edge) {
	for _, e := range tree {
		whole = append(whole, graph.Edge{U: part.Vertices[part.Input[e.U]], V: part.Vertices[part.Input[e.V]]})
	}
	return s.model.WithPrices(whole)
}

// settle solves a node whose hubs are all fixed, as far as is needed to close it, and returns its bound.
func (w *worker) settle(ctx context.Context, n *node, states []stars.State, bound float64) (float64, error) {
	open := make([]bool, w.model.C)
	for i, state := range states {
		open[i] = state == stars.Open
	}
	w.work += polishWork * w.model.N
	var file bytes.Buffer
	part, err := w.model.WithHubs(open)
	if err != nil && !errors.As(err, new(*problem.NoSolution)) {
		return 0, err
	}
	shown := math.Inf(1)
	if part != nil {
		charged, _ := w.model.TotalUnit.Total(nil, w.model.HubCosts(open)...)
		upper := w.run.Incumbent.State().Upper
		settings := run.Settings{Threads: 1, Seed: w.run.Seed, Record: n.record != nil, Enough: new(upper - charged)}
		report, err := run.Do(ctx, part.Problem, settings, w.finish)
		if err == nil && n.record != nil {
			err = report.WriteProof(&file, part.Problem)
		}
		if err != nil {
			return 0, err
		}
		if report.Tree != nil {
			w.run.Incumbent.Offer(w.lifted(part, report.Tree))
		}
		shown = report.Claim(part.Problem).Bound
		if !math.IsInf(shown, 0) {
			shown = w.model.TotalUnit.AddBounds(shown, charged)
		}
	}
	if n.record != nil {
		w.record.Choices.Settle(n.record, file.Bytes())
	}
	return max(bound, shown), nil
}
