package termination

import (
	"math"
	"slices"

	"github.com/lsqp/lsqp/internal/linalg"
	"github.com/lsqp/lsqp/internal/linalg/rowwise"
	"github.com/lsqp/lsqp/internal/linalg/vec"
	"github.com/lsqp/lsqp/internal/parallel"
	"github.com/lsqp/lsqp/internal/sqp/scaled"
)

// Residuals are the sums and maxima by which a point and its duals are classified. They
// are scaled, unless they say otherwise.
type Residuals struct {
	// These belong to the point.
	objective, objectiveScale, reference, sumViolation, noise, blur float64

	// violation and relativeViolation are as in nlp.Result. failing is the largest ratio of an
	// excess to what is allowed, and unpriced the same for rows without a dual. strictness is the
	// reciprocal of the least that is allowed.
	violation, relativeViolation, failing, unpriced, strictness float64
	// kktError is the largest stationarity or complementarity error in the user's units,
	// times the objective's factor. scaledError includes the rows' excesses.
	kktError, kktErrorAboveRounding, scaledError float64
	// gradient is ‖∇f‖∞, userGradient the same by the user's variables, and multiplier ‖y‖∞.
	gradient, userGradient, multiplier float64
	// What is left to gain has two parts. complementarity is violation and slack at their
	// multipliers' prices. linearGain is what the other residuals promise within reach, and
	// curvedGain the same if curvature cuts that short. unbalanced is the most that one
	// variable promises which is out of balance.
	complementarity, linearGain, curvedGain, unbalanced float64
	// variation is how much the objective changes over the variables' sizes, and curvature is the
	// part due to that. flattest is the reciprocal of the least such change at a bound.
	variation, curvature, flattest float64
	// excused is what the residuals promise that are within their rounding errors. doubtful is the linear
	// gain of those that are within them only just.
	excused, doubtful float64
	// Rounding goes by these: Σ|gⱼxⱼ|, the terms of the rows with a dual or an excess, those times
	// their duals, and Σ max(1, |xⱼ|).
	objectiveTerms, rowTerms, pricedTerms, sizes float64
	// pairing is Σ y·(c − limit), and reducible what Aᵀy promises within the sizes and the bounds.
	pairing, reducible float64
}

// Merge joins the residuals of two ranges of constraints.
func (a Residuals) Merge(b Residuals) Residuals {
	return Residuals{
		violation: max(a.violation, b.violation), relativeViolation: max(a.relativeViolation, b.relativeViolation), failing: max(a.failing, b.failing),
		unpriced: max(a.unpriced, b.unpriced), strictness: max(a.strictness, b.strictness), unbalanced: max(a.unbalanced, b.unbalanced),
		kktError: max(a.kktError, b.kktError), kktErrorAboveRounding: max(a.kktErrorAboveRounding, b.kktErrorAboveRounding),
		scaledError: max(a.scaledError, b.scaledError), gradient: max(a.gradient, b.gradient), flattest: max(a.flattest, b.flattest),
		userGradient: max(a.userGradient, b.userGradient), multiplier: max(a.multiplier, b.multiplier),
		complementarity: a.complementarity + b.complementarity, linearGain: a.linearGain + b.linearGain, curvedGain: a.curvedGain + b.curvedGain,
		excused: a.excused + b.excused, doubtful: a.doubtful + b.doubtful,
		variation: a.variation + b.variation, curvature: a.curvature + b.curvature, objectiveTerms: a.objectiveTerms + b.objectiveTerms,
		rowTerms: a.rowTerms + b.rowTerms, pricedTerms: a.pricedTerms + b.pricedTerms, sizes: a.sizes + b.sizes,
		pairing: a.pairing + b.pairing, reducible: a.reducible + b.reducible,
	}
}

// leastVariation stands in for the variation where all that matters to the objective is at a bound.
func (a Residuals) leastVariation() float64 {
	if a.flattest == 0 {
		return 0
	}
	return 1 / a.flattest
}

// measurement is a point and its row duals, while they are measured.
type measurement struct {
	*Checker
	*scaled.Point
	y []float64
	// known says which of the probes hold for the point.
	known int
}

