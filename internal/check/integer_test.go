package check

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestIntegersAgreeWithMathBig(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	draw := func() (integer, *big.Int) {
		x, shift := math.Ldexp(float64(random.Int64N(1<<53)-1<<52), random.IntN(130)-110), random.IntN(50)-20
		if random.IntN(4) == 0 {
			x, shift = math.Ldexp(float64(random.IntN(5)-2), []int{-1074, 30, 61, 62}[random.IntN(4)]), 0
		}
		exact := new(big.Rat).Mul(new(big.Rat).SetFloat64(x), new(big.Rat).SetFloat64(math.Ldexp(1, shift)))
		return floor(x, shift), new(big.Int).Div(exact.Num(), exact.Denom())
	}
	for range 20000 {
		a, bigA := draw()
		b, bigB := draw()
		for name, pair := range map[string][2]*big.Int{
			"floor": {a.big(), bigA}, "plus": {a.plus(b).plus(a).big(), new(big.Int).Add(new(big.Int).Add(bigA, bigB), bigA)},
			"minus": {a.minus(b).big(), new(big.Int).Sub(bigA, bigB)}, "times": {a.times(b).big(), new(big.Int).Mul(bigA, bigB)},
		} {
			if pair[0].Cmp(pair[1]) != 0 || a.compare(b) != bigA.Cmp(bigB) {
				t.Fatalf("%s of %v and %v gives %v, want %v", name, bigA, bigB, pair[0], pair[1])
			}
		}
	}
}
