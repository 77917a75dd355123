package sqp

import (
	"math"
	"slices"

	"github.com/lsqp/lsqp/nlp"
)

// Linear rows that conflict do so everywhere, so their weighted gradients must
// cancel. Small is not enough: the feasible set may merely be far away.
const (
	// Duals below this share of the largest are not part of the conflict.
	negligibleDual = 1e-9
	// Aᵀy, beside its columns, must be below the first share for a verdict, and
	// below the second for a proof.
	roughCancellation, fullCancellation = 1e-5, 1e-10
)

// judgeConflict completes the verdict on a point at which no nearby step lowers
// the violation. It reads Aᵀy from r.pull.
func (r *Run) judgeConflict(v *Verdict, p *Point, y []float64) {
	v.Status = nlp.Infeasible
	if len(r.Structure.LinearRows) < r.M {
		return
	}
	for i, dual := range y {
		if !r.Structure.LinearRows[i] && math.Abs(dual) > negligibleDual*v.multiplier {
			return
		}
	}
	r.columnSizes = slices.Grow(r.columnSizes[:0], r.N)[:r.N]
	clear(r.columnSizes)
	for e, j := range p.Jacobian.Index {
		r.columnSizes[j] = max(r.columnSizes[j], math.Abs(p.Jacobian.Values[e]))
	}
	remainder := 0.0
	for j, pull := range r.pull {
		room := r.Upper[j] - p.Values[j]
		if pull > 0 {
			room = p.Values[j] - r.Lower[j]
		}
		if share := math.Abs(pull) / v.multiplier; share*room > 0.1*p.Violation/float64(r.N) {
			remainder = max(remainder, share/r.columnSizes[j])
		}
	}
	if v.proved, v.doubtful = remainder <= fullCancellation, remainder > fullCancellation; remainder > roughCancellation {
		v.Status = nlp.Violated
	}
}
