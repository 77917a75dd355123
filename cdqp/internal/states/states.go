// Package states solves KKT systems by eliminating the states: a square set of variables that
// the rows determine from the others, the controls. It suits time stepping, where the states'
// matrix is block triangular with a block for each step.
//
// Each row gets a slack e = Dy·y, which costs e²/(2·Dy), so that all rows are equations
// [A −I] z = by. Conjugate gradients then minimise over the controls alone. A product with their
// reduced Hessian is a simulation forward in time, a product with B, and an adjoint solve backward.
// The number of iterations does not grow with the mesh (Biros and Ghattas, 2005).
package states

import (
	"math"

	"github.com/lsqp/lsqp/internal/linalg"
	"github.com/lsqp/lsqp/internal/linalg/kkt"
	"github.com/lsqp/lsqp/internal/linalg/krylov"
	"github.com/lsqp/lsqp/internal/linalg/vec"
	"github.com/lsqp/lsqp/internal/parallel"
)

// Elimination implements kkt.Method.
type Elimination struct {
	work   *linalg.Work
	blocks *kkt.Blocks
	basis  *basis
	// excess counts the iterations that a better basis might have saved.
	excess int
	// searched is set once a basis has been searched for the present blocks, and tooDense once a search has failed.
	searched, tooDense bool
	reduced
}

// reduced is the state of a solve. Its vectors have an entry for each variable and each slack,
// except for the duals.
type reduced struct {
	task *kkt.Task
	// z is the solution, with the duals y. The residual and the directions u and p are zero on the basis,
	// and move is p with the states that follow from it.
	z, residual, u, p, move, image []float64
	y, yMove                       []float64
	concave                        bool
}

// New returns the method.
func New(work *linalg.Work) *Elimination { return &Elimination{work: work} }

func (s *Elimination) String() string { return "state elimination" }

// Survey implements kkt.Method.
func (s *Elimination) Survey(b *kkt.Blocks) kkt.Fit {
	s.Forget()
	s.tooDense = false
	if b.Jacobian.Rows == 0 || b.Jacobian.Exact != nil {
		return kkt.Unsuited
	}
	return kkt.Usable
}

// Estimate implements kkt.Method.
func (s *Elimination) Estimate(b *kkt.Blocks) kkt.Cost {
	cost := kkt.Cost{Iterations: otherIterations, Flops: iterationFlops * b.Entries()}
	a := b.Jacobian
	s.basis = newBasis(a, dominant(a, mobilities(b)), s.work)
	if s.basis != nil && float64(s.basis.largest) <= stepShare*float64(a.Rows) && 2*len(s.basis.slacks) < a.Rows && len(s.basis.levels) >= 1/stepShare {
		cost.Iterations = stepIterations
	}
	return cost
}

// Forget implements kkt.Method.
func (s *Elimination) Forget() { s.basis, s.blocks, s.reduced, s.excess = nil, nil, reduced{}, 0 }

// TestsCurvature implements kkt.Method.
func (s *Elimination) TestsCurvature() bool { return true }

// Prepare implements kkt.Method. It keeps the basis for as long as that serves.
func (s *Elimination) Prepare(b *kkt.Blocks) error {
	s.blocks, s.searched = b, false
	if s.z == nil {
		vector := func() []float64 { return make([]float64, len(b.Diagonal)) }
		s.reduced = reduced{
			z: vector(), residual: vector(), u: vector(), p: vector(), move: vector(), image: vector(),
			y: make([]float64, b.Jacobian.Rows), yMove: make([]float64, b.Jacobian.Rows),
		}
	}
	if s.excess > renewal && s.searchBasis() {
		return nil
	}
	if s.adopt(s.basis) == nil {
		return nil
	}
	err := s.adopt(newBasis(b.Jacobian, dominant(b.Jacobian, mobilities(b)), s.work))
	if err != nil && s.searchBasis() {
		return nil
	}
	return err
}

// searchBasis takes up the basis that elimination finds, and reports whether it could.
func (s *Elimination) searchBasis() bool {
	if s.tooDense {
		return false
	}
	b := s.blocks
	basic := eliminate(b.Jacobian, mobilities(b), int(b.Entries()), s.work)
	s.excess, s.searched, s.tooDense = 0, true, basic == nil
	return basic != nil && s.adopt(newBasis(b.Jacobian, basic, s.work)) == nil
}

// adopt factors a basis, which may be nil, and uses it if that succeeds.
func (s *Elimination) adopt(candidate *basis) error {
	if candidate == nil {
		return errSingular
	}
	n := candidate.Cols
	for k, d := range s.blocks.Diagonal {
		// A pinned variable cannot follow the controls, and a dropped row determines only its slack.
		if d == vec.Inf && candidate.basic[k] == (k < n) {
			return errSingular
		}
	}
	err := candidate.factor(s.blocks.Jacobian, fill*int(s.blocks.Entries()))
	if err == nil {
		s.basis = candidate
	}
	return err
}

// Solve implements kkt.Method.
func (s *Elimination) Solve(t *kkt.Task) kkt.Outcome {
	limit := min(t.Limit, maxIterations)
	if s.searched || s.tooDense {
		t.Limit = limit
		return s.solve(t)
	}
	// The basis may have gone stale.
	t.Limit = min(limit, slow+renewal)
	outcome := s.solve(t)
	if outcome.Reached <= t.Accuracy || outcome.Concave {
		return outcome
	}
	s.searchBasis()
	t.Limit, t.Warm = limit, true
	return s.solve(t)
}

