package sqp

import (
	"math"

	"github.com/lsqp/lsqp/nlp"
)

const (
	// maxIdle iterations without measurable progress end an attempt.
	maxIdle = 50
	// So do maxCrawl iterations that are
	// far from feasible, under a runaway penalty, and gain under 30%.
	maxCrawl       = 20
	runawayPenalty = 1e7
	maxLags        = 3
)

// progressWatch notices an attempt that has stopped getting anywhere.
type progressWatch struct {
	// error is the least so far; objective and violation are those of the last
	// iterate that made progress.
	error, objective, violation float64
	// idle counts iterations since then, and stationary those in a row at an
	// infeasible stationary point.
	idle, stationary int
	// crawl counts the iterations since the violation fell to crawlFrom.
	crawl     int
	crawlFrom float64
	// escapes counts the saddles left, and began is the iteration of the last.
	escapes, began int
	// lags counts the steps in a row that raised large duals and did not halve
	// the optimality error, as judged against last.
	lags       int
	last       Verdict
	degenerate bool
}

// Degenerate reports whether the attempt has neared a feasible point without
// finite multipliers. Newton steps then close only a fixed share of the gap to
// the rows' limits, and the duals, which grow at each step, lag behind the point.
func (r *Run) Degenerate() bool { return r.watch.degenerate }

func newProgressWatch(escapes, began int) progressWatch {
	return progressWatch{error: math.Inf(1), violation: math.Inf(1), crawlFrom: math.Inf(1), escapes: escapes, began: began}
}

func (w *progressWatch) observe(r *Run) {
	p, v := r.Current, r.Verdict
	// Long steps may be on their way to a distant feasible set.
	moving := v.Status == nlp.Infeasible && !v.proved &&
		r.Progress.StepLength*r.Progress.StepNorm > 0.1*max(1, r.Work.Pool.MaxAbs(p.X()))
	if w.stationary++; v.Status != nlp.Infeasible || moving {
		w.stationary = 0
	}
	if w.lags++; v.multiplier <= max(w.last.multiplier, 100*v.gradient) || v.Optimality < w.last.Optimality/2 {
		w.lags = 0
	}
	w.last, w.degenerate = v, w.degenerate || w.lags >= maxLags && v.Violation <= 100*r.Settings.ViolationTolerance
	current := max(v.Violation, v.Optimality)
	lessViolated := p.Violation < (1-1e-3)*w.violation && v.Violation > r.Settings.ViolationTolerance
	lower := p.Objective < w.objective-1e-11*math.Abs(w.objective)
	if w.idle++; current < 0.9*w.error || lessViolated || lower {
		w.idle, w.error, w.objective, w.violation = 0, min(w.error, current), p.Objective, p.Violation
	}
	if w.crawl++; p.Violation < 0.7*w.crawlFrom || v.Violation < 1e-2 || r.Progress.Penalty < runawayPenalty && !r.restoring {
		w.crawl, w.crawlFrom = 0, p.Violation
	}
}

// confirmed reports whether an infeasible verdict has held for long enough.
func (w *progressWatch) confirmed(v Verdict) bool {
	const confirmations, whenDoubtful = 3, 12
	return w.stationary >= confirmations && !v.doubtful || w.stationary >= whenDoubtful
}

// hopeless reports whether the attempt should end. Beyond a saddle there is a
// solution on record already, which is worth only so much more work.
func (w *progressWatch) hopeless(r *Run) bool {
	crawl := maxCrawl
	if r.restoring {
		// The last hope of a verdict deserves more patience with each attempt.
		crawl = 100 << min(r.attempt, 3)
	}
	return w.idle >= maxIdle || r.strayed() || w.crawl >= crawl ||
		w.escapes > 0 && r.counts.Iterations > 3*w.began+100
}
