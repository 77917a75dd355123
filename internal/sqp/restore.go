package sqp

import "github.com/lsqp/lsqp/nlp"

// restore follows an attempt that failed at an infeasible point. It runs the
// method without the objective, which ends at a stationary point of the violation
// far more reliably than a huge penalty does. If that point is feasible, the
// attempt goes on from there.
func (r *Run) restore(method Method, failure nlp.Stop) nlp.Stop {
	r.Note("no progress; minimising the violation alone")
	if r.strayed() {
		r.placeNearStart(boundPush, 0)
	} else if r.best.violation < r.Current.Violation {
		copy(r.Current.Values, r.best.values)
	}
	if !r.dropObjective(true) {
		r.dropObjective(false)
		return failure
	}
	clear(r.Dual)
	stop := r.iterate(method)
	if !r.dropObjective(false) {
		return failure
	}
	r.judgeCurrent()
	switch {
	case limited(stop) || r.Verdict.Status == nlp.Infeasible:
		return stop
	case r.Verdict.Status == nlp.Violated:
		return failure
	}
	clear(r.Dual)
	return r.iterate(method)
}

// Restoring reports whether the objective is left out. The penalty is then a
// mere scale.
func (r *Run) Restoring() bool { return r.restoring }

// dropObjective replaces the objective by zero, or puts it back, and reports
// whether the current point can be evaluated.
func (r *Run) dropObjective(drop bool) bool {
	r.restoring, r.warm = drop, false
	return r.Evaluate(r.Current) && r.Differentiate(r.Current)
}

// objectiveFactor turns the user's objective into the one that the methods see.
func (r *Run) objectiveFactor() float64 {
	if r.restoring {
		return 0
	}
	return r.scale.sense * r.scale.objective
}
