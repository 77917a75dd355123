// Package linalg holds the matrices that the solvers share. The packages below
// it hold the kernels, orders, factors and KKT systems. None of them knows of
// nonlinear programs.
package linalg

import (
	"fmt"

	"github.com/lsqp/lsqp/internal/parallel"
)

// Work is what the parts of one solve share: threads, the signal to stop, and
// the counters.
type Work struct {
	Pool *parallel.Pool
	// Interrupted is polled between steps of a few milliseconds. It may be nil.
	Interrupted func() bool
	// Note is told of choices, in a sentence each. It may be nil.
	Note func(string)
	// Timer and Budget may be nil.
	Timer  Timer
	Budget Budget

	Sweeps, NewtonSteps, Factorizations int
	// InteriorSolves counts the subproblems that were solved by an interior-point method.
	InteriorSolves int
}

// Task is a kind of work that is timed apart.
type Task int

// The tasks.
const (
	Ordering Task = iota
	Factor
	Solve
)

// Timer charges the time between Enter and Leave to a task.
type Timer interface {
	Enter(task Task) (previous int)
	Leave(previous int)
}

// Budget bounds the work of a step. Unlike an interruption, it lets the step finish with what it has.
type Budget interface {
	MayFactor() bool
	MayEvaluate() bool
}

// Enter begins a task. To time the rest of a function, write defer w.Leave(w.Enter(task)).
func (w *Work) Enter(task Task) (previous int) {
	if w.Timer == nil {
		return 0
	}
	return w.Timer.Enter(task)
}

// Leave ends it.
func (w *Work) Leave(previous int) {
	if w.Timer != nil {
		w.Timer.Leave(previous)
	}
}

// MayFactor reports whether the step can afford another factorization.
func (w *Work) MayFactor() bool { return w.Budget == nil || w.Budget.MayFactor() }

// MayEvaluate reports whether it can afford to try another point.
func (w *Work) MayEvaluate() bool { return w.Budget == nil || w.Budget.MayEvaluate() }

// Stopped reports whether the solve must end now.
func (w *Work) Stopped() bool { return w.Interrupted != nil && w.Interrupted() }

// Tell passes on a note, formatted as by fmt.Sprintf.
func (w *Work) Tell(format string, args ...any) {
	if w.Note != nil {
		w.Note(fmt.Sprintf(format, args...))
	}
}
