package graph

import (
	"math"
	"slices"

	"github.com/lsqp/lsqp/internal/model/program"
	"github.com/lsqp/lsqp/internal/model/shape"
	"github.com/lsqp/lsqp/internal/parallel"
)

// A subexpression with several users is repeated in each if it has at most this
// many tokens. A larger one is evaluated once, as a symbol.
const repeatLimit = 24

// compiler cuts a graph into pieces.
type compiler struct {
	*Graph
	variables int
	rows      []Ref
	pieceSize int // in tokens
	// size is each node's number of tokens, up to a cap, or zero for a symbol.
	size []uint16
	// symbols lists their nodes in order. The parts of long sums are further symbols.
	symbols []Ref
	parts   int
	// partsOf gives the range of parts that a long sum was cut into.
	partsOf map[Ref][2]int
	jobs    []job
}

// job is what goes into one piece: the definitions lo to hi-1, which count
// through the rows and then the symbols, or the terms of one part of a long sum.
type job struct {
	lo, hi int
	part   int
	terms  []term
}

type term struct {
	node   Ref
	factor float64
}

// Compile compiles the rows, of which the last is the objective.
func (g *Graph) Compile(variables int, rows []Ref, parameters *[]float64, pool *parallel.Pool) (*program.Program, error) {
	c := &compiler{
		Graph: g, variables: variables, rows: rows,
		pieceSize: max(8<<10, min(g.count/16, 48<<10)), partsOf: make(map[Ref][2]int),
	}
	c.findSymbols(c.countUsers())
	c.plan()

	var shapes shape.Table
	emitters := make([]*emitter, pool.Threads())
	pieces := make([]*program.Piece, len(c.jobs))
	pool.Run(len(pieces), func(k, worker int) {
		if emitters[worker] == nil {
			emitters[worker] = &emitter{compiler: c, builder: program.NewBuilder(variables, &shapes)}
		}
		pieces[k] = emitters[worker].build(c.jobs[k])
	})
	return program.Link(program.Source{
		Variables: variables, Rows: len(rows) - 1, Symbols: len(c.symbols) + c.parts,
		Parameters: parameters, Pieces: pieces, Forms: slices.Clip(g.forms), Functions: slices.Clip(g.functions),
	}, pool)
}

// countUsers counts up to two users of each node that the rows need.
func (c *compiler) countUsers() []uint16 {
	users := make([]uint16, c.count)
	for _, r := range c.rows {
		users[r] = min(2, users[r]+1)
	}
	for r := Ref(c.count - 1); r >= 0; r-- {
		if users[r] > 0 {
			n := c.at(r)
			for k := range n.arity() {
				a := n.operand(k)
				users[a] = min(2, users[a]+1)
			}
		}
	}
	return users
}

// findSymbols turns the user counts into sizes, and sets symbols: what is large
// and shared, and what is long and inside a term, so that it too is cut up.
func (c *compiler) findSymbols(users []uint16) {
	c.size = users
	for r := range Ref(c.count) {
		if users[r] == 0 {
			continue
		}
		n, size := c.at(r), 1
		for k := range n.arity() {
			a := n.operand(k)
			if c.isLong(a) && c.isSum(c.at(a)) && !c.isSum(n) {
				c.size[a], c.symbols = 0, append(c.symbols, a)
			}
			size += max(1, int(c.size[a]))
		}
		// As symbols, the outputs of an external call have one shape, and so run together.
		if users[r] > 1 && size > repeatLimit || c.externalOf(n) != nil {
			size, c.symbols = 0, append(c.symbols, r)
		}
		c.size[r] = uint16(min(size, math.MaxUint16))
	}
	slices.Sort(c.symbols)
}

func (c *compiler) isLong(r Ref) bool { return int(c.size[r]) > c.pieceSize }

// isSum reports whether n is a weighted sum of its operands.
func (c *compiler) isSum(n node) bool {
	return n.op() == shape.Add || n.op() == shape.Sub || n.op() == shape.Mul && c.at(n.left()).op() == shape.Number
}

// definition returns the node of a row or symbol, and its number of tokens.
func (c *compiler) definition(k int) (r Ref, size int) {
	if k < len(c.rows) {
		return c.rows[k], max(1, int(c.size[c.rows[k]]))
	}
	r = c.symbols[k-len(c.rows)]
	n := c.at(r)
	for k := range n.arity() {
		size += max(1, int(c.size[n.operand(k)]))
	}
	return r, size + 1
}

func (c *compiler) plan() {
	definitions, lo, filled := len(c.rows)+len(c.symbols), 0, 0
	for k := range definitions {
		r, size := c.definition(k)
		if size > c.pieceSize && c.isSum(c.at(r)) {
			size = c.cutSum(r)
		}
		filled += size
		if filled >= c.pieceSize || k == definitions-1 {
			c.jobs = append(c.jobs, job{lo: lo, hi: k + 1})
			lo, filled = k+1, 0
		}
	}
}

// cutSum makes jobs of the terms of a long sum, and returns how many. It goes
// from right to left, which needs no stack for a sum built by adding to a total.
func (c *compiler) cutSum(root Ref) int {
	const shortSum = 256 // tokens
	first, filled, partSize := c.parts, 0, c.partSize(root)
	var terms []term
	for stack := []term{{root, 1}}; len(stack) > 0; {
		t := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if n := c.at(t.node); t.node == root || c.size[t.node] > shortSum && c.isSum(n) {
			stack = c.pushOperands(stack, n, t.factor)
			continue
		}
		terms = append(terms, t)
		filled += max(1, int(c.size[t.node]))
		if filled >= partSize || len(stack) == 0 {
			slices.Reverse(terms)
			c.jobs = append(c.jobs, job{part: c.parts, terms: slices.Clone(terms)})
			c.parts, terms, filled = c.parts+1, terms[:0], 0
		}
	}
	c.partsOf[root] = [2]int{first, c.parts}
	return c.parts - first
}

