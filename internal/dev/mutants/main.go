// Command mutants puts small faults into the source one at a time, and lists those that the tests let pass.
//
// All mutants of a group are compiled into its tests at once, and a variable of the environment switches one on.
// That makes a mutant cost milliseconds, where a tester that compiles each takes seconds.
// A mutant meets only the tests that reach it, the quickest first.
package main

import (
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"go/ast"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	cpus "runtime"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/mdfmst/mdfmst/internal/parallel"
)

// harmless lists the mutants that change no verdict, under the reasons why.
//
//go:embed harmless.txt
var harmless string

// group is some files, and the packages whose tests must notice their faults. All are within internal/.
type group struct {
	name         string
	files, tests []string
	sampled      bool // only some mutants are tried, and survivors are no failure
}

var groups = []group{
	{"tree", []string{"problem/tree.go"}, []string{"problem"}, false},
	{"ranges", []string{"problem/choice.go", "problem/given.go", "problem/terms.go", "problem/limits.go"}, []string{"problem"}, false},
	{"invented", []string{"problem/vertex.go", "problem/invented.go", "problem/straight.go", "problem/nowhere.go"}, []string{"problem"}, false},
	{"skeleton", []string{"problem/skeleton.go", "problem/piece.go"}, []string{"problem"}, false},
	{"merge", []string{"plan/*.go"}, []string{"plan"}, false},
	{"streets", []string{"geo/streets/*.go"}, []string{"geo/streets"}, false},
	{"proof", []string{"proof/*.go"}, []string{"proof", "check"}, false},
	{"check", []string{"check/*.go"}, []string{"check"}, false},
	{"pricers", []string{"lagrange/pricing/*.go"}, []string{"lagrange/pricing"}, true},
	{"pruning", []string{"mst/oracle/prune.go", "exact/search/tighten.go"}, []string{"mst/oracle", "exact/search"}, true},
	{"stars", []string{"hubs/stars/certifier.go", "hubs/stars/model.go"}, []string{"hubs/stars"}, true},
}

var (
	only   = flag.String("only", "", "the groups to run, with commas between")
	match  = flag.String("match", "", "try only the mutants whose names match this regular expression")
	sample = flag.Int("sample", 40, "how many mutants of a sampled group to try")
	again  = flag.String("again", "", "try only the survivors that this earlier report lists")
	all    = flag.Bool("all", false, "also try the mutants that are known to be harmless")
)

func main() {
	flag.Parse()
	var failures []error
	for _, g := range groups {
		if *only == "" || slices.Contains(strings.Split(*only, ","), g.name) {
			failures = append(failures, g.run(context.Background()))
		}
	}
	if err := errors.Join(failures...); err != nil {
		fmt.Fprintln(os.Stderr, "mutants:", err)
		os.Exit(1)
	}
}

func (g group) run(ctx context.Context) (err error) {
	folder, err := os.MkdirTemp("", "mdfmst-mutants")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()
	mutants, err := g.build(ctx, folder)
	if err != nil {
		return err
	}
	trials, err := g.survey(ctx, folder)
	if err != nil {
		return err
	}
	numbers, known, err := g.choose(mutants)
	if err != nil {
		return err
	}
	survived := make([]bool, len(numbers))
	err = parallel.Chunks(ctx, cpus.NumCPU(), len(numbers), 1, func(_, k, _ int) {
		survived[k] = !slices.ContainsFunc(trials, func(t *trial) bool { return t.notices(ctx, numbers[k]) })
		if m := mutants[numbers[k]-1]; survived[k] {
			fmt.Printf("%4d  %s\n", m.line, m.key())
		}
	})
	survivors := len(slices.DeleteFunc(survived, func(s bool) bool { return !s }))
	fmt.Printf("%s: %d mutants, %d known to be harmless; of %d tried, %d survived\n", g.name, len(mutants), known, len(numbers), survivors)
	if err == nil && survivors > 0 && !g.sampled && !*all {
		return fmt.Errorf("%s: give each survivor a test, or a reason in harmless.txt", g.name)
	}
	return err
}

// choose returns the numbers of the mutants to try, and counts those that are known to be harmless.
func (g group) choose(mutants []mutant) (numbers []int, known int, err error) {
	pattern, err := regexp.Compile(*match)
	var earlier []byte
	if err == nil && *again != "" {
		earlier, err = os.ReadFile(*again)
	}
	if err != nil {
		return nil, 0, err
	}
	for k, m := range mutants {
		isKnown := strings.Contains(harmless, "\n"+m.key()+"\n")
		if isKnown {
			known++
		}
		survived := *again == "" || strings.Contains(string(earlier), m.key()+"\n")
		if (!isKnown || *all) && pattern.MatchString(m.key()) && survived {
			numbers = append(numbers, k+1)
		}
	}
	if g.sampled {
		rand.New(rand.NewPCG(1, 1)).Shuffle(len(numbers), func(i, j int) { numbers[i], numbers[j] = numbers[j], numbers[i] })
		numbers = numbers[:min(len(numbers), *sample)]
	}
	return numbers, known, nil
}

// build compiles the group's tests with all of its mutants.
func (g group) build(ctx context.Context, folder string) (mutants []mutant, err error) {
	overlay := map[string]string{}
	write := func(path, text string) error {
		overlay[path] = filepath.Join(folder, strconv.Itoa(len(overlay))+".go.txt")
		return os.WriteFile(overlay[path], []byte(text), 0o600)
	}
	for _, pattern := range g.files {
		if err := mutate(pattern, &mutants, write); err != nil {
			return nil, err
		}
	}
	data, err := json.Marshal(struct{ Replace map[string]string }{overlay})
	path := filepath.Join(folder, "overlay.json")
	if err := errors.Join(err, os.WriteFile(path, data, 0o600)); err != nil {
		return nil, err
	}
	for _, test := range g.tests {
		command := exec.CommandContext(ctx, "go", "test", "-c", "-vet=off", "-overlay", path, "-o", filepath.Join(folder, filepath.Base(test)), "./internal/"+test)
		if output, err := command.CombinedOutput(); err != nil {
			return nil, fmt.Errorf("%w: %s", err, output)
		}
	}
	return mutants, nil
}

// mutate writes the files of one package that match a pattern.
func mutate(pattern string, mutants *[]mutant, write func(path, text string) error) error {
	const needs = packages.NeedName | packages.NeedFiles | packages.NeedSyntax | packages.NeedTypes | packages.NeedTypesInfo
	loaded, err := packages.Load(&packages.Config{Mode: needs}, "./internal/"+filepath.Dir(pattern))
	if err != nil {
		return err
	}
	p := loaded[0]
	for _, file := range p.Syntax {
		path := p.Fset.File(file.Pos()).Name()
		if matched, _ := filepath.Match(filepath.Base(pattern), filepath.Base(path)); !matched {
			continue
		}
		source, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		r := &rewriter{files: p.Fset, info: p.TypesInfo, source: string(source), file: p.Name + "/" + filepath.Base(path), mutants: mutants}
		text, at := "", 0
		for _, declaration := range file.Decls {
			if function, ok := declaration.(*ast.FuncDecl); ok {
				text += r.source[at:r.offset(function.Pos())] + r.rewrite(function, nil)
				at = r.offset(function.End())
			}
		}
		if err := write(path, text+r.source[at:]); err != nil {
			return err
		}
	}
	return write(filepath.Join(p.Dir, "mutant.go"), fmt.Sprintf(runtime, p.Name))
}
