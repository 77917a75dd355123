package program

import (
	"slices"
	"sync"
)

// A batch of products becomes matrices if it has leastProducts, and productsPerEntry for each
// operand of its piece. A row of one is stored in full if fullShare of its range is in use.
const leastProducts, productsPerEntry, fullShare = 4096, 8, 0.4

// quadratic is the sum of a function's products of two variables, as the strict lower triangle of
// a matrix. It is its own Hessian, and its rows run as vector loops.
type quadratic struct {
	function int32
	rows     []quadraticRow
}

// quadraticRow is x[variable] times a form in earlier variables, which may repeat.
type quadraticRow struct {
	Form
	variable int32
}

// coefficient returns that of a bilinear term.
func (b *batch) coefficient(i int) float64 {
	value := at(b.weight, i)
	for _, column := range b.constants {
		value *= at(column, i)
	}
	return value
}

// planQuadratics gives matrices to those batches of a task of level zero that gain by them.
func (p *Program) planQuadratics(t *task) {
	for k := range t.batches {
		b := &t.batches[k]
		if b.shape.IsBilinear && b.count >= max(leastProducts, productsPerEntry*int(t.endEntry-t.firstEntry)) {
			b.quadratics = p.quadraticsOf(t, b)
		}
	}
}

// quadraticsOf returns a matrix for each run of terms of one function, or nil if a coefficient is not finite.
func (p *Program) quadraticsOf(t *task, b *batch) (all []quadratic) {
	for lo, hi := 0, 1; lo < b.count; hi++ {
		if !finite(b.coefficient(hi - 1)) {
			return nil
		}
		if f := at(b.function, lo); hi == b.count || at(b.function, hi) != f {
			all, lo = append(all, p.newQuadratic(t, b, lo, hi)), hi
		}
	}
	return all
}

// newQuadratic sorts the terms lo to hi-1 into rows, by counting.
func (p *Program) newQuadratic(t *task, b *batch, lo, hi int) quadratic {
	q := quadratic{function: t.firstFunction + at(b.function, lo)}
	operands, first := p.operandsOf(q.function), p.start[q.function]-t.firstEntry
	// A row is counted by its variable's place among the function's operands.
	placeOf := func(i int) (row, column int32) {
		row, column = at(b.entries[0], i)-first, at(b.entries[1], i)-first
		if operands[row] < operands[column] {
			return column, operands[row]
		}
		return row, operands[column]
	}
	type extent struct{ count, least, most int32 }
	extents := make([]extent, len(operands))
	for i := lo; i < hi; i++ {
		row, column := placeOf(i)
		if e := &extents[row]; e.count == 0 {
			*e = extent{1, column, column}
		} else {
			*e = extent{e.count + 1, min(e.least, column), max(e.most, column)}
		}
	}
	q.rows = make([]quadraticRow, len(operands))
	for row, e := range extents {
		r := &q.rows[row]
		r.variable, r.Consecutive = operands[row], e.count > 0 && float64(e.count) >= fullShare*float64(e.most-e.least+1)
		if r.Consecutive {
			r.Variables, r.Coefficients = p.allVariables()[e.least:e.most+1], make([]float64, e.most-e.least+1)
		} else {
			r.Variables, r.Coefficients = make([]int32, 0, e.count), make([]float64, 0, e.count)
		}
	}
	for i := lo; i < hi; i++ {
		row, column := placeOf(i)
		if r := &q.rows[row]; r.Consecutive {
			r.Coefficients[column-r.Variables[0]] += b.coefficient(i)
		} else {
			r.Variables, r.Coefficients = append(r.Variables, column), append(r.Coefficients, b.coefficient(i))
		}
	}
	q.rows = slices.DeleteFunc(q.rows, func(r quadraticRow) bool { return len(r.Variables) == 0 })
	return q
}

// counting returns a function that lists the numbers below n, once.
func counting(n int) func() []int32 {
	return sync.OnceValue(func() []int32 {
		list := make([]int32, n)
		for j := range list {
			list[j] = int32(j)
		}
		return list
	})
}

func (q *quadratic) value(x []float64) (sum float64) {
	for k := range q.rows {
		sum += x[q.rows[k].variable] * q.rows[k].Dot(x)
	}
	return sum
}

// addQuadraticGradient adds to the function's entries of local.
func (e *evaluator) addQuadraticGradient(q *quadratic, sum []float64) {
	for k := range q.rows {
		r := &q.rows[k]
		sum[r.variable] += r.Dot(e.point)
		r.addTo(sum, e.point[r.variable])
	}
	local := e.local[e.start[q.function]:]
	for k, j := range e.operandsOf(q.function) {
		local[k], sum[j] = local[k]+sum[j], 0
	}
}

// constantRows has the rows of all quadratics, by variable.
type constantRows struct {
	start []int32
	rows  []constantRow
}

type constantRow struct {
	*Form
	function int32
}

// findConstantRows leaves start nil if there are none.
func (p *Program) findConstantRows() (c constantRows) {
	each := func(visit func(r *quadraticRow, function int32)) {
		for _, t := range p.tasks {
			for _, b := range t.batches {
				for _, q := range b.quadratics {
					for k := range q.rows {
						visit(&q.rows[k], q.function)
					}
				}
			}
		}
	}
	count := 0
	each(func(*quadraticRow, int32) { count++ })
	if count == 0 {
		return c
	}
	c.start, c.rows = make([]int32, p.variables+2), make([]constantRow, count)
	each(func(r *quadraticRow, _ int32) { c.start[r.variable+2]++ })
	for j := range p.variables {
		c.start[j+2] += c.start[j+1]
	}
	each(func(r *quadraticRow, function int32) {
		c.rows[c.start[r.variable+1]] = constantRow{&r.Form, function}
		c.start[r.variable+1]++
	})
	return c
}

func (c *constantRows) of(variable int32) []constantRow {
	if c.start == nil {
		return nil
	}
	return c.rows[c.start[variable]:c.start[variable+1]]
}
