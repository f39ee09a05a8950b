package instance

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/mdfmst/mdfmst/internal/files/format"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/files/tsplib"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/plan"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// ReadOptions says how to read an instance. The zero value detects the format
// and takes the centrals from the file.
type ReadOptions struct {
	// Format is "tsplib", "stp", "csv", "xlsx", "geojson", "gpkg", "shp", "edges", "roles", "dcmst",
	// "crd", "triangle" or "matrix". The last four are never guessed.
	Format string
	// Encoding names the code page, such as "windows-1251", of a file that is
	// not UTF-8 and has no byte-order mark.
	Encoding string
	// NodesFile is the path of a table with the roles for a list of links or a matrix.
	NodesFile string
	// Centrals makes the first so many vertices the centrals.
	Centrals int
	// CentralIDs picks the centrals by id, or by range such as "10-20".
	CentralIDs []string
	// MinDegree replaces every central's minimum degree.
	MinDegree int
	// MaxDegree replaces every central's maximum degree. If nothing names
	// centrals, every vertex is one, with minimum degree 1.
	MaxDegree int
	// ChooseHubs makes every central optional, or every vertex if nothing names centrals.
	ChooseHubs bool
	// HubCost, BackboneFactor, MaxSiteLink and MaxBackboneLink replace the file's own, unless they are 0.
	HubCost, BackboneFactor, MaxSiteLink, MaxBackboneLink float64
	// DegreesFile is the path of a table with the limits of some vertices, by id.
	DegreesFile string
	// RequireFiles and ForbidFiles are the paths of lists of links, by id.
	RequireFiles, ForbidFiles []string
	// Columns says which column of a table serves a purpose: "id", "x", "y", "z",
	// "lat", "lon", "min_degree", "max_degree", "role", "from", "to", "cost", "hub_cost", "unserved_cost" or "load".
	// The value is a header, a position counted from 1, or "none".
	Columns map[string]string
	// Metric replaces the rule that turns coordinates into costs: "euclidean",
	// "rounded", "floor", "ceiling", "manhattan", "maximum", "att", "geo" or "great-circle".
	Metric string
	// Sheet and NodesSheet name the sheets to read, where the files are workbooks.
	Sheet, NodesSheet string
	// HubsFile is the path of a table of hubs, where the instance holds the sites.
	// HubsSheet names its sheet, which without HubsFile is in the instance's own workbook.
	HubsFile, HubsSheet string
	// CandidatesFile is like HubsFile for places that are left out unless they get a hub.
	CandidatesFile string
	// SourcesFile is like HubsFile for hubs that are supplied already. Each part of the network needs just one of them.
	SourcesFile string
	// StreetsFile is the path of a layer of lines, along which the backbone must run. Their junctions become the last vertices.
	StreetsFile string
	// These name layers or sheets, as HubsSheet does.
	CandidatesSheet, SourcesSheet, StreetsSheet string
	// HubSpacing, unless it is 0, makes candidates so far apart: along the streets, or else on a grid.
	HubSpacing float64
	// LinkPrice, unless it is 0, is what a unit of a link's length costs.
	LinkPrice float64
	// Snap, unless it is 0, replaces the metre within which the ends of streets meet other lines.
	Snap float64
	// JoinCrossings makes streets meet where they cross on one level.
	JoinCrossings bool
	// SkipStreets leaves lines out. Each is "COLUMN" or "COLUMN=VALUE,…".
	SkipStreets []string
	// StreetPrices are rules such as "highway=secondary:30/m" or "price/m", of which a later one wins.
	StreetPrices []string
	// DuctsFile is the path of further lines that the backbone may follow, at the DuctPrice.
	DuctsFile, DuctsSheet string
	DuctPrice             float64
	// SiteLinks is "streets" if a site's link follows them, and otherwise "straight" or empty.
	SiteLinks string
	// KeepFile is the path of an earlier plan as GeoJSON or GeoPackage, whose links and hubs exist.
	KeepFile string
	// UnservedCost, unless it is nil, lets every site be left out at that cost.
	UnservedCost *float64
	// Defaults gives a "hub_cost", "min_degree" or "max_degree" to the hubs for which no table states one. Sources get none.
	Defaults map[string]float64
	// StreetRules is the version by which streets are laid, or 0 for the latest.
	StreetRules int
	// LengthUnit is that of the lengths and the prices here, such as "m", "km" or "ft". If it is empty, they are in the instance's own.
	LengthUnit string
}

