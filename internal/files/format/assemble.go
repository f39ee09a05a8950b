package format

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"path/filepath"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/meaning"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/plan"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Read parses an instance. It may change the text.
func Read(ctx context.Context, t *textfile.Text, options Options) (*problem.Network, error) {
	if err := Check(&options); err != nil {
		return nil, err
	}
	// A sheet without its file is in the instance's own.
	for file, sheet := range map[*string]string{
		&options.HubsFile: options.HubsSheet, &options.CandidatesFile: options.CandidatesSheet,
		&options.SourcesFile: options.SourcesSheet, &options.StreetsFile: options.StreetsSheet, &options.DuctsFile: options.DuctsSheet,
	} {
		if sheet != "" {
			*file = cmp.Or(*file, t.Name)
		}
	}
	if options.Files == nil {
		options.Files = meaning.Files{t.Name: t}
	}
	a := &assembly{Reader: &meaning.Reader{Options: options}, text: t}
	for _, step := range []func(context.Context) error{a.readFiles, a.addGround, a.finish, a.addFixedLinks} {
		if err := step(ctx); err != nil || ctx.Err() != nil {
			return nil, cmp.Or(ctx.Err(), err)
		}
	}
	a.plan.Reading.Flags = shapingFlags(&options)
	if (a.roads != nil || a.hasStrays) && options.StreetRules == 0 {
		a.plan.Reading.Again = func(ctx context.Context, streetRules int) (*problem.Network, error) {
			again := options
			again.StreetRules, again.Files = streetRules, maps.Clone(options.Files)
			return Read(ctx, t, again)
		}
	}
	return build(t, a.plan.Spec, options)
}

// assembly puts an instance together from its files.
type assembly struct {
	*meaning.Reader
	text            *textfile.Text
	plan            *plan.Plan
	lines, supplies []plan.Street
	kept            *plan.Drawing
	roads           *plan.Roads // nil without streets
	hasStrays       bool
}

// placed names the instance's file in an error that names none.
func (a *assembly) placed(err error) error {
	if err == nil {
		return nil
	}
	return a.text.Errorf(0, "%w", err)
}

func (a *assembly) readFiles(ctx context.Context) (err error) {
	p, err := parse(ctx, a.text, a.Reader)
	if err != nil {
		return err
	}
	a.plan, p.File = p, a.text.Name
	if p.Name == "" {
		base := strings.TrimSuffix(filepath.Base(p.File), ".gz")
		p.Name = strings.TrimSuffix(base, filepath.Ext(base))
	}
	a.MetricGiven, a.Streets = a.Metric != "", a.StreetsFile != "" || p.WasLaid()
	if err := a.AddPlaces(ctx, p); err != nil {
		return err
	}
	for v, centroid := range p.Strays() {
		a.hasStrays = true
		if a.Version() == 1 {
			p.Points[v] = centroid
		}
	}
	if a.lines, err = a.ReadStreets(ctx, p); err != nil {
		return err
	}
	if a.supplies, err = a.Supplies(p); err != nil {
		return err
	}
	a.kept, err = a.ReadKept(ctx, p)
	amounts := []measure.Amount{a.Snap, a.DuctPrice}
	for _, rule := range a.StreetPrices {
		amounts = append(amounts, rule.Price)
	}
	return cmp.Or(err, a.placed(p.SettleTerms(a.Flags, a.HubSpacing, amounts...)))
}

// addGround adds what no file lists: the hubs of an earlier phase, taps, and the candidates of a spacing.
func (a *assembly) addGround(ctx context.Context) (err error) {
	p := a.plan
	if a.kept != nil {
		if err := p.Keep(a.kept, a.supplies != nil); err != nil {
			return err
		}
	}
	if a.lines != nil {
		if a.roads, err = p.NewRoads(ctx, append(a.lines, a.supplies...), a.Laying); err != nil {
			return a.placed(err)
		}
		a.roads.Tap()
	}
	supplied, err := a.LoadDegrees(ctx, p)
	if err != nil {
		return err
	}
	if a.roads != nil {
		return a.placed(a.roads.Space(ctx, supplied))
	}
	if err := p.SpaceOnGrid(a.HubSpacing); err != nil {
		return a.placed(err)
	}
	return a.placed(p.TapNearest(ctx, a.supplies))
}

// finish merges the statements, and lays the streets.
func (a *assembly) finish(ctx context.Context) error {
	p := a.plan
	if err := a.AddDegrees(p); err != nil {
		return err
	}
	err := p.Finish(a.Flags)
	switch {
	case err != nil:
	case a.Streets && p.MaxBackboneLink != 0:
		err = message.Errorf("{--max-backbone-link} does not go with {--streets}, along which the backbone runs without spans")
	case a.roads != nil:
		err = a.roads.Lay(ctx)
	case p.WasLaid():
		err = p.Restore()
	}
	return a.placed(err)
}

// addFixedLinks reads the last of the files, which may name junctions too.
func (a *assembly) addFixedLinks(ctx context.Context) error {
	p := a.plan
	kept, errKept := p.KeptLinks()
	required, errRequired := a.FixedLinks(ctx, p.Spec, a.Require, meaning.Required)
	forbidden, errForbidden := a.FixedLinks(ctx, p.Spec, a.Forbid, meaning.Forbidden)
	p.FixLinks(append(kept, required...), forbidden)
	p.Notices = append(p.Notices, a.Hints()...)
	p.Reading.Choices = a.Columns
	return cmp.Or(errKept, errRequired, errForbidden, a.CheckChoices(a.text, p.Format))
}

func build(t *textfile.Text, spec *problem.Spec, options Options) (*problem.Network, error) {
	n, err := problem.New(spec)
	switch {
	case errors.Is(err, problem.ErrNoCentrals):
		return nil, t.Errorf(0, "%w: %s", err, centralsHint(spec, options))
	case errors.As(err, new(*problem.PlacedError)):
		return nil, err
	case err != nil:
		return nil, t.Errorf(0, "%w", err)
	}
	n.File = t.Name
	return n, nil
}

func centralsHint(spec *problem.Spec, options Options) message.Message {
	hint := message.New("choose them with {--centrals K} or {--central-ids LIST}, and give {--min-degree D}; or limit every vertex with {--max-degree D}")
	switch {
	case spec.Reading.Lack != nil:
		return message.New("%s; put that there, or %s", spec.Reading.Lack, hint)
	case spec.Reading.Used == nil:
		return hint
	case spec.Points == nil && options.NodesFile == "":
		return message.New("%s; or list the roles in {--nodes FILE}", hint)
	case len(spec.Reading.Ignored) > 0:
		return message.New("%s; or name one of the ignored columns %.30q with {--column role=HEADER} or {--column min_degree=HEADER}", hint, spec.Reading.Ignored)
	}
	return message.New("%s; or fill a min_degree column", hint)
}
