package check_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/internal/bridge"
	"github.com/mdfmst/mdfmst/internal/budget"
	"github.com/mdfmst/mdfmst/internal/check"
	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
)

// sketch is a network of links such as Ap:3. Capitals are terminals, but X has 3 ports. Small letters are passages, and digits sites.
type sketch struct{ *problem.Network }

func sketchOf(t *testing.T, links string) sketch {
	t.Helper()
	s := new(problem.Spec)
	number := func(name rune) int32 {
		if !slices.Contains(s.Labels.Names, string(name)) {
			vertex := problem.Vertex{Min: int(one(unicode.IsUpper(name))), Max: 3 * int(one(name == 'X'))}
			if unicode.IsLower(name) {
				vertex = problem.Vertex{Role: problem.Candidate, Min: 2}
			}
			s.Vertices, s.Labels.Names = append(s.Vertices, vertex), append(s.Labels.Names, string(name))
		}
		return int32(slices.Index(s.Labels.Names, string(name)))
	}
	for link := range strings.FieldsSeq(links) {
		cost, err := strconv.ParseFloat(link[3:], 64)
		testkit.Check(t, err)
		s.Edges = append(s.Edges, graph.Edge{U: number(rune(link[0])), V: number(rune(link[1])), Cost: cost})
	}
	return sketch{testkit.Network(t, s)}
}

// vertex takes + for the first copy that a split has made.
func (s sketch) vertex(name string) int32 {
	if name == "+" {
		return int32(s.N)
	}
	return s.Internal[slices.Index(s.Labels.Names, name)]
}

func (s sketch) list(names string) (vertices []int32) {
	for _, name := range names {
		vertices = append(vertices, s.vertex(string(name)))
	}
	return vertices
}

// steps reads some with semicolons between. Each has its test and its vertex, then any paths, a {set}, a tick such as ^-3, and heights such as [B3,q1].
func (s sketch) steps(text string) (steps []proof.Reduction) {
	tests := []string{"detour", "bypass", "only", "shortest", "split", "dear", "proof"}
	for line := range strings.SplitSeq(text, ";") {
		words := strings.Fields(line)
		step := proof.Reduction{Test: proof.Test(slices.Index(tests, words[0])), Vertex: s.vertex(words[1])}
		for _, word := range words[2:] {
			switch word[0] {
			case '{':
				step.Set = s.list(strings.Trim(word, "{}"))
			case '^':
				step.Tick, _ = strconv.Atoi(word[1:])
			case '[':
				set, heights := s.heights(strings.Trim(word, "[]"))
				step.Raised, step.Heights = append(step.Raised, set), append(step.Heights, heights)
			default:
				step.Paths = append(step.Paths, s.list(word))
			}
		}
		steps = append(steps, step)
	}
	return steps
}

func (s sketch) heights(text string) (set []int32, heights []int64) {
	for entry := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' }) {
		height, _ := strconv.ParseInt(entry[1:], 10, 64)
		set, heights = append(set, s.vertex(entry[:1])), append(heights, height)
	}
	return set, heights
}

// left words the links of the pieces that some steps leave, with any vertex that has none, or else their fault.
func (s sketch) left(text string) string {
	_, pieces, err := check.Replay(s.Choice.Skeleton(), s.steps(text))
	if err != nil {
		return err.Error()
	}
	var links []string
	for _, p := range pieces {
		edges := slices.Collect(p.Edges())
		for _, e := range edges {
			links = append(links, min(p.ID(e.U), p.ID(e.V))+max(p.ID(e.U), p.ID(e.V)))
		}
		for v, degree := range graph.Degrees(p.N, edges) {
			if degree == 0 {
				links = append(links, p.ID(int32(v)))
			}
		}
	}
	slices.Sort(links)
	return strings.Join(links, " ")
}

func checkSketches(t *testing.T, cases [][3]string) {
	t.Helper()
	for _, c := range cases {
		got, isFault := sketchOf(t, c[0]).left(c[1]), len(strings.Fields(c[2])[0]) > 2
		if got != c[2] && (!isFault || !strings.Contains(got, c[2])) {
			t.Errorf("%s on %s gives %q, want %q", c[1], c[0], got, c[2])
		}
	}
}

