package program

import (
	"cmp"
	"slices"

	"github.com/lsqp/lsqp/sparsemat"
)

// isDirect reports whether M involves variables alone and omits nothing, as in most models. It is
// then the Hessian itself, and planDirect replaces the column of each cell by
// its entry in the pattern.
func (h *hessian) isDirect() bool { return len(h.chain.kept) == 0 && len(h.constant.rows) == 0 }

// planDirect finds the pattern of M.
func (e *evaluator) planDirect(h *hessian, maxNonzeros int) bool {
	n := int(e.variables)
	start := make([]int32, n+1)
	e.pool.Run(len(h.chunks)-1, func(chunk, _ int) {
		for row := h.chunks[chunk]; row < h.chunks[chunk+1]; row++ {
			start[row+1] = sortRow(h.cells[h.rowStart[row]:h.rowStart[row+1]])
		}
	})
	for row := range n {
		start[row+1] += start[row]
	}
	if int(start[n]) > maxNonzeros {
		return false
	}
	index := make([]int32, start[n])
	e.pool.Run(len(h.chunks)-1, func(chunk, _ int) {
		for row := h.chunks[chunk]; row < h.chunks[chunk+1]; row++ {
			cells, entry, column := h.cells[h.rowStart[row]:h.rowStart[row+1]], start[row]-1, int32(none)
			for k, c := range cells {
				if c.column != column {
					entry, column = entry+1, c.column
					index[entry] = column
				}
				cells[k].column = entry
			}
		}
	})
	h.pattern = sparsemat.Pattern{Rows: n, Cols: n, Start: start, Index: index}
	return true
}

// sortRow sorts cells by column and then source, and counts the distinct columns.
func sortRow(cells []cell) (columns int32) {
	const few = 32
	if len(cells) > few {
		slices.SortFunc(cells, func(a, b cell) int { return cmp.Or(cmp.Compare(a.column, b.column), cmp.Compare(a.source, b.source)) })
	}
	for i, c := range cells {
		k := i
		for ; k > 0 && cells[k-1].column > c.column; k-- {
			cells[k] = cells[k-1]
		}
		cells[k] = c
		if k == 0 || cells[k-1].column != c.column {
			columns++
		}
	}
	return columns
}

func (e *evaluator) directRows(_ *worker, chunk int) {
	h, out := e.second, e.args.out
	lo, hi, partial := h.chunks[chunk], h.chunks[chunk+1], h.partial
	clear(out[h.pattern.Start[lo]:h.pattern.Start[hi]])
	for _, c := range h.cells[h.rowStart[lo]:h.rowStart[hi]] {
		out[c.column] += partial[c.source]
	}
}
