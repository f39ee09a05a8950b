package repair

type queued struct {
	key    float64
	vertex int32
}

// queue is a binary min-heap. container/heap would allocate on every push.
type queue []queued

func (q *queue) push(key float64, vertex int32) {
	heap := append(*q, queued{})
	at := len(heap) - 1
	for ; at > 0 && heap[(at-1)/2].key > key; at = (at - 1) / 2 {
		heap[at] = heap[(at-1)/2]
	}
	heap[at] = queued{key, vertex}
	*q = heap
}

func (q *queue) pop() int32 {
	heap := *q
	top, last := heap[0].vertex, heap[len(heap)-1]
	at := 0
	for child := 1; child < len(heap)-1; child = 2*at + 1 {
		if heap[child+1].key < heap[child].key {
			child++
		}
		if heap[child].key >= last.key {
			break
		}
		heap[at], at = heap[child], child
	}
	heap[at] = last
	*q = heap[:len(heap)-1]
	return top
}
