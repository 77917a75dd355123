package curvature

import (
	"cmp"
	"math"

	"github.com/lsqp/lsqp/internal/linalg/kkt"
	"github.com/lsqp/lsqp/internal/linalg/vec"
	"github.com/lsqp/lsqp/internal/sqp/scaled"
)

// learnFit chooses the next matrix of a fit, after Fletcher and Xu (1987). While
// the squares fall fast their own curvature matters little, and the Gauss-Newton
// matrix is the safer one, as it is where the Hessian is indefinite. Near a minimum
// with large residuals only the Hessian converges quickly.
func (h *Exact) learnFit(shifted bool) {
	if !h.fit {
		return
	}
	squares := func(p *scaled.Point) float64 { return math.Abs(p.Given - h.Structure.Offset) }
	fast := squares(h.Current) < 0.8*squares(h.Trial)
	h.convex = h.convex && !h.gaussNewton
	h.gaussNewton = fast || shifted && !h.gaussNewton
}

// Plain returns the system of the current point's Hessian at these row duals, or
// of its Gauss-Newton matrix, without a shift. The next solve starts afresh.
func (h *Exact) Plain(y []float64, gaussNewton bool) *kkt.Shifted {
	pool := h.Work.Pool
	h.SetGaussNewton(gaussNewton)
	h.source.Fill(h.Current, y)
	h.system.Reset()
	h.system.Precise = true
	h.system.Unit = cmp.Or(max(min(1, pool.MaxAbs(h.Current.Gradient)), pool.MaxAbs(h.hessian.Values)/1000), 1)
	vec.Fill(h.system.Metric, 1)
	h.equilibrate()
	return h.system
}
