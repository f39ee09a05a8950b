package plan

import (
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/message"
)

// Drawing is a network as a layer shows it. Its positions are in the order of the instance's metric.
type Drawing struct {
	// Ours says that mdfmst wrote it, so that its places count for more than its names.
	Ours        bool
	StreetRules int // 0 if it does not say
	Flags       []string
	Marks       []Mark
	Strokes     []Stroke
}

// Mark is a site or a hub of a drawing.
type Mark struct {
	ID    string
	At    geometry.Point
	IsHub bool
	Where message.Message
}

// Stroke is a link of a drawing. Its path may be nil.
type Stroke struct {
	From, To string
	Path     []geometry.Point
	Cost     float64
	HasCost  bool
	Where    message.Message
}

// BendName starts the names of the points at which a link is cut only because it passes from one street to the next.
const BendName = "bend "

func (s *Stroke) name() string { return s.From + "–" + s.To }
