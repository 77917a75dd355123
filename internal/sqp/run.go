// Package sqp is the driver of a solve. It runs one phase after another, each an algorithm on
// a problem from a start, and its Policy says which comes next. The packages below it hold
// the parts.
package sqp

import (
	"context"
	"errors"
	"math/rand/v2"

	"golang.org/x/sync/errgroup"

	"github.com/lsqp/lsqp/internal/eval"
	"github.com/lsqp/lsqp/internal/linalg"
	"github.com/lsqp/lsqp/internal/parallel"
	"github.com/lsqp/lsqp/internal/sqp/algorithm"
	"github.com/lsqp/lsqp/internal/sqp/barrier"
	"github.com/lsqp/lsqp/internal/sqp/clock"
	"github.com/lsqp/lsqp/internal/sqp/curvature"
	"github.com/lsqp/lsqp/internal/sqp/progress"
	"github.com/lsqp/lsqp/internal/sqp/recovery"
	"github.com/lsqp/lsqp/internal/sqp/scaled"
	"github.com/lsqp/lsqp/internal/sqp/search"
	"github.com/lsqp/lsqp/internal/sqp/sensitivity"
	"github.com/lsqp/lsqp/internal/sqp/termination"
	"github.com/lsqp/lsqp/nlp"
)

// Run is the state of solves of one problem.
type Run struct {
	frame   *algorithm.Frame
	methods [Verify]algorithm.Method
	policy  Policy
	phase   Phase
	class   scaled.Class

	scaler     *scaled.Scaler
	hessian    *curvature.Chooser
	line       *search.Line
	checker    *termination.Checker
	monitor    *progress.Monitor
	best       *progress.Record
	checkpoint progress.Checkpoint
	starts     *recovery.Starts
	ray        recovery.Ray
	smoother   recovery.Smoother
	clock      clock.Clock
	pace       pace
	seed       *rand.PCG

	// forgiven is the most by which a row was widened.
	forgiven float64
	// firstSize is max(1, ‖x‖∞) at the phase's origin, and previousError the
	// error of the iterate before the current one.
	firstSize, previousError float64
	// rescales counts the attempt's renewals of the scales, and longSteps its long steps.
	rescales, longSteps int
	// innerSteps is the count of sweeps and Newton steps at the last report.
	innerSteps int
	// accepted is the evidence on which the start counts as a solution.
	accepted termination.Evidence
	// refused is set once OnIteration has returned false.
	refused bool
	// solved is set while the record holds the solution that the user got.
	solved   bool
	analysis *sensitivity.Analysis
}

// NewRun allocates for a validated problem, and makes its method. The settings
// come from ResolveSettings.
func NewRun(problem *nlp.Problem, program eval.Program, settings *nlp.Settings, newMethod func(*algorithm.Frame) algorithm.Method) *Run {
	pool := parallel.NewPool(settings.Threads)
	r := &Run{clock: clock.Clock{Pool: pool}, seed: rand.NewPCG(0, 0)}
	p, scaler := scaled.New(problem, program, &linalg.Work{Pool: pool, Interrupted: r.interrupted, Note: settings.OnNote, Timer: &r.clock}, &r.clock)
	at, random := p.NewIterate(), rand.New(r.seed) //nolint:gosec // restarts must be repeatable
	r.scaler, r.hessian, r.line = scaler, curvature.NewChooser(p, at, settings), search.New(p, at)
	r.checker = termination.New(p, at, termination.Tolerances{Tolerance: settings.Tolerance, ViolationTolerance: settings.ViolationTolerance})
	r.monitor, r.best = progress.NewMonitor(r.checker), progress.NewRecord(r.checker)
	r.starts, r.smoother = recovery.NewStarts(p, random), recovery.Smoother{Scaler: scaler, Iterate: at, Random: random}
	r.ray = recovery.Ray{Problem: p, Iterate: at}
	r.frame = algorithm.NewFrame(r.line, r.hessian, checker{r}, settings, random)
	interior := barrier.New(r.frame, r.hessian, r.line)
	r.methods = [...]algorithm.Method{
		SQP: newMethod(r.frame), Barrier: interior, Crossover: &barrier.Crossover{Barrier: interior},
		Saddle: &recovery.Saddle{Frame: r.frame, Hessian: r.hessian, Checker: r.checker},
	}
	r.policy = Policy{Method: settings.Method, Steps: settings.Steps, Rows: p.M > 0, LinearRows: p.AllRowsLinear(), Roots: p.Structure.Roots}
	r.policy.RealTime, r.best.Latest, r.pace = settings.RealTime, settings.RealTime, pace{clock: &r.clock, counts: p.Counts, work: p.Work}
	if settings.Method != nlp.DUST {
		r.policy.Steps = nlp.StepsSQP
	}
	return r
}

