package sqp

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lsqp/lsqp/nlp"
)

// record is the best point judged so far, scaled.
type record struct {
	Verdict
	values               []float64
	objective, violation float64
	// dual holds the implied duals of the bounds, and then the rows'.
	dual []float64
}

func rank(v Verdict) int {
	switch v.Status {
	case nlp.Undefined:
		return 0
	case nlp.Violated, nlp.Infeasible:
		return 1
	case nlp.Feasible, nlp.FritzJohn:
		return 2
	case nlp.Optimal:
		if !v.Settled {
			return 3
		}
	case nlp.Unbounded:
	}
	return 4
}

// beatenBy prefers solutions, then feasible points by their objective, then the
// rest by their violation. Among near equals it prefers a certificate.
func (b *record) beatenBy(p *Point, v Verdict) bool {
	if rank(v) != rank(b.Verdict) {
		return rank(v) > rank(b.Verdict)
	}
	switch {
	case v.Status == nlp.Infeasible && b.Status == nlp.Violated:
		return p.Violation <= 1.01*b.violation
	case v.Status == nlp.Violated && b.Status == nlp.Infeasible:
		return 1.01*p.Violation < b.violation
	case rank(v) == 2 || rank(v) == 4:
		return p.Objective <= b.objective+1e-9*max(b.objective, -b.objective)
	}
	return p.Violation <= b.violation
}

// remember records the point that was judged last, if it is the best so far.
func (r *Run) remember(p *Point, y []float64, v Verdict) {
	b, pool := &r.best, r.Work.Pool
	if !b.beatenBy(p, v) {
		return
	}
	b.Verdict, b.objective, b.violation = v, p.Objective, p.Violation
	pool.Copy(b.values, p.Values)
	pool.Copy(b.dual[r.N:], y)
	if v.Status == nlp.Infeasible {
		pool.Scale(b.dual[:r.N], -1, r.pull)
		return
	}
	pool.AddScaled(b.dual[:r.N], r.pull, 1, p.Gradient)
	pool.Scale(b.dual[:r.N], -1, b.dual[:r.N])
}

// report unscales the best point into result, reusing its slices.
func (r *Run) report(result *nlp.Result, stop nlp.Stop) {
	b, s := &r.best, &r.scale
	if stop != nlp.Concluded && stop != nlp.Stalled || b.Status == nlp.Infeasible && stop != nlp.Concluded {
		if b.Status == nlp.Infeasible {
			// The duals on record belong to the withdrawn verdict.
			clear(b.dual)
			b.Optimality = math.NaN()
		}
		b.Status = demote(b.Verdict)
	}
	if b.Status == nlp.Optimal {
		stop = nlp.Concluded
	}
	resize := func(v []float64, n int) []float64 { return slices.Grow(v[:0], n)[:n] }
	*result = nlp.Result{
		Status: b.Status, Stop: stop, Detail: r.detail(stop),
		X: resize(result.X, r.N), BoundMultipliers: resize(result.BoundMultipliers, r.N),
		Rows: resize(result.Rows, r.M), RowMultipliers: resize(result.RowMultipliers, r.M),
		Objective: s.sense * b.objective / s.objective, Violation: b.Violation, Optimality: b.Optimality,
		Method: r.Settings.Method, Hessian: r.hessianMode, Counts: r.counts,
	}
	factor := -s.sense / s.objective
	if b.Status == nlp.Infeasible {
		factor = -1 / b.multiplier
	}
	at := judging{Run: r, Point: &Point{Values: b.values}}
	for k, value := range b.values {
		multiplier := factor*b.dual[k]*s.of[k] + 0 // never −0
		if k >= r.N {
			result.Rows[k-r.N], result.RowMultipliers[k-r.N] = value/s.of[k], multiplier
			continue
		}
		if at.room(k, b.dual[k]) == 1 {
			multiplier = 0
		}
		result.X[k], result.BoundMultipliers[k] = value/s.of[k], multiplier
	}
	c := &result.Counts
	c.Sweeps, c.NewtonSteps, c.Factorizations = r.Work.Sweeps, r.Work.NewtonSteps, r.Work.Factorizations
	result.Times = r.clock.times()
}

// demote withdraws a verdict that an unfinished run has not confirmed.
func demote(v Verdict) nlp.Status {
	switch {
	case v.Status == nlp.Infeasible:
		return nlp.Violated
	case v.Status == nlp.Optimal && !v.Settled:
		return nlp.Feasible
	}
	return v.Status
}

// evaluationFailure is the last point at which the functions were undefined, or
// the first if pinned.
type evaluationFailure struct {
	x      []float64
	err    error
	pinned bool
}

func (r *Run) detail(stop nlp.Stop) string {
	if r.best.Status == nlp.Optimal && !r.best.Settled {
		return "the tolerances hold, but tighter ones may change the objective noticeably"
	}
	if r.best.Status == nlp.Infeasible && r.best.doubtful {
		return "the conflicting rows are nearly but not exactly dependent, so a feasible point may lie very far away"
	}
	if r.best.Status == nlp.Optimal || stop == nlp.Cancelled {
		return ""
	}
	var sentences []string
	if stop == nlp.EvaluationFailed && r.failure.err != nil {
		faults := r.evaluator.Explain(r.failure.x, 3)
		for _, fault := range faults {
			sentences = append(sentences, r.nameOfRow(fault.Row)+": "+fault.Cause)
		}
		if len(faults) == 0 {
			sentences = append(sentences, r.failure.err.Error())
		}
	}
	if s := r.Structure; r.Settings.Method != nlp.Sampling && (s.NonsmoothObjective || len(s.NonsmoothRows) > 0) {
		sentences = append(sentences, "the model has nonsmooth operators: try method=sampling")
	}
	return strings.Join(sentences, "; ")
}

func (r *Run) nameOfRow(i int) string {
	switch {
	case i < 0:
		return "objective"
	case i < len(r.problem.RowNames) && r.problem.RowNames[i] != "":
		return fmt.Sprintf("row %q", r.problem.RowNames[i])
	}
	return fmt.Sprintf("row %d", i)
}
