package sqp

import (
	"math"

	"github.com/lsqp/lsqp/internal/kkt"
	"github.com/lsqp/lsqp/internal/newtonqp"
	"github.com/lsqp/lsqp/internal/parallel"
	"github.com/lsqp/lsqp/internal/qp"
)

// exactHessian is B = ∇²L + δ·M with M = diag(1/max(1, |xⱼ|)). The engine raises
// δ as the inertia demands, from a floor that follows the line search in the
// manner of Levenberg and Marquardt.
type exactHessian struct {
	run     *Run
	hessian *qp.Symmetric
	system  *kkt.Shifted
	engine  *newtonqp.Engine
	floor   float64
	// current is set while the Hessian's values belong to the current point.
	current bool
	// suspect is set when the duals owe more to δ or the penalty than to the
	// problem. Left alone they feed back: a large δ gives large duals, hence a
	// large Hessian and a larger δ. keepCapped spares the capped ones.
	suspect, keepCapped, first bool
	weights, dual              []float64
}

func newExactHessian(r *Run, hessian *qp.Symmetric, matrix *kkt.Matrix) *exactHessian {
	system := kkt.NewShifted(matrix, hessian)
	return &exactHessian{
		run: r, hessian: hessian, system: system, engine: newtonqp.New(r.N, r.M, system, r.Work),
		weights: make([]float64, r.M), dual: make([]float64, r.N+r.M),
	}
}

func (h *exactHessian) Engine() qp.Engine { return h.engine }
func (h *exactHessian) Reach() float64    { return 100 }
func (h *exactHessian) Damped() bool      { return h.system.Shift > 0 }

func (h *exactHessian) Mul(dst, d []float64) { h.system.MulHessian(dst, d) }

func (h *exactHessian) Reset() {
	h.system.Reset()
	h.engine.Reset()
	h.floor, h.current, h.keepCapped = 0, false, false
	h.first = !h.run.warm
	h.suspect = h.first
}

func (h *exactHessian) Prepare() {
	r, pool := h.run, h.run.Work.Pool
	if !h.current {
		parallel.For(pool, r.N, h, func(h *exactHessian, lo, hi int) {
			for j, x := range h.run.Current.Values[lo:hi] {
				h.system.Metric[lo+j] = 1 / qp.Larger(1, math.Abs(x))
			}
		})
		h.system.Unit = max(1, r.Verdict.multiplier/1000)
		if h.suspect && !r.AllRowsLinear() {
			h.cleanDuals()
		}
		r.hessianAt(h.hessian, r.Current, r.Dual[r.N:], h.weights)
		h.current, h.suspect, h.first = true, false, false
	}
	h.system.Shift = h.floor
}

// cleanDuals takes the least-squares duals if they are smaller.
func (h *exactHessian) cleanDuals() {
	r, pool := h.run, h.run.Work.Pool
	pool.Copy(h.dual, r.Dual)
	if !h.engine.LeastSquares(&r.Subproblem, h.dual, h.keepCapped) {
		return
	}
	limit := r.Verdict.multiplier
	if h.first {
		limit = 1000
	}
	if pool.MaxAbs(h.dual[r.N:]) <= limit {
		for k := r.N; k < len(h.dual); k++ {
			r.Dual[k] = r.Subproblem.Admit(k, h.dual[k])
		}
	}
}

// metricNorms returns dᵀMd and ‖Md‖∞.
func (h *exactHessian) metricNorms(step []float64) (squared, largest float64) {
	t := parallel.Reduce(h.run.Work.Pool, h.run.N, [2][]float64{h.system.Metric, step}, func(v [2][]float64, lo, hi int) (t parallel.Totals) {
		var squared, largest float64
		for j := lo; j < hi; j++ {
			weighted := v[0][j] * v[1][j]
			squared += weighted * v[1][j]
			largest = qp.Larger(largest, math.Abs(weighted))
		}
		t.Sum[0], t.Max[0] = squared, largest
		return t
	})
	return t.Sum[0], t.Max[0]
}

func (h *exactHessian) Learn(estimate *qp.Estimate, move Move) {
	r, shift := h.run, h.system.Shift
	h.current = false
	h.suspect, h.keepCapped = estimate.Elastic, estimate.Violation > 0.9*r.Trial.Violation
	if shift == 0 && move.Length >= 0.2 {
		return
	}
	squared, largest := h.metricNorms(estimate.Primal)
	h.suspect = h.suspect || shift*largest > r.Work.Pool.MaxAbs(r.Trial.Gradient)
	switch {
	case move.Length < 0.2:
		seen := max(math.Abs(estimate.Curvature), move.Predicted) / squared
		h.floor = max(shift, 0.1*seen) * min(10, 1/move.Length)
	case move.Length >= 1 && move.Misfit < 0.1:
		h.floor /= 400
	case move.Length >= 1:
		h.floor /= 4
	}
	if !(h.floor > 1e-30 && h.floor < 1e30) {
		h.floor = 0
	}
}

func (h *exactHessian) Stiffen(estimate *qp.Estimate) {
	seen := 1e-4 * h.system.Unit
	if estimate != nil && estimate.LongestStep > 0 {
		squared, _ := h.metricNorms(estimate.Primal)
		predicted := h.run.Progress.Penalty*(h.run.Current.Violation-estimate.Violation) - estimate.Slope
		seen = max(math.Abs(estimate.Curvature), min(math.Abs(predicted), math.Abs(estimate.Slope))) / squared
	}
	h.floor = min(1e30, 10*max(h.system.Shift, seen, 1e-12))
}
