package format_test

import (
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/files/format"
)

const steiner = `33D32945 STP File, STP Format Version 1.0

SECTION Comment
Name "star"
Remark "1,5 END"
END

SECTION Graph
Nodes 4
Edges 3
E 1 4 2
E 2 4 3.5
E 3 4 4
END

SECTION Terminals
Terminals 2
T 1
T 3
END

SECTION Tree Decomposition
s td 1 4 4
b 1 1 2 3 4
END

EOF
`

func TestSteinerFiles(t *testing.T) {
	_, pace, _ := strings.Cut(steiner, "END\n\n")
	for _, text := range []string{steiner, strings.ToLower(steiner), pace, strings.TrimSuffix(pace, "EOF\n")} {
		n, err := read(t, text, format.Options{})
		testkit.Check(t, err)
		if n.Format != "stp" || !n.IsGiven(0) || !n.IsCandidate(1) || !n.IsGiven(2) || !n.IsCandidate(3) || n.Vertices[2].Min != 1 || n.Cost(1, 3) != 3.5 || n.ID(0) != "1" {
			t.Errorf("got %+v", n)
		}
	}
}

func TestOtherSteinerProblemsAreRefusedByName(t *testing.T) {
	for _, c := range [][3]string{
		{"Edges 3", "Arcs 3", "line 10: this is a directed"},
		{"T 1\nT 3", "TP 1 4\nTP 3 5", "prize-collecting"},
		{"T 3", "T 3 -5", "maximum-weight"},
		{"Edges 3", "Edges 3\nHopLimit 2", "hop-constrained"},
		{"Tree Decomposition", "MaximumDegrees", "degree-constrained"},
		{"Tree Decomposition", "Delays", `unknown section "delays"`},
		{"E 3 4 4\n", "", "announces 3 edges and lists 2"},
		{"T 3\n", "", "announces 2 terminals and lists 1"},
		{"T 3", "T 1", "vertex id 1 is repeated"},
		{"T 3", "T 5", "unknown vertex id 5"},
		{"E 3 4 4", "E 3 4 4 9", "found 4 fields"},
		{"Nodes 4\n", "", "must come first"},
		{"END\n\nEOF\n", "", "is the file cut off"},
		{"EOF", "EOF\nT 2", "goes on after EOF"},
	} {
		if _, err := read(t, strings.Replace(steiner, c[0], c[1], 1), format.Options{}); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %q: got %v, want %q", c[1], err, c[2])
		}
	}
}

func FuzzSteiner(f *testing.F) { fuzz(f, "stp", steiner) }
