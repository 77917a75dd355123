package program

import "github.com/lsqp/lsqp/internal/model/shape"

// Instance returns the shape and the weight of term k of function f, and appends its numbers and the
// indices of its parameters. The shape is nil unless all the term's operands are variables.
func (l *Listing) Instance(dst []float64, f int32, k int) (s *shape.Shape, constants []float64, weight float64) {
	if l.formOf(f) != nil {
		return nil, dst, 0
	}
	t := l.termsOf(f)[k]
	b := l.batchOf(t)
	for operand := range b.entries {
		if l.functionAt(l.entryOf(t, operand)) >= 0 {
			return nil, dst, 0
		}
	}
	for _, column := range b.constants {
		dst = append(dst, at(column, int(t.instance)))
	}
	return b.shape, dst, at(b.weight, int(t.instance))
}

// Product returns term k of function f as a multiple of two different variables, if it is one.
func (l *Listing) Product(f int32, k int) (i, j int32, coefficient float64, ok bool) {
	if l.formOf(f) != nil {
		return 0, 0, 0, false
	}
	t := l.termsOf(f)[k]
	b := l.batchOf(t)
	if !b.shape.IsBilinear {
		return 0, 0, 0, false
	}
	i, j, coefficient = l.operand[l.entryOf(t, 0)], l.operand[l.entryOf(t, 1)], b.coefficient(int(t.instance))
	return i, j, coefficient, max(i, j) < l.variables && finite(coefficient)
}
