package lsqp_test

import (
	"math"
	"testing"

	"github.com/lsqp/lsqp"
	"github.com/lsqp/lsqp/nlp"
	"github.com/lsqp/lsqp/nlp/expr"
	"github.com/lsqp/lsqp/sparsemat"
)

var inf = math.Inf(1)

// eachMode runs a test with each Hessian model and QP engine.
func eachMode(t *testing.T, test func(t *testing.T, settings *nlp.Settings)) {
	t.Helper()
	t.Run("exact", func(t *testing.T) { test(t, &nlp.Settings{Hessian: nlp.HessianExact}) })
	t.Run("lbfgs", func(t *testing.T) { test(t, &nlp.Settings{Hessian: nlp.HessianLBFGS}) })
	t.Run("matrix-free", func(t *testing.T) { test(t, &nlp.Settings{Factorization: nlp.FactorizationNone}) })
}

func compile(t *testing.T, build func(m *expr.Model)) (*nlp.Problem, []float64) {
	t.Helper()
	m := expr.NewModel()
	build(m)
	p, err := m.Problem()
	if err != nil {
		t.Fatal(err)
	}
	return p, m.Start()
}

// solve also checks any claim of success for itself.
func solve(t *testing.T, p *nlp.Problem, start []float64, settings *nlp.Settings) *nlp.Result {
	t.Helper()
	result, err := lsqp.Solve(t.Context(), p, start, settings)
	if err != nil {
		t.Fatal(err)
	}
	if result.Status == nlp.Optimal && p.Program != nil {
		checkOptimality(t, p, result)
	}
	return result
}

func solveModel(t *testing.T, build func(m *expr.Model), settings *nlp.Settings) *nlp.Result {
	t.Helper()
	p, start := compile(t, build)
	return solve(t, p, start, settings)
}

func wantOutcome(t *testing.T, r *nlp.Result, status nlp.Status, stop nlp.Stop) {
	t.Helper()
	if r.Status != status || r.Stop != stop {
		t.Fatalf("%v and %v after %d iterations (f %g, violation %g, optimality %g), want %v and %v",
			r.Status, r.Stop, r.Counts.Iterations, r.Objective, r.Violation, r.Optimality, status, stop)
	}
}

func wantOptimum(t *testing.T, r *nlp.Result, objective, tolerance float64) {
	t.Helper()
	wantOutcome(t, r, nlp.Optimal, nlp.Concluded)
	if !(math.Abs(r.Objective-objective) <= tolerance*max(1, math.Abs(objective))) {
		t.Fatalf("objective %.10g, want %.10g", r.Objective, objective)
	}
}

// checkOptimality recomputes the first-order conditions from the model.
func checkOptimality(t *testing.T, p *nlp.Problem, r *nlp.Result) {
	t.Helper()
	evaluator, jacobian := p.Program.NewEvaluator(nil), sparsemat.NewCSR(p.Program.JacobianPattern())
	rows, gradient, balance := make([]float64, p.NumRows), make([]float64, p.NumVariables), make([]float64, p.NumVariables)
	objective, err := evaluator.Values(rows, r.X)
	if err != nil || objective != r.Objective || evaluator.Derivatives(gradient, jacobian.Values, r.X) != nil {
		t.Fatalf("the objective is %g (error %v), and the result says %g", objective, err, r.Objective)
	}
	tolerance, sense := 1e-6, 1.0
	for _, g := range gradient {
		tolerance = max(tolerance, 1e-6*math.Abs(g))
	}
	if p.Maximize {
		sense = -1
	}
	check := func(kind string, values, multipliers, lower, upper []float64, slack float64) {
		for i, value := range values {
			below := (value - lower[i]) / max(1, min(1e300, math.Abs(lower[i])))
			above := (upper[i] - value) / max(1, min(1e300, math.Abs(upper[i])))
			y := sense * multipliers[i]
			if min(below, above) < -slack || lower[i] < upper[i] && max(y*min(1, below), -y*min(1, above)) > 1.01*tolerance {
				t.Fatalf("%s %d is %g in [%g, %g] with multiplier %g", kind, i, value, lower[i], upper[i], y)
			}
		}
	}
	check("variable", r.X, r.BoundMultipliers, p.Lower, p.Upper, 0)
	check("row", rows, r.RowMultipliers, p.RowLower, p.RowUpper, 1e-6)
	jacobian.AddMulTransVec(balance, r.RowMultipliers)
	for j, g := range gradient {
		if residual := g - balance[j] - r.BoundMultipliers[j]; !(math.Abs(residual) <= 1.01*tolerance) && p.Lower[j] < p.Upper[j] {
			t.Fatalf("variable %d: the gradient is out of balance by %g", j, residual)
		}
	}
}

// hs71 is problem 71 of Hock and Schittkowski.
func hs71(m *expr.Model) {
	var x []expr.Expr
	for _, start := range []float64{1, 5, 5, 1} {
		x = append(x, m.BoundedVariable(start, 1, 5))
	}
	m.Minimize(x[0].Mul(x[3]).Mul(expr.Sum(x[:3]...)).Add(x[2]))
	m.AtLeast(x[0].Mul(x[1]).Mul(x[2]).Mul(x[3]), 25)
	m.Equal(squares(x...), 40)
}

const hs71Optimum = 17.0140173

func squares(x ...expr.Expr) (sum expr.Expr) {
	for _, term := range x {
		sum = sum.Add(term.Pow(2))
	}
	return sum
}
