package program

import (
	"slices"

	"github.com/lsqp/lsqp/internal/model/shape"
)

// none stands for a missing function.
const none = -1

// Piece is a part of a model that was built on its own. Its functions and their
// entries are numbered from zero.
type Piece struct {
	// Function f is constant[f] plus terms in operand[start[f]:start[f+1]]. An
	// operand below zero is the complement of a function of this piece.
	start, operand []int32
	constant       []float64
	batches        []batch

	parts       []part
	linearIndex []int32
	linearValue []float64
	symbols     []definition

	// firstFunction and firstEntry place the piece in its Program.
	firstFunction, firstEntry int32
}

// part is a function and a run of linear entries, which add to a row.
type part struct{ row, function, linearEnd int32 }

type definition struct{ symbol, function int32 }

// linearStart returns where the linear entries of part k begin.
func (p *Piece) linearStart(k int) int32 {
	if k == 0 {
		return 0
	}
	return p.parts[k-1].linearEnd
}

// Finish returns what was added since the last call.
func (b *Builder) Finish() *Piece {
	p := &b.piece
	done := &Piece{
		start: take(&p.start), operand: take(&p.operand), constant: take(&p.constant), parts: take(&p.parts),
		linearIndex: take(&p.linearIndex), linearValue: take(&p.linearValue), symbols: take(&p.symbols),
		batches: make([]batch, len(b.groups)),
	}
	for k, g := range b.groups {
		done.batches[k] = g.batch()
		g.count, g.integers, g.reals = 0, g.integers[:0], g.reals[:0]
	}
	b.groups = b.groups[:0]
	return done
}

// take returns a copy of a buffer, and empties it for reuse.
func take[T any](buffer *[]T) []T {
	content := slices.Clone(*buffer)
	*buffer = (*buffer)[:0]
	return content
}

// push is append with doubling, which leaves less garbage behind a long slice.
// Fresh memory costs more than anything else in compiling a model.
func push[T any](list []T, item T) []T {
	if len(list) == cap(list) {
		list = slices.Grow(list, len(list)+1)
	}
	return append(list, item)
}

// extend lengthens a list like push, and returns the new elements.
func extend[T any](list *[]T, count int) []T {
	length := len(*list)
	if length+count > cap(*list) {
		*list = slices.Grow(*list, length+count)
	}
	*list = (*list)[:length+count]
	return (*list)[length:]
}

// group collects the terms of one shape, a record for each.
type group struct {
	shape     *shape.Shape
	count     int
	integers  []int32   // function, then an entry for each operand
	reals     []float64 // weight, then the constants
	successor *group
}

// batch holds terms of one shape, a column for each field. A column whose
// elements are all equal is stored as one element.
type batch struct {
	shape     *shape.Shape
	count     int
	function  []int32 // to which each term adds
	weight    []float64
	entries   [][]int32 // for each operand, its place in its function's list
	constants [][]float64
	// quadratics, if any, have the same terms as matrices. Values, gradients and the Hessian then come from those.
	quadratics []quadratic
}

func (g *group) batch() batch {
	integers, reals := columns(g.integers, g.count), columns(g.reals, g.count)
	return batch{
		shape: g.shape, count: g.count,
		function: integers[0], entries: integers[1:], weight: reals[0], constants: reals[1:],
	}
}

// columns transposes count records.
func columns[T comparable](records []T, count int) [][]T {
	width := len(records) / count
	table := make([][]T, width)
	var varies [shape.MaxTokens + 2]bool
	size := width
	for field := range table {
		for i := field + width; i < len(records); i += width {
			if records[i] != records[field] {
				varies[field], size = true, size+count-1
				break
			}
		}
	}
	memory := make([]T, size)
	for field := range table {
		length := 1
		if varies[field] {
			length = count
		}
		column := memory[:length:length]
		for i := range column {
			column[i] = records[field+i*width]
		}
		table[field], memory = column, memory[length:]
	}
	return table
}

// at returns element i of a column.
func at[T any](column []T, i int) T { return column[min(i, len(column)-1)] }

// subset returns a batch of the given terms, with the entries of each function moved by its shift.
func (b *batch) subset(terms []int32, shift func(function int32) int32) batch {
	g := group{shape: b.shape, count: len(terms)}
	for _, i := range terms {
		f := at(b.function, int(i))
		g.integers = append(g.integers, f)
		for _, column := range b.entries {
			g.integers = append(g.integers, at(column, int(i))+shift(f))
		}
		g.reals = append(g.reals, at(b.weight, int(i)))
		for _, column := range b.constants {
			g.reals = append(g.reals, at(column, int(i)))
		}
	}
	return g.batch()
}
