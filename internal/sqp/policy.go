package sqp

import (
	"math"

	"github.com/lsqp/lsqp/internal/sqp/algorithm"
	"github.com/lsqp/lsqp/internal/sqp/barrier"
	"github.com/lsqp/lsqp/internal/sqp/progress"
	"github.com/lsqp/lsqp/internal/sqp/scaled"
	"github.com/lsqp/lsqp/internal/sqp/termination"
	"github.com/lsqp/lsqp/nlp"
)

// Policy decides which phase runs next. Its methods are functions of values, and its
// fields are facts that hold for a whole solve. docs/phases.md has it as a table.
type Policy struct {
	Method nlp.Method
	// Steps is StepsSQP for every method but DUST.
	Steps nlp.StepsMode
	// MaxRestarts and RealTime are those of the settings.
	MaxRestarts int
	RealTime    bool
	// Warm is set if the user gave duals, and Repeated if an earlier solve has begun steps.
	Warm, Repeated bool
	// These describe the problem: it has rows, they are all linear, it has square roots.
	Rows, LinearRows, Roots bool
}

// keepsFeasible reports whether the method follows a feasible iterate only by better ones.
func (p Policy) keepsFeasible() bool { return p.Method == nlp.Sampling }

// strategy is how an attempt goes about its work. Restarts vary it, since what failed
// once would fail again.
type strategy struct {
	// penalty is the first one of SQP steps, or zero for the method's own.
	penalty float64
	// spread is the relative distance of the start from the user's.
	spread float64
	// Under plain, SQP steps never hand over to barrier steps, and curvature.Options.Plain is set.
	// Under barrier, the attempt begins with barrier steps on rows that are all but hard.
	plain, barrier bool
}

// strategyOf returns an attempt's strategy. The last four repeat.
func strategyOf(attempt int) strategy {
	strategies := [...]strategy{
		{},
		{penalty: 1e4, plain: true, barrier: true},
		{penalty: 1, spread: 0.1},
		{penalty: 100, spread: 1, plain: true},
		{penalty: 1, spread: 10},
		{penalty: 1e4, spread: 100, plain: true},
		{penalty: 1, spread: 0.1},
	}
	return strategies[min(attempt, 3+(attempt+1)%4)]
}

// improving lists the attempts whose strategies the rounds of Improve take, by rising penalty.
var improving = [...]int{2, 3, 5}

// First returns the phase that a solve begins with.
func (p Policy) First(best Summary) Phase {
	if p.RealTime {
		// The iterates of barrier steps would be no warm start for the next solve.
		first := p.sqp(Phase{From: Given, Warm: p.Warm, Paced: true}, false, best)
		first.HardRows, first.Continue = true, p.Warm && p.Repeated
		return first
	}
	return p.open(Phase{From: Given, strategy: strategyOf(0), Warm: p.Warm}, best)
}

// Next returns the phase that follows one which ended so, or false if the solve is over.
func (p Policy) Next(last Phase, end End, best Summary) (Phase, bool) {
	if best.Status == nlp.Unbounded || p.RealTime {
		return Phase{}, false
	}
	if next, ok := p.sameGoal(last, end, best); ok {
		return next, true
	}
	next := Phase{Attempt: last.Attempt, strategy: last.strategy, Round: last.Round}
	switch last.Goal {
	case Improve:
		// A round that never came back to the rows has shown nothing.
		gained := best.Objective < last.Incumbent-worthImproving*math.Abs(last.Incumbent)
		if end.Reason == NoStart || termination.Feasible(end.Status) && !gained || best.Work > last.Budget.Work {
			return Phase{}, false
		}
		return p.improve(last.Round+1, last.Budget.Work, best)
	case Smooth:
		if next, ok := p.smoothFurther(last, end, best); ok || best.Status == nlp.Optimal {
			return next, ok
		}
		return p.restart(last, best)
	case Restore:
		if last.Algorithm != Verify && end.Reason != NoStart {
			next.Algorithm, next.Goal = Verify, Restore
			return next, true
		}
		if termination.Feasible(end.Status) {
			next.From, next.Why = Current, "the point is feasible"
			return p.open(next, best), true
		}
	case Optimize:
		next.Goal, next.From, next.Why = Restore, Current, "there is no progress"
		switch {
		case p.keepsFeasible():
		case end.Reason == Diverged && !best.Feasible():
			next.From, next.Why = Unmoved, "the iterates diverge"
			if best.Class != scaled.General {
				next.From = Best // a convex violation has no local minimum to be caught in
			}
			return p.open(next, best), true
		case end.Reason == Diverged && last.Round == 0:
			// A feasible point out there would show the problem to be unbounded.
			next.Round, next.Why = 1, "the iterates diverge"
			return p.open(next, best), true
		case end.Status == nlp.Violated && best.Status == nlp.Violated:
			return p.open(next, best), true
		}
	}
	concluded := end.Status == nlp.Optimal || end.Reason == Concluded || end.Status == nlp.Infeasible
	if last.Attempt == 0 && p.Roots && !p.keepsFeasible() && !concluded && best.Status != nlp.Optimal {
		next.Goal, next.From, next.Round, next.Why = Smooth, Current, 0, "there is no progress"
		return p.open(next, best), true
	}
	return p.restart(last, best)
}

