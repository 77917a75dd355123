package sampling

import (
	"github.com/lsqp/lsqp/internal/qp"
	"github.com/lsqp/lsqp/internal/vec"
)

// resetCurvature scales H so that a free step would be about as long as x.
func (m *method) resetCurvature() {
	p := m.run.Current
	slope := vec.MaxAbs(p.Gradient)
	if !m.sub.feasible {
		slope = vec.MaxAbs(p.Jacobian.Values)
	}
	m.sub.hessian.Reset(max(1e-4, slope/max(1, vec.MaxAbs(p.X()))))
}

// learn is step 6, for a move from the run's Trial to its Current. Gradients jump
// at kinks, which are the samples' business, so H learns only the curvature of
// the smooth pieces, each weighted by its dual. The first phase just scales H,
// as a trust region would.
func (m *method) learn(length float64) {
	run, sub := m.run, m.sub
	if !sub.feasible {
		factor := 0.25
		if length < 1 {
			factor = min(10, 1/length)
		}
		sub.hessian.Reset(qp.Clamp(factor*sub.hessian.Diagonal()[0], 1e-12, 1e12))
		return
	}
	now, before := run.Current, run.Trial
	vec.AddScaled(m.move[:run.N], now.X(), -1, before.X())
	clear(m.change)
	for _, b := range sub.blocks {
		switch dual := sub.dual[sub.problem.N+b.first]; {
		case b.bundle != nil:
		case b.row < 0:
			for j, g := range now.Gradient {
				m.change[j] += dual * (g - before.Gradient[j])
			}
		default:
			variables, values := now.Jacobian.Row(b.row)
			_, old := before.Jacobian.Row(b.row)
			for e, j := range variables {
				m.change[j] += dual * (values[e] - old[e])
			}
		}
	}
	m.sampler.AddCurvature(m.change, m.move[:run.N], m.radius)
	for j := range run.N {
		if run.Lower[j] == run.Upper[j] {
			m.change[j] = 0
		}
	}
	sub.hessian.UpdateAfterSearch(m.move, m.change, length)
}
