package program

import (
	"math/bits"
	"slices"
)

// position is a row and a column of M, the row being no less.
type position struct{ row, column int32 }

// planCells plans M, and sorts its places by row.
func (e *evaluator) planCells(h *hessian) bool {
	positions, ok := e.planTerms(&h.secondTerms, h.chain.keptAs)
	if ok {
		e.sortCells(h, positions)
	}
	return ok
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
	// indices has a column for each operand of the batch in hand: its row of M.
	indices [][]int32
	memory  []int32
	_       [64]byte
}

func (table *placeTable) assign(p *Program, t *task, s *secondTerms, keptAs []int32) (places []int32, positions []position) {
	if t.stages != nil {
		return nil, t.stages.positions()
	}
	terms := 0
	for _, b := range t.batches {
		for _, pair := range s.pairsOf(&b) {
			terms += b.pairLength(pair)
		}
	}
	if terms == 0 {
		return nil, nil
	}
	size := 1 << bits.Len(uint(terms+terms/2))
	table.slots, table.positions = slices.Grow(table.slots[:0], size)[:size], table.positions[:0]
	clear(table.slots)

	places = make([]int32, terms)
	rest := places
	for _, b := range t.batches {
		pairs := s.pairsOf(&b)
		if len(pairs) > 0 {
			table.findIndices(&b, p.operand[t.firstEntry:t.endEntry], p.variables, keptAs)
		}
		for _, pair := range pairs {
			table.place(rest[:b.pairLength(pair)], table.indices[pair[0]], table.indices[pair[1]])
			rest = rest[b.pairLength(pair):]
		}
	}
	return places, slices.Clone(table.positions)
}

// pairLength returns the length of the column of places for a pair of operands.
func (b *batch) pairLength(pair [2]uint8) int {
	return max(len(b.entries[pair[0]]), len(b.entries[pair[1]]))
}

func (table *placeTable) findIndices(b *batch, operands []int32, variables int32, keptAs []int32) {
	table.indices, table.memory = table.indices[:0], slices.Grow(table.memory[:0], b.count*len(b.entries))
	for _, entries := range b.entries {
		column := extend(&table.memory, len(entries))
		for i, entry := range entries {
			column[i] = operands[entry]
			if column[i] >= variables && keptAs != nil {
				column[i] = variables + keptAs[column[i]-variables]
			}
		}
		table.indices = append(table.indices, column)
	}
}

// place numbers the position of each left and right index.
func (table *placeTable) place(places, left, right []int32) {
	// Irrational steps spread a band of neighbouring positions evenly.
	const rowStep, columnStep = 0x9E3779B97F4A7C15, 0x6A09E667F3BCC909
	slots, positions := table.slots, table.positions
	mask := uint64(len(slots) - 1)
	shift := bits.LeadingZeros64(mask) & 63
	for i := range places {
		r, s := at(left, i), at(right, i)
		p := position{max(r, s), min(r, s)}
		k := (uint64(p.row)*rowStep + uint64(p.row-p.column)*columnStep) >> shift
		for slots[k] != 0 && positions[slots[k]-1] != p {
			k = (k + 1) & mask
		}
		if slots[k] == 0 {
			positions = push(positions, p)
			slots[k] = int32(len(positions))
		}
		places[i] = slots[k] - 1
	}
	table.positions = positions
}
