package geometry

import (
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/sizes"
)

// widestAngle is the size in degrees up to which AtLeast allows for the error of GEO's sums of angles.
const widestAngle = 1e5

type placed struct {
	at    [3]float64
	input int32
}

// Order permutes the centrals, input[:c], and the terminals, input[c:],
// so that halving either range again and again gives the cells of a k-d tree.
// Neighbours then also lie close in memory. It returns the embedded points,
// which are all one where their places would say nothing of their costs.
func Order(points []Point, metric Metric, input []int32, c int) []Point {
	items := make([]placed, len(input))
	// GEO's costs between such angles are mostly rounding error, which no box bounds.
	wild := metric == Geo && slices.ContainsFunc(points, func(p Point) bool { return max(math.Abs(p.X), math.Abs(p.Y)) > widestAngle })
	for v, original := range input {
		var p Point
		if !wild {
			p = metric.Embed(points[original])
		}
		items[v] = placed{[3]float64{p.X, p.Y, p.Z}, original}
	}
	roles := [2][]placed{items[:c], items[c:]}
	parallel.Each(len(roles), func(role int) { halve(roles[role]) })
	embedded := make([]Point, len(input))
	for v, item := range items {
		input[v], embedded[v] = item.input, Point{item.at[0], item.at[1], item.at[2]}
	}
	return embedded
}

func halve(items []placed) {
	if len(items) <= int(sizes.Now.Cell) {
		return
	}
	middle := len(items) / 2
	selectNth(items, middle, widestAxis(items))
	halve(items[:middle])
	halve(items[middle:])
}

// widestAxis judges by a sample: a poor choice costs only search time.
func widestAxis(items []placed) int {
	widest, width := 0, -1.0
	for axis := range 3 {
		lo, hi := items[0].at[axis], items[0].at[axis]
		for k := 0; k < len(items); k += 1 + len(items)/64 {
			lo, hi = min(lo, items[k].at[axis]), max(hi, items[k].at[axis])
		}
		if hi-lo > width {
			widest, width = axis, hi-lo
		}
	}
	return widest
}

// selectNth is Hoare's selection, which stays linear on repeated values.
func selectNth(items []placed, nth, axis int) {
	random := uint64(len(items))
	for lo, hi := 0, len(items)-1; lo < hi; {
		random = random*6364136223846793005 + 1442695040888963407
		pivot := items[lo+int(random>>33)%(hi-lo+1)].at[axis]
		i, j := lo, hi
		for i <= j {
			for items[i].at[axis] < pivot {
				i++
			}
			for items[j].at[axis] > pivot {
				j--
			}
			if i <= j {
				items[i], items[j] = items[j], items[i]
				i++
				j--
			}
		}
		switch {
		case nth <= j:
			hi = j
		case nth >= i:
			lo = i
		default:
			return
		}
	}
}