// partSize returns the tokens in each part of a long sum. In a dense model, one that begins with a
// product of variables is likely to be a quadratic form, whose parts must hold many rows of its matrix.
func (c *compiler) partSize(sum Ref) int {
	const tokensPerVariable, denseNodes = 160, 32
	for n := c.at(sum); c.isSum(n); n = c.at(sum) {
		sum = n.left()
		if n.op() == shape.Mul {
			sum = n.right()
		}
	}
	if c.count/denseNodes > c.variables && c.size[sum] <= repeatLimit && c.factors(sum) == 2 {
		return max(c.pieceSize/2, tokensPerVariable*c.variables)
	}
	return c.pieceSize / 2
}

// factors counts the variables in a small product of variables and numbers. Anything else has more than two.
func (c *compiler) factors(r Ref) int {
	switch n := c.at(r); {
	case n.op() == shape.Number:
		return 0
	case n.op() == shape.Operand:
		return 1
	case n.op() == shape.Mul && c.size[r] > 0:
		return c.factors(n.left()) + c.factors(n.right())
	}
	return 3
}

func (c *compiler) pushOperands(stack []term, sum node, factor float64) []term {
	switch sum.op() {
	case shape.Add:
		return append(stack, term{sum.left(), factor}, term{sum.right(), factor})
	case shape.Sub:
		return append(stack, term{sum.left(), factor}, term{sum.right(), -factor})
	default:
		weight, _ := c.number(sum.left())
		return append(stack, term{sum.right(), factor * weight})
	}
}

// emitter spells out nodes as tokens. Each thread has its own.
type emitter struct {
	*compiler
	builder *program.Builder
	tokens  []shape.Token
	stack   []Ref
}

func (e *emitter) build(j job) *program.Piece {
	if j.terms != nil {
		e.builder.DefineSum(len(e.symbols)+j.part, func(yield func([]shape.Token) bool) {
			for terms := range slices.Chunk(j.terms, program.SumPart) {
				e.emitSum(terms)
				if !yield(e.tokens) {
					return
				}
			}
		})
	}
	for k := j.lo; k < j.hi; k++ {
		r, size := e.definition(k)
		e.tokens = e.tokens[:0]
		if size > e.pieceSize && e.isSum(e.at(r)) {
			e.emitParts(e.partsOf[r])
		} else {
			e.emit(r, k >= len(e.rows))
		}
		if k < len(e.rows) {
			e.builder.Row(k, e.tokens)
		} else {
			e.builder.Define(k-len(e.rows), e.tokens)
		}
	}
	return e.builder.Finish()
}

func (e *emitter) emitSum(terms []term) {
	e.tokens = append(e.tokens[:0], shape.Token{Op: shape.Sum, Arg: int32(len(terms))})
	for _, t := range terms {
		if t.factor != 1 {
			e.tokens = append(e.tokens, shape.Token{Op: shape.Mul}, shape.Token{Op: shape.Number, Value: t.factor})
		}
		e.emit(t.node, false)
	}
}

func (e *emitter) symbol(k int) shape.Token {
	return shape.Token{Op: shape.Operand, Arg: int32(e.variables + k)}
}

func (e *emitter) emitParts(parts [2]int) {
	e.tokens = append(e.tokens, shape.Token{Op: shape.Sum, Arg: int32(parts[1] - parts[0])})
	for part := parts[1] - 1; part >= parts[0]; part-- {
		e.tokens = append(e.tokens, e.symbol(len(e.symbols)+part))
	}
}

// emit appends the tokens of root, which is opened up even if it is a symbol
// when define is set.
func (e *emitter) emit(root Ref, define bool) {
	tokens, stack := e.tokens, e.stack[:0]
	stack = append(stack, root)
	for len(stack) > 0 {
		r := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		switch n := e.at(r); {
		case e.size[r] == 0 && (r != root || !define):
			k, _ := slices.BinarySearch(e.symbols, r)
			tokens = append(tokens, e.symbol(k))
		case n.op() == shape.Number:
			tokens = append(tokens, shape.Token{Op: shape.Number, Value: e.numbers[n.left()]})
		case n.op() == form:
			tokens = append(tokens, e.symbol(len(e.symbols)+e.parts+int(n.left())))
		case n.op().IsLeaf():
			tokens = append(tokens, shape.Token{Op: n.op(), Arg: int32(n.left())})
		case n.op() < shape.Add:
			tokens, stack = append(tokens, shape.Token{Op: n.op()}), append(stack, n.left())
		case e.externalOf(n) != nil:
			inputs := int32(e.externalOf(n).External.Inputs)
			tokens = append(tokens, shape.Token{Op: shape.Call}, shape.Token{Op: shape.Arguments, Arg: inputs})
			stack = append(stack, n.right(), n.left())
		case n.op() == branches:
			stack = append(stack, n.right(), n.left())
		default:
			tokens, stack = append(tokens, shape.Token{Op: n.op()}), append(stack, n.right(), n.left())
		}
	}
	e.tokens, e.stack = tokens, stack
}
