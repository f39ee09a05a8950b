package ascent

import (
	"cmp"
	"slices"

	"github.com/mdfmst/mdfmst/internal/problem"
)

// bestLevel returns the amount that is best taken off all multipliers. That
// changes no tree's rank, and L grows at the rate β less the stated widths
// hi − lo of the centrals that end up below zero. So it is a weighted quantile,
// and the least multiplier if there are no maxima. Afterwards a multiplier is
// negative only where the input states a maximum.
func bestLevel(p *problem.Problem, lambda []float64) float64 {
	if !p.HasMaxima() || p.Spare == 0 {
		return slices.Min(lambda)
	}
	below, atMost := 0, 0
	for i, value := range lambda {
		width := int(p.Stated(int32(i)).Width())
		if value < 0 {
			below += width
		}
		if value <= 0 {
			atMost += width
		}
	}
	if below <= p.Spare && p.Spare <= atMost {
		return 0
	}
	order := make([]int32, len(lambda))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(i, j int32) int { return cmp.Compare(lambda[i], lambda[j]) })
	left := p.Spare
	for _, i := range order {
		left -= int(p.Stated(i).Width())
		if left <= 0 {
			return lambda[i]
		}
	}
	return 0
}
