package curvature

// The automatic choice takes exact Hessians up to these sizes.
const (
	// The Hessian may have baseNonzeros entries, and its factorization take baseFlops, and
	// so many more for each variable and Jacobian entry.
	baseNonzeros, nonzerosPerEntry, baseFlops, flopsPerEntry = 2_000_000, 50, 2e10, 1e5
	// Evaluating it may take baseWork multiply-adds, or as long as so many gradients. A dearer
	// one is taken up once L-BFGS has spent as much as hessiansWaited of them would cost.
	baseWork, gradientsPerHessian, hessiansWaited = 3e8, 20, 4
	// When the user insists on exact Hessians, only memory limits them.
	insistedNonzeros, insistedFlops = 200_000_000, 1e14
	// From leastShared entries, set-up is worth a goroutine. With fewer variables than
	// leastMeasured, too few move in a test of density.
	leastShared, leastMeasured = 10_000, 256
	// Under L-BFGS without a factor, a sparse Hessian is looked for after measureSweeps, each of which
	// costs about a gradient.
	measureSweeps = 400
)

// How far steps are trusted, as multiples of max(1, ‖x‖∞). A long Gauss-Newton step often ends on a plateau.
const exactReach, limitedReach, gaussNewtonReach = 100, 10, 2

// The regularisation.
const (
	// rowWeight is the share of a Hessian row's size that goes into the metric. It is
	// small so that only badly scaled variables are affected.
	rowWeight = 0.01
	// Duals or entries of large times the gradient set the unit of curvature, which is at least leastUnit.
	// Where nothing is known of the curvature, it is guessed to be flat times the unit.
	large, leastUnit, flat = 1000, 1e-12, 1e-4
	// After a step under shortStep, the floor of the shift rises by up to rise, from seenShare of
	// the curvature that was seen. It stays within extreme and its reciprocal.
	shortStep, rise, seenShare, extreme = 0.2, 10, 0.1, 1e30
	// A full step lowers it by fall, or by fastFall if its misfit was under goodFit.
	fall, fastFall, goodFit = 4, 400, 0.1
	// Barrier steps lower it by barrierFall, and try without it every unshiftEvery steps. Steps under blockedStep do neither.
	barrierFall, unshiftEvery, blockedStep = 3, 4, 0.3
	// A trust region grows by expand after a gain ratio over goodRatio, and falls by shrink after one under poorRatio.
	expand, goodRatio, shrink, poorRatio = 1.5, 0.9, 0.6, 0.5
	// Capped duals stay so if their step leaves stuckShare of the violation.
	stuckShare = 0.9
	// The duals' share in the Hessian falls by fastDamping while they are over large times the gradient,
	// then by slowDamping, and recovers by undamping. That is only within nearRows of feasibility.
	fastDamping, slowDamping, undamping, nearRows = 10, 1.5, 3, 0.1
	// A fit keeps its Gauss-Newton matrix while each step leaves under fastFit of the squares.
	fastFit = 0.8
)
