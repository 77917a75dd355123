package sqp

import (
	"time"

	"github.com/lsqp/lsqp/internal/sqp/curvature"
	"github.com/lsqp/lsqp/internal/sqp/judge"
	"github.com/lsqp/lsqp/internal/sqp/recovery"
	"github.com/lsqp/lsqp/internal/sqp/search"
	"github.com/lsqp/lsqp/nlp"
)

// The scales are reviewed this often, and an attempt renews them a few times at most.
const reviewEvery, maxRescales, maxLeaps = 25, 4, 3

// staleFactor is the rise of a function's factor that is worth a fresh start.
const staleFactor = 1e3

// loop is the main loop of a run. It implements recovery.Loop.
type loop struct{ *Run }

// Iterate is the main loop of one attempt.
func (l loop) Iterate(attempt int, warm bool) (nlp.Stop, judge.Verdict) {
	f := l.frame
	l.watch.Begin(l.best.Status == nlp.Optimal)
	if attempt != l.attempt && l.rescales > 0 {
		// The last attempt may have been scaled far out.
		l.scaler.Forget()
		l.proposeScales()
		l.applyScales()
	}
	if attempt != l.attempt {
		l.attempt, l.rescales = attempt, 0
	}
	l.leaps, f.resumed = 0, false
	l.setOut(attempt, warm)
	for inner := 0; ; {
		l.observe()
		wanted := l.announce(inner)
		finishing := wanted && l.finishing()
		escaped := wanted && !warm && !finishing && l.escapeSaddle()
		if stop, done := l.shouldStop(attempt, wanted); done && !escaped && !finishing {
			return stop, f.verdict
		}
		before := f.Work.Sweeps + f.Work.NewtonSteps
		if !escaped {
			if outcome := l.method.Step(); outcome != search.Moved {
				return l.stopFor(outcome), f.verdict
			}
		}
		inner = f.Work.Sweeps + f.Work.NewtonSteps - before
		f.Counts.Iterations++
		l.followRay()
		f.history.LastError, f.history.Stride = f.verdict.Error, f.Progress.moved()
		l.Judge()
		if leapt := l.leap(); l.renewScales(leapt) || leapt || f.jumped || l.reviewCurvature() {
			f.resumed = true
			l.watch.Forget()
			l.setOut(attempt, warm)
		}
	}
}

// setOut makes everything forget the way to the current point.
func (l loop) setOut(attempt int, warm bool) {
	f := l.frame
	f.Progress, f.history.Degenerate, f.idle = Progress{}, false, 0
	f.history.LastError, f.history.Stride, f.history.Level, f.warm = 0, 0, false, warm
	f.lower, f.upper = f.Lower, f.Upper
	f.judge.Forget()
	f.line.Reset(violationGrowth(attempt))
	f.curvature.Reset(attempt, warm)
	l.Judge()
	l.method.Start(attempt)
	f.jumped = false
}

// violationGrowth is lenient at first. A run that fails has often traded the rows
// for the objective, so the first two restarts stay near them.
func violationGrowth(attempt int) float64 {
	if attempt == 1 || attempt == 2 {
		return 2
	}
	return 100
}

// Judge implements recovery.Loop.
func (l loop) Judge() judge.Verdict {
	f := l.frame
	var y []float64
	if f.verdict, y = f.judge.OfEither(f.Current, f.Dual[f.N:], f.history); !f.Restoring() && !f.Softened() {
		l.best.Remember(f.Current, y, f.verdict)
		f.history.WasFeasible, f.restorable = l.best.WasFeasible(), l.attempts.Restorable()
	}
	return f.verdict
}

// History implements recovery.Loop.
func (l loop) History() judge.History { return l.frame.history }

func (l loop) observe() {
	f := l.frame
	l.watch.Observe(recovery.Sight{Point: f.Current, Verdict: f.verdict, Moved: f.Progress.moved(), Length: f.Progress.StepLength, Penalty: f.Progress.Penalty, Barrier: f.Progress.Barrier > 0})
	f.history.Degenerate = l.watch.Degenerate()
	if l.best.Status != nlp.Optimal {
		l.watch.Unsolved()
	}
	f.history.Level = l.watch.Level()
	if f.idle, f.wandering = l.watch.Idle(), l.watch.Wandering(); f.wandering {
		f.line.Forget()
	}
}

func (p Progress) moved() float64 { return p.StepLength * p.StepNorm }

