// Package ampl reads and writes the files of the AMPL solver protocol, which
// AMPL, Pyomo and JuMP use to call a solver: the model in a .nl file, text or
// binary, its names in .col and .row files, and the answer in a .sol file.
package ampl

import (
	"errors"
	"io"

	"github.com/lsqp/lsqp/nlp"
)

// Model is the content of a .nl file.
type Model struct {
	// Problem is ready to solve. It has the file's first objective, and the
	// suffix scaling_factor in its scale fields.
	Problem *nlp.Problem
	// Start is the starting point, zero where the file gives none.
	Start []float64
	// RowMultipliers and BoundMultipliers are the dual start, signed as in
	// nlp.Result. Each is nil if the file gives none.
	RowMultipliers, BoundMultipliers []float64
	// Notes says where Problem departs from the file, one sentence each.
	Notes []string
}

// ReadOptions steers the reader. The zero value is the default.
type ReadOptions struct {
	// Name stands for the file in error messages.
	Name string
	// Threads is the most threads to use. Zero means GOMAXPROCS. The model does
	// not depend on it.
	Threads int
	// RelaxIntegrality treats integer variables as continuous. Without it they
	// are refused.
	RelaxIntegrality bool
}

// Solution is the content of a .sol file.
type Solution struct {
	// Message is shown to the user. It may have several lines.
	Message string
	// Code is AMPL's solve_result_num.
	Code int
	// X and the multipliers are as in nlp.Result. Any of them may be nil.
	X, RowMultipliers, BoundMultipliers []float64
}

var errPending = errors.New("ampl: not built yet")

// Parse reads a model from the bytes of a .nl file. It keeps no reference to data.
func Parse(data []byte, options ReadOptions) (*Model, error) { return nil, errPending }

// ReadFile reads a .nl file, and the .col and .row files beside it if they exist.
func ReadFile(path string, options ReadOptions) (*Model, error) { return nil, errPending }

// ReadNames loads stub.col and stub.row, if they exist, into the problem's names.
func (m *Model) ReadNames(stub string) error { return errPending }

// WriteSolution writes a text .sol file. The model may be nil.
func WriteSolution(w io.Writer, model *Model, solution Solution) error { return errPending }

// ReadSolution reads a text .sol file.
func ReadSolution(data []byte) (Solution, error) { return Solution{}, errPending }

// Write writes a problem built by package expr as a text .nl file.
func Write(w io.Writer, problem *nlp.Problem, start []float64) error { return errPending }
