package kkt

import (
	"math"

	"github.com/lsqp/lsqp/internal/linalg/vec"
)

// A search for negative curvature takes at most probeSteps, with projections that
// are accurate to probeAccuracy.
const probeSteps, probeAccuracy = 30, 1e-4

// projected is conjugate gradients along the rows (Gould, Hribar and Nocedal, 2001).
// It projects by solving with a convex stand-in for B, and differs from that solve
// by the excess E of B over the stand-in. Its directions keep the rows, so each one
// tests the curvature.
type projected struct {
	system, standIn curvature
	project         func(dst, r []float64)
	// The stand-in's matrix takes the direction p to w. The vectors r and u have
	// entries for the rows too.
	r, u, p, w, excess []float64
}

func (r *refiner) newProjected(system, standIn curvature, project func(dst, r []float64)) *projected {
	c := &r.conjugate
	if c.r == nil {
		c.r, c.u = make([]float64, r.n+r.m), make([]float64, r.n+r.m)
		c.p, c.w, c.excess = make([]float64, r.n), make([]float64, r.n), make([]float64, r.n)
	}
	c.system, c.standIn, c.project = system, standIn, project
	clear(c.r)
	return c
}

// mulExcess sets excess = E x, in the entries that are not pinned.
func (r *refiner) mulExcess(c *projected, x []float64) {
	c.system.MulHessian(c.excess, x)
	c.standIn.MulHessian(r.curved, x)
	for j, d := range r.blocks.Diagonal[:r.n] {
		if c.excess[j] -= r.curved[j]; d == vec.Inf {
			c.excess[j] = 0
		}
	}
}

// descend improves x, whose residual is c.r, and returns the share of the error that
// is left. It stops at a curvature below −slack times the stand-in's.
func (r *refiner) descend(c *projected, x []float64, accuracy, slack float64, steps int) (left float64, concave bool) {
	pool, residual, u := r.work.Pool, c.r[:r.n], c.u[:r.n]
	c.project(c.u, c.r)
	rho := pool.Dot(residual, u)
	pool.Copy(c.p, u)
	pool.Copy(c.w, residual)
	first := rho
	if !(first > 0) {
		return 0 * first, false
	}
	for ; steps > 0 && rho > accuracy*accuracy*first && !r.work.Stopped(); steps-- {
		r.mulExcess(c, c.p)
		own := pool.Dot(c.p, c.w)
		pool.AddScaled(c.excess, c.excess, 1, c.w)
		sigma := pool.Dot(c.p, c.excess)
		if !(sigma > 0) {
			return math.Sqrt(rho / first), sigma <= -slack*own
		}
		pool.AddScaled(x, x, rho/sigma, c.p)
		pool.AddScaled(residual, residual, -rho/sigma, c.excess)
		c.project(c.u, c.r)
		next := pool.Dot(residual, u)
		pool.AddScaled(c.p, u, next/rho, c.p)
		pool.AddScaled(c.w, residual, next/rho, c.w)
		rho = next
	}
	return math.Sqrt(max(0, rho) / first), false
}

// stored is the part of B that the blocks hold.
type stored struct{ *Blocks }

func (s stored) MulHessian(dst, d []float64) {
	if clear(dst); s.Hessian != nil {
		s.Hessian.MulRange(dst, d, 0, len(d))
	}
	for j, base := range s.base {
		dst[j] += (s.shift + s.primal) * base * d[j]
	}
}

// solveProjected solves with a Hessian that is an operator, and the factor of its
// stored approximation.
func (r *refiner) solveProjected(system curvature, x, rhs []float64, accuracy float64) float64 {
	pool := r.work.Pool
	if first := r.begin(system, x, rhs); !(first > 0) {
		return first
	}
	c := r.newProjected(system, stored{&r.blocks}, func(dst, residual []float64) {
		r.effort.onBlocks++
		r.inverse.Apply(dst, residual)
	})
	// The first move meets the rows at the least cost, and leaves the rest alone.
	if copy(c.r[r.n:], r.residual[r.n:]); r.m > 0 {
		c.project(c.u, c.r)
		pool.AddScaled(x, x, 1, c.u)
		r.measure(system)
		// Taking the duals out of the residual spares its products a cancellation.
		r.takeDuals(c)
	}
	clear(c.r)
	copy(c.r, r.residual[:r.n])
	var left float64
	if left, r.concave = r.descend(c, x[:r.n], accuracy, 0, maxIterations); r.m > 0 && !r.concave {
		r.measure(system)
		r.takeDuals(c)
	}
	return left
}

// takeDuals gives the solution the duals that best balance its residual.
func (r *refiner) takeDuals(c *projected) {
	c.project(c.u, r.residual)
	r.work.Pool.AddScaled(r.x[r.n:], r.x[r.n:], 1, c.u[r.n:])
	r.measure(c.system)
}

// probe searches the whole space along the rows for negative curvature, from a
// vector without a pattern. The blocks must have been prepared.
func (r *refiner) probe(system curvature) (concave bool) {
	if !r.Iterative() || r.convex {
		return false
	}
	x, rhs := make([]float64, r.n+r.m), make([]float64, r.n+r.m)
	for j, weight := range r.blocks.Weights[:r.n] {
		if weight > 0 {
			rhs[j] = math.Sin(float64(j+1)*float64(j%97+2)) / math.Sqrt(weight)
		}
	}
	switch {
	case r.projects():
		r.solveProjected(system, x, rhs, probeAccuracy*probeAccuracy)
		return r.concave
	case r.m == 0:
		r.solveSymmetric(system, x, rhs, probeAccuracy*probeAccuracy, false)
		return r.concave
	}
	blocks := r.blocks
	defer r.factorize(blocks)
	if !r.factorize(blocks.diagonalStandIn()) {
		return false
	}
	c := r.newProjected(system, stored{&r.blocks}, func(dst, residual []float64) {
		r.solveSymmetric(stored{&r.blocks}, dst, residual, probeAccuracy, false)
	})
	copy(c.r, rhs)
	_, concave = r.descend(c, x[:r.n], 10*probeAccuracy, 100*probeAccuracy, probeSteps)
	r.effort.onBlocks = 0 // a probe is no measure of a step's cost
	return concave
}

// diagonalStandIn returns the blocks with a positive diagonal for B.
func (b *Blocks) diagonalStandIn() Blocks {
	base := make([]float64, len(b.base))
	for j := range base {
		base[j] = b.Hessian.RowSize(j) + (b.shift+b.primal)*b.base[j]
	}
	return Blocks{Jacobian: b.Jacobian, Diagonal: b.Diagonal, shift: 1, base: base, dual: b.dual, unit: b.unit}
}
