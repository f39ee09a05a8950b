package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A mutant has run away once a test takes patience times as long as on the true code, and grace more.
const patience, grace = 4, time.Second

// trial is one test, with the mutants that it can notice since it comes to them.
type trial struct {
	program, folder, name string
	took                  time.Duration
	reaches               map[int]bool
}

// survey runs each test of a group on the true code, and returns them with the quickest first.
func (g group) survey(ctx context.Context, folder string) (trials []*trial, err error) {
	for _, test := range g.tests {
		program := filepath.Join(folder, filepath.Base(test))
		names, err := exec.CommandContext(ctx, program, "-test.list", "^(Test|Fuzz)").Output()
		if err != nil {
			return nil, err
		}
		for name := range strings.FieldsSeq(string(names)) {
			t := &trial{program: program, folder: filepath.Join("internal", test), name: name, reaches: map[int]bool{}}
			if err := t.measure(ctx, filepath.Join(folder, "reached")); err != nil {
				return nil, fmt.Errorf("%s fails without any mutant: %w", name, err)
			}
			trials = append(trials, t)
		}
	}
	slices.SortFunc(trials, func(a, b *trial) int { return cmp.Compare(a.took, b.took) })
	return trials, nil
}

func (t *trial) measure(ctx context.Context, list string) error {
	if err := os.WriteFile(list, nil, 0o600); err != nil {
		return err
	}
	began := time.Now()
	if err := t.run(ctx, "MDFMST_REACHED="+list); err != nil {
		return err
	}
	t.took = time.Since(began)
	numbers, err := os.ReadFile(list)
	for text := range strings.FieldsSeq(string(numbers)) {
		number, _ := strconv.Atoi(text) // the runtime writes nothing else
		t.reaches[number] = true
	}
	return err
}

// run has a shell limit the test's memory, since a mutant may take any amount.
func (t *trial) run(ctx context.Context, setting string) error {
	command := exec.CommandContext(ctx, "sh", "-c", `ulimit -v 4000000; exec "$0" -test.failfast -test.short -test.run "$1"`, t.program, "^"+t.name+"$")
	command.Dir = t.folder
	command.Env = append(os.Environ(), setting, "GOMAXPROCS=1")
	return command.Run()
}

func (t *trial) notices(ctx context.Context, number int) bool {
	ctx, cancel := context.WithTimeout(ctx, patience*t.took+grace)
	defer cancel()
	return t.reaches[number] && t.run(ctx, "MDFMST_MUTANT="+strconv.Itoa(number)) != nil
}
