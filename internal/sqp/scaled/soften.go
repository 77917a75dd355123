package scaled

import "github.com/lsqp/lsqp/internal/eval"

// Softened reports whether values are those of softened roots, and so not the user's.
func (p *Problem) Softened() bool { return p.softened }

// Soften makes every √s mean √(s + width²), in the user's units. Points must then be
// evaluated again.
func (s *Scaler) Soften(width float64) {
	if softener, ok := s.evaluator.(eval.Softener); ok {
		softener.Soften(width)
	}
	s.softened = width > 0
}

// Blend gives the point its true values, and the derivatives of roots softened by this
// width. Those of a norm are a convex combination of its true ones within that
// distance. Later derivatives are softened too, until Soften or Load.
func (s *Scaler) Blend(at *Point, width float64) bool {
	s.Soften(0)
	defined := s.Evaluate(at)
	s.Soften(width)
	s.softened = false
	return defined && s.Differentiate(at)
}
