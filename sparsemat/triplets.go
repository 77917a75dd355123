package sparsemat

import (
	"fmt"
	"math"
)

// NewPattern returns the rows×cols pattern with an entry at each (i[k], j[k]).
// The pairs may come in any order and may repeat. Pair k is entry entries[k] of
// the pattern, so a callback can keep its own order:
//
//	values[entries[k]] += derivative
//
// It takes time linear in the pairs, rows and columns.
func NewPattern[I int | int32](rows, cols int, i, j []I) (p *Pattern, entries []int32, err error) {
	if err := checkSize(rows, cols, len(i)); err != nil {
		return nil, nil, err
	}
	if len(i) != len(j) {
		return nil, nil, fmt.Errorf("sparsemat: %d row indices but %d column indices", len(i), len(j))
	}
	entries = make([]int32, len(i))
	for k := range i {
		if i[k] < 0 || int(i[k]) >= rows || j[k] < 0 || int(j[k]) >= cols {
			return nil, nil, fmt.Errorf("sparsemat: triplet %d: (%d, %d) is outside a %d×%d matrix", k, i[k], j[k], rows, cols)
		}
		entries[k] = int32(k)
	}
	order := sortedBy(i, rows, sortedBy(j, cols, entries))
	p = &Pattern{Rows: rows, Cols: cols, Start: make([]int32, rows+1), Index: make([]int32, 0, len(i))}
	for place, k := range order {
		if before := order[max(place-1, 0)]; place == 0 || i[k] != i[before] || j[k] != j[before] {
			p.Index = append(p.Index, int32(j[k]))
			p.Start[i[k]+1]++
		}
		entries[k] = int32(len(p.Index) - 1)
	}
	for row := range rows {
		p.Start[row+1] += p.Start[row]
	}
	return p, entries, nil
}

// FromTriplets returns the rows×cols matrix with values[k] at (i[k], j[k]).
// Repeated positions are summed, and zeros keep their place in the pattern.
func FromTriplets[I int | int32](rows, cols int, i, j []I, values []float64) (*CSR, error) {
	if len(values) != len(i) {
		return nil, fmt.Errorf("sparsemat: %d row indices but %d values", len(i), len(values))
	}
	p, entries, err := NewPattern(rows, cols, i, j)
	if err != nil {
		return nil, err
	}
	a := NewCSR(p)
	for k, entry := range entries {
		a.Values[entry] += values[k]
	}
	return a, nil
}

func checkSize(rows, cols, nonzeros int) error {
	const limit = math.MaxInt32 - 2
	if min(rows, cols) < 0 || max(rows, cols, nonzeros) > limit {
		return fmt.Errorf("sparsemat: a %d×%d matrix with %d entries: each must be from 0 to %d", rows, cols, nonzeros, limit)
	}
	return nil
}

// sortedBy is a stable counting sort of items by keys[item], all below limit.
func sortedBy[I int | int32](keys []I, limit int, items []int32) []int32 {
	next := make([]int32, limit+1)
	for _, key := range keys {
		next[key+1]++
	}
	for key := range limit {
		next[key+1] += next[key]
	}
	sorted := make([]int32, len(items))
	for _, item := range items {
		sorted[next[keys[item]]] = item
		next[keys[item]]++
	}
	return sorted
}
