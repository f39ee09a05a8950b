package measure_test

import (
	"testing"

	"github.com/mdfmst/mdfmst/internal/measure"
)

func TestAmountsConvert(t *testing.T) {
	for text, metres := range map[string]float64{"40m": 40, "0.5km": 500, "130ft": 39.624, "1e3 M": 1000, "2 miles": 3218.688, "7": 7} {
		if length, err := measure.ParseLength(text); err != nil || length.LengthIn(measure.Metre) != metres {
			t.Errorf("%s: %v, %v", text, length, err)
		}
	}
	if price, err := measure.ParsePrice("4/m"); err != nil || price.PriceIn(measure.Kilometre) != 4000 || price.PriceIn(measure.Foot) != 1.2192 {
		t.Errorf("got %v, %v", price, err)
	}
	for _, text := range []string{"40 furlongs", "m", "4/", "4/s", "1,5km"} {
		_, errLength := measure.ParseLength(text)
		_, errPrice := measure.ParsePrice(text)
		if errLength == nil || errPrice == nil {
			t.Errorf("%q was taken", text)
		}
	}
}
