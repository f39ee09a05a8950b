package paths

import (
	"cmp"
	"math/rand/v2"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/hubs/near"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Parameters holds what tunes the search for trees.
type Parameters struct {
	// Trust is the greatest share of its cost that a link or a hub is let off for being in the guide.
	Trust float64
	// Noise is the greatest share by which a search disturbs a cost.
	Noise float64
	// LargestRuin is how many vertices a move takes out at most, beside the dead ends that this leaves.
	LargestRuin int
	// SeedShare of the moves open a hub. It is drawn by its share in the guide, plus LeastSeedChance.
	SeedShare, LeastSeedChance float64
	// A loose piece is joined from its LeastSources nearest vertices, and SourcesPerLink more for each link that
	// went. The search settles at most LeastSettled vertices, and SettledPerLink more.
	LeastSources, SourcesPerLink, LeastSettled, SettledPerLink int
	// An episode anneals a region of up to LargestRegion vertices, with so many MovesPerVertex.
	LargestRegion  int
	MovesPerVertex float64
	// It starts at a temperature of up to Heat times the median price in the tree.
	Heat float64
	// Relapse is the chance that mending accepts one more fault.
	Relapse float64
	// MendHeat is its temperature otherwise, as a multiple of the median price.
	MendHeat float64
}

// Defaults are the parameters of every run.
var Defaults = Parameters{
	Trust: 0.98, Noise: 0.3, LargestRuin: 25, SeedShare: 0.5, LeastSeedChance: 0.05, LeastSources: 8, SourcesPerLink: 1, LeastSettled: 200, SettledPerLink: 50,
	LargestRegion: 300, MovesPerVertex: 2, Heat: 0.3, Relapse: 0.02, MendHeat: 3,
}

// Guide says how much of each hub and of each near link a relaxation takes. It never changes.
type Guide struct {
	Hubs []float32
	Arcs []float32 // by link, in the direction away from the root
}

// Builder works on one network at a time. It is not safe for concurrent use.
type Builder struct {
	Parameters
	// Work is a clock that repeats exactly, in very roughly nanoseconds.
	Work int

	forest
	near    *near.Graph
	random  *rand.Rand
	penalty float64 // what a fault weighs in a search
	view
	grower
	rebuilder
}

// view is how one search sees the costs.
type view struct {
	guide        *Guide
	trust, noise float64
	salt         uint64
}

// New returns a builder that draws its links from a near graph.
func New(c *problem.Choice, g *near.Graph, seed uint64) *Builder {
	dearest := 0.0
	for _, l := range g.Links {
		for _, price := range l.Prices {
			if price <= problem.MaxMagnitude {
				dearest = max(dearest, price, -price)
			}
		}
	}
	return &Builder{
		Parameters: Defaults, forest: newForest(c), near: g, random: rand.New(rand.NewPCG(seed, 15)),
		penalty: 4 * cmp.Or(dearest+c.DearestHub, 1), grower: newGrower(c.N), rebuilder: newRebuilder(c.N),
	}
}

// Load takes a solution.
func (b *Builder) Load(tree []graph.Edge) {
	b.load(tree)
	b.orient()
	b.Work += 50*len(tree) + 10*b.choice.N
}

// Tree returns the present tree, or nil if that is no solution.
func (b *Builder) Tree() []graph.Edge {
	if b.faults > 0 {
		return nil
	}
	b.Work += 20 * b.choice.N
	return b.edges()
}

// Cost returns about what the present tree costs.
func (b *Builder) Cost() float64 { return b.cost }

// look sets the view of the next searches.
func (b *Builder) look(guide *Guide, trust, noise float64) {
	b.view = view{guide, trust, noise, b.random.Uint64()}
}

// disturbance returns a factor near 1, which is the same for an item throughout a view.
func (v *view) disturbance(item int32) float64 {
	bits := (v.salt ^ uint64(item)) * 0x9E3779B97F4A7C15
	bits = (bits ^ bits>>32) * 0xD6E8FEB86659FD93
	return 1 + v.noise*float64(int64(bits))/(1<<63)
}

// hubWeight returns what a search makes of a tally at a hub.
func (b *Builder) hubWeight(v int32, t tally) float64 {
	weight := t.cost
	if weight > 0 {
		weight *= b.disturbance(-1 - v)
		if b.guide != nil {
			weight *= 1 - b.trust*float64(b.guide.Hubs[v])
		}
	}
	return weight + b.penalty*float64(t.faults)
}

// linkWeight returns what a search makes of the tally of a link that has this share in the guide.
func (b *Builder) linkWeight(link int32, t tally, share float32) float64 {
	weight := t.cost
	if weight > 0 {
		weight *= b.disturbance(min(link, b.near.Links[link].Twin)) * (1 - b.trust*float64(share))
	}
	return weight + b.penalty*float64(t.faults)
}
