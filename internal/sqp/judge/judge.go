// Package judge says what a point is, and which of two is better. It knows no
// run: a verdict is a function of a point, its duals and a few stated facts.
//
// Every test compares a quantity with the terms that it is made of, so that no
// verdict is easier to get in one unit than in another.
package judge

import (
	"github.com/lsqp/lsqp/internal/linalg"
	"github.com/lsqp/lsqp/internal/sqp/scaled"
	"github.com/lsqp/lsqp/nlp"
)

// rounding is the share of a sum's terms that its rounding error may reach.
const rounding = 1e-14

// Verdict is what the judge finds a point and its row multipliers to be. It is
// the only source of a nlp.Status.
type Verdict struct {
	Status nlp.Status
	// Violation, Optimality, Gap and RelativeViolation are as in nlp.Result.
	Violation, Optimality, Gap, RelativeViolation float64
	// Error is the larger of the first two in the scaled problem.
	Error float64
	// Holds is set if the point meets the rows, and Clean if what violation it has is
	// also worth next to nothing at the multipliers' prices.
	Holds, Clean bool
	// Settled is set for an Optimal point that is not worth another step.
	Settled bool
	// Steepest is ‖∇f‖∞, and at least 1. Multiplier is ‖y‖∞.
	Steepest, Multiplier float64
	// Proved is set if linear rows conflict, which no other start can resolve.
	Proved bool
	// Noisy is set if noise in the objective hides more than the tolerance allows,
	// and much of what is left to gain.
	Noisy bool
	// Leap, if positive, is a length for Judge.Leap that lowers a violation which
	// no nearby step does.
	Leap float64
	// adrift is set if the point would be a solution, but for variables on which
	// nothing balances a slight pull.
	adrift bool
	// presumed is set if the gap is closed only under a guess of the curvature.
	presumed bool
	// Resolution is what this verdict cannot see.
	Resolution Resolution
}

// Judge passes verdicts on the points of one problem.
type Judge struct {
	*scaled.Problem
	// Tolerance and ViolationTolerance are those of nlp.Settings.
	Tolerance, ViolationTolerance float64
	// pull is Aᵀy of the last verdict, and noDuals a vector of zero row duals.
	pull, noDuals []float64
	bend          bend
	// iterate lends its trial point, and scratch stands in where that is being judged.
	iterate *scaled.Iterate
	scratch *scaled.Point
	drift   []float64
	// rowSizes stands in for the terms of a Jacobian without entries.
	rowSizes []float64
	sized    scaled.Point
}

// New returns the judge for a problem. While it judges the iterate's current
// point, it may overwrite the trial point.
func New(p *scaled.Problem, at *scaled.Iterate, tolerance, violationTolerance float64) *Judge {
	return &Judge{
		Problem: p, Tolerance: tolerance, ViolationTolerance: violationTolerance,
		pull: make([]float64, p.N), noDuals: make([]float64, p.M), iterate: at,
	}
}

// History is what a verdict may use of the way to the point.
type History struct {
	// FirstObjective is the unscaled, minimised objective at the start.
	FirstObjective float64
	// WasFeasible is set if some point has met the rows.
	WasFeasible bool
	// Degenerate is set if the multipliers grow without bound as the violation falls.
	Degenerate bool
	// LastError is the Error of the iterate before, or zero. While the error falls
	// fast, rounding is not in the way.
	LastError float64
	// Level is set if the objective has been level, to the tolerance, for many steps.
	Level bool
	// Stride is the last step's largest change of a scaled variable.
	Stride float64
}

func (h History) slow(v Verdict) bool { return v.Error >= h.LastError/2 }

// Of finds what the point is, given row duals y. The bounds' duals are implied:
// whatever balances the gradient.
func (j *Judge) Of(p *scaled.Point, y []float64, history History) Verdict {
	at := judging{Judge: j, Point: p, y: y}
	rows := at.measureRows()
	if rows.holds {
		at.bent = j.bend.recall(at)
	}
	variables := at.measureVariables()
	v := at.weigh(rows, variables, history)
	unexplained := !v.Settled && (v.adrift || history.slow(v) && v.Error <= nearError*v.Steepest)
	if v.Holds && at.bent == nil && (unexplained || v.presumed) {
		// Only curvature can show that the rest of the gradient is harmless.
		at.bent = j.bend.measure(at)
		v = at.weigh(rows, at.measureVariables(), history)
	}
	switch {
	// Far enough out any rows hold, so an earlier point must have been feasible.
	case history.WasFeasible && j.RunsAway(p, history):
		v.Status, v.Settled = nlp.Unbounded, false
	case !v.Holds:
		at.seekConflict(&v, rows, variables)
	}
	return v
}

// OfEither is Of, but returns zero duals in place of y if they suit the point
// better. Where the objective is flat, a subproblem's duals reflect only its
// Hessian model.
func (j *Judge) OfEither(p *scaled.Point, y []float64, history History) (Verdict, []float64) {
	v := j.Of(p, y, history)
	if !v.Holds || v.Settled || v.Multiplier == 0 || j.Work.Pool.MaxAbs(p.Gradient) > j.Tolerance {
		return v, y
	}
	if flat := j.Of(p, j.noDuals, history); flat.Settled || flat.Status == nlp.Optimal && v.Status != nlp.Optimal {
		return flat, j.noDuals
	}
	return j.Of(p, y, history), y
}

// Holds reports whether the point meets the rows, with its terms sized by the
// given derivatives.
func (j *Judge) Holds(p *scaled.Point, jacobian *linalg.Jacobian) bool {
	j.sized = *p
	j.sized.Jacobian = jacobian
	return judging{Judge: j, Point: &j.sized, y: j.noDuals}.measureRows().holds
}

// spare returns a point that the judge may overwrite.
func (j judging) spare() *scaled.Point {
	if j.Point == j.iterate.Current {
		return j.iterate.Trial
	}
	if j.scratch == nil {
		j.scratch = j.NewPoint()
	}
	return j.scratch
}

// BoundDuals fills dst with the bounds' duals that the last verdict, on p, implied.
func (j *Judge) BoundDuals(dst []float64, p *scaled.Point) {
	j.Work.Pool.AddScaled(dst, j.pull, 1, p.Gradient)
	j.Work.Pool.Scale(dst, -1, dst)
}
