package interior

import (
	"github.com/lsqp/lsqp/internal/linalg/vec"
	"github.com/lsqp/lsqp/internal/parallel"
)

// kept holds a direction while a corrected one is tried.
type kept struct {
	sides                []side
	solution             []float64
	primalStep, dualStep float64
}

// Keep puts the last direction aside, for Restore and SecondOrderCorrection.
func (s *Solver) Keep() {
	s.kept = kept{append(s.kept.sides[:0], s.sides...), append(s.kept.solution[:0], s.solution...), s.primalStep, s.dualStep}
}

// Restore goes back to the direction that was put aside.
func (s *Solver) Restore() {
	copy(s.sides, s.kept.sides)
	copy(s.solution, s.kept.solution)
	s.primalStep, s.dualStep = s.kept.primalStep, s.kept.dualStep
}

// SecondOrderCorrection bends the direction, so that a step of this length makes up for all that the rows'
// linearisation missed at a trial point there, which changed them so much. The duals keep
// the direction that was put aside, since their step is not as short.
func (s *Solver) SecondOrderCorrection(change []float64, length float64) bool {
	missed, pool := s.values[s.p.N:], s.work.Pool
	s.p.Jacobian.Mul(pool, missed, s.Step())
	pool.AddScaled(missed, change, -length, missed)
	pool.Scale(missed, 1/length, missed)
	_, ok := s.direction(stepAccuracy)
	for i := range s.sides {
		s.sides[i].dMultiplier = s.kept.sides[i].dMultiplier
	}
	s.dualStep = s.kept.dualStep
	return ok
}

// direct is a system that knows the size of its factor.
type direct interface {
	Flops() float64
	Nonzeros() int
}

// factor returns the system, and reports whether its solves go by a whole factor.
func (s *Solver) factor() (direct, bool) {
	factor, ok := s.system.(direct)
	return factor, ok && !s.Inexact()
}

// SpareSolves returns how many solves take as long as a factorization, or zero without a factor.
func (s *Solver) SpareSolves() float64 {
	factor, ok := s.factor()
	if !ok {
		return 0
	}
	return factor.Flops() / (entryFlops*float64(factor.Nonzeros()) + sideFlops*float64(len(s.values)+len(s.sides)))
}

// Recentre lengthens the last direction's step by Gondzio's centrality correctors (1996). Each costs
// a solve, so their number follows the cost of a factorization.
func (s *Solver) Recentre() {
	worth := s.SpareSolves()
	if worth == 0 {
		return
	}
	if min(s.primalStep, s.dualStep) < poorStep {
		worth++
	}
	for range int(min(worth, maxCorrectors)) {
		if min(s.primalStep, s.dualStep) >= goodStep || !s.tryCorrector() {
			return
		}
	}
}

// tryCorrector aims at a longer step, and moves the products that would then be outliers towards
// the barrier. It reports whether that lengthens the step, and otherwise leaves the direction as it was.
func (s *Solver) tryCorrector() bool {
	primal, dual := s.primalStep, s.dualStep
	s.Keep()
	s.primalStep, s.dualStep = min(1, primal+aspiration), min(1, dual+aspiration)
	parallel.For(s.work.Pool, len(s.sides), s, (*Solver).outlierRange)
	s.correction = 1
	if _, ok := s.direction(stepAccuracy); ok && s.primalStep+s.dualStep >= leastGain*(primal+dual) {
		return true
	}
	s.Restore()
	return false
}

// outlierRange adds to each product's second-order term what makes it an outlier.
func (s *Solver) outlierRange(lo, hi int) {
	least, most := s.target/outlying, s.target*outlying
	outlier := func(product float64) float64 { return min(most, product-vec.Clamp(product, least, most)) }
	for i := lo; i < hi; i++ {
		c := &s.sides[i]
		change := s.dualStep * c.dMultiplier
		c.slackBias = s.correction*c.slackBias + outlier((c.slack+s.primalStep*c.dSlack)*(c.above+change))
		if c.below < vec.Inf {
			c.excessBias = s.correction*c.excessBias + outlier((c.excess+s.primalStep*c.dExcess)*(c.below-change))
		}
	}
}
