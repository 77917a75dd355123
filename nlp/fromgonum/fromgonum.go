// Package fromgonum adapts a problem written for gonum's package optimize. It
// stands apart from package nlp so that only its users build optimize and the
// statistics packages that it needs.
package fromgonum

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"github.com/lsqp/lsqp/nlp"
	"github.com/lsqp/lsqp/sparsemat"
)

// maxHessian is the most variables for which a dense Hess is used.
const maxHessian = 1000

// Problem returns p as a problem in n variables, to which bounds and rows may be
// added. A nil Grad means finite differences.
//
// Hess is dense, so it is used for up to 1000 variables. It covers the objective
// only: after adding nonlinear rows, set Hessian to nil or to one that includes
// them. With Hess, the result serves one solve at a time.
//
// Status is not called. [StopOnStatus] makes a solve obey it.
func Problem(p optimize.Problem, n int) (*nlp.Problem, error) {
	switch {
	case p.Func == nil:
		return nil, errors.New("fromgonum: Func is nil")
	case n < 1:
		return nil, fmt.Errorf("fromgonum: %d variables, want at least 1", n)
	}
	problem := &nlp.Problem{NumVariables: n, Objective: func(x []float64) (float64, error) { return p.Func(x), nil }}
	if p.Grad != nil {
		problem.Gradient = func(gradient, x []float64) error {
			p.Grad(gradient, x)
			return nil
		}
	}
	if p.Hess != nil && n <= maxHessian {
		dense, pattern := mat.NewSymDense(n, nil), lowerTriangle(n)
		problem.HessianPattern = pattern
		problem.Hessian = func(values, x []float64, objectiveWeight float64, _ []float64) error {
			dense.Zero()
			p.Hess(dense, x)
			for i := range n {
				for j := range i + 1 {
					values[int(pattern.Start[i])+j] = objectiveWeight * dense.At(i, j)
				}
			}
			return nil
		}
	}
	return problem, nil
}

// StopOnStatus returns an OnIteration for [nlp.Settings] that ends the solve once
// p.Status reports an error or anything but NotTerminated.
func StopOnStatus(p optimize.Problem) func(nlp.Iteration) bool {
	return func(nlp.Iteration) bool {
		if p.Status == nil {
			return true
		}
		status, err := p.Status()
		return err == nil && status == optimize.NotTerminated
	}
}

func lowerTriangle(n int) *sparsemat.Pattern {
	p := &sparsemat.Pattern{Rows: n, Cols: n, Start: make([]int32, n+1), Index: make([]int32, 0, n*(n+1)/2)}
	for i := range int32(n) {
		for j := range i + 1 {
			p.Index = append(p.Index, j)
		}
		p.Start[i+1] = int32(len(p.Index))
	}
	return p
}
