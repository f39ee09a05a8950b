package meaning

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/mdfmst/mdfmst/internal/measure"
)

// purpose is something that a column can say.
type purpose int

const (
	idColumn purpose = iota
	xColumn
	yColumn
	zColumn
	latColumn
	lonColumn
	minColumn
	maxColumn
	roleColumn
	fromColumn
	toColumn
	costColumn
	hubCostColumn
	unservedColumn
	loadColumn
	purposes
)

// Purposes lists the names that Options.Columns takes, in the order of the constants.
var Purposes = []string{"id", "x", "y", "z", "lat", "lon", "min_degree", "max_degree", "role", "from", "to", "cost", "hub_cost", "unserved_cost", "load"}

func (p purpose) String() string { return Purposes[p] }

// vocabulary is how headers name a purpose. Synonyms are written as heading
// leaves them, the most telling first. Fillers are words that may stand beside
// a synonym without changing its meaning.
type vocabulary struct{ synonyms, fillers []string }

func words(synonyms, fillers string) vocabulary {
	return vocabulary{strings.Fields(synonyms), strings.Fields(fillers)}
}

const (
	lengthUnits = "m km mi ft meter meters metre metres kilometers kilometres mile miles feet in "
	moneyUnits  = "eur euro euros usd dollar dollars gbp chf sek nok dkk pln cad aud jpy inr cny brl keur kusd "
	placeWords  = "site node point pos position location coord coordinate coordinates coords centroid geom geometry tower station "
	angleWords  = placeWords + "deg degree degrees dec decimal dd dms wgs 84 epsg 4326 gps geo of "
	planeWords  = placeWords + lengthUnits + "utm grid proj projected bng "
	endWords    = "id node site name vertex point station tower bus hub city location no nr number code fid endpoint "
)

// moneySynonyms is how many of the first synonyms of cost mean money rather than length.
const moneySynonyms = 3

var vocabularies = [purposes]vocabulary{
	idColumn:  words("id siteid nodeid vertexid identifier name sitename nodename site node vertex label code city location place", ""),
	xColumn:   words("x xcoord xcoordinate coordx posx easting east", planeWords),
	yColumn:   words("y ycoord ycoordinate coordy posy northing north", planeWords),
	zColumn:   words("z zcoord elevation altitude elev alt", planeWords),
	latColumn: words("lat latitude ylat latdd ydeg ydegrees breitengrad latitud", angleWords+"y n"),
	lonColumn: words("lon lng long longitude xlong xlon londd longdd xdeg xdegrees längengrad longitud", angleWords+"x e"),
	minColumn: words("mindegree minimumdegree mindeg degreemin degreeminimum dmin requireddegree minlinks minimumlinks linksmin minports minconnections degree",
		"of number no hub"),
	maxColumn: words("maxdegree maximumdegree maxdeg degreemax degreemaximum dmax ports maxlinks maximumlinks linksmax maxports portsmax portcount nports maxconnections",
		"of number no num hub available"),
	roleColumn:     words("role iscentral central ishub hub type kind", "site node"),
	hubCostColumn:  words("hubcost hubprice openingcost", moneyUnits),
	unservedColumn: words("unservedcost", moneyUnits),
	costColumn: words("cost weight price length distance dist km costs w value len",
		lengthUnits+moneyUnits+"total link edge cable build est estimated route road shape hub"),
}

// weakIDs is where the synonyms of id start that often are about something else.
var weakIDs = slices.Index(vocabularies[idColumn].synonyms, "name")

// endPairs lists what the two ends of a link are called. The first strongPairs
// can hardly mean anything else.
var endPairs = [][2]string{
	{"from", "to"}, {"source", "target"}, {"1", "2"}, {"src", "dst"}, {"src", "dest"}, {"origin", "destination"}, {"origin", "dest"},
	{"source", "destination"}, {"source", "dest"}, {"input", "target"}, {"in", "near"},
	{"u", "v"}, {"start", "end"}, {"tail", "head"}, {"a", "b"}, {"a", "z"}, {"0", "1"}, {"i", "j"},
}

const strongPairs = 11

// heading is a header cell, taken apart.
type heading struct {
	title string
	word  string   // without case, punctuation and a unit in brackets
	parts []string // its words and numbers
}

func headerWord(cell string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, width.Narrow.String(cell))
}

func newHeading(cell string) heading {
	h := heading{title: strings.Join(strings.Fields(cell), " ")}
	if at := strings.IndexAny(cell, "(["); at > 0 {
		word, bracket := headerWord(cell[:at]), headerWord(cell[at:])
		angle := slices.Contains(vocabularies[latColumn].synonyms, bracket) || slices.Contains(vocabularies[lonColumn].synonyms, bracket)
		if angle && (word == "x" || word == "y") {
			cell = cell[at:]
		} else if !changesMeaning(word, bracket) {
			cell = cell[:at]
		}
	}
	h.word = headerWord(cell)
	previous := ' '
	for _, r := range width.Narrow.String(cell) {
		joins := unicode.IsDigit(r) && unicode.IsDigit(previous) ||
			unicode.IsLetter(r) && unicode.IsLetter(previous) && (!unicode.IsUpper(r) || unicode.IsUpper(previous))
		if joins {
			h.parts[len(h.parts)-1] += string(unicode.ToLower(r))
		} else if unicode.IsLetter(r) || unicode.IsDigit(r) {
			h.parts = append(h.parts, string(unicode.ToLower(r)))
		}
		previous = r
	}
	return h
}

