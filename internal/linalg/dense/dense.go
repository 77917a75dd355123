// Package dense holds the kernels of a supernodal factor. They work on blocks
// that are stored by rows, stride values apart, and reach the rows of a sparse
// target through lists of indices.
//
// On amd64 they run in AVX-512 or AVX2 assembly, unless the build has the purego
// tag. The wrappers check the length of each block that is read in order. The assembly
// trusts the indices in the lists, and the targets that they point into.
// A row's result never depends on the other rows of a call.
package dense

import "math/bits"

const (
	// Lanes is the number of columns that Pack and Update treat as one.
	Lanes = 8
	// Window is the most columns that one Update spans.
	Window = 3 * Lanes
	// MaxDepth is the most terms in one of its sums, which keeps Packed in the
	// first cache.
	MaxDepth = 4 * Window
	// Slack is the spare length that the block of a Pack or an Update needs after
	// its last row. It may be read, to no effect. Strides are at most MaxDepth.
	Slack = Lanes * (MaxDepth + 1)
)

// Columns is a set of columns of a window, with a bit for each. It holds column 0.
type Columns uint32

// Leading returns the set of the first n columns.
func Leading(n int) Columns { return 1<<n - 1 }

func (c Columns) span() int { return bits.Len32(uint32(c)) }

// padded is the length of a row of the packed factor.
func (c Columns) padded() int { return (c.span() + Lanes - 1) &^ (Lanes - 1) }

// Packed is the right factor of a product, with its columns spread out to their
// places in the target. That wastes some flops, and spares a scatter.
type Packed struct {
	values  [MaxDepth * Window]float64
	depth   int
	columns Columns
}

// Pack sets p = D Aᵀ. D holds the pivots, and A has a row in a for each of the
// columns. It adds to each column's magnitude that of the terms of its diagonal
// entry in A D Aᵀ.
func (p *Packed) Pack(a []float64, stride int, pivots []float64, columns Columns, magnitudes []float64) {
	p.depth, p.columns = len(pivots), columns
	_, _ = p.values[(p.depth-1)*Window], magnitudes[columns.span()-1]
	_ = a[: (bits.OnesCount32(uint32(columns))-1)*stride+p.depth+Slack : len(a)]
	pack(p, a, stride, pivots, magnitudes)
}

// Update subtracts row r of A times p from the window at c[offsets[rows[r]]],
// for each r. The list of rows must not be empty.
func (p *Packed) Update(c []float64, offsets, rows []int32, a []float64, stride int) {
	_, _ = rows[0], a[:(len(rows)-1)*stride+p.depth+Slack:len(a)]
	update(p, c, offsets, rows, a, stride)
}

// Triangle is the factor L D Lᵀ of a diagonal block of at most Lanes columns.
type Triangle struct {
	// Upper is Lᵀ above its diagonal, and zero elsewhere.
	Upper [Lanes][Lanes]float64
	// Inverse is the diagonal of D⁻¹.
	Inverse [Lanes]float64
}

// Solve sets A = A L⁻ᵀD⁻¹ by substitution, for a block A of the given shape.
func (t *Triangle) Solve(a []float64, stride, rows, width int) {
	if rows > 0 {
		_, _ = a[(rows-1)*stride+width-1], t.Inverse[width-1]
		solve(t, a, stride, rows, width)
	}
}

// SubProduct subtracts row r of A times x from y[rows[r]], for each r. The rows
// are distinct, and do not overlap x, which must not be empty.
func SubProduct(y []float64, rows []int32, a []float64, stride int, x []float64) {
	if len(rows) > 0 {
		_ = a[(len(rows)-1)*stride+len(x)-1]
		subProduct(y, rows, a, stride, x)
	}
}

// SubTransposed subtracts from x the sum of row r of A times y[rows[r]].
// Here too x must not be empty.
func SubTransposed(y []float64, rows []int32, a []float64, stride int, x []float64) {
	if len(rows) > 0 {
		_ = a[(len(rows)-1)*stride+len(x)-1]
		subTransposed(y, rows, a, stride, x)
	}
}
