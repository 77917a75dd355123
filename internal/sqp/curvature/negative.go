package curvature

import (
	"math/rand/v2"

	"github.com/lsqp/lsqp/internal/qp"
)

// Unshift makes the next Prepare give the plain Hessian at the present duals.
func (h *Exact) Unshift() {
	h.current = h.current && h.fit != gaussNewton && h.damping == 1
	h.duals, h.fit, h.floor, h.damping, h.crawling = reliable, min(h.fit, fullHessian), 0, 1, false
}

// FindNegativeCurvature looks for a direction of negative curvature that keeps the
// equalities of p, and the limits whose duals are over the threshold. Curvature above −least does not count.
func (h *Exact) FindNegativeCurvature(p *qp.Problem, boundDuals func(dst []float64), threshold, least float64, random *rand.Rand) bool {
	// Without curvature, a wrong inertia is only rounding.
	if h.hessian.Exact == nil && h.Work.Pool.MaxAbs(h.hessian.Values) == 0 {
		return false
	}
	boundDuals(h.dual[:h.N])
	copy(h.dual[h.N:], h.Dual[h.N:])
	return h.engine.FindNegativeCurvature(p, h.dual, threshold, least, random)
}

// AlongNegativeCurvature returns the estimate for the multiple of that direction whose
// largest entry is length.
func (h *Exact) AlongNegativeCurvature(p *qp.Problem, length float64) *qp.Estimate {
	return h.engine.AlongNegativeCurvature(p, h.Dual, length)
}
