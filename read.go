package mdfmst

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/bridge"
	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/present/network"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/mst"
)

// ReadResult reads a result for an instance: what WriteJSON wrote, or a plain
// list of edges from elsewhere, as lines `u v` or `u v cost` or as a table, workbook
// or GeoJSON with from and to. A plain list gives a result with the Status
// Unknown, which claims nothing but its Tree. The name stands for r in errors.
//
// ReadResult only matches the ids with the instance's, and the shapes of a layer with its places. Verify checks the rest.
func ReadResult(ctx context.Context, r io.Reader, name string, in *instance.Instance) (*Result, error) {
	return readResult(ctx, r, name, in, false)
}

// ReadWarmStart is ReadResult for Options.Start and Options.Multipliers. From a JSON
// result it leaves out the vertices that the instance no longer has, unless those are most.
func ReadWarmStart(ctx context.Context, r io.Reader, name string, in *instance.Instance) (*Result, error) {
	return readResult(ctx, r, name, in, true)
}

func readResult(ctx context.Context, r io.Reader, name string, in *instance.Instance, lenient bool) (*Result, error) {
	p, err := bridge.Network(in)
	if err != nil {
		return nil, err
	}
	text, err := textfile.ReadText(ctx, r, cmp.Or(name, "result"), "")
	if err != nil {
		return nil, err
	}
	isJSON := text.Typed == "" && text.Container == "" && bytes.HasPrefix(bytes.TrimSpace(text.Data), []byte("{"))
	if !isJSON || table.IsGeoJSON(text) {
		return resultReader{text, p, lenient}.readList(ctx)
	}
	return resultReader{text, p, lenient}.readJSON(ctx)
}

