package barrier

// The start and the end.
const (
	// The first μ is firstBarrier times the steepest slope of the objective.
	firstBarrier = 3
	// Variables are pushed this far inside a box, and inside a single bound.
	boxPush, sidePush = 0.2, 0.01
	// The crossover gives up after maxCrossoverSteps, or if its first leaves an error over crossoverError.
	maxCrossoverSteps, crossoverError = 3, 1e-3
)

// The barrier parameter μ.
const (
	// Under Mehrotra's rule it falls to cautiousFall at most, or to boldFall after two steps over longStep.
	cautiousFall, boldFall, longStep = 0.1, 0.01, 0.8
	// Among nonlinear rows it rises to at most ceilingShare times the first, unless it is lifted.
	ceilingShare = 20
	// Under the monotone rule it falls to between fastestFall and slowestFall, by the power superlinear,
	// at an error of centred·μ or after longestWait steps: the minimum may lie at infinity. Steps under
	// heldStep do not count, since they show that the iterate is still far from the central path.
	fastestFall, slowestFall, superlinear, centred = 0.03, 0.2, 1.5, 10
	longestWait, heldStep                          = 11, 0.25
	// Errors are divided by the largest dual over dualScale, as Wächter and Biegler's s_max has it.
	dualScale = 100
	// It stays above the resolution of the termination test over finest. Above earlyBarrier it is still large.
	finest, earlyBarrier = 20, 1e-3
	// A step goes between leastBoundary and 1 − nearestBoundary of the way to the boundary.
	leastBoundary, nearestBoundary = 0.99, 1e-8
)

// The penalty π.
const (
	// The first is ModeratePenalty or HardPenalty, under which the rows are all but hard. From
	// highPenalty on, further raises are unlikely to help.
	ModeratePenalty          = 1e4
	HardPenalty              = 1e8
	highPenalty, mostPenalty = 1e7, 1e10
	// It rises by raise, and μ with it. If the violation then stays above vainShare, it rises by the square.
	raise, vainShare = 10, 0.9
	// A step's linearised violation is no evidence under leastShare of the present one. It is enough
	// above clearShare, for a step at least that long, or if it stays above staysShare while μ falls muFall times.
	leastShare, clearShare, staysShare, muFall = 0.01, 0.1, 0.6, 3
)

// The line search. The filter's constants are those of Wächter and Biegler (2006).
const (
	residualMargin, valueMargin, smallResidual = 1e-5, 1e-8, 1e-4
	switchResidual, switchValue, filterArmijo  = 1.1, 2.3, 1e-8
	// A trial step is at most barrierReach times max(1, ‖x‖∞). An early regularised one follows little
	// but the barrier, and would jump over curved rows, so it gets regularizedReach.
	barrierReach, regularizedReach, shortestStep = 100, 0.5, 0x1p-24
	// Where they are cheap, a direction that the boundary cuts to under blockedStep gets centrality correctors.
	blockedStep = 0.15
	// A first trial gets up to maxCorrections second-order corrections, while each lowers its residual to correctionShare.
	maxCorrections, correctionShare = 2, 0.99
	// jamSteps in a row under jamLength are a jam, which lifts μ by jamLift. maxSetbacks jams
	// and failed searches end the steps. No start is pushed deeper than deepest.
	jamSteps, jamLength, jamLift, maxSetbacks, deepest = 4, 0.05, 100, 12, 1e6
	// Without a factor, one step under tinyStep shows a start to be too near its bounds.
	tinyStep = 0.005
)

// Steps on an LP or a convex QP.
const (
	// QuadraticPenalty leaves the rows hard. Duals of divergentDual times the gradient suggest that they conflict.
	QuadraticPenalty, divergentDual = 1e12, 1e8
	// Variables start at most quadraticPush inside a box.
	quadraticPush = 0.3
	// μ falls to quadraticFall at most, and a step goes quadraticBoundary of the way to the boundary.
	quadraticFall, quadraticBoundary = 1e-3, 0.995
	// Once the residuals have fallen to residualLead of μ's share, they fall with μ, or to mostSpared.
	residualLead, mostSpared = 0.03, 0.9
	// quadraticJam steps in a row under jamLength end the steps.
	quadraticJam = 8
)

// A ray is looked for if the stationarity error stays above stuckShare while x grows by rayGrowth.
const stuckShare, rayGrowth = 0.5, 1.01
