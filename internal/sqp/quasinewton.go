package sqp

import (
	"github.com/lsqp/lsqp/cdqp"
	"github.com/lsqp/lsqp/internal/parallel"
	"github.com/lsqp/lsqp/internal/qp"
	"github.com/lsqp/lsqp/lbfgs"
	"github.com/lsqp/lsqp/nlp"
)

// quasiNewton is the L-BFGS model of the Lagrangian's Hessian.
type quasiNewton struct {
	run          *Run
	matrix       *lbfgs.Matrix
	engine       *cdqp.Engine
	step, change []float64
}

func newQuasiNewton(r *Run) *quasiNewton {
	matrix := lbfgs.New(r.N, r.Settings.Memory)
	matrix.UsePool(r.Work.Pool)
	return &quasiNewton{
		run: r, matrix: matrix, step: make([]float64, r.N), change: make([]float64, r.N),
		engine: cdqp.NewEngine(matrix, r.M, r.Settings.Factorization == nlp.FactorizationNone, r.Work),
	}
}

func (q *quasiNewton) Engine() qp.Engine { return q.engine }
func (q *quasiNewton) Reach() float64    { return 10 }
func (q *quasiNewton) Shortest() float64 { return 1e-10 }
func (q *quasiNewton) Damped() bool      { return false }
func (q *quasiNewton) Prepare()          {}

func (q *quasiNewton) Mul(dst, d []float64) { q.matrix.MulVec(dst, d) }

// Reset scales B so that a free step would be about as long as x.
func (q *quasiNewton) Reset() {
	r, scale := q.run, 1.0
	if gradient := r.Work.Pool.MaxAbs(r.Current.Gradient); gradient > 0 {
		scale = max(1e-4, gradient/max(1, r.Work.Pool.MaxAbs(r.Current.X())))
	}
	q.matrix.Reset(scale)
	q.engine.Reset()
}

// Learn updates B with the change of the Lagrangian's gradient at the new duals.
func (q *quasiNewton) Learn(_ *qp.Estimate, move Move) {
	parallel.For(q.run.Work.Pool, q.run.N, q, func(q *quasiNewton, lo, hi int) {
		r := q.run
		now, before := r.Current, r.Trial
		now.Jacobian.MulTransRange(q.change, r.Dual[r.N:], lo, hi)
		before.Jacobian.MulTransRange(q.step, r.Dual[r.N:], lo, hi)
		for j := lo; j < hi; j++ {
			q.change[j] = (now.Gradient[j] - before.Gradient[j]) + (q.change[j] - q.step[j])
			q.step[j] = now.Values[j] - before.Values[j]
			if q.step[j] == 0 && r.Lower[j] == r.Upper[j] {
				q.change[j] = 0
			}
		}
	})
	q.matrix.UpdateAfterSearch(q.step, q.change, move.Length)
}

// Stiffen first drops the pairs, and after that shortens the step.
func (q *quasiNewton) Stiffen(*qp.Estimate) {
	if q.matrix.Pairs() > 0 {
		q.matrix.Forget()
		return
	}
	q.matrix.Scale(10)
	clear(q.run.Dual)
}
