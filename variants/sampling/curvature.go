package sampling

import (
	"math"

	"github.com/lsqp/lsqp/internal/sqp"
	"github.com/lsqp/lsqp/internal/vec"
	"github.com/lsqp/lsqp/lbfgs"
)

// maxJump bounds the curvature of a pair, as a multiple of H's along its step.
// A larger one is due to a kink, which is the samples' business.
const maxJump = 100

// curvature maintains H. Gradients jump at kinks, so it learns from the changes
// of the aggregate gradient −Hd, which varies smoothly along them.
type curvature struct {
	run    *sqp.Run
	matrix *lbfgs.Matrix
	// step is the last move, and pull the Hd that it started from, if pending.
	step, pull, curved []float64
	pending            bool
}

func newCurvature(run *sqp.Run, matrix *lbfgs.Matrix) curvature {
	vector := func() []float64 { return make([]float64, len(matrix.Diagonal())) }
	return curvature{run: run, matrix: matrix, step: vector(), pull: vector(), curved: vector()}
}

// reset scales H so that a free step would be about as long as x.
func (c *curvature) reset(feasible bool) {
	p := c.run.Current
	slope := vec.MaxAbs(p.Gradient)
	if !feasible {
		slope = vec.MaxAbs(p.Jacobian.Values)
	}
	c.matrix.Reset(max(1e-4, slope/max(1, vec.MaxAbs(p.X()))))
	c.pending = false
}

// interrupt drops the pending pair: aggregates at two radii do not compare.
func (c *curvature) interrupt() { c.pending = false }

// learn follows a move along a share of the direction. The first phase only
// scales H, as a trust region would.
func (c *curvature) learn(d *direction, length float64, feasible bool) {
	run := c.run
	if !feasible {
		factor := 0.25
		if length < 1 {
			factor = min(10, 1/length)
		}
		c.matrix.Reset(min(1e12, max(1e-12, factor*c.matrix.Diagonal()[0])))
		return
	}
	if c.pending {
		change := c.pull
		vec.AddScaled(change[:run.N], change, -1, d.pull)
		c.matrix.MulVec(c.curved, c.step)
		if math.Sqrt(vec.Dot(change, change)) <= maxJump*math.Sqrt(vec.Dot(c.curved, c.curved)) {
			c.matrix.Update(c.step, change)
		}
	}
	vec.AddScaled(c.step[:run.N], run.Current.X(), -1, run.Trial.X())
	copy(c.pull, d.pull)
	c.pending = true
}
