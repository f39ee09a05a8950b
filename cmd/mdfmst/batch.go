package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/internal/present/output"
)

const tableHeader = "file,status,best_tree,lower_bound,gap,seconds\n"

func tableRow(file string, r *mdfmst.Result) string {
	return fmt.Sprintf("%s,%s,%s,%s,%s,%.3f\n", output.TextCell(file), r.Status, finiteCell(r.UpperBound), finiteCell(r.LowerBound), finiteCell(r.Gap), r.Elapsed.Seconds())
}

func (s *saver) saveFailure(path string, failure error) error {
	s.snapshots.stop()
	return s.saveLine(failureJSON(path, failure), output.TextCell(displayName(path))+",error,,,,\n")
}

// saveLine adds to a batch's files. A named pipe is written once, at the end,
// because its reader leaves when it is closed.
func (s *saver) saveLine(line, row string) (err error) {
	s.lines, s.rows = append(s.lines, line...), append(s.rows, row...)
	s.done++
	for _, target := range s.results {
		text := string(s.lines)
		switch {
		case holdsPlan(target):
			text = tableHeader + string(s.rows)
		case target.Stdout():
			text = line
		}
		if !target.Stream() || text == line && target.Stdout() || s.done == s.c.NArg() || s.c.Err() != nil {
			err = errors.Join(err, target.Write(func(w io.Writer) error { return writeText(w, text) }))
		}
	}
	return err
}