func TestEachWitnessOfALocalTestIsChecked(t *testing.T) {
	const star = "Ap:2 Bp:2 Cp:2 AB:3 BC:3"
	checkSketches(t, [][3]string{
		{"AB:4 Ap:2 Bp:2", "detour B ApB", "Ap Bp"},
		{"AB:4 Ap:2 Bp:2", "detour B A", "broken"},
		{"Ap:2 Bp:2", "detour B AB", "substitute"},
		{"XA:4 Xp:2 Ap:2", "detour A XpA", "substitute"},
		// The exact sum of these two floats lies above the third.
		{"AB:1 Ap:1 Bp:1e-17", "detour B ApB", "substitute"},
		{"AB:1 Ap:1e-17 Bp:1", "detour B ApB", "substitute"},
		{star, "bypass p AB BC", "AB AC BC"},
		{star, "bypass p AB", "cheapest tree may need"},
		{"Ap:2 Bp:2 Aq:2 Bq:2", "bypass p AqB", "Aq Bq"},
		{"Ap:2 1p:2 1q:1 Aq:1", "bypass p 1qA", "broken"},
		{"Ap:1 Bp:1 Cp:1 Dp:1 Ep:1 AB:0 BC:0 CD:0 DE:0", "bypass p AB BC CD DE", "passage with few links"},
		{"p1:1 p2:1", "bypass p", "cheapest tree may need"},
		{"AB:1 Ap:1 p1:1", "split A {p1} Ap; bypass p", "1A AB"},
		{"AB:1 Ap:1 pC:1", "split A {ApC}", "head of a block"},
	})
}

func TestEachWitnessThatLinksAreTooDearIsChecked(t *testing.T) {
	const ways, exact = "AB:4 Ap:3 Bp:3 Aq:1 Bq:2", " [p3,q1,B3] [p3,q2,A3]"
	checkSketches(t, [][3]string{
		{ways, "dear A AB" + exact, "AB Aq Bq p"},
		{ways, "dear A AB [] []", "AB Ap Aq Bp Bq"},
		{ways, "dear A AB [] [] [B3,q1]", "AB Aq Bp Bq"},
		{ways, "dear A AB ^1 [p1] [p1]", "AB Aq Bq p"},
		{"AB:4 BC:0 Ap:2 Bp:2", "dear A AB BC [p2,B4,C4] [p2,A4]", "AB BC p"},
		{"AB:5e-324 Ap:0 Bp:0", "dear A AB ^10 [] []", "AB Ap Bp"},
		{"AB:4 Ap:1e6 Bp:1e6", "dear A AB ^-54 [] []", "AB p"},
		{"AB:4 B1:1 Ap:9", "dear A AB B1 [] [] [B4]", "1B AB p"},
		{ways, "dear p AB" + exact, "lacks a root"},
		{ways, "dear A AB []", "lacks a root or distances"},
		{ways + " AX:1", "dear A AB AX [] []", "hubs that are not free"},
		{ways, "dear A Aq [] []", "does not join"},
		{ways + " A1:0 B1:0", "dear A A1 1B [] []", "link that it cannot have"},
		{ways + " A1:0 B1:0", "dear A A1 B1 [] []", "link that it cannot have"},
		{ways + " BC:1 CD:1", "split B {CD}; dear A AB CD [] []", "link that it cannot have"},
		{"AB:3 BC:3 Ap:1", "dear A AB BC ^-54 [] []", "too dear"},
		{ways, "dear A AB [] [] []", "heights do not rise"},
		{ways, "dear A AB [] [] [q1]", "heights do not rise"},
		{ways, "dear A AB [] [] [B1,A1]", "heights do not rise"},
		{ways, "dear A AB [] [] [B5]", "heights do not rise"},
		{ways + " BC:1 CD:1", "split B {CD}; dear A AB [] [] [D1]", "heights do not rise"},
		{ways, "dear A AB [] [] [B3]", "more than a link costs"},
		{ways, "dear A AB [] [] [B2] [B1]", "more than a link costs"},
		{"AB:10 Bq:4", "dear A AB [B6,q11] [] [B4,q0]", "distances are too long"},
		{ways, "dear A AB [q2] []", "distances are too long"},
		{ways, "dear A AB [] [q2]", "distances are too long"},
		{ways, "dear A AB [A1] []", "distances are too long"},
		{ways, "dear A AB [] [B1]", "distances are too long"},
	})
}

func TestSumsAreRoundedBothWays(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 1))
	exact := func(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }
	for range 2000 {
		a, b := math.Ldexp(random.Float64(), random.IntN(70)), math.Ldexp(random.Float64(), random.IntN(70))
		below, above := check.Added(a, b)
		sum := new(big.Rat).Add(exact(a), exact(b))
		if exact(below).Cmp(sum) > 0 || exact(above).Cmp(sum) < 0 || above > math.Nextafter(below, inf) {
			t.Fatalf("%v + %v is put between %v and %v", a, b, below, above)
		}
	}
}

// file writes some steps. A proof in them is the solver's for the next of the pieces that all the others leave.
func (s sketch) file(t *testing.T, text string) []byte {
	t.Helper()
	steps, reduced := s.steps(text), new(proof.Reduced)
	var pieces []*problem.Piece
	if skeleton := s.Choice.Skeleton(); skeleton != nil {
		_, pieces, _ = check.Replay(skeleton, slices.DeleteFunc(slices.Clone(steps), func(r proof.Reduction) bool { return r.Test == proof.PieceProof }))
	}
	for _, step := range steps {
		var own bytes.Buffer
		if step.Test == proof.PieceProof && len(pieces) > 0 {
			_, err := mdfmst.Solve(t.Context(), bridge.Instance(pieces[0].Network), mdfmst.Options{Threads: 1, Proof: &own})
			testkit.Check(t, err)
			step.File, pieces = own.Bytes(), pieces[1:]
		}
		reduced.Steps.Add(&step)
	}
	return s.written(t, reduced)
}

