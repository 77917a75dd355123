package convex

import (
	"math"
	"slices"

	"github.com/lsqp/lsqp/internal/model/interval"
	"github.com/lsqp/lsqp/internal/model/program"
	"github.com/lsqp/lsqp/internal/model/shape"
)

// analysis applies the rules to a compiled model, a term at a time.
type analysis struct {
	listing *program.Listing
	// present is set if it may use the bounds and the parameters' values.
	present      bool
	lower, upper []float64
	variables    int32

	// rows and functions hold what has been found since ready was set.
	ready     bool
	rows      []memo[Traits]
	functions []memo[facts]

	// nodes is a stack of the terms that are open, each in prefix order.
	nodes  []node
	tokens []shape.Token
	// instances has the last term of each shape whose operands are all variables.
	instances map[*shape.Shape]*instance
	constants []float64
	expansion
}

type instance struct {
	facts
	constants []float64
}

type memo[T any] struct {
	value T
	known bool
}

// node is a subexpression, whose own nodes stop before end.
type node struct {
	shape.Token
	facts
	end int
}

func (a *analysis) reset() {
	pattern := a.listing.JacobianPattern()
	order, functions := a.listing.Functions()
	a.rows, a.functions = cleared(a.rows, pattern.Rows+1), cleared(a.functions, functions)
	a.ready, a.variables, a.budget = true, int32(pattern.Cols), leastExpansion
	for _, f := range order {
		_, terms := a.listing.Function(f)
		a.budget += expansionSweeps * terms
	}
}

func cleared[T any](list []T, length int) []T {
	list = slices.Grow(list[:0], length)[:length]
	clear(list)
	return list
}

// row returns the traits of a row, or of the objective. Its linear part changes none of them.
func (a *analysis) row(i int) Traits {
	if !a.ready {
		a.reset()
	}
	if a.rows[i].known {
		return a.rows[i].value
	}
	whole := constant(interval.Interval{})
	_, _, f := a.listing.Row(i)
	if f >= 0 {
		whole = a.function(f)
	}
	traits := whole.traits & affine
	if traits == 0 && whole.rest != 0 {
		traits = whole.rest & a.quadraticCurvature(f)
		traits |= when(whole.degree == 2 && !a.failed, settled)
	}
	a.rows[i] = memo[Traits]{traits | when(whole.degree <= 2, Quadratic) | when(whole.degree <= 1, Linear), true}
	return a.rows[i].value
}

func (a *analysis) function(f int32) facts {
	if !a.functions[f].known {
		a.functions[f] = memo[facts]{a.sum(f), true}
	}
	return a.functions[f].value
}

func (a *analysis) sum(f int32) facts {
	offset, terms := a.listing.Function(f)
	total := constant(interval.Point(offset))
	if form := a.listing.Form(f); form != nil && !a.present {
		return variable(interval.Whole())
	}
	var bends Traits
	for k := range terms {
		if len(a.nodes) > maxNodes {
			return unknown()
		}
		term := a.term(f, k)
		if k == 0 && offset == 0 {
			total = term
		} else {
			total = total.plus(term)
		}
		bends |= when(!term.traits.has(affine), term.traits&affine)
		// A difference of squares is seldom convex, and dear to multiply out.
		if total.rest == 0 && k+1 < terms || bends == affine {
			return unknown()
		}
	}
	return total
}

// term returns the facts of term k of function f, with its weight. Without bounds all variables are
// alike, so a term that differs from the last of its shape only in those has the same facts.
func (a *analysis) term(f int32, k int) facts {
	var last *instance
	if !a.present {
		if _, _, coefficient, ok := a.listing.Product(f, k); ok && coefficient != 0 {
			return facts{values: interval.Whole(), degree: 2, rest: affine}
		}
		s, constants, weight := a.listing.Instance(a.constants[:0], f, k)
		a.constants, last = constants, a.instances[s]
		switch {
		case s == nil:
		case last == nil:
			last = new(instance)
			a.instances[s] = last
		case slices.Equal(last.constants, constants):
			return last.times(interval.Point(weight))
		}
	}
	first, weight := a.open(f, k)
	found := a.nodes[first].facts
	a.nodes = a.nodes[:first]
	if last != nil {
		last.facts, last.constants = found, append(last.constants[:0], a.constants...)
	}
	return found.times(interval.Point(weight))
}

