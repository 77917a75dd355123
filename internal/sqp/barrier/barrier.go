// Package barrier is a primal-dual interior-point method for nonlinear programs. It takes
// one Newton step on each linearisation, and carries the slacks, the duals and the barrier
// parameter μ from one to the next.
//
// The rows are elastic, as in the SQP methods' subproblem: each may be violated at a price
// π, which rises on evidence. So the Newton system always has a solution. Steps are accepted
// by the filter line search of Wächter and Biegler (2006).
package barrier

import (
	"math"

	"github.com/lsqp/lsqp/internal/linalg/vec"
	"github.com/lsqp/lsqp/internal/qp"
	"github.com/lsqp/lsqp/internal/qp/interior"
	"github.com/lsqp/lsqp/internal/sqp/algorithm"
	"github.com/lsqp/lsqp/internal/sqp/clock"
	"github.com/lsqp/lsqp/internal/sqp/curvature"
	"github.com/lsqp/lsqp/internal/sqp/scaled"
	"github.com/lsqp/lsqp/internal/sqp/search"
)

// Method implements algorithm.Method.
type Method struct {
	frame   *algorithm.Frame
	hessian curvature.Model
	line    *search.Line
	options algorithm.Options
	// solver is nil until the first step.
	solver *interior.Solver
	// limits has the linear rows in one variable as bounds.
	limits scaled.Singletons
	// subproblem is the linearisation at the current point, and holds the penalty π.
	subproblem qp.Problem

	mu      muRule
	penalty penaltyUpdate
	filter  filter

	// short counts the short steps in a row, and setbacks the jams and failed searches.
	short, setbacks int
	trial           trial
	quadratic       quadraticState
	// stationarity is that error before the last step.
	stationarity float64
}

// New returns the method for a frame.
func New(frame *algorithm.Frame, hessian curvature.Model, line *search.Line) *Method {
	return &Method{frame: frame, hessian: hessian, line: line, subproblem: frame.Subproblem}
}

// Start implements algorithm.Method. The point stays where it is until the first step.
func (b *Method) Start(options algorithm.Options) {
	b.options, b.solver, b.subproblem.Penalty, b.frame.Report.Penalty = options, nil, options.Penalty, options.Penalty
	b.stationarity = vec.Inf
}

// Step implements algorithm.Method.
func (b *Method) Step() algorithm.Outcome {
	defer b.frame.Clock.Switch(b.frame.Clock.Switch(clock.Subproblem))
	if b.options.Quadratic {
		return b.quadraticStep()
	}
	if b.solver == nil {
		if outcome := b.initialize(); outcome != algorithm.Moved {
			return outcome
		}
	}
	if outcome := b.review(); outcome != algorithm.Moved {
		return outcome
	}
	return b.newtonStep()
}

// initialize moves inside the bounds, and centres the slacks and the duals there.
func (b *Method) initialize() algorithm.Outcome {
	frame, push := b.frame, boxPush
	// Without an objective there is nothing to gain from a central start.
	if b.options.Newton || b.options.FixedPenalty {
		push = sidePush
	}
	b.limits.Find(scaled.Limits{Lower: frame.Lower, Upper: frame.Upper}, frame.Structure.LinearRows, frame.Current)
	b.hessian.Restart()
	b.solver = b.hessian.Interior(b.relinearize())
	if b.solver == nil {
		return algorithm.SubproblemFailed
	}
	if !b.pushInside(push) {
		return algorithm.Undefined
	}
	b.short, b.setbacks, b.penalty = 0, 0, penaltyUpdate{}
	b.mu.begin(b.options.Mu*(firstBarrier*b.options.Depth*frame.Verdict.GradientNorm), b.muRise())
	b.filter.begin(frame.Current.Violation)
	b.solver.Enter(b.relinearize(), frame.Dual, b.mu.value, push)
	copy(frame.Dual, b.solver.Dual())
	return algorithm.Moved
}

// muRise returns how far Mehrotra's rule may raise μ. Among linear rows, a large one only centres the iterates.
func (b *Method) muRise() float64 {
	switch {
	case b.options.Newton:
		return 1
	case b.frame.LinearRows:
		return math.Inf(1)
	}
	return ceilingShare
}

func (b *Method) relinearize() *qp.Problem {
	b.limits.Linearize(b.frame.Work.Pool, &b.subproblem, b.frame.Current)
	return &b.subproblem
}

func (b *Method) pushInside(inBox float64) bool {
	frame := b.frame
	for j, x := range frame.Current.X() {
		lo, hi, push := b.limits.Lower[j], b.limits.Upper[j], sidePush
		if lo > -vec.Inf && hi < vec.Inf {
			push = inBox
		}
		frame.Trial.Values[j] = scaled.PushInside(x, lo, hi, push, b.options.Depth)
	}
	if !frame.Evaluate(frame.Trial) || !frame.Differentiate(frame.Trial) {
		return false
	}
	frame.Swap()
	return true
}

