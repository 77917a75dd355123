// Package dust is the inexact penalty SQP method of Burke, Curtis, Wang and
// Wang, "Inexact sequential quadratic optimization with penalty parameter
// updates within the QP solver" (2020), Algorithm 2. It is the default method
// of lsqp.Solve, which is the way to run it.
package dust

import (
	"math"

	"github.com/lsqp/lsqp/internal/linalg/vec"
	"github.com/lsqp/lsqp/internal/qp"
	"github.com/lsqp/lsqp/internal/sqp/algorithm"
	"github.com/lsqp/lsqp/internal/sqp/progress"
	"github.com/lsqp/lsqp/internal/sqp/search"
)

type method struct {
	frame *algorithm.Frame
	rule  rule
	// leastPenalty is the penalty's start, below which it never falls.
	leastPenalty float64
	last         search.Move
	update       penaltyUpdate
	// waited counts the infeasible steps since a slow update.
	waited int
	// elastic is set if the penalty capped the duals of the last subproblem.
	elastic bool
	// handOverAt is the count of interior-point QPs from which the method solves no more of them.
	handOverAt int
}

// penaltyUpdate says when ρ may fall.
type penaltyUpdate int

const (
	// withinQP is the paper's rule.
	withinQP penaltyUpdate = iota
	// atMinimisers is the classical one. The penalty function has finite multipliers even
	// where the problem has none.
	atMinimisers
	never
)

// New returns the method for a frame. It is for lsqp's own use.
func New(frame *algorithm.Frame) algorithm.Method {
	return &method{frame: frame, rule: rule{DUSTParameters: frame.Settings.DUST}}
}

// Start implements algorithm.Method.
func (m *method) Start(options algorithm.Options) {
	frame := m.frame
	m.update, m.waited = withinQP, 0
	switch {
	case options.FixedPenalty:
		m.update, m.leastPenalty = never, options.Penalty
	case options.Penalty == 0 && m.rule.Rho > 0:
		m.leastPenalty = 1 / m.rule.Rho
	case frame.LinearRows || options.HardRows:
		m.leastPenalty = linearPenalty
	default:
		m.leastPenalty = max(1, options.Penalty)
	}
	m.handOverAt = math.MaxInt
	if options.HandsOver {
		m.handOverAt = frame.Work.InteriorSolves + options.InteriorSolves
	}
	largest := frame.Work.Pool.MaxAbs(frame.Dual[frame.N:])
	penalty := min(algorithm.MaxPenalty, penaltyMargin*largest)
	if options.Continue && m.elastic {
		penalty = min(carriedPenalty, largest) // so that the capped duals still mark their rows
	}
	frame.Subproblem.Penalty = max(m.leastPenalty, penalty)
	frame.Report = progress.Step{Penalty: frame.Subproblem.Penalty}
	m.rule.weight, m.rule.radius, m.last = firstWeight, 1, search.Move{Length: 1, Misfit: 1}
}

// Step implements algorithm.Method: lines 3 to 11 of Algorithm 2.
func (m *method) Step() algorithm.Outcome {
	m.updateSlowly()
	m.frame.Subproblem.ActiveSetOnly = m.frame.Work.InteriorSolves >= m.handOverAt
	estimate, move, outcome := m.frame.LineSearchStep(m)
	if estimate != nil {
		m.afterMove(&estimate.Model, move)
	}
	return outcome
}

// updateSlowly changes over to the classical update on a degenerate problem, and lowers ρ when
// that is due.
func (m *method) updateSlowly() {
	frame, p := m.frame, &m.frame.Subproblem
	largest := frame.Work.Pool.MaxAbs(frame.Dual[frame.N:])
	if m.update == withinQP && frame.Degenerate {
		m.update, p.Penalty = atMinimisers, max(m.leastPenalty, m.rule.ThetaRho*largest)
	}
	if m.update != atMinimisers {
		return
	}
	goal := frame.Settings.Tolerance
	if !frame.Verdict.Feasible() {
		goal = max(goal, min(slowTolerance, slowRatio*frame.Verdict.Violation))
		m.waited++
	}
	if largest > p.Penalty/2 && (frame.Verdict.Optimality <= goal || m.waited > maxWait) {
		m.waited, p.Penalty = 0, min(algorithm.MaxPenalty, p.Penalty/m.rule.ThetaRho)
	}
}

// Direction implements algorithm.Descent: lines 4 to 8.
func (m *method) Direction() (*qp.Estimate, search.Request) {
	m.prepareRule()
	estimate := m.frame.SolveSubproblem(m.frame.Dual, &m.rule)
	if estimate != nil {
		m.elastic = estimate.Elastic
		m.updateWeight(&estimate.Model)
	}
	return estimate, search.Request{Weight: m.rule.weight, Armijo: m.rule.ThetaAlpha}
}

func (m *method) prepareRule() {
	frame, r := m.frame, &m.rule
	r.violation, r.raises, r.reach = frame.Current.Violation, 0, 0
	if m.update != withinQP {
		r.raises = maxRaises
	}
	r.resolution = frame.Verdict.Resolution
	// Solve accurately only when the model is good and the end is near.
	r.accuracy = vec.Clamp(min(frame.Verdict.Error, m.last.Misfit), finestAccuracy, 1-r.BetaPhi)
	if m.last.Length >= fullStep {
		r.reach = 2 * max(1, frame.Work.Pool.MaxAbs(frame.Current.X()))
	}
}

// updateWeight sets the merit function's 1/ρ: the cap itself if that shaped the
// step, otherwise a little above the duals, and in any case enough for (PSST).
func (m *method) updateWeight(model *qp.Model) {
	p, r := &m.frame.Subproblem, &m.rule
	switch {
	case model.Elastic:
		r.weight = p.Penalty
	case m.frame.Cycling:
		r.weight = max(r.weight, min(p.Penalty, weightMargin*model.LargestDual))
	default:
		r.weight = min(p.Penalty, max(weightMargin*model.LargestDual, decay*r.weight, leastWeight))
	}
	if m.update == withinQP || !model.Elastic {
		r.weight = min(algorithm.MaxPenalty, max(r.weight, r.posteriorWeight(model)))
	}
	p.Penalty = max(p.Penalty, r.weight)
	m.frame.Report.Penalty = p.Penalty
}

// afterMove keeps the cap a little above duals that it does not bind, so that ρ
// recovers from a bad start, and sizes the feasibility radius by the step.
func (m *method) afterMove(model *qp.Model, move search.Move) {
	p, r := &m.frame.Subproblem, &m.rule
	m.last = move
	if move.Length < 1 {
		r.radius = min(r.radius, move.Length*model.StepNorm)
	} else {
		r.radius = min(1, radiusGrowth*r.radius)
	}
	switch {
	case model.Elastic || m.update != withinQP:
	case p.Penalty < penaltyMargin*model.LargestDual:
		p.Penalty = min(algorithm.MaxPenalty, penaltyMargin*model.LargestDual)
	case p.Penalty > penaltyMargin*penaltyMargin*model.LargestDual:
		p.Penalty = max(decay*p.Penalty, r.weight, m.leastPenalty)
	}
}