func (s sketch) written(t *testing.T, reduced *proof.Reduced) []byte {
	var file bytes.Buffer
	testkit.Check(t, proof.WriteChoices(&file, s.Choice, 0, &proof.Record{Reduced: reduced}))
	return file.Bytes()
}

func TestAReducedProofAddsWhatIsPaidToItsPieces(t *testing.T) {
	const blocks, cut = "AB:1 BC:2 AC:4 CD:8 DE:16 CE:32 Fp:20 Ep:44", "bypass p; only F; split C {DE}"
	const odd = " Aq:3.141592653589793" // takes the unit away
	for _, c := range [][3]string{
		{blocks, cut, "64"},
		{blocks, cut + "; proof A", "67"},
		{blocks, cut + "; proof A; proof D", "91"},
		{"AB:0.1 BC:0.2 AC:0.4 Fp:2 Ap:4.4", "bypass p; only F; proof A", "67/10"},
		{"AB:3" + odd, "bypass q; proof A", "3"},
		{"AB:0.3" + odd, "bypass q; proof A", big.NewRat(3*(1<<52-1), 10<<52).RatString()},
		{"XA:1 XB:1 XC:1 XD:1 DE:1 Ep:1", "bypass p; split D {E}; proof A; proof E", "none"},
		{blocks, cut + "; proof A; proof A", "reduction 5: its piece has had its proof"},
		{blocks, cut + "; proof D", `reduction 4: the header: the instance has no vertex "A"`},
		{blocks, cut + "; proof p", "reduction 4: its piece needs no link"},
		{blocks, "only A", "reduction 1: its vertex has not one link that it must have"},
		{"AB:1 Ap:1", "only B; proof A", "reduction 2: its piece needs no link"},
		{"AB:-1 Ap:1", "bypass p", "no reduction holds for this instance"},
		{"X1:1 Xp:1", "bypass p", "0"},
	} {
		s := sketchOf(t, c[0])
		bound, err := check.ProofFile(t.Context(), s.Network, bytes.NewReader(s.file(t, c[1])))
		got := "none"
		if err != nil {
			got = err.Error()
		} else if bound != nil {
			got = bound.RatString()
		}
		if got != c[2] {
			t.Errorf("%s on %s gives %q, want %q", c[1], c[0], got, c[2])
		}
	}
}

func TestEachFaultOfAReducedFileIsNamed(t *testing.T) {
	s := sketchOf(t, "AB:4 Ap:1 Bp:1")
	nested := func(w io.Writer) error {
		_, err := w.Write(s.file(t, "bypass p"))
		return err
	}
	lone := sketch{testkit.Network(t, &problem.Spec{Vertices: []problem.Vertex{{Min: 1}, {Role: problem.Candidate, Min: 2}}, Edges: []graph.Edge{{V: 1}}})}
	whole := testkit.Unpacked(t, s.file(t, "bypass p"))
	for _, c := range []struct {
		sketch
		file []byte
		want string
	}{
		{s, s.written(t, &proof.Reduced{Pieces: []proof.Piece{{Write: nested}}}), "the proof of a piece has reductions"},
		{s, s.written(t, &proof.Reduced{Pieces: []proof.Piece{{Write: func(w io.Writer) error { return proof.WriteChoices(w, s.Choice, 0, nil) }}}}), "<nil>"},
		{lone, lone.written(t, new(proof.Reduced)), "only one vertex is needed"},
		{s, whole[:len(whole)-1].Stored(), "reduction 2: the file is cut off"},
		{s, whole.Count(0).Stored(), "goes on after"},
	} {
		if _, err := checkFile(t, c.Network, c.file); !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

// A reduced proof has no root, so its first vertex may be a passage. The figures change only with a reason, as those of other proofs do.
func TestReductionsAreCharged(t *testing.T) {
	s := sketchOf(t, "pA:2 pB:2 pC:2 AB:3 BC:3 CD:1 DE:1 CE:5")
	file := s.file(t, "bypass p AB BC; split C {DE}; dear A AB BC [] []; dear A AB BC [] []; proof A; proof D")
	b := budget.Unlimited(t.Context())
	_, err := check.CheckChoices(b, s.Choice, bytes.NewReader(file), true)
	if visits, held := b.Used(); err != nil || visits != 199106 || held != 268124 {
		t.Errorf("got %v visits, %v bytes and %v", visits, held, err)
	}
	least := 260_000
	for ; errors.Is(under(t, s.Network, testkit.Unpacked(t, file), 1<<26, least), budget.ErrMemory); least += 500 {
	}
	if least != 532_000 {
		t.Errorf("it passes with %d bytes", least)
	}
}
