package interior

// The QP solver.
const (
	maxSteps = 80
	// The first barrier is errorShare of the outer error, and at least leastFirst. The solver
	// stops below leastBarrier.
	errorShare, leastFirst, leastBarrier = 0.1, 1e-10, 1e-30
	// toBoundary is the share of the way to the boundary that a step goes.
	toBoundary = 0.995
	// Two steps shorter than shortStep among the first earlySteps show that the first
	// barrier was too weak, and it rises by restartFactor.
	shortStep, earlySteps, restartFactor = 0.05, 8, 1000
	// Mehrotra's rule keeps at least leastCentring of the barrier, and weakens its correction
	// after a predictor under shortPredictor.
	leastCentring, shortPredictor = 1e-4, 0.1
	// These are the relative residuals of the predictor's solve, and of the corrector's and the crossover's.
	roughSolve, fineSolve = 1e-4, 1e-9
)

// The start for an LP or a convex QP.
const (
	// Least squares weigh an equality by the reciprocal of equalityDiagonal, and other rows by 1.
	equalityDiagonal = 1e-6
	// Bounds further apart than widestBox only stand for infinity.
	widestBox = 1e8
	// A slack of the start's depth has a dual of at least leastFirstDual.
	leastFirstDual = 10
)

// Centrality correctors.
const (
	// A solve takes as long as the factorization's entryFlops for each entry of the factor, and sideFlops
	// for each unknown and side. Each solve that a factorization would pay for allows a corrector, up
	// to maxCorrectors, and a step under poorStep gets one more.
	entryFlops, sideFlops, maxCorrectors, poorStep = 150, 1000, 4, 0.6
	// A corrector aims at a step that is longer by aspiration, and must lengthen it by the factor
	// leastGain. A step of goodStep needs none.
	aspiration, leastGain, goodStep = 0.3, 1.01, 0.9
	// A product is an outlier if it is not within this factor of the barrier.
	outlying = 10
)

// The barrier method's steps.
const (
	// A direction's relative residual is stepAccuracy. After a step over longStep it is only roughStep, if the
	// factor has largeFactor entries.
	stepAccuracy, longStep, roughStep, largeFactor = 1e-6, 0.3, 1e-3, 1e6
	// barrierDamping is Wächter and Biegler's κ_d.
	barrierDamping = 1e-5
	// A dual is near the penalty from this share of it. Rows that leave no inside keep theirs near half.
	nearPenaltyShare = 0.8
	// The crossover takes a bound for active if its multiplier is decisive times its slack.
	decisive = 1000
	// A ray is found by inverseIterations, and made accurate by rayCorrections.
	inverseIterations, rayCorrections = 2, 3
	// tiny keeps slacks and products clear of underflow.
	tiny = 1e-100
)
