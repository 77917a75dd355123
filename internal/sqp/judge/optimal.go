package judge

import (
	"math"

	"github.com/lsqp/lsqp/internal/linalg/vec"
	"github.com/lsqp/lsqp/nlp"
)

const (
	// A point that no step improves is a solution with a gap of lenience times the
	// tolerance, or degenerateLenience times where the multipliers grow without
	// bound as the violation falls.
	lenience, degenerateLenience = 10, 100
	// nearError is the relative error from which rounding may be in the way.
	nearError = 1e-4
	// negligible is the share of the objective's size that cannot be seen in it.
	negligible = 1e-13
	// conditioning is how much flatter than along a random direction the problem is
	// taken to be along its residual.
	conditioning = 100
	// A gain within noisyRange times the noise cannot be steered towards.
	noisyRange = 1000
	// mostNoise is the share of a function's variation that rounding may excuse. Huge
	// multipliers would otherwise hide the objective, and huge variables any row.
	mostNoise = 1e-4
)

// Dependence is the share of the multipliers below which both the objective and
// the residual must lie at a Fritz John point.
const Dependence = 1e-6

// weigh finds whether the point is feasible, and whether it is a solution.
func (j judging) weigh(rows rowErrors, variables variableErrors, history History) Verdict {
	tolerance, users := j.Tolerance, max(j.ObjectiveScale(), variables.users)
	v := Verdict{
		Status: nlp.Violated, Holds: rows.holds, Violation: rows.violation, RelativeViolation: rows.relative,
		Optimality: max(rows.misplaced, variables.misplaced) / users,
		Error:      max(rows.worst, rows.slack, variables.worst),
		Steepest:   max(1, variables.steepest), Multiplier: rows.multiplier,
	}
	objective := math.Abs(j.Objective)
	fall := math.Abs(history.FirstObjective*j.ObjectiveScale() - j.Objective)
	if j.Restoring() {
		fall = 0
	}
	// An offset adds to |f| but not to its variation.
	variation := max(fall, variables.terms, variables.bent)
	size := min(objective, variation)
	promised := variables.promised
	if history.Level && variables.bent > 0 {
		// Steps gain next to nothing, so curvature must be cutting the promise short.
		promised *= min(1, conditioning*promised/(reach*reach*variables.bent))
	}
	hidden := reach * j.Blur * j.ObjectiveScale()
	left := rows.bought + variables.bought + promised + hidden
	noise := rounding * (variables.terms + rows.priced)
	// Where f tends to 0 it cannot be the measure, and the fall that it has made is.
	// So is the curvature, since a wild start makes any fall.
	curved := variables.bent
	if j.bent == nil {
		curved = 1
	}
	floor := max(tolerance*tolerance, rounding) * min(fall, max(variables.terms, curved))
	if objective > 10*floor {
		floor = 0
	}
	floor = max(floor, noise/10)
	allowed := tolerance*size + floor
	vanished := func(share float64) bool {
		return objective <= max(share, 1e-24)*max(fall, variables.bent) && left <= tolerance*min(1, max(fall, variables.bent))
	}
	if v.Gap = tolerance * left / allowed; left == 0 {
		v.Gap = 0
	}
	v.Noisy = max(hidden, j.Noise*j.ObjectiveScale()) > allowed && left <= noisyRange*max(hidden, j.Noise*j.ObjectiveScale())
	v.Clean = v.Holds && v.Multiplier*j.Violation <= lenience*allowed+noise
	v.Resolution = Resolution{
		Stationarity: min(tolerance*users, 10*allowed/(reach*max(1, variables.sizes))),
		Violation:    rows.tightest, Objective: allowed, Complementarity: tolerance * users,
		Noise: rounding * variables.terms / 10, RowNoise: rounding * rows.terms / 10,
	}
	// The maxima pass over a NaN, such as a failed product leaves.
	measured := vec.Finite(rows.pairing + variables.reducible + left)
	if !measured {
		v.Optimality, v.Gap, v.Error = math.Inf(1), math.Inf(1), math.Inf(1)
	}
	if !v.Holds {
		return v
	}
	share := float64(lenience)
	if history.Degenerate {
		share = degenerateLenience
	}
	stationary := measured && max(rows.unexcused, variables.unexcused) <= tolerance*users
	visible := rounding*rows.priced <= min(mostNoise, 1e4*max(tolerance, 1e-12))*max(objective, fall, variables.terms, 1)
	closed := v.Gap <= share*tolerance || vanished(tolerance*tolerance)
	balanced := variables.adrift <= negligible*max(size, min(fall, 1))
	v.adrift = !balanced && closed
	switch {
	case stationary && visible && closed && balanced:
		v.Status, v.Settled = nlp.Optimal, v.Gap <= tolerance || vanished(tolerance*tolerance*tolerance)
		// From a wild start, a high power falls by any factor while x is still far out.
		if left > tolerance*size+noise/10 && history.Stride > 10*tolerance && v.Error > history.LastError/100 {
			v.Settled = false
		}
		v.presumed = j.bent == nil && floor > noise/10 && !vanished(tolerance*tolerance*tolerance)
		// Where only rounding excuses an error, a few more steps may round more kindly.
		v.Settled = v.Settled && (v.Optimality <= tolerance && v.Violation <= j.ViolationTolerance || history.LastError == 0)
		if v.Gap > share*tolerance || v.Settled && v.Gap > tolerance {
			v.Gap = objective / max(fall, variables.bent)
		}
	case v.Multiplier*Dependence > v.Steepest && v.Error <= Dependence*v.Multiplier:
		v.Status = nlp.FritzJohn
	default:
		v.Status = nlp.Feasible
	}
	return v
}
