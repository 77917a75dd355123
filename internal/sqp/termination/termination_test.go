package termination_test

import (
	"testing"

	"github.com/lsqp/lsqp/internal/sqp/sqptest"
	"github.com/lsqp/lsqp/internal/sqp/termination"
	"github.com/lsqp/lsqp/nlp"
	"github.com/lsqp/lsqp/nlp/expr"
)

var tolerances = termination.Tolerances{Tolerance: 1e-6, ViolationTolerance: 1e-6}

// floor is min x² with x ≥ 1, and with x ≤ top too. Its solution has the dual −2.
func floor(top float64) func(m *expr.Model) {
	return func(m *expr.Model) {
		x := m.Variable(3)
		m.Minimize(x.Pow(2))
		m.AtLeast(x, 1)
		m.AtMost(x, top)
	}
}

func TestVerdicts(t *testing.T) {
	for _, c := range []struct {
		top, x float64
		y      []float64
		want   nlp.Status
	}{
		{5, 1, []float64{-2, 0}, nlp.Optimal},
		{5, 1, []float64{-1, 0}, nlp.Feasible},
		{5, 2, []float64{-4, 0}, nlp.Feasible},
		{5, 0, []float64{-1e9, 0}, nlp.Violated},
		{0, 0.5, []float64{-1e9, 1e9}, nlp.Infeasible},
		{1, 1, []float64{-1e12, 1e12}, nlp.FritzJohn},
	} {
		p, at := sqptest.AtStart(t, floor(c.top))
		sqptest.Place(t, p, at.Current, c.x)
		checker := termination.New(p, at, tolerances)
		checker.Reference = 9
		if v := checker.Check(at.Current, c.y, true); v.Status != c.want {
			t.Errorf("%+v: %v", c, v.Status)
		}
	}
}

// The objective 1 + a(x − 1)² has a slope under the tolerance at each of these points.
func TestTheGapGradesASolution(t *testing.T) {
	for _, c := range []struct {
		x        float64
		want     nlp.Status
		evidence termination.Evidence
	}{
		{1, nlp.Optimal, termination.Full},
		{1 + 3e-5, nlp.Optimal, termination.Estimated},
		{1 + 2e-4, nlp.Optimal, termination.Reduced},
		{1 + 1e-3, nlp.Feasible, termination.None},
	} {
		p, at := sqptest.AtStart(t, func(m *expr.Model) { m.Minimize(m.Variable(0).Shift(-1).Pow(2).Scale(1e-4).Shift(1)) })
		sqptest.Place(t, p, at.Current, c.x)
		checker := termination.New(p, at, tolerances)
		checker.Reference = 1
		if v := checker.Check(at.Current, nil, true); v.Status != c.want || v.Evidence != c.evidence {
			t.Errorf("at %v: %v on the evidence %v, with a gap of %g", c.x, v.Status, v.Evidence, v.Gap)
		}
	}
}

func TestAVerdictDoesNotDependOnEarlierOnes(t *testing.T) {
	p, at := sqptest.AtStart(t, func(m *expr.Model) { m.Minimize(expr.Cosh(m.Variable(0).Shift(-1)).Scale(1e-4)) })
	verdict := func(checker *termination.Checker, x float64) termination.Verdict {
		sqptest.Place(t, p, at.Current, x)
		checker.Reference = 1
		return checker.Check(at.Current, nil, true)
	}
	used := termination.New(p, at, tolerances)
	for _, x := range []float64{30, 1.05, 1.001, 1.00001, 1, 1.00002} {
		if fresh, again := verdict(termination.New(p, at, tolerances), x), verdict(used, x); fresh.Status != again.Status || fresh.Evidence != again.Evidence {
			t.Errorf("at %v: %+v at first sight, and %+v after other points", x, fresh, again)
		}
	}
}

// Each objective falls for ever, by a slope that passes the usual test.
func TestASlightSlopeAlongARayIsNoSolution(t *testing.T) {
	for name, c := range map[string]struct {
		x, y  []float64
		build func(m *expr.Model, x, y expr.Expr)
	}{
		"beside a dear row": {[]float64{1, 5}, []float64{-1e8}, func(m *expr.Model, x, y expr.Expr) {
			m.Minimize(x.Scale(1e8).Sub(y))
			m.AtLeast(x, 1)
		}},
		"along a steep trough": {[]float64{1e5, 1e5}, nil, func(m *expr.Model, x, y expr.Expr) {
			m.Minimize(x.Sub(y).Pow(2).Sub(x.Scale(1e-7)))
		}},
		"beyond the precision of x": {[]float64{0x1p58, 0x1p33}, nil, func(m *expr.Model, x, y expr.Expr) {
			m.Minimize(x.Sub(y.Scale(0x1p25)).Pow(2).Sub(x.Scale(1e-3)))
		}},
	} {
		p, at := sqptest.AtStart(t, func(m *expr.Model) { c.build(m, m.Variable(c.x[0]), m.Variable(c.x[1])) })
		checker := termination.New(p, at, tolerances)
		checker.Reference = 1
		if v := checker.Check(at.Current, c.y, true); v.Status != nlp.Feasible {
			t.Errorf("%s: %v on the evidence %v", name, v.Status, v.Evidence)
		}
	}
}

// Far along a narrow valley, the slope of its floor hides under the bound on the gradient's rounding
// error. One that comes near that bound may well be true, so the steps must go on.
func TestASlopeJustWithinRoundingIsNoProof(t *testing.T) {
	for slope, want := range map[float64]termination.Evidence{2e-6: termination.Rounded, 1e-4: termination.Estimated} {
		p, at := sqptest.AtStart(t, func(m *expr.Model) {
			x, y := m.Variable(0), m.Variable(0)
			m.Minimize(x.Sub(y).Pow(2).Scale(1e4).Add(x.Shift(-1e6).Scale(slope)).Shift(1))
		})
		sqptest.Place(t, p, at.Current, 1e6, 1e6)
		checker := termination.New(p, at, tolerances)
		checker.Reference = 1
		if v := checker.Check(at.Current, nil, true); v.Status != nlp.Optimal || v.Evidence != want {
			t.Errorf("a slope of %g: %v on the evidence %v, want %v", slope, v.Status, v.Evidence, want)
		}
	}
}
