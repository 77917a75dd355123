package sqp

import (
	"cmp"
	"math"
	"slices"

	"github.com/lsqp/lsqp/nlp"
)

// Sample is a function's gradient at some point. Both have an entry for each of
// the function's own variables.
type Sample struct {
	At, Gradient []float64
	// Weight is the gradient's multiplier in the last subproblem.
	Weight float64
	// Live is false for an empty slot.
	Live bool
}

// Bundle holds gradients of a nonsmooth function near the current point.
type Bundle struct {
	// Row is the function's row, or -1 for the objective.
	Row       int
	Variables []int32
	// Samples starts with the gradient at the current point.
	Samples []Sample
	// Fresh is the number of samples that each draw replaces.
	Fresh int
}

// Grow adds empty slots until there are count.
func (b *Bundle) Grow(count int) {
	size := len(b.Variables)
	block := make([]float64, 2*size*max(0, count-len(b.Samples)))
	for ; len(b.Samples) < count; block = block[2*size:] {
		b.Samples = append(b.Samples, Sample{At: block[:size], Gradient: block[size : 2*size]})
	}
}

// Rank puts the samples after the first in order of weight, and empty slots last.
func (b *Bundle) Rank() {
	worth := func(s Sample) float64 {
		if !s.Live {
			return -1
		}
		return math.Abs(s.Weight)
	}
	slices.SortStableFunc(b.Samples[1:], func(s, t Sample) int { return cmp.Compare(worth(t), worth(s)) })
}

// Record fills a sample from a point that has been differentiated.
func (b *Bundle) Record(s *Sample, p *Point) {
	for e, j := range b.Variables {
		s.At[e] = p.Values[j]
	}
	if b.Row >= 0 {
		_, values := p.Jacobian.Row(b.Row)
		copy(s.Gradient, values)
	} else {
		for e, j := range b.Variables {
			s.Gradient[e] = p.Gradient[j]
		}
	}
	s.Weight, s.Live = 0, true
}

// Span returns the unit in which distances along variable j are measured from
// the current point: the user's max(1, |xⱼ|).
func (r *Run) Span(j int) float64 { return max(r.scale.of[j], math.Abs(r.Current.Values[j])) }

// Near reports whether the sample was taken within radius spans of the current point.
func (r *Run) Near(b *Bundle, s *Sample, radius float64) bool {
	for e, j := range b.Variables {
		if !(math.Abs(s.At[e]-r.Current.Values[j]) <= radius*r.Span(int(j))) {
			return false
		}
	}
	return true
}

// ProofRadius is the distance, in spans, within which the judge accepts a
// gradient as one of the current point's own.
func (r *Run) ProofRadius() float64 { return max(1e-14, r.Settings.Tolerance/10) }

// Proves is Concludes for nonsmooth functions. The judge sees the current point
// with row duals y and, for each bundle, the convex combination by weight of
// the gradients within ProofRadius. If it finds a solution or a stationary
// violation, the run adopts those gradients and duals.
func (r *Run) Proves(bundles []Bundle, y []float64) bool {
	blend := r.Trial
	blend.Objective, blend.given, blend.Violation = r.Current.Objective, r.Current.given, r.Current.Violation
	copy(blend.Values, r.Current.Values)
	copy(blend.Gradient, r.Current.Gradient)
	copy(blend.Jacobian.Values, r.Current.Jacobian.Values)
	for k := range bundles {
		r.combine(blend, &bundles[k])
	}
	if v := r.judge(blend, y); !v.Settled && v.Status != nlp.Infeasible {
		return false
	}
	r.Current, r.Trial = blend, r.Current
	copy(r.Dual[r.N:], y)
	return true
}

// combine moves the function's gradient in p to the bundle's weighted mean.
func (r *Run) combine(p *Point, b *Bundle) {
	total := 0.0
	for k := range b.Samples {
		s := &b.Samples[k]
		if !s.Live || s.Weight == 0 || !r.Near(b, s, r.ProofRadius()) {
			continue
		}
		total += math.Abs(s.Weight)
		share := math.Abs(s.Weight) / total
		for e, g := range s.Gradient {
			mean := &p.Gradient[b.Variables[e]]
			if b.Row >= 0 {
				mean = &p.Jacobian.Values[int(p.Jacobian.Start[b.Row])+e]
			}
			*mean += share * (g - *mean)
		}
	}
}

// Holds reports whether the judge would find that the point meets the rows.
func (r *Run) Holds(p *Point) bool {
	return judging{r, p, r.noDuals}.rows(0, r.M).Max[0] <= r.Settings.ViolationTolerance
}

// keepsFeasible reports whether the method promises that a feasible iterate is
// followed only by better ones. Such a run starts where it is told to, and does
// not restart once it is feasible.
func (r *Run) keepsFeasible() bool { return r.Settings.Method == nlp.Sampling }
