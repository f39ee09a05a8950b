package check

import (
	"cmp"
	"context"
	"errors"

	"github.com/mdfmst/mdfmst/internal/proof"
)

// A proof may ask for freeVisits to edges, and for each byte of its file for
// visitsPerByte more, and visitsPerVertex for each vertex of the instance.
const freeVisits, visitsPerByte, visitsPerVertex = 1 << 27, 10_000, 32

var errWork = errors.New("the proof asks for more work than a file of its size may")

// meter keeps a small file from taking a long time.
type meter struct {
	ctx    context.Context
	source proof.Source // nil where there is no file
	spent  int64
	err    error // once set, all work ends early and its outcome counts for nothing
}

// spend counts visits to edges, and reports whether the check may go on.
func (m *meter) spend(visits, vertices int) bool {
	m.spent += int64(visits)
	if m.source != nil && float64(m.spent) > freeVisits+float64(m.source.Bytes())*float64(visitsPerByte+visitsPerVertex*vertices) {
		m.err = errWork
	}
	m.err = cmp.Or(m.err, m.ctx.Err())
	return m.err == nil
}
