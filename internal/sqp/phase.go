package sqp

import (
	"github.com/lsqp/lsqp/internal/sqp/algorithm"
	"github.com/lsqp/lsqp/internal/sqp/progress"
	"github.com/lsqp/lsqp/internal/sqp/scaled"
	"github.com/lsqp/lsqp/internal/sqp/termination"
	"github.com/lsqp/lsqp/nlp"
)

// Phase is one run of one algorithm on one problem, from one start.
type Phase struct {
	Algorithm Algorithm
	Goal      Goal
	From      Origin
	// Options go to the algorithm.
	algorithm.Options
	// Why says, for the log, what called for the phase.
	Why string

	// Attempt counts the restarts so far, and strategy is how this attempt differs from others.
	Attempt int
	strategy
	// Round counts the earlier rounds of Smooth or Improve, or the restorations far out under
	// Optimize. Failures counts the rounds of Smooth that found no solution.
	Round, Failures int
	// Warm is set if the round or the attempt began with good duals.
	Warm bool
	// Saddles counts those that the round or the attempt has left, and Handovers the times
	// that its SQP steps have given way to barrier steps.
	Saddles, Handovers int
	// Incumbent is the objective that Improve must beat.
	Incumbent float64
	Budget    progress.Budget
	// Paced bounds the work of each step. It rules out long steps, new scales and a change of the Hessian model.
	Paced bool
}

// Algorithm is what takes a phase's steps.
type Algorithm int

// The algorithms.
const (
	// SQP is the method that the settings name.
	SQP Algorithm = iota
	// Barrier is the primal-dual method, and Crossover its final active-set steps.
	Barrier
	Crossover
	// Saddle takes one step along negative curvature, if it finds any.
	Saddle
	// Verify takes no step. It checks the last phase's point on the user's own problem.
	Verify
)

// Goal is the problem that a phase solves.
type Goal int

// The goals.
const (
	// Optimize is the user's problem, and Improve the same while a doubtful solution is on record.
	Optimize Goal = iota
	Improve
	// Restore is the feasibility problem.
	Restore
	// Smooth is the user's problem with smoothed square roots.
	Smooth
)

// Origin is where a phase starts.
type Origin int

// The origins. From the first three, a phase goes on with the work of the one before.
const (
	// Iterate is the last iterate, with all that has been learnt on the way to it.
	Iterate Origin = iota
	// Reset is the last iterate and its duals, and nothing else.
	Reset
	// Checkpoint is the iterate at which barrier steps began, or came nearest to a solution.
	Checkpoint
	// Given is the user's start and duals. The origins below have duals of zero.
	Given
	// Current is the last iterate, and Best the point on record.
	Current
	Best
	// Fresh is the user's start, moved at random by the strategy's spread.
	Fresh
	// Unmoved is the user's start.
	Unmoved
	// Predicted is near the last round's solution, and Extrapolated follows the last two. Both keep its duals.
	Predicted
	Extrapolated
)

// End is how a phase ended.
type End struct {
	// Reason is the method's last outcome, or one of the driver's reasons below.
	Reason algorithm.Outcome
	// Status is the verdict on the last iterate.
	Status nlp.Status
	Steps  int
}

// The driver's reasons to end a phase.
const (
	// Converged: the iterate is a solution, and worth no more steps.
	Converged = algorithm.Outcomes + iota
	// Concluded: the iterate has another verdict that ends the phase.
	Concluded
	// Stalled: the progress monitor has given up.
	Stalled
	// Diverged: the iterates have run away, and miss the rows.
	Diverged
	// NoStart: the functions are undefined at the phase's origin.
	NoStart
	// Changed: a long step, new scales or a new Hessian model have made the method's state stale.
	Changed
	// Limited: a limit of the settings, or the user, has ended the solve.
	Limited
)

// Summary is what the policy knows of the solve so far.
type Summary struct {
	// Verdict and Objective are those of the point on record.
	termination.Verdict
	Objective float64
	// Refuted is set if the point is no solution, but far better than one that was found.
	Refuted bool
	// MayBeSaddle is set if the last iterate could be tested for negative curvature.
	MayBeSaddle bool
	// Class is what the problem is proved to be.
	Class scaled.Class
	// Direct is set while subproblems have the exact Hessian and a factor.
	Direct bool
	// Work is progress.Spent.
	Work       float64
	Iterations int
	// NoObjective is set if the objective seems to be constant, and Inequalities if some limits differ.
	NoObjective, Inequalities bool
}

// recovers reports whether the phase is other than the first attempt's steps on the user's problem.
func (p Phase) recovers() bool { return p.Goal != Optimize || p.Attempt > 0 || p.Algorithm == Saddle }

// String names the phase, for the log.
func (p Phase) String() string {
	name := [...]string{SQP: "SQP steps", Barrier: "barrier steps", Crossover: "crossover", Saddle: "second-order test", Verify: "verification"}[p.Algorithm]
	if p.Algorithm == Barrier && p.Quadratic {
		name += " (predictor-corrector)"
	}
	if p.Algorithm <= Barrier {
		name += [...]string{Improve: " to improve the solution", Restore: " to restore feasibility", Smooth: " with smoothed square roots"}[p.Goal]
	}
	name += [...]string{
		Checkpoint: " from the checkpoint", Best: " from the best point", Fresh: " from a random point", Unmoved: " from the start", Extrapolated: "",
	}[p.From]
	if p.Why != "" {
		name += ", because " + p.Why
	}
	return name
}
