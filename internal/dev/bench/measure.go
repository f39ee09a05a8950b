//go:build unix

package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/mdfmst/mdfmst/internal/parallel"
)

// usage is what a process printed and took.
type usage struct {
	output       []byte
	seconds, mib float64
}

// forgetPeakMemory resets our own, below which Linux never reports a child's.
func forgetPeakMemory() {
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) // other systems have no such file, and no such fault
}

func execute(ctx context.Context, program string, args ...string) (usage, error) {
	forgetPeakMemory()
	command := exec.CommandContext(ctx, program, args...)
	start := time.Now()
	// A rival's own workers must end with it, or they hold its output open and take a core.
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	command.Cancel = func() error { return syscall.Kill(-command.Process.Pid, syscall.SIGKILL) }
	output, err := command.Output()
	if command.ProcessState == nil {
		return usage{}, err
	}
	u := usage{output: output, seconds: time.Since(start).Seconds()}
	if resources, ok := command.ProcessState.SysUsage().(*syscall.Rusage); ok {
		u.mib = float64(resources.Maxrss) / 1024
		if runtime.GOOS == "darwin" {
			u.mib /= 1024
		}
	}
	var exit *exec.ExitError
	if errors.As(err, &exit) {
		err = fmt.Errorf("%v: %w: %s", command.Args, err, exit.Stderr)
	}
	return u, err
}

// job is an instance: its file, and the flags that go with it.
type job struct {
	name    string
	args    []string
	optimum float64 // 0 if it is not known
}

// result is one run of bound or solve.
type result struct {
	usage
	Status     string             `json:"status"`
	StopReason string             `json:"stop_reason"`
	Vertices   int                `json:"vertices"`
	Centrals   int                `json:"centrals"`
	Lower      float64            `json:"lower_bound"`
	Lagrangian float64            `json:"lagrangian_bound"`
	Upper      float64            `json:"upper_bound"`
	Gap        float64            `json:"gap"`
	Phases     map[string]float64 `json:"phase_seconds"`
}

func (r result) proved() bool { return r.Status == "optimal" }

// openGap leaves out the tolerance of a proof.
func (r result) openGap() float64 {
	if r.proved() {
		return 0
	}
	return r.Gap
}

// measure runs a command on a job. A result that contradicts the job's optimum
// is an error, and the first proof sets that optimum.
func (b *bench) measure(ctx context.Context, j *job, limit time.Duration, command ...string) (r result, err error) {
	r.usage, err = execute(ctx, b.program, slices.Concat(command, j.args, []string{"--json", "--quiet", "--time-limit", limit.String()})...)
	if errJSON := json.Unmarshal(r.output, &r); errJSON != nil {
		return r, errors.Join(fmt.Errorf("%s gave no result", j.name), err)
	}
	r.output = nil
	b.rows.add(j, command, r)
	if j.optimum == 0 && r.proved() {
		j.optimum = r.Upper
	}
	if j.optimum != 0 && (r.Lower > j.optimum || r.Status != "unknown" && r.Upper < j.optimum) {
		return r, fmt.Errorf("%s: %v gave %v to %v, but the optimum is %v", j.name, command, r.Lower, r.Upper, j.optimum)
	}
	return r, ctx.Err()
}

// method is a way to run a list of jobs.
type method struct {
	command  []string
	baseline bool // it uses one thread, so one runs on each core
}

func (m method) title() string { return "`" + strings.Join(m.command, " ") + "`" }

var (
	bound     = method{command: []string{"bound"}}
	auto      = method{command: []string{"solve"}}
	oneThread = method{command: []string{"solve", "--threads", "1"}}
	highs     = method{command: []string{"solve", "--finisher", "highs"}}
	paper     = method{command: []string{"solve", "--finisher", "paper"}, baseline: true}
)

// measureAll returns each method's results. A time-out counts at its limit.
func (b *bench) measureAll(ctx context.Context, jobs []job, methods ...method) ([][]result, error) {
	results, failures := make([][]result, len(methods)), make([]error, len(jobs))
	for m, method := range methods {
		limit, together := b.limit, 1
		if method.baseline {
			limit, together = b.baselineLimit, runtime.NumCPU()
		}
		results[m] = make([]result, len(jobs))
		err := parallel.Chunks(ctx, together, len(jobs), 1, func(_, k, _ int) {
			results[m][k], failures[k] = b.measure(ctx, &jobs[k], limit, method.command...)
			results[m][k].seconds = min(results[m][k].seconds, limit.Seconds())
		})
		err = errors.Join(append(failures, err)...)
		if err != nil {
			return nil, err
		}
	}
	return results, nil
}

// generate has the program write an instance of the paper's recipe.
func (b *bench) generate(ctx context.Context, family string, centrals, group, seed int, more ...string) (job, error) {
	name := fmt.Sprintf("%s%d-%d", family, centrals, group)
	path := filepath.Join(b.folder, fmt.Sprintf("%s-%d.tsp", name, seed))
	_, err := execute(ctx, b.program, append([]string{
		"generate", family, "--centrals", strconv.Itoa(centrals), "--group", strconv.Itoa(group), "--seed", strconv.Itoa(seed), "-o", path,
	}, more...)...)
	return job{name: name, args: []string{path}}, err
}
