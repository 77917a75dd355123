package largescale

import (
	"math"

	"github.com/lsqp/lsqp/nlp/expr"
)

// dtoc1n is a discrete-time optimal control problem whose transitions are
// bilinear with strength mu. The controls of all periods precede the states.
func dtoc1n(mu float64) func(*expr.Model, int) {
	const controls, states = 2, 4
	return func(m *expr.Model, n int) {
		steps, free := (n-states)/(controls+states), math.Inf(1)
		u := m.Variables(steps*controls, 0, -free, free)
		y := append(m.Variables(states, 0, 0, 0), m.Variables(steps*states, 0, -free, free)...)

		var cost expr.Expr
		for _, v := range u {
			cost = cost.Add(v.Shift(0.5).Pow(4))
		}
		for _, v := range y {
			cost = cost.Add(v.Shift(0.25).Pow(4))
		}
		m.Minimize(cost)
		for t := range steps {
			dtocStep(m, mu, u[t*controls:][:controls], y[t*states:][:states], y[(t+1)*states:][:states])
		}
	}
}

// dtocStep adds the rows that lead from state y under control u to state next.
func dtocStep(m *expr.Model, mu float64, u, y, next []expr.Expr) {
	size := float64(len(u) + len(y))
	var bilinear expr.Expr
	for i := range y {
		for j := range u {
			bilinear = bilinear.Add(y[i].Mul(u[j]).Scale(float64(i+j+2) * mu / size))
		}
	}
	for i := range y {
		row := bilinear.Add(y[i].Scale(0.5)).Sub(next[i])
		for j := range u {
			row = row.Add(u[j].Scale(float64(i-j) / size))
		}
		if i > 0 {
			row = row.Sub(y[i-1].Scale(0.25))
		}
		if i+1 < len(y) {
			row = row.Add(y[i+1].Scale(0.25))
		}
		m.Equal(row, 0)
	}
}
