package graph

// Forest is the union-find of Kruskal's inner loop. Whether an edge closes a
// cycle is too erratic for the branch predictor, so it avoids branches.
type Forest []Member

// Member is a vertex of a Forest. Its size counts only while it is a root.
type Member struct{ Parent, Size int32 }

// Reset leaves each vertex alone.
func (f Forest) Reset() {
	for v := range f {
		f[v] = Member{int32(v), 1}
	}
}

// Find returns a vertex's root. It takes two steps without looking, which is nearly always enough.
func (f Forest) Find(v int32) int32 {
	root := f[f[v].Parent].Parent
	for f[root].Parent != root {
		root = f[root].Parent
	}
	f[v].Parent = root
	return root
}

// Join unites two roots' sets. It returns the new root, and 1 if they were apart or else 0.
func (f Forest) Join(a, b int32) (root, apart int32) {
	sizeA, sizeB := f[a].Size, f[b].Size
	swap := (a ^ b) & ((sizeA - sizeB) >> 31)
	apart = int32(uint32(-(a ^ b)) >> 31)
	f[b^swap].Parent = a ^ swap
	f[a^swap].Size = sizeA + sizeB&-apart
	return a ^ swap, apart
}