// ReadFile reads an instance from a file, which may be gzipped. An error in
// the file's content names the file, the line and the cause.
func ReadFile(ctx context.Context, path string, options ReadOptions) (*Instance, error) {
	text, err := textfile.ReadTextFile(ctx, path, options.Encoding)
	if err != nil {
		return nil, err
	}
	return parse(ctx, text, options)
}

// Read is like ReadFile for a stream. The name stands for it in errors.
func Read(ctx context.Context, r io.Reader, name string, options ReadOptions) (*Instance, error) {
	text, err := textfile.ReadText(ctx, r, cmp.Or(name, "input"), options.Encoding)
	if err != nil {
		return nil, err
	}
	return parse(ctx, text, options)
}

func parse(ctx context.Context, text *textfile.Text, options ReadOptions) (*Instance, error) {
	flags, err := options.flags()
	if err != nil {
		return nil, err
	}
	files := format.Options{
		Format: options.Format, Encoding: options.Encoding, NodesFile: options.NodesFile,
		Sheet: options.Sheet, NodesSheet: options.NodesSheet, Columns: options.Columns, Metric: options.Metric,
		HubsFile: options.HubsFile, HubsSheet: options.HubsSheet, CandidatesFile: options.CandidatesFile,
		SourcesFile: options.SourcesFile, StreetsFile: options.StreetsFile,
		CandidatesSheet: options.CandidatesSheet, SourcesSheet: options.SourcesSheet, StreetsSheet: options.StreetsSheet,
		Require: options.RequireFiles, Forbid: options.ForbidFiles, Flags: flags,
		DuctsFile: options.DuctsFile, DuctsSheet: options.DuctsSheet, DuctPrice: options.amount(options.DuctPrice), KeepFile: options.KeepFile,
		Laying: plan.Laying{
			HubSpacing: options.amount(options.HubSpacing), Snap: options.amount(options.Snap), JoinCrossings: options.JoinCrossings, StreetRules: options.StreetRules,
		},
	}
	rules := format.Rules{SkipStreets: options.SkipStreets, StreetPrices: options.StreetPrices, SiteLinks: options.SiteLinks}
	for _, purpose := range slices.Sorted(maps.Keys(options.Defaults)) {
		rules.Defaults = append(rules.Defaults, fmt.Sprint(purpose, "=", options.Defaults[purpose]))
	}
	if err := rules.Apply(&files); err != nil {
		return nil, err
	}
	if options.DegreesFile != "" {
		files.DegreesFiles = []string{options.DegreesFile}
	}
	return wrap(format.Read(ctx, text, files))
}

func (o *ReadOptions) amount(value float64) measure.Amount {
	if value == 0 {
		return measure.Amount{}
	}
	return measure.Amount{Value: value, Unit: measure.UnitNamed(o.LengthUnit)}
}

func (o *ReadOptions) flags() (plan.Flags, error) {
	unit := measure.UnitNamed(o.LengthUnit)
	if o.LengthUnit != "" && !unit.Known() {
		return plan.Flags{}, fmt.Errorf("unknown unit of length %q; examples are m, km and ft", o.LengthUnit)
	}
	flags := plan.Flags{
		Centrals: o.Centrals, CentralIDs: o.CentralIDs, MinDegree: o.MinDegree, MaxDegree: o.MaxDegree, ChooseHubs: o.ChooseHubs,
		Factor: o.BackboneFactor, MaxSiteLink: o.amount(o.MaxSiteLink), MaxBackboneLink: o.amount(o.MaxBackboneLink), LinkPrice: o.amount(o.LinkPrice),
		UnservedCost: o.UnservedCost,
	}
	if o.HubCost != 0 {
		flags.HubCost = &o.HubCost
	}
	return flags, cmp.Or(problem.CheckTerm("the hub cost", o.HubCost, false), problem.CheckTerm("the spacing of hubs", o.HubSpacing, false),
		problem.CheckTerm("the reach of snapping", o.Snap, false), problem.CheckTerm("the price of ducts", o.DuctPrice, false))
}

// Write writes the instance in the MDFMST dialect of TSPLIB, from which Read
// gives the same problem with the same ids.
func (in *Instance) Write(w io.Writer) error {
	if in.Vertices() == 0 {
		return problem.ErrNoCentrals
	}
	return tsplib.Write(w, in.network().Spec())
}
