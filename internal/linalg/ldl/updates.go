package ldl

import (
	"slices"

	"github.com/lsqp/lsqp/internal/linalg/dense"
)

// findUpdates cuts each panel's rows into windows of later panels, and gives it its slots.
func (b *builder) findUpdates() {
	panels := b.Factor.panels
	var found []update
	var targets []int32
	counts := make([]int32, len(panels))
	for k := range panels {
		p := &panels[k]
		for lo, hi := p.width, p.width; lo < len(p.rows); lo = hi {
			target := ^b.cells[p.rows[lo]].link
			to := &panels[target]
			end, columns := min(p.rows[lo]+dense.Window, int32(to.first+to.width)), dense.Columns(0)
			for ; hi < len(p.rows) && p.rows[hi] < end; hi++ {
				columns |= 1 << (p.rows[hi] - p.rows[lo])
			}
			found, targets = append(found, update{int32(k), int32(lo), columns}), append(targets, target)
			counts[target]++
		}
		p.slots = b.slots(p)
	}
	updates := make([]update, len(found))
	for k, count := range counts {
		panels[k].updates, updates = updates[:0:count], updates[count:]
	}
	for k, target := range targets {
		panels[target].updates = append(panels[target].updates, found[k])
	}
}

func (b *builder) slots(p *panel) []int32 {
	shift := int32(b.parts[b.partOf[p.first]].shift)
	first, _ := slices.BinarySearch(p.rows, int32(b.top.first))
	if shift == 0 || first == len(p.rows) {
		return p.rows
	}
	slots := slices.Clone(p.rows)
	for r := first; r < len(slots); r++ {
		slots[r] += shift
	}
	return slots
}
