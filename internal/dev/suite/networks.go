package suite

import (
	"cmp"
	"path/filepath"
	"strconv"
	"strings"
)

// Network is a public instance in which most hubs only pass the line on.
type Network struct {
	Set, Name    string
	Arguments    []string // for the command
	Lower, Upper float64  // around the optimum; the former may be 0
	// RivalSeconds is SCIP-Jack's time to a proof, or 0.
	RivalSeconds float64
}

// Networks reads them from the folder of public instances.
func Networks(folder string) ([]Network, error) {
	records, err := readRecords(filepath.Join(folder, "networks", "known.csv"))
	if err != nil {
		return nil, err
	}
	networks := make([]Network, len(records))
	for k, record := range records {
		lower, errLower := strconv.ParseFloat(cmp.Or(record[2], "0"), 64)
		upper, errUpper := strconv.ParseFloat(record[3], 64)
		if err := cmp.Or(errLower, errUpper); err != nil {
			return nil, err
		}
		set, file, _ := strings.Cut(record[0], "/")
		name, _, _ := strings.Cut(file, ".")
		arguments := append([]string{filepath.Join(folder, "networks", record[0])}, strings.Fields(record[1])...)
		networks[k] = Network{Set: set, Name: name, Arguments: arguments, Lower: lower, Upper: upper}
	}
	return networks, nil
}

// SteinerSet reads a folder of networks that has its own table. Its columns are lower and upper, or optimum and scip_jack_seconds.
func SteinerSet(folder, set string) ([]Network, error) {
	folder = filepath.Join(folder, "networks", set)
	records, err := readRecords(filepath.Join(folder, "known.csv"))
	var networks []Network
	for _, record := range records {
		first, errFirst := strconv.ParseFloat(cmp.Or(record[1], "0"), 64)
		second, errSecond := strconv.ParseFloat(cmp.Or(record[2], "0"), 64)
		err = cmp.Or(err, errFirst, errSecond)
		name, _, _ := strings.Cut(record[0], ".")
		n := Network{Set: set, Name: name, Arguments: []string{filepath.Join(folder, record[0])}, Lower: first, Upper: second}
		if set != "more" {
			n.Upper, n.RivalSeconds = first, second
		}
		networks = append(networks, n)
	}
	return networks, err
}
