//go:build unix

package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
)

// longestChecked leaves out the searches whose time varies more than a proof could add to it.
const longestChecked = 2

// solved is a set of jobs with their results from solve.
type solved struct {
	name    string
	jobs    []job
	results []result
}

// proofs solves again what earlier sections proved, with a proof, and checks that.
func (b *bench) proofs(ctx context.Context) error {
	heading("Proofs")
	table("Set", "Proofs", "`solve` s", "With `--proof` s", "`verify` s", "Total KiB", "Largest KiB")
	for _, set := range b.solved {
		var plain, writing, checking float64
		var sizes []float64
		for k := range set.jobs {
			if r := set.results[k]; !r.proved() || r.seconds > longestChecked && !b.allProofs {
				continue
			}
			times, size, err := b.prove(ctx, &set.jobs[k])
			if err != nil {
				return err
			}
			plain += times[0]
			writing += times[1]
			checking += times[2]
			sizes = append(sizes, size/1024)
		}
		if len(sizes) > 0 {
			row(set.name, strconv.Itoa(len(sizes)), fixed(plain, 1), fixed(writing, 1), fixed(checking, 1), fixed(floats.Sum(sizes), 0), fixed(slices.Max(sizes), 0))
		}
	}
	return nil
}

// prove returns the times of solving, of solving with a proof and of checking
// that, and the proof's size. One thread makes both searches the same.
func (b *bench) prove(ctx context.Context, j *job) (times [3]float64, size float64, err error) {
	answer := filepath.Join(b.folder, "answer.json")
	proof := filepath.Join(b.folder, "answer.proof")
	plain := slices.Concat([]string{"solve", "--quiet", "--threads", "1", "-o", answer}, j.args)
	var u usage
	proving := append(slices.Clone(plain), "--proof", proof)
	checking := slices.Concat([]string{"verify", "--json"}, j.args, []string{answer, "--proof", proof})
	titles := []string{"solve --threads 1", "solve --threads 1 --proof", "verify --proof"}
	for k, args := range [][]string{plain, proving, checking} {
		u, err = execute(ctx, b.program, args...)
		if err != nil {
			return times, 0, err
		}
		times[k] = u.seconds
		b.rows.addOther(j.name, titles[k:k+1], "", u)
	}
	var verdict result
	err = json.Unmarshal(u.output, &verdict)
	if err != nil || !verdict.proved() {
		return times, 0, fmt.Errorf("%s: the proof does not show optimality: %s", j.name, u.output)
	}
	file, err := os.Stat(proof)
	if err != nil {
		return times, 0, err
	}
	return times, float64(file.Size()), nil
}
