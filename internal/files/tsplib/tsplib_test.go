package tsplib

import "testing"

func TestEveryLayoutListsEachPairOnce(t *testing.T) {
	for name, l := range layouts {
		count := 0
		for row := range 7 {
			from, to := l.columns(row, 7)
			count += to - from
		}
		if want := 21 + map[bool]int{true: 7}[l.diagonal] + map[bool]int{true: 21}[l.full]; count != want || l.order(count) != 7 {
			t.Errorf("%s has %d entries, want %d", name, count, want)
		}
	}
}
