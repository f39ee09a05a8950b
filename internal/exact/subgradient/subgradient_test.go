package subgradient_test

import (
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/exact/subgradient"
)

func create(tree *search.Tree, worker int) (search.Solver, func()) {
	return subgradient.New(tree, uint64(worker)), func() {}
}

func TestWorkersAgainstBruteForce(t *testing.T) { testkit.SearchAgainstBruteForce(t, 4000, create) }

func TestEveryStepPassesTheChecker(t *testing.T) {
	if nodes := testkit.SearchWithProof(t, 400, create); nodes < 500 {
		t.Errorf("only %d nodes were searched", nodes)
	}
}
