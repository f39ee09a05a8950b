package mdfmst_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"time"

	"gonum.org/v1/gonum/graph/simple"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/exact"
	"github.com/mdfmst/mdfmst/heuristic"
	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/lagrange"
)

func Example() {
	points := []instance.Point{{X: 0, Y: 0}, {X: 9, Y: 0}, {X: 0, Y: 4}, {X: 9, Y: 5}}
	minDegree := []int{2, 2, 0, 0} // two centrals and two terminals
	in, err := instance.FromPoints(points, instance.Euclidean, minDegree)
	if err != nil {
		log.Fatal(err)
	}
	result, err := mdfmst.Solve(context.Background(), in, mdfmst.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.UpperBound, result.Tree)
	// Output: optimal 18 [{0 1 9} {0 2 4} {1 3 5}]
}

func Example_gonum() {
	g := simple.NewWeightedUndirectedGraph(0, 0)
	for _, e := range [][3]int64{{10, 20, 3}, {10, 30, 1}, {10, 40, 1}, {20, 30, 5}, {20, 40, 2}} {
		g.SetWeightedEdge(g.NewWeightedEdge(simple.Node(e[0]), simple.Node(e[1]), float64(e[2])))
	}
	in, err := instance.FromGraph(g, map[int64]int{10: 2, 20: 2})
	if err != nil {
		log.Fatal(err)
	}
	result, err := mdfmst.Solve(context.Background(), in, mdfmst.Options{})
	if err != nil {
		log.Fatal(err)
	}
	tree := result.Tree.Graph(in)
	fmt.Println(result.UpperBound, tree.HasEdgeBetween(20, 40))
	// Output: 6 true
}

// The stages of Solve, one at a time.
func Example_stages() {
	ctx := context.Background()
	in, err := instance.ReadFile(ctx, "testdata/ALM200-2.tsp", instance.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	dual, err := lagrange.Bound(ctx, in, lagrange.Options{})
	if err != nil {
		log.Fatal(err)
	}
	tree, err := heuristic.Repair(ctx, in, heuristic.Options{Multipliers: dual.Multipliers})
	if err != nil {
		log.Fatal(err)
	}
	pruned, err := lagrange.Prune(ctx, in, dual.Multipliers, tree.Cost())
	if err != nil {
		log.Fatal(err)
	}
	proof, err := exact.Finish(ctx, pruned, exact.Options{Multipliers: dual.Multipliers, Start: tree})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("under a tenth of the edges left:", pruned.Edges() < in.Edges()/10)
	fmt.Println("proved:", proof.Proved, proof.Tree.Cost())
	// Output:
	// under a tenth of the edges left: true
	// proved: true 11148
}

func ExampleBound() {
	in, err := instance.Generate(instance.Recipe{Family: instance.ALM, Centrals: 2000, Group: 1, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	var latest mdfmst.Progress
	options := mdfmst.Options{Gap: 0.01, TimeLimit: time.Minute, Progress: func(p mdfmst.Progress) { latest = p }}
	result, err := mdfmst.Bound(context.Background(), in, options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.StopReason, latest.Gap <= 0.01)
	// Output: gap_reached true
}

func ExampleVerify() {
	ctx := context.Background()
	in, err := instance.FromMatrix([][]float64{{0, 1, 2}, {1, 0, 4}, {2, 4, 0}}, []int{1, 2, 0})
	if err != nil {
		log.Fatal(err)
	}
	result, err := mdfmst.Solve(ctx, in, mdfmst.Options{})
	if err != nil {
		log.Fatal(err)
	}
	certificate, err := mdfmst.Verify(ctx, in, result)
	fmt.Println(certificate.Status, certificate.UpperBound, err)

	result.Tree[0].Cost = 0
	_, err = mdfmst.Verify(ctx, in, result)
	fmt.Println(err)
	// Output:
	// optimal 5 <nil>
	// edge 0-1 costs 1, not 0
}

func Example_limits() {
	points := []instance.Point{{X: 0, Y: 0}, {X: 3, Y: 0}, {X: 0, Y: 4}, {X: -5, Y: 0}}
	in, err := instance.FromPoints(points, instance.Euclidean, []int{1, 1, 1, 1})
	if err == nil {
		in, err = in.WithMaxDegrees([]int{2, 2, 2, 2})
	}
	if err == nil {
		in, err = in.WithRequiredEdges(instance.Edge{U: 0, V: 3, Cost: 0}) // this cable exists
	}
	if err == nil {
		in, err = in.WithForbidden(instance.Link{U: 0, V: 1})
	}
	if err != nil {
		log.Fatal(err)
	}
	var proof bytes.Buffer
	result, err := mdfmst.Solve(context.Background(), in, mdfmst.Options{Proof: &proof})
	if err != nil {
		log.Fatal(err)
	}
	certificate, err := mdfmst.VerifyProof(context.Background(), in, result, &proof)
	fmt.Println(result.Tree, certificate.Status, err)
	// Output: [{0 2 4} {0 3 0} {1 2 5}] optimal <nil>
}
