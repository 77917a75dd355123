package interior

import (
	"math"

	"github.com/lsqp/lsqp/internal/linalg/vec"
)

// side is one limit of a constraint, w = sign·(value − limit) ≤ 0, written as
//
//	w = excess − slack,  excess·below = μ,  slack·above = μ.
//
// Its multiplier lies at distance below from the penalty, and at distance above
// from zero, or from minus the penalty for an equality, which has one side. The
// distances are kept apart from it, since they can be far under its rounding
// error. A variable's bound is hard: its excess is zero and its below infinite.
type side struct {
	sign, limit                  float64
	multiplier, below, above     float64
	excess, slack                float64
	weight, offset               float64
	dMultiplier, dExcess, dSlack float64
	// slackBias and excessBias are the second-order terms of the two products
	// along the predictor.
	slackBias, excessBias float64
}

func (s *Solver) listSides() {
	p, count := s.p, 0
	s.products, s.carried.long = 0, false
	for k := range s.values {
		s.first[k] = int32(count)
		sides := 0
		if p.Lower[k] != p.Upper[k] && p.Lower[k] > -vec.Inf {
			sides++
		}
		if p.Upper[k] < vec.Inf && (k >= p.N || p.Lower[k] != p.Upper[k]) {
			sides++
		}
		count += sides
		s.products += sides
		if k >= p.N {
			s.products += sides
		}
	}
	s.first[len(s.values)] = int32(count)
	if cap(s.sides) < count {
		s.sides = make([]side, count)
	}
	s.sides = s.sides[:count]
}

// newSide returns side i of constraint k, without its variables.
func (s *Solver) newSide(k, i int) side {
	if i == 0 && s.p.Upper[k] < vec.Inf {
		return side{sign: 1, limit: s.p.Upper[k], below: vec.Inf}
	}
	return side{sign: -1, limit: s.p.Lower[k], below: vec.Inf}
}

// centerRange puts each side on the central path at d = 0.
func (s *Solver) centerRange(lo, hi int) {
	p, mu := s.p, s.barrier
	for k := lo; k < hi; k++ {
		s.values[k], s.dual[k] = 0, 0
		sides := s.sides[s.first[k]:s.first[k+1]]
		for i := range sides {
			c := s.newSide(k, i)
			if p.Lower[k] == p.Upper[k] {
				c.multiplier = vec.Clamp(s.guess[k], -p.Cap(k)/2, p.Cap(k)/2)
				c.above = c.multiplier + p.Cap(k)
			} else {
				// Keep slack − multiplier as in the guess.
				gap := c.sign*c.limit - max(0, c.sign*s.guess[k])
				root := (math.Abs(gap) + math.Sqrt(gap*gap+4*mu)) / 2
				if gap > 0 {
					root = mu / root
				}
				c.multiplier = min(root, p.Cap(k)/2)
				c.above = c.multiplier
			}
			c.slack = mu / c.above
			if k >= p.N {
				c.below = p.Cap(k) - c.multiplier
				c.excess = mu / c.below
			}
			s.dual[k] += c.sign * c.multiplier
			sides[i] = c
		}
	}
}

// weighRange fills the KKT diagonal.
func (s *Solver) weighRange(lo, hi int) {
	p := s.p
	for k := lo; k < hi; k++ {
		total := 0.0
		sides := s.sides[s.first[k]:s.first[k+1]]
		for i := range sides {
			c := &sides[i]
			c.weight = 1 / (c.excess/c.below + c.slack/c.above)
			total += c.weight
		}
		switch {
		case len(sides) == 0 && (k >= p.N || p.Lower[k] == p.Upper[k]):
			s.diagonal[k] = vec.Inf
		case k < p.N:
			s.diagonal[k] = total
		default:
			s.diagonal[k] = 1 / total
		}
	}
}

func (s *Solver) residualRange(lo, hi int) {
	p, n := s.p, s.p.N
	if lo < n {
		p.Jacobian.MulTransRange(s.stationarity, s.dual[n:], lo, min(hi, n))
		for j := lo; j < min(hi, n); j++ {
			s.stationarity[j] += p.Gradient[j] + s.curved[j] + s.dual[j]
		}
	}
	if hi > n {
		p.Jacobian.MulRange(s.values[n:], s.values, max(lo, n)-n, hi-n)
	}
}

