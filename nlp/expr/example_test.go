package expr_test

import (
	"fmt"
	"log"

	"github.com/lsqp/lsqp/nlp/expr"
)

// A chain of rigid links hangs between two points. The problem and the start are
// what lsqp.Solve takes.
func Example() {
	const links = 100
	m := expr.NewModel()
	x, y := expr.Const(0), expr.Const(0)
	var height expr.Expr
	for i := 1; i <= links; i++ {
		nextX, nextY := expr.Const(links/2), expr.Const(0)
		if i < links {
			nextX, nextY = m.Variable(float64(i)/2), m.Variable(-1)
		}
		m.Equal(nextX.Sub(x).Pow(2).Add(nextY.Sub(y).Pow(2)), 1)
		x, y, height = nextX, nextY, height.Add(nextY)
	}
	m.Minimize(height)

	problem, err := m.Problem()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(problem.NumVariables, "variables and", problem.NumRows, "rows, from", m.Start()[:4])
	// Output: 198 variables and 100 rows, from [0.5 -1 1 -1]
}

// Mistakes are kept until the model is compiled, so building needs no checks.
func ExampleModel_Problem() {
	m := expr.NewModel()
	x := m.Variable(0)
	m.Between(expr.Sin(x), 1, -1)
	_, err := m.Problem()
	fmt.Println(err)
	// Output: expr: row 0 has limits 1 and -1, which no number meets
}

// Index finds a variable in a start or a solution.
func ExampleModel_Index() {
	m := expr.NewModel()
	m.Variables(3, 0, -1, 1)
	speed := m.BoundedVariable(50, 0, 130)
	fmt.Println(m.Start()[m.Index(speed)])
	// Output: 50
}
