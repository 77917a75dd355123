package ampl

import (
	"errors"
	"io"

	"github.com/lsqp/lsqp/nlp"
)

// Write writes a problem built by package expr as a text .nl file.
func Write(w io.Writer, problem *nlp.Problem, start []float64) error {
	return errors.New("ampl: not built yet")
}