// Each probe is taken after the one before.
const curvatureKnown, roundingKnown = 1, 2

// Slack returns the distance from constraint k's value to the limit that a dual
// of this sign belongs to, and that as a share of the user's max(1, |limit|),
// at most 1.
func Slack(p *scaled.Problem, k int, value, dual float64) (distance, share float64) {
	// The sign is hard to predict, and matters neither to an equality nor to a free variable.
	switch lower, upper := p.Lower[k], p.Upper[k]; {
	case lower == upper:
		return 0, 0
	case lower == -vec.Inf && upper == vec.Inf:
		return vec.Inf, 1
	}
	distance, limit := value-p.Lower[k], p.Lower[k]
	if dual > 0 {
		distance, limit = p.Upper[k]-value, p.Upper[k]
	}
	if math.Abs(limit) == vec.Inf {
		return vec.Inf, 1
	}
	distance = vec.Larger(0, distance)
	return distance, vec.Smaller(distance/vec.Larger(p.Factors()[k], math.Abs(limit)), 1)
}

func (m measurement) rowResiduals() Residuals {
	parallel.For(m.Work.Pool, m.N, m, func(m measurement, lo, hi int) {
		for j := lo; j < hi; j++ {
			m.size[j] = vec.Smaller(math.Abs(m.Values[j]), m.Widest(j))
		}
	})
	if m.Jacobian.Opaque() {
		m.rowSizes = slices.Grow(m.rowSizes[:0], m.M)[:m.M]
		linalg.EstimateRows(m.rowSizes, m.N, func(j int) float64 { return m.size[j] + scaled.LeastSize }, m.Jacobian.Exact.Mul)
	}
	return parallel.Reduce(m.Work.Pool, m.M, m, measurement.rowRange)
}

func (m measurement) rowRange(lo, hi int) (t Residuals) {
	x, lower, upper, factors := m.Values, m.Lower, m.Upper, m.Factors()
	jacobian, sizes := m.Jacobian.CSR, m.size
	for i := lo; i < hi; i++ {
		k, y := m.N+i, m.y[i]
		c, nearest := x[k], vec.Clamp(x[k], lower[k], upper[k])
		if y == 0 && nearest == c {
			continue
		}
		columns, values := jacobian.Row(i)
		terms, variation, steepest := rowwise.Magnitudes(math.Abs(nearest), columns, values, x, sizes)
		if m.rowSizes != nil && vec.Finite(m.rowSizes[i]) {
			terms, variation, steepest = terms+m.rowSizes[i], m.rowSizes[i], m.rowSizes[i]
		}
		variation += scaled.LeastSize * steepest
		if steepest == 0 {
			variation = factors[k]
		}
		excess, price := math.Abs(c-nearest), math.Abs(y)
		noise := min(Rounding*terms, mostNoise*vec.Smaller(variation/scaled.LeastSize, steepest))
		strictness := 1 / vec.Larger(noise, m.ViolationTolerance*vec.Smaller(variation, factors[k]))
		t.violation = vec.Larger(t.violation, excess/vec.Larger(factors[k], math.Abs(nearest)))
		t.relativeViolation, t.scaledError = vec.Larger(t.relativeViolation, excess/variation), vec.Larger(t.scaledError, excess)
		t.failing, t.strictness, t.multiplier = vec.Larger(t.failing, excess*strictness), vec.Larger(t.strictness, strictness), vec.Larger(t.multiplier, price)
		t.complementarity, t.pricedTerms, t.rowTerms = t.complementarity+price*excess, t.pricedTerms+price*terms, t.rowTerms+terms
		switch {
		case lower[k] == upper[k]:
			t.pairing += y * (c - nearest)
		case y != 0:
			m.addSlack(&t, k, y, terms+variation)
		case excess > noise:
			// An inequality with no multiplier has not shown what its violation buys.
			t.unpriced = vec.Larger(t.unpriced, excess*strictness)
		}
	}
	return t
}

