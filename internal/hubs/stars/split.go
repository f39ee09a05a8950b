package stars

import (
	"slices"

	"github.com/mdfmst/mdfmst/internal/proof"
	"github.com/mdfmst/mdfmst/internal/reuse"
)

// splitHills splits the rows of heights whose nested cuts the shares treat unequally. Steps can only scale
// a row as a whole. With the slack cuts in a row of their own, they can lower those and raise the others.
func (r *Relaxation) splitHills() {
	place := make([]int32, r.C)
	var slacks []float32
	room := r.roomForHeights()
	for k := range len(r.pool.rows) {
		row, whole := r.pool.rows[k].Row, r.pool.rows[k].weight
		worthwhile := r.SplitGain * r.scale
		if row.Kind != proof.HeightRow || whole < worthwhile || len(row.Set) > room {
			continue
		}
		slacks = r.slacksOf(row, slacks, place)
		mean, spread := float32(0), float32(0)
		for level, slack := range slacks {
			mean += slack * thickness(row, level)
		}
		for level, slack := range slacks {
			spread += max(0, slack-mean) * thickness(row, level)
		}
		if float64(spread)*whole < worthwhile {
			continue
		}
		room -= len(row.Set)
		slack, share := partOf(row, func(level int) bool { return slacks[level] > mean })
		tight, _ := partOf(row, func(level int) bool { return slacks[level] <= mean })
		if slack == nil || tight == nil {
			continue
		}
		r.pool.rows[k] = pooledRow{Row: tight, weight: whole * (1 - share)}
		r.pool.rows = append(r.pool.rows, pooledRow{Row: slack, weight: whole * share})
	}
}

// rise returns the height of a row's hub above the next. The hubs are listed from the top down.
func rise(row *proof.Row, level int) int32 {
	if level+1 == len(row.Heights) {
		return row.Heights[level]
	}
	return row.Heights[level] - row.Heights[level+1]
}

// thickness returns the share of a row that is the cut around its hubs up to a level.
func thickness(row *proof.Row, level int) float32 {
	return float32(rise(row, level)) / proof.FullHeight
}

// slacksOf returns, for each of a row's nested cuts, by how much the shares exceed it.
func (r *Relaxation) slacksOf(row *proof.Row, memory []float32, place []int32) []float32 {
	// Each level first holds its difference from the one above.
	slacks := reuse.Zeroed(memory, len(row.Set))
	for level, v := range row.Set {
		place[v] = int32(level) + 1
	}
	from := func(v int32, share float32) {
		if place[v] > 0 {
			slacks[place[v]-1] += share
		}
	}
	for _, j := range row.Set {
		for _, arc := range r.core.into(j, toHub) {
			if i := arc.tail; place[i] == 0 || place[i] > place[j] {
				from(j, float32(r.core.arcs[arc.arc].share))
				from(i, -float32(r.core.arcs[arc.arc].share))
			}
		}
		r.work += len(r.core.into(j, toHub))
	}
	standing := func(v int32, sign float32) {
		if int(v) < r.C {
			from(v, sign*float32(r.core.hubs[v]))
		}
		for _, arc := range r.core.into(v, toSite) {
			from(arc.tail, sign*float32(r.core.arcs[arc.arc].share))
		}
	}
	standing(r.Root, 1)
	standing(row.Vertex, -1)
	for level, v := range row.Set {
		place[v] = 0
		if level > 0 {
			slacks[level] += slacks[level-1]
		}
	}
	return slacks
}

// partOf returns the row of some of a row's nested cuts, or nil, and their share of it.
func partOf(row *proof.Row, holds func(level int) bool) (part *proof.Row, share float64) {
	heights, height := make([]int64, len(row.Set)), int64(0)
	for level := range slices.Backward(heights) {
		if holds(level) {
			height += int64(rise(row, level))
		}
		heights[level] = height
	}
	if height == 0 {
		return nil, 0
	}
	return hillRow(row.Vertex, row.Set, heights), float64(height) / proof.FullHeight
}

// hillRow returns the row of some hubs with falling heights, the first of which is positive. It keeps the list of hubs.
func hillRow(witness int32, hubs []int32, heights []int64) *proof.Row {
	if end := slices.Index(heights, 0); end >= 0 {
		heights = heights[:end]
	}
	row := &proof.Row{Kind: proof.HeightRow, Vertex: witness, Set: hubs[:len(heights)], Heights: make([]int32, len(heights))}
	for k, height := range heights {
		row.Heights[k] = int32(0.5 + float64(height)/float64(heights[0])*proof.FullHeight)
	}
	return row
}
