package curvature

import (
	"fmt"
	"math"

	"github.com/lsqp/lsqp/internal/linalg"
	"github.com/lsqp/lsqp/internal/linalg/kkt"
	"github.com/lsqp/lsqp/internal/linalg/vec"
	"github.com/lsqp/lsqp/internal/parallel"
	"github.com/lsqp/lsqp/internal/qp"
	"github.com/lsqp/lsqp/internal/qp/activeset"
	"github.com/lsqp/lsqp/internal/qp/interior"
	"github.com/lsqp/lsqp/internal/sqp/algorithm"
	"github.com/lsqp/lsqp/internal/sqp/scaled"
	"github.com/lsqp/lsqp/internal/sqp/search"
)

// Exact is B = ∇²L + δ·M with M near diag(1/max(1, |xⱼ|)). The engine raises
// δ as the inertia demands, from a floor that follows the line search in the
// manner of Levenberg and Marquardt.
type Exact struct {
	site
	hessian *linalg.Symmetric
	source  source
	system  *kkt.Shifted
	engine  *activeset.Engine
	floor   float64
	// damping is the share of the duals that goes into the Hessian. It falls while crawling.
	damping  float64
	crawling bool
	options  Options
	fit      fitMatrix
	duals    dualQuality
	// shifted counts the barrier steps since a shift of zero was tried.
	shifted int
	// current is set while the Hessian's values belong to the current point, and convex if
	// the last subproblem needed no shift.
	current, convex bool
	dual            []float64
}

// dualQuality says whether least-squares duals should replace the iterate's. Those that owe
// more to δ or the penalty than to the problem feed back: a large δ gives large duals, hence a
// large Hessian and a larger δ.
type dualQuality int

const (
	reliable dualQuality = iota
	unknown
	inflated
	// partlyInflated spares the capped ones, whose rows no step can meet.
	partlyInflated
)

// source gives the Hessian its values.
type source interface {
	// Fill does so for a point and its row duals.
	Fill(at *scaled.Point, y []float64)
}

// newExact returns the model, whose system still lacks its matrix.
func newExact(at site, hessian *linalg.Symmetric, values source) *Exact {
	system := kkt.NewShifted(at.N, at.M, hessian)
	return &Exact{
		site: at, hessian: hessian, source: values, system: system, engine: activeset.New(at.N, at.M, system, at.Work),
		dual: make([]float64, at.N+at.M),
	}
}

// Engine implements Model.
func (h *Exact) Engine() qp.Engine { return h.engine }

// Interior implements Model.
func (h *Exact) Interior(*qp.Problem) *interior.Solver { return h.engine.Interior() }

// Trust implements Model.
func (h *Exact) Trust() search.Trust {
	trust := search.Trust{Reach: exactReach, Shortest: shortStep, Regularized: h.system.Shift > 0}
	if h.fit == gaussNewton {
		trust.Reach = gaussNewtonReach
	}
	if h.plain() {
		trust.Shortest = algorithm.ShortestStep
	}
	return trust
}

// plain reports whether short steps are left to the line search, and raise no
// floor: if the subproblem is convex with linear rows, where Newton's direction
// is the better one, or if the options say so.
func (h *Exact) plain() bool {
	return h.options.Plain || h.system.Shift == 0 && h.AllRowsLinear() && h.fit != gaussNewton
}

// Mul implements Model.
func (h *Exact) Mul(dst, d []float64) { h.system.MulHessian(dst, d) }

// Begin implements Model.
func (h *Exact) Begin(afresh bool) { h.system.Restart(afresh) }

func (h *Exact) describe() string {
	note := fmt.Sprintf("exact Hessian; nonzeros: %d", h.hessian.Nonzeros())
	if h.hessian.Exact != nil {
		note = "exact Hessian, by its products"
	} else if h.system.Factored() {
		note += fmt.Sprintf(", and %d in the factor", h.system.Nonzeros())
	}
	return note
}

// obstacle says why the model's systems are too hard at the current point, or is "".
func (h *Exact) obstacle() string {
	h.system.Survey(h.hessian, h.Current.Jacobian)
	if h.system.Struggling() {
		return "because iteration with the exact one does not converge, and a factor is ruled out"
	}
	return ""
}

// Reset implements Model.
func (h *Exact) Reset(options Options) {
	if options.Continue {
		h.options, h.current, h.convex, h.system.Precise = options, false, false, false
		return
	}
	h.Restart()
	h.options, h.fit, h.damping, h.crawling, h.convex = options, noFit, 1, false, false
	if options.Warm {
		return
	}
	h.duals = unknown
	if _, given := h.source.(*scaled.Hessian); given && h.IsFit() && !options.Plain && h.M == 0 {
		h.fit = gaussNewton
	}
}

// Restart implements Model.
func (h *Exact) Restart() {
	h.system.Reset()
	h.engine.Region = activeset.Region{}
	h.floor, h.current, h.duals, h.shifted = 0, false, reliable, 0
}

// AssumeConvex implements Model.
func (h *Exact) AssumeConvex(equalities bool) { h.system.AssumeConvex(equalities) }

