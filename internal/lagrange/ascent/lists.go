package ascent

// lists holds a list for each central, all in one piece of memory.
type lists[T int32 | float64] struct {
	first []int32
	items []T
}

// newLists files the items that each yields. It calls that twice.
func newLists[T int32 | float64](c int, each func(file func(central int32, item T))) lists[T] {
	first := make([]int32, c+2)
	each(func(central int32, _ T) { first[central+2]++ })
	for i := range c {
		first[i+2] += first[i+1]
	}
	items := make([]T, first[c+1])
	each(func(central int32, item T) {
		items[first[central+1]] = item
		first[central+1]++
	})
	return lists[T]{first, items}
}

func (l *lists[T]) at(i int32) []T { return l.items[l.first[i]:l.first[i+1]] }
