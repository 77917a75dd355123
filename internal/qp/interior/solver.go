// Package interior solves the elastic QP by Mehrotra's predictor-corrector
// method. Both engines fall back on it when their active set does not settle,
// and the barrier method's steps are its steps, one on each subproblem.
package interior

import (
	"math"

	"github.com/lsqp/lsqp/internal/linalg"
	"github.com/lsqp/lsqp/internal/linalg/kkt"
	"github.com/lsqp/lsqp/internal/linalg/vec"
	"github.com/lsqp/lsqp/internal/parallel"
	"github.com/lsqp/lsqp/internal/qp"
)

// Solver is the state of one run on one subproblem.
type Solver struct {
	system kkt.System
	work   *linalg.Work
	p      *qp.Problem

	sides []side
	kept  kept
	// first[k] is the first side of constraint k.
	first []int32
	// values holds d and A d, and dual the sum of each constraint's sides.
	values, dual []float64
	guess        []float64
	// stationarity is g + B d + Aᵀy + z.
	stationarity, curved    []float64
	diagonal, rhs, solution []float64

	// barrier is the mean complementarity product μ, and target its aim.
	barrier, firstBarrier, target float64
	// correction weighs the predictor's second-order term in the corrector.
	correction float64
	predicting bool
	// spared is the share of the residuals that a full step leaves.
	spared float64
	// boundary is the share of the way to the boundary that a step goes.
	boundary float64
	// linearDamping is the slope, for each unit of barrier, that keeps a variable with one
	// bound from drifting off where nothing else holds it.
	linearDamping          float64
	carried                carried
	primalStep, dualStep   float64
	products               int
	steps, short, restarts int
}

// New returns a solver for n variables and m rows.
func New(n, m int, system kkt.System, work *linalg.Work) *Solver {
	vector := func() []float64 { return make([]float64, n+m) }
	return &Solver{
		system: system, work: work, first: make([]int32, n+m+1),
		values: vector(), dual: vector(), guess: vector(), diagonal: vector(), rhs: vector(), solution: vector(),
		stationarity: make([]float64, n), curved: make([]float64, n),
	}
}

// Start begins at d = 0, from a guess of the duals, and a barrier that suits the outer
// iterate's error and is at most the given one.
func (s *Solver) Start(p *qp.Problem, dual []float64, outerError, most float64) {
	s.p, s.steps, s.short, s.restarts, s.boundary, s.linearDamping = p, 0, 0, 0, toBoundary, 0
	s.work.InteriorSolves++
	s.work.Pool.Copy(s.guess, dual)
	s.listSides()
	s.center(vec.Clamp(errorShare*outerError, leastFirst, most))
}

func (s *Solver) center(barrier float64) {
	s.barrier, s.firstBarrier = barrier, barrier
	parallel.For(s.work.Pool, len(s.values), s, (*Solver).centerRange)
}

// Advance takes one step and publishes it in estimate. It returns false, with
// the estimate untouched, if it cannot.
func (s *Solver) Advance(estimate *qp.Estimate) bool {
	if s.steps >= maxSteps || s.work.Stopped() || s.barrier < leastBarrier {
		return false
	}
	if s.short >= 2 && s.steps <= earlySteps && s.restarts < 2 {
		s.restarts++
		s.steps, s.short = 0, 0
		s.center(restartFactor * s.firstBarrier)
	}
	s.steps++
	s.work.NewtonSteps++
	if !s.step() {
		s.steps = maxSteps
		return false
	}
	pool, p := s.work.Pool, s.p
	estimate.Project(pool, p, s.values, s.dual)
	s.system.MulHessian(estimate.Curved, estimate.Primal[:p.N])
	estimate.Measure(pool, p)
	return true
}

func (s *Solver) step() bool {
	pool, size := s.work.Pool, len(s.values)
	parallel.For(pool, size, s, (*Solver).weighRange)
	if !s.system.Factor(s.p.Jacobian, s.diagonal) {
		return false
	}
	// The factorization may have shifted B, so the residuals come after it.
	s.system.MulHessian(s.curved, s.values[:s.p.N])
	s.p.Jacobian.StartMul(s.values[s.p.N:], s.values)
	s.p.Jacobian.StartMulTrans(s.stationarity, s.dual[s.p.N:])
	parallel.For(pool, size, s, (*Solver).residualRange)

	target, correction, ok := s.Mehrotra(roughSolve, leastCentring, toBoundary)
	if ok && s.products > 0 {
		s.target, s.correction = target, correction
		_, ok = s.direction(fineSolve)
	}
	if !ok {
		return false
	}
	if min(s.primalStep, s.dualStep) < shortStep {
		s.short++
	}
	s.barrier = parallel.Sum(pool, size, s, (*Solver).moveRange) / float64(max(1, s.products))
	return true
}

// Mehrotra solves for a barrier of zero, to this accuracy and this share of the way to the
// boundary. By Mehrotra's rule (1992), it returns the barrier to aim for, at least leastShare
// of the present one, and the share of this predictor's second-order term to add.
func (s *Solver) Mehrotra(accuracy, leastShare, boundary float64) (target, correction float64, ok bool) {
	s.target, s.correction, s.spared, s.predicting, s.boundary = 0, 0, 0, true, boundary
	affine, ok := s.direction(accuracy)
	s.predicting, correction = false, 1
	if min(s.primalStep, s.dualStep) < shortPredictor {
		correction = s.primalStep * s.dualStep
	}
	ratio := affine / s.barrier
	return s.barrier * vec.Clamp(ratio*ratio*ratio, leastShare, 1), correction, ok
}

// direction solves for the current target, sets the step lengths, and returns
// the barrier that they would reach.
func (s *Solver) direction(accuracy float64) (barrier float64, ok bool) {
	pool, size := s.work.Pool, len(s.values)
	parallel.For(pool, size, s, (*Solver).rightSideRange)
	if math.IsNaN(s.system.Solve(s.solution, s.rhs, accuracy)) {
		return 0, false
	}
	t := parallel.Reduce(pool, size, s, (*Solver).expandRange)
	s.primalStep = s.boundary / max(s.boundary, t.primal)
	s.dualStep = s.boundary / max(s.boundary, t.dual)
	change := s.primalStep*t.byPrimal + s.dualStep*t.byDual + s.primalStep*s.dualStep*t.byBoth
	return s.barrier + change/float64(max(1, s.products)), vec.Finite(change)
}

// Correct implements qp.Engine's method with the last factor, whose barrier
// terms tell active constraints from the rest.
func (s *Solver) Correct(step, excess []float64) bool {
	return kkt.Correct(s.system, step, excess, s.diagonal, s.rhs, s.solution)
}
