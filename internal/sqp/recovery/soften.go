package recovery

import (
	"math"

	"github.com/lsqp/lsqp/internal/linalg/vec"
	"github.com/lsqp/lsqp/internal/sqp/judge"
	"github.com/lsqp/lsqp/nlp"
)

// A norm √Σr² has a kink at zero, and solutions like to lie there: at the tip of a
// friction cone, or on one of the sites of a location problem. Steps only hop across it.
// With √(Σr² + w²) the problem is smooth, and its solutions tend to the true one,
// linearly in w.

const (
	// The first width changes no scaled function by more than firstChange.
	widest, firstChange  = 1e12, 1
	narrowing, maxWidths = 0.1, 24
	// Wide roots may make the rows infeasible, so a few widths may fail.
	maxFailures = 2
	// A wide root also makes a minimum of the peak of −‖r‖, where the slope stays zero as it narrows.
	// So there are several widths, and each begins a little way off: by jolt, narrowed alike.
	leastWidths, jolt = 5, 1e-2
)

// soften follows those solutions from the current point, until the softening is too
// slight to see and the judge accepts the true values. It reports whether the run is over.
func (a *Attempts) soften() (stop nlp.Stop, over bool) {
	a.Work.Tell("no progress; rounding off the square roots, and then sharpening them")
	if stop = a.narrow(a.firstWidth()); stop == nlp.Concluded && a.Best.Status == nlp.Optimal {
		return stop, true
	}
	a.Scaler.Soften(0)
	return stop, limited(stop) || !a.Best.Recall(a.Current)
}

func (a *Attempts) firstWidth() float64 {
	copy(a.Trial.Values, a.Current.Values)
	width := widest
	for ; width > 1/widest; width *= narrowing {
		if a.Scaler.Soften(width); !a.Evaluate(a.Trial) {
			continue
		}
		vec.Sub(a.Trial.Rows(), a.Trial.Rows(), a.Current.Rows())
		if vec.MaxAbs(a.Trial.Rows()) <= firstChange && math.Abs(a.Trial.Objective-a.Current.Objective) <= firstChange*float64(a.N) {
			break
		}
	}
	return width
}

func (a *Attempts) narrow(width float64) nlp.Stop {
	// last is the solution for the width before, unscaled because the scales may change.
	last, warm := make([]float64, a.N), false
	for stage, failures := 0, 0; stage < maxWidths && failures <= maxFailures; stage, width = stage+1, narrowing*width {
		if a.Scaler.Soften(width); !a.Evaluate(a.Current) || !a.Differentiate(a.Current) {
			break
		}
		if !warm {
			clear(a.Dual)
		}
		stop, verdict := a.Loop.Iterate(0, warm)
		switch {
		case limited(stop):
			return stop
		case verdict.Status != nlp.Optimal:
			warm, failures = false, failures+1
			continue
		case stage+1 >= leastWidths && a.invisible(width, verdict) && a.Loop.Judge().Status == nlp.Optimal:
			return nlp.Concluded
		}
		share := jolt * math.Pow(narrowing, float64(stage))
		for j, x := range a.Current.X() {
			factor, next := a.Factors()[j], x
			if warm {
				next += narrowing * (x - last[j]*factor)
			}
			next += share * a.Size(x, j) * a.Random.NormFloat64()
			a.Current.Values[j], last[j] = vec.Clamp(next, a.Lower[j], a.Upper[j]), x/factor
		}
		warm = true
	}
	return nlp.Stalled
}

// invisible gives the current point its true values, and reports whether the softening
// was worth less than the verdict can see, at the duals' prices.
func (a *Attempts) invisible(width float64, v judge.Verdict) bool {
	soft, objective := a.Trial.Rows(), a.Current.Objective
	copy(soft, a.Current.Rows())
	if !a.Scaler.Blend(a.Current, width) {
		return false
	}
	worth := math.Abs(a.Current.Objective - objective)
	for i, c := range a.Current.Rows() {
		worth += math.Abs(a.Dual[a.N+i] * (c - soft[i]))
	}
	return worth <= v.Resolution.Objective/10
}
