package search

// LimitMemory lets tests reach the depth-first mode.
func (t *Tree) LimitMemory(bytes int) { t.limit = bytes }
