package layer

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
)

var errBinary = errors.New("its geometry is damaged or cut off")

// binaryReader keeps its first fault.
type binaryReader struct {
	data  []byte
	order binary.ByteOrder
	code  int // of the system
	err   error
}

// ParseBinary reads well-known binary, as ISO and as PostGIS write it. The code of its system is 0 if it has none.
func ParseBinary(data []byte) (s Shape, code int, err error) {
	r := &binaryReader{data: data}
	whole := r.part(0)
	if r.err != nil {
		return Shape{}, 0, r.err
	}
	s.add(&whole)
	return s, r.code, nil
}

func (r *binaryReader) take(bytes uint64) []byte {
	if r.err == nil && bytes > uint64(len(r.data)) {
		r.err = errBinary
	}
	if r.err != nil {
		return nil
	}
	taken := r.data[:bytes]
	r.data = r.data[bytes:]
	return taken
}

func (r *binaryReader) count() uint32 {
	if field := r.take(4); field != nil {
		return r.order.Uint32(field)
	}
	return 0
}

func (r *binaryReader) positions(count uint32, heights bool, axes int) Path {
	data := r.take(8 * uint64(axes) * uint64(count))
	path := make(Path, 0, len(data)/8/axes)
	number := func(field []byte) float64 { return math.Float64frombits(r.order.Uint64(field)) }
	for position := range slices.Chunk(data, 8*axes) {
		at := geometry.Point{X: number(position), Y: number(position[8:])}
		if heights && !math.IsNaN(number(position[16:])) {
			at.Z = number(position[16:])
		}
		path = append(path, at)
	}
	return path
}

// head reads what stands before a part's counts.
func (r *binaryReader) head() (s sort, heights bool, axes int) {
	const heightsFlag, measuresFlag, systemFlag = 1 << 31, 1 << 30, 1 << 29
	mark := r.take(1)
	r.order = binary.LittleEndian
	if mark != nil && mark[0] == 0 {
		r.order = binary.BigEndian
	}
	flags := r.count()
	if flags&systemFlag != 0 {
		r.code = int(r.count())
	}
	code := flags % systemFlag
	s, heights, axes = sort(code%1000), flags&heightsFlag != 0 || code/1000%2 == 1, 2
	if heights {
		axes++
	}
	if flags&measuresFlag != 0 || code >= 2000 {
		axes++
	}
	if r.err == nil && (mark[0] > 1 || s < point || s > triangle || code >= 4000) {
		r.err = errBinary
	}
	return s, heights, axes
}

func (r *binaryReader) part(depth int) (p part) {
	if depth > MaxDepth {
		r.err = errDepth
	}
	var heights bool
	var axes int
	p.sort, heights, axes = r.head()
	count := uint32(1)
	if p.sort != point {
		count = r.count()
	}
	if p.sort.hasPositions() {
		p.positions = r.positions(count, heights, axes)
		return p
	}
	for ; count > 0 && r.err == nil; count-- {
		if p.sort == polygon || p.sort == triangle {
			p.parts = append(p.parts, part{positions: r.positions(r.count(), heights, axes)})
		} else {
			p.parts = append(p.parts, r.part(depth+1))
		}
	}
	return p
}

// AppendBinary appends the parts of the shape's Dimension as well-known binary: as a collection if multi is set, and else the first.
func (s *Shape) AppendBinary(data []byte, multi, heights bool) []byte {
	w := binaryWriter{data, heights}
	dimension := s.Dimension()
	count := [...]int{Points: len(s.Points), Lines: len(s.Lines), Polygons: len(s.Polygons)}[dimension]
	if multi {
		w.head(sort(dimension) + multiPoint - point)
		w.count(count)
	} else {
		count = 1
	}
	for k := range count {
		w.head(sort(dimension))
		switch dimension {
		case Points:
			w.position(s.Points[k])
		case Lines:
			w.path(s.Lines[k])
		default:
			w.count(len(s.Polygons[k]))
			for _, ring := range s.Polygons[k] {
				w.path(Closed(ring))
			}
		}
	}
	return w.data
}

// Closed returns a ring that ends where it starts.
func Closed(ring Path) Path {
	if ring[0] == ring[len(ring)-1] {
		return ring
	}
	return append(slices.Clip(ring), ring[0])
}

type binaryWriter struct {
	data    []byte
	heights bool
}

func (w *binaryWriter) head(s sort) {
	if w.heights {
		s += 1000
	}
	w.data = binary.LittleEndian.AppendUint32(append(w.data, 1), uint32(s))
}

func (w *binaryWriter) count(n int) { w.data = binary.LittleEndian.AppendUint32(w.data, uint32(n)) }

func (w *binaryWriter) position(at geometry.Point) {
	w.data = binary.LittleEndian.AppendUint64(w.data, math.Float64bits(at.X))
	w.data = binary.LittleEndian.AppendUint64(w.data, math.Float64bits(at.Y))
	if w.heights {
		w.data = binary.LittleEndian.AppendUint64(w.data, math.Float64bits(at.Z))
	}
}

func (w *binaryWriter) path(path Path) {
	w.count(len(path))
	for _, at := range path {
		w.position(at)
	}
}
