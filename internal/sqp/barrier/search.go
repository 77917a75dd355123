package barrier

import (
	"math"
	"slices"

	"github.com/lsqp/lsqp/internal/qp/interior"
	"github.com/lsqp/lsqp/internal/sqp/search"
	"github.com/lsqp/lsqp/internal/sqp/termination"
)

// trial is the state of one line search.
type trial struct {
	// correctable is set if the next trial may get second-order corrections.
	correctable bool
	// corrected is the length of one that was accepted, or zero.
	corrected float64
	// change holds the rows' changes at the trial point.
	change []float64
}

// lineSearch finds the direction, with this share of Mehrotra's second-order term, and moves along
// it. It reports whether it could. That term is exact only for linear rows, so a direction that
// has it gets one trial, and the plain Newton direction follows.
func (b *Method) lineSearch(mehrotra float64) bool {
	return mehrotra > 0 && b.searchAlong(mehrotra, 1) || b.searchAlong(0, shortestStep)
}

func (b *Method) searchAlong(mehrotra, shortest float64) bool {
	frame, pool := b.frame, b.frame.Work.Pool
	if !b.solver.Direction(b.mu.value, mehrotra, b.mu.boundary()) {
		return false
	}
	if primal, _ := b.solver.Lengths(); primal < blockedStep && b.solver.SpareSolves() >= 1 {
		b.solver.Recentre()
	}
	slopes, reach := b.survey(), float64(barrierReach)
	if b.hessian.Trust().Regularized && !frame.LinearRows && b.mu.value > earlyBarrier {
		reach = regularizedReach
	}
	reach *= max(1, pool.MaxAbs(frame.Current.X()))
	longest, _ := b.solver.Lengths()
	b.trial.correctable, b.trial.corrected = mehrotra == 0, 0
	length, result := b.line.Backtrack(b, min(longest, reach/pool.MaxAbs(b.solver.Step())), shortest)
	if result != search.Found {
		return false
	}
	if b.trial.corrected > 0 {
		length, longest = b.trial.corrected, longest*b.trial.corrected/length
	}
	b.update(length, length/longest, slopes)
	return true
}

// survey readies the filter for the last direction, and returns its slopes.
func (b *Method) survey() interior.Slopes {
	frame, f := b.frame, &b.filter
	measures, slopes := b.solver.Survey()
	f.at, f.large = b.pairOf(frame.Current.Objective, measures), max(f.large, frame.MaxViolation)
	f.slope = slopes.Objective + b.subproblem.Penalty*slopes.Elastic - b.mu.value*slopes.Logs
	f.noise = pair{frame.Verdict.Resolution.RowNoise, frame.Verdict.Resolution.Noise + termination.Rounding*(math.Abs(f.at.value)+b.mu.value*math.Abs(measures.Logs))}
	return slopes
}

func (b *Method) pairOf(objective float64, m interior.Measures) pair {
	return pair{m.Residual, objective + b.subproblem.Penalty*m.Elastic - b.mu.value*m.Logs}
}

// Try implements search.Test.
func (b *Method) Try(length float64) bool {
	frame := b.frame
	b.limits.Step(frame.Work.Pool, frame.Trial.X(), frame.Current.X(), b.solver.Step(), length)
	return frame.Evaluate(frame.Trial)
}

// measure returns the filter's pair for the trial point, which lies at this length.
func (b *Method) measure(length float64) pair {
	frame, t := b.frame, &b.trial
	t.change = slices.Grow(t.change[:0], frame.M)[:frame.M]
	frame.Work.Pool.AddScaled(t.change, frame.Trial.Rows(), -1, frame.Current.Rows())
	return b.pairOf(frame.Trial.Objective, b.solver.Measure(t.change, length))
}

// Accept implements search.Test. Only the first trial is corrected, if the rows' curvature has made the filter refuse it.
func (b *Method) Accept(length float64) (ok bool, shrink float64) {
	t, first := &b.trial, b.measure(length)
	correctable := t.correctable && b.frame.M > 0
	t.correctable, t.corrected = false, 0
	ok = b.accepts(first, length)
	if !ok && correctable && first.residual >= b.filter.at.residual {
		t.corrected = b.correct(first, length)
	}
	return ok || t.corrected > 0, 0.5
}

func (b *Method) accepts(trial pair, length float64) bool {
	return b.line.Modelled(b.filter.at.residual, trial.residual, b.solver.Step(), length) && b.filter.accepts(trial, length)
}

// correct tries second-order corrections of a trial that the rows' curvature has spoilt. It returns
// the length of one that the filter accepts, or zero with the direction as it was.
func (b *Method) correct(last pair, length float64) float64 {
	b.solver.Keep()
	corrected := length
	for range maxCorrections {
		if !b.solver.SecondOrderCorrection(b.trial.change, corrected) {
			break
		}
		longest, _ := b.solver.Lengths()
		corrected = min(length, longest)
		if !b.Try(corrected) {
			break
		}
		next := b.measure(corrected)
		if next.residual < last.residual && b.accepts(next, length) {
			return corrected
		}
		if next.residual > correctionShare*last.residual {
			break
		}
		last = next
	}
	b.solver.Restore()
	return 0
}
