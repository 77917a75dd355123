package termination

import (
	"math"

	"github.com/lsqp/lsqp/internal/linalg/vec"
	"github.com/lsqp/lsqp/nlp"
)

// Tolerances are those of nlp.Settings.
type Tolerances struct{ Tolerance, ViolationTolerance float64 }

// Verdict is what a point and its row multipliers are. It is the only source of a nlp.Status.
type Verdict struct {
	Status nlp.Status
	// Evidence says how clearly the status is shown.
	Evidence Evidence
	// Violation, Optimality, Gap and RelativeViolation are as in nlp.Result.
	Violation, Optimality, Gap, RelativeViolation float64
	// Error is the larger of the first two in the scaled problem.
	Error float64
	// GradientNorm is ‖∇f‖∞, and at least 1. MultiplierNorm is ‖y‖∞. RowTerms
	// sums the terms of the rows with a dual or an excess.
	GradientNorm, MultiplierNorm, RowTerms float64
	// Negligible is set if the point meets the rows, and what violation it has is worth
	// next to nothing at the multipliers' prices.
	Negligible bool
	// Noisy is set if noise in the objective hides more than the tolerance allows,
	// and much of what is left to gain.
	Noisy bool
	// ConvexConflict is set if the violation is nearly stationary on nonlinear rows that are all convex.
	ConvexConflict bool
	// LongStep, if positive, is a multiple of Checker.Descent that lowers the violation.
	LongStep float64
	// Resolution is what this verdict cannot see.
	Resolution Resolution
}

// Evidence grades a verdict.
type Evidence int

// The grades. Those of a solution rise with its accuracy.
const (
	None Evidence = iota
	// Reduced is a solution whose gap is over the tolerance.
	Reduced
	// Estimated is one whose gap is within it if the measured curvature holds.
	Estimated
	// Rounded is one that misses a tolerance only by rounding errors.
	Rounded
	// Full is one that meets them all, or a conflict among linear or convex rows, which holds everywhere.
	Full
	// NearlyStationary is a violation with only a slight slope, along Checker.Descent. LinearSlope
	// is the same among linear rows.
	NearlyStationary
	LinearSlope
)

// Feasible reports whether the point meets the rows.
func (v *Verdict) Feasible() bool { return Feasible(v.Status) }

// LeastDual returns the size below which a dual holds nothing, so that its limit may be left.
func (v *Verdict) LeastDual() float64 {
	return lenience * max(v.Resolution.Stationarity, v.Error, Rounding*max(v.GradientNorm, v.MultiplierNorm))
}

// Feasible reports whether a point of this status meets the rows.
func Feasible(s nlp.Status) bool {
	return s != nlp.Undefined && s != nlp.Violated && s != nlp.Infeasible
}

// Classify finds whether a point is feasible, and whether it is a solution. docs/statuses.md has
// the same in words.
func Classify(r Residuals, t Tolerances) Verdict {
	tolerance, slopeUnit := t.Tolerance, max(r.objectiveScale, r.userGradient)
	// The objective's size is |f|, or its variation if that is less, since an offset adds only to |f|.
	objective, variation := math.Abs(r.objective), max(r.variation, r.leastVariation())
	size := min(objective, variation)
	noise := min(Rounding*(r.objectiveTerms+r.pricedTerms)/10, mostNoise*variation)
	allowed, resolution, imbalance := tolerance*size+noise, tolerance*size+noise, negligible*max(variation, r.objectiveTerms)
	// Where f tends to 0 it is no measure of anything, and what it has fallen from is.
	from := max(min(variation, r.reference, r.objectiveScale/tolerance), leastVanished*min(r.objectiveScale, r.reference))
	vanished := objective <= max(tolerance*tolerance, leastVanished)*from
	if vanished {
		allowed, resolution, imbalance = tolerance*from+noise, tolerance*tolerance*from+noise, max(imbalance, steepPower*objective)
	}
	hidden := max(reach*r.blur, r.noise)
	known := r.complementarity + reach*r.blur
	v := Verdict{
		Status: nlp.Feasible, Violation: r.violation, RelativeViolation: r.relativeViolation, Optimality: r.kktError / slopeUnit,
		Error: r.scaledError, GradientNorm: max(1, r.gradient), MultiplierNorm: r.multiplier, RowTerms: r.rowTerms,
		Negligible: r.failing <= 1 && r.multiplier*r.sumViolation <= lenience*(resolution+noise),
		Noisy:      hidden > allowed && known+r.linearGain <= noisyRange*hidden,
		Resolution: Resolution{
			Stationarity: min(tolerance*slopeUnit, resolution/(reach*reach*max(1, r.sizes))), Violation: 1 / max(r.strictness, 1/t.ViolationTolerance),
			Objective: resolution, Complementarity: tolerance * slopeUnit, Noise: Rounding * r.objectiveTerms / 10, RowNoise: Rounding * r.rowTerms / 10,
		},
	}
	if gap := known + r.curvedGain; gap != 0 {
		v.Gap = tolerance * gap / allowed
	}
	// The maxima pass over a NaN, such as a failed product leaves.
	if !vec.Finite(r.pairing + r.reducible + known + r.linearGain) {
		v.Optimality, v.Gap, v.Error = math.Inf(1), math.Inf(1), math.Inf(1)
	}
	if r.unbalanced > imbalance {
		// The balance sees products that are far too small for the gap.
		v.Resolution.Complementarity = min(v.Resolution.Complementarity, imbalance)
	}
	mostGap := lenience * tolerance
	if r.curvature > degenerate*r.variation {
		mostGap = degenerate * tolerance
	}
	// Huge multipliers make rounding errors that would hide the whole objective.
	visible := Rounding*r.pricedTerms <= min(mostNoise, max(tolerance/balance/balance, visibleShare))*max(objective, r.objectiveTerms, variation) &&
		r.excused <= mostNoise*allowed/tolerance
	// Far along a ray, the curvature across it would excuse any slope along it.
	balanced := r.unbalanced <= imbalance && r.linearGain <= balance*max(objective, allowed/tolerance)
	stationary := visible && balanced && r.kktErrorAboveRounding <= tolerance*slopeUnit
	switch {
	case r.failing > 1:
		v.Status = nlp.Violated
	case !stationary || !(v.Gap <= mostGap):
		if v.MultiplierNorm*Dependence > v.GradientNorm && v.Error <= Dependence*v.MultiplierNorm {
			v.Status = nlp.FritzJohn
		}
	case v.Gap > tolerance:
		v.Status, v.Evidence = nlp.Optimal, Reduced
	case known+r.linearGain > resolution && (known+r.linearGain > allowed || objective > max(tolerance*resolution, leastVanished*from)), r.unpriced > unpricedShare,
		r.doubtful > allowed:
		v.Status, v.Evidence = nlp.Optimal, Estimated
	case v.Optimality > tolerance || v.Violation > t.ViolationTolerance:
		v.Status, v.Evidence = nlp.Optimal, Rounded
	default:
		v.Status, v.Evidence = nlp.Optimal, Full
	}
	return v
}
