package heights

import "iter"

// Hill is what one witness has raised.
type Hill struct {
	// Nodes starts with the witness. Their Heights are positive, and never rise.
	Nodes   []int32
	Heights []int64
}

// Layers cuts a hill at some heights into hills that add up to it, from the top down. Each has at
// least so many more nodes than the one above it, and so many times as many.
func (h Hill) Layers(more int, ratio float64) iter.Seq[Hill] {
	return func(yield func(Hill) bool) {
		var end int
		for at := 0; at < len(h.Nodes); at = end {
			end = min(len(h.Nodes), max(at+more, int(float64(at)*ratio)))
			for end < len(h.Nodes) && h.Heights[end] == h.Heights[at] {
				end++
			}
			base := int64(0)
			if end < len(h.Nodes) {
				base = h.Heights[end]
			}
			var layer Hill
			for k := 0; k < end && h.Heights[k] > base; k++ {
				layer.Nodes = h.Nodes[:k+1]
				layer.Heights = append(layer.Heights, min(h.Heights[k], h.Heights[at])-base)
			}
			if !yield(layer) {
				return
			}
		}
	}
}
