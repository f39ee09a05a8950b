package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/internal/files/format"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// parentFolder is set where the Python package runs the command, and holds that call's files. Standard
// error then carries events, a JSON object a line, and standard input ties the command to its parent.
var parentFolder = os.Getenv("MDFMST_PARENT")

// followParent stops the run when the parent writes a byte. If the parent ends, nobody is left to read a result or to clean up.
func followParent(stop func()) {
	for input := bufio.NewReader(os.Stdin); ; {
		if _, err := input.ReadByte(); err != nil {
			break
		}
		stop()
	}
	if strings.HasPrefix(filepath.Base(parentFolder), "mdfmst-") {
		_ = os.RemoveAll(parentFolder) // there is no one to tell
	}
	os.Exit(exitFailure)
}

// isTemporary reports whether a file is one that the parent wrote, whose name means nothing to its user.
func isTemporary(path string) bool { return parentFolder != "" && filepath.Dir(path) == parentFolder }

// event is a notice, an error or a step of progress.
type event struct {
	Kind string `json:"kind"`
	// Cause names an error for which the parent has its own words.
	Cause    string          `json:"cause,omitempty"`
	Parts    message.Message `json:"parts,omitempty"`
	Progress *progress       `json:"progress,omitempty"`
}

type progress struct {
	Seconds float64  `json:"seconds"`
	Phase   string   `json:"phase"`
	Lower   *float64 `json:"lower_bound"`
	Upper   *float64 `json:"upper_bound"`
	Gap     *float64 `json:"gap"`
	Nodes   int64    `json:"nodes"`
}

func (e event) send() {
	line, _ := json.Marshal(e) // strings and finite numbers can always be encoded
	_, _ = os.Stderr.Write(append(line, '\n'))
}

func sendProgress(p mdfmst.Progress) {
	event{Kind: "progress", Progress: &progress{
		p.Elapsed.Seconds(), p.Phase, format.Finite(p.LowerBound), format.Finite(p.UpperBound), format.Finite(p.Gap), p.Nodes,
	}}.send()
}

func sendError(err error) {
	e := event{Kind: "error", Parts: message.Of(err)}
	if errors.Is(err, problem.ErrNoCentrals) {
		e.Cause = "no_hubs"
	}
	e.send()
}
