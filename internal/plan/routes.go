package plan

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/mdfmst/mdfmst/internal/geo/streets"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/message"
)

// route lists the links from the sites along the streets to some hubs.
func (r *Roads) route(ctx context.Context, g *Ground, hubs []int) error {
	var sites []int
	for v := range r.Vertices {
		if r.Vertices[v].MayBeSite() {
			sites = append(sites, v)
		}
	}
	tooMany := message.Errorf("the sites have more than %d links along the streets, which is the limit; give a shorter {--max-site-link}", streets.MostRoutes)
	if r.MaxSiteLink == 0 && len(hubs)*len(sites) > streets.MostRoutes {
		return tooMany
	}
	router, err := r.Router(ctx, r.joinersOf(hubs), r.joinersOf(sites))
	if err != nil {
		return err
	}
	reach := cmp.Or(r.MaxSiteLink, math.Inf(1))
	g.Routes, err = router.Links(ctx, reach)
	if errors.Is(err, streets.ErrTooManyRoutes) {
		return tooMany
	}
	for k, e := range g.Routes {
		g.Routes[k].U, g.Routes[k].V = int32(hubs[e.U]), int32(sites[e.V])
	}
	numbers := make([][2]int, r.Count())
	for kind, vertices := range [2][]int{hubs, sites} {
		for k, v := range vertices {
			numbers[v][kind] = k
		}
	}
	g.Length = func(hub, site int32) float64 { return router.Length(numbers[hub][0], numbers[site][1]) }
	g.Route = func(hub, site int32) []geometry.Point {
		if bends := router.Route(numbers[hub][0], numbers[site][1], reach); bends != nil {
			return bends
		}
		return router.Route(numbers[hub][0], numbers[site][1], math.Inf(1))
	}
	return err
}