// announce reports the iterate, and returns whether the user wants another.
func (l loop) announce(innerSteps int) bool {
	f := l.frame
	if f.Settings.OnIteration == nil {
		return true
	}
	return f.Settings.OnIteration(nlp.Iteration{
		Number: f.Counts.Iterations, X: f.UnscaledX(f.Current), Objective: f.Current.Given,
		Violation: f.verdict.Violation, Optimality: f.verdict.Optimality,
		Penalty: f.Progress.Penalty, StepNorm: f.Progress.StepNorm, StepLength: f.Progress.StepLength,
		InnerSteps: innerSteps, Elapsed: time.Since(l.clock.began),
	})
}

// finishing reports whether the method wants to improve on a solution.
func (l loop) finishing() bool {
	f := l.frame
	return l.finisher != nil && f.verdict.Settled && f.Counts.Iterations < f.Settings.MaxIterations && !f.Restoring() && !l.finisher.Finished()
}

// escapeSaddle moves on from a solution that is a saddle, and reports whether it
// did. The point stays on record, in case nothing better follows.
func (l loop) escapeSaddle() bool {
	f := l.frame
	exact, ok := f.curvature.(*curvature.Exact)
	if !ok || !f.verdict.Settled || f.Restoring() || f.Counts.Iterations >= f.Settings.MaxIterations || f.Settings.Method != nlp.DUST {
		return false
	}
	f.lower, f.upper = f.Lower, f.Upper
	if !l.watch.EscapeSaddle(f, exact, f.verdict, f.Random) {
		return false
	}
	f.Work.Tell("the point is a saddle; leaving it")
	f.line.Forget()
	return true
}

func (l loop) shouldStop(attempt int, wanted bool) (stop nlp.Stop, done bool) {
	f, v := l.frame, l.frame.verdict
	switch {
	case f.Restoring() && v.Holds, v.Settled, v.Status == nlp.Unbounded, l.watch.Confirmed():
		return nlp.Concluded, true
	case !wanted:
		return nlp.Cancelled, true
	case f.Counts.Iterations >= f.Settings.MaxIterations:
		return nlp.IterationLimit, true
	case f.Work.Stopped():
		return l.reason(), true
	}
	return nlp.Stalled, l.watch.Hopeless(attempt, l.best.Status == nlp.Optimal) || recovery.Strayed(f.Problem, f.Current, f.history)
}

func (l loop) stopFor(outcome search.Outcome) nlp.Stop {
	switch {
	case l.frame.Work.Stopped():
		return l.reason()
	case l.frame.verdict.Status == nlp.Infeasible:
		return nlp.Concluded
	case outcome == search.Undefined:
		return nlp.EvaluationFailed
	case outcome == search.NoSubproblem:
		return nlp.SubproblemFailed
	}
	return nlp.Stalled
}

func (l loop) followRay() {
	if f := l.frame; !l.attempts.KeepsFeasible {
		recovery.FollowRay(f.judge, f.Iterate, f.Progress.moved(), f.history)
	}
}

// leap moves to a distant point of less violation, if the judge has found one.
func (l loop) leap() bool {
	f := l.frame
	if f.verdict.Leap == 0 || l.leaps >= maxLeaps || !f.judge.Leap(f.Trial, f.Current, f.verdict.Leap) || !f.Differentiate(f.Trial) {
		return false
	}
	f.Swap()
	clear(f.Dual)
	l.leaps++
	return true
}

// renewScales chooses the scales afresh if they are due or have gone stale, and reports
// whether it did.
func (l loop) renewScales(due bool) bool {
	f := l.frame
	if f.verdict.Status == nlp.Optimal || !due && f.Counts.Iterations%reviewEvery != reviewEvery-1 || l.rescales >= maxRescales ||
		f.Restoring() || l.attempts.KeepsFeasible || f.Progress.Barrier > 0 && !due {
		return false
	}
	if l.proposeScales() < staleFactor && !due {
		return false
	}
	l.applyScales()
	l.rescales++
	return true
}

// proposeScales returns the largest rise that it proposes for a function's factor.
func (l loop) proposeScales() float64 {
	l.scaler.ProposeUnits(l.frame.Current)
	return l.scaler.ProposeFunctions(l.frame.Current, l.frame.Trial)
}

func (l loop) applyScales() {
	change := l.scaler.Apply(l.frame.Current)
	change.ConvertDuals(l.frame.Dual)
	l.best.Convert(change)
}
