package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/exact"
	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/exact/formulation"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/present/output"
)

func exportCommand() *cli.Command {
	return &cli.Command{
		Name: "export", Usage: "write a MIP, and a start for it, for any solver", ArgsUsage: "FILE",
		Description: "sec and cutd have too many rows to write, so their files are not complete models.\n\n" +
			"Example:\n  mdfmst export sites.csv --pruned -o model.lp --start start.sol",
		Flags: withInputFlags(
			&cli.StringFlag{Name: "formulation", Value: "flod", Usage: "write `NAME`: " + strings.Join(formulations, ", ") + "; hubs, where they are to be chosen"},
			outputFlag("write the model to `FILE` (.lp or .mps; default: LP on standard output)"),
			switchFlag("pruned", "keep only the edges that the bounds cannot exclude, and add strong cuts"),
			&cli.StringSliceFlag{Name: "start", Usage: "write a tree as a MIP start to `FILE`: for HiGHS if it ends in .sol, else as names and values"},
			rootFlag(), timeLimitFlag("the search for the tree"),
		),
		Action: interruptible(export),
	}
}

func export(c *cli.Context) error {
	name, errName := choice("--formulation", c.String("formulation"), append(formulations, "hubs")...)
	ending, errEnding := choice("the model's ending", cmp.Or(output.Extension(c.String("output")), "lp"), "lp", "mps")
	limit, errLimit := timeLimit(c)
	if err := cmp.Or(needArguments(c, 1), errName, errEnding, errLimit); err != nil {
		return err
	}
	files := newOutputs(c)
	target := files.open(cmp.Or(c.String("output"), "-"))
	for _, path := range c.StringSlice("start") {
		files.open(path)
	}
	if files.err != nil {
		return files.err
	}
	starts := files.opened[1:]
	in, err := readInput(c, c.Args().First())
	if err != nil {
		return err
	}
	if in.p.Choice != nil && !c.IsSet("formulation") {
		name = string(exact.Hubs)
	} else if in.p.Choice != nil && name != string(exact.Hubs) {
		return message.Errorf("%s: the paper's formulation %s needs given hubs; leave --formulation out for the model that chooses them", message.File(in.p.File), name)
	}
	model, options, err := buildModel(c, in, exact.Formulation(name), limit, len(starts) > 0)
	if err != nil {
		return message.Errorf("%s: %w", message.File(in.p.File), err)
	}
	if caveat := formulation.Kind(name).Caveat(); caveat != "" {
		warnf("warning: %s", caveat)
	}
	notify(c, in.p.File, message.Plain(model.Notices()...))
	writeModel := model.WriteLP
	if ending == "mps" {
		writeModel = model.WriteMPS
	}
	if err := target.Write(writeModel); err != nil {
		return err
	}
	if len(starts) > 0 && options.Start == nil {
		warnf("%s: found no tree in time, so no start is written", in.p.File)
		return exitStatus(exitNoTree)
	}
	for _, start := range starts {
		write := model.WriteStart
		if output.Extension(start.Name) == "sol" {
			write = model.WriteHiGHSStart
		}
		if err := start.Write(func(w io.Writer) error { return write(w, options.Start) }); err != nil {
			return err
		}
	}
	return nil
}

func buildModel(c *cli.Context, in input, f exact.Formulation, limit time.Duration, needTree bool) (*exact.Model, exact.ModelOptions, error) {
	options := exact.ModelOptions{Root: c.String("root"), Pruned: c.Bool("pruned")}
	if needTree || options.Pruned && f != exact.Hubs {
		// One thread, so that the same command writes the same files.
		settings := mdfmst.Options{TimeLimit: max(limit, time.Nanosecond), Threads: 1, Finisher: exact.Builtin}
		result, err := mdfmst.Bound(c.Context, in.Instance, settings)
		if err == nil && needTree && result.Status == mdfmst.Unknown {
			settings.TimeLimit = max(limit-result.Elapsed, time.Nanosecond)
			result, err = mdfmst.Solve(c.Context, in.Instance, settings)
		}
		if err != nil {
			return nil, options, err
		}
		if result.Status == mdfmst.Infeasible {
			return nil, options, fmt.Errorf("%w: %s", instance.ErrInfeasible, result.Infeasibility)
		}
		options.Start, options.Multipliers = result.Tree, result.Multipliers
	}
	model, err := exact.NewModel(c.Context, in.Instance, f, options)
	return model, options, err
}
