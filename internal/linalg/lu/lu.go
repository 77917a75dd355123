// Package lu factors sparse square matrices that need not be symmetric, by the method of
// Gilbert and Peierls (1988). The rows are taken in a minimum degree order. Each is solved
// against those before it, and pivots on its diagonal unless that is too small.
package lu

import (
	"errors"
	"math"
	"slices"

	"github.com/lsqp/lsqp/internal/linalg/ordering"
	"github.com/lsqp/lsqp/internal/linalg/vec"
	"github.com/lsqp/lsqp/sparsemat"
)

const (
	// A pivot has at least threshold of its row's largest entry, and is kept for new values
	// down to keptThreshold.
	threshold, keptThreshold = 0.01, 1e-4
	// A row that cancels to this share of its entries depends on the others.
	cancelled = 1e-14
	// The order for diagonal pivots is given up at pivotGrowth times its entries.
	pivotGrowth = 2
	// Matrices of up to unordered rows are factored in the order in which they come.
	unordered = 16
	// Interrupt is asked once in pollRows rows.
	pollRows = 256
	none     = -1
)

// The reasons why there is no factor.
var (
	ErrSingular = errors.New("the matrix is singular")
	ErrFill     = errors.New("the factor has too many entries")
	// ErrInterrupted says nothing of the matrix.
	ErrInterrupted = errors.New("the factorization was interrupted")
)

// triangle holds a factor's rows, without the diagonal.
type triangle struct {
	start, index []int32
	values       []float64
}

func (t *triangle) row(k int) ([]int32, []float64) {
	lo, hi := t.start[k], t.start[k+1]
	return t.index[lo:hi], t.values[lo:hi]
}

func (t *triangle) reset() {
	t.start, t.index, t.values = append(t.start[:0], 0), t.index[:0], t.values[:0]
}

func (t *triangle) add(j int32, value float64) {
	t.index, t.values = append(t.index, j), append(t.values, value)
}

// Factor is P A Q = L U, with a unit diagonal in L. Both are numbered by the steps of the elimination.
type Factor struct {
	// Interrupt, unless nil, can end a factorization.
	Interrupt func() bool
	// The present order is given up at expected entries, and any at maxEntries.
	expected, maxEntries int
	// Step k takes row rows[k] and column columns[k], and stepOf inverts columns.
	rows, columns, stepOf []int32
	l, u                  triangle
	inversePivots         []float64
	// valid is set while the triangles are complete.
	valid bool
	work  []float64
}

// Analyze orders a pattern with a full diagonal. The factors may have so many entries.
func Analyze(p *sparsemat.Pattern, maxEntries int) (*Factor, error) {
	n := p.Rows
	f := &Factor{expected: maxEntries, maxEntries: maxEntries, columns: make([]int32, n), stepOf: make([]int32, n), inversePivots: make([]float64, n), work: make([]float64, n)}
	if n <= unordered {
		for i := range int32(n) {
			f.rows = append(f.rows, i)
		}
		return f, nil
	}
	later, earlier := make([]int32, len(p.Index)), make([]int32, len(p.Index))
	for i := range int32(n) {
		for e := p.Start[i]; e < p.Start[i+1]; e++ {
			later[e], earlier[e] = max(i, p.Index[e]), min(i, p.Index[e])
		}
	}
	entries, err := f.order(n, later, earlier, 0)
	if err != nil {
		return nil, err
	}
	f.expected = min(maxEntries, pivotGrowth*entries)
	for _, t := range [...]*triangle{&f.l, &f.u} {
		t.index, t.values = make([]int32, 0, entries/2), make([]float64, 0, entries/2)
	}
	return f, nil
}

// order sets the rows' order by minimum degree on a graph with these edges. Its leading nodes are
// eliminated first, and the rest are the rows. It returns the entries of both factors.
func (f *Factor) order(nodes int, later, earlier []int32, leading int) (entries int, err error) {
	lower, _, err := sparsemat.NewPattern(nodes, nodes, later, earlier)
	if err != nil {
		return 0, err
	}
	tooLarge := func(size ordering.Size) bool { return 2*size.Entries > float64(f.maxEntries) }
	order, size := ordering.MinDegree(ordering.NewGraph(lower.Start, lower.Index), ordering.Constraints{Variables: leading, Stop: tooLarge})
	if order == nil || tooLarge(size) {
		return 0, ErrFill
	}
	f.rows = make([]int32, 0, nodes-leading)
	for _, node := range order {
		if int(node) >= leading {
			f.rows = append(f.rows, node-int32(leading))
		}
	}
	return 2 * int(size.Entries), nil
}

// Factorize takes in values for the analysed pattern. It keeps the last pivots if they still serve,
// and then allocates nothing.
func (f *Factor) Factorize(a *sparsemat.CSR) error {
	if f.valid && f.refactor(a) {
		return nil
	}
	err := f.pivot(a)
	if errors.Is(err, ErrFill) && f.expected < f.maxEntries {
		// The pivots have left the diagonal. An order for A Aᵀ bounds the fill under any pivots.
		f.expected = f.maxEntries
		rows := make([]int32, 0, len(a.Index))
		for i := range a.Rows {
			for range a.Start[i+1] - a.Start[i] {
				rows = append(rows, int32(a.Cols+i))
			}
		}
		_, err = f.order(2*a.Rows, rows, a.Index, a.Cols)
		if err == nil {
			err = f.pivot(a)
		}
	}
	f.valid = err == nil
	return err
}

