package sqp

import "github.com/lsqp/lsqp/nlp"

const maxEscapes = 5

// escapeSaddle tries to leave a point that meets the first-order conditions,
// along a direction of negative curvature. It reports whether it moved. The
// point stays on record, in case nothing better follows.
func (r *Run) escapeSaddle() bool {
	h, ok := r.Curvature.(*exactHessian)
	if !ok || r.warm || r.Degenerate() || r.watch.escapes >= maxEscapes || h.convex ||
		r.counts.Iterations >= r.Settings.MaxIterations || r.Settings.Method != nlp.DUST {
		return false
	}
	h.suspect, h.floor = false, 0
	r.Linearize()
	r.Subproblem.Penalty = max(r.Subproblem.Penalty, 2*r.Verdict.multiplier)
	resolution := r.Resolution()
	for j := range h.dual[:r.N] {
		h.dual[j] = -r.Current.Gradient[j] - r.pull[j]
	}
	copy(h.dual[r.N:], r.Dual[r.N:])
	if !h.engine.FindConcavity(&r.Subproblem, h.dual, 10*resolution.Stationarity, r.random) {
		return false
	}
	// The step must buy more than the tolerances can hide.
	gain := 100 * resolution.Objective
	for _, reach := range [...]float64{1, -1, 0.1, -0.1, 0.01, -0.01} {
		estimate := h.engine.AlongConcavity(&r.Subproblem, r.Dual, reach*max(1, r.Work.Pool.MaxAbs(r.Current.X())))
		search := Search{Weight: 1.5*r.Verdict.multiplier + 1e-3, Armijo: 1, Predicted: gain, Shortest: 1, Monotone: true}
		if move, outcome := r.LineSearch(estimate, search); outcome == Moved {
			r.Note("the point is a saddle; leaving it")
			r.Accept(estimate, move)
			r.search.count, h.floor = 0, h.system.Shift
			r.watch = newProgressWatch(r.watch.escapes+1, r.counts.Iterations)
			return true
		}
	}
	return false
}
