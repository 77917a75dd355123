package program

import (
	"slices"

	"github.com/lsqp/lsqp/internal/parallel"
	"github.com/lsqp/lsqp/sparsemat"
)

// rowParts finds the linear entries of each row among the pieces: up to two
// runs, one from its expression and one from its linear part.
type rowParts struct {
	pieces []*Piece
	first  []run
	second []run // nil unless some row has two
}

func (r *rowParts) runs(row int32) [2]run {
	if r.second == nil {
		return [2]run{r.first[row]}
	}
	return [2]run{r.first[row], r.second[row]}
}

func (r *rowParts) add(row int32, next run) {
	if r.first[row].hi == 0 {
		r.first[row] = next
		return
	}
	if r.second == nil {
		r.second = make([]run, len(r.first))
	}
	r.second[row] = next
}

// run is the linear entries lo to hi-1 of a piece.
type run struct{ piece, lo, hi int32 }

func (r *rowParts) entries(run run) (index []int32, value []float64) {
	if run.lo == run.hi {
		return nil, nil
	}
	piece := r.pieces[run.piece]
	return piece.linearIndex[run.lo:run.hi], piece.linearValue[run.lo:run.hi]
}

// findRows sets rowFunction.
func (p *Program) findRows(source Source) *rowParts {
	r := &rowParts{pieces: source.Pieces, first: make([]run, source.Rows+1)}
	p.rowFunction = make([]int32, source.Rows+1)
	fill(p.rowFunction, none)
	for k, piece := range source.Pieces {
		lo := int32(0)
		for _, part := range piece.parts {
			if part.function != none {
				p.rowFunction[part.row] = piece.firstFunction + part.function
			}
			if part.linearEnd > lo {
				r.add(part.row, run{int32(k), lo, part.linearEnd})
			}
			lo = part.linearEnd
		}
	}
	return r
}

// layOutRows sets the pattern and the linear coefficients of the rows.
func (p *Program) layOutRows(parts *rowParts, pool *parallel.Pool) error {
	rows := len(p.rowFunction)
	chunks, err := p.planRows(parts)
	if err != nil {
		return err
	}
	sets := newIndexSets(pool.Threads(), p.variables)
	eachRow := func(visit func(row int32, variables *indexSet)) {
		pool.Run(len(chunks)-1, func(chunk, worker int) {
			set := sets.of(worker)
			for row := chunks[chunk]; row < chunks[chunk+1]; row++ {
				p.findVariables(set, parts, row)
				visit(row, set)
			}
		})
	}

	start := make([]int32, rows+1)
	eachRow(func(row int32, variables *indexSet) { start[row+1] = int32(len(variables.items)) })
	for row := range rows {
		if start[row+1] += start[row]; start[row+1] > MaxSize {
			return ErrTooLarge
		}
	}
	index := make([]int32, start[rows])
	p.linear = make([]float64, len(index))
	eachRow(func(row int32, variables *indexSet) {
		lo, hi := start[row], start[row+1]
		copy(index[lo:hi], variables.sorted())
		for _, run := range parts.runs(row) {
			runIndex, runValue := parts.entries(run)
			addEntries(p.linear[lo:hi], index[lo:hi], runIndex, runValue)
		}
	})

	p.pattern = sparsemat.Pattern{Rows: rows, Cols: int(p.variables), Start: start, Index: index}
	p.jacobian = sparsemat.Pattern{Rows: rows - 1, Cols: int(p.variables), Start: start[:rows], Index: index[:start[rows-1]]}
	p.rowChunks = chunks
	return nil
}

// planRows sets chain, and cuts the rows into chunks of about equal work.
func (p *Program) planRows(parts *rowParts) (chunks []int32, err error) {
	own := len(p.operand)
	for _, piece := range parts.pieces {
		own += len(piece.linearIndex)
	}
	budget := expansionBudget(own)
	var ok bool
	if p.chain, ok = p.newChain(true, nil, budget); !ok {
		return nil, ErrTooLarge
	}
	imported := 0
	for _, f := range p.rowFunction {
		if f == none {
			continue
		}
		if imported += p.chain.importedEntries(f); imported > budget {
			return nil, ErrTooLarge
		}
	}
	const rowOverhead = 4
	rows := len(p.rowFunction)
	return chunksOf(rows, own+imported+rowOverhead*rows, func(row int) int {
		runs, root := parts.runs(int32(row)), p.rowFunction[row]
		work := rowOverhead + int(runs[0].hi-runs[0].lo+runs[1].hi-runs[1].lo)
		for f := root; f != none; f = p.chain.next[f] {
			work += len(p.operandsOf(f))
		}
		if root != none {
			work += p.chain.importedEntries(root)
		}
		return work
	}), nil
}

// expansionBudget is how many gradient entries of shared functions a model of
// the given size may copy into their users.
func expansionBudget(size int) int { return int(min(MaxSize, 1<<26+64*int64(size))) }

func (p *Program) findVariables(set *indexSet, parts *rowParts, row int32) {
	set.clear()
	for _, run := range parts.runs(row) {
		index, _ := parts.entries(run)
		set.addAll(index)
	}
	if f := p.rowFunction[row]; f != none {
		p.chain.addVariables(p, set, f)
	}
}

// addEntries adds a sparse vector to dst, whose sorted pattern covers it.
func addEntries(dst []float64, pattern, index []int32, values []float64) {
	k := 0
	for i, j := range index {
		if k == len(pattern) || pattern[k] != j {
			k, _ = slices.BinarySearch(pattern, j)
		}
		dst[k] += values[i]
		k++
	}
}
