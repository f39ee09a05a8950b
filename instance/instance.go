// Package instance builds, reads and writes instances of the min-degree
// constrained minimum spanning tree problem with fixed centrals and terminals.
//
// Vertices are numbered from 0, in the order in which they were given. A vertex
// with a minimum degree of 1 or more is a central, and one with 0 is a terminal.
// A solution is a spanning tree in which every terminal is a leaf and every
// central has at least its minimum degree. An instance may also give centrals a
// maximum degree, and require or forbid links.
package instance

import (
	"errors"
	"fmt"
	"math"

	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// ErrInfeasible is wrapped by errors that report an instance without a solution.
var ErrInfeasible = errors.New("the instance is infeasible")

// Instance is a problem to solve. It never changes, so goroutines may share it.
// Get one from this package's functions; the zero value has no vertices.
type Instance problem.Handle

// Edge joins two vertices at a cost.
type Edge struct {
	U, V int
	Cost float64
}

func (in *Instance) network() *problem.Network {
	if p := (*problem.Handle)(in).Network(); p != nil {
		return p
	}
	return &problem.Network{}
}

func (in *Instance) has(v int) bool { return v >= 0 && v < in.Vertices() }

// vertex returns a site if there is no such vertex.
func (in *Instance) vertex(v int) *problem.Vertex {
	if !in.has(v) {
		return &problem.Vertex{}
	}
	return &in.network().Vertices[in.network().Internal[v]]
}

// Name returns the name that the instance's file gives it, or else the file's
// own name without its ending. It may be empty.
func (in *Instance) Name() string { return in.network().Name }

// Vertices returns the number of vertices.
func (in *Instance) Vertices() int { return in.network().Listed() }

// Centrals returns the number of centrals.
func (in *Instance) Centrals() int { return in.Vertices() - (in.network().N - in.network().C) }

// Edges returns the number of edges that a solution could use: those with a
// central at one end or both.
func (in *Instance) Edges() int64 { return in.network().ShownEdgeCount() }

// ID returns what the source calls vertex v: its number or name in a file, its
// node ID in a graph, or else v itself. It returns "" if there is no such vertex.
func (in *Instance) ID(v int) string {
	if !in.has(v) {
		return ""
	}
	return in.network().Labels.ID(v)
}

// MinDegree returns v's minimum degree, or 0 if v is not a central.
func (in *Instance) MinDegree(v int) int {
	if vertex := in.vertex(v); vertex.IsCentral() {
		return max(1, vertex.Min)
	}
	return 0
}

// Cost returns the cost of the edge between u and v. It reports false if there
// is no such edge, if it is forbidden or too long, or if it joins two terminals. The cost includes
// the backbone factor, unless hubs are to be chosen: then it is the link's own.
func (in *Instance) Cost(u, v int) (cost float64, ok bool) {
	if p := in.network(); in.has(u) && in.has(v) {
		if cost := p.Shown().Cost(p.Internal[u], p.Internal[v]); !math.IsInf(cost, 1) {
			return cost, true
		}
	}
	return 0, false
}

// Notices returns what was ignored, dropped or assumed in making the instance.
func (in *Instance) Notices() []string { return message.Texts(in.network().Notices) }

// Infeasibility returns an error that wraps ErrInfeasible if there is a plain
// reason why no solution exists. On a complete graph with given hubs nil means that one does
// exist; on a sparse graph, or with forbidden links, only a solve can tell.
func (in *Instance) Infeasibility() error {
	if in.Vertices() == 0 {
		return nil
	}
	if reason := in.network().Infeasibility(); reason != "" {
		return fmt.Errorf("%w: %s", ErrInfeasible, reason)
	}
	return nil
}

func build(spec *problem.Spec) (*Instance, error) { return wrap(problem.New(spec)) }

func wrap(p *problem.Network, err error) (*Instance, error) {
	if err != nil {
		return nil, err
	}
	return (*Instance)(p.Handle()), nil
}
