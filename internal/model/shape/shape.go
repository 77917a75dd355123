package shape

import (
	"math"
	"slices"
	"sync"
)

// MaxTokens bounds the size of a shape, so that a byte can number its inputs.
const MaxTokens = 96

// A key spells a shape in prefix order, a byte for each op. A second byte holds
// an Operand's position, a list's length, or twice a Literal's value.

// IsLiteral reports whether an exponent is common enough to be part of a key.
func IsLiteral(exponent float64) bool {
	return exponent >= -16 && exponent <= 16 && float64(int(2*exponent)) == 2*exponent
}

// Shape is an expression with blanks. Its inputs are its distinct operands in
// order of appearance, then its numbers and parameters in order of appearance.
type Shape struct {
	// Key spells the shape.
	Key string
	// Operands counts the inputs that are differentiated.
	Operands int
	// IsParameter has an element for each of the other inputs.
	IsParameter []bool
	// Kinked is set if the shape has a kink or a jump in its operands, and BareKink if
	// it has one other than an absolute value under a power, such as |u|³.
	Kinked, BareKink bool
	// Rooted is set if it takes a square root of them.
	Rooted bool
	// CallsExternal is set if it calls an External.
	CallsExternal bool
	// IsSquare is set if the shape is the square of a residual.
	IsSquare bool
	// NonNegative is set if it is an even power, a root or an absolute value.
	NonNegative bool
	// IsBilinear is set if it is a product of two operands and any numbers.
	IsBilinear bool
	// Value computes the value. Gradient computes the derivative with respect to
	// each operand.
	Value, Gradient Code

	// source lends the graphs in which the rest is worked out, and packs tells them to pack the code.
	source *sync.Pool
	packs  bool

	first, second, fitted, varied, summed, reweighted sync.Once

	curvature   Curvature
	gaussNewton *Code
	tangent     *Tangent
	sums        []int
	loss        *Loss
}

// Curvature is the lower triangle of a shape's Hessian.
type Curvature struct {
	// Pairs lists the operands of the entries that may be nonzero.
	Pairs [][2]uint8
	// Code computes an output for each pair.
	Code Code
}

// Tangent differentiates a shape's value and gradient along a direction in its
// operands and parameters.
type Tangent struct {
	// Code computes the derivative of the value, then of each entry of the gradient.
	Code Code
	// Seeds has, for each input, the register for its part of the direction.
	Seeds []int32
}

// differentiate sets what follows from the key.
func (s *Shape) differentiate() {
	var tokens [MaxTokens + 1]Token
	factors, product := 0, true
	for _, t := range s.appendTokens(tokens[:0]) {
		product = product && (t.Op == Mul || t.Op == Operand || t.Op == Number)
		switch t.Op {
		case Operand:
			factors++
			s.Operands = max(s.Operands, int(t.Arg)+1)
		case Number, Parameter:
			s.IsParameter = append(s.IsParameter, t.Op == Parameter)
		case Arguments:
			s.CallsExternal = true
		default:
		}
	}
	s.IsBilinear = product && factors == 2 && s.Operands == 2
	g, root := s.graph()
	defer s.source.Put(g)
	for r, varies := range g.dependents(s.Operands) {
		n := g.nodes[r]
		s.Kinked = s.Kinked || varies && n.op.Kinked()
		s.BareKink = s.BareKink || varies && (n.op.Kinked() && (n.op != Abs || ref(r) == root) || g.usesBareAbs(n))
		s.Rooted = s.Rooted || varies && n.op == Sqrt
	}
	s.IsSquare = g.nodes[root].op == powConst && g.nodes[root].value == 2
	s.NonNegative = g.nodes[root].op == Sqrt || g.nodes[root].op == Abs || g.nodes[root].op == powConst && math.Mod(g.nodes[root].value, 2) == 0
	s.Value = g.compile(s.inputs(), []ref{root})
	s.Value.strict = true
	s.Gradient = g.compile(s.inputs(), g.gradient(root, s.Operands))
}

// usesBareAbs reports whether a node takes an absolute value other than as its base.
func (g *graph) usesBareAbs(n node) bool {
	for k, a := range n.args {
		if g.nodes[a].op == Abs && (k > 0 || n.op != Pow && n.op != powConst) {
			return true
		}
	}
	return false
}

func (s *Shape) inputs() int { return s.Operands + len(s.IsParameter) }

// IsIdentity reports whether the shape is a bare operand.
func (s *Shape) IsIdentity() bool { return Op(s.Key[0]) == Operand }

// Tokens returns the shape in prefix order. The Arg of an Operand is its
// position among the operands, and that of a Number or Parameter its position
// among the other inputs.
func (s *Shape) Tokens() []Token { return s.appendTokens(make([]Token, 0, len(s.Key))) }