type resultReader struct {
	*textfile.Text
	p       *problem.Network
	lenient bool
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

// resultFile is a result with its ids still as they are written.
type resultFile struct {
	summary
	Hubs        []json.RawMessage   `json:"hubs"`
	Unserved    []json.RawMessage   `json:"unserved"`
	Backbone    *network.Course     `json:"backbone"`
	Edges       [][]json.RawMessage `json:"edges"`
	Multipliers [][]json.RawMessage `json:"multipliers"`
}

func (r resultReader) readJSON(ctx context.Context) (*Result, error) {
	var file resultFile
	err := json.Unmarshal(r.Data, &file)
	var syntax *json.SyntaxError
	var mismatch *json.UnmarshalTypeError
	switch {
	case errors.As(err, &syntax):
		return nil, r.Errorf(r.LineAt(int(syntax.Offset)-1), "this is not one whole JSON result: %w", err)
	case file.Version > resultVersion:
		return nil, r.Errorf(0, "the result has version %d, and this mdfmst reads up to version %d", file.Version, resultVersion)
	case errors.As(err, &mismatch):
		field := strings.TrimPrefix(mismatch.Field, "summary.")
		return nil, r.Errorf(r.LineAt(int(mismatch.Offset)-1), "this is not a result: %q cannot be a JSON %s", field, mismatch.Value)
	case err != nil:
		return nil, r.Errorf(0, "this is not a result: %w", err)
	case file.Version < 1:
		return nil, r.Errorf(0, "this is not a result: it has no version")
	}
	if err := r.checkKeys(); err != nil {
		return nil, err
	}
	// A result that lists no flags is from before the rules had versions.
	rules := 1
	if file.StreetRules != nil {
		rules = *file.StreetRules
	} else if file.Flags != nil {
		rules = r.p.Reading.StreetRules
	}
	made, err := r.underRules(ctx, rules)
	if err != nil {
		return nil, err
	}
	result, err := made.resultOf(&file)
	if changed := changedFlags(file.Flags, r.p); err != nil && changed != "" {
		return nil, message.Errorf("%w; %s", err, changed)
	} else if err != nil {
		return nil, err
	}
	result.origin = &origin{flags: file.Flags, bill: file.Bill, course: file.Backbone}
	r.settle(result, made.p)
	return result, nil
}

func (r resultReader) resultOf(file *resultFile) (_ *Result, err error) {
	edges, errEdges := r.items(file.Edges, 2, "edge %d is not [u, v, cost]")
	multipliers, errMultipliers := r.items(file.Multipliers, 1, "multiplier %d is not [hub, value]")
	if err := cmp.Or(errEdges, errMultipliers); err != nil {
		return nil, err
	}
	result := file.result()
	find := r.naming(result, slices.Concat(edges, multipliers), file.Columns == nil)
	if r.lenient {
		edges, multipliers = r.known(result, find, edges), r.known(new(Result), find, multipliers)
		file.Hubs, file.Unserved = nil, nil
	} else {
		r.noteOtherSize(result, file.summary)
	}
	if file.Edges != nil {
		result.Tree = make(mst.Tree, len(edges))
	}
	for k, e := range edges {
		u, v, err := r.vertices(find, e)
		if err != nil {
			return nil, err
		}
		result.Tree[k] = instance.Edge{U: u, V: v, Cost: e.value}
	}
	tree, err := bridge.EdgesIn(r.p, result.Tree)
	if err != nil {
		return nil, r.Errorf(0, "%w", err)
	}
	var errHubs, errUnserved error
	result.Hubs, errHubs = r.verticesOr(find, file.Hubs, bridge.HubsOut(r.p, tree))
	result.Unserved, errUnserved = r.verticesOr(find, file.Unserved, bridge.UnservedOut(r.p, tree))
	if err := cmp.Or(errHubs, errUnserved); err != nil {
		return nil, err
	}
	if file.Multipliers != nil {
		result.Multipliers = make([]float64, r.p.Listed())
	}
	seen := make([]bool, r.p.N)
	for _, m := range multipliers {
		v, _, err := r.vertices(find, m)
		if err != nil {
			return nil, err
		} else if seen[v] {
			return nil, r.Errorf(0, "%q has two multipliers", m.ids[0])
		}
		result.Multipliers[v], seen[v] = m.value, true
	}
	return result, nil
}

// noteOtherSize speaks up if a result counts other vertices than the instance has. Twins may be among those.
func (r resultReader) noteOtherSize(result *Result, s summary) {
	census := r.p.Census()
	sameVertices := s.Vertices == census.Vertices() || s.Vertices == r.p.N
	if s.Vertices != 0 && (!sameVertices || s.Centrals != census.Centrals()) {
		result.ReadNotices = append(result.ReadNotices, fmt.Sprintf("it was made for %d vertices with %s, and the instance has %d with %d",
			s.Vertices, problem.Count(s.Centrals, "possible hub"), census.Vertices(), census.Centrals()))
	}
}

// checkKeys refuses what other readers of JSON would take in another way than Go's,
// which ignores case and keeps the last of two equal keys.
func (r resultReader) checkKeys() error {
	var known map[string]json.RawMessage
	blank, err := json.Marshal(resultFile{})
	if err := cmp.Or(err, json.Unmarshal(blank, &known)); err != nil {
		return err
	}
	decoder, seen := json.NewDecoder(bytes.NewReader(r.Data)), map[string]bool{}
	_, err = decoder.Token() // the opening brace
	for err == nil && decoder.More() {
		token, _ := decoder.Token() // the file has been parsed once
		key, _ := token.(string)
		usual, line := strings.ToLower(strings.ToUpper(key)), r.LineAt(int(decoder.InputOffset()))
		if known[usual] != nil && key != usual {
			return r.Errorf(line, "the key %q must be written %q, and only once", key, usual)
		} else if known[usual] != nil && seen[key] {
			return r.Errorf(line, "the key %q is repeated", key)
		}
		seen[key] = true
		err = decoder.Decode(new(json.RawMessage)) // passes over the value
	}
	return err
}
