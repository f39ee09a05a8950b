// Package release tests the ways in which users get the product.
package release

import (
	"debug/elf"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
)

const module = "github.com/mdfmst/mdfmst"

type shell struct {
	*testing.T
	env []string
}

func (s shell) run(folder string, args ...string) string {
	s.Helper()
	command := exec.CommandContext(s.Context(), args[0], args[1:]...)
	command.Dir, command.Env = folder, append(os.Environ(), s.env...)
	output, err := command.CombinedOutput()
	if err != nil {
		s.Fatalf("%v: %v\n%s", args, err, output)
	}
	return strings.TrimSpace(string(output))
}

// checkProgram does the main job in an empty folder.
func (s shell) checkProgram(program string) {
	s.Helper()
	folder := s.TempDir()
	s.run(folder, program, "generate", "alm", "--centrals", "200", "--group", "2", "-o", "a.tsp")
	report := s.run(folder, program, "solve", "a.tsp", "-o", "a.json", "--plot", "a.png")
	if checked := s.run(folder, program, "verify", "a.tsp", "a.json"); !strings.Contains(report, "optimal") || !strings.Contains(checked, "cost 11148") {
		s.Errorf("%s\n%s", report, checked)
	}
}

func checkout(t *testing.T) string {
	t.Helper()
	if testing.Short() || runtime.GOOS == "windows" {
		t.Skip("this test builds the program with a Unix shell")
	}
	root, err := filepath.Abs("../../..")
	testkit.Check(t, err)
	return root
}

func TestArchive(t *testing.T) {
	root, folder := checkout(t), t.TempDir()
	s, name := shell{t, nil}, "mdfmst-v9-"+runtime.GOOS+"-"+runtime.GOARCH
	s.run(root, "make", "dist", "DIST="+folder, "VERSION=v9", "PLATFORMS="+runtime.GOOS+"/"+runtime.GOARCH)
	s.run(folder, "tar", "-xzf", name+".tar.gz")
	program := filepath.Join(folder, name, "mdfmst")
	if version := s.run(folder, program, "version"); !strings.HasPrefix(version, "mdfmst v9 ") {
		t.Errorf("got %s", version)
	}
	s.checkProgram(program)
	if wheels, _ := filepath.Glob(filepath.Join(folder, "mdfmst-*.whl")); len(wheels) != 1 {
		t.Errorf("got the wheels %v", wheels)
	}
	if runtime.GOOS != "linux" {
		return
	}
	s.run(folder, "tar", "-xzf", name+"-static.tar.gz")
	program = filepath.Join(folder, name+"-static", "mdfmst")
	file, err := elf.Open(program)
	testkit.Check(t, err)
	if file.Section(".interp") != nil {
		t.Error("the static build needs a loader")
	}
	testkit.Check(t, file.Close())
	s.checkProgram(program)
}

// The table of the architecture lists each package once, and each folder's packages together.
func TestImportsFollowTheArchitecture(t *testing.T) {
	root, rank := checkout(t), map[string]int{}
	page, err := os.ReadFile(filepath.Join(root, "docs", "architecture.md"))
	testkit.Check(t, err)
	table, _, _ := strings.Cut(string(page), "\n## ")
	var folders []string
	for row, cell := range regexp.MustCompile("(?m)^\\| `[^|]*").FindAllString(table, -1) {
		for _, name := range regexp.MustCompile(`[a-z/]+`).FindAllString(cell, -1) {
			folder, _, _ := strings.Cut(name, "/")
			if slices.Contains(folders, folder) && folders[len(folders)-1] != folder {
				t.Errorf("%s stands apart from its folder", name)
			}
			rank[name], folders = 1+row, append(folders, folder)
		}
	}
	listed := shell{t, nil}.run(root, "go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./internal/...")
	for line := range strings.Lines(listed) {
		names := regexp.MustCompile(module+`/internal/(\S+)`).FindAllStringSubmatch(line, -1)
		own := names[0][1]
		if rank[own] == 0 {
			t.Errorf("the table lacks %s", own)
		}
		for _, imported := range names[1:] {
			if rank[imported[1]] >= rank[own] {
				t.Errorf("%s imports %s, which is not listed before it", own, imported[1])
			}
		}
	}
}

func TestNothingNeedlessIsLinked(t *testing.T) {
	root := checkout(t)
	for packages, unwanted := range map[string][]string{
		"./lagrange ./heuristic ./mst ./instance": {"purego", "mongo", "excelize"},
		"./internal/check":                        {"/mst", "/lagrange", "/heuristic", "/exact", "/solve", "mdfmst/internal/run", "/hubs", "/files"},
		"./cmd/mdfmst":                            {"/internal/dev", "liberationserif", "liberationmono", "liberationsansbold"},
	} {
		for imported := range strings.Lines(shell{t, nil}.run(root, append([]string{"go", "list", "-deps"}, strings.Fields(packages)...)...)) {
			if slices.ContainsFunc(unwanted, func(part string) bool { return strings.Contains(imported, part) }) {
				t.Errorf("%s imports %s", packages, imported)
			}
		}
	}
}

const importer = `package main

import (
	"context"
	"fmt"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/instance"
)

func main() {
	in, _ := instance.Generate(instance.Recipe{Family: instance.ALM, Centrals: 200, Group: 2, Seed: 1})
	result, err := mdfmst.Solve(context.Background(), in, mdfmst.Options{})
	fmt.Println(result.Status, result.UpperBound, err)
}
`

func TestInstallAndImportFromGit(t *testing.T) {
	root, repository, work := checkout(t), t.TempDir(), t.TempDir()
	s := shell{t, nil}
	s.run(repository, "git", "init", "--quiet", "--bare")
	git := []string{"git", "--git-dir", repository, "--work-tree", root, "-c", "user.name=test", "-c", "user.email=test@example.invalid"}
	s.run(root, append(git, "add", "--all")...)
	s.run(root, append(git, "commit", "--quiet", "--no-gpg-sign", "--message", "snapshot")...)
	s.run(root, append(git, "tag", "--no-sign", "v0.0.1")...)
	// A private module cache keeps the made-up version out of the real one,
	// which serves the dependencies.
	s.env = []string{
		"GOPROXY=file://" + s.run(root, "go", "env", "GOMODCACHE") + "/cache/download," + s.run(root, "go", "env", "GOPROXY"),
		"GOMODCACHE=" + filepath.Join(work, "modules"), "GOBIN=" + work, "GOFLAGS=-modcacherw -trimpath", "GOWORK=off",
		"GOPRIVATE=" + module, "GOSUMDB=off", "CGO_ENABLED=0", "GIT_ALLOW_PROTOCOL=file",
		"GIT_CONFIG_COUNT=1", "GIT_CONFIG_KEY_0=url.file://" + repository + ".insteadOf", "GIT_CONFIG_VALUE_0=https://" + module,
	}
	s.run(work, "go", "install", module+"/cmd/mdfmst@v0.0.1")
	s.checkProgram(filepath.Join(work, "mdfmst"))

	project := t.TempDir()
	testkit.Check(t, os.WriteFile(filepath.Join(project, "main.go"), []byte(importer), 0o600))
	s.run(project, "go", "mod", "init", "example.com/importer")
	s.run(project, "go", "get", module+"@v0.0.1")
	if got := s.run(project, "go", "run", "."); got != "optimal 11148 <nil>" {
		t.Errorf("got %s", got)
	}
}
