package sampling_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/lsqp/lsqp"
	"github.com/lsqp/lsqp/nlp"
	"github.com/lsqp/lsqp/nlp/expr"
)

func constant(n int, value float64) []float64 { return slices.Repeat([]float64{value}, n) }

func compile(t *testing.T, m *expr.Model) *nlp.Problem {
	t.Helper()
	problem, err := m.Problem()
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

// solve runs the method, and checks the paper's claim on its iterates: after a
// feasible one, all are feasible and none is worse than the one before.
func solve(t *testing.T, problem *nlp.Problem, start []float64, settings nlp.Settings) *nlp.Result {
	t.Helper()
	var last nlp.Iteration
	feasible, sense := false, 1.0
	if problem.Maximize {
		sense = -1
	}
	settings.Method = nlp.Sampling
	settings.OnIteration = func(it nlp.Iteration) bool {
		if feasible && (it.Violation > 1e-6 || sense*it.Objective > sense*last.Objective) {
			t.Errorf("iteration %d has f = %v and violation %g, after a feasible one with f = %v",
				it.Number, it.Objective, it.Violation, last.Objective)
		}
		last, feasible = it, feasible || it.Violation <= 1e-6
		return !t.Failed()
	}
	result, err := lsqp.Solve(t.Context(), problem, start, &settings)
	if err != nil {
		t.Fatal(err)
	}
	t.Logf("%v, %v: f = %.9g after %d iterations, %d gradients and %v",
		result.Status, result.Stop, result.Objective, result.Counts.Iterations, result.Counts.Derivatives, result.Times.Total)
	return result
}

func wantOptimum(t *testing.T, result *nlp.Result, want, tolerance float64) {
	t.Helper()
	if result.Status != nlp.Optimal || !(math.Abs(result.Objective-want) <= tolerance) {
		t.Errorf("%v (%v) with f = %.9g, want optimal with %.9g", result.Status, result.Stop, result.Objective, want)
	}
}

func TestTablesOneToThree(t *testing.T) {
	var p3Starts [][]float64
	for value := 2.0; value <= 6; value++ {
		p3Starts = append(p3Starts, constant(10, value))
	}
	for number, table := range []struct {
		model   func([]float64) *expr.Model
		starts  [][]float64
		optimum float64
	}{{p1, p1Starts(), 1.5 - math.Sqrt2}, {p2, p2Starts(), -44}, {p3, p3Starts, 18.2389494}} {
		for row, start := range table.starts {
			t.Run(fmt.Sprintf("P%d/%d", number+1, row+1), func(t *testing.T) {
				result := solve(t, compile(t, table.model(start)), start, nlp.Settings{})
				wantOptimum(t, result, table.optimum, 1e-4*math.Abs(table.optimum))
				if result.Violation != 0 {
					t.Errorf("violation %g, want none at all", result.Violation)
				}
			})
		}
	}
}

func TestTableFour(t *testing.T) {
	if testing.Short() {
		t.Skip("takes a few seconds")
	}
	start, reached := constant(20, 2), 0
	problem := compile(t, p4(start))
	for seed := range uint64(10) {
		if result := solve(t, problem, start, nlp.Settings{Seed: seed, Threads: 1}); result.Status == nlp.Optimal && result.Objective <= 0.7630 {
			reached++
		}
	}
	if reached < 8 {
		t.Errorf("%d of 10 seeds reach 0.7630, want 8", reached)
	}
}

func TestLargeP3MatchesItsSmoothForm(t *testing.T) {
	start := constant(1000, 2)
	smooth := smoothP3(start)
	reference, err := lsqp.Solve(t.Context(), compile(t, smooth), smooth.Start(), nil)
	if err != nil || reference.Status != nlp.Optimal {
		t.Fatalf("the smooth form: %v, %+v", err, reference.Status)
	}
	t.Logf("the smooth form: f = %.9g", reference.Objective)
	wantOptimum(t, solve(t, compile(t, p3(start)), start, nlp.Settings{}), reference.Objective, 1e-3)
}