// addSlack adds the errors of an inequality's dual.
func (m measurement) addSlack(t *Residuals, k int, y, terms float64) {
	limit := m.Lower[k]
	if y > 0 {
		limit = m.Upper[k]
	}
	t.pairing += y * (m.Values[k] - limit)
	slack, share := Slack(m.Problem, k, m.Values[k], y)
	if slack == vec.Inf {
		slack = terms
	}
	kktError := math.Abs(y) * m.Factors()[k] * share
	t.complementarity += math.Abs(y) * slack
	t.scaledError, t.kktError = vec.Larger(t.scaledError, math.Abs(y)*min(1, slack)), vec.Larger(t.kktError, kktError)
	if slack > Rounding*terms {
		t.kktErrorAboveRounding = vec.Larger(t.kktErrorAboveRounding, kktError)
	}
}

// complete adds the variables' residuals to the rows', and leaves Aᵀy in pull.
func (m measurement) complete(rows Residuals) Residuals {
	m.Jacobian.StartMulTrans(m.pull, m.y)
	r, scale := rows.Merge(parallel.Reduce(m.Work.Pool, m.N, m, measurement.variableRange)), m.ObjectiveScale()
	r.objective, r.objectiveScale, r.sumViolation, r.noise, r.blur = m.Objective, scale, m.Violation, scale*m.Noise, scale*m.Blur
	r.reference = scale * m.Reference
	return r
}

func (m measurement) variableRange(lo, hi int) (t Residuals) {
	values, gradient, lowers, uppers, factors := m.Values[:hi], m.Gradient[:hi], m.Lower[:hi], m.Upper[:hi], m.Factors()[:hi]
	for j := lo; j < hi; j++ {
		x, lower, upper := values[j], lowers[j], uppers[j]
		slope, size := math.Abs(gradient[j]), m.Size(x, j)
		pull, terms := m.Jacobian.ColumnDot(j, m.y)
		if m.Jacobian.Exact != nil {
			pull, terms = m.pull[j], max(terms, math.Abs(m.pull[j]))
		}
		m.pull[j] = pull
		t.userGradient, t.objectiveTerms = vec.Larger(t.userGradient, slope*factors[j]), t.objectiveTerms+slope*math.Abs(x)
		if lower == upper {
			continue
		}
		z, extent, curvature, own := -gradient[j]-pull, vec.Larger(1, math.Abs(x)), 0.0, 0.0
		if m.known >= curvatureKnown {
			curvature, own = m.curvature[j], m.own[j]
		}
		t.gradient, t.sizes = vec.Larger(t.gradient, slope), t.sizes+extent
		t.reducible -= pull * vec.Clamp(-math.Copysign(extent, pull), lower-x, upper-x)
		// What a variable at its bound adds to the objective is a mere offset.
		unit := vec.Smaller(extent, m.Widest(j))
		if x != lower && x != upper {
			t.variation, t.curvature = t.variation+(slope+own)*size, t.curvature+curvature*size
		}
		if slope > 0 && size < unit {
			t.flattest = vec.Larger(t.flattest, 1/(slope*unit*scaled.LeastSize))
		}
		room, share := Slack(m.Problem, j, x, z)
		residual, terms := math.Abs(z), terms+slope
		kktError := residual * factors[j] * share
		t.kktError, t.scaledError = vec.Larger(t.kktError, kktError), vec.Larger(t.scaledError, residual*vec.Smaller(room, 1))
		noise := Rounding * terms
		if m.known == roundingKnown {
			noise += min(m.rounding[j], mostNoise*curvature)
		}
		if room <= Rounding*math.Abs(x) {
			continue
		}
		if residual <= noise && noise <= vec.Inf {
			t.excused += residual * min(room, size, conditioning*size*residual/(own+tiny))
			if residual > usualRounding*noise {
				t.doubtful += residual * min(room, reach*extent)
			}
			continue
		}
		t.kktErrorAboveRounding = vec.Larger(t.kktErrorAboveRounding, kktError)
		move := vec.Smaller(room, reach*extent)
		t.linearGain += residual * move
		t.curvedGain += residual * min(move, conditioning*size*residual/curvature)
		// A variable outside the objective may be pulled by mere noise in y.
		if slope > 0 && residual > balance*(terms+curvature) && room > reach {
			t.unbalanced = vec.Larger(t.unbalanced, residual*extent)
		}
	}
	return t
}
