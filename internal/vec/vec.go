// Package vec holds the dense vector kernels. Each runs on one thread; callers
// cut long vectors into ranges with package parallel. Slices have the length of
// the first, and a destination may be the same slice as a source.
package vec

import "math"

// Dot returns xᵀy.
func Dot(x, y []float64) float64 {
	sum := 0.0
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

// WeightedDot returns Σ w[i]·x[i]·y[i].
func WeightedDot(w, x, y []float64) float64 {
	sum := 0.0
	for i, v := range w {
		sum += v * x[i] * y[i]
	}
	return sum
}

// MaxAbs returns ‖x‖∞, which is NaN if x holds one.
func MaxAbs(x []float64) float64 {
	largest := 0.0
	for _, v := range x {
		largest = max(largest, math.Abs(v))
	}
	return largest
}

// AddScaled sets dst = x + a·y.
func AddScaled(dst, x []float64, a float64, y []float64) {
	for i := range dst {
		dst[i] = x[i] + a*y[i]
	}
}

// Scale sets dst = a·x.
func Scale(dst []float64, a float64, x []float64) {
	for i := range dst {
		dst[i] = a * x[i]
	}
}

// Mul sets dst[i] = x[i]·y[i].
func Mul(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] * y[i]
	}
}

// PanelDots sets dst[k] = panel[k][lo:lo+len(x)]ᵀ x for each column k.
func PanelDots(dst []float64, panel [][]float64, lo int, x []float64) {
	for k, column := range panel {
		dst[k] = Dot(x, column[lo:])
	}
}

// AddPanel adds Σ coefficients[k]·panel[k][lo:lo+len(dst)] to dst.
func AddPanel(dst []float64, panel [][]float64, lo int, coefficients []float64) {
	for k, column := range panel {
		AddScaled(dst, dst, coefficients[k], column[lo:])
	}
}

// Add sets dst = x + y.
func Add(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] + y[i]
	}
}

// Sub sets dst = x − y.
func Sub(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] - y[i]
	}
}

// Div sets dst[i] = x[i]/y[i].
func Div(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] / y[i]
	}
}

// AddConst sets dst[i] = x[i] + a.
func AddConst(dst, x []float64, a float64) {
	for i := range dst {
		dst[i] = x[i] + a
	}
}

// Fill sets dst[i] = a.
func Fill(dst []float64, a float64) {
	for i := range dst {
		dst[i] = a
	}
}

// Gather sets dst[i] = x[index[i]].
func Gather(dst, x []float64, index []int32) {
	for i := range dst {
		dst[i] = x[index[i]]
	}
}

// Sum returns Σ x[i].
func Sum(x []float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += v
	}
	return sum
}
