package sqp

import (
	"math"

	"github.com/lsqp/lsqp/internal/parallel"
	"github.com/lsqp/lsqp/internal/qp"
	"github.com/lsqp/lsqp/nlp"
)

const (
	// infinity is the size at which a feasible point counts as running away.
	infinity = 1e20
	// A solution is settled if its violation, weighted by the multipliers, buys
	// at most boughtShare·Tolerance of the objective, and if doubling any one
	// variable promises at most promisedShare of it.
	boughtShare   = 10
	promisedShare = 1e-2
	// degenerateShare stands in for boughtShare where the multipliers grow without
	// bound as the violation falls.
	degenerateShare = 1000
	// unpricedShare of the tolerance is the violation that needs no multiplier.
	unpricedShare = 1e-3
)

// Verdict is what the judge finds a point and its row multipliers to be. It is
// the only source of a nlp.Status.
type Verdict struct {
	Status nlp.Status
	// Violation and Optimality are unscaled, as in nlp.Result.
	Violation, Optimality float64
	// Error is the larger of the two in the scaled problem.
	Error float64
	// Settled is set for an Optimal point whose objective is not about to change.
	Settled bool
	// gradient is the scaled size of max(1, ‖∇f‖∞), and multiplier ‖y‖∞.
	gradient, multiplier float64
}

type judging struct {
	*Run
	*Point
	y []float64
}

// judge finds what the point is, given row duals y. It leaves Aᵀy in r.pull.
// The bounds' duals are implied: whatever balances the gradient.
func (r *Run) judge(p *Point, y []float64) Verdict {
	s, j := &r.scale, judging{r, p, y}
	rows := parallel.Reduce(r.Work.Pool, r.M, j, judging.rows)
	variables := parallel.Reduce(r.Work.Pool, r.N, j, judging.variables)
	v := Verdict{Status: nlp.Violated, Violation: rows.Max[0], gradient: max(s.objective, variables.Max[1]), multiplier: rows.Max[2]}
	misplaced := max(rows.Max[1], variables.Max[0])
	if !qp.Finite(rows.Sum[1] + variables.Sum[0]) {
		misplaced = math.Inf(1)
	}
	v.Optimality = misplaced / v.gradient
	v.Error = max(rows.Max[3], misplaced)

	tolerance, size := r.Settings.Tolerance, max(s.objective, math.Abs(p.Objective))
	share := float64(boughtShare)
	if r.Degenerate() {
		share = degenerateShare
	}
	// No step within the box |dⱼ| ≤ max(1, |xⱼ|) lowers the linearised violation
	// by more than this.
	reducible := p.Violation + (variables.Sum[0]-rows.Sum[1])/v.multiplier
	switch {
	case r.runsAway(p, variables.Max[3]):
		v.Status = nlp.Unbounded
	case v.Violation > r.Settings.ViolationTolerance:
		if reducible <= max(tolerance*p.Violation, min(tolerance, 1e-3*p.Violation)) {
			v.Status = nlp.Infeasible
		}
	case v.Optimality <= tolerance:
		v.Status = nlp.Optimal
		v.Settled = rows.Sum[0] <= share*tolerance*size && variables.Max[2] <= promisedShare*size
	case v.multiplier*tolerance > v.gradient && misplaced <= tolerance*v.multiplier:
		v.Status = nlp.FritzJohn
	default:
		v.Status = nlp.Feasible
	}
	return v
}

// room returns the distance from constraint k's value to the limit that a dual
// of this sign belongs to, as a share of max(1, |limit|) and at most 1.
func (j judging) room(k int, dual float64) float64 {
	distance, limit := j.Values[k]-j.Lower[k], j.Lower[k]
	if dual > 0 {
		distance, limit = j.Upper[k]-j.Values[k], j.Upper[k]
	}
	if math.Abs(limit) == qp.Inf {
		return 1
	}
	if j.Lower[k] == j.Upper[k] {
		return 0
	}
	return qp.Clamp(distance/qp.Larger(j.scale.of[k], math.Abs(limit)), 0, 1)
}

