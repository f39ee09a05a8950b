package search

// LimitMemory lets tests reach the depth-first mode.
func (t *Tree) LimitMemory(bytes int) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.limit = bytes
}

// Root returns the root of a tree that no worker has touched.
func (t *Tree) Root() *Node { return t.open[0] }
