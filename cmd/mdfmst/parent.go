package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/internal/files/format"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// parentFolder is set where the Python package runs the command, and holds that call's files. Standard
// error then carries events, a JSON object a line, and standard input ties the command to its parent.
var parentFolder = os.Getenv("MDFMST_PARENT")

// followParent stops the run when the parent writes a byte. If the parent ends, nobody is left to read a result or to clean up.
func followParent(stop func()) {
	for input := bufio.NewReader(os.Stdin); ; stop() {
		if _, err := input.ReadByte(); err != nil {
			break
		}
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
	Cause    string    `json:"cause,omitempty"`
	Parts    []part    `json:"parts,omitempty"`
	Progress *progress `json:"progress,omitempty"`
}

// part is a piece of a message: plain text, a place in one of the parent's files, or an option.
type part struct {
	Text   string `json:"text,omitempty"`
	File   string `json:"file,omitempty"`
	Line   int    `json:"line,omitempty"`
	Option string `json:"option,omitempty"`
	Value  string `json:"value,omitempty"`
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
	e := event{Kind: "error", Parts: partsOf(err.Error())}
	if errors.Is(err, problem.ErrNoCentrals) {
		e.Cause = "no_hubs"
	}
	e.send()
}

// partsOf finds the places and options in a message. What is in quotes is the user's own text.
func partsOf(message string) (parts []part) {
	pattern := regexp.MustCompile(`"(?:[^"\\]|\\.)*"|(` + regexp.QuoteMeta(parentFolder+string(filepath.Separator)) + `[\w.]+\w)(?:: line (\d+))?|` +
		`\B--(column)(?: '([^']*)'| (\w+=[^\s,;:)]+))?|\B--(format|metric) ([a-z-]+)(?:$|\b)|\B--([a-z][a-z-]+)(?: [A-Z]+\b)?`)
	known := slices.Concat(format.Names, geometry.MetricNames)
	done := 0
	for _, at := range pattern.FindAllStringSubmatchIndex(message, -1) {
		group := func(k int) string { return message[max(0, at[2*k]):max(0, at[2*k+1])] }
		line, _ := strconv.Atoi(group(2)) // 0 without one
		found, end := part{File: group(1), Line: line, Option: group(3) + group(6) + group(8), Value: group(4) + group(5)}, at[1]
		if slices.Contains(known, group(7)) {
			found.Value = group(7)
		} else if group(7) != "" {
			end = at[13]
		}
		if found != (part{}) {
			parts, done = append(parts, part{Text: message[done:at[0]]}, found), end
		}
	}
	return append(parts, part{Text: message[done:]})
}