func (s *Elimination) solve(t *kkt.Task) kkt.Outcome {
	pool, n := s.work.Pool, s.basis.Cols
	s.task, s.concave = t, false
	warm := t.Warm && t.Radius == 0 && parallel.Any(pool, len(s.p), s, (*Elimination).guessRange)
	r, norm := t.Begin()
	// The first move meets the rows with the states alone.
	pool.Clear(s.z)
	s.basis.solve(s.z, r[n:])
	s.mulHessian(s.residual, s.z)
	pool.AddScaled(s.residual[:n], r[:n], -1, s.residual[:n])
	pool.Scale(s.residual[n:], -1, s.residual[n:])
	s.reduce(s.residual, s.y)
	// That move may be a poor one, and its residual far above the system's own.
	first := min(norm, math.Sqrt(s.Precondition()))
	if warm {
		slope := pool.Dot(s.p, s.residual)
		s.Advance(slope, s.multiply())
	}
	left, steps := math.Sqrt(s.Precondition()), 0
	if left != 0 && !s.concave {
		var share float64
		share, steps = t.Minimize(s, t.Accuracy*first/left)
		left *= share / first
	}
	s.excess += max(0, steps-slow)
	pool.AddScaled(t.X[:n], t.X[:n], 1, s.z[:n])
	pool.AddScaled(t.X[n:], t.X[n:], 1, s.y)
	return kkt.Outcome{Reached: left, Descends: true, Concave: s.concave}
}

// guessRange sets the direction to the controls of an earlier solution.
func (s *Elimination) guessRange(lo, hi int) (nonzero bool) {
	for k := lo; k < hi; k++ {
		switch x := s.task.X[k]; {
		case s.basis.basic[k] || s.blocks.Diagonal[k] == vec.Inf || !vec.Finite(x):
			s.p[k] = 0
		case k < s.basis.Cols:
			s.p[k] = x
		default:
			s.p[k] = x * s.slackWeight(k)
		}
		nonzero = nonzero || s.p[k] != 0
	}
	return nonzero
}

type vectors struct {
	*Elimination
	dst, x []float64
}

// mulHessian sets dst = diag(B + Dx, Dy⁻¹)·x.
func (s *Elimination) mulHessian(dst, x []float64) {
	n := s.basis.Cols
	s.task.MulHessian(dst[:n], x[:n])
	parallel.For(s.work.Pool, len(x), vectors{s, dst, x}, func(v vectors, lo, hi int) {
		for k := lo; k < hi; k++ {
			switch d := v.blocks.Diagonal[k]; {
			case d == vec.Inf:
				v.dst[k] = 0
			case k < v.basis.Cols:
				v.dst[k] += (d + v.blocks.Regularization(k)) * v.x[k]
			default:
				v.dst[k] = v.x[k] / v.slackWeight(k)
			}
		}
	})
}

// slackWeight is Dy, kept from zero. A basic slack of a hard row belongs to one that depends on others,
// and its dual is the row's rounding error over this weight.
func (s *Elimination) slackWeight(k int) float64 {
	least := leastSlack
	if s.basis.basic[k] {
		least = leastBasicSlack
	}
	return vec.Larger(s.blocks.Diagonal[k], least/s.blocks.Weights[k])
}

// reduce finds the duals y that balance a gradient on the basis, and leaves in it what remains on the controls.
func (s *Elimination) reduce(gradient, y []float64) {
	s.basis.solveTransposed(y, gradient)
	parallel.For(s.work.Pool, len(gradient), vectors{s, gradient, y}, func(v vectors, lo, hi int) {
		b := substitution{basis: v.basis, y: v.x, rhs: v.dst}
		for k := lo; k < hi; k++ {
			switch {
			case b.basic[k] || v.blocks.Diagonal[k] == vec.Inf:
				v.dst[k] = 0
			case k < b.Cols:
				v.dst[k] = b.columnResidual(int32(k))
			default:
				v.dst[k] += v.x[k-b.Cols]
			}
		}
	})
}

// Precondition implements krylov.Recurrence, with the controls' own diagonal.
func (s *Elimination) Precondition() float64 {
	return parallel.Sum(s.work.Pool, len(s.u), s, func(s *Elimination, lo, hi int) float64 {
		for k := lo; k < hi; k++ {
			weight := s.blocks.Weights[k]
			if k >= s.basis.Cols && weight > 0 {
				weight = s.slackWeight(k)
			}
			s.u[k] = weight * s.residual[k]
		}
		return vec.Dot(s.u[lo:hi], s.residual[lo:hi])
	})
}

// Conjugate implements krylov.Recurrence.
func (s *Elimination) Conjugate(beta float64) float64 {
	krylov.Turn(s.work, s.p, s.u, beta)
	return s.multiply()
}

// multiply sets image to the reduced Hessian times p, and returns the curvature along p.
func (s *Elimination) multiply() float64 {
	s.work.Sweeps++
	s.task.Count()
	s.work.Pool.Copy(s.move, s.p)
	s.basis.solve(s.move, nil)
	s.mulHessian(s.image, s.move)
	curvature := s.work.Pool.Dot(s.move, s.image)
	s.reduce(s.image, s.yMove)
	return curvature
}

// Advance implements krylov.Recurrence.
func (s *Elimination) Advance(rho, sigma float64) bool {
	if !(sigma > 0) {
		s.concave = sigma <= 0
		return false
	}
	pool, length := s.work.Pool, rho/sigma
	pool.AddScaled(s.z, s.z, length, s.move)
	pool.AddScaled(s.y, s.y, -length, s.yMove)
	pool.AddScaled(s.residual, s.residual, -length, s.image)
	return true
}
