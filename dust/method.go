// Package dust is the inexact penalty SQP method of Burke, Curtis, Wang and
// Wang, "Inexact sequential quadratic optimization with penalty parameter
// updates within the QP solver" (2020), Algorithm 2. It is the default method
// of lsqp.Solve, which is the way to run it.
package dust

import (
	"cmp"

	"github.com/lsqp/lsqp/internal/qp"
	"github.com/lsqp/lsqp/internal/sqp"
)

const firstWeight = 0.01

type method struct {
	run  *sqp.Run
	rule rule
	// leastPenalty is the penalty's start, below which it never falls.
	leastPenalty float64
	last         sqp.Move
}

// New returns the method for a run. It is for lsqp's own use.
func New(run *sqp.Run) sqp.Method {
	p := run.Settings.DUST
	p.BetaPhi = cmp.Or(p.BetaPhi, 0.9)
	p.BetaV = cmp.Or(p.BetaV, min(0.5, p.BetaPhi/1.8))
	p.BetaL = cmp.Or(p.BetaL, min(0.1, p.BetaPhi*(1-p.BetaV)))
	p.ThetaRho = cmp.Or(p.ThetaRho, 0.1)
	p.ThetaAlpha = cmp.Or(p.ThetaAlpha, 1e-4)
	p.Omega = cmp.Or(p.Omega, 0.01)
	return &method{run: run, rule: rule{DUSTParameters: p}}
}

// Start implements sqp.Method.
func (m *method) Start(attempt int) {
	run := m.run
	switch {
	case attempt == 0 && m.rule.Rho > 0:
		m.leastPenalty = 1 / m.rule.Rho
	case attempt == 1 || run.AllRowsLinear():
		m.leastPenalty = 1e4
	case attempt == 3:
		m.leastPenalty = 100
	default:
		m.leastPenalty = 1
	}
	run.Subproblem.Penalty = max(m.leastPenalty, 10*run.Work.Pool.MaxAbs(run.Dual[run.N:]))
	run.Progress.Penalty = run.Subproblem.Penalty
	m.rule.weight, m.rule.radius, m.last = firstWeight, 1, sqp.Move{Length: 1, Misfit: 1}
}

// Step implements sqp.Method: lines 3 to 11 of Algorithm 2.
func (m *method) Step() sqp.Outcome {
	estimate, move, outcome := m.run.Descend(m)
	if estimate != nil {
		m.afterMove(&estimate.Model, move)
	}
	return outcome
}

// Direction implements sqp.Descent: lines 4 to 8.
func (m *method) Direction() (*qp.Estimate, sqp.Search) {
	m.prepareRule()
	estimate := m.run.SolveSubproblem(&m.rule)
	if estimate != nil {
		m.updateWeight(&estimate.Model)
	}
	return estimate, sqp.Search{Weight: m.rule.weight, Armijo: m.rule.ThetaAlpha}
}

func (m *method) prepareRule() {
	run, r := m.run, &m.rule
	r.violation, r.raises, r.reach = run.Current.Violation, 0, 0
	r.resolution = run.Resolution()
	// Solve accurately only when the model is good and the end is near.
	r.accuracy = qp.Clamp(min(run.Verdict.Error, m.last.Misfit), 1e-4, 1-r.BetaPhi)
	if m.last.Length >= 0.9 {
		r.reach = 10 * max(1, run.Work.Pool.MaxAbs(run.Current.X()))
	}
}

// updateWeight sets the merit function's 1/ρ: the cap itself if that shaped the
// step, otherwise a little above the duals, and in any case enough for (PSST).
func (m *method) updateWeight(model *qp.Model) {
	p, r := &m.run.Subproblem, &m.rule
	if model.Elastic {
		r.weight = p.Penalty
	} else {
		r.weight = min(p.Penalty, max(dualMargin*model.LargestDual, 0.3*r.weight, 1e-10))
	}
	r.weight = min(sqp.MaxPenalty, max(r.weight, r.posteriorWeight(model)))
	p.Penalty = max(p.Penalty, r.weight)
	m.run.Progress.Penalty = p.Penalty
}

// afterMove keeps the cap a little above duals that it does not bind, so that ρ
// recovers from a bad start, and sizes the feasibility radius by the step.
func (m *method) afterMove(model *qp.Model, move sqp.Move) {
	p, r := &m.run.Subproblem, &m.rule
	m.last = move
	if move.Length < 1 {
		r.radius = min(r.radius, move.Length*model.StepNorm)
	} else {
		r.radius = min(1, 4*r.radius)
	}
	switch {
	case model.Elastic:
	case p.Penalty < 10*model.LargestDual:
		p.Penalty = min(sqp.MaxPenalty, 10*model.LargestDual)
	case p.Penalty > 100*model.LargestDual:
		p.Penalty = max(0.3*p.Penalty, r.weight, m.leastPenalty)
	}
}
