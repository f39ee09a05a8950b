// Package generate makes random instances by the recipe of Campêlo, Andrade,
// Dias and de Souza (Section 6 of their paper).
package generate

import (
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const (
	defaultWidth, defaultHeight = 640, 480
	maxRandomCost               = 1000
)

// Recipe names one instance.
type Recipe struct {
	Euclidean     bool // ALM rather than NEU
	Centrals      int
	Group         int // 1 to 4
	Seed          uint64
	Width, Height int // of the ALM rectangle; 0 means 640 by 480
}

// Name returns the paper's name for the instance, such as ALM300-2.
func (r Recipe) Name() string {
	family := "NEU"
	if r.Euclidean {
		family = "ALM"
	}
	return fmt.Sprintf("%s%d-%d", family, r.Centrals, r.Group)
}

// Spec returns the instance. Its centrals are its first vertices.
func (r Recipe) Spec() (*problem.Spec, error) {
	switch {
	case r.Centrals < 1 || r.Centrals > problem.MaxVertices:
		return nil, fmt.Errorf("the number of hubs must be between 1 and %d", problem.MaxVertices)
	case r.Group < 1 || r.Group > 4:
		return nil, errors.New("the group must be 1, 2, 3 or 4")
	case r.Width < 0 || r.Height < 0:
		return nil, errors.New("the rectangle's sides must be positive")
	}
	random := rand.New(rand.NewPCG(r.Seed, uint64(r.Centrals)<<8|uint64(r.Group)))
	degrees := r.degrees(random)
	n := 2
	for _, degree := range degrees {
		n += degree - 1
	}
	if r.Group <= 2 {
		n += share(r.Centrals, 40)
	}
	if n > problem.MaxVertices || !r.Euclidean && n*(n-1)/2 > problem.MaxCosts {
		return nil, fmt.Errorf("%s would have %d vertices, which is beyond the size limit", r.Name(), n)
	}
	s := &problem.Spec{Name: r.Name(), Labels: problem.Labels{Base: 1}, Vertices: make([]problem.Vertex, n)}
	copy(s.Vertices, problem.WithMinima(degrees))
	if r.Euclidean {
		s.Points, s.Metric = r.points(random, n), geometry.Floor
		return s, nil
	}
	costs := make([]uint16, n*(n-1)/2)
	for k := range costs {
		costs[k] = uint16(1 + random.IntN(maxRandomCost))
	}
	s.Pair = func(u, v int) float64 { return float64(costs[v*(v-1)/2+u]) }
	return s, nil
}

func (r Recipe) degrees(random *rand.Rand) []int {
	degrees := make([]int, 0, r.Centrals)
	add := func(count, degree int) {
		for range count {
			degrees = append(degrees, degree)
		}
	}
	if r.Group%2 == 0 && r.Euclidean {
		add(share(r.Centrals, 25), 2)
		add(share(r.Centrals, 15), 4)
	} else if r.Group%2 == 0 {
		add(share(r.Centrals, 20), 4)
		add(share(r.Centrals, 20), 5)
	}
	add(r.Centrals-len(degrees), 3)
	random.Shuffle(len(degrees), func(i, j int) { degrees[i], degrees[j] = degrees[j], degrees[i] })
	return degrees
}

func (r Recipe) points(random *rand.Rand, n int) []geometry.Point {
	width, height := r.Width, r.Height
	if width == 0 {
		width = defaultWidth
	}
	if height == 0 {
		height = defaultHeight
	}
	points := make([]geometry.Point, n)
	for v := range points {
		points[v] = geometry.Point{X: float64(random.IntN(width)), Y: float64(random.IntN(height))}
	}
	return points
}

func share(total, percent int) int { return (total*percent + 50) / 100 }