func (s *Shape) appendTokens(tokens []Token) []Token {
	var constants int32
	for i := 0; i < len(s.Key); i++ {
		t := Token{Op: Op(s.Key[i])}
		switch {
		case t.Op == Number || t.Op == Parameter:
			t.Arg = constants
			constants++
		case t.Op == Literal:
			i++
			t.Value = float64(int8(s.Key[i])) / 2
		case t.Op == Operand || t.Op.IsList():
			i++
			t.Arg = int32(s.Key[i])
		}
		tokens = append(tokens, t)
	}
	return tokens
}

// graph returns the shape's graph, which may be given back to source.
func (s *Shape) graph() (g *graph, root ref) {
	g, ok := s.source.Get().(*graph)
	if ok {
		g.reset()
	} else {
		g = newGraph()
	}
	g.packs = s.packs
	var inputs [MaxTokens + 1]ref
	for position := range s.inputs() {
		inputs[position] = g.input(position)
	}
	return g, g.substitute(s, inputs[:])
}

// substitute adds a shape whose inputs are the given nodes.
func (g *graph) substitute(s *Shape, inputs []ref) (root ref) {
	g.tokens = s.appendTokens(g.tokens[:0])
	stack := g.stack[:0]
	for _, t := range slices.Backward(g.tokens) {
		rest := len(stack) - t.Arity()
		switch t.Op {
		case Operand:
			root = inputs[t.Arg]
		case Number, Parameter:
			root = inputs[s.Operands+int(t.Arg)]
		case Literal:
			root = g.literal(t.Value)
		default:
			slices.Reverse(stack[rest:])
			root = g.operate(t.Op, stack[rest:])
		}
		stack = append(stack[:rest], root)
	}
	g.stack = stack
	return root
}

// Curvature returns the second derivatives, which are worked out on first use.
func (s *Shape) Curvature() *Curvature {
	s.second.Do(func() {
		g, root := s.graph()
		defer s.source.Put(g)
		gradient := g.gradient(root, s.Operands)
		entries, pairs := make([]ref, 0, MaxTokens), make([][2]uint8, 0, MaxTokens)
		for j := range gradient {
			for i, entry := range g.tangents(gradient[j:], j, one) {
				if entry != zero {
					entries, pairs = append(entries, entry), append(pairs, [2]uint8{uint8(j + i), uint8(j)})
				}
			}
		}
		s.curvature = Curvature{append([][2]uint8(nil), pairs...), g.compile(s.inputs(), entries)}
	})
	return &s.curvature
}

// GaussNewton returns, for a square r², the code of 2∇r∇rᵀ: an output for each of
// the pairs of Curvature.
func (s *Shape) GaussNewton() *Code {
	s.fitted.Do(func() {
		g, root := s.graph()
		defer s.source.Put(g)
		slopes := g.gradient(g.nodes[root].args[0], s.Operands)
		var entries []ref
		for _, pair := range s.Curvature().Pairs {
			entries = append(entries, g.scale(g.mul(slopes[pair[0]], slopes[pair[1]]), 2))
		}
		s.gaussNewton = new(g.compile(s.inputs(), entries))
	})
	return s.gaussNewton
}

// Tangent returns the directional derivatives, which are worked out on first use.
func (s *Shape) Tangent() *Tangent {
	s.varied.Do(func() {
		g, root := s.graph()
		defer s.source.Put(g)
		seeds := make([]ref, s.inputs())
		for k := range seeds {
			if seed := g.input(len(seeds) + k); k < s.Operands || s.IsParameter[k-s.Operands] {
				seeds[k] = seed
			}
		}
		roots := append([]ref{root}, g.gradient(root, s.Operands)...)
		code := g.compile(2*len(seeds), g.tangents(roots, 0, seeds...))
		s.tangent = new(Tangent)
		code.Inputs, s.tangent.Seeds = code.Inputs[:len(seeds)], code.Inputs[len(seeds):]
		s.tangent.Code = code
	})
	return s.tangent
}

// unpackedShapes is the number of shapes from which on a Table packs their code.
const unpackedShapes = 1024

// Table holds one Shape for each key. It is safe for concurrent use, and its
// zero value is empty.
type Table struct {
	mutex  sync.Mutex
	shapes map[string]*Shape
	graphs *sync.Pool
}

// Lookup returns the shape that key spells.
func (t *Table) Lookup(key string) *Shape {
	t.mutex.Lock()
	if t.shapes == nil {
		t.shapes, t.graphs = make(map[string]*Shape), new(sync.Pool)
	}
	s := t.shapes[key]
	if s == nil {
		s = &Shape{Key: key, source: t.graphs, packs: len(t.shapes) >= unpackedShapes}
		t.shapes[key] = s
	}
	t.mutex.Unlock()
	s.first.Do(s.differentiate)
	return s
}
