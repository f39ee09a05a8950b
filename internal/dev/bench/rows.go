//go:build unix

package main

import (
	"bytes"
	"encoding/csv"
	"os"
	"strconv"
	"strings"
	"sync"
)

// rows collects a line for each run. It is safe for concurrent use.
type rows struct {
	section string
	mutex   sync.Mutex
	lines   [][]string
}

func (l *rows) add(j *job, command []string, r result) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	lower, upper := "", ""
	if r.Lower != 0 || r.Lagrangian != 0 {
		lower = strconv.FormatFloat(r.Lower, 'f', -1, 64)
	}
	if r.Status != "unknown" {
		upper = strconv.FormatFloat(r.Upper, 'f', -1, 64)
	}
	line := []string{l.section, j.name, strings.Join(command, " "), strconv.Itoa(r.Vertices), r.Status, lower, upper, fixed(r.seconds, 3), fixed(r.mib, 0)}
	l.lines = append(l.lines, line)
}

// addOther records a run whose bounds are not read.
func (l *rows) addOther(name string, command []string, status string, u usage) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.lines = append(l.lines, []string{l.section, name, strings.Join(command, " "), "", status, "", "", fixed(u.seconds, 3), fixed(u.mib, 0)})
}

func (l *rows) write(path string) error {
	if path == "" {
		return nil
	}
	var text bytes.Buffer
	header := []string{"section", "instance", "command", "vertices", "status", "lower_bound", "upper_bound", "seconds", "peak_mib"}
	if err := csv.NewWriter(&text).WriteAll(append([][]string{header}, l.lines...)); err != nil {
		return err
	}
	return os.WriteFile(path, text.Bytes(), 0o600)
}
