package costs

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"math"

	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// ReadTyped reads the matrix that the Python package hands over: after the first line, a line
// with a JSON array of the ids, and then the rows as little-endian doubles. +Inf is no link.
func ReadTyped(file *textfile.Text) (*problem.Spec, error) {
	head, data, _ := bytes.Cut(file.Data, []byte{'\n'})
	var ids []string
	err := json.Unmarshal(head, &ids)
	if err != nil || len(data) != 8*len(ids)*len(ids) {
		return nil, file.Errorf(0, "the typed matrix is damaged")
	}
	n, all := len(ids), make([]float64, len(data)/8)
	spec := &problem.Spec{Format: "matrix", Labels: problem.NamedLabels(ids), Vertices: make([]problem.Vertex, n)}
	for at := range all {
		all[at] = math.Float64frombits(binary.LittleEndian.Uint64(data[8*at:]))
		if err := problem.CheckNumber(all[at]); err != nil && !math.IsInf(all[at], 1) && at/n != at%n {
			return nil, file.Errorf(at/n+2, "the cost to %s: %w", ids[at%n], err)
		}
	}
	if row, err := Symmetrize(spec, n, all); err != nil {
		return nil, file.Errorf(row+2, "%w", err)
	}
	noteStrayZero(spec, n, all)
	Set(spec, n, func(u, v int) float64 { return all[u*n+v] })
	return spec, nil
}

// noteStrayZero points at a zero between two vertices that cannot be at one place. That is how networkx and SciPy write a missing link.
func noteStrayZero(spec *problem.Spec, n int, all []float64) {
	cost := func(u, v int) float64 { return all[min(u, v)*n+max(u, v)] }
	zeros, u, v := 0, 0, 0
	for at, value := range all {
		if value == 0 && at/n < at%n {
			zeros++
			u = at / n
			v = at % n
		}
	}
	if zeros == 0 || areManyZeros(zeros, n) {
		return
	}
	for other := range n {
		if other != u && other != v && cost(u, other) != cost(v, other) {
			noteMissingLinks(spec, 0, zeros)
			return
		}
	}
}
