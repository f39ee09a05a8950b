package stars

import "github.com/mdfmst/mdfmst/internal/reuse"

// columns holds the rows' terms by variable. A step takes few variables, so summing theirs beats summing each row.
type columns struct {
	first   []int32 // by variable
	entries []entry
	atZero  []float32 // by row: its violation where no variable is taken
}

type entry struct {
	row         int32
	coefficient float32
}

func (c *columns) load(variables int, rows []activeRow, terms []term) {
	c.first = reuse.Zeroed(c.first, variables+1)
	c.atZero = c.atZero[:0]
	for _, row := range rows {
		c.atZero = append(c.atZero, -row.constant)
		for _, t := range terms[row.lo:row.end] {
			c.first[t.variable]++
		}
	}
	// Each column fills from its end, which leaves first at its start.
	for variable := range variables {
		c.first[variable+1] += c.first[variable]
	}
	c.entries = reuse.Resized(c.entries, int(c.first[variables]))
	for k, row := range rows {
		for _, t := range terms[row.lo:row.end] {
			c.first[t.variable]--
			c.entries[c.first[t.variable]] = entry{int32(k), t.coefficient}
		}
	}
}

// violations writes by how much each row is broken where just these variables are 1.
func (c *columns) violations(taken []int32, byRow []float32) {
	copy(byRow, c.atZero)
	for _, variable := range taken {
		for _, e := range c.entries[c.first[variable]:c.first[variable+1]] {
			byRow[e.row] -= e.coefficient
		}
	}
}