func (j judging) rows(lo, hi int) (t parallel.Totals) {
	var bought, pairing, violation, misplaced, multiplier, worst float64
	for i := lo; i < hi; i++ {
		k, y := j.N+i, j.y[i]
		c, scale := j.Values[k], j.scale.of[k]
		if limit := qp.Clamp(c, j.Lower[k], j.Upper[k]); limit != c {
			excess := math.Abs(c - limit)
			violation = qp.Larger(violation, excess/qp.Larger(scale, math.Abs(limit)))
			worst = qp.Larger(worst, excess)
			bought += math.Abs(y) * excess
			// An inequality with no multiplier has not shown what its violation buys.
			if y == 0 && j.Lower[k] != j.Upper[k] && excess > unpricedShare*j.Settings.ViolationTolerance*qp.Larger(scale, math.Abs(limit)) {
				bought = math.Inf(1)
			}
		}
		if y == 0 {
			continue
		}
		limit := j.Lower[k]
		if y > 0 {
			limit = j.Upper[k]
		}
		pairing += y * (c - limit)
		multiplier = qp.Larger(multiplier, math.Abs(y))
		if j.Lower[k] != j.Upper[k] {
			misplaced = qp.Larger(misplaced, math.Abs(y)*scale*j.room(k, y))
		}
	}
	t.Sum[0], t.Sum[1] = bought, pairing
	t.Max = [4]float64{violation, misplaced, multiplier, worst}
	return t
}

func (j judging) variables(lo, hi int) (t parallel.Totals) {
	j.Jacobian.MulTransRange(j.pull, j.y, lo, hi)
	var reducible, misplaced, gradient, promised, largest float64
	for k := lo; k < hi; k++ {
		x, scale, pull := j.Values[k], j.scale.of[k], j.pull[k]
		z, size := -j.Gradient[k]-pull, qp.Larger(scale, math.Abs(x))
		gradient = qp.Larger(gradient, math.Abs(j.Gradient[k])*scale)
		largest = qp.Larger(largest, math.Abs(x))
		if j.Lower[k] == -qp.Inf && j.Upper[k] == qp.Inf {
			misplaced = qp.Larger(misplaced, math.Abs(z)*scale)
			promised = qp.Larger(promised, math.Abs(z)*size)
			reducible += math.Abs(pull) * size
			continue
		}
		misplaced = qp.Larger(misplaced, math.Abs(z)*scale*j.room(k, z))
		promised = qp.Larger(promised, z*qp.Clamp(math.Copysign(size, z), j.Lower[k]-x, j.Upper[k]-x))
		reducible -= pull * qp.Clamp(-math.Copysign(size, pull), j.Lower[k]-x, j.Upper[k]-x)
	}
	t.Sum[0] = reducible
	t.Max = [4]float64{misplaced, gradient, promised, largest}
	return t
}

// runsAway reports whether the point shows the problem to be unbounded: the
// objective is far below its start with x past infinity, or below any plausible
// minimum, and the rows hold to the precision that their terms allow. A merely
// huge objective is not enough: badly scaled problems have such minima.
func (r *Run) runsAway(p *Point, largestX float64) bool {
	objective, start := p.Objective/r.scale.objective, r.firstObjective/r.scale.objective
	if objective >= min(start, 0)-1e8 || largestX < infinity && objective > -infinity*max(infinity, math.Abs(start)) {
		return false
	}
	for i := range r.M {
		k, terms := r.N+i, r.scale.of[r.N+i]
		columns, values := p.Jacobian.Row(i)
		for e, j := range columns {
			terms += 1e-6 * math.Abs(values[e]*p.Values[j])
		}
		if qp.Excess(p.Values[k], r.Lower[k], r.Upper[k]) > r.Settings.ViolationTolerance*terms {
			return false
		}
	}
	return true
}
