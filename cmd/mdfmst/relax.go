package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/mdfmst/mdfmst/exact"
	"github.com/mdfmst/mdfmst/internal/files/format"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/present/output"
	"github.com/mdfmst/mdfmst/lagrange"
)

var formulations = []string{"sec", "int", "cutd", "flod", "mtz"}

func relaxCommand() *cli.Command {
	return &cli.Command{
		Name: "relax", Usage: "compute the LP bounds of the five formulations, on HiGHS", ArgsUsage: "FILE",
		Description: "Example:\n  mdfmst relax cities.tsp --centrals 20 --min-degree 3 --formulation all",
		Flags: withInputFlags(
			&cli.StringFlag{Name: "formulation", Value: "cutd", Usage: "relax `NAME`: " + strings.Join(formulations, ", ") + " or all"},
			rootFlag(), timeLimitFlag("each formulation"), jsonFlag(), highsFlag(),
		),
		Action: interruptible(relax),
	}
}

// relaxation is a formulation's entry in the report.
type relaxation struct {
	Value     *float64 `json:"value"`
	Integral  *bool    `json:"integral"`
	Variables *int     `json:"variables"`
	Rows      *int     `json:"rows"`
	Nonzeros  *int     `json:"nonzeros"`
	Rounds    *int     `json:"rounds"`
	Seconds   float64  `json:"seconds"`
	Error     *string  `json:"error"`
}

type relaxReport struct {
	Version         int                   `json:"version"`
	File            string                `json:"file"`
	Bounds          map[string]*float64   `json:"bounds"`
	LagrangianBound *float64              `json:"lagrangian_bound"`
	Formulations    map[string]relaxation `json:"formulations"`

	names             []string
	lagrangianSeconds float64
}

func relax(c *cli.Context) error {
	name, errName := choice("--formulation", c.String("formulation"), append(formulations, "all")...)
	limit, errLimit := timeLimit(c)
	if err := cmp.Or(needArguments(c, 1), errName, errLimit); err != nil {
		return err
	}
	in, err := readInput(c, c.Args().First())
	if err != nil {
		return err
	}
	report := relaxReport{Version: jsonVersion, File: in.p.File, Bounds: map[string]*float64{}, Formulations: map[string]relaxation{}}
	report.names = []string{name}
	if name == "all" {
		report.names = formulations
	}
	status := exitOK
	for _, name := range report.names {
		entry, err := relaxOne(c, in, name, limit)
		skippable := errors.Is(err, exact.ErrTooLarge) || errors.Is(err, context.DeadlineExceeded)
		if err != nil && (!skippable || len(report.names) == 1) {
			return message.Errorf("%s: %w", message.File(in.p.File), err)
		} else if err != nil {
			warnf("%s: going on without %s: %v", in.p.File, name, err)
			entry.Error = new(err.Error())
		} else if entry.Value == nil {
			entry.Error = new("the relaxation is infeasible, and so is the instance")
			status = exitInfeasible
		}
		report.Bounds[name], report.Formulations[name] = entry.Value, entry
	}
	began := time.Now()
	bound, err := lagrange.Bound(c.Context, in.Instance, lagrange.Options{})
	if err != nil {
		return err
	}
	report.LagrangianBound, report.lagrangianSeconds = format.Finite(bound.Bound), time.Since(began).Seconds()
	if c.Bool("json") {
		return cmp.Or[error](json.NewEncoder(os.Stdout).Encode(report), exitStatus(status))
	}
	return cmp.Or[error](report.print(), exitStatus(status))
}

func relaxOne(c *cli.Context, in input, name string, limit time.Duration) (relaxation, error) {
	ctx, cancel := context.WithTimeout(c.Context, limit)
	defer cancel()
	began := time.Now()
	r, err := exact.Relax(ctx, in.Instance, exact.Formulation(name), exact.RelaxOptions{Root: c.String("root"), HiGHSLibrary: c.String("highs-library")})
	seconds := time.Since(began).Seconds()
	if errors.Is(err, context.DeadlineExceeded) {
		err = fmt.Errorf("the time limit stopped the LP: %w", err)
	}
	if err != nil {
		return relaxation{Seconds: seconds}, err
	}
	return relaxation{format.Finite(r.Value), &r.Integral, &r.Variables, &r.Rows, &r.Nonzeros, &r.Rounds, seconds, nil}, nil
}

// print puts the formulations side by side.
func (r relaxReport) print() error {
	rows := [][]string{{""}, {"bound"}, {"integral"}, {"variables"}, {"rows"}, {"nonzeros"}, {"rounds"}, {"seconds"}}
	column := func(cells ...string) {
		for k, cell := range cells {
			rows[k] = append(rows[k], cell)
		}
	}
	for _, name := range r.names {
		e := r.Formulations[name]
		if e.Rounds == nil {
			column(name, "-", "-", "-", "-", "-", "-", "-")
			continue
		}
		column(name, lpValue(e.Value), output.YesOrNo(*e.Integral), strconv.Itoa(*e.Variables),
			strconv.Itoa(*e.Rows), strconv.Itoa(*e.Nonzeros), strconv.Itoa(*e.Rounds), fmt.Sprintf("%.2f", e.Seconds))
	}
	column("Lagrangian", lpValue(r.LagrangianBound), "-", "-", "-", "-", "-", fmt.Sprintf("%.2f", r.lagrangianSeconds))
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', tabwriter.AlignRight)
	for _, row := range rows {
		if err := writeText(table, fmt.Sprintf("%-9s\t%s\t\n", row[0], strings.Join(row[1:], "\t"))); err != nil {
			return err
		}
	}
	return table.Flush()
}

func lpValue(value *float64) string {
	switch {
	case value == nil:
		return "infeasible"
	case math.Abs(*value) >= 100:
		return digitsBelow(*value, 'f', 2)
	}
	return rounded(*value)
}
