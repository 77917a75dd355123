package program

import (
	"slices"

	"github.com/lsqp/lsqp/internal/eval"
	"github.com/lsqp/lsqp/internal/parallel"
	"github.com/lsqp/lsqp/internal/shape"
)

// leastParallelWork is the number of elementary operations below which a loop
// stays on one thread.
const leastParallelWork = 20_000

// evaluator implements eval.Evaluator.
type evaluator struct {
	*Program
	pool    *parallel.Pool
	workers []worker

	point      []float64 // the variables, then the functions' values
	parameters []float64
	local      []float64 // the derivative for each entry of operand
	localValid bool      // local belongs to point and parameters
	kept       []float64 // the kept gradients of the rows' chain
	second     *hessian

	// The loop in progress. Its arguments live here so that it needs no closure.
	body    func(e *evaluator, w *worker, chunk int)
	runBody func(chunk, worker int)
	args    arguments
}

type arguments struct {
	tasks         []task
	chain         *chain
	roots         []int32
	chunks        int
	out, gradient []float64
	objective     float64
}

// worker is the scratch memory of one thread.
type worker struct {
	machine shape.Machine
	weights [shape.MaxBlock]float64
	// sum has an element for each variable and function, and is zero between uses.
	sum []float64
	// undefined is set when a derivative comes out as NaN.
	undefined bool
	_         [64]byte
}

// NewEvaluator returns an evaluator that runs its loops on pool, which may be nil.
func (p *Program) NewEvaluator(pool *parallel.Pool) eval.Evaluator {
	e := &evaluator{
		Program: p, pool: pool, workers: make([]worker, pool.Threads()),
		point: make([]float64, int(p.variables)+p.functions()),
		local: make([]float64, len(p.operand)),
		kept:  make([]float64, len(p.chain.gradient.items)),
	}
	for k := range e.workers {
		e.workers[k].sum = make([]float64, len(e.point))
	}
	e.runBody = func(chunk, worker int) { e.body(e, &e.workers[worker], chunk) }
	return e
}

func (e *evaluator) run(chunks int, body func(e *evaluator, w *worker, chunk int)) {
	e.body = body
	e.pool.Run(chunks, e.runBody)
}

// runTasks calls body for each of the tasks, which it finds in e.args.
func (e *evaluator) runTasks(tasks []task, body func(e *evaluator, w *worker, chunk int)) {
	e.args.tasks = tasks
	work := 0
	for k := range tasks {
		if work += tasks[k].work; work >= leastParallelWork {
			e.run(len(tasks), body)
			return
		}
	}
	for k := range tasks {
		body(e, &e.workers[0], k)
	}
}

func (e *evaluator) runStages(body func(e *evaluator, w *worker, chunk int)) {
	for k := 1; k < len(e.stages); k++ {
		e.runTasks(e.tasks[e.stages[k-1]:e.stages[k]], body)
	}
}

// runCarefullyIfNeeded repeats a derivative pass that met NaN, this time taking
// zero times anything as zero. That is too slow to be the rule.
func (e *evaluator) runCarefullyIfNeeded(pass func(e *evaluator)) {
	pass(e)
	undefined := false
	for k := range e.workers {
		undefined = undefined || e.workers[k].undefined
	}
	if undefined {
		e.setCareful(true)
		pass(e)
		e.setCareful(false)
	}
}

func (e *evaluator) setCareful(careful bool) {
	for k := range e.workers {
		e.workers[k].machine.Careful, e.workers[k].undefined = careful, false
	}
}

func (e *evaluator) moveTo(x []float64) {
	if slices.Equal(e.point[:e.variables], x) && slices.Equal(e.parameters, *e.Program.parameters) {
		return
	}
	copy(e.point[:e.variables], x)
	e.parameters = append(e.parameters[:0], *e.Program.parameters...)
	e.localValid = false
}

// Values fills rows and returns the objective.
func (e *evaluator) Values(rows, x []float64) (float64, error) {
	e.moveTo(x)
	e.runStages((*evaluator).taskValues)
	e.args.out = rows
	e.run(len(e.rowChunks)-1, (*evaluator).rowValues)
	return e.args.objective, nil
}

func (e *evaluator) rowValues(_ *worker, chunk int) {
	start, index, linear, point := e.pattern.Start, e.pattern.Index, e.linear, e.point
	for row := e.rowChunks[chunk]; row < e.rowChunks[chunk+1]; row++ {
		value := 0.0
		for k := start[row]; k < start[row+1]; k++ {
			value += linear[k] * point[index[k]]
		}
		if f := e.rowFunction[row]; f != none {
			value += point[e.variables+f]
		}
		if int(row) < e.jacobian.Rows {
			e.args.out[row] = value
		} else {
			e.args.objective = value
		}
	}
}

// Derivatives fills the dense objective gradient and the Jacobian's values.
func (e *evaluator) Derivatives(gradient, jacobian, x []float64) error {
	e.moveTo(x)
	e.differentiateTerms()
	e.keepGradients(e.chain, e.kept)
	e.args.out, e.args.gradient = jacobian, gradient
	e.run(len(e.rowChunks)-1, (*evaluator).rowGradients)
	return nil
}

// differentiateTerms sets the functions' values and local.
func (e *evaluator) differentiateTerms() {
	e.runCarefullyIfNeeded(func(e *evaluator) { e.runStages((*evaluator).taskGradients) })
	e.localValid = true
}

// keepGradients fills the kept gradients of a chain.
func (e *evaluator) keepGradients(c *chain, kept []float64) {
	e.args.chain, e.args.out = c, kept
	for k := 1; k < len(c.stages); k++ {
		lo, hi := c.stages[k-1], c.stages[k]
		e.args.roots = c.kept[lo:hi]
		e.args.chunks = parallel.Chunks(int(c.gradient.start[hi] - c.gradient.start[lo]))
		e.run(e.args.chunks, (*evaluator).keptGradients)
	}
}

func (e *evaluator) keptGradients(w *worker, chunk int) {
	c, kept := e.args.chain, e.args.out
	lo, hi := parallel.Range(len(e.args.roots), e.args.chunks, chunk)
	for _, f := range e.args.roots[lo:hi] {
		c.sweep(e.Program, w.sum, f, e.local, kept)
		collect(kept[c.gradient.start[c.keptAs[f]]:], w.sum, c.gradient.of(c.keptAs[f]))
	}
}

func (e *evaluator) rowGradients(w *worker, chunk int) {
	start, sum := e.pattern.Start, w.sum
	for row := e.rowChunks[chunk]; row < e.rowChunks[chunk+1]; row++ {
		if f := e.rowFunction[row]; f != none {
			e.chain.sweep(e.Program, sum, f, e.local, e.kept)
		}
		lo, hi := start[row], start[row+1]
		index, linear := e.pattern.Index[lo:hi], e.linear[lo:hi]
		if int(row) < e.jacobian.Rows {
			dst := e.args.out[lo:hi]
			for k, j := range index {
				dst[k], sum[j] = linear[k]+sum[j], 0
			}
			continue
		}
		gradient := e.args.gradient
		clear(gradient)
		for k, j := range index {
			gradient[j], sum[j] = linear[k]+sum[j], 0
		}
	}
}