// rightSideRange eliminates the sides. Each one's multiplier then changes by
// weight·(sign·Δvalue + offset). It leaves in dExcess and dSlack the parts of
// those changes that do not depend on the multiplier's.
func (s *Solver) rightSideRange(lo, hi int) {
	n, target, correction, reduced := s.p.N, s.target, s.correction, 1-s.spared
	for k := lo; k < hi; k++ {
		pull := 0.0
		sides := s.sides[s.first[k]:s.first[k+1]]
		for i := range sides {
			c := &sides[i]
			c.dSlack = (target-correction*c.slackBias)/c.above - c.slack
			if k >= n {
				c.dExcess = (target-correction*c.excessBias)/c.below - c.excess
			}
			c.offset = reduced*(c.sign*(s.values[k]-c.limit)-c.excess+c.slack) - c.dExcess + c.dSlack
			pull += c.sign * c.weight * c.offset
		}
		switch {
		case s.diagonal[k] == vec.Inf:
			s.rhs[k] = 0
		case k < n:
			if len(sides) == 1 {
				pull -= sides[0].sign * s.linearDamping * target
			}
			s.rhs[k] = -reduced*s.stationarity[k] - pull
		default:
			s.rhs[k] = -pull * s.diagonal[k]
		}
	}
}

// ratioTest holds the reciprocals of the longest primal and dual steps, and the terms
// of the change in complementarity.
type ratioTest struct{ primal, dual, byPrimal, byDual, byBoth float64 }

func (a ratioTest) Merge(b ratioTest) ratioTest {
	return ratioTest{max(a.primal, b.primal), max(a.dual, b.dual), a.byPrimal + b.byPrimal, a.byDual + b.byDual, a.byBoth + b.byBoth}
}

// expandRange recovers the sides' changes.
func (s *Solver) expandRange(lo, hi int) ratioTest {
	n := s.p.N
	var primal, dual, byPrimal, byDual, byBoth float64
	for k := lo; k < hi; k++ {
		sides := s.sides[s.first[k]:s.first[k+1]]
		if k < n {
			for i := range sides {
				c := &sides[i]
				c.dMultiplier = c.weight * (c.sign*s.solution[k] + c.offset)
			}
		} else if len(sides) > 0 {
			splitRowChange(sides, s.rhs[k]+s.diagonal[k]*s.solution[k], s.solution[k])
		}
		for i := range sides {
			c := &sides[i]
			rate := c.dMultiplier / c.above
			c.dSlack -= c.slack * rate
			dual = vec.Larger(dual, -rate)
			if -c.dSlack > primal*c.slack {
				primal = -c.dSlack / c.slack
			}
			byPrimal += c.dSlack * c.above
			if k >= n {
				rate = c.dMultiplier / c.below
				c.dExcess += c.excess * rate
				dual = vec.Larger(dual, rate)
				if -c.dExcess > primal*c.excess {
					primal = -c.dExcess / c.excess
				}
				byPrimal += c.dExcess * c.below
			}
			if s.predicting {
				c.slackBias, c.excessBias = c.dMultiplier*c.dSlack, -c.dMultiplier*c.dExcess
			}
			byDual += c.dMultiplier * (c.slack - c.excess)
			byBoth += c.dMultiplier * (c.dSlack - c.dExcess)
		}
	}
	return ratioTest{primal, dual, byPrimal, byDual, byBoth}
}

// splitRowChange shares a row's dual change between its sides. The heavier side
// takes what the lighter leaves, because its own formula would cancel badly.
func splitRowChange(sides []side, valueChange, dualChange float64) {
	heavy := &sides[0]
	if len(sides) == 2 {
		light := &sides[1]
		if light.weight > heavy.weight {
			light, heavy = heavy, light
		}
		light.dMultiplier = light.weight * (light.sign*valueChange + light.offset)
		dualChange -= light.sign * light.dMultiplier
	}
	heavy.dMultiplier = heavy.sign * dualChange
}

// moveRange takes the step and returns the sum of the complementarity products.
func (s *Solver) moveRange(lo, hi int) (products float64) {
	n, primal, dual := s.p.N, s.primalStep, s.dualStep
	for k := lo; k < hi; k++ {
		if k < n {
			s.values[k] += primal * s.solution[k]
		}
		total := 0.0
		sides := s.sides[s.first[k]:s.first[k+1]]
		for i := range sides {
			c := &sides[i]
			change := dual * c.dMultiplier
			c.multiplier += change
			c.above += change
			c.slack += primal * c.dSlack
			products += c.slack * c.above
			if k >= n {
				c.below -= change
				c.excess += primal * c.dExcess
				products += c.excess * c.below
			}
			total += c.sign * c.multiplier
		}
		s.dual[k] = total
	}
	return products
}
