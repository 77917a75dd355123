package fromgonum_test

import (
	"context"
	"fmt"
	"log"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/optimize/functions"

	"github.com/lsqp/lsqp"
	"github.com/lsqp/lsqp/nlp"
	"github.com/lsqp/lsqp/nlp/fromgonum"
)

func ExampleProblem() {
	rosenbrock := functions.ExtendedRosenbrock{}
	problem, err := fromgonum.Problem(optimize.Problem{Func: rosenbrock.Func, Grad: rosenbrock.Grad}, 2)
	if err != nil {
		log.Fatal(err)
	}
	problem.Upper = []float64{0.5, 2}
	result, err := lsqp.Solve(context.Background(), problem, []float64{-1.2, 1}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.4f\n", result.Status, result.X)
	// Output: optimal [0.5000 0.2500]
}

func TestEachSetOfDerivatives(t *testing.T) {
	f, start := functions.Wood{}, []float64{1.1, 0.8, 1.3, 0.9}
	for _, p := range []optimize.Problem{{Func: f.Func}, {Func: f.Func, Grad: f.Grad}, {Func: f.Func, Grad: f.Grad, Hess: f.Hess}} {
		problem, err := fromgonum.Problem(p, 4)
		if err == nil {
			err = nlp.CheckDerivatives(t.Context(), problem, start, nil)
		}
		if err != nil {
			t.Fatal(err)
		}
		result, err := lsqp.Solve(t.Context(), problem, start, &nlp.Settings{OnIteration: fromgonum.StopOnStatus(p)})
		if err != nil || result.Status != nlp.Optimal || !floats.EqualApprox(result.X, []float64{1, 1, 1, 1}, 1e-4) ||
			(result.Hessian == nlp.HessianExact) != (p.Hess != nil) {
			t.Errorf("got %+v, %v", result, err)
		}
	}
}

func TestStatusStops(t *testing.T) {
	p := optimize.Problem{Func: functions.Beale{}.Func, Status: func() (optimize.Status, error) { return optimize.Failure, nil }}
	problem, _ := fromgonum.Problem(p, 2)
	result, err := lsqp.Solve(t.Context(), problem, nil, &nlp.Settings{OnIteration: fromgonum.StopOnStatus(p)})
	if err != nil || result.Stop != nlp.Cancelled {
		t.Errorf("got %+v, %v", result, err)
	}
	if _, err := fromgonum.Problem(optimize.Problem{}, 2); err == nil {
		t.Error("a nil Func was accepted")
	}
}
