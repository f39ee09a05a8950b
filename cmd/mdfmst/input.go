package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/bridge"
	"github.com/mdfmst/mdfmst/internal/files/format"
	"github.com/mdfmst/mdfmst/internal/files/output"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// input is an instance in both of its forms.
type input struct {
	*instance.Instance
	p *problem.Problem
}

func readOptions(c *cli.Context) (format.Options, error) {
	options := format.Options{
		Encoding: c.String("encoding"), NodesFile: c.String("nodes"),
		Roles: format.Roles{Centrals: count(c, "centrals"), MinDegree: count(c, "min-degree")},
	}
	var err error
	if c.IsSet("format") {
		options.Format, err = choice("--format", c.String("format"), format.Names...)
	}
	if c.IsSet("encoding") {
		err = cmp.Or(err, format.CheckEncoding(options.Encoding))
	}
	if c.IsSet("central-ids") {
		options.CentralIDs = strings.Split(c.String("central-ids"), ",")
	}
	if c.IsSet("central-ids") && c.IsSet("centrals") {
		err = cmp.Or(err, errors.New("give --centrals or --central-ids, not both"))
	}
	if err != nil {
		return options, usageError{err}
	}
	return options, nil
}

func displayName(path string) string {
	if path == "-" {
		return "stdin"
	}
	return path
}

func readText(c *cli.Context, path string) (*format.Text, error) {
	if path == "-" {
		return format.ReadText(c.Context, os.Stdin, displayName(path), c.String("encoding"))
	}
	return format.ReadTextFile(c.Context, path, c.String("encoding"))
}

func parseInput(c *cli.Context, text *format.Text, options format.Options) (input, error) {
	p, err := format.Read(c.Context, text, options)
	if err != nil {
		return input{}, err
	}
	notify(c, text.Name, p.Notices)
	return input{bridge.Instance(p), p}, nil
}

func readInput(c *cli.Context, path string) (input, error) {
	options, err := readOptions(c)
	if err != nil {
		return input{}, err
	}
	text, err := readText(c, path)
	if err != nil {
		return input{}, err
	}
	return parseInput(c, text, options)
}

func notify(c *cli.Context, name string, notices []string) {
	for _, notice := range notices {
		if !c.Bool("quiet") {
			warnf("%s: notice: %s", name, notice)
		}
	}
}

func readResult(c *cli.Context, path string, in input) (*mdfmst.Result, error) {
	var r io.Reader = os.Stdin
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
		}
		defer func() { _ = file.Close() }() // nothing was written
		r = file
	}
	return mdfmst.ReadResult(c.Context, r, displayName(path), in.Instance)
}

// readInputAndResult reads the arguments FILE RESULT.
func readInputAndResult(c *cli.Context) (input, *mdfmst.Result, error) {
	in, err := readInput(c, c.Args().Get(0))
	if err != nil {
		return in, nil, err
	}
	result, err := readResult(c, c.Args().Get(1), in)
	return in, result, err
}

// outputs opens a command's targets, which may be neither inputs nor each other.
type outputs struct {
	keep   []string
	opened []*output.Target
	err    error
}

func newOutputs(c *cli.Context) *outputs {
	return &outputs{keep: append(c.Args().Slice(), c.String("nodes"))}
}

// open returns nil for an empty path, and after any error.
func (o *outputs) open(path string) *output.Target {
	if path == "" || o.err != nil {
		return nil
	}
	target, err := output.Open(path, o.keep)
	if o.err = err; err != nil {
		return nil
	}
	for _, other := range o.opened {
		if target.Collides(other) {
			o.err = usagef("two outputs would both be written to %s", path)
		}
	}
	o.opened = append(o.opened, target)
	return target
}

// openOrStdout opens a command's only target.
func (o *outputs) openOrStdout(path string) (*output.Target, error) {
	target := o.open(cmp.Or(path, "-"))
	return target, o.err
}
