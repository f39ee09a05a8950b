// Package reduce makes smaller problems of one in which hubs are to be chosen, by steps that each
// keep an optimal tree. docs/reductions.md has their arguments.
package reduce

import (
	"context"

	"github.com/mdfmst/mdfmst/internal/hubs/heights"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
)

// Bounds are tried once a round removes less than slowGain of the edges, and the rounds end at leastGain.
const slowGain, leastGain = 0.1, 0.005

type reducer struct {
	scout
	ctx       context.Context
	recording bool
	steps     proof.Steps
	calls     int
	err       error

	direct  []float64 // by vertex, for dropDetoured
	marks   []uint32
	marking uint32

	ascent   heights.Ascent
	place    []int32 // by vertex, in the last digraph
	failedAt []int   // by piece: its size when bounds last failed
}

// Reduce returns nil if no argument holds, or if less than a share of the edges would go.
// With record it keeps the steps, for a proof.
func Reduce(ctx context.Context, c *problem.Choice, share float64, record bool) (*Reduction, error) {
	// Straight links that are too many to list would have to be listed.
	var skeleton *problem.Skeleton
	if c.Straight == nil {
		skeleton = c.Skeleton()
	}
	if skeleton == nil {
		return nil, nil //nolint:nilnil // having nothing to offer is no fault
	}
	r := &reducer{scout: scout{mesh: newMesh(skeleton)}, ctx: ctx, recording: record}
	if r.needed[0] < 2 {
		return nil, nil //nolint:nilnil // likewise
	}
	r.trim()
	for before := 0; r.err == nil && r.alive > 0 && (r.round == 0 || float64(before-r.alive) > leastGain*float64(before)); {
		before = r.alive
		r.pass()
	}
	if r.err != nil || len(r.needed) == 1 && float64(r.alive) > (1-share)*float64(len(skeleton.Edges)) {
		return nil, r.err
	}
	return r.finish(c)
}

// pass tries each test once, wherever something has changed since it last did.
func (r *reducer) pass() {
	since, before := r.round, r.alive
	r.round++
	r.atChanged(since, func(v int32) {
		if r.kind(v) <= problem.Leaf {
			r.dropDetoured(v)
		}
	})
	r.atChanged(since, func(v int32) {
		if r.kind(v) == problem.Terminal {
			r.takeNearest(v)
		} else if r.kind(v) == problem.Passage {
			r.tryBypass(v)
		}
	})
	r.takeShortLinks()
	r.trim()
	r.splitBlocks()
	r.trim()
	if float64(before-r.alive) < slowGain*float64(before) && r.err == nil {
		r.dropTooDear()
		r.trim()
	}
}

func (r *reducer) atChanged(since int32, test func(v int32)) {
	for v := int32(0); int(v) < len(r.vertices) && !r.stopped(); v++ {
		if r.vertices[v].changed >= since && len(r.links(v)) > 1 && r.isOpen(v) {
			test(v)
			r.trim()
		}
	}
}

func (r *reducer) stopped() bool {
	const interval = 1024
	if r.calls++; r.calls%interval == 0 {
		r.err = r.ctx.Err()
	}
	return r.err != nil
}

func (r *reducer) record(step proof.Reduction) {
	if r.recording {
		r.steps.Add(&step)
	}
}

// mark makes a set the marked one.
func (r *reducer) mark(set []int32) {
	r.marks = append(r.marks, make([]uint32, len(r.vertices)-len(r.marks))...)
	r.marking++
	for _, v := range set {
		r.marks[v] = r.marking
	}
}

func (r *reducer) isMarked(v int32) bool { return r.marks[v] == r.marking }
