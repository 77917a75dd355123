package ldl

// FactorizeSaddle factors the matrix with these values, whose rows' block is negative
// definite. It reports whether the matrix has a negative eigenvalue for each row
// and no more, and gives up as soon as the pivots so far rule that out.
func (f *Factor) FactorizeSaddle(values []float64) bool {
	negative, ok := f.factorize(values)
	return ok && negative == f.rowCount()
}

func (f *Factor) rowCount() int { return len(f.order) - f.options.Variables }

// checkInertia fails a FactorizeSaddle if the columns up to k, of a task or of
// everything, have more negative pivots than there are rows among or next to
// them. Each other row would add one more negative eigenvalue.
func (f *Factor) checkInertia(k int, negative int64) {
	if negative > int64(f.reach[k]) {
		f.failed.Store(true)
	}
}

// markReach counts row k at the first column of each task that it is in or next to.
func (b *builder) markReach(k int32) {
	neighbours := b.graph.Neighbours(b.order[k])
	if int(k) < b.top.first {
		for _, i := range neighbours {
			k = min(k, b.position[i])
		}
		b.reach[k]++
		return
	}
	// The columns are relative to k, so that zero means none.
	var earliest [2*plannedTasks + 2]int32
	for _, i := range neighbours {
		j := b.position[i]
		earliest[b.partOf[j]] = min(earliest[b.partOf[j]], j-k)
	}
	for _, offset := range earliest[:len(b.tasks)] {
		if offset < 0 {
			b.reach[k+offset]++
		}
	}
}

func (b *builder) sumReach() {
	for _, task := range b.tasks {
		for k := task.first + 1; k < task.end; k++ {
			b.reach[k] += b.reach[k-1]
		}
	}
	for k := b.top.first; k < b.top.end; k++ {
		b.reach[k] = int32(b.rowCount())
	}
}
