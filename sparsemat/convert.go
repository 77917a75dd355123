package sparsemat

import (
	"errors"
	"slices"

	"github.com/james-bowman/sparse"
	"gonum.org/v1/gonum/mat"
)

// Dims returns the size. With At and T, it makes a CSR a gonum [mat.Matrix].
func (a *CSR) Dims() (rows, cols int) { return a.Rows, a.Cols }

// At returns the element in row i and column j, by binary search. Like any
// gonum matrix, it panics if they are out of range.
func (a *CSR) At(i, j int) float64 {
	if i < 0 || i >= a.Rows || j < 0 || j >= a.Cols {
		panic(mat.ErrIndexOutOfRange)
	}
	columns, values := a.Row(i)
	if k, found := slices.BinarySearch(columns, int32(j)); found {
		return values[k]
	}
	return 0
}

// T returns a transposed view.
func (a *CSR) T() mat.Matrix { return mat.Transpose{Matrix: a} }

// DoNonZero calls fn for each entry of the pattern, row by row.
func (a *CSR) DoNonZero(fn func(i, j int, value float64)) {
	for i := range a.Rows {
		columns, values := a.Row(i)
		for k, j := range columns {
			fn(i, int(j), values[k])
		}
	}
}

// ToDense returns a dense copy, which is gonum's empty matrix if either size is 0.
func (a *CSR) ToDense() *mat.Dense {
	if a.Rows == 0 || a.Cols == 0 {
		return &mat.Dense{}
	}
	dense := mat.NewDense(a.Rows, a.Cols, nil)
	a.DoNonZero(dense.Set)
	return dense
}

// ToSparse returns a matrix of package james-bowman/sparse that shares a's
// values, until an element outside the pattern is set. Indices are copied.
func (a *CSR) ToSparse() *sparse.CSR {
	return sparse.NewCSR(a.Rows, a.Cols, converted[int](a.Start), converted[int](a.Index), slices.Clip(a.Values))
}

// FromMatrix converts any gonum matrix, those of package james-bowman/sparse
// included. A sparse one keeps its stored zeros, has its repeated entries summed,
// and takes time linear in its entries. A dense one gives its nonzero elements.
//
// The result shares the values of a [sparse.CSR] whose columns increase within
// each row, as those from ToSparse do, and copies any others.
func FromMatrix(m mat.Matrix) (*CSR, error) {
	if m == nil {
		return nil, errors.New("sparsemat: the matrix is nil")
	}
	rows, cols := m.Dims()
	if err := checkSize(rows, cols, 0); err != nil {
		return nil, err
	}
	if csr, ok := m.(*sparse.CSR); ok {
		raw := csr.RawMatrix()
		p := &Pattern{Rows: rows, Cols: cols, Start: converted[int32](raw.Indptr), Index: converted[int32](raw.Ind)}
		if len(raw.Data) == len(raw.Ind) && p.Validate() == nil {
			return &CSR{Pattern: p, Values: slices.Clip(raw.Data)}, nil
		}
	}
	var is, js []int
	var values []float64
	eachEntry(m, func(i, j int, value float64) { is, js, values = append(is, i), append(js, j), append(values, value) })
	return FromTriplets(rows, cols, is, js, values)
}

func eachEntry(m mat.Matrix, visit func(i, j int, value float64)) {
	switch m := m.(type) {
	case mat.NonZeroDoer:
		m.DoNonZero(visit)
	case mat.Untransposer:
		eachEntry(m.Untranspose(), func(i, j int, value float64) { visit(j, i, value) })
	default:
		rows, cols := m.Dims()
		for i := range rows {
			for j := range cols {
				if value := m.At(i, j); value != 0 {
					visit(i, j, value)
				}
			}
		}
	}
}

func converted[To, From int | int32](from []From) []To {
	to := make([]To, len(from))
	for k, index := range from {
		to[k] = To(index)
	}
	return to
}
