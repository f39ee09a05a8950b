package main

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/mdfmst/mdfmst/internal/files/format"
	"github.com/mdfmst/mdfmst/internal/files/meaning"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/numeric"
)

func textFlag(name, usage string) cli.Flag { return &cli.StringFlag{Name: name, Usage: usage} }

func switchFlag(name, usage string) cli.Flag {
	return &cli.BoolFlag{Name: name, Usage: usage, DisableDefaultText: true}
}

// countFlag takes a whole number from 1 on, in decimal.
func countFlag(name, usage, fallback string) cli.Flag {
	return &cli.StringFlag{Name: name, Usage: usage, DefaultText: fallback, Action: func(_ *cli.Context, value string) error {
		if number, err := strconv.Atoi(value); err != nil || number < 1 {
			return usagef("{--%s} must be a whole number of at least 1, not %q", name, value)
		}
		return nil
	}}
}

// count returns a countFlag's value, or 0 if it is not set.
func count(c *cli.Context, name string) int {
	number, _ := strconv.Atoi(c.String(name)) // countFlag has checked it
	return number
}

// seedFlag takes a whole number from 0 on, in decimal.
func seedFlag(usage, fallback string) cli.Flag {
	return &cli.StringFlag{Name: "seed", Value: fallback, DefaultText: fallback, Usage: usage, Action: func(_ *cli.Context, value string) error {
		if _, err := parseSeed(value); err != nil {
			return usagef("{--seed} must be a whole number of at least 0, not %q", value)
		}
		return nil
	}}
}

// parseSeed also takes prefixes such as 0x, but a leading zero alone does not make a number octal.
func parseSeed(value string) (uint64, error) {
	if strings.Trim(value, "0123456789") == "" {
		return strconv.ParseUint(value, 10, 64)
	}
	return strconv.ParseUint(value, 0, 64)
}

func seed(c *cli.Context) uint64 {
	number, _ := parseSeed(c.String("seed")) // seedFlag has checked it
	return number
}

func listFlag(name, usage string) cli.Flag {
	return &cli.StringSliceFlag{Name: name, Usage: usage, KeepSpace: true}
}

func outputFlag(usage string) cli.Flag {
	return &cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: usage}
}

// outputsFlag may be repeated.
func outputsFlag(usage string) cli.Flag {
	return &cli.StringSliceFlag{Name: "output", Aliases: []string{"o"}, Usage: usage, KeepSpace: true}
}

func jsonFlag() cli.Flag { return switchFlag("json", "print JSON instead of a report") }

func highsFlag() cli.Flag {
	return textFlag("highs-library", "load HiGHS from this `FILE` (or set HIGHS_LIBRARY)")
}

func rootFlag() cli.Flag {
	return textFlag("root", "direct the arcs away from the hub with this `ID` (default: the first)")
}

func timeLimitFlag(what string) cli.Flag {
	return textFlag("time-limit", "stop "+what+" after this `TIME`, such as 90, 90s or 2m")
}

