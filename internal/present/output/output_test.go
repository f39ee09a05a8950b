package output_test

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/present/network"
	"github.com/mdfmst/mdfmst/internal/present/output"
	"github.com/mdfmst/mdfmst/internal/problem"
)

func TestAFailedWriteKeepsTheFileAndInputsAreRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f")
	testkit.Check(t, os.WriteFile(path, []byte("old"), 0o600))
	target, err := output.Open(path, nil)
	testkit.Check(t, err)
	err = target.Write(func(w io.Writer) error { _, _ = io.WriteString(w, "new"); return io.ErrShortWrite })
	files, _ := os.ReadDir(filepath.Dir(path))
	if data, _ := os.ReadFile(path); err == nil || string(data) != "old" || len(files) != 1 {
		t.Errorf("got %v, %q and %d files", err, data, len(files))
	}
	if _, err := output.Open(path, []string{path}); err == nil {
		t.Error("an input may be overwritten")
	}
}

func TestNamesStayTextInACSV(t *testing.T) {
	edges := []graph.Edge{{U: 0, V: 1, Cost: 2}}
	p, err := problem.New(&problem.Spec{Vertices: problem.WithMinima([]int{1, 0}), Edges: edges, Labels: problem.NamedLabels([]string{"=1+1", `a;"b"`})})
	testkit.Check(t, err)
	var text strings.Builder
	testkit.Check(t, output.WriteCSV(&text, network.New(p, edges)))
	if want := "from,to,cost,kind\n'=1+1,\"a;\"\"b\"\"\",2,leaf\n"; text.String() != want {
		t.Errorf("got %q", text.String())
	}
}
