package sqp

import (
	"time"

	"github.com/lsqp/lsqp/nlp"
)

const (
	// Attempts past leastAttempts only look for a feasible point, and only until
	// the run's steps times the Jacobian's size reach searchBudget.
	leastAttempts, maxAttempts, searchBudget = 4, 24, 2e7
)

// attempts runs the method from the start and, while that ends badly, from others.
func (r *Run) attempts(method Method) nlp.Stop {
	first := nlp.Concluded
	for attempt := range maxAttempts {
		if attempt > 0 && !r.restart(attempt, first) {
			continue
		}
		r.attempt = attempt
		stop := r.iterate(method)
		if !limited(stop) && r.Verdict.Status == nlp.Violated && r.best.Status == nlp.Violated && !r.keepsFeasible() {
			stop = r.restore(method, stop)
		}
		switch {
		case limited(stop):
			return stop
		case r.best.Status == nlp.Optimal || r.best.Status == nlp.Unbounded:
			return nlp.Concluded
		case r.keepsFeasible() && r.best.Violation <= r.Settings.ViolationTolerance:
			return stop
		case r.best.proved:
			return nlp.Concluded
		case attempt == 0:
			first = stop
		}
		steps := r.counts.Iterations + r.Work.Sweeps + r.Work.NewtonSteps
		spent := float64(steps) * float64(r.N+r.Current.Jacobian.Nonzeros())
		if attempt+1 >= leastAttempts && (r.best.Violation <= r.Settings.ViolationTolerance || spent > searchBudget) {
			break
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

func limited(stop nlp.Stop) bool {
	return stop == nlp.IterationLimit || stop == nlp.TimeLimit || stop == nlp.Cancelled
}

// iterate is the main loop of one attempt.
func (r *Run) iterate(method Method) nlp.Stop {
	r.watch, r.rescales = newProgressWatch(0, r.counts.Iterations), 0
	r.setOut(method)
	for inner := 0; ; {
		r.watch.observe(r)
		wanted := r.announce(inner)
		escaped := wanted && r.Verdict.Settled && !r.restoring && r.escapeSaddle()
		switch {
		case r.restoring && r.Verdict.Violation <= r.Settings.ViolationTolerance:
			return nlp.Concluded
		case escaped:
		case r.Verdict.Settled || r.Verdict.Status == nlp.Unbounded || r.watch.confirmed(r.Verdict):
			return nlp.Concluded
		case !wanted:
			return nlp.Cancelled
		case r.counts.Iterations >= r.Settings.MaxIterations:
			return nlp.IterationLimit
		case r.Work.Stopped():
			return r.clock.reason()
		case r.watch.hopeless(r):
			return nlp.Stalled
		}
		before := r.Work.Sweeps + r.Work.NewtonSteps
		if !escaped {
			if outcome := method.Step(); outcome != Moved {
				return r.stopFor(outcome)
			}
		}
		inner = r.Work.Sweeps + r.Work.NewtonSteps - before
		r.counts.Iterations++
		r.followRay()
		r.judgeCurrent()
		if !r.Verdict.Settled && r.staleScales() {
			r.rescale()
			r.watch, r.rescales = newProgressWatch(r.watch.escapes, r.watch.began), r.rescales+1
			r.setOut(method)
		}
	}
}

// setOut makes everything forget the way to the current point.
func (r *Run) setOut(method Method) {
	r.Progress = Progress{}
	r.search.reset(r.Current)
	r.waivers.reset()
	r.Curvature.Reset()
	r.judgeCurrent()
	method.Start(r.attempt)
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
	if !r.restoring {
		r.remember(r.Current, y, r.Verdict)
	}
}

func (r *Run) announce(innerSteps int) bool {
	if r.Settings.OnIteration == nil {
		return true
	}
	return r.Settings.OnIteration(nlp.Iteration{
		Number: r.counts.Iterations, X: r.unscaledX(r.Current),
		Objective: r.Current.given,
		Violation: r.Verdict.Violation, Optimality: r.Verdict.Optimality,
		Penalty: r.Progress.Penalty, StepNorm: r.Progress.StepNorm, StepLength: r.Progress.StepLength,
		InnerSteps: innerSteps, Elapsed: time.Since(r.clock.began),
	})
}
