package dust

import (
	"math"
	"slices"
	"testing"

	"github.com/lsqp/lsqp/internal/qp/interior"
	"github.com/lsqp/lsqp/internal/sqp"
	"github.com/lsqp/lsqp/internal/sqp/scaled"
	"github.com/lsqp/lsqp/internal/sqp/search"
	"github.com/lsqp/lsqp/internal/sqp/sqptest"
	"github.com/lsqp/lsqp/nlp"
	"github.com/lsqp/lsqp/nlp/expr"
)

// obstacle is a string under its own weight that rests on a wavy floor. The floor
// is given by rows, and the string's first node is held on its bound by a row too.
func obstacle(m *expr.Model) {
	const n = 300
	y := m.Variables(n, 0, -1, 0)
	var energy expr.Expr
	m.Equal(y[0], 0)
	for i := 1; i < n; i++ {
		energy = expr.Sum(energy, y[i].Sub(y[i-1]).Pow(2).Scale(n/2), y[i].Scale(3000.0/n))
		m.AtLeast(y[i].Add(y[i].Pow(3)), -1.5+0.9*math.Sin(float64(i)/9))
	}
	m.Minimize(energy)
}

// observed calls observe after each of a method's barrier steps.
type observed struct {
	*method
	observe func(*barrier)
}

func watchBarrier(observe func(*barrier)) func(*sqp.Frame) sqp.Method {
	return func(frame *sqp.Frame) sqp.Method {
		inner, _ := New(frame).(*method)
		return observed{inner, observe}
	}
}

func (w observed) Step() search.Outcome {
	outcome := w.method.Step()
	if w.barrier.phase == inside {
		w.observe(&w.barrier)
	}
	return outcome
}

func TestBarrierStepsTakeOverAndLandOnTheBounds(t *testing.T) {
	var objectives []float64
	for _, hessian := range []nlp.HessianMode{nlp.HessianExact, nlp.HessianLBFGS} {
		steps := 0
		r := sqptest.Solve(t, obstacle, nlp.Settings{Hessian: hessian}, watchBarrier(func(*barrier) { steps++ }))
		if objectives = append(objectives, r.Objective); r.Status != nlp.Optimal || steps == 0 {
			t.Fatalf("%v: %v after %d barrier steps", hessian, r.Status, steps)
		}
		if hessian == nlp.HessianExact && (r.Counts.Factorizations > 40 || r.X[0] != 0 || slices.Min(r.X) != -1) {
			t.Errorf("%d factorizations; x starts at %g, and its least entry is %v", r.Counts.Factorizations, r.X[0], slices.Min(r.X))
		}
	}
	if math.Abs(objectives[1]/objectives[0]-1) > 1e-5 {
		t.Errorf("objectives %v", objectives)
	}
}

func TestOnlyAViolationThatOutlastsTheBarrierRaisesThePenalty(t *testing.T) {
	for lasting, want := range map[float64]bool{1: true, 0.1: false} {
		var s strain
		for step, violation := range []float64{1, lasting} {
			s.observe(interior.Slopes{Strained: true, Violation: violation}, violation, math.Pow(0.1, float64(step)), 100, 1)
		}
		if s.raise != want {
			t.Errorf("with a share %g left at a tenth of the barrier, raise is %v", lasting, s.raise)
		}
	}
}

// reactor is the steady state of a tube with flow, diffusion and a reaction: a square system
// whose cold inlet lies near a bound.
func reactor(m *expr.Model) {
	const n, flow = 1000, 5.0
	h, heat := 1.0/(n-1), m.Variables(n, 1, 1e-7, math.Inf(1))
	m.Equal(heat[0], 0.01)
	m.Equal(heat[n-1].Sub(heat[n-2]), 0)
	for i := 1; i < n-1; i++ {
		diffusion := expr.Sum(heat[i-1], heat[i].Scale(-2), heat[i+1]).Scale(1 / (flow * h * h))
		reaction := expr.Exp(heat[i].Pow(-1).Scale(-25).Shift(25)).Mul(heat[i].Neg().Shift(1.5)).Scale(0.135)
		m.Equal(expr.Sum(diffusion, heat[i-1].Sub(heat[i]).Scale(1/h), reaction), 0)
	}
}

