//go:build !amd64

package primaldual

func stepSlices(states []state, first []int32, blocks []block, other, shown []float32, r *rule) {
	stepSlicesPlainly(states, first, blocks, other, shown, r)
}
