package sqp

import (
	"math/rand/v2"

	"github.com/lsqp/lsqp/internal/qp"
	"github.com/lsqp/lsqp/internal/sqp/curvature"
	"github.com/lsqp/lsqp/internal/sqp/judge"
	"github.com/lsqp/lsqp/internal/sqp/scaled"
	"github.com/lsqp/lsqp/internal/sqp/search"
	"github.com/lsqp/lsqp/nlp"
)

// Method is an algorithm's part of the main loop.
type Method interface {
	// Start prepares for steps from the frame's current point and duals. Attempt 0
	// is the user's start, and later ones are restarts.
	Start(attempt int)
	// Step moves to the next iterate with Frame.Accept, or says why not.
	Step() search.Outcome
}

// Finisher is a Method that may want to improve on a settled solution.
type Finisher interface {
	// Finished reports whether the current point needs no more steps.
	Finished() bool
}

// Frame is what a method sees of a solve: the scaled problem, the iterate, its
// subproblem, and the steps that methods share. It cannot reach the scales, the
// record, the limits or the restarts.
type Frame struct {
	*scaled.Problem
	*scaled.Iterate
	// Settings has its defaults filled in.
	Settings *nlp.Settings
	// Random is the solve's seeded stream.
	Random *rand.Rand
	// Subproblem is the QP at Current, once Linearize has been called.
	Subproblem qp.Problem
	// Progress is the step's part of the iteration report; the method fills it.
	Progress Progress
	// Impatient makes Descend end with search.Unsettled, and not fall back on
	// interior-point steps.
	Impatient bool

	judge *judge.Judge
	// verdict is the judge's on Current and Dual, given history.
	verdict   judge.Verdict
	history   judge.History
	curvature curvature.Model
	line      *search.Line
	clock     *clock
	// lower and upper are the limits that the subproblems see: the problem's, or the singletons'.
	lower, upper []float64
	singletons   scaled.Singletons
	// bookmark holds a point and its duals, and jumped is set after a return to it.
	bookmark           []float64
	jumped             bool
	resumed, wandering bool
	idle               float64
	warm, restorable   bool
}

// Progress describes the last step.
type Progress struct {
	Penalty, StepNorm, StepLength float64
	// Barrier is μ, or zero if the step was no barrier step.
	Barrier float64
}

func newFrame(p *scaled.Problem, settings *nlp.Settings, random *rand.Rand, clock *clock) *Frame {
	f := &Frame{
		Problem: p, Iterate: p.NewIterate(), Settings: settings, Random: random, clock: clock,
		Subproblem: qp.Problem{N: p.N, M: p.M, Lower: make([]float64, p.N+p.M), Upper: make([]float64, p.N+p.M)},
	}
	f.judge = judge.New(p, f.Iterate, settings.Tolerance, settings.ViolationTolerance)
	f.line = search.New(p, f.Iterate, f)
	return f
}

// Warm reports whether the user gave the attempt's first duals.
func (f *Frame) Warm() bool { return f.warm }

// Resumed reports whether Method.Start has been called before in this attempt.
func (f *Frame) Resumed() bool { return f.resumed }

// Wandering reports whether the last steps have gained nothing together. A merit
// function must then stay as it is, or the iterates may cycle.
func (f *Frame) Wandering() bool { return f.wandering }

// LastChance reports whether the attempt will end soon unless it makes progress.
func (f *Frame) LastChance() bool { return f.idle >= 0.9 }

// WasFeasible reports whether any point of the solve has met the rows.
func (f *Frame) WasFeasible() bool { return f.history.WasFeasible }

// Restorable reports whether the violation will be minimised alone if the attempt fails.
// It will not once a feasible point, or a stationary point of the violation, is on record.
func (f *Frame) Restorable() bool { return f.restorable }

// Verdict returns the judge's verdict on the current point and duals.
func (f *Frame) Verdict() judge.Verdict { return f.verdict }

// Resolution returns the sizes that the judge cannot see at the current point.
func (f *Frame) Resolution() judge.Resolution { return f.verdict.Resolution }

// Holds reports whether the judge would find that the point meets the rows.
func (f *Frame) Holds(p *scaled.Point) bool { return f.judge.Holds(p, f.Current.Jacobian) }

// Degenerate reports whether the attempt has neared a feasible point without
// finite multipliers.
func (f *Frame) Degenerate() bool { return f.history.Degenerate }

// MulHessian sets dst = B d, with B as the last subproblem used it.
func (f *Frame) MulHessian(dst, d []float64) { f.curvature.Mul(dst, d) }

// Ceiling returns the violation p̄ above which a step may only lower it.
func (f *Frame) Ceiling() float64 { return f.line.Ceiling() }

// MeritNoise returns the rounding error of f + weight·v near the current point.
func (f *Frame) MeritNoise(weight float64) float64 { return f.line.MeritNoise(weight) }
