// Package sqp is the main loop that every method runs in, and the frame through
// which a method sees it. The packages below it hold its parts.
package sqp

import (
	"context"
	"math/rand/v2"

	"github.com/lsqp/lsqp/internal/eval"
	"github.com/lsqp/lsqp/internal/linalg"
	"github.com/lsqp/lsqp/internal/linalg/vec"
	"github.com/lsqp/lsqp/internal/parallel"
	"github.com/lsqp/lsqp/internal/sqp/curvature"
	"github.com/lsqp/lsqp/internal/sqp/judge"
	"github.com/lsqp/lsqp/internal/sqp/recovery"
	"github.com/lsqp/lsqp/internal/sqp/scaled"
	"github.com/lsqp/lsqp/internal/sqp/sensitivity"
	"github.com/lsqp/lsqp/nlp"
)

// forgivable is the share of the violation's tolerance by which a row may miss a bound.
const forgivable = 1e-2

// Run is the state of solves of one problem.
type Run struct {
	frame    *Frame
	method   Method
	finisher Finisher // the method, if it is one
	scaler   *scaled.Scaler
	best     *judge.Record
	watch    *recovery.Watch
	attempts recovery.Attempts
	hessian  *curvature.Chooser
	clock    clock
	seed     *rand.PCG
	// rescales counts the attempt's renewals of the scales, and leaps its leaps.
	attempt, rescales, leaps int
	// forgiven is the most by which a row was widened.
	forgiven float64
	// solved is set while the record holds the solution that the user got.
	solved   bool
	analysis *sensitivity.Analysis
}

// NewRun allocates for a validated problem, and makes its method. The settings
// come from ResolveSettings.
func NewRun(problem *nlp.Problem, program eval.Program, settings *nlp.Settings, newMethod func(*Frame) Method) *Run {
	pool := parallel.NewPool(settings.Threads)
	r := &Run{clock: clock{pool: pool}, seed: rand.NewPCG(0, 0)}
	p, scaler := scaled.New(problem, program, &linalg.Work{Pool: pool, Interrupted: r.interrupted, Note: settings.OnNote}, &r.clock)
	f := newFrame(p, settings, rand.New(r.seed), &r.clock) //nolint:gosec // restarts must be repeatable
	r.frame, r.method, r.scaler, r.best, r.watch = f, newMethod(f), scaler, f.judge.NewRecord(), recovery.NewWatch(f.judge)
	r.finisher, _ = r.method.(Finisher)
	r.hessian = curvature.NewChooser(p, f.Iterate, settings)
	r.attempts = recovery.Attempts{
		Starts: recovery.NewStarts(p, f.Random), Iterate: f.Iterate, Loop: loop{r}, Scaler: scaler, Best: r.best, Watch: r.watch,
		KeepsFeasible: settings.Method == nlp.Sampling,
	}
	return r
}

// Start is where a solve begins, unscaled and with the signs of nlp.Result. Any
// of the slices may be nil.
type Start struct {
	X, RowMultipliers, BoundMultipliers []float64
}

func (s Start) warm() bool { return s.RowMultipliers != nil || s.BoundMultipliers != nil }

// Solve runs the method and fills result. The error is for a Hessian mode that
// the problem cannot serve.
func (r *Run) Solve(ctx context.Context, from Start, result *nlp.Result) error {
	f := r.frame
	r.clock.start(ctx, f.Settings.TimeLimit)
	defer r.clock.stop()
	defer f.Work.Pool.Close()
	*f.Counts, f.Work.Sweeps, f.Work.NewtonSteps, f.Work.Factorizations = nlp.Counts{}, 0, 0, 0
	r.scaler.LimitCalls(f.Settings.MaxCalls)
	r.seed.Seed(f.Settings.Seed, 1)
	if err := r.hessian.Begin(); err != nil {
		return err
	}
	stop := nlp.EvaluationFailed
	if began := r.begin(from); began && r.hessian.Model == nil {
		loop{r}.Judge()
		stop = r.reason()
	} else if began {
		r.clock.enter(stepping)
		r.reviewCurvature()
		if stop = r.attempts.Run(from.warm()); stop == nlp.TimeLimit {
			stop = r.reason()
		}
		r.diagnose(stop)
	} else if r.interrupted() {
		stop = r.reason()
	}
	r.report(result, stop)
	r.solved, r.analysis = result.Status == nlp.Optimal, nil
	return nil
}

// interrupted reports whether the solve must end now.
func (r *Run) interrupted() bool {
	_, spent, aborted := r.frame.Calls()
	return spent || aborted != nil || r.clock.expired()
}

// reason says why it must.
func (r *Run) reason() nlp.Stop {
	switch _, spent, aborted := r.frame.Calls(); {
	case aborted != nil:
		return nlp.Cancelled
	case spent:
		return nlp.CallLimit
	}
	return r.clock.reason()
}

// reviewCurvature lets the chooser change the Hessian model, and reports whether it did.
func (r *Run) reviewCurvature() bool {
	changed := r.hessian.Review(r.frame.verdict.Error)
	r.frame.curvature = r.hessian.Model
	return changed
}

// begin evaluates the start and scales the problem by it.
func (r *Run) begin(from Start) bool {
	f := r.frame
	r.scaler.Load()
	r.best.Reset()
	f.verdict = judge.Verdict{}
	r.attempt, r.rescales, r.forgiven = 0, 0, 0
	manner := recovery.Pushed
	switch {
	case f.Settings.MaxIterations < 0:
		manner = recovery.Strictly
	case from.warm() || r.attempts.KeepsFeasible:
		manner = recovery.AsGiven
	}
	if !r.attempts.Placed(r.attempts.First(f.Current, from.X, manner)) {
		r.best.RememberUndefined(f.FailedAt(f.Current))
		return false
	}
	if r.forgiven = r.scaler.Forgive(f.Current, forgivable*f.Settings.ViolationTolerance); r.forgiven > 0 {
		f.Work.Tell("a row holds a variable outside its bounds by only %.1e; keeping it on the bound", r.forgiven)
	}
	if from.X == nil && f.Structure.OwnStart {
		f.Work.Tell("no start was given, so it is the origin; the model's own start is not used")
	}
	r.scaler.ProposeUnits(f.Current)
	r.scaler.Apply(f.Current)
	if manner == recovery.Pushed {
		r.attempts.Push(f.Iterate)
	}
	r.scaler.KeepUnits()
	r.scaler.ProposeFunctions(f.Current, f.Trial)
	r.scaler.Apply(f.Current)
	f.history = judge.History{FirstObjective: f.Sense() * f.Current.Given}
	clear(f.Dual)
	r.loadDuals(0, from.BoundMultipliers)
	r.loadDuals(f.N, from.RowMultipliers)
	return true
}

func (r *Run) loadDuals(first int, multipliers []float64) {
	f := r.frame
	for i, multiplier := range multipliers {
		k := first + i
		y := -f.Sense() * f.ObjectiveScale() * multiplier / f.Factors()[k]
		if y > 0 && f.Upper[k] < vec.Inf || y < 0 && f.Lower[k] > -vec.Inf {
			f.Dual[k] = y
		}
	}
}
