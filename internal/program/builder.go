package program

import (
	"math"
	"slices"

	"github.com/lsqp/lsqp/internal/shape"
)

const (
	// A term with more operands than wideTerm gives up its sums of more than
	// shortSum tokens: the Hessian of f(Σ…) is cheaper as an outer product.
	wideTerm = 12
	shortSum = 8
)

// Builder turns expressions into a Piece. Each goroutine needs its own.
//
// Expressions are well-formed tokens in prefix order, which the builder may
// overwrite. An Operand's Arg is a variable, or the number of variables plus a
// symbol.
type Builder struct {
	variables int32
	shapes    *shape.Table
	piece     Piece
	groups    []*group // in order of first use in this piece
	known     map[string]*group
	previous  *group
	// entryOf remembers where an operand was last entered in piece.operand.
	entryOf []int32

	// The expression in hand.
	tokens  []shape.Token
	sizes   []int32 // of the subexpression at each token
	pending []int32 // the subexpressions that become functions, in order
	base    int32   // the function of pending[0]
	scopes  []scope

	// The term in hand.
	key       []byte
	operands  []int32
	constants []float64
}

// scope is the factor that applies to the tokens before end.
type scope struct {
	end    int32
	factor float64
}

// NewBuilder returns a builder for a model. The builders of a model share shapes.
func NewBuilder(variables int, shapes *shape.Table) *Builder {
	return &Builder{
		variables: int32(variables), shapes: shapes,
		known: make(map[string]*group), previous: new(group),
	}
}

// Row sets the expression of a row, or of the objective, which follows the rows.
func (b *Builder) Row(row int, tokens []shape.Token) {
	function := int32(none)
	if tokens[0] != (shape.Token{Op: shape.Number}) {
		function = b.expression(tokens, true)
	}
	b.endPart(row, function)
}

// Linear adds a linear part to a row or the objective, at most once. Entries
// with a zero coefficient still join the sparsity pattern.
func (b *Builder) Linear(row int, variables []int32, coefficients []float64) {
	b.piece.linearIndex = append(b.piece.linearIndex, variables...)
	b.piece.linearValue = append(b.piece.linearValue, coefficients...)
	b.endPart(row, none)
}

func (b *Builder) endPart(row int, function int32) {
	p := &b.piece
	if end := int32(len(p.linearIndex)); function != none || end > p.linearStart(len(p.parts)) {
		p.parts = append(p.parts, part{row: int32(row), function: function, linearEnd: end})
	}
}

// Define sets the expression of a symbol, for use in any piece.
func (b *Builder) Define(symbol int, tokens []shape.Token) {
	b.piece.symbols = append(b.piece.symbols, definition{int32(symbol), b.expression(tokens, false)})
}

// expression adds a function for the tokens, and one for each subexpression that
// is cut from a term. A row's variables go to its linear part, and a row that
// has nothing else needs no function.
func (b *Builder) expression(tokens []shape.Token, isRow bool) int32 {
	p := &b.piece
	b.tokens, b.base = tokens, int32(len(p.constant))
	b.measure()
	b.pending = append(b.pending[:0], 0)
	for k := 0; k < len(b.pending); k++ {
		p.start = append(p.start, int32(len(p.operand)))
		constant, terms := b.split(b.pending[k], isRow && k == 0)
		if isRow && k == 0 && terms == 0 && constant == 0 {
			p.start = p.start[:b.base]
			return none
		}
		p.constant = append(p.constant, constant)
	}
	return b.base
}

func (b *Builder) measure() {
	tokens := b.tokens
	sizes := slices.Grow(b.sizes[:0], len(tokens))[:len(tokens)]
	for i := len(tokens) - 1; i >= 0; i-- {
		end := i + 1
		for range tokens[i].Arity() {
			end += int(sizes[end])
		}
		sizes[i] = int32(end - i)
	}
	b.sizes = sizes
}

// split cuts the subexpression at i into a constant and weighted terms, looking
// through sums, negations and constant factors.
func (b *Builder) split(i int32, isRow bool) (constant float64, terms int) {
	tokens, sizes := b.tokens, b.sizes
	scopes := append(b.scopes[:0], scope{i + sizes[i], 1})
	for len(scopes) > 0 {
		top := scopes[len(scopes)-1]
		if i >= top.end {
			scopes = scopes[:len(scopes)-1]
			continue
		}
		t, end := &tokens[i], i+sizes[i]
		switch {
		case t.Op == shape.Add || t.Op == shape.Sum:
			i++
		case t.Op == shape.Number:
			if t.Value != 0 {
				constant += top.factor * t.Value
			}
			i++
		case t.Op == shape.Neg:
			scopes = append(scopes, scope{end, -top.factor})
			i++
		case t.Op == shape.Sub:
			scopes = append(scopes, scope{end, -top.factor}, scope{i + 1 + sizes[i+1], top.factor})
			i++
		case t.Op == shape.Operand && isRow && t.Arg < b.variables:
			b.piece.linearIndex = append(b.piece.linearIndex, t.Arg)
			b.piece.linearValue = append(b.piece.linearValue, top.factor)
			i++
		default:
			if factor, ok := b.takeFactor(i, top.factor); ok {
				scopes = append(scopes, scope{end, factor})
				i++
				continue
			}
			if top.factor != 0 {
				b.term(i, top.factor)
				terms++
			}
			i = end
		}
	}
	b.scopes = scopes
	return constant, terms
}

