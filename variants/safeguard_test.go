package variants_test

import (
	"math"
	"testing"

	"github.com/lsqp/lsqp/nlp"
	"github.com/lsqp/lsqp/nlp/expr"
)

// The objective pulls along the circle, hard enough to pay for leaving it.
func TestSafeguardViolationNeverRisesAboveThreshold(t *testing.T) {
	risesBelow := 0
	for _, hessian := range []nlp.HessianMode{nlp.HessianExact, nlp.HessianLBFGS} {
		for angle := 0.0; angle < 6; angle += 0.5 {
			m := expr.NewModel()
			x, y := m.Variable(2*math.Cos(angle)), m.Variable(2*math.Sin(angle))
			m.Minimize(y.Scale(50))
			m.Equal(x.Pow(2).Add(y.Pow(2)), 1)
			result, iterates := trace(t, m, nlp.Settings{Method: nlp.Safeguard, Hessian: hessian})
			wantOptimum(t, result, -50)
			for k, it := range iterates[1:] {
				switch before := iterates[k].Violation; {
				case it.Violation <= before:
				case before > 1:
					t.Errorf("%v, angle %v: the violation rose from %g to %g", hessian, angle, before, it.Violation)
				default:
					risesBelow++
				}
			}
		}
	}
	if risesBelow == 0 {
		t.Error("the violation never rose below the threshold, where (17) allows it")
	}
}

// The paper's example (6): every penalty function is unbounded below.
func TestSafeguardUnboundedPenaltyFunction(t *testing.T) {
	for _, start := range []float64{-1.5, -30, -1000} {
		m := expr.NewModel()
		x := m.Variable(start)
		m.Minimize(x.Pow(3))
		m.AtMost(x.Pow(2), 1)
		result, _ := trace(t, m, nlp.Settings{Method: nlp.Safeguard})
		wantOptimum(t, result, -1)
	}
}

func TestSafeguardPenaltyIgnoresSatisfiedRows(t *testing.T) {
	m := expr.NewModel()
	x, y := m.Variable(0), m.Variable(0)
	m.Minimize(x.Shift(-21).Pow(2).Add(y.Pow(2)))
	m.AtMost(x, 1)  // holds at the start, and gets the multiplier 40
	m.AtLeast(y, 1) // violated, and gets 2
	result, iterates := trace(t, m, nlp.Settings{Method: nlp.Safeguard})
	wantOptimum(t, result, 401)
	if penalty := iterates[1].Penalty; penalty <= 2 || penalty > 4 {
		t.Errorf("the first penalty is %g, want a little above 2", penalty)
	}
}
