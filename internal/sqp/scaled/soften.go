package scaled

import "github.com/lsqp/lsqp/internal/eval"

// Softened reports whether values are those of softened roots, and so not the user's.
func (p *Problem) Softened() bool { return p.softened }

// Soften makes every √s mean √(s + width²), in the user's units. Points must then be
// evaluated again.
func (s *Scaler) Soften(width float64) { s.soften(width, width) }

// Blend gives the point its true values. In its derivatives, and in later ones until Soften
// or Load, only each root's own slope is softened by this width. That of a norm ‖r‖ is then
// a subgradient to within the width, and whatever the norm multiplies keeps its true slope.
func (s *Scaler) Blend(at *Point, width float64) bool {
	s.soften(0, width)
	return s.Evaluate(at) && s.Differentiate(at)
}

func (s *Scaler) soften(values, slopes float64) {
	if softener, ok := s.evaluator.(eval.Softener); ok {
		softener.Soften(values, slopes)
	}
	s.softened = values > 0
}
