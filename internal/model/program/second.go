package program

import (
	"slices"
	"sync/atomic"

	"github.com/lsqp/lsqp/internal/eval"
	"github.com/lsqp/lsqp/internal/linalg/vec"
	"github.com/lsqp/lsqp/internal/model/shape"
)

// secondTerms holds M, the Lagrangian's second derivatives with respect to the
// terms' own operands. Each task adds to memory of its own.
type secondTerms struct {
	// tasks[k] belongs to Program.tasks[k].
	tasks   []secondTask
	partial []float64
	// multiplier is the Lagrangian's derivative with respect to each function.
	multiplier []float64
	// omitsQuadratics is set if M leaves out the terms that have matrices.
	omitsQuadratics bool
}

// pairsOf returns the pairs of operands for which a batch adds to M.
func (s *secondTerms) pairsOf(b *batch) [][2]uint8 {
	if s.omitsQuadratics && b.quadratics != nil {
		return nil
	}
	return b.shape.Curvature().Pairs
}

type secondTask struct {
	// places has, for each batch and each pair of its shape, a column of places
	// in partial[first:end], one after the other.
	places     []int32
	first, end int32
}

// differentiateShapes works out the shapes' second derivatives, unless their
// code outgrows the model, as it may when large shapes never repeat.
func (e *evaluator) differentiateShapes() error {
	if slices.ContainsFunc(e.supplied, shape.Function.IsMissing) {
		return eval.ErrNoHessian
	}
	var shapes []*shape.Shape
	seen := make(map[*shape.Shape]bool)
	for _, t := range e.tasks {
		for _, b := range t.batches {
			if !seen[b.shape] {
				seen[b.shape], shapes = true, append(shapes, b.shape)
			}
		}
	}
	var budget atomic.Int64
	budget.Store(1<<22 + 16*int64(e.size()))
	e.pool.Run(len(shapes), func(k, _ int) {
		if budget.Load() >= 0 {
			budget.Add(-int64(shapes[k].Curvature().Code.Len()))
		}
	})
	if budget.Load() < 0 {
		return eval.ErrDenseHessian
	}
	return nil
}

// planTerms gives each task a place for each entry of M that it adds to, and
// returns the position of each place. Function f is row variables+keptAs[f] of
// M, or variables+f if keptAs is nil.
func (e *evaluator) planTerms(s *secondTerms, keptAs []int32) (positions [][]position, ok bool) {
	s.tasks, positions = make([]secondTask, len(e.tasks)), make([][]position, len(e.tasks))
	tables := make([]placeTable, e.pool.Threads())
	e.pool.Run(len(e.tasks), func(k, worker int) {
		s.tasks[k].places, positions[k] = tables[worker].assign(e.Program, &e.tasks[k], s, keptAs)
	})
	total := 0
	for k := range s.tasks {
		s.tasks[k].first = int32(total)
		total += len(positions[k])
		if total > MaxSize {
			return nil, false
		}
		s.tasks[k].end = int32(total)
	}
	s.partial, s.multiplier = make([]float64, total), make([]float64, e.functions())
	e.reserve(func(s *shape.Shape) *shape.Code { return &s.Curvature().Code })
	return positions, true
}

// secondDerivatives fills M at x.
func (e *evaluator) secondDerivatives(s *secondTerms, x []float64, objectiveWeight float64, rowWeights []float64) {
	e.moveTo(x)
	if len(e.inner.items) > 0 {
		e.differentiateTerms()
	}
	e.args.terms, e.args.objective = s, objectiveWeight
	if e.gaussNewton {
		objectiveWeight = 0
		if e.outer != nil {
			e.reweigh()
		}
	}
	e.findMultipliers(s.multiplier, objectiveWeight, rowWeights)
	e.runCarefullyIfNeeded(func(e *evaluator) { e.runTasks(e.tasks, (*evaluator).taskSecond) })
}

func (e *evaluator) findMultipliers(multiplier []float64, objectiveWeight float64, rowWeights []float64) {
	for _, entry := range e.inner.items {
		multiplier[e.functionAt(entry)] = 0
	}
	for row, f := range e.rowFunction[:e.jacobian.Rows] {
		if f != none {
			multiplier[f] = rowWeights[row]
		}
	}
	if f := e.rowFunction[e.jacobian.Rows]; f != none {
		multiplier[f] = objectiveWeight
	}
	for _, f := range e.composite {
		for _, entry := range e.inner.of(f) {
			if multiplier[f] != 0 && e.local[entry] != 0 {
				multiplier[e.functionAt(entry)] += multiplier[f] * e.local[entry]
			}
		}
	}
}

func (e *evaluator) taskSecond(w *worker, k int) {
	t, s := &e.tasks[k], e.args.terms
	partial, places := s.partial[s.tasks[k].first:s.tasks[k].end], s.tasks[k].places
	if t.stages != nil {
		e.stageSecond(w, t.stages, partial, s.multiplier)
		return
	}
	multiplier, share := s.multiplier[t.firstFunction:t.endFunction], []float64(nil)
	exact, fitted := true, false
	if e.gaussNewton {
		share = e.share[t.firstFunction:t.endFunction]
		exact, fitted = vec.MaxAbs(multiplier) != 0, vec.MaxAbs(share) != 0
	}
	clear(partial)
	for i := range t.batches {
		b := &t.batches[i]
		pairs := s.pairsOf(b)
		if len(pairs) == 0 {
			continue
		}
		add := func(code *shape.Code, multiplier []float64, factor float64) {
			for b := (block{batch: b}); len(code.Outputs) > 0 && e.runNext(w, t, &b, code); {
				weights, rest := w.termWeights(b, multiplier), places
				for k, output := range code.Outputs {
					length := b.pairLength(pairs[k])
					output.Factor *= factor
					w.addDerivative(partial, partOf(b, rest[:length]), weights, output)
					rest = rest[length:]
				}
			}
		}
		if exact {
			add(&b.shape.Curvature().Code, multiplier, 1)
		}
		switch {
		case !fitted:
		case e.outer == nil && b.shape.IsSquare:
			add(b.shape.GaussNewton(), share, e.args.objective)
		case e.outer != nil && e.isOuter(t, b):
			add(&b.shape.Loss().GaussNewton, share, e.args.objective)
		}
		for _, pair := range pairs {
			places = places[b.pairLength(pair):]
		}
	}
	w.check(partial)
}

// termWeights returns the column of each term's weight in the Lagrangian.
func (w *worker) termWeights(b block, multiplier []float64) []float64 {
	functions, own := partOf(b, b.function), partOf(b, b.weight)
	weights := w.weights[:max(len(functions), len(own))]
	if len(functions) == 1 {
		vec.Scale(weights, multiplier[functions[0]], own)
		return weights
	}
	vec.Gather(weights, multiplier, functions)
	if len(own) == 1 {
		vec.Scale(weights, own[0], weights)
	} else {
		vec.Mul(weights, weights, own)
	}
	return weights
}
