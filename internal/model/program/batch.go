package program

import (
	"math"

	"github.com/lsqp/lsqp/internal/linalg/vec"
	"github.com/lsqp/lsqp/internal/model/shape"
)

// block is the terms lo to hi-1 of a batch.
type block struct {
	*batch
	lo, hi int
}

// partOf returns the block's part of a column.
func partOf[T any](b block, column []T) []T {
	if len(column) == 1 {
		return column
	}
	return column[b.lo:b.hi]
}

// valuesOf returns the values of the task's piece's functions.
func (e *evaluator) valuesOf(t *task) []float64 {
	return e.point[e.variables+t.firstFunction : e.variables+t.endFunction]
}

func (e *evaluator) taskValues(w *worker, k int) {
	t := &e.args.tasks[k]
	if t.stages != nil {
		e.stageValues(w, t.stages)
		return
	}
	values := e.valuesOf(t)
	if t.opens {
		copy(values, e.constant[t.firstFunction:])
	}
	for i := range t.batches {
		for _, q := range t.batches[i].quadratics {
			e.point[e.variables+q.function] += q.value(e.point)
		}
		code := &t.batches[i].shape.Value
		for b := (block{batch: &t.batches[i]}); b.quadratics == nil && e.runNext(w, t, &b, code); {
			w.addOutput(values, partOf(b, b.function), partOf(b, b.weight), code.Outputs[0])
		}
	}
}

func (e *evaluator) taskGradients(w *worker, k int) {
	t := &e.args.tasks[k]
	if t.stages != nil {
		e.stageGradients(w, t.stages)
		return
	}
	local := e.local[t.firstEntry:t.endEntry]
	if t.opens {
		clear(local)
	}
	for i := range t.batches {
		for _, q := range t.batches[i].quadratics {
			e.addQuadraticGradient(&q, w.sum)
		}
		code := &t.batches[i].shape.Gradient
		for b := (block{batch: &t.batches[i]}); b.quadratics == nil && e.runNext(w, t, &b, code); {
			weights := partOf(b, b.weight)
			for operand, output := range code.Outputs {
				w.addDerivative(local, partOf(b, b.entries[operand]), weights, output)
			}
		}
	}
	if t.closes {
		w.check(local)
	}
}

// runNext moves b to the next block of its batch, if there is one, and runs code
// on it.
func (e *evaluator) runNext(w *worker, t *task, b *block, code *shape.Code) bool {
	if !e.loadNext(w, t, b, code) {
		return false
	}
	w.machine.Run(code)
	return true
}

// loadNext is runNext, short of running.
func (e *evaluator) loadNext(w *worker, t *task, b *block, code *shape.Code) bool {
	if b.hi == b.count {
		return false
	}
	b.lo, b.hi = b.hi, min(b.count, b.hi+code.Block())
	m := &w.machine
	m.Prepare(b.hi - b.lo)
	operands := e.operand[t.firstEntry:t.endEntry]
	for k, r := range code.Inputs {
		switch c := k - len(b.entries); {
		case r == shape.Unused:
		case c < 0:
			loadOperands(m.Register(r), e.point, operands, partOf(*b, b.entries[k]))
		case b.shape.IsParameter[c]:
			dst := m.Register(r)
			for i := range dst {
				dst[i] = e.parameters[int(at(b.constants[c], b.lo+i))]
			}
		case len(b.constants[c]) == 1:
			vec.Fill(m.Register(r), b.constants[c][0])
		default:
			copy(m.Register(r), b.constants[c][b.lo:])
		}
	}
	return true
}

func loadOperands(dst, point []float64, operands, entries []int32) {
	if len(entries) == 1 {
		vec.Fill(dst, point[operands[entries[0]]])
		return
	}
	dst = dst[:len(entries)]
	for i, entry := range entries {
		dst[i] = point[operands[entry]]
	}
}

// check notes whether some derivatives have come out as NaN.
func (w *worker) check(derivatives []float64) {
	if math.IsNaN(vec.Sum(derivatives)) {
		w.undefined = true
	}
}

// addDerivative is addOutput, careful if the machine is.
func (w *worker) addDerivative(dst []float64, places []int32, weights []float64, output shape.Output) {
	if !w.machine.Careful {
		w.addOutput(dst, places, weights, output)
		return
	}
	for i, v := range w.machine.Register(output.Register) {
		if weight := at(weights, i); weight != 0 && v != 0 {
			dst[at(places, i)] += weight * output.Factor * v
		}
	}
}

// addOutput adds the weighted output of each term to its place in dst. Places
// and weights are columns.
func (w *worker) addOutput(dst []float64, places []int32, weights []float64, output shape.Output) {
	values, factor := w.machine.Register(output.Register), output.Factor
	switch {
	case len(values) == 1:
		dst[places[0]] += factor * weights[0] * values[0]
	case len(places) == 1 && len(weights) == 1:
		dst[places[0]] += factor * weights[0] * vec.Sum(values)
	case len(places) == 1:
		dst[places[0]] += factor * vec.Dot(weights, values)
	case len(weights) == 1:
		factor, values = factor*weights[0], values[:len(places)]
		for i, place := range places {
			dst[place] += factor * values[i]
		}
	default:
		values, weights = values[:len(places)], weights[:len(places)]
		for i, place := range places {
			dst[place] += factor * weights[i] * values[i]
		}
	}
}
