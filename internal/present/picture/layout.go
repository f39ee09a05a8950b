package picture

import (
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
)

// contour is the outline of a subtree: its least and greatest x at each depth,
// deepest first, each less shift. The subtree's root is at x = 0.
type contour struct {
	levels [][2]float64
	shift  float64
}

func (c *contour) at(depth int) *[2]float64 { return &c.levels[len(c.levels)-1-depth] }

// pack moves right as near to left as leaves a unit between them. It returns
// their joint outline, and how far right has moved.
func pack(left, right contour) (contour, float64) {
	shared, move := min(len(left.levels), len(right.levels)), 0.0
	for depth := range shared {
		move = max(move, left.at(depth)[1]+left.shift+1-right.at(depth)[0]-right.shift)
	}
	right.shift += move
	// Changing only the deeper one keeps the whole layout linear.
	deep, shallow, side := left, right, 1
	if len(right.levels) > len(left.levels) {
		deep, shallow, side = right, left, 0
	}
	for depth := range shared {
		deep.at(depth)[side] = shallow.at(depth)[side] + shallow.shift - deep.shift
	}
	return deep, move
}

// layeredLayout hangs a tree from its centre, a layer for each depth, with its
// subtrees as close as they fit (Reingold and Tilford). No edges cross. The
// layout fills a rectangle of the given shape, height over width.
func layeredLayout(n int, edges []graph.Edge, shape float64) []geometry.Point {
	if len(edges) == 0 {
		return make([]geometry.Point, n)
	}
	tree := graph.NewAdjacency(n, edges)
	order, parent := breadthFirst(&tree, n, centre(&tree, n, edges[0].U))
	points, contours := make([]geometry.Point, n), make([]contour, n)
	for _, v := range slices.Backward(order) {
		var joint contour
		last := 0.0
		for _, link := range tree.At(v) {
			if link.To != parent[v] {
				joint, last = pack(joint, contours[link.To])
				points[link.To].X, contours[link.To] = last, contour{}
			}
		}
		for _, link := range tree.At(v) {
			if link.To != parent[v] {
				points[link.To].X -= last / 2
			}
		}
		joint.shift -= last / 2
		joint.levels = append(joint.levels, [2]float64{-joint.shift, -joint.shift})
		contours[v] = joint
	}
	for _, v := range order[1:] {
		points[v].X += points[parent[v]].X
		points[v].Y = points[parent[v]].Y - 1
	}
	box := geometry.BoxOf(points)
	for v := range points {
		points[v].Y *= shape * max(1, box.Hi.X-box.Lo.X) / max(1, -box.Lo.Y)
	}
	// Candidates that are left out get a row of their own below.
	bottom, placed := geometry.BoxOf(points).Lo.Y, 0.5
	for v := range int32(n) {
		if len(tree.At(v)) == 0 {
			points[v] = geometry.Point{X: box.Lo.X + placed/float64(n-len(order))*(box.Hi.X-box.Lo.X), Y: 1.2 * bottom}
			placed++
		}
	}
	return points
}

// centre returns the middle of a longest path.
func centre(tree *graph.Adjacency, n int, member int32) int32 {
	order, _ := breadthFirst(tree, n, member)
	order, parent := breadthFirst(tree, n, order[len(order)-1])
	var longest []int32
	for v := order[len(order)-1]; v >= 0; v = parent[v] {
		longest = append(longest, v)
	}
	return longest[len(longest)/2]
}

func breadthFirst(tree *graph.Adjacency, n int, root int32) (order, parent []int32) {
	order = append(make([]int32, 0, n), root)
	parent = make([]int32, n)
	parent[root] = -1
	for k := 0; k < len(order); k++ {
		for _, link := range tree.At(order[k]) {
			if link.To != parent[order[k]] {
				parent[link.To] = order[k]
				order = append(order, link.To)
			}
		}
	}
	return order, parent
}
