package suite

import (
	"cmp"
	"path/filepath"
	"strconv"
	"strings"
)

// HubRow is a public instance whose hubs are to be chosen.
type HubRow struct {
	Name      string
	Arguments []string // for the command
	Published float64
	Proven    bool
	// RivalSeconds is what the published branch-and-cut took, or 0.
	RivalSeconds float64
}

// HubRows reads the rows from the folder of public instances.
func HubRows(folder string) ([]HubRow, error) {
	records, err := readRecords(filepath.Join(folder, "mdmst", "known.csv"))
	if err != nil {
		return nil, err
	}
	rows := make([]HubRow, len(records))
	for k, record := range records {
		flags := strings.Fields(record[1])
		published, errValue := strconv.ParseFloat(record[2], 64)
		seconds, errSeconds := strconv.ParseFloat(cmp.Or(record[4], "0"), 64)
		if err := cmp.Or(errValue, errSeconds); err != nil {
			return nil, err
		}
		rows[k] = HubRow{
			Name:      strings.TrimSuffix(filepath.Base(record[0]), ".txt.gz") + ", d = " + flags[len(flags)-1],
			Arguments: append([]string{filepath.Join(folder, record[0])}, flags...),
			Published: published, Proven: record[3] == "yes", RivalSeconds: seconds,
		}
	}
	return rows, nil
}
