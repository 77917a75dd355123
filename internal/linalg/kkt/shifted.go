package kkt

import (
	"math"

	"github.com/lsqp/lsqp/internal/linalg"
	"github.com/lsqp/lsqp/internal/parallel"
)

// regularization holds the shares that the two diagonals get. Without pivoting,
// rounding errors act on each diagonal like ε over the other's share, so a system
// that needs one of them light needs the other heavy.
type regularization struct{ primal, dual float64 }

// Shifted is the System for B = H + δ·diag(Metric), with H sparse and possibly
// indefinite. The shift δ grows only when the inertia of the whole matrix shows
// that B is not positive definite along the active rows.
type Shifted struct {
	refiner
	// Hessian is H, or nil for zero.
	Hessian *linalg.Symmetric
	Metric  []float64
	// Shift is δ. Factor raises it, and never lowers it.
	Shift float64
	// Unit is the curvature that counts as ordinary; it scales the regularisation.
	Unit   float64
	convex convexity
	// needed is the last shift that the inertia asked for.
	// The next try is needed/fall, and fall grows while that is enough.
	needed, fall float64
	// regular is the regularisation in use. patience counts down the stalled solves
	// before the others are tried, from backOff.
	regular           regularization
	patience, backOff int
	// left counts down the factorizations that another regularisation may still serve.
	left int
	// byColumns has a copy of H's entries during a solve by an iterative method, and is otherwise empty.
	byColumns []float64
}

// NewShifted returns the system with zero shift. The caller fills Metric and
// sets Matrix.
func NewShifted(n, m int, hessian *linalg.Symmetric) *Shifted {
	return &Shifted{refiner: newRefiner(nil, n, m), Hessian: hessian, Metric: make([]float64, n), Unit: 1, fall: leastFall, regular: regularizations[0]}
}

// Reset forgets the shifts of earlier factorizations.
func (s *Shifted) Reset() {
	s.Shift, s.needed, s.fall, s.Precise = 0, 0, leastFall, false
	s.regular, s.patience, s.backOff, s.convex = regularizations[0], 0, 0, convexity{}
}

// Expect makes a positive shift the one from which the next search starts.
func (s *Shifted) Expect(shift float64) {
	if shift > 0 {
		s.needed = shift
	}
}

// Factor implements System.
func (s *Shifted) Factor(jacobian *linalg.Jacobian, diagonal []float64) bool {
	s.left--
	if s.left == 0 {
		s.regular = regularizations[0]
	}
	b := Blocks{
		Hessian: s.Hessian, base: s.Metric, Jacobian: jacobian, Diagonal: diagonal,
		primal: s.regular.primal * s.Unit, dual: s.regular.dual, unit: s.Unit, indefinite: s.Radius > 0,
	}
	if s.m == 0 {
		b.primal *= rowless
	}
	if s.convex.known {
		return s.factorConvex(b)
	}
	return s.convexify(b, func() bool { return true })
}

// convexify raises the shift until the blocks can be prepared and pass the test.
func (s *Shifted) convexify(b Blocks, passes func() bool) bool {
	least := s.Shift
	for raises := 0; s.mayFactor(); raises++ {
		b.shift = s.Shift
		if s.factorize(b) && passes() {
			if raises == 1 && s.Shift < s.needed {
				s.fall = min(mostFall, 2*s.fall)
			} else if raises > 0 {
				s.fall = leastFall
			}
			if raises > 0 {
				s.needed = s.Shift
			}
			return true
		}
		failed := s.Shift
		s.raise()
		if s.suspectsRounding(failed) {
			heavier := b
			heavier.shift, heavier.dual = max(least, s.needed), dependentShare
			if s.factorize(heavier) && passes() {
				s.Shift, s.regular.dual, s.left = heavier.shift, heavier.dual, 0
				return true
			}
		}
	}
	return false
}

func (s *Shifted) mayFactor() bool {
	return s.Shift < maxShift && !s.work.Stopped() && s.work.MayFactor()
}

