package program

import (
	"cmp"
	"slices"

	"github.com/lsqp/lsqp/internal/parallel"
)

// task is the terms of one piece and one level. No other task adds to the same
// functions, so the tasks of a level run in parallel.
type task struct {
	batches []batch
	// stages is set instead for a task that runs instances of a stage.
	stages *stageBatch
	level  int32
	work   int
	// The piece's functions and entries.
	firstFunction, endFunction int32
	firstEntry, endEntry       int32
	// opens marks the piece's first task, which resets its functions, and closes
	// its last.
	opens, closes bool
}

// join numbers the functions of all pieces in one sequence.
func (p *Program) join(source Source, pool *parallel.Pool) {
	var functions, entries int32
	functionOf := make([]int32, source.Symbols+len(source.Forms))
	for _, piece := range source.Pieces {
		piece.firstFunction, piece.firstEntry = functions, entries
		for _, d := range piece.symbols {
			functionOf[d.symbol] = functions + d.function
		}
		functions += int32(len(piece.constant))
		entries += int32(len(piece.operand))
	}
	p.firstForm, p.forms = functions, source.Forms
	for k := range p.forms {
		functionOf[source.Symbols+k] = functions
		functions++
	}
	p.start, p.operand = make([]int32, functions+1), make([]int32, entries)
	for f := p.firstForm; f <= functions; f++ {
		p.start[f] = entries
	}
	p.constant = make([]float64, functions)
	inner := make([][]int32, len(source.Pieces))
	pool.Run(len(source.Pieces), func(k, _ int) { inner[k] = p.place(source.Pieces[k], functionOf) })
	p.setInner(slices.Concat(inner...))
}

// setInner sets inner, given all the entries whose operand is a function.
func (p *Program) setInner(entries []int32) {
	p.inner = lists{start: make([]int32, len(p.start)), items: entries}
	next := int32(0)
	for f, start := range p.start {
		for int(next) < len(p.inner.items) && p.inner.items[next] < start {
			next++
		}
		p.inner.start[f] = next
	}
}

// place copies a piece's functions, and returns the entries that are functions.
func (p *Program) place(piece *Piece, functionOf []int32) (inner []int32) {
	copy(p.constant[piece.firstFunction:], piece.constant)
	for f, start := range piece.start {
		p.start[int(piece.firstFunction)+f] = piece.firstEntry + start
	}
	operands := p.operand[piece.firstEntry:]
	for e, operand := range piece.operand {
		if operand < 0 {
			operand = p.variables + piece.firstFunction + ^operand
		} else if operand >= p.variables {
			operand = p.variables + functionOf[operand-p.variables]
		}
		operands[e] = operand
		if operand >= p.variables {
			inner = append(inner, piece.firstEntry+int32(e))
		}
	}
	return inner
}

// sortFunctions sets order, composite and level.
func (p *Program) sortFunctions() error {
	users := make([]int32, p.functions())
	for _, e := range p.inner.items {
		users[p.functionAt(e)]++
	}
	order := make([]int32, 0, len(users))
	for f, count := range users {
		if count == 0 {
			order = append(order, int32(f))
		}
	}
	for k := 0; k < len(order); k++ {
		for _, e := range p.inner.of(order[k]) {
			g := p.functionAt(e)
			users[g]--
			if users[g] == 0 {
				order = append(order, g)
			}
		}
	}
	if len(order) < len(users) {
		return ErrCycle
	}
	p.level = users
	p.order = p.keepNeeded(order)
	for _, f := range p.order {
		if len(p.inner.of(f)) > 0 {
			p.composite = append(p.composite, f)
		}
	}
	for _, f := range slices.Backward(p.composite) {
		for _, e := range p.inner.of(f) {
			p.level[f] = max(p.level[f], p.level[p.functionAt(e)]+1)
		}
	}
	return nil
}

// keepNeeded drops the functions that no row needs, and sets the others' level
// to zero.
func (p *Program) keepNeeded(order []int32) []int32 {
	fillNone(p.level)
	for _, f := range p.rowFunction {
		if f != none {
			p.level[f] = 0
		}
	}
	needed := order[:0]
	for _, f := range order {
		if p.level[f] == none {
			continue
		}
		needed = append(needed, f)
		for _, e := range p.inner.of(f) {
			p.level[p.functionAt(e)] = 0
		}
	}
	return needed
}

func fillNone(dst []int32) {
	for i := range dst {
		dst[i] = none
	}
}

// schedule sorts the batches into tasks, and the tasks by level.
func (p *Program) schedule(pieces []*Piece, pool *parallel.Pool) {
	tasks := make([][]task, len(pieces))
	pool.Run(len(pieces), func(k, _ int) { tasks[k] = p.tasksOf(pieces[k]) })
	p.tasks = slices.Concat(tasks...)
	slices.SortStableFunc(p.tasks, func(a, b task) int { return cmp.Compare(a.level, b.level) })
	for k, t := range p.tasks {
		if k == 0 || t.level != p.tasks[k-1].level {
			p.rounds = append(p.rounds, k)
		}
	}
	p.rounds = append(p.rounds, len(p.tasks))
}

func (p *Program) tasksOf(piece *Piece) []task {
	first := task{
		firstFunction: piece.firstFunction, endFunction: piece.firstFunction + int32(len(piece.constant)),
		firstEntry: piece.firstEntry, endEntry: piece.firstEntry + int32(len(piece.operand)),
	}
	level := p.level[first.firstFunction:first.endFunction]
	if len(level) == 0 {
		return nil
	}
	var batches []batch
	for _, b := range piece.batches {
		batches = b.appendByLevel(batches, level)
	}
	slices.SortStableFunc(batches, func(a, b batch) int { return cmp.Compare(level[a.function[0]], level[b.function[0]]) })

	// A function without terms has level zero, and needs only the reset.
	tasks := []task{first}
	tasks[0].opens = true
	for _, b := range batches {
		if level[b.function[0]] == none {
			continue
		}
		if level[b.function[0]] != tasks[len(tasks)-1].level {
			first.level = level[b.function[0]]
			tasks = append(tasks, first)
		}
		t := &tasks[len(tasks)-1]
		t.batches = append(t.batches, b)
		t.work += (b.count + 8) * (b.shape.Gradient.Len() + 2*b.shape.Operands)
	}
	tasks[len(tasks)-1].closes = true
	p.planQuadratics(&tasks[0])
	return tasks
}

// appendByLevel appends b, cut into batches whose functions have one level.
func (b *batch) appendByLevel(batches []batch, level []int32) []batch {
	if !slices.ContainsFunc(b.function, func(f int32) bool { return level[f] != level[b.function[0]] }) {
		return append(batches, *b)
	}
	terms := make([]int32, b.count)
	for i := range terms {
		terms[i] = int32(i)
	}
	levelOf := func(term int32) int32 { return level[b.function[term]] }
	slices.SortFunc(terms, func(i, j int32) int { return cmp.Or(cmp.Compare(levelOf(i), levelOf(j)), cmp.Compare(i, j)) })
	for lo, hi := 0, 1; lo < len(terms); hi++ {
		if hi == len(terms) || levelOf(terms[hi]) != levelOf(terms[lo]) {
			batches, lo = append(batches, b.subset(terms[lo:hi], func(int32) int32 { return 0 })), hi
		}
	}
	return batches
}
