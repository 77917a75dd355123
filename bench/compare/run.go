package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// solver is a program that answers to PROGRAM STUB -AMPL option...
type solver struct {
	name, program string
	options       []string
}

// newSolver parses a command, and gives it a name that the others do not have.
func newSolver(command string, others []solver) (solver, error) {
	words := strings.Fields(command)
	if len(words) == 0 {
		return solver{}, errors.New("a solver's command is empty")
	}
	program, err := exec.LookPath(words[0])
	if err != nil {
		return solver{}, err
	}
	s := solver{name: strings.TrimSuffix(filepath.Base(program), ".exe"), program: program, options: words[1:]}
	if slices.ContainsFunc(others, func(other solver) bool { return other.name == s.name }) {
		s.name = fmt.Sprintf("%s-%d", s.name, len(others)+1)
	}
	return s, nil
}

// model is a problem and what each solver made of it.
type model struct {
	name string
	// source is a file of the user's. Without one, the built-in problem of this
	// name is exported at this size.
	source string
	size   int

	path            string
	variables, rows int
	runs            []*run // by solver
}

func (m *model) String() string {
	if m.size == 0 {
		return m.name
	}
	return fmt.Sprintf("%s at %d variables", m.name, m.size)
}

// run is the repeated runs of one solver on one model.
type run struct {
	times     []time.Duration
	megabytes float64
	solPath   string
	answer
}

// seconds is the median time.
func (r *run) seconds() float64 {
	sorted := slices.Sorted(slices.Values(r.times))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]).Seconds() / 2
}

// run lets the solvers take turns on m, so that a drift in the machine's speed
// falls on all alike. A solver that crashes or runs out of time drops out.
func (c *config) run(m *model, folder string) error {
	if err := os.Mkdir(folder, 0o777); err != nil {
		return err
	}
	stub := filepath.Join(folder, "model")
	m.path = stub + ".nl"
	if err := c.place(m); err != nil {
		return err
	}
	for i := range c.solvers {
		m.runs = append(m.runs, &run{solPath: fmt.Sprintf("%s-%d.sol", stub, i)})
	}
	for range c.repeats {
		for i, s := range c.solvers {
			if r := m.runs[i]; r.verdict == "" {
				if err := r.add(s, stub, c.limit); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// place puts the model's file at m.path.
func (c *config) place(m *model) error {
	if m.source == "" {
		export := exec.Command(c.solvers[0].program, "example", m.name, "--size", fmt.Sprint(m.size), "--export", m.path)
		if output, err := export.CombinedOutput(); err != nil {
			return fmt.Errorf("exporting %s: %w: %s", m, err, output)
		}
		return nil
	}
	from, err := os.Open(m.source)
	if err != nil {
		return err
	}
	defer from.Close()
	to, err := os.Create(m.path)
	if err != nil {
		return err
	}
	_, err = io.Copy(to, from)
	return errors.Join(err, to.Close())
}

// add times one whole process, from its start to its exit.
func (r *run) add(s solver, stub string, limit time.Duration) error {
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	cmd := exec.CommandContext(ctx, s.program, append([]string{stub, "-AMPL"}, s.options...)...)
	began := time.Now()
	err := cmd.Run()
	r.times = append(r.times, time.Since(began))
	if cmd.ProcessState == nil {
		return err
	}
	r.megabytes = max(r.megabytes, peakMegabytes(cmd.ProcessState))
	// Moving the answer away keeps the next solver from being credited with it.
	moveErr := os.Rename(stub+".sol", r.solPath)
	switch {
	case err != nil && ctx.Err() != nil:
		r.verdict = timeout
	case err != nil:
		r.verdict = crash
	case moveErr != nil:
		r.verdict = noPoint
	}
	return nil
}
