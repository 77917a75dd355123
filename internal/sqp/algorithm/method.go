// Package algorithm is the contract between the driver and a method: what the method is
// told, what it sees, and what it reports. It also holds the steps that methods share.
package algorithm

// Method takes the steps of a phase. It reports what happened, and does not know what follows.
type Method interface {
	// Start prepares for steps from the frame's current point and duals.
	Start(options Options)
	// Step moves to the next iterate, or says why not.
	Step() Outcome
}

// Options is what a method is told of its phase.
type Options struct {
	// Penalty is the first weight of the violation, or zero for the method's own choice.
	Penalty float64
	// FixedPenalty asks for a minimum of f + Penalty·v, whatever that leaves of the violation.
	FixedPenalty bool
	// HandsOver makes a step end with ActiveSetUnsettled, where it would otherwise solve its
	// subproblem by an interior-point method, once that has been done InteriorSolves times.
	HandsOver      bool
	InteriorSolves int
	// Depth is the unit of a barrier method's push inside the bounds, and Mu the ratio
	// of its first barrier parameter to the usual one.
	Depth, Mu float64
	// Newton asks a barrier method for plain Newton steps on the rows.
	Newton bool
	// Convex tells a barrier method that the problem is convex, with a factor of its exact KKT matrix.
	// Quadratic adds that it is an LP or a QP.
	Convex, Quadratic bool
	// HardRows makes the method's own first penalty a high one, so that no work goes into raising it.
	HardRows bool
	// Continue says that the start is near where the method's last step ended, in an earlier solve.
	Continue bool
}

// Outcome is how a step ended.
type Outcome int

// The outcomes.
const (
	// Moved: there is a new iterate, new duals at the old one, or more regularisation for a step
	// that has spent its budget.
	Moved Outcome = iota
	// NoStep: no acceptable step was found.
	NoStep
	// Undefined: the functions were undefined along every step tried.
	Undefined
	// SubproblemFailed: the subproblem could not be solved.
	SubproblemFailed
	// ActiveSetUnsettled: the subproblem's active set kept changing.
	ActiveSetUnsettled
	// NearBounds: barrier steps among linear rows are short, since the start is too near its bounds.
	NearBounds
	// PenaltyExhausted: no point has been feasible, and a higher penalty will not help.
	PenaltyExhausted
	// Outcomes is their number.
	Outcomes
)