// changesMeaning tells "Degree (max)" and "lat (min)" from "time (min)".
func changesMeaning(word, bracket string) bool {
	hasKinds := slices.Contains(strings.Fields("degree links ports lat lon long latitude longitude"), word)
	namesKind := slices.Contains(strings.Fields("min max minimum maximum minutes sec seconds"), bracket)
	return strings.HasPrefix(bracket, "per") || hasKinds && namesKind
}

// mentions reports whether a heading has any of some words.
func (h heading) mentions(words string) bool {
	return slices.ContainsFunc(h.parts, func(part string) bool { return slices.Contains(strings.Fields(words), part) })
}

// unit returns the unit of length that a heading names, as in x_m and "Length (km)", and whether it speaks of money.
func (h heading) unit() (unit measure.Unit, money bool) {
	whole := newHeading(strings.NewReplacer("(", " ", "[", " ").Replace(h.title))
	if whole.mentions("price capex per "+moneyUnits) || strings.ContainsFunc(h.title, func(r rune) bool { return unicode.Is(unicode.Sc, r) }) {
		return unit, true
	}
	for _, part := range whole.parts {
		unit = cmp.Or(measure.UnitNamed(part), unit)
	}
	return unit, false
}

// without returns the heading's word less its fillers.
func (h heading) without(fillers []string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(h.parts), func(part string) bool { return slices.Contains(fillers, part) }), "")
}

// A shapefile cuts its headers to so many bytes, and they stay so in the layers that are made from it.
const cutLength = 10

func (h heading) isCutFrom(word string) bool {
	return len(h.title) == cutLength && len(h.word) >= cutLength-2 && strings.HasPrefix(word, h.word)
}

// match is a column that may serve a purpose. A lower rank is a better one.
type match struct {
	at, rank int
	exact    bool // the header is the synonym, with no fillers
}

// matches returns the columns that a purpose's synonyms name, best first.
func matches(headings []heading, p purpose) (found []match) {
	v := vocabularies[p]
	for at, h := range headings {
		if rank := slices.Index(v.synonyms, h.word); rank >= 0 {
			found = append(found, match{at, rank, true})
		} else if rank := slices.Index(v.synonyms, h.without(v.fillers)); rank >= 0 && (p != costColumn || v.synonyms[rank] != "value") {
			found = append(found, match{at, rank, false})
		} else if rank := slices.IndexFunc(v.synonyms, h.isCutFrom); rank >= 0 {
			found = append(found, match{at, rank, false})
		}
	}
	slices.SortStableFunc(found, func(a, b match) int { return cmp.Compare(a.order(p), b.order(p)) })
	return found
}

// order puts exact headers first, but money before length.
func (m match) order(p purpose) int {
	const groupSize = 100 // more than any purpose has synonyms
	order := m.rank
	if !m.exact {
		order += groupSize
	}
	if p == costColumn && m.rank >= moneySynonyms {
		order += 2 * groupSize
	}
	return order
}

// endWord returns which end of a link a heading may name, as endPairs has it.
func (h heading) endWord() string {
	word := h.word
	for _, filler := range strings.Fields(endWords) {
		word = cmp.Or(strings.TrimSuffix(strings.TrimPrefix(word, filler), filler), word)
	}
	for _, word := range []string{h.word, h.without(strings.Fields(endWords)), word} {
		// Bare numbers are a matrix's labels.
		named := word != h.word || word != "" && !unicode.IsDigit(rune(word[0]))
		if named && slices.ContainsFunc(endPairs, func(pair [2]string) bool { return pair[0] == word || pair[1] == word }) {
			return word
		}
	}
	return ""
}

// ends is a pair of columns that may hold a link's ends.
type ends struct {
	from, to int
	strong   bool
}

// endMatches returns the pairs of columns whose names go together, best first.
// Failing those it returns a first end of one pair with a second of another.
func endMatches(headings []heading) (found []ends) {
	named := make([]string, len(headings))
	for at, h := range headings {
		named[at] = h.endWord()
	}
	// Of "from_name" and "from", the plainer one is meant.
	best := func(word string) int {
		at := slices.Index(named, word)
		for other, name := range named {
			if name == word && len(headings[other].word) < len(headings[at].word) {
				at = other
			}
		}
		return at
	}
	mixed := ends{from: -1, to: -1}
	for rank, pair := range endPairs {
		from, to := best(pair[0]), best(pair[1])
		if from >= 0 && to >= 0 && !slices.ContainsFunc(found, func(e ends) bool { return e.from == from && e.to == to }) {
			found = append(found, ends{from, to, rank < strongPairs})
		}
		if mixed.from < 0 && rank < len(endPairs)-3 {
			mixed.from = from
		}
		if mixed.to < 0 && rank < len(endPairs)-3 {
			mixed.to = to
		}
	}
	if found == nil && mixed.from >= 0 && mixed.to >= 0 {
		return []ends{mixed}
	}
	return found
}

// namesIDs reports whether a heading such as "Tower ID" or "fid" speaks of ids or names.
func (h heading) namesIDs() bool {
	if len(h.parts) == 0 {
		return false
	}
	kinds := strings.Fields("id name code no nr number ref key fid gid oid uid objectid")
	return slices.Contains(kinds, h.parts[len(h.parts)-1]) || h.parts[0] == "id"
}
