package incumbent_test

import (
	"math"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/generate"
	"github.com/mdfmst/mdfmst/internal/heuristic/first"
	"github.com/mdfmst/mdfmst/internal/run/incumbent"
)

func TestContradictionsAreFaults(t *testing.T) {
	p := testkit.Generated(t, generate.Recipe{Centrals: 5, Group: 1})
	tree := first.Arbitrary(p)
	cost := testkit.Cost(tree)
	for name, contradict := range map[string]func(b *incumbent.Incumbent){
		"a broken tree":             func(b *incumbent.Incumbent) { b.Offer(tree[1:]) },
		"a tree below a bound":      func(b *incumbent.Incumbent) { b.Raise(cost+1, nil); b.Offer(tree) },
		"a bound above a tree":      func(b *incumbent.Incumbent) { b.Offer(tree); b.RaiseLagrangian(cost+1, nil, nil) },
		"a bound that is no number": func(b *incumbent.Incumbent) { b.Raise(math.NaN(), nil) },
		"such a Lagrangian bound":   func(b *incumbent.Incumbent) { b.RaiseLagrangian(math.NaN(), nil, nil) },
	} {
		ctx, b := incumbent.New(t.Context(), p, 0, nil)
		contradict(b)
		if b.State().Fault == nil || ctx.Err() == nil {
			t.Errorf("%s went unnoticed", name)
		}
		b.Close()
	}
}
