// Package sparsemat holds the compressed sparse row patterns and matrices in
// which problems state their derivatives: assembly, products, and conversions to
// and from gonum and james-bowman/sparse.
package sparsemat

import "fmt"

// Pattern is the structure of a matrix in compressed sparse row form. The
// entries of row i are numbered Start[i] to Start[i+1]-1, and entry k lies in
// column Index[k]. Columns strictly increase within a row.
type Pattern struct {
	Rows, Cols int
	Start      []int32
	Index      []int32
}

// Nonzeros returns the number of entries.
func (p *Pattern) Nonzeros() int { return len(p.Index) }

// Validate reports the first way in which p is not a well-formed pattern.
func (p *Pattern) Validate() error {
	if p.Rows < 0 || p.Cols < 0 {
		return fmt.Errorf("negative size %d×%d", p.Rows, p.Cols)
	}
	if len(p.Start) != p.Rows+1 {
		return fmt.Errorf("%d row starts for %d rows, want %d", len(p.Start), p.Rows, p.Rows+1)
	}
	if p.Start[0] != 0 || int(p.Start[p.Rows]) != len(p.Index) {
		return fmt.Errorf("row starts run from %d to %d, want 0 to %d", p.Start[0], p.Start[p.Rows], len(p.Index))
	}
	for i := range p.Rows {
		if p.Start[i] > p.Start[i+1] || int(p.Start[i+1]) > len(p.Index) {
			return fmt.Errorf("row %d: entries run from %d to %d", i, p.Start[i], p.Start[i+1])
		}
		previous := int32(-1)
		for _, j := range p.Index[p.Start[i]:p.Start[i+1]] {
			if j < 0 || int(j) >= p.Cols {
				return fmt.Errorf("row %d: column %d is outside 0 to %d", i, j, p.Cols-1)
			}
			if j <= previous {
				return fmt.Errorf("row %d: column %d follows column %d", i, j, previous)
			}
			previous = j
		}
	}
	return nil
}