func TestASquareSystemTakesNewtonSteps(t *testing.T) {
	for _, hessian := range []nlp.HessianMode{nlp.HessianExact, nlp.HessianLBFGS} {
		if r := sqptest.Solve(t, reactor, nlp.Settings{Hessian: hessian}, New); r.Status != nlp.Optimal || hessian == nlp.HessianExact && r.Counts.Iterations > 20 {
			t.Errorf("%v: %v after %d iterations", hessian, r.Status, r.Counts.Iterations)
		}
	}
}

func TestStalledNewtonStepsGoOnWithElasticRows(t *testing.T) {
	// Each cubic has a fold between the start and its root, at which Newton steps stall.
	folded := func(m *expr.Model) {
		x := m.Variables(20, 0.5, -5, 5)
		for i := range x {
			m.Equal(expr.Sum(x[i].Pow(3), x[i].Scale(-2), x[(i+1)%len(x)].Scale(0.01*float64(i))), -2)
		}
	}
	var penalties []float64
	sqptest.Solve(t, folded, nlp.Settings{}, watchBarrier(func(b *barrier) {
		frame := b.frame
		if !frame.Restoring() {
			penalties = append(penalties, frame.Subproblem.Penalty)
		}
	}))
	if first := slices.Index(penalties, moderatePenalty); first < newtonPatience || penalties[0] != hardPenalty {
		t.Errorf("penalties %v", penalties)
	}
}

func TestAFallingObjectiveIsProgressOnlyWhereItMatters(t *testing.T) {
	for _, matters := range []bool{false, true} {
		var progress barrierProgress
		for step := range 30 {
			progress.observe(&scaled.Point{Objective: 100 - float64(step), Violation: 1}, &centring{mu: 1}, matters, true)
		}
		if (progress.idle == 0) != matters {
			t.Errorf("%d idle steps, where matters is %v", progress.idle, matters)
		}
	}
}

func TestRowsThatStrainAHighPenaltyUnderAShiftGoToRestoration(t *testing.T) {
	// A concave objective on circles, from a start that is off them.
	circles := func(m *expr.Model) {
		var objective expr.Expr
		for i := range 100 {
			v := m.Variables(3, 1.5, -3, 3)
			m.Equal(v[0].Pow(2).Add(v[1].Pow(2)), 1+float64(i)/100)
			objective = objective.Sub(expr.Sum(v...).Pow(2))
		}
		m.Minimize(objective)
	}
	for penalty, leaves := range map[float64]bool{moderatePenalty: false, hardPenalty: true} {
		tried := false
		sqptest.Solve(t, circles, nlp.Settings{}, watchBarrier(func(b *barrier) {
			frame := b.frame
			if tried || !frame.Damped() || frame.WasFeasible() {
				return
			}
			tried, b.strain, frame.Subproblem.Penalty = true, strain{raise: true}, penalty
			outcome := b.step()
			if (outcome == search.Stuck) != leaves || (frame.Subproblem.Penalty == penalty) != leaves {
				t.Errorf("from a penalty of %g: outcome %v at %g", penalty, outcome, frame.Subproblem.Penalty)
			}
		}))
		if !tried {
			t.Error("no barrier step was shifted")
		}
	}
}

func TestARestartKeepsItsActiveSetStepsWhereNoRestorationFollows(t *testing.T) {
	// The first attempt ends where the violation is stationary, so no later one is restored.
	apart := func(m *expr.Model) {
		x, y := m.Variable(1), m.Variable(2)
		m.AtMost(x.Pow(4).Add(y.Pow(4)), 1)
		m.AtLeast(x.Mul(y), 4)
		m.Minimize(x)
	}
	tried := false
	sqptest.Solve(t, apart, nlp.Settings{}, watchBarrier(func(b *barrier) {
		if tried || b.frame.Counts.Restarts == 0 {
			return
		}
		tried = true
		if outcome := b.restore(); outcome != search.Moved || b.phase != outside {
			t.Errorf("the barrier steps ended with outcome %v, in phase %v", outcome, b.phase)
		}
	}))
	if !tried {
		t.Error("no restart took a barrier step")
	}
}
