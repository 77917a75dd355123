package nlp_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/lsqp/lsqp/nlp"
	"github.com/lsqp/lsqp/sparsemat"
)

// checked has f = x₀²x₁ and c = (x₀x₂, x₁³), which fail outside the bounds.
func checked() *nlp.Problem {
	return &nlp.Problem{
		NumVariables: 3, NumRows: 2, Lower: []float64{0, 0, 0}, Upper: []float64{2, 9, 9}, RowNames: []string{"area", "volume"},
		Objective: func(x []float64) (float64, error) {
			if x[0] > 2 {
				panic("outside the bounds")
			}
			return x[0] * x[0] * x[1], nil
		},
		Gradient:        func(g, x []float64) error { g[0], g[1] = 2*x[0]*x[1], x[0]*x[0]; return nil },
		Constraints:     func(c, x []float64) error { c[0], c[1] = x[0]*x[2], x[1]*x[1]*x[1]; return nil },
		JacobianPattern: &sparsemat.Pattern{Rows: 2, Cols: 3, Start: []int32{0, 2, 3}, Index: []int32{0, 2, 1}},
		Jacobian:        func(v, x []float64) error { copy(v, []float64{x[2], x[0], 3 * x[1] * x[1]}); return nil },
		HessianPattern:  &sparsemat.Pattern{Rows: 3, Cols: 3, Start: []int32{0, 1, 3, 4}, Index: []int32{0, 0, 1, 0}},
		Hessian: func(v, x []float64, w float64, y []float64) error {
			copy(v, []float64{2 * w * x[1], 2 * w * x[0], 6 * y[1] * x[1], y[0]})
			return nil
		},
	}
}

func TestCheckNamesTheWrongEntry(t *testing.T) {
	spoil := func(f func(v, x []float64) error, k int, factor float64) func(v, x []float64) error {
		return func(v, x []float64) error { defer func() { v[k] *= factor }(); return f(v, x) }
	}
	spoilHessian := func(k int, value func(y []float64) float64) func(*nlp.Problem) {
		return func(p *nlp.Problem) {
			p.Hessian = func(v, x []float64, w float64, y []float64) error {
				defer func() { v[k] = value(y) }()
				return checked().Hessian(v, x, w, y)
			}
		}
	}
	x := []float64{7, 3, 5}
	if err := nlp.CheckDerivatives(t.Context(), checked(), x, nil); err != nil {
		t.Fatal(err)
	}
	for want, change := range map[string]func(*nlp.Problem){
		"Gradient entry 1, the objective by variable 1, is 4.0004, want about 4": func(p *nlp.Problem) { p.Gradient = spoil(p.Gradient, 1, 1.0001) },
		`Jacobian entry 2, row 1 ("volume") by variable 1, is NaN`:               func(p *nlp.Problem) { p.Jacobian = spoil(p.Jacobian, 2, math.NaN()) },
		`JacobianPattern lacks row 1 ("volume") by variable 1, which is about 27`: func(p *nlp.Problem) {
			p.JacobianPattern.Index[2], p.Jacobian = 0, nil
		},
		`Hessian entry 2, row 1 ("volume") by variable 1 and variable 1, is 1, want about 18`: spoilHessian(2, func(y []float64) float64 { return y[1] }),
		"Hessian entry 3, a term that lacks its weight":                                       spoilHessian(3, func([]float64) float64 { return 1 }),
		`HessianPattern lacks row 0 ("area") by variable 2 and variable 0`: func(p *nlp.Problem) {
			p.HessianPattern.Start[3], p.HessianPattern.Index = 3, p.HessianPattern.Index[:3]
		},
	} {
		p := checked()
		change(p)
		err := nlp.CheckDerivatives(t.Context(), p, x, nil)
		if wrong, ok := errors.AsType[*nlp.DerivativeError](err); !ok || wrong.Count != 1 || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v\nwant %s", err, want)
		}
	}
}

func TestCheckCopesWithScale(t *testing.T) {
	for name, c := range map[string]struct {
		f     func(float64) float64
		x, df float64
	}{
		"large offset": {func(x float64) float64 { return 1e7 + x }, 0.3, 1},
		"cancellation": {func(x float64) float64 { return (1e7 + x) - 1e7 }, 0.3, 1},
		"steep":        {math.Log, 1e-4, 1e4},
		"small":        {func(x float64) float64 { return 1e-6 * x * x }, 1, 2e-6},
		"large x":      {func(x float64) float64 { return x * x }, 1e12, 2e12},
	} {
		for _, factor := range []float64{1, 1.1} {
			err := nlp.CheckDerivatives(t.Context(), &nlp.Problem{
				NumVariables: 1,
				Objective:    func(x []float64) (float64, error) { return c.f(x[0]), nil },
				Gradient:     func(g, _ []float64) error { g[0] = factor * c.df; return nil },
			}, []float64{c.x}, nil)
			if (err == nil) != (factor == 1) {
				t.Errorf("%s, times %g: got %v", name, factor, err)
			}
		}
	}
}

func TestCheckSaysWhyItCannot(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	undefined, x := checked(), []float64{1, 2, 3}
	undefined.Constraints = func(c, _ []float64) error { c[1] = math.NaN(); return nil }
	for want, err := range map[string]error{
		"is nil":                  nlp.CheckDerivatives(t.Context(), nil, x, nil),
		"x has length 2":          nlp.CheckDerivatives(t.Context(), checked(), x[:2], nil),
		"variable 1 is NaN":       nlp.CheckDerivatives(t.Context(), checked(), []float64{1, math.NaN(), 3}, nil),
		"list variable 3":         nlp.CheckDerivatives(t.Context(), checked(), x, &nlp.CheckOptions{Variables: []int{3}}),
		`row 1 ("volume") is NaN`: nlp.CheckDerivatives(t.Context(), undefined, x, nil),
		"context canceled":        nlp.CheckDerivatives(cancelled, checked(), x, nil),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func ExampleCheckDerivatives() {
	problem := &nlp.Problem{
		NumVariables:  2,
		VariableNames: []string{"radius", "height"},
		Objective:     func(x []float64) (float64, error) { return x[0] * x[0] * x[1], nil },
		Gradient: func(gradient, x []float64) error {
			gradient[0] = x[0] * x[1] // the factor 2 is missing
			gradient[1] = x[0] * x[0]
			return nil
		},
	}
	fmt.Println(nlp.CheckDerivatives(context.Background(), problem, []float64{3, 5}, nil))
	// Output:
	// nlp: derivatives that disagree with finite differences: 1
	//   Gradient entry 0, the objective by variable 0 ("radius"), is 15, want about 30
}
