package largescale

import (
	"math"

	"github.com/lsqp/lsqp/nlp/expr"
)

// The problems of Lukšan and Vlček come with equalities or with inequalities.
type rowKind bool

const (
	equalities   rowKind = true
	inequalities rowKind = false
)

// slack is how far a row may be from zero on its open side.
func (k rowKind) slack() float64 {
	if k == equalities {
		return 0
	}
	return math.Inf(1)
}

// cyclic adds n free variables whose starting values repeat.
func cyclic(m *expr.Model, n int, starts ...float64) []expr.Expr {
	x := make([]expr.Expr, n)
	for i := range x {
		x[i] = m.Variable(starts[i%len(starts)])
	}
	return x
}

// sines returns sin(a − b)·sin(a + b).
func sines(a, b expr.Expr) expr.Expr { return expr.Sin(a.Sub(b)).Mul(expr.Sin(a.Add(b))) }

// lukvle1 is the chained Rosenbrock function with trigonometric-exponential rows.
func lukvle1(m *expr.Model, n int) {
	x := cyclic(m, n, -1.2, 1)
	var objective expr.Expr
	for i, a := range x[:n-1] {
		objective = expr.Sum(objective, a.Pow(2).Sub(x[i+1]).Pow(2).Scale(100), a.Shift(-1).Pow(2))
	}
	m.Minimize(objective)
	for i, a := range x[:n-2] {
		b, c := x[i+1], x[i+2]
		m.Equal(expr.Sum(b.Pow(3).Scale(3), c.Scale(2), sines(b, c), b.Scale(4)).Sub(a.Mul(expr.Exp(a.Sub(b)))), 8)
	}
}

// lukvl3 is the chained Powell singular function with two rows.
func lukvl3(kind rowKind) func(*expr.Model, int) {
	return func(m *expr.Model, n int) {
		n -= n % 2
		x := cyclic(m, n, 3, -1, 0, 1)
		var objective expr.Expr
		for i := 0; i+3 < n; i += 2 {
			a, b, c, d := x[i], x[i+1], x[i+2], x[i+3]
			objective = expr.Sum(objective,
				a.Add(b.Scale(10)).Pow(2), c.Sub(d).Pow(2).Scale(5), b.Sub(c.Scale(2)).Pow(4), a.Sub(d).Pow(4).Scale(10))
		}
		m.Minimize(objective)
		m.Between(expr.Sum(x[0].Pow(3).Scale(3), x[1].Scale(2), sines(x[0], x[1])), 5, 5+kind.slack())
		a, b := x[n-2], x[n-1]
		m.Between(a.Scale(4).Sub(a.Mul(expr.Exp(a.Sub(b)))), 3-kind.slack(), 3)
	}
}

// lukvl6 is the generalised Broyden banded function with exponential rows.
func lukvl6(kind rowKind) func(*expr.Model, int) {
	return func(m *expr.Model, n int) {
		n -= 1 - n%2
		x := cyclic(m, n, 3)
		band := make([]expr.Expr, n)
		for i, v := range x {
			band[i] = v.Add(v.Pow(2))
		}
		var objective expr.Expr
		for i, v := range x {
			residual := expr.Sum(v.Scale(2), v.Pow(3).Scale(5), expr.Sum(band[max(0, i-5):min(n, i+2)]...)).Shift(1)
			objective = objective.Add(expr.Abs(residual).Pow(7.0 / 3))
		}
		m.Minimize(objective)
		for i := 0; i+2 < n; i += 2 {
			a, b, c := x[i], x[i+1], x[i+2]
			m.Between(b.Scale(4).Sub(a.Sub(c).Mul(expr.Exp(a.Sub(b).Sub(c)))), 3, 3+kind.slack())
		}
	}
}

// lukvle10 is the generalised Brown function with Broyden tridiagonal rows.
func lukvle10(m *expr.Model, n int) {
	n -= n % 2
	x := cyclic(m, n, -1, 1)
	var objective expr.Expr
	for i := 0; i < n; i += 2 {
		a, b := x[i].Pow(2), x[i+1].Pow(2)
		objective = expr.Sum(objective, expr.Pow(a, b.Shift(1)), expr.Pow(b, a.Shift(1)))
	}
	m.Minimize(objective)
	for i, a := range x[:n-2] {
		b, c := x[i+1], x[i+2]
		m.Equal(b.Scale(3).Sub(b.Pow(2).Scale(2)).Sub(a).Sub(c.Scale(2)), -1)
	}
}

// lukvli13 is a chain of Hock and Schittkowski's problem 48, modified.
func lukvli13(m *expr.Model, n int) {
	blocks := (n - 2) / 3
	x := cyclic(m, 3*blocks+2, 3, 5, -3)
	var objective expr.Expr
	for j := 0; j < 3*blocks; j += 3 {
		objective = expr.Sum(objective, x[j].Shift(-1).Pow(2), x[j+1].Sub(x[j+2]).Pow(2), x[j+3].Sub(x[j+4]).Pow(4))
	}
	m.Minimize(objective)
	for k := 0; k < 2*blocks; k += 2 {
		m.AtMost(expr.Sum(x[k], x[k+1].Pow(2), x[k+2], x[k+3], x[k+4].Scale(4)), 5)
		m.AtMost(x[k+2].Pow(2).Sub(x[k+3].Add(x[k+4]).Scale(2)), 3)
	}
}
