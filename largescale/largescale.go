// Package largescale builds scalable test problems.
package largescale

import (
	"errors"

	"github.com/lsqp/lsqp/nlp"
)

// Names lists the problems in alphabetical order.
func Names() []string { return nil }

// New builds the named problem with about the given number of variables, and
// returns it with its starting point. Zero variables means the paper's size.
func New(name string, variables int) (*nlp.Problem, []float64, error) {
	return nil, nil, errors.New("largescale: not built yet")
}
