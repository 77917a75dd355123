package recovery

import (
	"github.com/lsqp/lsqp/internal/sqp/algorithm"
	"github.com/lsqp/lsqp/internal/sqp/clock"
	"github.com/lsqp/lsqp/internal/sqp/curvature"
	"github.com/lsqp/lsqp/internal/sqp/search"
	"github.com/lsqp/lsqp/internal/sqp/termination"
)

// Saddle takes one step from a point that meets the first-order conditions, along a
// direction of negative curvature. It implements algorithm.Method, for an exact Hessian.
// The frame's verdict must be the checker's last.
type Saddle struct {
	Frame   *algorithm.Frame
	Hessian *curvature.Chooser
	Checker *termination.Checker
	tried   bool
}

// Start implements algorithm.Method.
func (s *Saddle) Start(algorithm.Options) {
	s.tried, s.Frame.Subproblem.Penalty = false, 10*max(1, s.Frame.Verdict.MultiplierNorm)
}

// Step implements algorithm.Method.
func (s *Saddle) Step() algorithm.Outcome {
	h, ok := s.Hessian.Model.(*curvature.Exact)
	if !ok || s.tried {
		return algorithm.NoStep
	}
	s.tried = true
	defer s.Frame.Clock.Switch(s.Frame.Clock.Switch(clock.Subproblem))
	h.Unshift()
	f, v, p := s.Frame, s.Frame.Verdict, s.Frame.Linearize()
	boundDuals := func(dst []float64) { s.Checker.BoundDuals(dst, f.Current, v.Status) }
	least := 0.0
	if f.N+f.Current.Jacobian.Nonzeros() > dearSearch {
		least = curvatureNoise * v.Error
	}
	if !h.FindNegativeCurvature(p, boundDuals, v.LeastDual(), least, f.Random) {
		return algorithm.NoStep
	}
	// The step must buy more than the tolerances can hide.
	request := search.Request{Weight: weightMargin*v.MultiplierNorm + leastWeight, Armijo: 1, Predicted: saddleGain * v.Resolution.Objective, Shortest: 1, Monotone: true}
	for _, reach := range [...]float64{1, -1, 0.1, -0.1, 0.01, -0.01} {
		estimate := h.AlongNegativeCurvature(p, reach*max(1, f.Work.Pool.MaxAbs(f.Current.X())))
		if move, result := f.LineSearch(estimate, request); result == search.Found {
			f.Accept(estimate, move)
			return algorithm.Moved
		}
	}
	return algorithm.NoStep
}
