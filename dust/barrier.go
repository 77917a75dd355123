package dust

import (
	"math"

	"github.com/lsqp/lsqp/internal/linalg/vec"
	"github.com/lsqp/lsqp/internal/qp/interior"
	"github.com/lsqp/lsqp/internal/sqp"
	"github.com/lsqp/lsqp/internal/sqp/recovery"
	"github.com/lsqp/lsqp/internal/sqp/search"
)

const (
	// The first penalty is moderate, or so high that the rows are all but hard.
	moderatePenalty, hardPenalty, mostPenalty = 1e4, 1e8, 1e10
	// From highPenalty on, further raises are unlikely to help.
	highPenalty = hardPenalty / 10
	// The first μ is this many times the steepest slope of the objective.
	firstBarrier = 3
	// Variables are pushed this far inside a box, and inside a single bound.
	boxPush, sidePush = 0.2, 0.01
	// jamSteps steps in a row that are shorter than jamLength are a jam.
	jamSteps, jamLength = 4, 0.05
	// A jam lifts μ by jamLift or, where the rows are linear, deepens the start.
	jamLift, deepening, deepest = 100, 1e3, 1e6
	maxSetbacks, maxLandings    = 12, 3
	// Plain Newton steps must halve the violation within newtonPatience steps.
	newtonPatience = 12
	// handover is the error from which an iterate is worth more than the start.
	handover = 1e-3
)

type phase int

const (
	outside phase = iota
	inside
	landing
)

// barrier takes the most inexact steps that the elastic QP allows: one
// interior-point step on each linearisation, with the slacks, the duals and μ
// carried from one to the next.
type barrier struct {
	frame  *sqp.Frame
	solver *interior.Solver
	phase  phase
	// hard selects the higher first penalty.
	hard bool
	// yielding is set once plain Newton steps have stalled, and gives the rows the lower one.
	yielding bool
	// depth is the unit of the push inside the bounds.
	depth float64

	centring centring
	strain   strain
	filter   filter
	progress barrierProgress

	steps, short, setbacks, landings int
	// nearest is the least error of a bookmarked iterate or, while landing, the
	// error that the next step must have beaten.
	nearest float64
	// change holds the rows' changes at the trial point.
	change []float64
}

// enter moves inside the bounds and takes the first step.
func (b *barrier) enter(hard bool) search.Outcome {
	b.frame.Bookmark()
	b.hard, b.yielding, b.depth, b.nearest = hard, false, 1, handover
	return b.begin()
}

func (b *barrier) begin() search.Outcome {
	frame, push, penalty := b.frame, boxPush, moderatePenalty
	// Without an objective there is nothing to weigh the rows against, and nothing to
	// gain from a central start: these are plain Newton steps that respect the bounds.
	if frame.Flat() || frame.Restoring() {
		push = sidePush
	}
	mu := firstBarrier * b.depth * frame.Verdict().Steepest
	switch {
	case frame.Restoring() || b.yielding:
	case frame.Flat():
		penalty = hardPenalty
	case b.hard:
		penalty, mu = hardPenalty, 100*mu
	}
	if b.solver = frame.Interior(); b.solver == nil || !b.pushInside(push) {
		return b.leave()
	}
	b.phase = inside
	b.steps, b.short, b.setbacks, b.landings = 0, 0, 0, 0
	b.centring.begin(mu, frame.Flat())
	b.strain, b.progress = strain{}, barrierProgress{}
	b.filter.begin(frame.Current.Violation, max(frame.Ceiling(), 2*frame.Current.Violation))
	frame.Subproblem.Penalty = penalty
	b.solver.Enter(frame.Relimit(), frame.Dual, b.centring.mu, push)
	copy(frame.Dual, b.solver.Dual())
	return b.step()
}

