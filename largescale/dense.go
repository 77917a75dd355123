package largescale

import (
	"math"

	"github.com/lsqp/lsqp/nlp/expr"
)

// eg3 has three variables that appear in half of its rows.
func eg3(m *expr.Model, n int) {
	y, x := m.Variable(0), make([]expr.Expr, n-1)
	for i := range x {
		x[i] = m.BoundedVariable(0.5, -1, float64(i+1))
	}
	first, last := x[0], x[len(x)-1]
	m.Minimize(y.Add(first.Sub(last).Mul(x[1])).Pow(2).Scale(0.5))
	for i := range len(x) - 1 {
		m.AtMost(expr.Sum(y, first.Mul(x[i+1]), x[i].Mul(last).Scale(1+2/float64(i+1))), 0)
	}
	for _, v := range x {
		m.Between(expr.Sin(v).Pow(2), 0, 0.5)
	}
	m.Equal(first.Add(last).Pow(2), 1)
}

// gilbert is a diagonal least-squares problem on the unit sphere.
func gilbert(m *expr.Model, n int) {
	var residuals, norm expr.Expr
	for i := range n {
		lower := math.Inf(-1)
		if i == 0 {
			lower = 0
		}
		v := m.BoundedVariable(float64(10-20*(i%2)), lower, math.Inf(1))
		residuals = residuals.Add(v.Scale(float64(n-i) / float64(n)).Shift(-1).Pow(2))
		norm = norm.Add(v.Pow(2))
	}
	m.Minimize(residuals.Scale(0.5))
	m.Equal(norm.Scale(0.5), 0.5)
}

// jannson4 is nearly a projection on the unit ball.
func jannson4(m *expr.Model, n int) {
	x := m.Variables(n, 0, -1, 1)
	objective := x[0].Pow(2).Sub(x[1]).Pow(2).Scale(0.5).Add(x[0].Shift(-1).Pow(2))
	var norm expr.Expr
	for _, v := range x {
		objective, norm = objective.Add(v.Shift(-1).Pow(2)), norm.Add(v.Pow(2))
	}
	m.Minimize(objective)
	m.AtMost(norm, 1)
	m.AtMost(x[0].Mul(x[1]), 0.1)
}
