package picture

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/problem"
)

// radialLayout places a tree around its centre. Each subtree gets a wedge in
// proportion to its leaves, and each edge runs along the middle of its child's
// wedge. Wedges do not overlap, so no edges cross.
func radialLayout(n int, edges []problem.Edge) []problem.Point {
	tree := problem.NewAdjacency(n, edges)
	// The centre is the middle of a longest path.
	order, _ := breadthFirst(&tree, n, 0)
	order, parent := breadthFirst(&tree, n, order[len(order)-1])
	var longest []int32
	for v := order[len(order)-1]; v >= 0; v = parent[v] {
		longest = append(longest, v)
	}
	order, parent = breadthFirst(&tree, n, longest[len(longest)/2])

	weight := make([]float64, n)
	for k := len(order) - 1; k > 0; k-- {
		v := order[k]
		weight[v] = max(weight[v], 1)
		weight[parent[v]] += weight[v]
	}
	points, nextAngle := make([]problem.Point, n), make([]float64, n)
	for _, v := range order[1:] {
		from, wedge := parent[v], 2*math.Pi*weight[v]/weight[order[0]]
		nextAngle[v] = nextAngle[from]
		nextAngle[from] += wedge
		// Heavier branches reach further, which leaves room for their twigs.
		sin, cos := math.Sincos(nextAngle[v] + wedge/2)
		length := 1.5 / math.Pow(weight[v], 0.1)
		points[v] = problem.Point{X: points[from].X + length*cos, Y: points[from].Y + length*sin}
	}
	return points
}

func breadthFirst(tree *problem.Adjacency, n int, root int32) (order, parent []int32) {
	order, parent = append(make([]int32, 0, n), root), make([]int32, n)
	parent[root] = -1
	for k := 0; k < len(order); k++ {
		for _, link := range tree.At(order[k]) {
			if link.To != parent[order[k]] {
				order, parent[link.To] = append(order, link.To), order[k]
			}
		}
	}
	return order, parent
}
