package program

import (
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/lsqp/lsqp/internal/eval"
	"github.com/lsqp/lsqp/internal/shape"
	"github.com/lsqp/lsqp/sparsemat"
)

// HessianPattern prepares second derivatives and returns the lower triangle of
// the Lagrangian's Hessian. It also gives up if evaluating them would cost out
// of all proportion to the model's size and maxNonzeros.
func (e *evaluator) HessianPattern(maxNonzeros int) (*sparsemat.Pattern, error) {
	maxNonzeros = min(maxNonzeros, MaxSize)
	h := e.second
	if h == nil {
		h = new(hessian)
		if !e.differentiateShapes() || !e.planGradients(h, maxNonzeros) || !e.planCells(h) || !e.planPattern(h, maxNonzeros) {
			return nil, eval.ErrDenseHessian
		}
		h.kept = make([]float64, len(h.chain.gradient.items))
		h.multiplier = make([]float64, e.functions())
		e.second = h
	}
	if h.pattern.Nonzeros() > maxNonzeros {
		return nil, eval.ErrDenseHessian
	}
	return &h.pattern, nil
}

// differentiateShapes works out the shapes' second derivatives, unless their
// code outgrows the model, as it may when large shapes never repeat.
func (e *evaluator) differentiateShapes() bool {
	var shapes []*shape.Shape
	seen := make(map[*shape.Shape]bool)
	for _, t := range e.tasks {
		for _, b := range t.batches {
			if !seen[b.shape] {
				seen[b.shape], shapes = true, append(shapes, b.shape)
			}
		}
	}
	var budget atomic.Int64
	budget.Store(1<<22 + 16*int64(e.size()))
	e.pool.Run(len(shapes), func(k, _ int) {
		if budget.Load() >= 0 {
			budget.Add(-int64(shapes[k].Curvature().Code.Len()))
		}
	})
	return budget.Load() >= 0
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
	if h.chain, ok = e.newChain(false, keep, min(budget, expansionBudget(e.size()))); !ok {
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

// position is a row and a column of M, the row being no less.
type position struct{ row, column int32 }

// planCells gives each task a place for each entry of M that it adds to, and
// sorts those places by row.
func (e *evaluator) planCells(h *hessian) bool {
	h.tasks = make([]hessianTask, len(e.tasks))
	positions := make([][]position, len(e.tasks))
	tables := make([]placeTable, e.pool.Threads())
	e.pool.Run(len(e.tasks), func(k, worker int) {
		h.tasks[k].places, positions[k] = tables[worker].assign(e.Program, &e.tasks[k], h.chain)
	})
	total := 0
	for k := range h.tasks {
		h.tasks[k].first = int32(total)
		if total += len(positions[k]); total > MaxSize {
			return false
		}
		h.tasks[k].end = int32(total)
	}
	h.partial = make([]float64, total)
	e.sortCells(h, positions)
	return true
}

// sortCells is a counting sort in which each thread takes a range of rows.
func (e *evaluator) sortCells(h *hessian, positions [][]position) {
	rows := int(e.variables) + len(h.chain.kept)
	next := make([]int32, rows+2)
	ranges := min(e.pool.Threads(), 1+len(h.partial)/leastParallelWork)
	sweep := func(cells []cell, next []int32) {
		e.pool.Run(ranges, func(k, _ int) {
			lo, hi := int32(int64(rows)*int64(k)/int64(ranges)), int32(int64(rows)*int64(k+1)/int64(ranges))
			for t, own := range positions {
				placeCells(cells, next, own, h.tasks[t].first, lo, hi, e.variables)
			}
		})
	}
	sweep(nil, next[2:])
	for r := range rows {
		next[r+2] += next[r+1]
	}
	h.cells = make([]cell, next[rows+1])
	sweep(h.cells, next[1:])
	h.rowStart = next[:rows+1]
}

// placeCells advances next for each position in the rows lo to hi-1, and stores
// the cell there unless cells is nil. Positions that involve a function count
// on both sides of the diagonal.
func placeCells(cells []cell, next []int32, positions []position, first, lo, hi, variables int32) {
	place := func(row, column int32, k int) {
		if row >= lo && row < hi {
			if cells != nil {
				cells[next[row]] = cell{column, first + int32(k)}
			}
			next[row]++
		}
	}
	for k, p := range positions {
		place(p.row, p.column, k)
		if p.row >= variables && p.row != p.column {
			place(p.column, p.row, k)
		}
	}
}

// placeTable numbers the distinct positions of a task, by open addressing.
type placeTable struct {
	slots     []int32 // one more than an index into positions
	positions []position
	_         [64]byte
}

func (table *placeTable) assign(p *Program, t *task, c *chain) (places [][]int32, positions []position) {
	columns, terms := 0, 0
	for _, b := range t.batches {
		pairs := len(b.shape.Curvature().Pairs)
		columns, terms = columns+pairs, terms+pairs*b.count
	}
	if terms == 0 {
		return nil, nil
	}
	size := 1 << bits.Len(uint(terms+terms/4))
	table.slots = slices.Grow(table.slots[:0], size)[:size]
	clear(table.slots)
	table.positions = slices.Grow(table.positions[:0], terms)

	operands := p.operand[t.firstEntry:t.endEntry]
	indexOf := func(entries []int32, i int) int32 {
		operand := operands[at(entries, i)]
		if operand >= p.variables {
			return p.variables + c.keptAs[operand-p.variables]
		}
		return operand
	}
	places = make([][]int32, 0, columns)
	memory := make([]int32, terms)
	for _, b := range t.batches {
		for _, pair := range b.shape.Curvature().Pairs {
			left, right := b.entries[pair[0]], b.entries[pair[1]]
			column := memory[:max(len(left), len(right))]
			for i := range column {
				r, s := indexOf(left, i), indexOf(right, i)
				column[i] = table.place(position{max(r, s), min(r, s)})
			}
			places, memory = append(places, column), memory[len(column):]
		}
	}
	return places, slices.Clone(table.positions)
}

func (table *placeTable) place(p position) int32 {
	const golden = 0x9E3779B97F4A7C15
	mask := len(table.slots) - 1
	for k := int((uint64(p.row)<<32|uint64(p.column))*golden>>33) & mask; ; k = (k + 1) & mask {
		slot := table.slots[k]
		if slot == 0 {
			table.positions = append(table.positions, p)
			table.slots[k] = int32(len(table.positions))
			return int32(len(table.positions) - 1)
		}
		if table.positions[slot-1] == p {
			return slot - 1
		}
	}
}

// planPattern finds the pattern of Gᵀ M G.
func (e *evaluator) planPattern(h *hessian, maxNonzeros int) bool {
	if !e.planChunks(h, maxNonzeros) {
		return false
	}
	n := e.variables
	start := make([]int32, n+1)
	index := make([][]int32, len(h.chunks)-1)
	sets := newIndexSets(e.pool.Threads(), n)
	var nonzeros atomic.Int64
	e.pool.Run(len(index), func(chunk, worker int) {
		lo, hi := h.chunks[chunk], h.chunks[chunk+1]
		set, own := sets.of(worker), make([]int32, 0, h.rowStart[hi]-h.rowStart[lo])
		room := int64(maxNonzeros) - nonzeros.Load()
		for row := lo; row < hi && int64(len(own)) <= room; row++ {
			h.findColumns(set, row, n)
			own = append(own, set.sorted()...)
			start[row+1] = int32(len(set.items))
		}
		index[chunk] = own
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
	h.chunks = chunksOf(int(n), int(min(total, math.MaxInt32)), func(row int) int {
		work := 1 + int(h.rowStart[row+1]-h.rowStart[row])
		if h.columnEntry != nil {
			for _, k := range h.columns.of(int32(row)) {
				work += width[k]
			}
		}
		return work
	})
	return true
}

// findColumns finds the pattern of one row of the Hessian.
func (h *hessian) findColumns(set *indexSet, row, variables int32) {
	set.clear()
	h.addColumns(set, row, row, variables)
	if h.columnEntry != nil {
		for _, k := range h.columns.of(row) {
			h.addColumns(set, variables+k, row, variables)
		}
	}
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
