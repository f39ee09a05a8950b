package problem

import (
	"encoding/json"
	"iter"
	"slices"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/text/unicode/norm"
)

// Labels holds the ids by which the input knows its vertices.
type Labels struct {
	Base    int      // the id of vertex 0 when Names is nil
	Names   []string // one for each vertex
	Numeric bool     // Names are all plain whole numbers
	// Others holds further ways in which other files may name the vertices, such
	// as a table's names beside its ids.
	Others []Labels
}

// NamedLabels returns labels with the given distinct names.
func NamedLabels(names []string) Labels {
	for _, name := range names {
		// Larger numbers would not survive a JSON reader that uses doubles.
		if number, err := strconv.ParseInt(name, 10, 53); err != nil || strconv.FormatInt(number, 10) != name {
			return Labels{Names: names}
		}
	}
	return Labels{Names: names, Numeric: true}
}

// ID returns the id of input vertex v.
func (l *Labels) ID(v int) string {
	if l.Names != nil {
		return l.Names[v]
	}
	return strconv.Itoa(l.Base + v)
}

// WholeID returns "2" for "2.0", which is how some tools write whole numbers,
// and any other id as it is.
func WholeID(id string) string {
	whole, zeros, found := strings.Cut(id, ".")
	if _, err := strconv.Atoi(whole); found && err == nil && zeros != "" && strings.Trim(zeros, "0") == "" {
		return whole
	}
	return id
}

// Finder maps an id to its vertex.
type Finder func(id string) (v int, found bool)

const ambiguous = -1

// Finder returns the finder among n vertices. It does not know the Others.
func (l *Labels) Finder(n int) Finder {
	if l.Names == nil {
		return func(id string) (int, bool) {
			number, err := strconv.Atoi(id)
			if err != nil {
				number, err = strconv.Atoi(WholeID(id))
			}
			return number - l.Base, err == nil && number >= l.Base && number-l.Base < n
		}
	}
	index := func(spelling func(string) string) func() map[string]int {
		return sync.OnceValue(func() map[string]int {
			vertices := make(map[string]int, n)
			for v, name := range l.Names {
				if _, taken := vertices[spelling(name)]; taken {
					v = ambiguous
				}
				vertices[spelling(name)] = v
			}
			return vertices
		})
	}
	// Another file may spell an accent or a number in another way, but an exact match wins.
	loosely := func(id string) string { return norm.NFC.String(WholeID(id)) }
	exact, loose := index(func(id string) string { return id }), index(loosely)
	return func(id string) (int, bool) {
		v, found := exact()[id]
		if !found {
			v, found = loose()[loosely(id)]
		}
		return v, found && v != ambiguous && id != ""
	}
}

// Finders returns the finder of the ids, and then those of the Others.
func (l *Labels) Finders(n int) []Finder {
	finders := []Finder{l.Finder(n)}
	for k := range l.Others {
		finders = append(finders, l.Others[k].Finder(n))
	}
	return finders
}

// FinderFor returns the finder for the first way of naming the vertices that
// knows all of the ids. Failing that it takes any name that can mean only one vertex.
func (l *Labels) FinderFor(n int, ids iter.Seq[string]) Finder {
	finders := l.Finders(n)
	for _, find := range finders {
		if len(finders) == 1 || knowsAll(find, ids) {
			return find
		}
	}
	return func(id string) (vertex int, known bool) {
		for k, find := range finders {
			v, found := find(id)
			// Row numbers are no names, and a mistyped id must not pass for one.
			if !found || k > 0 && l.Others[k-1].Names == nil {
				continue
			}
			if known && v != vertex {
				return 0, false
			}
			vertex, known = v, true
		}
		return vertex, known
	}
}

func knowsAll(find Finder, ids iter.Seq[string]) bool {
	for id := range ids {
		if _, found := find(id); !found {
			return false
		}
	}
	return true
}

// Known returns a test for any name of so many vertices.
func (l *Labels) Known(n int) func(id string) bool {
	finders := l.Finders(n)
	return func(id string) bool {
		return slices.ContainsFunc(finders, func(find Finder) bool { _, found := find(id); return found })
	}
}

// JSON returns input vertex v's id as JSON: a number, or a string for names.
func (l *Labels) JSON(v int) string {
	if l.Names == nil || l.Numeric {
		return l.ID(v)
	}
	quoted, _ := json.Marshal(l.ID(v)) // any string can be encoded
	return string(quoted)
}
