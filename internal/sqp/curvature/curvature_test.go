package curvature_test

import (
	"math"
	"testing"

	"github.com/lsqp/lsqp/internal/qp"
	"github.com/lsqp/lsqp/internal/sqp/curvature"
	"github.com/lsqp/lsqp/internal/sqp/search"
	"github.com/lsqp/lsqp/internal/sqp/sqptest"
	"github.com/lsqp/lsqp/nlp"
	"github.com/lsqp/lsqp/nlp/expr"
)

func TestEachModelFindsTheCurvatureAlongAStep(t *testing.T) {
	for _, mode := range []nlp.HessianMode{nlp.HessianExact, nlp.HessianLBFGS} {
		p, at := sqptest.AtStart(t, func(m *expr.Model) {
			x, y := m.Variable(1), m.Variable(1)
			m.Minimize(expr.Sum(x.Pow(2), x.Mul(y), y.Pow(2).Scale(3)))
		})
		choice := curvature.NewChooser(p, at, &nlp.Settings{Hessian: mode, Memory: 6})
		if err := choice.Choose(); err != nil || choice.Mode() != mode {
			t.Fatalf("%v: chose %v, with the error %v", mode, choice.Mode(), err)
		}
		model, product := choice.Model, make([]float64, 2)
		model.Reset(curvature.Options{})
		sqptest.Place(t, p, at.Trial, 2, 3)
		at.Swap()
		model.Learn(qp.NewEstimate(2, 0), search.Move{Length: 1})
		model.Prepare(&qp.Problem{N: 2}, 0)
		model.Mul(product, []float64{1, 2})
		if math.Hypot(product[0]-4, product[1]-13) > 1e-9 {
			t.Errorf("%v: B d = %v, want 4 and 13", mode, product)
		}
	}
}

func TestALinearProblemIsNotSearchedForASaddle(t *testing.T) {
	p, at := sqptest.AtStart(t, func(m *expr.Model) { m.Equal(m.Variable(1).Add(m.Variable(1)), 2) })
	exact, err := curvature.NewChooser(p, at, &nlp.Settings{}).Exact()
	if err != nil {
		t.Fatal(err)
	}
	if exact.FindNegativeCurvature(&qp.Problem{N: 2, M: 1}, nil, 0, 0, nil) || p.Work.Factorizations > 0 {
		t.Errorf("the search took %d factorizations", p.Work.Factorizations)
	}
}
