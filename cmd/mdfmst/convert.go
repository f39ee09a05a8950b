package main

import "github.com/urfave/cli/v2"

func convertCommand() *cli.Command {
	return &cli.Command{
		Name: "convert", Usage: "write an instance in mdfmst's own format", ArgsUsage: "FILE",
		Description: "Example:\n  mdfmst convert graph.txt.gz --centrals 49 --min-degree 3 -o graph.tsp",
		Flags:       withInputFlags(outputFlag("write to `FILE` (default: standard output)")),
		Action:      interruptible(convert),
	}
}

func convert(c *cli.Context) error {
	if err := needArguments(c, 1); err != nil {
		return err
	}
	target, err := newOutputs(c).openInstance(c.String("output"))
	if err != nil {
		return err
	}
	in, err := readInput(c, c.Args().First())
	if err != nil {
		return err
	}
	return target.Write(in.Write)
}
