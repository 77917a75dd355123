package program_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/lsqp/lsqp/internal/model/program"
	"github.com/lsqp/lsqp/internal/model/program/programtest"
	"github.com/lsqp/lsqp/nlp/expr"
)

// quadraticModel has full and sparse quadratic rows, with repeated products, and one inside another function.
// Unless plain is set, each product has a further factor of cos 0, which keeps it a term.
func quadraticModel(t *testing.T, n int, plain bool) *program.Program {
	t.Helper()
	m, source := expr.NewModel(), rand.New(rand.NewPCG(3, 4))
	x := m.Variables(n, 0, math.Inf(-1), math.Inf(1))
	form := func(density float64) expr.Expr {
		var terms []expr.Expr
		for i := range x {
			for j := range x {
				if source.Float64() >= density {
					continue
				}
				term := x[i].Mul(expr.Const(source.NormFloat64() / float64(n))).Mul(x[j])
				if !plain {
					term = term.Mul(expr.Cos(x[j].Sub(x[j])))
				}
				terms = append(terms, term)
			}
		}
		return expr.Sum(terms...)
	}
	m.Minimize(form(0.9))
	m.AtMost(form(0.1), 1)
	m.AtMost(expr.Sin(form(0.5)), 1)
	p, err := m.Problem()
	if err != nil {
		t.Fatal(err)
	}
	return p.Program.(*program.Program)
}

func TestQuadraticFormsAsMatricesAgreeWithTheirTerms(t *testing.T) {
	const n = 260
	x := make([]float64, n)
	for j := range x {
		x[j] = math.Cos(float64(j))
	}
	matrices, terms := quadraticModel(t, n, true), quadraticModel(t, n, false)
	if full, sparse := matrices.QuadraticRows(); full == 0 || sparse == 0 {
		t.Fatalf("%d full and %d sparse rows", full, sparse)
	}
	if full, sparse := terms.QuadraticRows(); full+sparse > 0 {
		t.Fatalf("the terms have %d rows", full+sparse)
	}
	got := programtest.At(t, matrices, x, 1)
	programtest.Same(t, got, programtest.At(t, terms, x, 1), 1e-12)
	programtest.Same(t, got, programtest.At(t, matrices, x, 3), 0)
	programtest.CheckDerivatives(t, matrices, x)
}
