// Package suite lists the public instances that the tests and the benchmark
// share. The product does not import it.
package suite

import (
	"context"
	"encoding/csv"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/bridge"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// MinDegree is that of every central in the published rows.
const MinDegree = 3

// Row is a row of the paper's Tables 2 and 4. A bound that it lacks is 0.
type Row struct {
	Path                string
	Centrals            int
	Optimum, CutD, FloD float64
}

// Published reads the rows from the folder of public instances.
func Published(folder string) ([]Row, error) {
	records, err := readRecords(filepath.Join(folder, "alm", "published.csv"))
	if err != nil {
		return nil, err
	}
	var rows []Row
	for _, record := range records {
		var values [4]float64
		for k, cell := range record[1:5] {
			values[k], err = strconv.ParseFloat(cell, 64)
			if err != nil && cell != "" {
				return nil, err
			}
		}
		rows = append(rows, Row{filepath.Join(folder, "alm", record[0]+".txt.gz"), int(values[0]), values[1], values[2], values[3]})
	}
	return rows, nil
}

// readRecords returns a table's rows below its header.
func readRecords(path string) ([][]string, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	records, err := csv.NewReader(strings.NewReader(string(data))).ReadAll()
	return records[min(1, len(records)):], err
}

// Name returns the graph's name with the number of centrals.
func (r Row) Name() string {
	return fmt.Sprintf("%s c=%d", strings.TrimSuffix(filepath.Base(r.Path), ".txt.gz"), r.Centrals)
}

// Read returns the row's instance.
func (r Row) Read(ctx context.Context) (*instance.Instance, error) {
	return instance.ReadFile(ctx, r.Path, instance.ReadOptions{Centrals: r.Centrals, MinDegree: MinDegree})
}

// Tour is a TSPLIB instance with its published optimum.
type Tour struct {
	Name    string
	Optimum float64
}

// Tours lists one or more of each kind of TSPLIB cost.
var Tours = []Tour{
	{"burma14", 3323}, {"ulysses16", 6859}, {"gr17", 2085}, {"bays29", 2020}, {"bayg29", 1610}, {"att48", 10628},
	{"berlin52", 7542}, {"brazil58", 25395}, {"st70", 675}, {"kroA100", 21282}, {"si175", 21407}, {"a280", 2579},
}

// Read returns the instance whose solutions are the tours: the first city
// becomes two terminals, and every other city a central of degree 2.
func (t Tour) Read(ctx context.Context, folder string) (*instance.Instance, error) {
	cities, err := instance.ReadFile(ctx, filepath.Join(folder, "tsplib", t.Name+".tsp"), instance.ReadOptions{Centrals: 1, MinDegree: 1})
	if err != nil {
		return nil, err
	}
	n := cities.Vertices()
	cities, err = instance.ReadFile(ctx, filepath.Join(folder, "tsplib", t.Name+".tsp"), instance.ReadOptions{Centrals: n, MinDegree: 1})
	if err != nil {
		return nil, err
	}
	// Some files list their cities in the order of an optimal tour, which must give no hint.
	order := rand.New(rand.NewPCG(1, 1)).Perm(n)
	order = append(order, order[0])
	spec := &problem.Spec{Name: t.Name, Labels: problem.Labels{Base: 1}, Vertices: problem.WithMinima(slices.Concat([]int{0}, slices.Repeat([]int{2}, n-1), []int{0}))}
	whole, err := bridge.Network(cities)
	if err != nil {
		return nil, err
	}
	if whole.Points != nil {
		spec.Metric = whole.Metric
		for _, city := range order {
			spec.Points = append(spec.Points, whole.Points[city])
		}
	} else {
		spec.Pair = func(u, v int) float64 { cost, _ := cities.Cost(order[u], order[v]); return cost }
	}
	p, err := problem.New(spec)
	if err != nil {
		return nil, err
	}
	return bridge.Instance(p), nil
}
