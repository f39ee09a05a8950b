package plan

import (
	"maps"
	"slices"

	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// moveFixedLinks carries those of a laid file over to its streets as they were laid again, where the junctions have shifted.
// Links that were stated of places go back to those, for FixLinks to read by the new roles. Links that were stated of twins keep them.
func (p *Plan) moveFixedLinks(shift int32) error {
	l := p.laid
	var now twins
	if !l.statedOfPlaces(p.Required, p.Forbidden) {
		now = twinsOf(p.Vertices)
	}
	p.Required = l.moved(p.Required, shift, now)
	p.Forbidden = l.moved(p.Forbidden, shift, now)
	for _, link := range slices.Concat(p.Required, p.Forbidden) {
		if link.U == link.V {
			return message.Errorf("the file fixes the link from %s to its own hub, and these roles make the two one vertex; "+useLayers, p.Labels.ID(int(link.U)))
		}
	}
	return nil
}

// statedOfPlaces reports whether FixLinks gives just these links when it is told only their places.
func (l *laid) statedOfPlaces(required, forbidden []problem.FixedLink) bool {
	trial := &Plan{Spec: &problem.Spec{Vertices: l.vertices}}
	trial.FixLinks(l.moved(required, 0, nil), l.moved(forbidden, 0, nil))
	sameRequired := maps.Equal(problem.LinkSet(trial.Required), problem.LinkSet(required))
	return sameRequired && maps.Equal(problem.LinkSet(trial.Forbidden), problem.LinkSet(forbidden))
}

// moved returns links with the junctions shifted. A twin gives way to the one that its site has now, or else to the site.
func (l *laid) moved(links []problem.FixedLink, shift int32, now twins) (moved []problem.FixedLink) {
	for _, link := range links {
		// Of two optional vertices, the first is the hub.
		if l.vertices[link.V].Role == problem.Twin {
			link.U, link.V = link.V, link.U
		}
		for _, end := range [2]*int32{&link.U, &link.V} {
			switch was := l.vertices[*end]; was.Role {
			case problem.Junction:
				*end += shift
			case problem.Twin:
				*end = now.hubOf(was.Site)
			}
		}
		moved = append(moved, link)
	}
	return moved
}
