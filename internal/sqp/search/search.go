package search

import (
	"math"

	"github.com/lsqp/lsqp/internal/linalg/vec"
	"github.com/lsqp/lsqp/internal/parallel"
	"github.com/lsqp/lsqp/internal/qp"
	"github.com/lsqp/lsqp/internal/sqp/clock"
	"github.com/lsqp/lsqp/internal/sqp/scaled"
)

// Request asks for a line search on the merit function f + Weight·v.
type Request struct {
	Weight float64
	// Armijo is the share of the predicted decrease that a step must reach.
	Armijo float64
	// Shortest is the step length below which the search gives up.
	Shortest float64
	// Monotone compares with the current point alone, not the last few.
	Monotone bool
	// Merit, if set, replaces f + Weight·v. Weight then only estimates how
	// strongly it depends on the violation.
	Merit Merit
	// Predicted, if positive, replaces the decrease of the linear model.
	Predicted float64
}

// Merit is a merit function.
type Merit interface{ Of(p *scaled.Point) float64 }

// Move is a step that was taken.
type Move struct {
	// Length is the share of the subproblem's step.
	Length float64
	// Taken is the share of a barrier step's direction, which the boundary may have cut before the search.
	Taken float64
	// Predicted is the decrease of the merit function's linear model over the
	// whole step.
	Predicted float64
	// Misfit is |actual/modelled − 1| for the decrease of the merit function.
	Misfit float64
}

// Corrector finds second-order corrections.
type Corrector interface {
	// Correct fills step so that it moves the last subproblem's active rows by −excess.
	Correct(step, excess []float64) bool
}

// Trust is how far the Hessian model's steps may be followed.
type Trust struct {
	// Reach is the longest trial step, as a multiple of max(1, ‖x‖∞).
	Reach float64
	// Shortest is the step length below which more regularisation is the better remedy.
	Shortest float64
	// Regularized is set if added curvature has shortened the step. A full one may then be
	// doubled, while the violation stays below Violation.
	Regularized bool
	Violation   float64
	// Above MaxViolation the violation may not rise, as in Solodov's rule (18). That stops
	// a merit function that is unbounded below from running away.
	MaxViolation float64
}

// Line searches from an iterate, and remembers the merits of the last few.
type Line struct {
	*scaled.Problem
	*scaled.Iterate

	past  [memory - 1]struct{ objective, violation float64 }
	count int

	trial                    trial
	step, correction, excess []float64
}

// New returns the search for an iterate of p.
func New(p *scaled.Problem, at *scaled.Iterate) *Line {
	return &Line{Problem: p, Iterate: at}
}

// Try evaluates Trial at x + length·step, kept within the bounds.
func (s *Line) Try(step []float64, length float64) bool {
	s.Step(s.Work.Pool, s.Trial.X(), s.Current.X(), step, length)
	return s.Evaluate(s.Trial)
}

// Modelled reports whether a trial at this length along a step is within the range of the rows' linear
// model, from their ℓ₁ errors before and after. It is not if the error has grown much, and beyond
// Σ|Aᵢⱼdⱼ|, which is all that the rows' slopes account for. No fall of the objective makes up for that.
func (s *Line) Modelled(before, after float64, step []float64, length float64) bool {
	return after <= max(errorGrowth*before, harmlessError) || after <= length*s.Current.Jacobian.Terms(s.Work.Pool, step)
}

// Forget makes the next search monotone.
func (s *Line) Forget() { s.count = 0 }

// worstMerit returns the worst merit of the current point and those before it.
func (s *Line) worstMerit(p *scaled.Point, weight float64) float64 {
	worst := p.Objective + weight*p.Violation
	for _, past := range s.past[:min(s.count, len(s.past))] {
		worst = max(worst, past.objective+weight*past.violation)
	}
	return worst
}

func (s *Line) leave(p *scaled.Point) {
	slot := &s.past[s.count%len(s.past)]
	slot.objective, slot.violation = p.Objective, p.Violation
	s.count++
}

// trial is one search's acceptance test.
type trial struct {
	*Line
	Request
	corrector                   Corrector
	trust                       Trust
	estimate                    *qp.Estimate
	reference, predicted, noise float64
	// extension is the factor by which an accepted step was lengthened.
	extension float64
	tries     int
}

func (t *trial) merit(p *scaled.Point) float64 {
	if t.Merit != nil {
		return t.Merit.Of(p)
	}
	return p.Objective + t.Weight*p.Violation
}

func (t *trial) acceptable(length float64) bool {
	return t.merit(t.Trial) <= t.reference-t.Armijo*length*t.predicted &&
		(t.Trial.Violation <= max(t.Current.Violation, t.trust.MaxViolation)) &&
		t.Modelled(t.Current.Violation, t.Trial.Violation, t.estimate.Primal, length)
}

// Search looks along the estimate's step for an acceptable point, which it
// leaves in Trial with its derivatives. It tries second-order corrections
// against the Maratos effect.
func (s *Line) Search(estimate *qp.Estimate, corrector Corrector, request Request, trust Trust) (Move, Result) {
	t := &s.trial
	*t = trial{Line: s, Request: request, corrector: corrector, trust: trust, estimate: estimate, noise: s.MeritNoise(request.Weight)}
	t.predicted = request.Weight*(s.Current.Violation-estimate.Violation) - estimate.Slope
	if request.Predicted > 0 {
		t.predicted = request.Predicted
	}
	if !(t.predicted > -t.noise) || estimate.LongestStep == 0 {
		return Move{}, Failed
	}
	t.predicted = max(t.predicted, 0)
	t.reference = t.merit(s.Current) + t.noise
	if !request.Monotone {
		t.reference = s.worstMerit(s.Current, request.Weight) + t.noise
	}

	reach := max(1, s.Work.Pool.MaxAbs(s.Current.X()))
	length, result := s.Backtrack(t, min(1, trust.Reach*reach/estimate.LongestStep), request.Shortest)
	if result != Found {
		return Move{}, result
	}
	s.leave(s.Current)
	return t.move(length * t.extension), Found
}

