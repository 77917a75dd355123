package activeset

import (
	"math"
	"math/rand/v2"

	"github.com/lsqp/lsqp/internal/linalg/vec"
	"github.com/lsqp/lsqp/internal/qp"
)

// FindNegativeCurvature looks for a direction of negative curvature that keeps the
// equalities, and the limits whose duals are over the threshold. It uses inverse
// iteration with the least shift that makes the system convex, and finds nothing if the given one does.
func (e *Engine) FindNegativeCurvature(p *qp.Problem, dual []float64, threshold, least float64, random *rand.Rand) bool {
	a, system, n := &e.active, e.system, p.N
	e.inInterior = false
	for k, y := range dual {
		a.diagonal[k] = 0
		if active := p.Lower[k] == p.Upper[k] || math.Abs(y) > threshold; active == (k < n) {
			a.diagonal[k] = vec.Inf
		}
	}
	if !system.FactorBarely(p.Jacobian, a.diagonal, least) || system.Shift == least {
		return false
	}
	system.Precise = true
	defer func() { system.Precise = false }()
	clear(a.rhs)
	step := a.solution[:n]
	for j := range step {
		// Leaning away from the nearer bound spares the direction some clipping.
		step[j] = math.Copysign(random.Float64(), p.Lower[j]/2+p.Upper[j]/2) + startNoise*random.NormFloat64()
	}
	for left := inverseIterations; left > 0; left-- {
		for j, entry := range step {
			if a.diagonal[j] == 0 {
				a.rhs[j] = entry * system.Metric[j]
			}
		}
		accuracy := roughSolve
		if left == 1 {
			accuracy = lastSolve
		}
		system.Solve(a.solution, a.rhs, accuracy)
		size := vec.MaxAbs(step)
		if !(size > 0 && vec.Finite(size)) || e.work.Stopped() {
			return false
		}
		vec.Scale(step, 1/size, step)
		if left > 2 && !system.Factored() && e.curvesDown(step) {
			left = 2 // an iterative solve is too dear to spend on a better direction
		}
	}
	copy(a.values, step)
	return e.curvesDown(step)
}

// curvesDown reports whether the Hessian, without its shift, has negative curvature along a step.
func (e *Engine) curvesDown(step []float64) bool {
	e.system.MulHessian(e.active.curved, step)
	return vec.Dot(step, e.active.curved) < e.system.Shift*vec.WeightedDot(e.system.Metric, step, step)
}

// AlongNegativeCurvature returns the estimate for a multiple of the direction that
// FindNegativeCurvature found, whose largest entry is 1.
func (e *Engine) AlongNegativeCurvature(p *qp.Problem, dual []float64, length float64) *qp.Estimate {
	pool, estimate := e.work.Pool, e.estimate
	pool.Scale(e.active.curved, length, e.active.values[:p.N])
	estimate.Project(pool, p, e.active.curved, dual)
	e.system.MulHessian(estimate.Curved, estimate.Primal[:p.N])
	estimate.Measure(pool, p)
	return estimate
}
