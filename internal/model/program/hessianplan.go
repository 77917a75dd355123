package program

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/lsqp/lsqp/internal/eval"
	"github.com/lsqp/lsqp/internal/model/shape"
	"github.com/lsqp/lsqp/sparsemat"
)

// HessianPattern prepares second derivatives and returns the lower triangle of
// the Lagrangian's Hessian. It also gives up if evaluating them would cost out
// of all proportion to the model's size and maxNonzeros.
func (e *evaluator) HessianPattern(maxNonzeros int) (*sparsemat.Pattern, error) {
	maxNonzeros = min(maxNonzeros, MaxSize)
	h := e.second
	if h == nil {
		if err := e.differentiateShapes(); err != nil {
			return nil, err
		}
		h = &hessian{secondTerms: secondTerms{omitsQuadratics: true}, constant: e.findConstantRows()}
		if !e.planGradients(h, maxNonzeros) || !e.planCells(h) || !e.planPattern(h, maxNonzeros) {
			return nil, eval.ErrDenseHessian
		}
		h.kept = make([]float64, len(h.chain.gradient.items))
		e.second = h
	}
	if h.pattern.Nonzeros() > maxNonzeros {
		return nil, eval.ErrDenseHessian
	}
	return &h.pattern, nil
}

// planGradients plans the gradients of the functions that M involves.
func (e *evaluator) planGradients(h *hessian, maxNonzeros int) bool {
	var keep []bool
	for _, t := range e.tasks {
		for _, b := range t.batches {
			if t.level > 0 {
				keep = e.markCurved(keep, &b, e.operand[t.firstEntry:])
			}
		}
	}
	if keep == nil {
		h.chain = new(chain)
		return true
	}
	budget := int(min(MaxSize, 16*int64(e.size())+2*int64(maxNonzeros)))
	var ok bool
	h.chain, ok = e.newChain(false, keep, min(budget, expansionBudget(e.size())))
	if !ok {
		return false
	}
	g := h.chain.gradient
	gradients := sparsemat.Pattern{Rows: len(h.chain.kept), Cols: int(e.variables), Start: g.start, Index: g.items}
	columns, source := gradients.Transpose()
	h.columns, h.columnEntry = lists{start: columns.Start, items: columns.Index}, source
	return true
}

// markCurved marks the functions in which the terms of b are not linear.
func (p *Program) markCurved(keep []bool, b *batch, operands []int32) []bool {
	var curved [shape.MaxTokens + 1]bool
	for _, pair := range b.shape.Curvature().Pairs {
		curved[pair[0]], curved[pair[1]] = true, true
	}
	for k, entries := range b.entries {
		for _, entry := range entries {
			if f := operands[entry] - p.variables; f >= 0 && curved[k] {
				if keep == nil {
					keep = make([]bool, p.functions())
				}
				keep[f] = true
			}
		}
	}
	return keep
}

// planPattern finds the pattern of Gᵀ M G.
func (e *evaluator) planPattern(h *hessian, maxNonzeros int) bool {
	if !e.planChunks(h, maxNonzeros) {
		return false
	}
	if h.isDirect() {
		return e.planDirect(h, maxNonzeros)
	}
	n := e.variables
	start := make([]int32, n+1)
	index := make([][]int32, len(h.chunks)-1)
	sets := newIndexSets(e.pool.Threads(), n)
	buffers := make([][]int32, e.pool.Threads())
	var nonzeros atomic.Int64
	e.pool.Run(len(index), func(chunk, worker int) {
		lo, hi := h.chunks[chunk], h.chunks[chunk+1]
		set, own := sets.of(worker), buffers[worker][:0]
		room := int64(maxNonzeros) - nonzeros.Load()
		for row := lo; row < hi && int64(len(own)) <= room; row++ {
			h.findColumns(set, row, n)
			copy(extend(&own, len(set.items)), set.sorted())
			start[row+1] = int32(len(set.items))
		}
		index[chunk], buffers[worker] = slices.Clone(own), own
		nonzeros.Add(int64(len(own)))
	})
	if nonzeros.Load() > int64(maxNonzeros) {
		return false
	}
	for row := range n {
		start[row+1] += start[row]
	}
	h.pattern = sparsemat.Pattern{Rows: int(n), Cols: int(n), Start: start, Index: make([]int32, start[n])}
	e.pool.Run(len(index), func(chunk, _ int) { copy(h.pattern.Index[start[h.chunks[chunk]]:], index[chunk]) })
	return true
}

// planChunks cuts the Hessian's rows into chunks of about equal work, unless one
// outer product is too large or all of them together take too long.
func (e *evaluator) planChunks(h *hessian, maxNonzeros int) bool {
	n := e.variables
	length := func(r int32) float64 {
		if r < n {
			return 1
		}
		return float64(len(h.chain.gradient.of(r - n)))
	}
	// width is the number of entries, with repeats, in a function's row of M G.
	width := make([]int, len(h.chain.kept))
	total := float64(h.rowStart[n]) + float64(n)
	for k := range width {
		r, sum := n+int32(k), 0.0
		for _, c := range h.cells[h.rowStart[r]:h.rowStart[r+1]] {
			if length(r)*length(c.column) > 2*float64(maxNonzeros) {
				return false
			}
			sum += length(c.column)
		}
		width[k] = int(min(sum, MaxSize))
		total += length(r) * sum
	}
	if total > 512*float64(e.size())+64*float64(maxNonzeros) {
		return false
	}
	for _, r := range h.constant.rows {
		total += float64(len(r.Variables))
	}
	h.chunks = chunksOf(int(n), int(min(total, math.MaxInt32)), func(row int) int {
		work := 1 + int(h.rowStart[row+1]-h.rowStart[row])
		for _, k := range h.functionsOf(int32(row)) {
			work += width[k]
		}
		for _, r := range h.constant.of(int32(row)) {
			work += len(r.Variables)
		}
		return work
	})
	return true
}

// findColumns finds the pattern of one row of the Hessian.
func (h *hessian) findColumns(set *indexSet, row, variables int32) {
	set.clear()
	h.addColumns(set, row, row, variables)
	for _, k := range h.functionsOf(row) {
		h.addColumns(set, variables+k, row, variables)
	}
	for _, r := range h.constant.of(row) {
		for k, j := range r.Variables {
			if r.Coefficients[k] != 0 {
				set.add(j)
			}
		}
	}
}

// functionsOf lists the kept functions that depend on a variable.
func (h *hessian) functionsOf(variable int32) []int32 {
	if len(h.chain.kept) == 0 {
		return nil
	}
	return h.columns.of(variable)
}

// addColumns adds the pattern of row r of M G, up to the column limit.
func (h *hessian) addColumns(set *indexSet, r, limit, variables int32) {
	for _, c := range h.cells[h.rowStart[r]:h.rowStart[r+1]] {
		if c.column >= variables {
			set.addUpTo(h.chain.gradient.of(c.column-variables), limit)
		} else if c.column <= limit {
			set.add(c.column)
		}
	}
}
