package termination

// Rounding.
const (
	// Rounding is the share of a sum's terms that its rounding error may reach.
	Rounding = 1e-14
	// usualRounding is the share of that bound which such errors seldom pass.
	usualRounding = 0.1
	// epsilon is the relative rounding error of one number.
	epsilon = 0x1p-53
	// mostNoise is the share of a function's variation that rounding may excuse. Huge
	// multipliers would otherwise hide the objective, and huge variables any row.
	mostNoise = 1e-4
	// negligible is the share of the objective's size that cannot be seen in it.
	negligible = 1e-13
	// A gain within noisyRange times a black box's noise cannot be steered towards.
	noisyRange = 1000
)

// Feasibility.
const (
	// unpricedShare of the tolerance is the violation that needs no multiplier.
	unpricedShare = 1e-3
)

// Optimality.
const (
	// reach is the share of its size that a variable may still have to move.
	reach = 0.1
	// A variable is in balance if its residual is below this share of its terms.
	balance = 1e-2
	// A point that no step improves is a solution with a gap of lenience times the
	// tolerance, or degenerate times where the curvature is that many times the variation.
	lenience, degenerate = 10, 100
	// An objective has vanished at the square of the tolerance times its reference, or at leastVanished
	// times. It may then be a power of up to steepPower, whose slope is that much larger than itself.
	leastVanished, steepPower = 1e-24, 1000
	// The rounding of the priced rows may always reach visibleShare of the objective.
	visibleShare = 1e-8
	// tiny keeps a quotient defined.
	tiny = 1e-300
	// conditioning is how much flatter than along a random direction the problem is
	// taken to be along its residual.
	conditioning = 100
	// Dependence is the share of the multipliers below which both the objective and
	// the residual must lie at a Fritz John point.
	Dependence = 1e-6
	// A curvature probe moves the variables by probeStep of their sizes. It serves while
	// none has moved by more than probeRange of its size, for at most probeUses verdicts.
	probeStep, probeRange, probeUses = 1e-5, 0.1, 40
	// The gradient's rounding error is measured by a move of roundingStep, relatively, at every
	// roundingEvery-th verdict that might need it.
	roundingStep, roundingEvery = 1e-10, 4
)

// Infeasibility and unboundedness.
const (
	// Duals below this share of the largest are not part of a conflict.
	negligibleDual = 1e-9
	// Linear or convex rows that conflict do so everywhere, so their weighted gradients must
	// cancel to this share of their terms. Small is not enough: the feasible set
	// may merely be far away.
	cancellation = 1e-10
	// A stationary violation may be reducible by stationaryShare of itself, if that is within the tolerance,
	// and by noisyShare if it is within rounding. A variable has room to matter from noisyShare of its part.
	stationaryShare, noisyShare = 1e-3, 0.1
	// Infinity is the size at which a variable counts as diverging.
	Infinity = 1e20
	// Implausible is that of an objective which does so at any point.
	Implausible = 1e100
)
