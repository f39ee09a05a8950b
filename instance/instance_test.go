package instance_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/dev/testkit"
)

// The paper's Table 5 gives n for c = 60, 100, 200, ... 900.
func TestGeneratedSizesMatchTable5(t *testing.T) {
	for family, groups := range map[instance.Family][4][3]int{
		instance.ALM: {{146, 242, 2162}, {140, 232, 2072}, {122, 202, 1802}, {116, 192, 1712}},
		instance.NEU: {{146, 242, 2162}, {182, 302, 2702}, {122, 202, 1802}, {158, 262, 2342}},
	} {
		for group, sizes := range groups {
			want := map[int]int{60: sizes[0], 900: sizes[2]}
			for hundreds := 1; hundreds < 9; hundreds++ {
				want[100*hundreds] = (sizes[1]-2)*hundreds + 2
			}
			for c, n := range want {
				in, err := instance.Generate(instance.Recipe{Family: family, Centrals: c, Group: group + 1})
				if err != nil || in.Vertices() != n || in.Centrals() != c || in.Infeasibility() != nil {
					t.Errorf("%s%d-%d: %d vertices, %v; want %d", family, c, group+1, in.Vertices(), err, n)
				}
			}
		}
	}
}

func TestInfeasibilityIsExplained(t *testing.T) {
	star := []instance.Edge{{U: 0, V: 1}, {U: 0, V: 2}, {U: 0, V: 3}}
	for want, degrees := range map[string][]int{
		"these degrees need 4 sites; there are 2":    {3, 3, 0, 0},
		"site 4 has no edge to a hub":                {1, 0, 0, 0, 0},
		"hubs 1 and 2 are joined by no path of hubs": {0, 1, 1, 1},
		"hub 1 needs degree 2 but has 1 edge":        {1, 2, 0, 0},
	} {
		in, err := instance.FromEdges(star, degrees)
		testkit.Check(t, err)
		if err := in.Infeasibility(); !errors.Is(err, instance.ErrInfeasible) || !strings.HasSuffix(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestConstructorsRefuseBadInput(t *testing.T) {
	failure := func(_ *instance.Instance, err error) error { return err }
	two := []int{1, 0}
	for want, err := range map[string]error{
		"no vertex is a hub":   failure(instance.FromPoints(make([]instance.Point, 2), instance.Euclidean, []int{0, 0})),
		"1 points":             failure(instance.FromPoints(make([]instance.Point, 1), instance.Euclidean, two)),
		"0 points":             failure(instance.FromPoints(nil, instance.Euclidean, two)),
		"unknown metric":       failure(instance.FromPoints(make([]instance.Point, 2), 9, two)),
		"latitude 91":          failure(instance.FromPoints([]instance.Point{{}, {Y: 91}}, instance.GreatCircle, two)),
		"minimum degree -1":    failure(instance.FromEdges(nil, []int{1, -1})),
		"run from 0 to 1":      failure(instance.FromEdges([]instance.Edge{{V: 2}}, two)),
		"+Inf is not a finite": failure(instance.FromEdges([]instance.Edge{{V: 1, Cost: math.Inf(1)}}, two)),
		"NaN is not a finite":  failure(instance.FromMatrix([][]float64{{0, math.NaN()}, {math.NaN(), 0}}, two)),
		"asymmetric":           failure(instance.FromMatrix([][]float64{{0, 1}, {2, 0}}, two)),
		"row 0 has 1":          failure(instance.FromMatrix([][]float64{{0}, {2, 0}}, two)),
		"unknown family":       failure(instance.Generate(instance.Recipe{})),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestGreatCircleTakesLongitudeFirst(t *testing.T) {
	in, err := instance.FromPoints([]instance.Point{{X: 0, Y: 60}, {X: 180, Y: 60}}, instance.GreatCircle, []int{1, 0})
	testkit.Check(t, err)
	// Over the pole is a sixth of the way around the Earth.
	if cost, _ := in.Cost(0, 1); math.Abs(cost-40030.2/6) > 0.1 {
		t.Errorf("got %v", cost)
	}
}
