package stars

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestColumnsGiveTheSumsOfTheRows(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var c columns
	for range 200 {
		variables := 1 + random.IntN(12)
		taken := random.Perm(variables)[:random.IntN(variables+1)]
		var terms []term
		var want []float32
		rows := make([]activeRow, random.IntN(8))
		for k := range rows {
			// A row that was dropped leaves its terms behind.
			terms = append(terms, term{0, 100})
			row := activeRow{lo: int32(len(terms)), constant: float32(random.IntN(5) - 2)}
			sum := row.constant
			for range random.IntN(6) {
				variable, coefficient := random.IntN(variables), float32(random.IntN(9)-4)/4
				terms = append(terms, term{int32(variable), coefficient})
				if slices.Contains(taken, variable) {
					sum += coefficient
				}
			}
			row.end = int32(len(terms))
			rows[k] = row
			want = append(want, -sum)
		}
		var chosen []int32
		for _, variable := range taken {
			chosen = append(chosen, int32(variable))
		}
		got := make([]float32, len(rows))
		c.load(variables, rows, terms)
		c.violations(chosen, got)
		if !slices.Equal(got, want) {
			t.Fatalf("rows %v of terms %v with %v taken: got %v, want %v", rows, terms, taken, got, want)
		}
	}
}
