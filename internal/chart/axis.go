package chart

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
)

// Axis is a labelled scale.
type Axis struct {
	Label string
	Scale Scale
}

// Scale says how values map to an axis.
type Scale int

// The scales.
const (
	Linear Scale = iota
	// Whole is linear, with ticks at whole numbers.
	Whole
	// Log is logarithmic. Zeros go on a line of their own at the bottom.
	Log
)

const (
	// aboutTicks is the number of intervals that an axis aims at.
	aboutTicks = 6
	// largest keeps the differences of plotted values from overflowing.
	largest = 1e300
)

// ruler is an axis fitted to data. gonum's own logarithmic scale panics on the
// zero violation of any feasible iterate, so logarithms are taken here and
// drawn on a linear axis.
type ruler struct {
	Axis
	// ticks rise, and the first and last are the ends of the axis.
	ticks []plot.Tick
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

func (r ruler) position(v float64) float64 {
	switch {
	case r.Scale != Log:
		return min(max(v, -largest), largest)
	case v <= 0:
		return r.ticks[0].Value
	}
	return math.Log10(v)
}

func (a Axis) fit(values []float64) ruler {
	r := ruler{Axis: a}
	least, most := math.Inf(1), math.Inf(-1)
	hasZero := false
	for _, v := range values {
		switch {
		case !finite(v):
		case a.Scale == Log && v <= 0:
			hasZero = true
		default:
			least, most = min(least, r.position(v)), max(most, r.position(v))
		}
	}
	if least > most {
		least, most = 0, 0
	}
	if a.Scale != Log {
		r.ticks = linearTicks(least, most, a.Scale == Whole)
		return r
	}
	r.ticks = logTicks(least, most)
	if hasZero {
		r.ticks = slices.Insert(r.ticks, 0, plot.Tick{Value: 2*r.ticks[0].Value - r.ticks[1].Value, Label: "0"})
	}
	return r
}

// roundStep returns the least of 1, 2 and 5 times a power of ten that is not
// below step.
func roundStep(step float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(step)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= step {
			return factor * power
		}
	}
	return 10 * power
}

// multiples returns ticks, at least two, that cover least to most in steps.
func multiples(least, most, step float64, label func(float64) string) []plot.Tick {
	first := math.Floor(least / step)
	var ticks []plot.Tick
	for k := range max(1, int(math.Ceil(most/step)-first)) + 1 {
		v := (first + float64(k)) * step
		ticks = append(ticks, plot.Tick{Value: v, Label: label(v)})
	}
	return ticks
}

func linearTicks(least, most float64, whole bool) []plot.Tick {
	size := max(math.Abs(least), math.Abs(most))
	step := max((most-least)/aboutTicks, 1e-8*size, 1/largest)
	if whole || size == 0 {
		step = max(step, 1)
	}
	return multiples(least, most, roundStep(step), func(v float64) string {
		if size >= 1e7 { // one notation for all ticks
			v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'e', 10, 64), 64)
			return strconv.FormatFloat(v, 'g', -1, 64)
		}
		return strconv.FormatFloat(v, 'g', 10, 64)
	})
}

// logTicks takes and returns positions, which are logarithms.
func logTicks(least, most float64) []plot.Tick {
	label := func(exponent float64) string {
		if -2 <= exponent && exponent < 4 {
			return strconv.FormatFloat(math.Pow(10, exponent), 'g', 4, 64)
		}
		power := math.Floor(exponent + 1e-9)
		return strconv.FormatFloat(math.Pow(10, exponent-power), 'f', 0, 64) + "e" + strconv.Itoa(int(power))
	}
	decades := multiples(least, most, roundStep(max(1, (most-least)/aboutTicks)), label)
	if most-least > 2 {
		return decades
	}
	// A short axis also has ticks at 2 and 5, and ends at the nearest tick.
	var ticks []plot.Tick
	for _, decade := range decades {
		for _, factor := range []float64{1, 2, 5} {
			v := decade.Value + math.Log10(factor)
			if v <= least {
				ticks = ticks[:0]
			}
			if ticks = append(ticks, plot.Tick{Value: v, Label: label(v)}); v >= most && len(ticks) > 1 {
				return ticks
			}
		}
	}
	return ticks
}

func (r ruler) apply(axis *plot.Axis) {
	axis.Min, axis.Max = r.ticks[0].Value, r.ticks[len(r.ticks)-1].Value
	axis.Tick.Marker = plot.ConstantTicks(r.ticks)
	axis.Label.Text, axis.Label.TextStyle.Font, axis.Tick.Label.Font = r.Label, sans(10), sans(9)
}
