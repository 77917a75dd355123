package states

import (
	"errors"
	"math"
	"slices"

	"github.com/lsqp/lsqp/cdqp/internal/dual"
	"github.com/lsqp/lsqp/internal/linalg"
	"github.com/lsqp/lsqp/internal/linalg/lu"
	"github.com/lsqp/lsqp/internal/linalg/vec"
	"github.com/lsqp/lsqp/internal/parallel"
	"github.com/lsqp/lsqp/sparsemat"
)

var (
	errSingular = errors.New("the states that were found are not determined by the rows")
	errFill     = errors.New("the equations of the states are too costly to factor")
)

// basis is a square set of columns of [A −I] in block triangular form. The rows whose slacks
// are basic come last.
type basis struct {
	*matching
	pool *parallel.Pool
	// interrupt, unless nil, can end the factorization of a block.
	interrupt func() bool
	levels    []level
	blocks    []*block
	// largest is the size of the largest block.
	largest int
	// diagonal has the place of each matched row's entry in its own column.
	diagonal []int32
	slacks   []int32
}

// block is a diagonal block with more than one row.
type block struct {
	rows []int32
	// matrix has the block's entries, which come from these places of the Jacobian.
	matrix *sparsemat.CSR
	places []int32
	factor *lu.Factor
	x      []float64
	err    error
}

// newBasis returns nil if the basic columns are singular by their pattern.
func newBasis(a *linalg.Jacobian, basic []bool, work *linalg.Work) *basis {
	m := match(a, basic)
	if m == nil {
		return nil
	}
	b := &basis{matching: m, pool: work.Pool, interrupt: work.Interrupted, diagonal: make([]int32, a.Rows)}
	b.levels, b.largest = m.levels()
	for _, l := range b.levels {
		b.blocks = append(b.blocks, l.blocks...)
	}
	for i, j := range m.column {
		if j == none {
			b.slacks = append(b.slacks, int32(i))
			continue
		}
		columns, _ := a.Row(i)
		b.diagonal[i] = a.Start[i] + int32(slices.Index(columns, j))
	}
	return b
}

// extractBlocks gives the blocks their patterns.
func (b *basis) extractBlocks() {
	local := slices.Repeat([]int32{none}, b.Cols)
	for _, k := range b.blocks {
		size := len(k.rows)
		slices.Sort(k.rows)
		for r, i := range k.rows {
			local[b.column[i]] = int32(r)
		}
		pattern := &sparsemat.Pattern{Rows: size, Cols: size, Start: make([]int32, 1, size+1)}
		for _, i := range k.rows {
			for e := b.Start[i]; e < b.Start[i+1]; e++ {
				if c := local[b.Index[e]]; c != none {
					pattern.Index, k.places = append(pattern.Index, c), append(k.places, e)
				}
			}
			pattern.Start = append(pattern.Start, int32(len(pattern.Index)))
		}
		for _, i := range k.rows {
			local[b.column[i]] = none
		}
		k.matrix, k.x = sparsemat.NewCSR(pattern), make([]float64, size)
	}
}

type factoring struct {
	*basis
	// room is the most entries of a factor, for each of its block's.
	room float64
}

// factor takes in the Jacobian's values. The blocks' factors may have so many entries together.
func (b *basis) factor(a *linalg.Jacobian, entries int) error {
	b.Jacobian = a
	if len(b.blocks) > 0 && b.blocks[0].matrix == nil {
		b.extractBlocks()
	}
	singular := parallel.Any(b.pool, a.Rows, b, func(b *basis, lo, hi int) (singular bool) {
		for i := lo; i < hi; i++ {
			singular = singular || b.column[i] != none && !vec.Finite(1/b.Values[b.diagonal[i]])
		}
		return singular
	})
	total := 0
	for _, k := range b.blocks {
		total += len(k.places)
	}
	parallel.Each(b.pool, len(b.blocks), factoring{b, float64(entries) / float64(total)}, func(f factoring, k int) {
		f.blocks[k].refresh(f.Values, f.room, f.interrupt)
	})
	for _, k := range b.blocks {
		if errors.Is(k.err, lu.ErrFill) || errors.Is(k.err, lu.ErrInterrupted) {
			return errFill
		}
		singular = singular || k.err != nil
	}
	if singular {
		return errSingular
	}
	return nil
}

// refresh factors the block, unless its values are the same as before.
func (k *block) refresh(values []float64, room float64, interrupt func() bool) {
	changed := k.factor == nil || errors.Is(k.err, lu.ErrInterrupted)
	for e, place := range k.places {
		changed = changed || k.matrix.Values[e] != values[place]
		k.matrix.Values[e] = values[place]
	}
	if k.factor == nil {
		k.factor, k.err = lu.Analyze(k.matrix.Pattern, int(math.Min(room*float64(len(k.places)), math.MaxInt32)))
	}
	if changed && k.factor != nil {
		k.factor.Interrupt = interrupt
		k.err = k.factor.Factorize(k.matrix)
	}
}

// substitution is the argument of the loops over a level.
type substitution struct {
	*basis
	level
	z, y, rhs []float64
}

// solve sets the basic entries of z, which must be zero, so that [A −I] z = rhs. A nil rhs is zero.
func (b *basis) solve(z, rhs []float64) {
	for _, l := range b.levels {
		s := substitution{basis: b, level: l, z: z, rhs: rhs}
		parallel.ForGrain(b.pool, len(l.singles), levelGrain, s, func(s substitution, lo, hi int) {
			for _, i := range s.singles[lo:hi] {
				s.z[s.column[i]] = s.rowResidual(i) / s.Values[s.diagonal[i]]
			}
		})
		for _, k := range l.blocks {
			for r, i := range k.rows {
				k.x[r] = s.rowResidual(i)
			}
			k.factor.Solve(k.x)
			for r, i := range k.rows {
				z[b.column[i]] = k.x[r]
			}
		}
	}
	parallel.For(b.pool, len(b.slacks), substitution{basis: b, z: z, rhs: rhs}, func(s substitution, lo, hi int) {
		for _, i := range s.slacks[lo:hi] {
			s.z[s.Cols+int(i)] = -s.rowResidual(i)
		}
	})
}

func (s *substitution) rowResidual(i int32) float64 {
	sum := s.z[s.Cols+int(i)]
	if s.rhs != nil {
		sum += s.rhs[i]
	}
	columns, values := s.Row(int(i))
	return dual.SubtractRow(sum, columns, values, s.z)
}

// solveTransposed sets y so that [A −I]ᵀy equals rhs in the basic entries.
func (b *basis) solveTransposed(y, rhs []float64) {
	b.pool.Clear(y)
	for _, i := range b.slacks {
		y[i] = -rhs[b.Cols+int(i)]
	}
	for _, l := range slices.Backward(b.levels) {
		s := substitution{basis: b, level: l, y: y, rhs: rhs}
		parallel.ForGrain(b.pool, len(l.singles), levelGrain, s, func(s substitution, lo, hi int) {
			for _, i := range s.singles[lo:hi] {
				s.y[i] = s.columnResidual(s.column[i]) / s.Values[s.diagonal[i]]
			}
		})
		for _, k := range l.blocks {
			for r, i := range k.rows {
				k.x[r] = s.columnResidual(b.column[i])
			}
			k.factor.SolveTransposed(k.x)
			for r, i := range k.rows {
				y[i] = k.x[r]
			}
		}
	}
}

func (s *substitution) columnResidual(j int32) float64 {
	sum := s.rhs[j]
	rows, places := s.Column(int(j))
	for e, i := range rows {
		sum -= s.Values[places[e]] * s.y[i]
	}
	return sum
}
