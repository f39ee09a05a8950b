package textfile

import "testing"

func TestAMarkIsReadByItsNeighbours(t *testing.T) {
	for _, c := range []struct {
		neighbour, token string
		want             float64 // 0 for a refusal
	}{{"0.5", "1,250", 1250}, {"0,5", "1,250", 1.25}, {"0,5", "1.250", 1250}, {"7", "1,250", 0}, {"7", "1 250,5", 1250.5}, {"7", "0x10", 0}} {
		var n Notation
		n.Observe(c.neighbour)
		if got, _ := n.Parse([]byte(c.token)); got != c.want {
			t.Errorf("%s beside %s: got %v, want %v", c.token, c.neighbour, got, c.want)
		}
	}
}
