package recovery_test

import (
	"math/rand/v2"
	"testing"

	"github.com/lsqp/lsqp/internal/sqp/judge"
	"github.com/lsqp/lsqp/internal/sqp/recovery"
	"github.com/lsqp/lsqp/internal/sqp/sqptest"
	"github.com/lsqp/lsqp/nlp/expr"
)

func TestStartsAreMovedAsFarAsTheirMannerAllows(t *testing.T) {
	p, at := sqptest.AtStart(t, func(m *expr.Model) { m.Minimize(expr.Log(m.BoundedVariable(1, 0, 4))) })
	starts := recovery.NewStarts(p, rand.New(rand.NewPCG(1, 1)))
	for manner, want := range map[recovery.Manner]recovery.Placement{
		recovery.Pushed: recovery.AtOnce, recovery.AsGiven: recovery.Elsewhere, recovery.Strictly: recovery.Nowhere,
	} {
		if got := starts.First(at.Current, []float64{0}, manner); got != want || at.Current.Values[0] > 0.1 {
			t.Errorf("manner %v: placement %v at %v, want %v", manner, got, at.Current.X(), want)
		}
	}
}

func TestTheWatchEndsOnlyAnAttemptThatGainsNothing(t *testing.T) {
	for _, rate := range []float64{0, 1e-3} {
		p, at := sqptest.AtStart(t, func(m *expr.Model) { m.Minimize(m.Variable(1)) })
		j := judge.New(p, at, 1e-6, 1e-6)
		watch := recovery.NewWatch(j)
		watch.Begin(false)
		for k := range 300 {
			sqptest.Place(t, p, at.Current, 1-rate*float64(k))
			watch.Observe(recovery.Sight{Point: at.Current, Verdict: j.Of(at.Current, nil, judge.History{}), Moved: rate})
		}
		if watch.Hopeless(0, false) != (rate == 0) {
			t.Errorf("gaining %g a step, hopeless is %v", rate, watch.Hopeless(0, false))
		}
	}
}

func TestOnlyNonlinearRowsAreDegenerate(t *testing.T) {
	for power, want := range map[float64]bool{1: false, 3: true} {
		p, at := sqptest.AtStart(t, func(m *expr.Model) { m.Equal(m.Variable(1).Pow(power), 0) })
		watch := recovery.NewWatch(judge.New(p, at, 1e-6, 1e-6))
		watch.Begin(false)
		for k := range 6 {
			watch.Observe(recovery.Sight{Point: at.Current, Verdict: judge.Verdict{Error: 1, Steepest: 1, Multiplier: 1e3 * float64(k)}})
		}
		if watch.Degenerate() != want {
			t.Errorf("under growing multipliers on x^%g = 0, degenerate is %v", power, !want)
		}
	}
}
