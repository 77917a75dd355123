package recovery

// Starts.
const (
	// boundPush is how far inside its bounds a cold start is moved. Functions are often singular
	// on a bound, and a start there is often a saddle. A random start gets randomPush.
	boundPush, randomPush = 0.01, 0.1
	// Where the functions are undefined, placeTries points are tried. Their distance grows
	// spreadGrowth times with each, from firstSpread.
	placeTries, firstSpread, spreadGrowth = 24, 1e-3, 1.7
	// The starts of a multistart lie at up to scatterSpread times a variable's size.
	scatterSpread = 10
)

// Saddles and long steps.
const (
	// A step off a saddle must gain saddleGain times the objective's resolution. Its merit
	// function weighs the violation by weightMargin times the duals, and leastWeight more.
	saddleGain, weightMargin, leastWeight = 100, 1.5, 1e-3
	// noticeable is the share of the violation that a long step must remove.
	noticeable = 1e-3
)

// Rays.
const (
	// A step of rayLength, in the user's units, may lie on a ray. Entries and slopes under
	// rayAccuracy of their terms count as zero, and the objective must fall by rayDescent of its terms.
	rayLength, rayAccuracy, rayDescent = 1e6, 1e-8, 1e-5
	// rayBisections find the point where the functions overflow.
	rayBisections = 80
	// Diverging iterates have lowered the scaled objective by divergentFall. Their rows hold
	// to the tolerance of farTerms times their terms.
	divergentFall, farTerms = 1e8, 1e-6
)

// Smoothing.
const (
	// The first width changes no scaled function by more than firstChange, and each is
	// narrowing times the one before.
	widest, firstChange, narrowing = 1e12, 1, 0.1
	// A wide root also makes a minimum of the peak of −‖r‖, where the slope stays zero as it narrows.
	// So each width begins a little way off: by perturbation, narrowed alike.
	perturbation = 1e-2
)

// The Hessian is that of an inexact point and inexact multipliers, so curvature is known only
// to curvatureNoise times the optimality error. A search among less seldom gains, and can cost more than
// the solve. It is left out above dearSearch variables and Jacobian entries.
const curvatureNoise, dearSearch = 100, 50_000
