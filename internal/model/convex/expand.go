package convex

import (
	"math"

	"github.com/lsqp/lsqp/internal/model/shape"
)

// expansion is the state in which the quadratic terms of a function are multiplied out.
type expansion struct {
	form quadraticForm
	// factors has the linear parts of the two factors of a product, one after the other.
	factors []entry
	// budget counts down the steps that all rows together may take. failed is set if it
	// has run out, or if a coefficient is not known.
	budget int
	failed bool
}

type entry struct {
	variable    int32
	coefficient float64
}

// quadraticCurvature returns that of the sum of a function's quadratic terms.
func (a *analysis) quadraticCurvature(f int32) Traits {
	a.form.reset()
	a.failed = false
	a.expandFunction(f, 1, 2)
	if a.failed {
		return 0
	}
	// A sparse factor needs new memory, which a repeated solve must not take.
	return a.form.curvature(int(a.variables), !a.present)
}

func (a *analysis) spend(steps int) bool {
	a.budget -= steps
	a.failed = a.failed || a.budget < 0 || len(a.nodes) > maxNodes
	return !a.failed
}

func (a *analysis) expandFunction(f int32, weight float64, degree uint8) {
	_, terms := a.listing.Function(f)
	// Bounds could fix a factor, so only an analysis without them takes a product as it stands.
	takesProducts := degree == 2 && !a.present && !math.IsNaN(weight)
	for k := 0; k < terms && a.spend(1); k++ {
		if takesProducts {
			if i, j, coefficient, ok := a.listing.Product(f, k); ok {
				a.form.add(i, j, weight*coefficient)
				continue
			}
		}
		first, own := a.open(f, k)
		a.expand(first, weight*own, degree)
		a.nodes = a.nodes[:first]
	}
}

// expand adds a multiple of a node's terms of one degree: linear ones to factors, and quadratic ones to form.
func (a *analysis) expand(i int, weight float64, degree uint8) {
	n := a.nodes[i]
	if n.degree < degree || a.failed {
		return
	}
	switch n.Op {
	case shape.Operand:
		if n.Arg >= a.variables {
			a.expandFunction(n.Arg-a.variables, weight, degree)
		} else {
			a.factors = append(a.factors, entry{n.Arg, weight})
		}
	case shape.Add, shape.Sum:
		for k := i + 1; k < n.end; k = a.nodes[k].end {
			a.expand(k, weight, degree)
		}
	case shape.Sub:
		a.expand(i+1, weight, degree)
		a.expand(a.nodes[i+1].end, -weight, degree)
	case shape.Neg:
		a.expand(i+1, -weight, degree)
	case shape.If:
		if taken, ok := a.branch(i); ok {
			a.expand(taken, weight, degree)
		}
	case shape.Mul, shape.Div, shape.Square, shape.Pow:
		a.expandProduct(i, weight, degree)
	default: // it is of higher degree
	}
}

func (a *analysis) expandProduct(i int, weight float64, degree uint8) {
	op := a.nodes[i].Op
	u, v := a.operands(i)
	switch left, right := a.nodes[u].facts, a.nodes[v].facts; {
	case op == shape.Mul && left.degree == 0:
		a.expand(v, weight*left.number(), degree)
	case op == shape.Mul && right.degree == 0:
		a.expand(u, weight*right.number(), degree)
	case op == shape.Div && right.degree == 0:
		a.expand(u, weight/right.number(), degree)
	case a.nodes[i].degree == higher:
	case op == shape.Mul:
		a.multiply(u, v, weight)
	default:
		a.multiply(u, u, weight)
	}
}

// multiply adds a multiple of the product of two affine nodes.
func (a *analysis) multiply(u, v int, weight float64) {
	a.factors = a.factors[:0]
	a.expand(u, weight, 1)
	split := len(a.factors)
	a.expand(v, 1, 1)
	left, right := a.factors[:split], a.factors[split:]
	if !a.spend(int(min(int64(len(left))*int64(len(right)), math.MaxInt32/2))) {
		return
	}
	for _, p := range left {
		for _, q := range right {
			value := p.coefficient * q.coefficient
			a.failed = a.failed || math.IsNaN(value)
			a.form.add(p.variable, q.variable, value)
		}
	}
}