// withInputFlags adds the flags that say how to read an instance.
func withInputFlags(flags ...cli.Flag) []cli.Flag {
	return append(flags,
		countFlag("centrals", "make the first `K` vertices the hubs", ""),
		listFlag("central-ids", "make the vertices in this `LIST` the hubs, such as 3,7,10-20"),
		countFlag("min-degree", "give every hub the minimum degree `D`", ""),
		countFlag("max-degree", "give every hub the maximum degree `D`; without hubs, every vertex", ""),
		switchFlag("choose-hubs", "make every hub optional, or every vertex if nothing names hubs"),
		textFlag("hub-cost", "add this `COST` for each hub in the network"),
		textFlag("backbone-factor", "multiply the cost of each link between hubs by `FACTOR`"),
		textFlag("link-price", "turn lengths into money at this `PRICE`, such as 4/m"),
		textFlag("max-site-link", "allow no link of a site above this `LENGTH`, such as 40, 40m or 130ft"),
		textFlag("max-backbone-link", "allow no link between hubs above this `LENGTH`, before the factor"),
		listFlag("degrees", "take the hubs and their limits from the table in `FILE`, with the columns id, min_degree and max_degree"),
		listFlag("require", "build the links listed in `FILE`, at their own costs if it gives any"),
		listFlag("forbid", "never build the links listed in `FILE`"),
		textFlag("format", "read the file as `FORMAT`: "+strings.Join(format.Names, ", ")+" (default: detect it)"),
		textFlag("nodes", "take the roles for a list of links or a matrix from the table in `FILE`"),
		textFlag("hubs", "take the hubs from the table in `FILE`, and the sites from the instance"),
		textFlag("candidates", "take places that may get a hub, and are otherwise left out, from the table in `FILE`"),
		textFlag("sources", "take hubs that are supplied already from the table in `FILE`, or a network that exists from its lines; each part of the network needs one"),
		textFlag("streets", "run the backbone along the lines in `FILE`"),
		textFlag("hub-spacing", "make candidates this `LENGTH` apart: along the streets, or else on a grid"),
		textFlag("snap", "let the end of a street meet a line within this `LENGTH` (default: 1m)"),
		switchFlag("join-crossings", "let streets meet where they cross, but for bridges and tunnels"),
		listFlag("skip-streets", "leave out the lines that have anything in a column, or one of some values, as `COLUMN[=VALUE,…]`"),
		listFlag("street-price", "price the backbone along some streets by a `RULE` such as highway=secondary:30/m, or by a column, as in price/m"),
		textFlag("ducts", "let the backbone also follow the lines in `FILE`"),
		textFlag("duct-price", "charge this `PRICE` along the ducts, such as 1/m (default: 0)"),
		textFlag("site-links", "let a site's link to its hub run this `WAY`: straight, or along the streets (default: straight)"),
		textFlag("keep", "build on the earlier plan in `FILE` (.geojson or .gpkg), whose links and hubs exist"),
		textFlag("unserved-cost", "let any site be left out at this `COST`"),
		listFlag("default", "give hubs a hub_cost, min_degree or max_degree where no table does, as `PURPOSE=VALUE`"),
		countFlag("street-rules", "lay the streets by this `VERSION` of the rules", "the latest, or a result's"),
		textFlag("streets-sheet", "read the streets from the layer with this `NAME`, in the file of --streets or else the instance's"),
		textFlag("sources-sheet", "likewise for the sources, by `NAME`"),
		textFlag("candidates-sheet", "likewise for the candidates, by `NAME`"),
		textFlag("ducts-sheet", "likewise for the ducts, by `NAME`"),
		textFlag("hubs-sheet", "read the hubs from the sheet with this `NAME`, in the workbook of --hubs or else the instance's"),
		listFlag("column", "say which column is which, as `PURPOSE=HEADER`; the purposes are "+strings.Join(meaning.Purposes, ", ")),
		textFlag("metric", "compute costs from coordinates by `METRIC`: "+strings.Join(geometry.MetricNames, ", ")),
		textFlag("sheet", "read the sheet with this `NAME` from a workbook, or that layer from a map"),
		textFlag("nodes-sheet", "read the sheet with this `NAME` from the workbook of --nodes"),
		textFlag("encoding", "read text that is not Unicode in this `CODEPAGE`, such as windows-1251"),
		&cli.BoolFlag{Name: "quiet", Aliases: []string{"q"}, Usage: "print no progress and no notices", DisableDefaultText: true},
	)
}

// noLimit stands for a time limit that was not given.
const noLimit = time.Duration(math.MaxInt64 / 2)

func timeLimit(c *cli.Context) (time.Duration, error) {
	if !c.IsSet("time-limit") {
		return noLimit, nil
	}
	value := c.String("time-limit")
	if seconds, err := strconv.ParseFloat(value, 64); err == nil && seconds >= 0 {
		return time.Duration(min(seconds*float64(time.Second), float64(noLimit))), nil
	}
	if limit, err := time.ParseDuration(value); err == nil && limit >= 0 {
		return min(limit, noLimit), nil
	}
	return 0, usagef("{--time-limit} must be a time such as 90, 90s or 2m, not %q", value)
}

func gapLimit(c *cli.Context) (float64, error) {
	if !c.IsSet("gap") {
		return 0, nil
	}
	number, percent := strings.CutSuffix(c.String("gap"), "%")
	gap, err := strconv.ParseFloat(number, 64)
	if err != nil || !(gap >= 0) || math.IsInf(gap, 1) {
		return 0, usagef("{--gap} must be a share such as 0.01, or a percentage such as 1%%, not %q", c.String("gap"))
	}
	if percent {
		gap /= 100
	} else if gap >= 1 && !c.Bool("quiet") {
		warnf("notice: {--gap} %s means %s%%, so the first tree will do; did you mean %s%%?", number, numeric.Text(100*gap), number)
	}
	return gap, nil
}