// open gives the first phase of a goal or of a round its algorithm.
func (p Policy) open(next Phase, best Summary) Phase {
	switch {
	case p.opensWithMehrotra(next, best):
		return p.mehrotra(next, best)
	case p.Steps == nlp.StepsBarrier:
		return p.barrier(next, next.barrier, best)
	case p.Steps == nlp.StepsAuto && next.barrier && p.Rows && next.Goal != Restore:
		return p.barrier(next, true, best)
	}
	// Warm starts are near their active set already.
	return p.sqp(next, !next.plain && !next.Warm, best)
}

// resume gives a phase its algorithm, after a step that was none of the method's own.
func (p Policy) resume(next Phase, best Summary) Phase {
	if p.Steps == nlp.StepsBarrier {
		return p.barrier(next, false, best)
	}
	return p.sqp(next, next.HandsOver, best)
}

func (p Policy) sqp(next Phase, handsOver bool, best Summary) Phase {
	next.Algorithm, next.Options = SQP, algorithm.Options{Penalty: next.penalty}
	next.HandsOver = handsOver && p.Steps == nlp.StepsAuto
	if next.Handovers > 0 || !best.Inequalities && !best.NoObjective {
		// Barrier steps have failed before, or would have only the elastic rows to sort out.
		next.InteriorSolves = interiorSolves << (2 * next.Handovers)
	}
	next.Budget = progress.Budget{
		Work: next.Budget.Work, Iterations: next.Budget.Iterations,
		Idle: sqpIdle, Level: levelIdle, Crawl: sqpCrawl, Fall: sqpFall, Violation: crawlViolation, Penalty: crawlPenalty,
	}
	switch {
	case next.Goal == Restore:
		next.Penalty, next.FixedPenalty = restorationPenalty, true
		next.Budget.Penalty, next.Budget.Fall = 0, restorationFall
	case next.Goal == Optimize && next.Attempt == 0 && p.Roots:
		// Short steps may be hopping across the kink of a norm, which smoothing cures.
		next.Budget.ShortSteps = kinkSteps
	}
	return next
}

func (p Policy) barrier(next Phase, hard bool, best Summary) Phase {
	next.Algorithm = Barrier
	next.Options = algorithm.Options{Penalty: barrier.ModeratePenalty, Depth: 1, Mu: 1, Newton: best.NoObjective, FixedPenalty: next.Goal == Restore}
	next.Convex = best.Class != scaled.General && best.Direct
	next.Budget = progress.Budget{Work: next.Budget.Work, Iterations: next.Budget.Iterations, Idle: barrierIdle, Level: levelIdle}
	if best.Direct {
		next.Budget.Level = newtonLevelIdle
	}
	if hard {
		next.Budget.Idle = hardIdle
	}
	switch {
	case next.FixedPenalty:
	case next.Newton:
		// There is nothing to weigh the rows against.
		next.Penalty, next.Budget.Crawl, next.Budget.Fall = barrier.HardPenalty, newtonCrawl, newtonFall
	case hard:
		next.Penalty, next.Mu = barrier.HardPenalty, hardMu
	}
	return next
}

