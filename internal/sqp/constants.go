package sqp

// Attempts.
const (
	// Attempts past leastAttempts only look for a feasible point, and only until
	// the run has spent searchBudget.
	leastAttempts, maxAttempts, searchBudget = 4, 48, 2e7
	// Improve may cost improveShare times what the solution did, and improveBudget more. It
	// goes on while its rounds gain worthImproving of the objective.
	improveShare, improveBudget, worthImproving = 2, 2e6, 1e-4
	// With a solution on record, the solve may grow to laterShare times its iterations, and
	// laterSteps more. It leaves at most maxSaddles saddles in a round.
	laterShare, laterSteps, maxSaddles = 3, 100, 5
	// Smoothing solves for at least leastWidths widths, so that it can slide off a peak. Wide
	// roots may make the rows infeasible, so a few may fail.
	leastWidths, maxWidths, maxFailedWidths = 5, 24, 2
)

// At a level objective only the gradient has further to go. L-BFGS takes it there fitfully, so a phase gets
// levelIdle steps without progress. Exact barrier steps do so at once or never, and get newtonLevelIdle.
const levelIdle, newtonLevelIdle = 200, 10

// SQP steps.
const (
	// They stall after sqpIdle steps without progress. From a penalty of crawlPenalty, they also do
	// if a violation over crawlViolation has not fallen to sqpFall in sqpCrawl steps.
	sqpIdle, sqpCrawl, sqpFall, crawlViolation, crawlPenalty = 50, 20, 0.7, 1e-2, 1e7
	// Without inequalities they solve interiorSolves subproblems by an interior-point method before they hand over. That
	// number grows fourfold each time that barrier steps have failed, which then begin only returnDepth inside the limits.
	interiorSolves, returnDepth = 2, 0.01
	// A model with square roots is smoothed after this many short steps.
	kinkSteps = 200
	// restorationPenalty is a mere scale, since the objective is zero. Such a violation must then
	// fall to restorationFall in as many steps.
	restorationPenalty, restorationFall = 100, 0.9
)

// Barrier steps.
const (
	// They stall after barrierIdle steps without progress, or hardIdle under the hard penalty. Plain
	// Newton steps also do if the violation has not fallen to newtonFall in newtonCrawl steps.
	barrierIdle, hardIdle, newtonCrawl, newtonFall = 30, 60, 12, 0.5
	// Under the hard penalty they begin with hardMu times the usual μ. Those that begin
	// again further inside the bounds go deepening times as far.
	hardMu, deepening = 100, 1e3
	// On an LP, which has no curvature to suggest a scale, they begin at least linearDepth inside the limits.
	linearDepth = 100
	// An iterate is worth more than their start from an error of checkpointError, in which the
	// violation counts violationWeight times.
	checkpointError, violationWeight = 1e-3, 10
)

// Real time.
const (
	// A step takes at most stepFactorizations, and its line searches try at most stepValues points.
	stepFactorizations, stepValues = 16, 16
	// Work is begun if timeMargin times its usual duration is left.
	timeMargin = 1.25
)

// leastShared is the number of variables and rows from which set-up is worth a goroutine.
const leastShared = 5000

// The loop.
const (
	// The scales are reviewed this often, and renewed if a function's factor would rise
	// staleFactor times. An attempt does so a few times at most, and takes a few long steps.
	reviewEvery, staleFactor, maxRescales, maxLongSteps = 25, 1e3, 4, 3
	// Barrier steps must then begin again, so they wait for barrierStaleFactor.
	barrierStaleFactor = 1e8
	// They are also renewed once ‖x‖∞ has grown staleGrowth times in a phase.
	staleGrowth = 1e8
	// The violation may grow to violationGrowth times its first value, or 1. Once ‖x‖∞ has grown
	// farGrowth times, it may also reach termShare of the rows' terms.
	violationGrowth, farGrowth, termShare = 100, 1e3, 0.1
	// Iterates that miss the rows diverge from divergenceMargin times the size that counts as
	// infinite. That leaves room to restore feasibility out there.
	divergenceMargin = 100
	// An error under floorError times the gradient that does not halve may be mere rounding.
	floorError = 1e-4
)