// takeFactor recognises a product with a number or a quotient by one. It moves
// the number into the outer factor and leaves a zero, so that what remains reads
// as a sum.
func (b *Builder) takeFactor(i int32, outer float64) (factor float64, ok bool) {
	op := b.tokens[i].Op
	if op != shape.Mul && op != shape.Div {
		return 0, false
	}
	number := &b.tokens[i+1]
	if op == shape.Div || number.Op != shape.Number {
		number = &b.tokens[i+1+b.sizes[i+1]]
	}
	if factor = outer * number.Value; op == shape.Div {
		factor = outer / number.Value
	}
	if number.Op != shape.Number || !(math.Abs(factor) <= math.MaxFloat64) {
		return 0, false
	}
	number.Value = 0
	return factor, true
}

// term adds the subexpression at i to the group of its shape.
func (b *Builder) term(i int32, weight float64) {
	cuts := len(b.pending)
	if b.spell(i, shape.MaxTokens); len(b.operands) > wideTerm {
		b.pending = b.pending[:cuts]
		b.spell(i, shortSum)
	}
	g := b.groupOf(b.key)
	g.count++
	g.integers = append(g.integers, int32(len(b.piece.constant)))
	for _, operand := range b.operands {
		g.integers = append(g.integers, b.entry(operand))
	}
	g.reals = append(g.reals, weight)
	for _, constant := range b.constants {
		g.reals = append(g.reals, constant)
	}
}

// spell finds the key, operands and constants of the term at i. What does not
// fit in a shape, and any sum of more than longestSum tokens, becomes a function
// of its own.
func (b *Builder) spell(i, longestSum int32) {
	tokens, sizes := b.tokens, b.sizes
	key, constants := b.key[:0], b.constants[:0]
	b.operands = b.operands[:0]
	room := int32(shape.MaxTokens)
	for end := i + sizes[i]; i < end; i++ {
		switch t := &tokens[i]; t.Op {
		case shape.Operand:
			key = append(key, byte(shape.Operand), b.position(t.Arg))
		case shape.Number:
			key, constants = append(key, byte(t.Op)), append(constants, t.Value)
		case shape.Parameter:
			key, constants = append(key, byte(t.Op)), append(constants, float64(t.Arg))
		case shape.Literal:
			key = append(key, byte(t.Op), byte(int8(2*t.Value)))
		default:
			arity := int32(t.Arity())
			isSum := t.Op == shape.Sum || t.Op == shape.Add || t.Op == shape.Sub
			if arity > room || isSum && sizes[i] > min(longestSum, room+1) {
				key = append(key, byte(shape.Operand), b.position(^(b.base + int32(len(b.pending)))))
				b.pending = append(b.pending, i)
				i += sizes[i] - 1
				continue
			}
			room -= arity
			if key = append(key, byte(t.Op)); t.Op.IsList() {
				key = append(key, byte(arity))
			} else if t.Op == shape.Pow {
				markLiteral(&tokens[i+1+sizes[i+1]])
			}
		}
	}
	b.key, b.constants = key, constants
}

func markLiteral(exponent *shape.Token) {
	if exponent.Op == shape.Number && shape.IsLiteral(exponent.Value) {
		exponent.Op = shape.Literal
	}
}

// position numbers the distinct operands of the term in hand.
func (b *Builder) position(operand int32) byte {
	for k, known := range b.operands {
		if known == operand {
			return byte(k)
		}
	}
	b.operands = append(b.operands, operand)
	return byte(len(b.operands) - 1)
}

// entry returns the place of an operand in the list of the function in hand.
func (b *Builder) entry(operand int32) int32 {
	p := &b.piece
	next := int32(len(p.operand))
	if operand >= 0 {
		if int(operand) >= len(b.entryOf) {
			b.growEntryOf(int(operand))
		}
		if e := b.entryOf[operand]; e >= p.start[len(p.start)-1] && e < next && p.operand[e] == operand {
			return e
		}
		b.entryOf[operand] = next
	}
	p.operand = append(p.operand, operand)
	return next
}

func (b *Builder) growEntryOf(operand int) {
	symbols := max(0, operand+1-int(b.variables))
	grown := make([]int32, int(b.variables)+2*symbols+1024)
	copy(grown, b.entryOf)
	b.entryOf = grown
}

// groupOf returns the group of a shape. Models repeat themselves, so it first
// tries the shape that last followed the previous one.
func (b *Builder) groupOf(key []byte) *group {
	g := b.previous.successor
	if g == nil || g.shape.Key != string(key) {
		if g = b.known[string(key)]; g == nil {
			g = &group{shape: b.shapes.Lookup(string(key))}
			b.known[g.shape.Key] = g
		}
		b.previous.successor = g
	}
	if g.count == 0 {
		b.groups = append(b.groups, g)
	}
	b.previous = g
	return g
}