func (s *Shifted) raise() {
	switch {
	case s.needed == 0:
		s.Shift = max(firstRise*s.Shift, firstShift*s.Unit)
	case s.Shift < s.needed/s.fall/2:
		s.Shift = s.needed / s.fall
	default:
		s.Shift *= rise
	}
}

// FactorBarely is Factor with a shift within a factor of 2 of the least that
// will do, and no less than the given one.
func (s *Shifted) FactorBarely(jacobian *linalg.Jacobian, diagonal []float64, least float64) bool {
	s.Shift = least
	if !s.Factor(jacobian, diagonal) {
		return false
	}
	if s.probe(s) {
		s.raise()
		if !s.convexify(s.blocks, func() bool { return !s.probe(s) }) {
			return false
		}
	}
	if s.Shift == least {
		return true
	}
	b, enough, current := s.blocks, s.Shift, true
	for tooSmall := max(least, s.regular.primal*s.Unit); enough > 2*tooSmall && !s.work.Stopped(); {
		s.Shift = math.Sqrt(tooSmall * enough)
		b.shift = s.Shift
		current = s.factorize(b) && !s.probe(s)
		if current {
			enough = s.Shift
		} else {
			tooSmall = s.Shift
		}
	}
	s.Shift, b.shift = enough, enough
	return current || s.factorize(b)
}

// Proved reports whether the last Factor's success proves B convex along the rows.
func (s *Shifted) Proved() bool { return !s.Iterative() || !s.shape.unproved }

// Concave searches for the negative curvature that Factor may have missed.
func (s *Shifted) Concave() bool { return s.probe(s) }

// Solve implements System.
func (s *Shifted) Solve(x, rhs []float64, accuracy float64) float64 {
	if s.method != nil && s.shape.coupled && s.Hessian.Exact == nil {
		s.byColumns = s.Hessian.ByColumns(s.byColumns)
		defer func() { s.byColumns = s.byColumns[:0] }()
	}
	reached := s.refine(s, x, rhs, accuracy)
	if s.Iterative() && s.concave {
		// Without the inertia, only now has B shown itself not to be convex.
		s.raise()
		if !s.convexify(s.blocks, func() bool { reached = s.refine(s, x, rhs, accuracy); return !s.Iterative() || !s.concave }) {
			return math.NaN()
		}
		s.Expect(s.Shift)
	}
	if reached <= stalled*accuracy || s.m == 0 || s.Iterative() {
		return reached
	}
	s.patience--
	if s.patience >= 0 {
		return reached
	}
	used := s.blocks
	for _, regular := range regularizations {
		other := used
		other.primal, other.dual = regular.primal*s.Unit, regular.dual
		if regular == s.regular || !s.factorize(other) {
			continue
		}
		if better := s.refine(s, x, rhs, accuracy); better < reached/betterBy {
			s.regular, s.left = regular, otherLife
			return better
		}
	}
	s.backOff = 4*s.backOff + 3
	s.patience = s.backOff
	s.factorize(used)
	return s.refine(s, x, rhs, accuracy)
}

func (s *Shifted) solveOnce(x []float64) { s.factor.Solve(x) }

type shiftedProduct struct {
	*Shifted
	dst, d []float64
}

// MulHessian implements System.
func (s *Shifted) MulHessian(dst, d []float64) {
	if s.Hessian != nil && s.Hessian.Exact != nil {
		s.Hessian.Exact.Mul(dst, d)
	}
	parallel.For(s.work.Pool, s.n, shiftedProduct{s, dst, d}, func(p shiftedProduct, lo, hi int) {
		switch {
		case p.Hessian == nil:
			clear(p.dst[lo:hi])
		case len(p.byColumns) > 0:
			p.Hessian.MulRangeBy(p.byColumns, p.dst, p.d, lo, hi)
		case p.Hessian.Exact == nil:
			p.Hessian.MulRange(p.dst, p.d, lo, hi)
		}
		if p.Shift > 0 {
			for j := lo; j < hi; j++ {
				p.dst[j] += p.Shift * p.Metric[j] * p.d[j]
			}
		}
	})
}
