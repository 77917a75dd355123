package sqp

import (
	"cmp"
	"math"

	"github.com/lsqp/lsqp/internal/linalg/vec"
	"github.com/lsqp/lsqp/internal/sqp/algorithm"
	"github.com/lsqp/lsqp/internal/sqp/recovery"
	"github.com/lsqp/lsqp/internal/sqp/scaled"
	"github.com/lsqp/lsqp/internal/sqp/termination"
	"github.com/lsqp/lsqp/nlp"
)

// Start is where a solve begins, unscaled and with the signs of nlp.Result. Any
// of the slices may be nil.
type Start struct {
	X, RowMultipliers, BoundMultipliers []float64
	// Result, unless nil, is where those come from.
	Result *nlp.Result
	// Draw, if positive, replaces X by the random start of that number.
	Draw int
}

func (s Start) warm() bool { return s.RowMultipliers != nil || s.BoundMultipliers != nil }

// load evaluates the user's start and scales the problem by it. It reports whether the
// functions are defined there, or nearby.
func (r *Run) load(from Start) bool {
	f := r.frame
	r.best.Reset()
	f.State, r.forgiven, r.previousError, r.accepted = algorithm.State{}, 0, vec.Inf, termination.Rounded
	manner := recovery.Pushed
	switch {
	case f.Settings.MaxIterations < 0:
		manner = recovery.Strictly
	case from.warm() || r.policy.keepsFeasible():
		manner = recovery.AsGiven
	}
	r.starts.Centre(from.X)
	if from.Draw > 0 {
		r.seed.Seed(f.Settings.Seed, uint64(from.Draw)+1)
		r.starts.Scatter()
	}
	if !r.placed(r.starts.First(f.Current, manner)) {
		r.best.RememberUndefined(r.scaler.FailedAt(f.Current))
		return false
	}
	r.forgiven = r.scaler.Forgive(f.Current, f.Settings.ViolationTolerance)
	if r.forgiven > 0 {
		f.Work.Tell("a row holds a variable outside its bounds by only %.1e; keeping it on the bound", r.forgiven)
	}
	if from.X == nil && f.Structure.OwnStart {
		f.Work.Tell("no start was given, so it is the origin; the model's own start is not used")
	}
	if r.resumes(from) {
		r.ray.Begin()
		return true
	}
	r.scaler.ProposeUnits(f.Current, f.Trial)
	r.scaler.Apply(f.Current)
	if manner == recovery.Pushed {
		r.starts.Push(f.Iterate)
	}
	r.scaleFunctions(from)
	r.ray.Begin()
	r.checker.Reference = cmp.Or(math.Abs(f.Current.Given), 1/r.scaler.ObjectiveScale())
	if from.Result != nil && from.Result.Scales.Objective < vec.Inf {
		r.checker.Reference = max(r.checker.Reference, from.Result.Scales.Objective)
	}
	return true
}

// resumes reports whether the start is a solution of this very problem, by the scales that it came
// with. Those of another problem could make a wrong point pass, so they serve for nothing else.
func (r *Run) resumes(from Start) bool {
	f, last := r.frame, from.Result
	if last == nil || last.Status != nlp.Optimal || last.Objective != f.Current.Given || !r.scaler.ProposeGivenUnits(last.Scales.Variables) {
		return false
	}
	if last.Scales.Smoothing > 0 {
		r.scaler.Pose(scaled.Form{SlopeSmoothing: last.Scales.Smoothing})
		r.scaler.Place(f.Current)
	}
	r.scaler.Apply(f.Current)
	r.scaleFunctions(from)
	r.checker.Reference, r.accepted = last.Scales.Objective, termination.Estimated
	if last.ReducedAccuracy {
		r.accepted = termination.Reduced
	}
	if v := r.checker.Check(f.Current, f.Dual[f.N:], true); v.Status == nlp.Optimal && v.Evidence >= r.accepted {
		return true
	}
	r.accepted = termination.Rounded
	if last.Scales.Smoothing > 0 {
		r.scaler.Pose(scaled.Form{})
		r.scaler.Place(f.Current)
	}
	return false
}

// scaleFunctions scales the objective and the rows by their slopes, and then loads the duals.
func (r *Run) scaleFunctions(from Start) {
	f := r.frame
	r.scaler.KeepUnits()
	r.scaler.ProposeFunctions(f.Current, f.Trial)
	r.scaler.Apply(f.Current)
	r.checker.Forget()
	clear(f.Dual)
	r.loadDuals(0, from.BoundMultipliers)
	r.loadDuals(f.N, from.RowMultipliers)
}

func (r *Run) loadDuals(first int, multipliers []float64) {
	f, s := r.frame, r.scaler
	for i, multiplier := range multipliers {
		k := first + i
		y := -s.Sense() * s.ObjectiveScale() * multiplier / s.Factors()[k]
		if y > 0 && f.Upper[k] < vec.Inf || y < 0 && f.Lower[k] > -vec.Inf {
			f.Dual[k] = y
		}
	}
}

// placed reports whether a start was found, and notes one that had to be moved.
func (r *Run) placed(placement recovery.Placement) bool {
	if placement == recovery.Elsewhere {
		r.frame.Work.Tell("the functions are undefined at the start, so it was moved")
	}
	return placement != recovery.Nowhere
}

// goTo poses the phase's problem, and makes its origin the current point. It reports
// whether the functions are defined there.
func (r *Run) goTo(phase Phase) bool {
	f := r.frame
	switch phase.From {
	case Iterate, Reset, Given:
		return true
	case Checkpoint:
		return r.checkpoint.Recall(r.scaler.Problem, f.Iterate)
	case Predicted, Extrapolated:
		r.smoother.Predict(phase.Round-1, phase.From == Extrapolated)
		return r.smoother.Pose(phase.Round)
	case Best:
		r.best.Restart(f.Current.X())
	case Current, Fresh, Unmoved:
	}
	clear(f.Dual)
	r.scaler.Pose(scaled.Form{NoObjective: phase.Goal == Restore})
	switch {
	case phase.Goal == Smooth:
		return r.scaler.Place(f.Current) && r.smoother.Pose(phase.Round)
	case phase.From == Fresh:
		return r.placed(r.starts.Another(f.Current, phase.spread))
	case phase.From == Unmoved:
		return r.placed(r.starts.Another(f.Current, 0))
	}
	return r.scaler.Place(f.Current)
}

// rescale chooses the scales afresh, if some function's factor would rise by at least
// the given one. It reports whether it did.
func (r *Run) rescale(leastRise float64) bool {
	f := r.frame
	r.scaler.ProposeUnits(f.Current, f.Trial)
	if r.scaler.ProposeFunctions(f.Current, f.Trial) < leastRise {
		return false
	}
	change := r.scaler.Apply(f.Current)
	change.ConvertDuals(f.Dual)
	r.best.Convert(change)
	return true
}
