package variants_test

import (
	"math"
	"testing"

	"github.com/lsqp/lsqp/nlp"
	"github.com/lsqp/lsqp/nlp/expr"
)

// At y = 0 the rows are linearised to x = 1, x = 2 and x = 6. Their mean is the
// least-squares step; an ℓ₁ method would go to their median.
func TestLeastSquaresStepWithContradictoryEqualities(t *testing.T) {
	m := expr.NewModel()
	x, y, z := m.Variable(0), m.Variable(0), m.Variable(0)
	m.Minimize(y.Shift(-0.5).Pow(2).Add(z.Shift(-1).Pow(2)))
	m.Equal(x, 1)
	m.Equal(x.Add(y.Pow(2)), 2)
	m.Equal(x.Add(z.Pow(2)), 6)
	result, iterates := trace(t, m, nlp.Settings{Method: nlp.LeastSquares})
	if first := iterates[1]; math.Abs(first.X[0]-3*first.StepLength) > 1e-4 || first.StepLength == 0 {
		t.Errorf("the first step leads to %v at length %g, want a step of 3 in x", first.X, first.StepLength)
	}
	wantOptimum(t, result, 0.25+math.Pow(math.Sqrt(5)-1, 2))
}

// At x = 0.1 the rows are linearised to x ≥ 20.05 and x ≤ 3.
func TestLeastSquaresWithContradictoryInequalities(t *testing.T) {
	m := expr.NewModel()
	x := m.Variable(0.1)
	m.Minimize(x.Pow(2))
	m.AtLeast(x.Pow(2), 4)
	m.AtMost(x, 3)
	result, _ := trace(t, m, nlp.Settings{Method: nlp.LeastSquares})
	wantOptimum(t, result, 4)
	if result.Counts.Restarts > 0 {
		t.Errorf("%d restarts, want none", result.Counts.Restarts)
	}
}

func TestLeastSquaresWithDependentEqualities(t *testing.T) {
	m := expr.NewModel()
	x, y := m.Variable(3), m.Variable(1)
	m.Minimize(x.Add(y))
	circle := x.Pow(2).Add(y.Pow(2))
	m.Equal(circle, 2)
	m.Equal(circle.Pow(2), 4)
	result, _ := trace(t, m, nlp.Settings{Method: nlp.LeastSquares})
	wantOptimum(t, result, -2)
}
