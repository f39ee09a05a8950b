package geometry

// Slope fits a plane through the origin to rises in some directions, by least squares.
type Slope struct{ normal [3][4]float64 }

// Add takes in, with a weight, that the plane should rise so much from one point to another.
func (s *Slope) Add(from, to Point, rise, weight float64) {
	row := [4]float64{to.X - from.X, to.Y - from.Y, to.Z - from.Z, rise}
	for r := range s.normal {
		for k, value := range row {
			s.normal[r][k] += weight * row[r] * value
		}
	}
}

// Gradient returns the fit, by Gaussian elimination. The ridge, a share of the
// weights, keeps it level across points that lie in a line.
func (s Slope) Gradient(ridge float64) Point {
	m := &s.normal
	ridge *= m[0][0] + m[1][1] + m[2][2]
	if !(ridge > 0) {
		return Point{}
	}
	for r := range m {
		m[r][r] += ridge
		for other := range m {
			for k := 3; k >= r && other != r; k-- {
				m[other][k] -= m[other][r] / m[r][r] * m[r][k]
			}
		}
	}
	return Point{m[0][3] / m[0][0], m[1][3] / m[1][1], m[2][3] / m[2][2]}
}
