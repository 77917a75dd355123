package interior

import (
	"math"

	"github.com/lsqp/lsqp/internal/linalg/vec"
	"github.com/lsqp/lsqp/internal/parallel"
	"github.com/lsqp/lsqp/internal/qp"
)

// A barrier method takes one step on each of a sequence of subproblems, and
// carries the sides from one to the next. Every subproblem is seen from d = 0.

// Errors are the errors of the barrier problem's conditions at d = 0.
type Errors struct {
	// Stationarity, Rows and Products are the largest entries of the three
	// residuals, the last against a barrier of zero. LeastProduct is its least.
	Stationarity, Rows, Products, LeastProduct float64
	// Mean is the mean product, and LargestDual ‖y‖∞.
	Mean, LargestDual float64
}

// Merge joins two ranges, in which Mean is still a sum and LeastProduct a reciprocal.
func (a Errors) Merge(b Errors) Errors {
	return Errors{
		max(a.Stationarity, b.Stationarity), max(a.Rows, b.Rows), max(a.Products, b.Products), max(a.LeastProduct, b.LeastProduct),
		a.Mean + b.Mean, max(a.LargestDual, b.LargestDual),
	}
}

// carried holds the arguments of this file's loops.
type carried struct {
	// change holds the change of each row at a trial point, or is nil at d = 0.
	change []float64
	length float64
	// push is the least slack that an entering inequality's dual is based on.
	push float64
	// long is set if the last step was a long one.
	long bool
}

// Enter puts the sides where their rows hold exactly, with duals that are central
// for the barrier. The bounds must not touch d = 0.
func (s *Solver) Enter(p *qp.Problem, dual []float64, barrier, push float64) {
	s.work.Pool.Copy(s.guess, dual)
	s.p, s.barrier, s.carried.push, s.linearDamping = p, barrier, push, barrierDamping
	s.listSides()
	parallel.For(s.work.Pool, len(s.values), s, (*Solver).enterRange)
}

func (s *Solver) enterRange(lo, hi int) {
	p, mu := s.p, s.barrier
	for k := lo; k < hi; k++ {
		s.dual[k] = 0
		sides := s.sides[s.first[k]:s.first[k+1]]
		for i := range sides {
			c := s.newSide(k, i)
			switch room := c.sign * c.limit; {
			case k < p.N:
				c.slack = vec.Larger(room, tiny)
				c.multiplier, c.above = mu/c.slack, mu/c.slack
			case p.Lower[k] == p.Upper[k]:
				c.multiplier = vec.Clamp(s.guess[k], -p.Penalty/2, p.Penalty/2)
				c.above, c.below = p.Penalty+c.multiplier, p.Penalty-c.multiplier
				c.fit(mu)
			default:
				c.multiplier = min(p.Penalty/2, mu/max(room, s.carried.push*min(1, p.Upper[k]-p.Lower[k])))
				c.above, c.below = c.multiplier, p.Penalty-c.multiplier
				c.fit(mu)
			}
			s.dual[k] += c.sign * c.multiplier
			sides[i] = c
		}
	}
}

// fit sets a row's excess and slack to those that minimise the barrier function
// while its equation holds at d = 0.
func (c *side) fit(mu float64) {
	w, unit := -c.sign*c.limit, mu/(c.above+c.below)
	root := math.Hypot(w/2, unit)
	small, large := unit+unit*unit/(root+math.Abs(w)/2), unit+root+math.Abs(w)/2
	c.excess, c.slack = small, large
	if w > 0 {
		c.excess, c.slack = large, small
	}
}

// Refit makes the rows' equations hold again, and keeps the duals.
func (s *Solver) Refit(barrier float64) {
	for i := s.first[s.p.N]; int(i) < len(s.sides); i++ {
		s.sides[i].fit(barrier)
	}
}

// Raise widens the duals' box to the problem's penalty, which has grown by so much.
func (s *Solver) Raise(by float64) {
	p := s.p
	for k := p.N; k < p.N+p.M; k++ {
		for i := s.first[k]; i < s.first[k+1]; i++ {
			s.sides[i].below += by
			if p.Lower[k] == p.Upper[k] {
				s.sides[i].above += by
			}
		}
	}
}

// Relinearize takes up the problem's new limits and derivatives.
func (s *Solver) Relinearize() Errors {
	s.p.Jacobian.StartMulTrans(s.stationarity, s.dual[s.p.N:])
	e := parallel.Reduce(s.work.Pool, len(s.values), s, (*Solver).relinearizeRange)
	s.barrier = e.Mean / float64(max(1, s.products))
	e.Mean, e.LeastProduct = s.barrier, 1/e.LeastProduct
	return e
}

