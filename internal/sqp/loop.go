package sqp

import (
	"math"
	"time"

	"github.com/lsqp/lsqp/nlp"
)

const (
	maxAttempts = 4
	// An infeasible stationary point must hold for this many iterations.
	confirmations = 3
	// maxIdle iterations without measurable progress end an attempt.
	maxIdle = 50
)

// attempts runs the method from the start and, while that ends badly, from others.
func (r *Run) attempts(method Method) nlp.Stop {
	first := nlp.Concluded
	for attempt := range maxAttempts {
		if attempt > 0 && !r.restart(attempt, first) {
			continue
		}
		stop := r.iterate(method, attempt)
		switch {
		case stop == nlp.IterationLimit || stop == nlp.TimeLimit || stop == nlp.Cancelled:
			return stop
		case r.best.Status == nlp.Optimal || r.best.Status == nlp.Unbounded:
			return nlp.Concluded
		case r.keepsFeasible() && r.best.Violation <= r.Settings.ViolationTolerance:
			return stop
		case attempt == 0:
			first = stop
		}
	}
	switch {
	case r.Work.Stopped():
		return r.clock.reason()
	case r.best.Status == nlp.Infeasible:
		return nlp.Concluded
	case first == nlp.Concluded:
		return nlp.Stalled
	}
	return first
}

// iterate is the main loop of one attempt.
func (r *Run) iterate(method Method, attempt int) nlp.Stop {
	r.Progress = Progress{}
	r.watch = progressWatch{error: math.Inf(1), violation: math.Inf(1)}
	r.search.reset(r.Current)
	r.Curvature.Reset()
	r.judgeCurrent()
	method.Start(attempt)
	for inner := 0; ; {
		r.watch.observe(r)
		wanted := r.announce(inner)
		switch {
		case r.Verdict.Settled || r.Verdict.Status == nlp.Unbounded || r.watch.stationary >= confirmations:
			return nlp.Concluded
		case !wanted:
			return nlp.Cancelled
		case r.counts.Iterations >= r.Settings.MaxIterations:
			return nlp.IterationLimit
		case r.Work.Stopped():
			return r.clock.reason()
		case r.watch.idle >= maxIdle:
			return nlp.Stalled
		}
		before := r.Work.Sweeps + r.Work.NewtonSteps
		if outcome := method.Step(); outcome != Moved {
			return r.stopFor(outcome)
		}
		inner = r.Work.Sweeps + r.Work.NewtonSteps - before
		r.counts.Iterations++
		r.judgeCurrent()
	}
}

func (r *Run) stopFor(outcome Outcome) nlp.Stop {
	switch {
	case r.Work.Stopped():
		return r.clock.reason()
	case r.Verdict.Status == nlp.Infeasible:
		return nlp.Concluded
	case outcome == Undefined:
		return nlp.EvaluationFailed
	case outcome == NoSubproblem:
		return nlp.SubproblemFailed
	}
	return nlp.Stalled
}

func (r *Run) judgeCurrent() {
	y := r.Dual[r.N:]
	r.Verdict = r.judge(r.Current, y)
	// Where the objective is flat the subproblem's duals reflect only its Hessian
	// model, and zero duals are the right ones.
	if v := r.Verdict; v.Violation <= r.Settings.ViolationTolerance && !v.Settled && v.multiplier > 0 &&
		r.Work.Pool.MaxAbs(r.Current.Gradient) <= r.Settings.Tolerance*v.gradient {
		y = r.noDuals
		r.Verdict = r.judge(r.Current, y)
	}
	r.remember(r.Current, y, r.Verdict)
}

func (r *Run) announce(innerSteps int) bool {
	if r.Settings.OnIteration == nil {
		return true
	}
	return r.Settings.OnIteration(nlp.Iteration{
		Number: r.counts.Iterations, X: r.unscaledX(r.Current),
		Objective: r.scale.sense * r.Current.Objective / r.scale.objective,
		Violation: r.Verdict.Violation, Optimality: r.Verdict.Optimality,
		Penalty: r.Progress.Penalty, StepNorm: r.Progress.StepNorm, StepLength: r.Progress.StepLength,
		InnerSteps: innerSteps, Elapsed: time.Since(r.clock.began),
	})
}

// progressWatch notices an attempt that has stopped getting anywhere.
type progressWatch struct {
	// error is the least so far; objective and violation are those of the last
	// iterate that made progress.
	error, objective, violation float64
	// idle counts iterations since then, and stationary those in a row at an
	// infeasible stationary point.
	idle, stationary int
}

func (w *progressWatch) observe(r *Run) {
	p, v := r.Current, r.Verdict
	if w.stationary++; v.Status != nlp.Infeasible {
		w.stationary = 0
	}
	current := max(v.Violation, v.Optimality)
	lessViolated := p.Violation < (1-1e-3)*w.violation && v.Violation > r.Settings.ViolationTolerance
	lower := p.Objective < w.objective-1e-11*math.Abs(w.objective)
	if w.idle++; current < 0.9*w.error || lessViolated || lower {
		w.idle, w.error, w.objective, w.violation = 0, min(w.error, current), p.Objective, p.Violation
	}
}
