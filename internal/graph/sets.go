package graph

// Sets is a union-find structure. A negative entry marks a root and holds
// minus the size of its set.
type Sets []int32

// NewSets returns n singletons.
func NewSets(n int) Sets {
	s := make(Sets, n)
	s.Reset()
	return s
}

// Reset makes every element a singleton again.
func (s Sets) Reset() {
	for v := range s {
		s[v] = -1
	}
}

// Find returns the root of v's set.
func (s Sets) Find(v int32) int32 {
	root := v
	for s[root] >= 0 {
		root = s[root]
	}
	if root != v {
		s[v] = root
	}
	return root
}

// Merge joins the sets of two distinct roots and returns the new root.
func (s Sets) Merge(a, b int32) int32 {
	if s[a] > s[b] {
		a, b = b, a
	}
	s[a] += s[b]
	s[b] = a
	return a
}

// Join joins the sets of u and v, and reports whether they were apart.
func (s Sets) Join(u, v int32) bool {
	a, b := s.Find(u), s.Find(v)
	if a != b {
		s.Merge(a, b)
	}
	return a != b
}