// Try implements Test.
func (t *trial) Try(length float64) bool {
	if length < 1 {
		// Only a full step may raise the merit: short ones would wander.
		t.reference = t.merit(t.Current) + t.noise
	}
	t.tries++
	return t.Line.Try(t.estimate.Primal[:t.N], length)
}

// Accept implements Test. It backtracks by interpolation.
func (t *trial) Accept(length float64) (ok bool, shrink float64) {
	rise, linear := t.merit(t.Trial)-t.merit(t.Current), length*t.predicted
	ok, t.extension = t.acceptable(length) || t.tries <= correctedTrials && t.correct(length), 1
	if ok && length == 1 {
		t.extension = t.extend(t.estimate.Primal[:t.N])
	}
	return ok, vec.Clamp(linear/(2*(rise+linear)+math.SmallestNonzeroFloat64), leastShrink, 0.5)
}

func (t *trial) move(length float64) Move {
	modelled := length*t.predicted - length*length*t.estimate.Curvature/2
	misfit := math.Abs((t.merit(t.Current)-t.merit(t.Trial))/modelled - 1)
	if !(misfit < 1) {
		misfit = 1
	}
	return Move{Length: length, Predicted: t.predicted, Misfit: misfit}
}

// MeritNoise returns the rounding error of f + weight·v near the current point.
func (s *Line) MeritNoise(weight float64) float64 {
	terms := parallel.Sum(s.Work.Pool, s.M, s, func(s *Line, lo, hi int) (sum float64) {
		a, x := s.Current.Jacobian, s.Current.Values
		for i := lo; i < hi; i++ {
			if k := s.N + i; s.Dual[k] != 0 || x[k] <= s.Lower[k] || x[k] >= s.Upper[k] {
				sum += math.Abs(x[k])
				for e := a.Start[i]; e < a.Start[i+1]; e++ {
					sum += math.Abs(a.Values[e] * x[a.Index[e]])
				}
			}
		}
		return sum
	})
	objectiveTerms := parallel.Sum(s.Work.Pool, s.N, s.Current, func(p *scaled.Point, lo, hi int) (sum float64) {
		for j, g := range p.Gradient[lo:hi] {
			sum += math.Abs(g * p.Values[lo+j])
		}
		return sum
	})
	return valueNoise*(math.Abs(s.Current.Objective)+min(1, s.ObjectiveScale())) + termNoise*objectiveTerms + termNoise*weight*(terms+10*s.Current.Violation)
}

// correct tries to rescue a trial that only the rows' curvature has spoilt, by
// steps back to their linearised values.
func (t *trial) correct(length float64) bool {
	s, pool := t.Line, t.Work.Pool
	promised := (1-length)*t.Current.Violation + length*t.estimate.Violation
	surplus := t.Trial.Violation - promised
	if !(surplus > 0) || t.merit(t.Trial)-2*t.Weight*surplus > t.reference {
		return false
	}
	if s.step == nil {
		s.step, s.correction, s.excess = make([]float64, t.N), make([]float64, t.N), make([]float64, t.M)
	}
	pool.Scale(s.step, length, t.estimate.Primal[:t.N])
	for k := 0; k < maxCorrections && t.Work.MayEvaluate(); k++ {
		pool.AddScaled(s.excess, t.Trial.Rows(), -1, t.Current.Rows())
		pool.AddScaled(s.excess, s.excess, -length, t.estimate.Primal[t.N:])
		activity := t.Clock.Switch(clock.Subproblem)
		solved := t.corrector.Correct(s.correction, s.excess)
		t.Clock.Switch(activity)
		if !solved || !(pool.MaxAbs(s.correction) <= length*t.estimate.LongestStep) {
			return false
		}
		pool.AddScaled(s.step, s.step, 1, s.correction)
		if !t.Line.Try(s.step, 1) {
			return false
		}
		if t.acceptable(length) {
			return true
		}
		left := t.Trial.Violation - promised
		if left > correctionShare*surplus || t.merit(t.Trial)-2*t.Weight*left > t.reference {
			return false
		}
		surplus = left
	}
	return false
}

// extend doubles a full step that a shifted Hessian kept short, for as long as
// the objective falls and the rows hold. It returns the length of Trial.
func (t *trial) extend(step []float64) float64 {
	tolerance := t.trust.Violation
	if !t.trust.Regularized || t.Trial.Violation > tolerance || !t.AllRowsLinear() {
		return 1
	}
	length, allowed := 1.0, t.Trial.Violation+doublingSlack*tolerance
	for best := t.Trial.Objective; length < mostDoubled && t.Work.MayEvaluate(); best = t.Trial.Objective {
		if !t.Line.Try(step, 2*length) || t.Trial.Objective >= best-worthDoubling*max(0, t.Current.Objective-best) || t.Trial.Violation > allowed {
			t.Line.Try(step, length)
			break
		}
		length *= 2
	}
	return length
}
