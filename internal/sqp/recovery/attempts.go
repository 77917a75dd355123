// Package recovery notices a run that has stopped getting anywhere, and answers
// it: by leaving a saddle, following a ray, minimising the violation alone, or
// starting again.
package recovery

import (
	"math"

	"github.com/lsqp/lsqp/internal/sqp/judge"
	"github.com/lsqp/lsqp/internal/sqp/scaled"
	"github.com/lsqp/lsqp/nlp"
)

const (
	// Attempts past leastAttempts only look for a feasible point, and only until
	// the run has spent searchBudget.
	leastAttempts, maxAttempts, searchBudget = 4, 24, 2e7
	// Doubts of a solution may cost doubtShare times what it did, and doubtBudget more.
	doubtShare, doubtBudget = 2, 2e6
)

// spent measures a run's work, as its outer and inner steps times the Jacobian's size.
func spent(p *scaled.Problem) float64 {
	steps := p.Counts.Iterations + p.Work.Sweeps + p.Work.NewtonSteps
	return float64(steps) * float64(p.N+p.JacobianPattern().Nonzeros())
}

// FirstPenalty returns the penalty that an attempt begins with, for a method that varies it.
func FirstPenalty(attempt int) float64 { return [...]float64{1, 1e4, 1, 100}[attempt%4] }

// byRisingPenalty lists an attempt for each of those. It avoids the first two, which
// are special.
var byRisingPenalty = [...]int{2, 3, 5}

// Loop is the main loop, as its attempts see it.
type Loop interface {
	// Iterate runs the method from the current point and duals, and returns the
	// verdict on the point where it ended.
	Iterate(attempt int, warm bool) (nlp.Stop, judge.Verdict)
	// Judge judges the current point, and records it if it is the best.
	Judge() judge.Verdict
	History() judge.History
}

// Attempts runs a loop from the start and, while that ends badly, from others.
type Attempts struct {
	*Starts
	*scaled.Iterate
	Loop   Loop
	Scaler *scaled.Scaler
	Best   *judge.Record
	Watch  *Watch
	// KeepsFeasible is set for a method whose feasible iterates are followed only
	// by better ones. Its run does not restart once it is feasible.
	KeepsFeasible bool
}

// Run makes the attempts, the first from the current point. It calls any stop
// of the work between attempts a time limit.
func (a *Attempts) Run(warm bool) nlp.Stop {
	first := nlp.Concluded
	for attempt := range maxAttempts {
		if attempt > 0 && !a.restart(attempt, first) {
			continue
		}
		stop, verdict := a.Loop.Iterate(attempt, warm && attempt == 0)
		if !limited(stop) && verdict.Status == nlp.Violated && a.Restorable() {
			stop = a.restore(attempt, stop)
		}
		if attempt == 0 && a.Structure.Roots && !a.KeepsFeasible && !limited(stop) && stop != nlp.Concluded && a.Best.Status != nlp.Optimal {
			if stop, over := a.soften(); over {
				return stop
			}
		}
		feasible := a.Best.Holds
		switch {
		case limited(stop):
			return stop
		case a.Best.Status == nlp.Optimal:
			return a.doubt(warm)
		case a.Best.Status == nlp.Unbounded:
			return nlp.Concluded
		case feasible && (a.KeepsFeasible || a.Best.Noisy):
			return stop
		case a.Best.Proved:
			return nlp.Concluded
		case attempt == 0:
			first = stop
		}
		if attempt+1 >= leastAttempts && (feasible || spent(a.Problem) > searchBudget) {
			break
		}
	}
	switch {
	case a.Work.Stopped():
		return nlp.TimeLimit
	case a.Best.Status == nlp.Infeasible:
		return nlp.Concluded
	case first == nlp.Concluded:
		return nlp.Stalled
	}
	return first
}

// doubt tries to better a solution that needs huge multipliers. Beside a corner such as
// x·y = 0 they balance any gradient, and a low penalty may find a way down.
func (a *Attempts) doubt(warm bool) nlp.Stop {
	a.Watch.allowance = (1+doubtShare)*spent(a.Problem) + doubtBudget
	defer func() { a.Watch.allowance = math.Inf(1) }()
	for _, attempt := range byRisingPenalty {
		if warm || a.KeepsFeasible || a.AllRowsLinear() || a.Best.Status != nlp.Optimal || a.Best.Multiplier*judge.Dependence < a.Best.Steepest {
			break
		}
		a.Work.Tell("the multipliers are huge; looking for a better point nearby")
		before := a.Best.Objective()
		if clear(a.Dual); !a.Best.Recall(a.Current) {
			break
		}
		stop, verdict := a.Loop.Iterate(attempt, false)
		if limited(stop) {
			return stop
		}
		// An attempt that never came back to the rows has shown nothing.
		if verdict.Holds && !(a.Best.Objective() < before-1e-4*math.Abs(before)) || spent(a.Problem) > a.Watch.allowance {
			break
		}
	}
	if a.Best.Status != nlp.Optimal {
		return nlp.Stalled
	}
	return nlp.Concluded
}

func limited(stop nlp.Stop) bool {
	return stop == nlp.IterationLimit || stop == nlp.TimeLimit || stop == nlp.Cancelled || stop == nlp.CallLimit
}

// Placed reports whether a start was found, and notes one that had to be moved.
func (a *Attempts) Placed(placement Placement) bool {
	if placement == Elsewhere {
		a.Work.Tell("the functions are undefined at the start, so it was moved")
	}
	return placement != Nowhere
}

func (a *Attempts) restart(attempt int, why nlp.Stop) bool {
	a.Counts.Restarts++
	clear(a.Dual)
	if a.Best.Outdid {
		a.Work.Tell("an earlier point was far better than this solution; restarting from it")
		a.Best.Outdid = false
		return a.Best.Recall(a.Current)
	}
	if why == nlp.Concluded {
		a.Work.Tell("the violation is stationary; restarting to look for a feasible point elsewhere")
	} else {
		a.Work.Tell("no progress; restarting")
	}
	return a.Placed(a.Another(a.Current, attempt))
}

// Restorable reports whether restoration would follow an attempt that failed now.
func (a *Attempts) Restorable() bool { return a.Best.Status == nlp.Violated && !a.KeepsFeasible }

// restore follows an attempt that failed at an infeasible point. It runs the
// method without the objective, which ends at a stationary point of the violation
// far more reliably than a huge penalty does. If that point is feasible, the
// attempt goes on from there.
func (a *Attempts) restore(attempt int, failure nlp.Stop) nlp.Stop {
	a.Work.Tell("no progress; minimising the violation alone")
	if Strayed(a.Problem, a.Current, a.Loop.History()) {
		a.Placed(a.Another(a.Current, 1))
	} else if a.Best.Excess < a.Current.Violation {
		copy(a.Current.Values, a.Best.Values)
	}
	if !a.Scaler.DropObjective(a.Current, true) {
		a.Scaler.DropObjective(a.Current, false)
		return failure
	}
	clear(a.Dual)
	stop, _ := a.Loop.Iterate(attempt, false)
	if !a.Scaler.DropObjective(a.Current, false) {
		return failure
	}
	switch status := a.Loop.Judge().Status; {
	case limited(stop) || status == nlp.Infeasible:
		return stop
	case status == nlp.Violated:
		return failure
	}
	clear(a.Dual)
	stop, _ = a.Loop.Iterate(attempt, false)
	return stop
}