// sameGoal returns the phase that goes on with the last one's work, if there is one.
func (p Policy) sameGoal(last Phase, end End, best Summary) (Phase, bool) {
	next := last
	next.From, next.Why = Iterate, ""
	switch {
	case end.Reason == algorithm.ActiveSetUnsettled:
		next.Why = "the active set does not settle"
		if best.quadratic(last) {
			return p.mehrotra(next, best), true
		}
		next = p.barrier(next, false, best)
		if last.Handovers > 0 {
			next.Depth = returnDepth // so as to keep what the SQP steps have gained
		}
		next.Handovers++
		return next, true
	case end.Reason == Converged && last.Goal == Restore:
		return next, false
	case end.Reason == Converged && last.Algorithm == Barrier && end.Steps > 0:
		next.Algorithm = Crossover
		return next, true
	case end.Reason == Converged:
		// The point stays on record, and is worth only so much more work.
		next.Algorithm, next.Saddles, next.Budget.Iterations = Saddle, last.Saddles+1, laterShare*best.Iterations+laterSteps
		return next, p.Method == nlp.DUST && best.MayBeSaddle && best.Class == scaled.General && !last.Warm && last.Saddles < maxSaddles
	case end.Reason == Changed:
		next.From, next.Why = Reset, "the scales or the Hessian model have changed"
		if last.Quadratic && best.quadratic(last) {
			return next, true
		}
		next.HandsOver = last.HandsOver || last.Algorithm == Barrier // so that they may take over again
		if last.Algorithm == Barrier {
			next.Handovers = 0
		}
		return p.resume(next, best), true
	case last.Algorithm == Saddle:
		next.Why = "the point was a saddle"
		return p.resume(next, best), end.Steps > 0 && end.Reason == algorithm.NoStep
	case last.Algorithm != Barrier:
		return next, false
	case last.Quadratic && best.Status == nlp.Infeasible && best.Evidence == termination.Full:
		return next, false
	case last.Quadratic && end.Reason != Concluded && end.Reason != Diverged:
		return p.afterMehrotra(last, best), true
	}
	switch end.Reason {
	case algorithm.NearBounds:
		next.Depth, next.Why = deepening*last.Depth, "the start was too near its bounds"
		return next, true
	case Stalled:
		if last.Newton && last.Penalty > barrier.ModeratePenalty {
			// Hard rows may point through a bound, where elastic ones can slide along it.
			next.Penalty, next.Why = barrier.ModeratePenalty, "plain Newton steps have stalled"
			return next, true
		}
	case algorithm.PenaltyExhausted:
		if best.Status == nlp.Violated {
			return next, false // restoration follows
		}
	case algorithm.SubproblemFailed:
		next.From, next.Why = Checkpoint, "barrier steps need a factor or a mesh"
		return p.sqp(next, false, best), true
	case algorithm.NoStep, algorithm.Undefined:
	default:
		return next, false
	}
	next.From, next.Why = Checkpoint, "barrier steps make no progress"
	return p.sqp(next, !last.plain, best), p.Steps == nlp.StepsAuto
}

// smoothFurther returns the next phase of the smoothing, unless that is over.
func (p Policy) smoothFurther(last Phase, end End, best Summary) (Phase, bool) {
	next := Phase{Goal: Smooth, strategy: last.strategy, Round: last.Round + 1, Failures: last.Failures}
	switch verified := last.Algorithm == Verify; {
	case end.Reason == NoStart, verified && end.Status == nlp.Optimal:
		return next, false
	case !verified && end.Status != nlp.Optimal:
		next.From, next.Failures = Current, last.Failures+1
	case !verified && next.Round >= leastWidths:
		last.Algorithm, last.From, last.Why = Verify, Iterate, ""
		return last, true
	case last.Warm:
		next.From, next.Warm = Extrapolated, true
	default:
		next.From, next.Warm = Predicted, true
	}
	return p.open(next, best), next.Round < maxWidths && next.Failures <= maxFailedWidths
}

// restart returns the phase that follows a whole attempt.
func (p Policy) restart(last Phase, best Summary) (Phase, bool) {
	next := Phase{Attempt: last.Attempt + 1, strategy: strategyOf(last.Attempt + 1), From: Fresh, Why: "there is no progress"}
	switch {
	case best.Status == nlp.Optimal:
		return p.improve(0, (1+improveShare)*best.Work+improveBudget, best)
	case best.Status == nlp.Infeasible && best.Evidence == termination.Full, best.Feasible() && (p.keepsFeasible() || best.Noisy):
		return Phase{}, false
	case best.Status == nlp.Infeasible && best.ConvexConflict && next.spread > 0:
		return Phase{}, false
	case p.MaxRestarts != 0 && next.Attempt > p.MaxRestarts:
		return Phase{}, false
	case next.Attempt >= maxAttempts, next.Attempt >= leastAttempts && (best.Feasible() || best.Work > searchBudget):
		return Phase{}, false
	case best.Refuted:
		next.From, next.Why = Best, "it is far better than the solution found"
		return p.open(next, best), true
	case best.Status == nlp.Infeasible:
		next.Why = "the violation is stationary"
	}
	if next.spread == 0 {
		next.From = Unmoved
	}
	return p.open(next, best), true
}

// improve returns a round that tries to better a solution with huge multipliers. Beside a
// corner such as x·y = 0 they balance any gradient, and a low penalty may find a way down.
func (p Policy) improve(round int, allowance float64, best Summary) (Phase, bool) {
	huge := best.MultiplierNorm*termination.Dependence >= best.GradientNorm
	if round >= len(improving) || p.Warm || p.keepsFeasible() || p.LinearRows || best.Class != scaled.General || best.Status != nlp.Optimal || !huge {
		return Phase{}, false
	}
	return p.open(Phase{
		Goal: Improve, From: Best, Why: "the multipliers are huge", strategy: strategyOf(improving[round]),
		Round: round, Incumbent: best.Objective, Budget: progress.Budget{Work: allowance, Iterations: laterShare*best.Iterations + laterSteps},
	}, best), true
}
