package oracle

// forest is the union-find of Kruskal's inner loop. Whether an edge closes a
// cycle is too erratic for the branch predictor, so it avoids branches.
type forest []member

type member struct{ parent, size int32 }

func (f forest) reset() {
	for v := range f {
		f[v] = member{int32(v), 1}
	}
}

// find takes two steps without looking, which is nearly always enough.
func (f forest) find(v int32) int32 {
	root := f[f[v].parent].parent
	for f[root].parent != root {
		root = f[root].parent
	}
	f[v].parent = root
	return root
}

// join unites two roots' sets. It returns the new root, and 1 if they were apart or else 0.
func (f forest) join(a, b int32) (root, apart int32) {
	sizeA, sizeB := f[a].size, f[b].size
	swap := (a ^ b) & ((sizeA - sizeB) >> 31)
	apart = int32(uint32(-(a ^ b)) >> 31)
	f[b^swap].parent = a ^ swap
	f[a^swap].size = sizeA + sizeB&-apart
	return a ^ swap, apart
}
