// Package program compiles expressions for evaluation in batches.
//
// A model is a set of functions. Each is a constant plus a weighted sum of small
// terms, whose operands are variables or other functions. Rows and the objective
// are a function and a linear part. The other functions are intermediate
// results: shared subexpressions, long sums inside a term, and the pieces of
// anything too large for one term or one thread.
//
// Terms of equal shape are evaluated together, which gives each function's
// derivatives with respect to its own operands. The chain rule on the much
// smaller graph of functions then gives those with respect to the variables.
//
// Many products of the same few variables are a quadratic form, which is evaluated as a matrix.
//
// A group of functions that share intermediate results and repeat together is a
// stage. It is differentiated as a whole, so its outputs need no chain rule.
package program

import (
	"errors"
	"slices"

	"github.com/lsqp/lsqp/internal/eval"
	"github.com/lsqp/lsqp/internal/model/shape"
	"github.com/lsqp/lsqp/internal/parallel"
	"github.com/lsqp/lsqp/sparsemat"
)

// MaxSize bounds the variables, rows and expression nodes of a model, and the
// nonzeros of its Jacobian, so that all of them can be numbered with 32 bits.
const MaxSize = 1 << 29

// Errors from Link.
var (
	ErrCycle    = errors.New("a defined variable depends on itself")
	ErrTooLarge = errors.New("the first derivatives are too large: a long expression is shared too widely")
)

// Source is a model in pieces.
type Source struct {
	Variables, Rows, Symbols int
	// Parameters points to the values of the parameters. It may be nil.
	Parameters *[]float64
	// Functions is the list that a shape.Call refers to. A second derivative may
	// be nil.
	Functions []shape.Function
	// Pieces define every symbol that they use. Link takes them over.
	Pieces []*Piece
	// Forms are further symbols, numbered from Symbols on.
	Forms []Form
}

// Program is a compiled model. It implements eval.Program.
type Program struct {
	variables  int32
	parameters *[]float64
	owner      any
	supplied   []shape.Function

	// layout has every function as a sum of terms. Evaluators have a copy of the program with
	// the layout in staged, if the model has stages.
	layout
	staged   *stagedLayout
	constant []float64

	// The functions from firstForm on are forms, and have no entries in operand.
	firstForm   int32
	forms       []Form
	formEntries int
	formChunks  []int32
	// allVariables lists them, for the full rows of quadratics to share.
	allVariables func() []int32

	// The objective is the last row of these.
	rowFunction []int32
	pattern     sparsemat.Pattern
	linear      []float64 // a coefficient for each entry of pattern
	rowChunks   []int32

	jacobian  sparsemat.Pattern
	structure eval.Structure
	ranges    *ranges
	// outer marks the functions between a robust fit's objective and its residuals.
	outer []bool
}

// layout is the graph of a program's functions, and the plan of their evaluation.
type layout struct {
	// Function f is its constant plus terms in operand[start[f]:start[f+1]]. The
	// operand variables+g is function g.
	start, operand []int32
	// inner lists, for each function, its entries whose operand is a function.
	inner lists
	// order lists the functions that the rows need, each before its operands.
	order []int32
	// composite is the part of order that has functions among its operands.
	composite []int32
	// level is 0 for a function of variables alone, otherwise one more than the
	// level of its operands, and none if no row needs it.
	level []int32
	// nested is set if some derivative depends on the value of a function.
	nested bool
	// bareKinks is set if some shape has a BareKink.
	bareKinks bool

	tasks  []task // by level
	rounds []int  // where each set of independent tasks starts
	chain  *chain
	// aligned is nil without stages.
	aligned *alignedRows
}

// lists is a list of numbers for each index.
type lists struct{ start, items []int32 }

func (l *lists) of(i int32) []int32 { return l.items[l.start[i]:l.start[i+1]] }

// Link joins the pieces of a model. The result does not depend on the pool.
func Link(source Source, pool *parallel.Pool) (*Program, error) {
	p := &Program{ranges: new(ranges), staged: new(stagedLayout), variables: int32(source.Variables), parameters: source.Parameters, supplied: source.Functions}
	if p.parameters == nil {
		p.parameters = new([]float64)
	}
	p.allVariables = counting(source.Variables)
	p.join(source, pool)
	rows := p.findRows(source)
	if err := p.sortFunctions(); err != nil {
		return nil, err
	}
	p.schedule(source.Pieces, pool)
	p.planForms()
	if err := p.layOutRows(rows, pool); err != nil {
		return nil, err
	}
	p.describe()
	p.describeFit()
	return p, nil
}

// JacobianPattern has a row for each constraint and a column for each variable.
func (p *Program) JacobianPattern() *sparsemat.Pattern { return &p.jacobian }

// Structure describes the functions.
func (p *Program) Structure() *eval.Structure { return &p.structure }

func (p *Program) functions() int { return len(p.constant) }

func (p *Program) operandsOf(f int32) []int32 {
	if f >= p.firstForm {
		return p.formOf(f).Variables
	}
	return p.operand[p.start[f]:p.start[f+1]]
}

// functionAt returns the function that is the operand of entry e.
func (p *Program) functionAt(e int32) int32 { return p.operand[e] - p.variables }

// size is proportional to the memory that the model takes.
func (p *Program) size() int {
	return int(p.variables) + len(p.operand) + p.formEntries + len(p.linear)
}

// HasBareKinks reports whether some kink is more than the base of a power.
func (p *Program) HasBareKinks() bool { return p.bareKinks }

// describe finds the linear and the nonsmooth rows and any roots, and sets nested and bareKinks.
func (p *Program) describe() {
	const curved, kinked = 1, 2
	traits := make([]uint8, p.functions())
	for _, t := range p.tasks {
		for _, b := range t.batches {
			if b.shape.IsIdentity() || b.shape.Operands == 0 {
				continue
			}
			p.nested = p.nested || t.level > 0
			p.structure.Roots = p.structure.Roots || b.shape.Rooted
			p.bareKinks = p.bareKinks || b.shape.BareKink
			trait := uint8(curved)
			if b.shape.Kinked {
				trait |= kinked
			}
			for _, f := range b.function {
				traits[t.firstFunction+f] |= trait
			}
		}
	}
	for _, f := range slices.Backward(p.composite) {
		for _, e := range p.inner.of(f) {
			traits[f] |= traits[p.functionAt(e)]
		}
	}
	s, objective := &p.structure, p.jacobian.Rows
	s.LinearRows = make([]bool, objective)
	for row, f := range p.rowFunction[:objective] {
		s.LinearRows[row] = f == none || traits[f] == 0
		if f != none && traits[f]&kinked != 0 {
			s.NonsmoothRows = append(s.NonsmoothRows, int32(row))
		}
	}
	if f := p.rowFunction[objective]; f != none && traits[f]&kinked != 0 {
		s.NonsmoothObjective, s.ObjectiveVariables = true, p.pattern.Index[p.pattern.Start[objective]:]
	}
}
