// Package vmath applies elementary functions to whole slices. Slices have the
// length of the first, and a destination may be the same slice as a source.
package vmath

import "math"

// Cos sets dst[i] = cos(x[i]).
func Cos(dst, x []float64) {
	for i := range dst {
		dst[i] = math.Cos(x[i])
	}
}

// Exp sets dst[i] = exp(x[i]).
func Exp(dst, x []float64) {
	for i := range dst {
		dst[i] = math.Exp(x[i])
	}
}

// Log sets dst[i] = log(x[i]).
func Log(dst, x []float64) {
	for i := range dst {
		dst[i] = math.Log(x[i])
	}
}

// Sin sets dst[i] = sin(x[i]).
func Sin(dst, x []float64) {
	for i := range dst {
		dst[i] = math.Sin(x[i])
	}
}

// Sqrt sets dst[i] = sqrt(x[i]).
func Sqrt(dst, x []float64) {
	for i := range dst {
		dst[i] = math.Sqrt(x[i])
	}
}

// Tanh sets dst[i] = tanh(x[i]).
func Tanh(dst, x []float64) {
	for i := range dst {
		dst[i] = math.Tanh(x[i])
	}
}

// SinCos sets sin[i] = sin(x[i]) and cos[i] = cos(x[i]).
func SinCos(sin, cos, x []float64) {
	for i := range sin {
		sin[i], cos[i] = math.Sincos(x[i])
	}
}

// Pow sets dst[i] = x[i]^y[i].
func Pow(dst, x, y []float64) {
	for i := range dst {
		dst[i] = math.Pow(x[i], y[i])
	}
}

// PowConst sets dst[i] = x[i]^p.
func PowConst(dst, x []float64, p float64) {
	for i := range dst {
		dst[i] = math.Pow(x[i], p)
	}
}
