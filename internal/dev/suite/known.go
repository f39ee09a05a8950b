package suite

import (
	"cmp"
	"errors"
	"path/filepath"
	"strconv"
	"strings"
)

// KnownRow is a public instance with maximum degrees.
type KnownRow struct {
	Name         string
	Arguments    []string // for the command
	Lower, Upper float64  // around the optimum
	RivalSeconds float64  // from the logs of the method CGBC, or 0
}

// Known reads the rows from the folder of public instances.
func Known(folder string) ([]KnownRow, error) {
	records, err := readRecords(filepath.Join(folder, "dcmst", "known.csv"))
	if err != nil {
		return nil, err
	}
	rows := make([]KnownRow, len(records))
	for k, record := range records {
		var failures [3]error
		r := &rows[k]
		r.Name = strings.TrimSpace(filepath.Base(record[0]) + " " + record[1])
		r.Arguments = append([]string{filepath.Join(folder, "dcmst", record[0])}, strings.Fields(record[1])...)
		for at, value := range []*float64{&r.Lower, &r.Upper, &r.RivalSeconds} {
			*value, failures[at] = strconv.ParseFloat(cmp.Or(record[2+at], "0"), 64)
		}
		if err := errors.Join(failures[:]...); err != nil {
			return nil, err
		}
	}
	return rows, nil
}