// open pushes term k of function f with its facts, and returns its first node and its weight.
func (a *analysis) open(f int32, k int) (first int, weight float64) {
	if a.present {
		a.tokens, weight = a.listing.AppendTerm(a.tokens[:0], f, k)
	} else {
		a.tokens, weight = a.listing.AppendSymbolicTerm(a.tokens[:0], f, k)
	}
	first = len(a.nodes)
	for _, t := range a.tokens {
		a.nodes = append(a.nodes, node{Token: t})
	}
	for i := len(a.nodes) - 1; i >= first; i-- {
		end := i + 1
		for range a.nodes[i].Arity() {
			end = a.nodes[end].end
		}
		found := a.factsOf(i, end) // which may move the stack
		a.nodes[i].facts, a.nodes[i].end = found, end
	}
	return first, weight
}

// operands returns the first two of an operation, or its only one twice.
func (a *analysis) operands(i int) (u, v int) {
	if a.nodes[i].Arity() == 1 {
		return i + 1, i + 1
	}
	return i + 1, a.nodes[i+1].end
}

// factsOf finds those of a node from its operands'.
func (a *analysis) factsOf(i, end int) facts {
	switch t := a.nodes[i].Token; {
	case t.Op == shape.Operand && t.Arg >= a.variables:
		return a.function(t.Arg - a.variables)
	case t.Op == shape.Operand:
		return variable(a.bounds(t.Arg))
	case t.Op == shape.Parameter:
		return constant(interval.Whole())
	case t.Op.IsLeaf():
		return constant(interval.Point(t.Value))
	case t.Op == shape.Sum:
		total := constant(interval.Interval{})
		for k := i + 1; k < end; k = a.nodes[k].end {
			total = total.plus(a.nodes[k].facts)
		}
		return total
	case t.Op == shape.If:
		if taken, ok := a.branch(i); ok {
			return a.nodes[taken].facts
		}
		return unknown()
	case t.Op > shape.If:
		return unknown()
	}
	u, v := a.operands(i)
	found := apply(a.nodes[i].Op, a.nodes[u].facts, a.nodes[v].facts)
	switch {
	case a.nodes[i].Op != shape.Mul || a.nodes[u].degree == 0 || a.nodes[v].degree == 0:
	case a.same(u, v):
		return square(a.nodes[u].facts)
	case a.isEntropy(u, v), a.isEntropy(v, u):
		return derived(found.values, Convex, higher)
	}
	return found
}

func (a *analysis) bounds(j int32) interval.Interval {
	b := interval.Whole()
	if a.lower != nil && a.lower[j] > -absentLimit {
		b.Lo = a.lower[j]
	}
	if a.upper != nil && a.upper[j] < absentLimit {
		b.Hi = a.upper[j]
	}
	return b
}

// branch returns the one that a conditional takes, if its condition is a known constant.
func (a *analysis) branch(i int) (taken int, ok bool) {
	condition, then := a.operands(i)
	value := a.nodes[condition].number()
	if value == 0 {
		return a.nodes[then].end, true
	}
	return then, !math.IsNaN(value)
}

// same reports whether two subexpressions are spelt alike.
func (a *analysis) same(u, v int) bool {
	return slices.EqualFunc(a.nodes[u:a.nodes[u].end], a.nodes[v:a.nodes[v].end], func(p, q node) bool { return p.Token == q.Token })
}

// isEntropy reports whether a product is u·log(c·u), with an affine u and c > 0.
func (a *analysis) isEntropy(u, logarithm int) bool {
	if a.nodes[logarithm].Op != shape.Log || a.nodes[u].degree != 1 {
		return false
	}
	argument := logarithm + 1
	if op := a.nodes[argument].Op; op == shape.Mul || op == shape.Div {
		left, right := a.operands(argument)
		if a.nodes[right].number() > 0 && a.same(u, left) || op == shape.Mul && a.nodes[left].number() > 0 && a.same(u, right) {
			return true
		}
	}
	return a.same(u, argument)
}
