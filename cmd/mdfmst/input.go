package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/bridge"
	"github.com/mdfmst/mdfmst/internal/files/format"
	"github.com/mdfmst/mdfmst/internal/files/meaning"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/plan"
	"github.com/mdfmst/mdfmst/internal/present/output"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// input is an instance in both of its forms.
type input struct {
	*instance.Instance
	p *problem.Network
}

func readOptions(c *cli.Context) (format.Options, error) {
	options := format.Options{
		Encoding: c.String("encoding"), NodesFile: c.String("nodes"), DegreesFiles: c.StringSlice("degrees"), Sheet: c.String("sheet"), NodesSheet: c.String("nodes-sheet"),
		HubsFile: c.String("hubs"), CandidatesFile: c.String("candidates"), CandidatesSheet: c.String("candidates-sheet"),
		SourcesFile: c.String("sources"), SourcesSheet: c.String("sources-sheet"), StreetsFile: c.String("streets"), StreetsSheet: c.String("streets-sheet"),
		HubsSheet: c.String("hubs-sheet"), TreeFollows: c.IsSet("warm-start") || strings.HasSuffix(c.Command.ArgsUsage, "RESULT"),
		Metric: c.String("metric"), Require: c.StringSlice("require"), Forbid: c.StringSlice("forbid"), Columns: map[string]string{},
		DuctsFile: c.String("ducts"), DuctsSheet: c.String("ducts-sheet"), KeepFile: c.String("keep"),
		Laying: plan.Laying{JoinCrossings: c.Bool("join-crossings"), StreetRules: count(c, "street-rules")},
		Flags: plan.Flags{
			Centrals: count(c, "centrals"), CentralIDs: c.StringSlice("central-ids"), MinDegree: count(c, "min-degree"), MaxDegree: count(c, "max-degree"),
		},
	}
	var err error
	if c.IsSet("format") {
		options.Format, err = choice("--format", c.String("format"), format.Names...)
	}
	rules := format.Rules{
		SkipStreets: c.StringSlice("skip-streets"), StreetPrices: c.StringSlice("street-price"), Defaults: c.StringSlice("default"), SiteLinks: c.String("site-links"),
	}
	err = cmp.Or(err, readTerms(c, &options), rules.Apply(&options))
	if c.IsSet("encoding") {
		err = cmp.Or(err, textfile.CheckEncoding(options.Encoding))
	}
	if c.IsSet("central-ids") && c.IsSet("centrals") {
		err = cmp.Or(err, message.Errorf("give {--centrals} or {--central-ids}, not both"))
	}
	for _, column := range c.StringSlice("column") {
		err = cmp.Or(err, addColumn(options.Columns, column))
	}
	if err := cmp.Or(err, format.Check(&options)); err != nil {
		return options, usageError{err}
	}
	return options, nil
}

func readTerms(c *cli.Context, options *format.Options) error {
	flags := &options.Flags
	number := func(text string) (measure.Amount, error) {
		value, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return measure.Amount{}, fmt.Errorf("must be a number, not %q", text)
		}
		return measure.Amount{Value: value}, nil
	}
	var hubCost, unserved, factor measure.Amount
	for _, term := range []struct {
		name   string
		parse  func(string) (measure.Amount, error)
		amount *measure.Amount
	}{
		{"hub-cost", number, &hubCost},
		{"backbone-factor", number, &factor},
		{"max-site-link", measure.ParseLength, &flags.MaxSiteLink},
		{"max-backbone-link", measure.ParseLength, &flags.MaxBackboneLink},
		{"hub-spacing", measure.ParseLength, &options.HubSpacing},
		{"unserved-cost", number, &unserved},
		{"snap", measure.ParseLength, &options.Snap},
		{"duct-price", measure.ParsePrice, &options.DuctPrice},
		{"link-price", measure.ParsePrice, &flags.LinkPrice},
	} {
		if !c.IsSet(term.name) {
			continue
		}
		amount, err := term.parse(c.String(term.name))
		if err != nil {
			return message.Errorf("{--%s} %w", term.name, err)
		}
		if err := problem.CheckTerm("", amount.Value, !slices.Contains([]string{"hub-cost", "unserved-cost", "duct-price"}, term.name)); err != nil {
			return message.Errorf("{--%s}%w", term.name, err)
		}
		*term.amount = amount
	}
	flags.ChooseHubs, flags.Factor = c.Bool("choose-hubs"), factor.Value
	if c.IsSet("hub-cost") {
		flags.HubCost = &hubCost.Value
	}
	if c.IsSet("unserved-cost") {
		flags.UnservedCost = &unserved.Value
	}
	return nil
}

