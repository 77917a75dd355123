package sqp

import (
	"github.com/lsqp/lsqp/internal/linalg/vec"
	"github.com/lsqp/lsqp/internal/sqp/judge"
	"github.com/lsqp/lsqp/nlp"
)

// Diagnoser is a Method that can tell a Fritz John point from a mere stall.
type Diagnoser interface {
	// AbnormalDuals looks for row duals y ≠ 0 of the active rows with Aᵀy = 0 at
	// the current point, up to the bounds. It returns nil if it finds none.
	AbnormalDuals() []float64
}

// diagnose lets the judge see the best point of a stalled run with the method's
// abnormal duals, made so large that the objective is negligible beside them.
func (r *Run) diagnose(stop nlp.Stop) {
	f := r.frame
	diagnoser, ok := r.method.(Diagnoser)
	if !ok || stop != nlp.Stalled || r.best.Status != nlp.Feasible || !r.best.Recall(f.Current) {
		return
	}
	y := diagnoser.AbnormalDuals()
	if y == nil {
		return
	}
	vec.Scale(y, 100*r.best.Steepest/judge.Dependence/vec.MaxAbs(y), y)
	if v := f.judge.Of(f.Current, y, f.history); v.Status == nlp.FritzJohn {
		r.best.Remember(f.Current, y, v)
	}
}
