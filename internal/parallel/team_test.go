package parallel_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/mdfmst/mdfmst/internal/parallel"
)

// lead runs a leader beside two helpers.
func lead(t *testing.T, leader func(*parallel.Team)) {
	team := parallel.NewTeam(3)
	ctx, stop := context.WithCancel(t.Context())
	parallel.Each(3, func(member int) {
		if member > 0 {
			team.Help(member, math.MaxInt64, func() bool { return ctx.Err() == nil })
			return
		}
		defer stop()
		leader(team)
	})
}

func TestConcurrentMembersDoEachPieceOnce(t *testing.T) {
	seen := make([]int, 101)
	count := func(team *parallel.Team) {
		for range 200 {
			team.Ranges(len(seen), 7, func(_, lo, hi int) {
				for k := lo; k < hi; k++ {
					seen[k]++
				}
			})
		}
	}
	lead(t, count)
	count(nil)
	count(parallel.NewTeam(2))
	if slices.Min(seen) != 600 || slices.Max(seen) != 600 {
		t.Errorf("got %v", seen)
	}
}

func TestAConcurrentHelpersPanicReachesTheLeader(t *testing.T) {
	lead(t, func(team *parallel.Team) {
		helped := make(chan bool, 2)
		err := parallel.Guard(func() error {
			team.Each(2, func(member, _ int) {
				if member == 0 {
					<-helped
					return
				}
				helped <- true
				panic("in a helper")
			})
			return nil
		})
		if !errors.Is(err, parallel.ErrPanic) {
			t.Errorf("got %v", err)
		}
	})
}

func TestAHelperWithoutWorkGivesUp(t *testing.T) {
	if parallel.NewTeam(2).Help(1, time.Millisecond, func() bool { return true }) {
		t.Error("it was still wanted")
	}
}
