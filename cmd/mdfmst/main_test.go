package main

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/base64"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"mdfmst": main}) }

// scripts gives each script the project's testdata folder, and a home in
// which no HiGHS is installed.
func scripts(t *testing.T, folder, library string) {
	t.Helper()
	testscript.Run(t, testscript.Params{
		Dir: folder,
		Setup: func(env *testscript.Env) error {
			env.Setenv("HIGHS_LIBRARY", library)
			folder := filepath.Join(env.WorkDir, "testdata")
			return cmp.Or(os.CopyFS(folder, os.DirFS("../../testdata")), filepath.WalkDir(folder, decode), filepath.WalkDir(env.WorkDir, unpack))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "await": await},
	})
}

// decode restores a binary sample, which is kept as text.
func decode(path string, _ fs.DirEntry, err error) error {
	name, encoded := strings.CutSuffix(path, ".base64")
	if err != nil || !encoded {
		return err
	}
	text, errRead := os.ReadFile(path)
	data, errDecode := base64.StdEncoding.DecodeString(string(text))
	return cmp.Or(errRead, errDecode, os.WriteFile(name, data, 0o600))
}

// unpack restores a script's own binary sample, which is kept as the base64 of its gzip.
func unpack(path string, _ fs.DirEntry, err error) error {
	name, packed := strings.CutSuffix(path, ".packed")
	if err != nil || !packed {
		return err
	}
	text, errRead := os.ReadFile(path)
	stream, err := gzip.NewReader(base64.NewDecoder(base64.StdEncoding, bytes.NewReader(text)))
	if err := cmp.Or(errRead, err); err != nil {
		return err
	}
	data, err := io.ReadAll(stream)
	return cmp.Or(err, os.WriteFile(name, data, 0o600))
}

// exits is the command `exits CODE PROGRAM ARGS...`.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	if err := ts.Exec(args[1], args[2:]...); err != nil {
		failure, ok := err.(*exec.ExitError) //nolint:errorlint // testscript does not wrap it
		if !ok {
			ts.Fatalf("%v", err)
		}
		code = failure.ExitCode()
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

// await is the command `await FILE PATTERN`. It waits for a file to match.
func await(ts *testscript.TestScript, _ bool, args []string) {
	for range 3000 {
		if data, err := os.ReadFile(ts.MkAbs(args[0])); err == nil && regexp.MustCompile(args[1]).Match(data) {
			return
		}
		time.Sleep(20 * time.Millisecond)
	}
	ts.Fatalf("%s never matched %s", args[0], args[1])
}

func TestScripts(t *testing.T) { scripts(t, "testdata", "") }

func TestScriptsWithHiGHS(t *testing.T) { scripts(t, "testdata/highs", testkit.HiGHS(t).Path) }

var (
	consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```")
	// Times vary, and so does what two threads happen to find first.
	varying = regexp.MustCompile(`^(seconds|search|edges) `)
)

// TestManual runs every console block of the manual, and expects each line of
// output that the block shows.
func TestManual(t *testing.T) {
	library := testkit.HiGHS(t).Path
	pages, err := filepath.Glob("../../docs/*.md")
	testkit.Check(t, err)
	folder, commands := t.TempDir(), 0
	for _, page := range append(pages, "../../README.md") {
		text, err := os.ReadFile(page)
		testkit.Check(t, err)
		var script strings.Builder
		for _, block := range consoleBlock.FindAllStringSubmatch(string(text), -1) {
			for line := range strings.Lines(block[1]) {
				line = strings.TrimSpace(line)
				if command, ok := strings.CutPrefix(line, "$ "); ok {
					commands++
					// A remark after a command gives its exit code, if that is not 0.
					command, code, _ := strings.Cut(command, "  # exits with ")
					fmt.Fprintln(&script, "exits", cmp.Or(code, "0"), strings.Replace(command, "go run ./cmd/mdfmst", "mdfmst", 1))
				} else if line != "" && !varying.MatchString(line) {
					fmt.Fprintf(&script, "stdout '%s'\n", strings.NewReplacer("'", "''", "…", ".*").Replace(regexp.QuoteMeta(line)))
				}
			}
		}
		testkit.Check(t, os.WriteFile(filepath.Join(folder, filepath.Base(page)+".txtar"), []byte(script.String()), 0o600))
	}
	if commands < 10 {
		t.Errorf("found only %d commands", commands)
	}
	scripts(t, folder, library)
}

func TestEveryCommandHasAnExampleAndIsInTheManual(t *testing.T) {
	manual, err := os.ReadFile("../../docs/command.md")
	testkit.Check(t, err)
	for _, command := range newApp().Commands {
		if !regexp.MustCompile(`Example:\n.*mdfmst ` + command.Name).MatchString(command.Description) {
			t.Errorf("%s has no example", command.Name)
		}
		for _, flag := range append(flagNames(command), command.Name) {
			if !regexp.MustCompile("`(--|mdfmst )?" + flag + "[` ]").Match(manual) {
				t.Errorf("the manual lacks %s of %s", flag, command.Name)
			}
		}
	}
}