func (b *barrier) pushInside(inBox float64) bool {
	frame := b.frame
	lower, upper := frame.Bounds()
	for _, share := range [...]float64{1, 0.05, 1e-3} {
		for j, x := range frame.Current.X() {
			lo, hi, push := lower[j], upper[j], sidePush
			if lo > -vec.Inf && hi < vec.Inf {
				push = inBox
			}
			frame.Trial.Values[j] = recovery.PushInside(x, lo, hi, share*push, b.depth)
		}
		if frame.Evaluate(frame.Trial) && frame.Differentiate(frame.Trial) {
			frame.Swap()
			return true
		}
	}
	return false
}

// leave gives up. Active-set steps go on from where the barrier steps began, or
// from the nearest that they came to a solution.
func (b *barrier) leave() search.Outcome {
	if b.phase = outside; b.frame.Work.Stopped() || !b.frame.Return() {
		return search.Stuck
	}
	return search.Moved
}

func (b *barrier) step() search.Outcome {
	if b.phase == landing {
		return b.land()
	}
	frame := b.frame
	if v := frame.Verdict(); b.steps > 0 && max(10*v.Violation, v.Optimality) < b.nearest {
		b.nearest = max(10*v.Violation, v.Optimality)
		frame.Bookmark()
	}
	if b.short >= jamSteps {
		// Linear rows hold as well far inside the bounds, where steps are long.
		if frame.AllRowsLinear() && b.depth < deepest && b.centring.mu > 1e-3*b.depth {
			b.depth *= deepening
			return b.begin()
		}
		// A penalty that began far too low has drawn the iterates where it is a long way back.
		if !b.hard && !frame.Flat() && frame.Subproblem.Penalty >= highPenalty && frame.Recall() {
			b.hard = true
			return b.begin()
		}
		b.short, b.setbacks = 0, b.setbacks+1
		b.centring.lift(jamLift * b.centring.mu)
	}
	if b.strain.raise && b.feedsShift() {
		return b.restore()
	}
	if b.strain.raise && !frame.Restoring() && frame.Subproblem.Penalty < mostPenalty {
		b.raisePenalty()
	}
	if frame.Flat() && !frame.Restoring() && b.progress.sinceHalved >= newtonPatience {
		if b.yielding {
			return b.leave()
		}
		// Hard rows may point through a bound, where elastic ones can slide along it.
		b.yielding = true
		return b.begin()
	}
	if b.strain.inVain() && !frame.WasFeasible() {
		return b.restore()
	}
	if b.progress.idle >= b.patience() || frame.LastChance() {
		return b.leave()
	}
	return b.newtonStep()
}

// feedsShift reports whether a higher penalty would do harm. Duals at a high cap inflate the
// Hessian, and so its shift, which keeps the steps too short to relieve them.
func (b *barrier) feedsShift() bool {
	frame := b.frame
	return frame.Damped() && frame.Subproblem.Penalty >= highPenalty && !frame.WasFeasible() && !frame.Flat() && !frame.Restoring()
}

// restore ends the attempt, so that the violation is minimised alone from here. If that
// will not follow, the rest of the attempt goes to active-set steps.
func (b *barrier) restore() search.Outcome {
	if !b.frame.Restorable() {
		return b.leave()
	}
	b.phase = outside
	return search.Stuck
}

// patience is the number of steps that may gain nothing. With the rows all but hard,
// there is no better way left to turn to.
func (b *barrier) patience() int {
	if b.hard {
		return 60
	}
	return 20
}

// newtonStep linearises and moves. If no step will do, it makes the rows'
// equations hold again, which takes the place of a restoration phase.
func (b *barrier) newtonStep() search.Outcome {
	frame := b.frame
	defer frame.Resume(frame.Solving())
	for b.steps++; b.setbacks <= maxSetbacks && !frame.Work.Stopped(); b.setbacks++ {
		frame.Progress.Penalty = frame.Linearize().Penalty
		if errors := b.solver.Relinearize(); b.solver.Factor() && b.aim(errors) && b.search() {
			frame.Progress.Barrier = b.centring.mu
			return search.Moved
		}
		b.solver.Refit(b.centring.mu)
		b.filter.clear()
		frame.Stiffen()
	}
	return b.leave()
}