func (f *Factor) interrupted(step int) bool {
	return step%pollRows == pollRows-1 && f.Interrupt != nil && f.Interrupt()
}

// refactor computes new values in the present patterns.
func (f *Factor) refactor(a *sparsemat.CSR) bool {
	x := f.work
	clear(x)
	for k, i := range f.rows {
		if f.interrupted(k) {
			return false
		}
		columns, values := a.Row(int(i))
		for e, j := range columns {
			x[f.stepOf[j]] = values[e]
		}
		steps, multipliers := f.l.row(k)
		for e, step := range steps {
			multipliers[e], x[step] = x[step]*f.inversePivots[step], 0
			subtract(x, multipliers[e], &f.u, int(step))
		}
		pivot := x[k]
		steps, values = f.u.row(k)
		for e, step := range steps {
			values[e], x[step] = x[step], 0
		}
		x[k], f.inversePivots[k] = 0, 1/pivot
		if !(math.Abs(pivot) > keptThreshold*vec.MaxAbs(values)) {
			return false
		}
	}
	return true
}

// subtract sets x −= a·(row k of t).
func subtract(x []float64, a float64, t *triangle, k int) {
	index, values := t.row(k)
	values = values[:len(index)]
	for e, j := range index {
		x[j] -= a * values[e]
	}
}

func dot(x []float64, t *triangle, k int) (sum float64) {
	index, values := t.row(k)
	values = values[:len(index)]
	for e, j := range index {
		sum += values[e] * x[j]
	}
	return sum
}

// reach is the search for the entries of a row of the factors.
type reach struct {
	// seen has the last step, plus one, that met each column.
	seen []int32
	// pivoted lists the columns of earlier steps, each after those that it updates, and open the rest.
	pivoted, open []int32
	path          []struct{ column, next int32 }
}

func (r *reach) visit(f *Factor, j, mark int32) {
	if r.seen[j] == mark {
		return
	}
	r.seen[j] = mark
	if step := f.stepOf[j]; step == none {
		r.open = append(r.open, j)
	} else {
		r.path = append(r.path, struct{ column, next int32 }{j, f.u.start[step]})
	}
}

func (r *reach) find(f *Factor, columns []int32, mark int32) {
	r.pivoted, r.open = r.pivoted[:0], r.open[:0]
	for _, j := range columns {
		for r.visit(f, j, mark); len(r.path) > 0; {
			depth := len(r.path)
			top := r.path[depth-1]
			for end := f.u.start[f.stepOf[top.column]+1]; top.next < end && len(r.path) == depth; top.next++ {
				r.visit(f, f.u.index[top.next], mark)
			}
			r.path[depth-1] = top
			if len(r.path) == depth {
				r.pivoted, r.path = append(r.pivoted, top.column), r.path[:depth-1]
			}
		}
	}
}

// pivot chooses the pivots and the patterns. Until its end, U is indexed by the matrix's columns.
func (f *Factor) pivot(a *sparsemat.CSR) error {
	x, r := f.work, reach{seen: make([]int32, len(f.rows))}
	clear(x)
	f.l.reset()
	f.u.reset()
	for j := range f.stepOf {
		f.stepOf[j] = none
	}
	for k, i := range f.rows {
		if f.interrupted(k) {
			return ErrInterrupted
		}
		columns, values := a.Row(int(i))
		r.find(f, columns, int32(k+1))
		for e, j := range columns {
			x[j] = values[e]
		}
		for _, j := range slices.Backward(r.pivoted) {
			step := f.stepOf[j]
			multiplier := x[j] * f.inversePivots[step]
			x[j] = 0
			f.l.add(step, multiplier)
			subtract(x, multiplier, &f.u, int(step))
		}
		column, largest := int32(none), cancelled*vec.MaxAbs(values)
		for _, j := range r.open {
			if math.Abs(x[j]) > largest {
				column, largest = j, math.Abs(x[j])
			}
		}
		if column == none {
			return ErrSingular
		}
		if math.Abs(x[i]) >= threshold*largest {
			column = i
		}
		f.columns[k], f.stepOf[column], f.inversePivots[k] = column, int32(k), 1/x[column]
		for _, j := range r.open {
			if j != column {
				f.u.add(j, x[j])
			}
			x[j] = 0
		}
		f.l.start, f.u.start = append(f.l.start, int32(len(f.l.index))), append(f.u.start, int32(len(f.u.index)))
		if len(f.l.index)+len(f.u.index) > f.expected {
			return ErrFill
		}
	}
	for e, j := range f.u.index {
		f.u.index[e] = f.stepOf[j]
	}
	return nil
}

// Solve overwrites x with A⁻¹x.
func (f *Factor) Solve(x []float64) {
	w := f.work
	for k, i := range f.rows {
		w[k] = x[i] - dot(w, &f.l, k)
	}
	for k, j := range slices.Backward(f.columns) {
		w[k] = (w[k] - dot(w, &f.u, k)) * f.inversePivots[k]
		x[j] = w[k]
	}
}

// SolveTransposed overwrites x with A⁻ᵀx.
func (f *Factor) SolveTransposed(x []float64) {
	w := f.work
	vec.Gather(w, x, f.columns)
	for k := range w {
		w[k] *= f.inversePivots[k]
		subtract(w, w[k], &f.u, k)
	}
	for k, i := range slices.Backward(f.rows) {
		subtract(w, w[k], &f.l, k)
		x[i] = w[k]
	}
}