// review answers the last steps by a change of μ or π. It returns Moved if the steps should go on.
func (b *Method) review() algorithm.Outcome {
	frame, o := b.frame, b.options
	// Linear rows hold as well far inside the bounds, where steps are long. Iteration is at its
	// slowest on the systems of a jam, so a tiny step of its own is evidence enough.
	if (b.short >= jamSteps || b.short > 0 && !b.solver.Factored() && frame.Report.StepLength < tinyStep) &&
		frame.LinearRows && o.Depth < deepest && b.mu.value > earlyBarrier*o.Depth {
		return algorithm.NearBounds
	}
	if b.short >= jamSteps {
		b.short, b.setbacks = 0, b.setbacks+1
		b.mu.lift(jamLift * b.mu.value)
	}
	// Duals at a high penalty inflate the Hessian, and so its regularisation, which keeps
	// the steps too short to relieve them.
	if b.penalty.due && !o.Newton && !o.FixedPenalty && b.hessian.Trust().Regularized && b.subproblem.Penalty >= highPenalty && !frame.WasFeasible {
		return algorithm.PenaltyExhausted
	}
	if b.penalty.due && !o.FixedPenalty && b.subproblem.Penalty < mostPenalty {
		b.raisePenalty()
	}
	if b.penalty.inVain() && !frame.WasFeasible {
		return algorithm.PenaltyExhausted
	}
	return algorithm.Moved
}

// newtonStep linearises and moves. If no step will do, it makes the rows'
// equations hold again, which takes the place of a restoration phase.
func (b *Method) newtonStep() algorithm.Outcome {
	frame := b.frame
	for ; b.setbacks <= maxSetbacks && !frame.Work.Stopped(); b.setbacks++ {
		b.hessian.Prepare(b.relinearize(), frame.Verdict.MultiplierNorm)
		frame.Report.Penalty = b.subproblem.Penalty
		errors := b.solver.Relinearize()
		if b.solver.Factor() && b.centre(errors) {
			frame.Report.Mu = b.mu.value
			b.suggestRay(errors.Stationarity)
			return algorithm.Moved
		}
		b.solver.Refit(b.mu.value)
		b.filter.clear()
		b.hessian.IncreaseRegularization(nil, 0)
	}
	return algorithm.NoStep
}

// raisePenalty lifts μ too, or the iterates would crawl along the old active set.
func (b *Method) raisePenalty() {
	p, violation := &b.subproblem, b.frame.Current.Violation
	b.penalty.raised(violation)
	factor := float64(raise)
	if b.penalty.vain > 0 {
		factor *= raise // the last raise did nothing, so the duals are far above the cap
	}
	b.solver.Raise((factor - 1) * p.Penalty)
	p.Penalty *= factor
	b.mu.lift(max(raise*b.mu.value, clearShare*p.Penalty*violation/float64(max(1, b.solver.Products()))))
}

// centre chooses μ, and moves towards the central path for it. It reports whether it could.
func (b *Method) centre(e interior.Errors) bool {
	v, c := &b.frame.Verdict, &b.mu
	// Below this the products are too small for the termination test to see.
	least := min(v.Resolution.Objective/float64(max(1, b.solver.Products())), v.Resolution.Complementarity) / finest
	correction, ok := c.choose(b.solver, e, least, b.hessian.Trust().Regularized)
	if c.value != b.filter.mu {
		b.filter.clear()
	}
	b.filter.price = max(1, e.LargestDual)
	b.filter.mu = c.value
	return ok && b.lineSearch(correction)
}

// update moves to the trial point, of whose longest step the search kept a share.
func (b *Method) update(length, share float64, slopes interior.Slopes) {
	frame, s := b.frame, b.solver
	primal, dual := s.Lengths()
	b.short++
	if length > jamLength {
		b.short = 0
	}
	b.mu.moved(min(length, dual))
	slopes.NearPenalty = slopes.NearPenalty && !frame.Verdict.Negligible
	own := b.mu.mean * float64(s.Products()) / b.subproblem.Penalty
	// A late raise costs many steps. So it is made on less evidence, except
	// among linear rows, which so often leave no inside, and under a shift, which
	// inflates the duals.
	if b.subproblem.Penalty < HardPenalty && !frame.LinearRows && !b.hessian.Trust().Regularized {
		own = 0
	}
	b.penalty.observe(slopes, frame.Current.Violation, b.mu.mean, own, min(primal, dual))
	s.Move(dual)
	b.move(length, share)
}

// move makes Trial the current point, with the solver's duals.
func (b *Method) move(length, share float64) {
	frame := b.frame
	frame.Swap()
	frame.Work.Pool.Copy(frame.Dual, b.solver.Dual())
	b.limits.RecoverDuals(frame.Current, frame.Dual[frame.N:])
	frame.Report.StepNorm, frame.Report.StepLength = frame.Work.Pool.MaxAbs(b.solver.Step()), length
	b.hessian.Learn(nil, search.Move{Length: share, Taken: length})
}
