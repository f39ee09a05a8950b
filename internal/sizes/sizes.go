// Package sizes holds the sizes at which the methods for large instances begin. None of
// them can change an answer. Tests lower them, so that brute force reaches those methods.
package sizes

// Sizes is a set of them.
type Sizes struct {
	// Cell is the largest range of points that the k-d tree does not halve.
	Cell int32
	// Looking at Scan points costs no more than bounding their cells.
	Scan int32
	// A complete graph with at most WholeEdgesPerVertex is its own candidate graph.
	WholeEdgesPerVertex int64
	// Otherwise each vertex gives so many of its best edges of each kind to the candidates.
	Candidates Lists
	// A pass of pricing adds at most Improving edges at a vertex to a core.
	Improving int
	// Up to ListedPoints the stars list the prices between points, which is quicker than searching them.
	ListedPoints int
	// Beside streets, the straight links of sites are listed while they are at most ListedStraight for each.
	ListedStraight int
	// The ascent starts in tiles of at most Tile centrals, if there are FewestToTile. A tile and its halo must have fewer than 65,536.
	Tile, FewestToTile int
	// A tile of the oracle is a range of 2^TileDigits centrals, whose edges fit a core's own cache.
	// Below FewestTiled edges the whole graph fits there anyway.
	TileDigits  uint8
	FewestTiled int
	// A model is small if it has at most SmallModel edges, beside SmallModelPerVertex for each vertex. Until
	// the gap leaves a small one, the root's cutting planes run on a core.
	SmallModel, SmallModelPerVertex int
}

// Lists counts the best edges of each kind at a vertex.
type Lists struct{ CentralsPerCentral, CentralsPerTerminal, TerminalsPerCentral int }

// LongestList bounds each of those counts.
const LongestList = 16

// Now is what the solver and the checker go by. Only a test may change it, while nothing else runs.
var Now = Sizes{
	Cell: 8, Scan: 24, WholeEdgesPerVertex: 10, Candidates: Lists{6, 4, 3}, Improving: 4,
	ListedPoints: 300, ListedStraight: 100, Tile: 16_000, FewestToTile: 10_000, TileDigits: 11, FewestTiled: 24_000, SmallModel: 30_000, SmallModelPerVertex: 8,
}

// Least makes even a tiny instance a large one.
var Least = Sizes{Cell: 1, Scan: 1, Candidates: Lists{1, 1, 1}, Improving: 1, Tile: 3, TileDigits: 1}
