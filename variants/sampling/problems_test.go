package sampling_test

import (
	"math"

	"github.com/lsqp/lsqp/nlp/expr"
)

func variables(m *expr.Model, start []float64) []expr.Expr {
	x := make([]expr.Expr, len(start))
	for j, value := range start {
		x[j] = m.Variable(value)
	}
	return x
}

// quadratic is Σ squares[j]·xⱼ² + Σ slopes[j]·xⱼ + constant.
func quadratic(x []expr.Expr, squares, slopes [4]float64, constant float64) expr.Expr {
	sum := expr.Const(constant)
	for j := range x {
		sum = expr.Sum(sum, x[j].Pow(2).Scale(squares[j]), x[j].Scale(slopes[j]))
	}
	return sum
}

func broyden(x []expr.Expr, slope, shift float64) expr.Expr {
	var terms []expr.Expr
	for i := range len(x) - 2 {
		terms = append(terms, x[i+1].Scale(-slope).Shift(3).Mul(x[i+1]).Sub(x[i]).Sub(x[i+2].Scale(2)).Shift(shift))
	}
	return expr.Sum(terms...)
}

// p1 to p4 are the problems of the paper's section 5.
func p1(start []float64) *expr.Model {
	m := expr.NewModel()
	x := variables(m, start)
	m.Minimize(expr.Abs(x[0].Pow(2).Sub(x[1])).Scale(8).Add(x[0].Shift(-1).Pow(2)))
	m.AtMost(expr.Max(x[0].Scale(math.Sqrt2), x[1].Scale(2)), 1)
	return m
}

func p2(start []float64) *expr.Model {
	m := expr.NewModel()
	x := variables(m, start)
	f := quadratic(x, [4]float64{1, 1, 2, 1}, [4]float64{-5, -5, -21, 7}, 0)
	a := quadratic(x, [4]float64{1, 1, 1, 1}, [4]float64{1, -1, 1, -1}, -8)
	b := quadratic(x, [4]float64{1, 2, 1, 2}, [4]float64{-1, 0, 0, -1}, -10)
	c := quadratic(x, [4]float64{1, 1, 1, 0}, [4]float64{2, -1, 0, -1}, -5)
	m.Minimize(expr.Max(f, f.Add(a.Scale(10)), f.Add(b.Scale(10)), f.Add(c.Scale(10))))
	m.AtMost(expr.Max(a, b, c), 0)
	return m
}

func p3(start []float64) *expr.Model {
	return mifflin(start, func(_ *expr.Model, e expr.Expr) expr.Expr { return expr.Abs(e) })
}

// smoothP3 has a variable and two rows in place of each absolute value.
func smoothP3(start []float64) *expr.Model {
	return mifflin(start, func(m *expr.Model, e expr.Expr) expr.Expr {
		size := m.Variable(10)
		m.AtLeast(size.Sub(e), 0)
		m.AtLeast(size.Add(e), 0)
		return size
	})
}

func mifflin(start []float64, abs func(*expr.Model, expr.Expr) expr.Expr) *expr.Model {
	m := expr.NewModel()
	x := variables(m, start)
	var terms []expr.Expr
	for i := range len(x) - 1 {
		circle := x[i].Pow(2).Add(x[i+1].Pow(2)).Shift(-1)
		terms = append(terms, x[i].Neg(), circle.Scale(2), abs(m, circle).Scale(1.75))
	}
	m.Minimize(expr.Sum(terms...))
	m.AtMost(broyden(x, 2, 2.5), 0)
	return m
}

func p4(start []float64) *expr.Model {
	m := expr.NewModel()
	x := variables(m, start)
	g := func(e expr.Expr) expr.Expr { return expr.Log(expr.Abs(e).Shift(1)) }
	var pieces []expr.Expr
	for _, v := range x {
		pieces = append(pieces, g(v))
	}
	m.Minimize(expr.Max(g(expr.Sum(x...)), pieces...))
	m.AtMost(broyden(x, 0.5, 1), 0)
	return m
}

// The starts of Tables 1 and 2.
func p1Starts() [][]float64 {
	return [][]float64{
		{0.066661, -0.350366}, {0.433746, -1.447530}, {-0.889838, -1.354211}, {0.314871, 0.317637}, {0.049795, -0.344264},
		{0.202167, -0.174977}, {-1.921442, 0.401340}, {-0.722157, -0.519986}, {0.552076, -1.549885}, {-1.215498, -0.714855},
	}
}

func p2Starts() [][]float64 {
	return [][]float64{
		{1, 1, 1, 1}, {0, 0, 0, 0}, {0.4031, 0.5233, 0.3925, 0.0670}, {0.1838, 0.8868, 0.2135, 0.5428},
		{0.9473, 0.0914, 0.3827, 0.7305}, {0.4668, 0.8179, 0.0832, 0.0673}, {0.1673, 0.8474, 0.4847, 0.7001},
		{0.0603, 0.3285, 0.0288, 0.5631}, {0.4796, 0.2130, 0.6354, 0.6415}, {0.6448, 0.1792, 0.1448, 0.4797},
	}
}
