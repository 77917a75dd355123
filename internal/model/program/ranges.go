package program

import (
	"math"
	"slices"
	"sync"
)

// ranges is found on first use, once for a program and its copies.
type ranges struct {
	once        sync.Once
	least, most []float64
}

// RowRanges implements eval.Ranged. It follows the signs of terms through sums, and
// knows nothing of the variables' bounds, which may change between solves.
func (p *Program) RowRanges() (least, most []float64) {
	p.ranges.once.Do(p.findRanges)
	return p.ranges.least, p.ranges.most
}

func (p *Program) findRanges() {
	least, most := p.functionRanges()
	rows := p.jacobian.Rows
	p.ranges.least, p.ranges.most = make([]float64, rows), make([]float64, rows)
	for row, f := range p.rowFunction[:rows] {
		lo, hi := math.Inf(-1), math.Inf(1)
		if f != none && !p.hasLinearPart(row) {
			lo, hi = least[f], most[f]
		}
		p.ranges.least[row], p.ranges.most[row] = lo, hi
	}
}

func (p *Program) functionRanges() (least, most []float64) {
	least, most = slices.Clone(p.constant), slices.Clone(p.constant)
	for f := p.firstForm; int(f) < p.functions(); f++ {
		least[f], most[f] = math.Inf(-1), math.Inf(1)
	}
	for _, t := range p.tasks { // operands before their users
		for _, b := range t.batches {
			for i := range b.count {
				lo, hi := math.Inf(-1), math.Inf(1)
				if b.shape.NonNegative {
					lo = 0
				} else if b.shape.IsIdentity() {
					if g := p.functionAt(t.firstEntry + at(b.entries[0], i)); g >= 0 {
						lo, hi = least[g], most[g]
					}
				}
				f, weight := t.firstFunction+at(b.function, i), at(b.weight, i)
				least[f] += min(weight*lo, weight*hi)
				most[f] += max(weight*lo, weight*hi)
			}
		}
	}
	return least, most
}

// hasLinearPart also serves the objective, which follows the rows.
func (p *Program) hasLinearPart(row int) bool {
	return slices.ContainsFunc(p.linear[p.pattern.Start[row]:p.pattern.Start[row+1]], func(a float64) bool { return a != 0 })
}
