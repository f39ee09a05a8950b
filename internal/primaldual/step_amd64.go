package primaldual

import "golang.org/x/sys/cpu"

func stepSlices(states []state, first []int32, blocks []block, other, shown []float32, r *rule) {
	if cpu.X86.HasAVX2 {
		stepSlicesAVX2(states, first, blocks, other, shown, r)
	} else {
		stepSlicesPlainly(states, first, blocks, other, shown, r)
	}
}

//go:noescape
func stepSlicesAVX2(states []state, first []int32, blocks []block, other, shown []float32, r *rule)