// raisePenalty lifts μ too, or the iterates would crawl along the old active set.
func (b *barrier) raisePenalty() {
	p, violation := &b.frame.Subproblem, b.frame.Current.Violation
	b.strain.raised(violation)
	factor := 10.0
	if b.strain.vain > 0 {
		factor = 100 // the last raise did nothing, so the duals are far above the cap
	}
	b.solver.Raise((factor - 1) * p.Penalty)
	p.Penalty *= factor
	b.centring.lift(max(10*b.centring.mu, 0.1*p.Penalty*violation/float64(max(1, b.solver.Products()))))
}

// aim chooses μ and finds the direction.
func (b *barrier) aim(e interior.Errors) bool {
	frame, c := b.frame, &b.centring
	// Below this the products are too small for the judge to see.
	resolution := frame.Resolution()
	least := min(resolution.Objective/float64(max(1, b.solver.Products())), resolution.Complementarity) / 20
	correction, ok := c.choose(b.solver, e, least, frame.Damped())
	if c.mu != b.filter.mu {
		b.filter.clear()
	}
	b.filter.price = max(1, e.LargestDual)
	b.filter.mu, b.filter.corrected = c.mu, correction > 0
	// Under the highest penalty, a better objective brings the rows no nearer.
	objectiveMatters := frame.Verdict().Holds || frame.Subproblem.Penalty < mostPenalty
	b.progress.observe(frame.Current, c, objectiveMatters, !frame.Verdict().Clean && c.mu > 1e3*least)
	return ok && b.solver.Aim(c.mu, correction, c.boundary())
}

// accept moves to the trial point, of whose longest step the search kept a share.
func (b *barrier) accept(length, share float64, slopes interior.Slopes) {
	frame, s := b.frame, b.solver
	primal, dual := s.Lengths()
	if b.short++; length > jamLength {
		b.short = 0
	}
	b.centring.moved(min(length, dual))
	if frame.Verdict().Clean {
		slopes.Strained = false
	}
	own := b.centring.mean * float64(s.Products()) / frame.Subproblem.Penalty
	// A late raise costs many steps. So it is made on less evidence, except
	// among linear rows, which so often leave no inside, and under a shift, which
	// inflates the duals.
	if frame.Subproblem.Penalty < hardPenalty && !frame.AllRowsLinear() && !frame.Damped() {
		own = 0
	}
	b.strain.observe(slopes, frame.Current.Violation, b.centring.mean, own, min(primal, dual))
	s.Move(dual)
	frame.AcceptInterior(s.Dual(), frame.Work.Pool.MaxAbs(s.Step()), length, share)
}

// finished is told of a solution. One that barrier steps found gets active-set
// steps, to put it on its bounds.
func (b *barrier) finished() bool {
	if b.phase != inside {
		b.phase = outside
		return true
	}
	b.phase, b.nearest = landing, math.Inf(1)
	return false
}

// land takes one of those steps, for as long as they converge. If they do not,
// the interior solution is on record.
func (b *barrier) land() search.Outcome {
	frame, s := b.frame, b.solver
	if b.landings++; b.landings > maxLandings || !(frame.Verdict().Error < b.nearest) {
		return search.Stuck
	}
	if b.nearest = frame.Verdict().Error / 2; b.landings == 1 {
		b.nearest = handover
	}
	frame.Linearize()
	defer frame.Resume(frame.Solving())
	if !s.Land() || !frame.Try(s.Step(), 1) || !frame.Differentiate(frame.Trial) {
		return search.Stuck
	}
	frame.AcceptInterior(s.Dual(), frame.Work.Pool.MaxAbs(s.Step()), 1, 1)
	return search.Moved
}