func addColumn(columns map[string]string, flag string) error {
	name, title, found := strings.Cut(flag, "=")
	if !found {
		return message.Errorf("{--column} takes PURPOSE=HEADER, such as cost=price_eur, not %q", flag)
	}
	purpose, err := meaning.CheckColumn(name)
	if earlier, repeated := columns[purpose]; repeated && earlier != title {
		return message.Errorf("{--column} gives %s twice, as %q and as %q", purpose, earlier, title)
	}
	columns[purpose] = title
	return err
}

func displayName(path string) string {
	if path == "-" {
		return "stdin"
	}
	return path
}

func readText(c *cli.Context, path string) (*textfile.Text, error) {
	if path == "-" {
		return textfile.ReadText(c.Context, os.Stdin, displayName(path), c.String("encoding"))
	}
	return textfile.ReadTextFile(c.Context, path, c.String("encoding"))
}

func parseInput(c *cli.Context, text *textfile.Text, options format.Options) (input, error) {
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

func notify(c *cli.Context, name string, notices []message.Message) {
	for _, notice := range notices {
		switch {
		case c.Bool("quiet"):
		case parentFolder != "":
			warnf("%s", notice)
		default:
			warnf("%s: notice: %s", name, notice)
		}
	}
}

// withFile hands an open file, or standard input, to a reader.
func withFile(path string, read func(io.Reader) error) error {
	if path == "-" {
		return read(os.Stdin)
	}
	file, err := os.Open(path)
	if err != nil {
		return fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	defer func() { _ = file.Close() }() // nothing was written
	return read(file)
}

type resultReader func(context.Context, io.Reader, string, *instance.Instance) (*mdfmst.Result, error)

func readResult(c *cli.Context, read resultReader, path string, in input) (result *mdfmst.Result, err error) {
	var heard []message.Message
	ctx := message.Listening(c.Context, func(notices []message.Message) { heard = notices })
	err = withFile(path, func(r io.Reader) error {
		result, err = read(ctx, r, displayName(path), in.Instance)
		return err
	})
	if err == nil {
		notify(c, displayName(path), append(heard, message.Plain(result.ReadNotices[len(heard):]...)...))
	}
	return result, err
}

// readInputAndResult reads the arguments FILE RESULT. The network is the one that the result was made for.
func readInputAndResult(c *cli.Context) (input, *mdfmst.Result, error) {
	in, err := readInput(c, c.Args().Get(0))
	if err != nil {
		return in, nil, err
	}
	result, err := readResult(c, mdfmst.ReadResult, c.Args().Get(1), in)
	if err != nil {
		return in, nil, err
	}
	in.p, err = bridge.Network(result.Instance(in.Instance))
	return in, result, err
}

// outputs opens a command's targets, which may be neither inputs nor each other.
type outputs struct {
	keep   []string
	opened []*output.Target
	err    error
}

func newOutputs(c *cli.Context) *outputs {
	inputs := slices.Concat(c.Args().Slice(), c.StringSlice("degrees"), c.StringSlice("require"), c.StringSlice("forbid"))
	for _, flag := range []string{"nodes", "hubs", "candidates", "sources", "streets", "ducts", "keep"} {
		inputs = append(inputs, c.String(flag))
	}
	return &outputs{keep: inputs}
}

// open returns nil for an empty path, and after any error.
func (o *outputs) open(path string) *output.Target {
	if path == "" || o.err != nil {
		return nil
	}
	target, err := output.Open(path, o.keep)
	o.err = err
	if err != nil {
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
