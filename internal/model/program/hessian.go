package program

import (
	"errors"
	"slices"

	"github.com/lsqp/lsqp/sparsemat"
)

// hessian evaluates second derivatives in two steps. The terms first add up M.
// The Hessian is then Gᵀ M G, where G has a unit row for each variable and a
// gradient for each function that M involves. It is formed row by row, so nothing
// the size of an outer product is ever stored.
type hessian struct {
	pattern sparsemat.Pattern
	chunks  []int32

	secondTerms
	// Row r of M is cells[rowStart[r]:rowStart[r+1]], with repeats. Rows and
	// columns are the variables, then the kept functions of chain. Between two
	// variables, M holds the lower triangle alone.
	rowStart []int32
	cells    []cell

	// constant has the part of the Hessian that needs no terms.
	constant constantRows

	chain *chain
	kept  []float64
	// columns is the transpose of the kept gradients, and columnEntry the place
	// of each of its entries in kept.
	columns     lists
	columnEntry []int32
}

// cell is an entry of M, whose value is partial[source].
type cell struct{ column, source int32 }

// Hessian fills the values of objectiveWeight·∇²f + Σ rowWeights[i]·∇²cᵢ.
func (e *evaluator) Hessian(values, x []float64, objectiveWeight float64, rowWeights []float64) error {
	h := e.second
	if h == nil {
		return errors.New("the Hessian's pattern has not been set up")
	}
	e.secondDerivatives(&h.secondTerms, x, objectiveWeight, rowWeights)
	e.keepGradients(h.chain, h.kept)
	e.args.out = values
	if h.isDirect() {
		e.run(len(h.chunks)-1, (*evaluator).directRows)
	} else {
		e.run(len(h.chunks)-1, (*evaluator).hessianRows)
	}
	return nil
}

func (e *evaluator) hessianRows(w *worker, chunk int) {
	h, sum, n := e.second, w.sum, e.variables
	for row := h.chunks[chunk]; row < h.chunks[chunk+1]; row++ {
		for _, c := range h.cells[h.rowStart[row]:h.rowStart[row+1]] {
			if c.column < n {
				sum[c.column] += h.partial[c.source]
			} else {
				h.addGradient(sum, row, c.column-n, h.partial[c.source])
			}
		}
		for _, r := range h.constant.of(row) {
			if multiplier := h.multiplier[r.function]; multiplier != 0 {
				r.addTo(sum, multiplier)
			}
		}
		if len(h.chain.kept) > 0 {
			h.addProducts(sum, row, n)
		}
		lo, hi := h.pattern.Start[row], h.pattern.Start[row+1]
		collect(e.args.out[lo:hi], sum, h.pattern.Index[lo:hi])
	}
}

// addProducts adds the rows of M G that belong to the functions of a variable.
func (h *hessian) addProducts(sum []float64, row, variables int32) {
	for k := h.columns.start[row]; k < h.columns.start[row+1]; k++ {
		slope, r := h.kept[h.columnEntry[k]], variables+h.columns.items[k]
		if slope == 0 {
			continue
		}
		for _, c := range h.cells[h.rowStart[r]:h.rowStart[r+1]] {
			switch value := h.partial[c.source]; {
			case value == 0:
			case c.column >= variables:
				h.addGradient(sum, row, c.column-variables, slope*value)
			case c.column <= row:
				sum[c.column] += slope * value
			}
		}
	}
}

// addGradient adds a multiple of a kept gradient, up to the diagonal of row.
func (h *hessian) addGradient(sum []float64, row, kept int32, factor float64) {
	lo, hi := h.chain.gradient.start[kept], h.chain.gradient.start[kept+1]
	index, values := h.chain.gradient.items[lo:hi], h.kept[lo:hi]
	if factor == 0 {
		return
	}
	if !finite(factor) {
		count, _ := slices.BinarySearch(index, row+1)
		addScattered(sum, index[:count], factor, values)
		return
	}
	values = values[:len(index)]
	for k, j := range index {
		if j > row {
			return
		}
		sum[j] += factor * values[k]
	}
}