// Prepare implements Model.
func (h *Exact) Prepare(p *qp.Problem, multiplier float64) {
	pool := h.Work.Pool
	if !h.current {
		parallel.For(pool, h.N, h, func(h *Exact, lo, hi int) {
			for j, x := range h.Current.Values[lo:hi] {
				h.system.Metric[lo+j] = 1 / vec.Larger(1, math.Abs(x))
			}
		})
		h.system.Unit, h.system.Price = max(1, multiplier/large), multiplier
		// The levels of an iterative system are chosen from its first matrix, which needs a Hessian.
		if h.duals != reliable && !h.AllRowsLinear() && !h.ignoresRows() && (h.duals != unknown || h.system.Factored()) {
			h.estimateDuals(p, multiplier)
		}
		h.SetGaussNewton(h.fit == gaussNewton)
		h.source.Fill(h.Current, h.dampedDuals(multiplier))
		// The regularisation must stay far below the curvature, also once the
		// objective has become much flatter than it started.
		if steepest := pool.MaxAbs(h.Current.Gradient); steepest > 0 {
			h.system.Unit = max(min(1, steepest), min(large*h.system.Unit, pool.MaxAbs(h.hessian.Values))/large, leastUnit)
		}
		h.equilibrate()
		h.current, h.duals = true, reliable
	}
	h.system.Shift = h.floor
}

// equilibrate weighs the metric by the sizes of the Hessian's rows, and keeps its
// geometric mean, so that a shift damps badly scaled variables alike.
func (h *Exact) equilibrate() {
	pool, n := h.Work.Pool, h.N
	exponents := parallel.Sum(pool, n, h, func(h *Exact, lo, hi int) float64 {
		metric, weight, sum := h.system.Metric, rowWeight/h.system.Unit, 0
		for j := lo; j < hi; j++ {
			weighed := metric[j] + weight*h.hessian.RowSize(j)
			sum += int(math.Float64bits(weighed)>>42) - int(math.Float64bits(metric[j])>>42)
			metric[j] = weighed
		}
		return float64(sum) / 1024
	})
	pool.Scale(h.system.Metric, math.Exp2(-exponents/float64(n)), h.system.Metric)
}

// estimateDuals takes the least-squares duals if they are smaller.
func (h *Exact) estimateDuals(p *qp.Problem, multiplier float64) {
	pool := h.Work.Pool
	pool.Copy(h.dual, h.Dual)
	if !h.engine.LeastSquares(p, h.dual, h.duals == partlyInflated) {
		return
	}
	limit := multiplier
	if h.duals == unknown {
		limit = large
	}
	if pool.MaxAbs(h.dual[h.N:]) <= limit {
		for k := h.N; k < len(h.dual); k++ {
			h.Dual[k] = p.Admit(k, h.dual[k])
		}
	}
}

// metricNorms returns dᵀMd and ‖Md‖∞.
func (h *Exact) metricNorms(step []float64) (squared, largest float64) {
	pool, weighted := h.Work.Pool, h.dual[:h.N]
	vec.Mul(weighted, h.system.Metric, step)
	return parallel.Sum(pool, h.N, [2][]float64{weighted, step}, func(v [2][]float64, lo, hi int) (sum float64) {
		for j := lo; j < hi; j++ {
			sum += v[0][j] * v[1][j]
		}
		return sum
	}), pool.MaxAbs(weighted)
}

// Learn implements Model.
func (h *Exact) Learn(estimate *qp.Estimate, move search.Move) {
	shift := h.system.Shift
	h.current, h.convex = false, shift == 0 && h.system.Proved()
	h.learnFit(shift > 0)
	h.learnDamping(shift, move.Length)
	if estimate == nil {
		h.learnFromBarrier(move)
		return
	}
	h.learnRadius(estimate, move)
	var squared, largest float64
	if shift > 0 || move.Length < shortStep {
		squared, largest = h.metricNorms(estimate.Primal)
	}
	if estimate.Elastic || shift > 0 && shift*largest > h.Work.Pool.MaxAbs(h.Trial.Gradient) {
		h.duals = inflated
		if estimate.Violation > stuckShare*h.Trial.Violation {
			h.duals = partlyInflated
		}
	}
	switch {
	case move.Length < shortStep && !h.plain():
		seen := max(math.Abs(estimate.Curvature), move.Predicted) / squared
		h.floor = max(shift, seenShare*seen) * min(rise, 1/move.Length)
	case move.Length >= 1 && move.Misfit < goodFit:
		h.floor /= fastFall
	case move.Length >= 1:
		h.floor /= fall
	}
	if !(h.floor > 1/extreme && h.floor < extreme) {
		h.floor = 0
	}
}

// learnFromBarrier lowers the shift as Wächter and Biegler do, but tries without
// one only now and then, since each failure costs a factorization. A step
// that the search cut short raises it. One that the boundary cut short holds it, since a lower
// shift would only stretch the direction further along its least curvature.
func (h *Exact) learnFromBarrier(move search.Move) {
	h.floor = 0
	if move.Length < shortStep {
		step := h.engine.Interior().Step()
		squared, _ := h.metricNorms(step)
		h.system.MulHessian(h.dual[:h.N], step)
		h.floor = min(extreme, max(h.system.Shift, seenShare*math.Abs(vec.Dot(step, h.dual))/squared)*min(rise, 1/move.Length))
		h.shifted = 0
		return
	}
	if h.system.Shift > 0 && move.Taken < blockedStep {
		h.floor = h.system.Shift
		return
	}
	h.shifted++
	if h.system.Shift == 0 || h.shifted%unshiftEvery == 0 {
		h.shifted = 0
		h.system.Expect(h.system.Shift)
		return
	}
	h.floor = h.system.Shift / barrierFall
}

// IncreaseRegularization implements Model.
func (h *Exact) IncreaseRegularization(estimate *qp.Estimate, penalty float64) {
	seen := flat * h.system.Unit
	if estimate != nil && estimate.LongestStep > 0 {
		squared, _ := h.metricNorms(estimate.Primal)
		predicted := penalty*(h.Current.Violation-estimate.Violation) - estimate.Slope
		seen = max(math.Abs(estimate.Curvature), min(math.Abs(predicted), math.Abs(estimate.Slope))) / squared
	}
	h.floor = min(extreme, rise*max(h.system.Shift, seen, leastUnit))
}
