package streets

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
)

// Kept says what became of the streets' connected parts.
type Kept struct {
	// So many parts were Dropped, which have the length Lost of the Whole.
	Dropped     int
	Lost, Whole float64
	Feeds       []Feed
}

// Feed is a join from a source, beyond the usual reach, to the part that most of its sites lie on.
type Feed struct {
	Source int
	Length float64
}

// components numbers the connected parts.
type components struct {
	*Map
	part    []int32 // by segment
	lengths []float64
	kept    []bool
}

func (m *Map) components() *components {
	c := &components{Map: m, part: make([]int32, len(m.segments))}
	sets, numbers := m.parts(), slices.Repeat([]int32{none}, len(m.nodes))
	for _, s := range m.segments {
		numbers[sets.Find(s.a)] = 0
	}
	for root, number := range numbers {
		if number != none {
			numbers[root], c.lengths = int32(len(c.lengths)), append(c.lengths, 0)
		}
	}
	for k, s := range m.segments {
		c.part[k] = numbers[sets.Find(s.a)]
		c.lengths[c.part[k]] += m.length(s)
	}
	c.kept = make([]bool, len(c.lengths))
	return c
}

// Keep drops all parts but those that a source can join, and those that serve the sites.
func (m *Map) Keep(ctx context.Context, sites, sources []geometry.Point) (Kept, error) {
	c := m.components()
	result := Kept{Whole: floats.Sum(c.lengths)}
	if len(c.kept) == 1 {
		return result, nil
	}
	for _, at := range sources {
		for _, f := range m.joins(at, 0) {
			c.kept[c.part[f.segment]] = true
		}
	}
	sample, distances, err := c.survey(ctx, sites)
	if err != nil {
		return result, err
	}
	if len(sources) == 0 {
		c.kept[c.nearestToAll(distances)] = true
	} else if len(sample) > 0 {
		result.Feeds = c.feed(sources, sample, distances, float64(len(sites))/float64(len(sample)))
	}
	for part, length := range c.lengths {
		if !c.kept[part] {
			result.Dropped++
			result.Lost += length
		}
	}
	for k, part := range c.part {
		m.cutOff[k] = !c.kept[part]
	}
	return result, nil
}

// survey returns some of the sites, with the metres from each to each part.
func (c *components) survey(ctx context.Context, sites []geometry.Point) (sample []spot, distances [][]float64, err error) {
	const most, least, work = 200, 20, 10_000_000
	count := min(len(sites), max(least, min(most, work/len(c.segments))))
	for k := 0; k < count && c.ServeSites; k++ {
		sample = append(sample, c.spot(sites[k*len(sites)/count]))
	}
	distances, err = gather(ctx, len(sample), func(found [][]float64, site int32) [][]float64 {
		own := slices.Repeat([]float64{math.Inf(1)}, len(c.kept))
		for k, part := range c.part {
			own[part] = min(own[part], c.footOn(int32(k), sample[site]).distance)
		}
		return append(found, own)
	})
	return sample, distances, err
}

// nearestToAll returns the part with the least sum of distances, and of several the longest.
func (c *components) nearestToAll(distances [][]float64) (best int) {
	sums := make([]float64, len(c.kept))
	for _, own := range distances {
		floats.Add(sums, own)
	}
	for part, sum := range sums {
		if sum < sums[best] || sum == sums[best] && c.lengths[part] > c.lengths[best] {
			best = part
		}
	}
	return best
}

// feed keeps a further part for a source if most of the sites around that lie nearer to it, by more in all than the way there.
// Each site of the sample stands for so many.
func (c *components) feed(sources []geometry.Point, sample []spot, distances [][]float64, weight float64) (feeds []Feed) {
	around, index := make([][][]float64, len(sources)), c.Index(sources)
	for k, at := range sample {
		nearest, _ := index.index.Nearest(at.around(0))
		around[nearest] = append(around[nearest], distances[k])
	}
	for source, sites := range around {
		part, saving := c.mostWanted(sites)
		if saving == 0 {
			continue
		}
		join := foot{distance: math.Inf(1)}
		for k, own := range c.part {
			if f := c.footOn(int32(k), c.spot(sources[source])); own == part && f.distance < join.distance {
				join = f
			}
		}
		if weight*saving > join.distance {
			c.kept[part] = true
			c.feeds[sources[source]] = append(c.feeds[sources[source]], join)
			feeds = append(feeds, Feed{source, join.distance / c.Metres})
		}
	}
	return feeds
}

// mostWanted returns the part that saves some sites the most against those that are kept, of the parts that are nearer to most of them.
func (c *components) mostWanted(distances [][]float64) (best int32, saving float64) {
	if len(distances) == 0 {
		return none, 0
	}
	savings, wins := make([]float64, len(c.kept)), make([]int, len(c.kept))
	for _, own := range distances {
		usual := math.Inf(1)
		for part, distance := range own {
			if c.kept[part] {
				usual = min(usual, distance)
			}
		}
		for part, distance := range own {
			if distance < usual {
				savings[part] += usual - distance
				wins[part]++
			}
		}
	}
	for part, sum := range savings {
		if 2*wins[part] > len(distances) && sum > saving {
			best, saving = int32(part), sum
		}
	}
	return best, saving
}

// Supplies returns one line of each connected network that exists.
func (m *Map) Supplies() (lines []int) {
	sets := graph.NewSets(len(m.nodes))
	for _, s := range m.segments {
		if m.lines[s.line].Supplies {
			sets.Join(s.a, s.b)
		}
	}
	for _, g := range m.meetings {
		if m.lineOf(g.from.segment).Supplies && m.lineOf(g.to.segment).Supplies {
			sets.Join(m.segments[g.from.segment].a, m.segments[g.to.segment].a)
		}
	}
	seen := map[int32]bool{}
	for line, path := range m.paths {
		if part := sets.Find(path[0]); m.lines[line].Supplies && len(path) > 1 && !seen[part] {
			lines, seen[part] = append(lines, line), true
		}
	}
	return lines
}
