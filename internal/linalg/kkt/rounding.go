package kkt

// Without pivoting, rounding errors can spoil the inertia, and pass for negative curvature. A heavier
// regularisation of the rows cures that, and could never hide true curvature.

// suspectsRounding reports whether it is worth a try, now that the shift has risen from one that failed. It
// is if a slight shift must suddenly be far larger, while large duals make large pivots.
func (s *Shifted) suspectsRounding(failed float64) bool {
	sudden := failed <= rise*s.needed && s.Shift > rise*s.needed && s.needed <= roundingShift*s.Unit
	return sudden && s.needed > 0 && s.Unit > 1 && s.m > 0 && !s.Iterative() && s.regular == regularizations[0] && s.mayFactor()
}

// convexity is the state of a Shifted whose Hessian is known to be semidefinite. Only rounding
// can then spoil the inertia, and a shift of the usual size would bring the steps to a halt.
type convexity struct {
	known bool
	// dual is the rows' usual regularisation.
	dual float64
}

// AssumeConvex promises a semidefinite Hessian until the next Reset. Without equalities no rows are
// dependent, since each has a barrier term, and they need next to no regularisation.
func (s *Shifted) AssumeConvex(equalities bool) {
	s.convex = convexity{known: true, dual: independentShare}
	if equalities {
		s.convex.dual = regularizations[0].dual
	}
}

// factorConvex answers a wrong inertia by regularising the rows more, for good, and only then by a slight shift.
func (s *Shifted) factorConvex(b Blocks) bool {
	for c := &s.convex; s.mayFactor(); {
		b.shift = s.Shift
		if s.regular == regularizations[0] {
			b.dual = c.dual
		}
		switch {
		case s.factorize(b):
			return true
		case s.regular != regularizations[0]:
			s.regular, b.primal = regularizations[0], regularizations[0].primal*s.Unit
		case c.dual < dependentShare && s.m > 0:
			c.dual = min(dependentShare, dualRise*c.dual)
		default:
			s.Shift = max(firstRise*s.Shift, convexShift*s.Unit)
		}
	}
	return false
}
