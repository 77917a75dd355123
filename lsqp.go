// Package lsqp solves large sparse nonlinear programs.
package lsqp

import (
	"context"
	"errors"

	"github.com/lsqp/lsqp/nlp"
)

// Solve solves problem from x0. A nil x0 is the origin, and nil settings are the
// defaults. The error reports an invalid problem or settings; how the solve
// went is in the result.
func Solve(_ context.Context, _ *nlp.Problem, _ []float64, _ *nlp.Settings) (*nlp.Result, error) {
	return nil, errors.New("lsqp: no method is built yet")
}
