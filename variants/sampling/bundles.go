package sampling

import (
	"math"

	"github.com/lsqp/lsqp/internal/sqp"
)

const (
	// A function of up to fewVariables variables gets the paper's n + 1 new
	// samples at each iteration. A larger one gets fewSamples, and relies on the
	// gradients that it keeps and those that the line search finds.
	fewVariables, fewSamples = 30, 4
	// A large function's bundle starts with firstSlots, and doubles when its
	// gradients are all in use, up to maxSlots.
	firstSlots, maxSlots = 16, 512
	// A gradient is in use if it has this share of an even weight.
	usedShare = 1e-3
)

// resetBundle empties a bundle and gives it its first size.
func resetBundle(b *sqp.Bundle) {
	slots := firstSlots
	if b.Fresh = fewSamples; len(b.Variables) <= fewVariables {
		b.Fresh, slots = len(b.Variables)+1, 2*len(b.Variables)+4
	}
	b.Grow(slots)
	b.Samples = b.Samples[:slots]
	for slot := range b.Samples {
		b.Samples[slot].Live = false
	}
}

// recentre makes the current point's gradient the bundle's first, and drops the
// gradients from beyond the radius.
func recentre(run *sqp.Run, b *sqp.Bundle, radius float64, moved bool) {
	for slot := range b.Samples {
		s := &b.Samples[slot]
		s.Live = s.Live && run.Near(b, s, radius)
	}
	if moved {
		b.Rank()
		last := len(b.Samples) - 1
		b.Samples[0], b.Samples[last] = b.Samples[last], b.Samples[0]
		b.Record(&b.Samples[0], run.Current)
	}
}

// makeRoom moves the count samples that matter least to the bundle's end. It
// reports whether the bundle had to grow.
func makeRoom(b *sqp.Bundle, count int) bool {
	b.Rank()
	slots, total := len(b.Samples), 0.0
	for _, s := range b.Samples {
		if s.Live {
			total += math.Abs(s.Weight)
		}
	}
	limit, loser := min(maxSlots, 2*len(b.Variables)+4), &b.Samples[slots-count]
	if slots >= limit || !loser.Live || math.Abs(loser.Weight)*float64(slots) <= usedShare*total {
		return false
	}
	b.Grow(min(limit, 2*slots))
	return true
}

func slopeOf(b *sqp.Bundle, s *sqp.Sample, step []float64) float64 {
	slope := 0.0
	for e, j := range b.Variables {
		slope += s.Gradient[e] * step[j]
	}
	return slope
}

// steepestSlope returns the largest slope of sign times the function along the
// step, by the bundle's gradients.
func steepestSlope(b *sqp.Bundle, step []float64, sign float64) float64 {
	steepest := math.Inf(-1)
	for slot := range b.Samples {
		if s := &b.Samples[slot]; s.Live {
			steepest = max(steepest, sign*slopeOf(b, s, step))
		}
	}
	return steepest
}
