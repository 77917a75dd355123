package main

import (
	"fmt"
	"math"
	"os"

	"github.com/lsqp/lsqp/nlp"
	"github.com/lsqp/lsqp/nlp/ampl"
	"github.com/lsqp/lsqp/sparsemat"
)

// The thresholds of Burke, Curtis, Wang and Wang (2020). They are looser than
// the solvers' own, whose measures differ in their details.
const mostViolation, mostOptimality = 1e-5, 1e-4

type verdict string

const (
	solved      verdict = "solved"
	unconfirmed verdict = "unconfirmed" // success was claimed, and the check disagrees
	infeasible  verdict = "infeasible"
	unbounded   verdict = "unbounded"
	limit       verdict = "limit"
	failed      verdict = "failed"
	noPoint     verdict = "no-point"
	crash       verdict = "crash"
	timeout     verdict = "timeout"
)

// answer is what the check finds. Its figures are set if hasPoint is.
type answer struct {
	verdict                          verdict
	hasPoint                         bool
	objective, violation, optimality float64
}

// judge checks each solver's .sol file against the model.
func (m *model) judge() error {
	file, err := ampl.ReadFile(m.path, ampl.ReadOptions{RelaxIntegrality: true})
	if err != nil {
		return fmt.Errorf("%s: %w", m, err)
	}
	m.variables, m.rows = file.Problem.NumVariables, file.Problem.NumRows
	for _, r := range m.runs {
		if r.verdict != "" {
			continue
		}
		data, err := os.ReadFile(r.solPath)
		if err != nil {
			return err
		}
		r.verdict = noPoint
		if solution, err := ampl.ReadSolution(data); err == nil {
			r.answer = check(file.Problem, solution)
		}
	}
	return nil
}

// check takes nothing from a solver but its point, its row multipliers and its
// claim. It shares no code with lsqp's stopping test.
func check(p *nlp.Problem, s ampl.Solution) answer {
	y := s.RowMultipliers
	if len(y) == 0 {
		y = make([]float64, p.NumRows)
	}
	if len(s.X) != p.NumVariables || len(y) != p.NumRows {
		return answer{verdict: noPoint}
	}
	a := measure(p, s.X, y)
	switch s.Code / 100 {
	case 0, 1:
		a.verdict = unconfirmed
		if s.Code >= 0 && a.violation <= mostViolation && a.optimality <= mostOptimality {
			a.verdict = solved
		}
	case 2:
		a.verdict = infeasible
	case 3:
		a.verdict = unbounded
	case 4:
		a.verdict = limit
	default:
		a.verdict = failed
	}
	return a
}

// measure computes the residuals of the first-order conditions. The bound
// multipliers are whatever makes the point stationary: z = ∇f - Jᵀy. A NaN
// anywhere reaches the result, since max passes it on.
func measure(p *nlp.Problem, x, y []float64) answer {
	evaluator := p.Program.NewEvaluator(nil)
	pattern := p.Program.JacobianPattern()
	rows, z, jacobian := make([]float64, p.NumRows), make([]float64, p.NumVariables), make([]float64, pattern.Nonzeros())
	objective, err := evaluator.Values(rows, x)
	if err != nil || math.IsNaN(objective) || evaluator.Derivatives(z, jacobian, x) != nil {
		return answer{hasPoint: true, objective: math.NaN(), violation: math.NaN(), optimality: math.NaN()}
	}
	gradientNorm := 0.0
	for _, g := range z {
		gradientNorm = max(gradientNorm, math.Abs(g))
	}
	subtractTransposed(z, pattern, jacobian, y)

	a := answer{hasPoint: true, objective: objective}
	a.add(p.Maximize, rows, y, p.RowLower, p.RowUpper)
	a.add(p.Maximize, x, z, p.Lower, p.Upper)
	a.optimality /= max(1, gradientNorm)
	return a
}

func subtractTransposed(z []float64, pattern *sparsemat.Pattern, values, y []float64) {
	for i, weight := range y {
		for k := pattern.Start[i]; k < pattern.Start[i+1]; k++ {
			z[pattern.Index[k]] -= weight * values[k]
		}
	}
}

// add takes in the rows or the variables. A multiplier counts against
// optimality as far as the limit that its sign points to is not active.
func (a *answer) add(maximize bool, values, multipliers, lower, upper []float64) {
	for i, value := range values {
		above, below := slack(value, lower, i, 1), slack(value, upper, i, -1)
		a.violation = max(a.violation, -above, -below)
		if lower != nil && upper != nil && lower[i] == upper[i] {
			continue
		}
		room := below
		if multipliers[i] > 0 != maximize {
			room = above
		}
		a.optimality = max(a.optimality, math.Abs(multipliers[i])*min(max(room, 0), 1))
	}
}

// slack is how far value lies inside a lower (side 1) or upper (side -1) limit,
// relative to the limit's size.
func slack(value float64, limits []float64, i int, side float64) float64 {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return math.NaN()
	}
	if limits == nil || math.Abs(limits[i]) >= 1e20 {
		return math.Inf(1)
	}
	return side * (value - limits[i]) / max(1, math.Abs(limits[i]))
}
