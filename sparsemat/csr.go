package sparsemat

// CSR is a sparse matrix: a pattern and one value for each of its entries.
type CSR struct {
	*Pattern
	Values []float64
}

// NewCSR returns a zero matrix that shares the pattern p.
func NewCSR(p *Pattern) *CSR {
	return &CSR{Pattern: p, Values: make([]float64, p.Nonzeros())}
}

// Row returns the columns and values of row i, without copying.
func (a *CSR) Row(i int) (columns []int32, values []float64) {
	lo, hi := a.Start[i], a.Start[i+1]
	return a.Index[lo:hi], a.Values[lo:hi]
}

// MulVec sets dst = A x.
func (a *CSR) MulVec(dst, x []float64) { a.MulVecRows(dst, x, 0, a.Rows) }

// MulVecRows sets dst[i] = (A x)[i] for lo ≤ i < hi. Calls on disjoint ranges
// may run concurrently.
func (a *CSR) MulVecRows(dst, x []float64, lo, hi int) {
	index, values := a.Index, a.Values[:len(a.Index)]
	k := int(a.Start[lo])
	dst = dst[lo:hi]
	for i, end := range a.Start[lo+1 : hi+1] {
		sum := 0.0
		for ; k < int(end); k++ {
			sum += values[k] * x[index[k]]
		}
		dst[i] = sum
	}
}

// AddMulTransVec adds Aᵀ y to dst.
func (a *CSR) AddMulTransVec(dst, y []float64) {
	for i, yi := range y[:a.Rows] {
		if yi == 0 {
			continue
		}
		columns, values := a.Row(i)
		for k, j := range columns {
			dst[j] += yi * values[k]
		}
	}
}

// Transpose returns the pattern of the transpose and, for each of its entries,
// the number of the same entry in p.
func (p *Pattern) Transpose() (t *Pattern, source []int32) {
	t = &Pattern{Rows: p.Cols, Cols: p.Rows, Start: make([]int32, p.Cols+2), Index: make([]int32, len(p.Index))}
	source = make([]int32, len(p.Index))
	for _, j := range p.Index {
		t.Start[j+2]++
	}
	for j := range p.Cols {
		t.Start[j+2] += t.Start[j+1]
	}
	for i := range p.Rows {
		for k := p.Start[i]; k < p.Start[i+1]; k++ {
			next := &t.Start[p.Index[k]+1]
			t.Index[*next], source[*next] = int32(i), k
			*next++
		}
	}
	t.Start = t.Start[:p.Cols+1]
	return t, source
}