func (s *Solver) relinearizeRange(lo, hi int) Errors {
	p, n := s.p, s.p.N
	clear(s.values[lo:hi])
	if lo < n {
		p.Jacobian.MulTransRange(s.stationarity, s.dual[n:], lo, min(hi, n))
	}
	var sum, stationarity, rows, largest, dual float64
	least := vec.Inf
	for k := lo; k < hi; k++ {
		sides := s.sides[s.first[k]:s.first[k+1]]
		if k < n && p.Lower[k] != p.Upper[k] {
			s.stationarity[k] += p.Gradient[k] + s.dual[k]
			stationarity = vec.Larger(stationarity, math.Abs(s.stationarity[k]))
		}
		for i := range sides {
			c := &sides[i]
			c.limit = p.Lower[k]
			if c.sign > 0 {
				c.limit = p.Upper[k]
			}
			product := c.slack * c.above
			sum, largest = sum+product, vec.Larger(largest, product)
			if product < least {
				least = product
			}
			if k >= n {
				product = c.excess * c.below
				sum, largest = sum+product, vec.Larger(largest, product)
				rows = vec.Larger(rows, math.Abs(c.slack-c.excess-c.sign*c.limit))
				dual = vec.Larger(dual, math.Abs(c.multiplier))
			}
		}
	}
	s.weighRange(lo, hi)
	return Errors{Stationarity: stationarity, Rows: rows, Products: largest, LeastProduct: 1 / least, Mean: sum, LargestDual: dual}
}

// Factor prepares the directions of this subproblem.
func (s *Solver) Factor() bool {
	s.work.NewtonSteps++
	return s.system.Factor(s.p.Jacobian, s.diagonal)
}

// Direction solves for a barrier, with this share of the predictor's second-order term.
// Steps may then go the given share of the way to the boundary.
func (s *Solver) Direction(barrier, correction, boundary float64) bool {
	return s.SparingDirection(barrier, correction, boundary, 0)
}

// SparingDirection is Direction, but its full step leaves the share spared of the residuals.
func (s *Solver) SparingDirection(barrier, correction, boundary, spared float64) bool {
	s.target, s.correction, s.spared, s.boundary = barrier, correction, spared, boundary
	clear(s.values[s.p.N:])
	_, ok := s.direction(s.accuracy())
	return ok
}

// accuracy returns the relative residual that a direction needs. Each refinement reads the whole
// factor again, so a large one is spared that while the steps go well.
func (s *Solver) accuracy() float64 {
	if factor, ok := s.factor(); ok && s.carried.long && factor.Nonzeros() >= largeFactor {
		return roughStep
	}
	return stepAccuracy
}

// Step returns the last direction's d.
func (s *Solver) Step() []float64 { return s.solution[:s.p.N] }

// Lengths returns the longest primal and dual steps along the last direction.
func (s *Solver) Lengths() (primal, dual float64) { return s.primalStep, s.dualStep }

// Dual returns the duals of the bounds and then of the rows.
func (s *Solver) Dual() []float64 { return s.dual }

// Inexact reports whether the directions come from iteration.
func (s *Solver) Inexact() bool { return s.system.Iterative() }

// Factored reports whether a factor has a part in them.
func (s *Solver) Factored() bool { return s.system.Factored() }

// Products returns the number of complementarity products.
func (s *Solver) Products() int { return s.products }

// Move takes the sides to the trial point that was measured last, and the duals
// this far along their direction.
func (s *Solver) Move(dualLength float64) {
	s.dualStep, s.carried.long = dualLength, min(s.carried.length, dualLength) >= longStep
	parallel.For(s.work.Pool, len(s.values), s, (*Solver).carryRange)
}

// MoveBy is Move without a line search: the rows have changed so much at this length along the step.
func (s *Solver) MoveBy(change []float64, length, dualLength float64) {
	s.carried.change, s.carried.length = change, length
	s.Move(dualLength)
}

func (s *Solver) carryRange(lo, hi int) {
	p, length := s.p, s.carried.length
	for k := lo; k < hi; k++ {
		total := 0.0
		for i := s.first[k]; i < s.first[k+1]; i++ {
			c := &s.sides[i]
			change := s.dualStep * c.dMultiplier
			c.multiplier, c.above = c.multiplier+change, c.above+change
			if k < p.N {
				c.slack += length * c.dSlack
			} else {
				c.below -= change
				c.excess, c.slack, _ = c.trial(s.carried.change[k-p.N], length, p.Lower[k] == p.Upper[k])
			}
			total += c.sign * c.multiplier
		}
		s.dual[k] = total
	}
}