// Solve runs the phases and fills result. The error is for a Hessian mode that
// the problem cannot serve.
func (r *Run) Solve(ctx context.Context, from Start, result *nlp.Result) error {
	f := r.frame
	r.clock.Start(ctx, f.Settings.TimeLimit)
	defer r.clock.Stop()
	defer f.Work.Pool.Close()
	*f.Counts, f.Work.Sweeps, f.Work.NewtonSteps, f.Work.Factorizations = nlp.Counts{}, 0, 0, 0
	r.policy.Warm, r.phase, r.refused, r.rescales, r.innerSteps = from.warm(), Phase{}, false, 0, 0
	r.policy.MaxRestarts, r.pace.late, r.class = f.Settings.MaxRestarts, false, scaled.General
	r.scaler.LimitCalls(f.Settings.MaxCalls)
	r.seed.Seed(f.Settings.Seed, 1)
	r.scaler.Load()
	if err := r.chooseHessian(); err != nil {
		return err
	}
	stop := nlp.EvaluationFailed
	switch loaded := r.load(from); {
	case loaded && r.hessian.Model != nil:
		stop = r.drive()
		r.policy.Repeated = true
	case loaded: // the set-up was interrupted
		r.check()
		stop = r.limit()
	case r.interrupted():
		stop = r.limit()
	}
	r.report(result, stop)
	r.solved, r.analysis = result.Status == nlp.Optimal, nil
	return nil
}

// chooseHessian sets up the Hessian model. The first time, that and the proof of convexity are both
// long and mostly serial, so they run side by side. The prover remembers what it finds.
func (r *Run) chooseHessian() error {
	if f := r.frame; r.policy.Repeated || r.policy.RealTime || f.Work.Pool == nil || f.N+f.M < leastShared {
		return r.hessian.Choose()
	}
	var beside errgroup.Group
	beside.Go(func() error {
		r.scaler.Class()
		return nil
	})
	return errors.Join(r.hessian.Choose(), beside.Wait())
}

// drive runs the phases that the policy asks for, and returns why the solve ended.
func (r *Run) drive() nlp.Stop {
	r.clock.Switch(clock.Step)
	r.hessian.Review(false)
	r.classify()
	// If no attempt reaches a verdict, the user learns why the first did not.
	failure := nlp.Stalled
	for phase, more := r.policy.First(r.summary()), true; more; {
		end := r.run(phase)
		if end.Reason == Limited || r.interrupted() && end.Reason != Converged && end.Reason != Concluded {
			if phase.Goal == Restore {
				r.verify()
			}
			return r.limit()
		}
		if phase.Attempt == 0 && phase.Goal == Optimize || end.Reason == NoStart && phase.From != Fresh {
			failure = stopFor(end.Reason)
		}
		phase, more = r.policy.Next(phase, end, r.summary())
		if more && r.interrupted() && phase.Algorithm != Verify {
			return r.limit()
		}
	}
	switch r.best.Status {
	case nlp.Optimal, nlp.Unbounded, nlp.Infeasible:
		return nlp.Concluded
	default:
		r.diagnose(failure)
		return failure
	}
}

// classify proves what it can of the problem. A real-time solve has no time for that.
func (r *Run) classify() {
	if !r.policy.RealTime {
		defer r.clock.Switch(r.clock.Switch(clock.Setup))
		r.class = r.scaler.Class()
	}
}

func stopFor(reason algorithm.Outcome) nlp.Stop {
	switch reason {
	case algorithm.Undefined, NoStart:
		return nlp.EvaluationFailed
	case algorithm.SubproblemFailed:
		return nlp.SubproblemFailed
	default:
		return nlp.Stalled
	}
}

func (r *Run) summary() Summary {
	b := r.best
	return Summary{
		Verdict: b.Verdict, Objective: b.Objective(), Refuted: b.Refuted, Class: r.class, Direct: r.hessian.Direct(),
		MayBeSaddle: r.hessian.MayBeSaddle(r.phase.Algorithm == SQP && b.WeaklyActive()) && !r.monitor.Degenerate(), Iterations: r.frame.Counts.Iterations,
		Work: progress.Spent(r.scaler.Problem), NoObjective: r.scaler.Flat(), Inequalities: r.scaler.HasInequalities(),
	}
}

// interrupted reports whether the solve must end now.
func (r *Run) interrupted() bool {
	_, spent, aborted := r.scaler.Calls()
	return r.refused || spent || aborted != nil || r.clock.Expired()
}

// limit says which limit has ended the solve.
func (r *Run) limit() nlp.Stop {
	switch _, spent, aborted := r.scaler.Calls(); {
	case r.refused || aborted != nil:
		return nlp.Cancelled
	case spent:
		return nlp.CallLimit
	case r.clock.Expired() && r.frame.Counts.Iterations < r.frame.Settings.MaxIterations:
		return r.clock.Reason()
	case r.pace.late:
		return nlp.TimeLimit
	}
	return nlp.IterationLimit
}
