package kkt

import (
	"github.com/lsqp/lsqp/internal/dense"
	"github.com/lsqp/lsqp/internal/qp"
	"github.com/lsqp/lsqp/internal/vec"
	"github.com/lsqp/lsqp/lbfgs"
)

// LowRank is the System for an L-BFGS matrix B = D − W N⁻¹Wᵀ. It factors the
// matrix with D alone, and adds the rest by the Woodbury identity.
type LowRank struct {
	refiner
	b *lbfgs.Matrix
	// columns holds W with pinned rows zeroed, and images the solves with it.
	columns, images [][]float64
	rank            int
	capacitance     *dense.LU
	weights         []float64
}

// NewLowRank returns the system for b, on a matrix analysed without a Hessian.
func NewLowRank(k *Matrix, b *lbfgs.Matrix) *LowRank {
	return &LowRank{refiner: newRefiner(k), b: b}
}

// Factor implements System.
func (s *LowRank) Factor(jacobian *qp.Jacobian, diagonal []float64) bool {
	if !s.FactorDefinite(s.b.Diagonal(), jacobian, diagonal, 1e-13) {
		return false
	}
	compact := s.b.Compact()
	s.reserve(compact.Rank())
	if s.rank == 0 {
		return true
	}
	for i, column := range s.columns[:s.rank] {
		compact.Column(column, i)
		for j, weight := range diagonal[:s.n] {
			if weight == qp.Inf {
				column[j] = 0
			}
		}
		clear(s.images[i][copy(s.images[i], column):])
		s.factor.Solve(s.images[i])
	}
	entries := s.capacitance.Resize(s.rank)
	compact.FillN(entries)
	for i, image := range s.images[:s.rank] {
		vec.PanelDots(s.weights[:s.rank], s.columns[:s.rank], 0, image[:s.n])
		row := entries[i*s.rank:][:s.rank]
		vec.AddScaled(row, row, -1, s.weights)
	}
	return s.capacitance.Factor()
}

func (s *LowRank) reserve(rank int) {
	if rank > len(s.columns) {
		s.capacitance, s.weights = dense.NewLU(rank), make([]float64, rank)
	}
	for len(s.columns) < rank {
		s.columns = append(s.columns, make([]float64, s.n))
		s.images = append(s.images, make([]float64, s.n+s.m))
	}
	s.rank = rank
}

// Solve implements System.
func (s *LowRank) Solve(x, rhs []float64, accuracy float64) float64 {
	return s.refine(s, x, rhs, accuracy)
}

func (s *LowRank) solveOnce(x []float64) {
	s.factor.Solve(x)
	if s.rank == 0 {
		return
	}
	weights := s.weights[:s.rank]
	vec.PanelDots(weights, s.columns[:s.rank], 0, x[:s.n])
	s.capacitance.Solve(weights)
	vec.AddPanel(x, s.images[:s.rank], 0, weights)
}

// MulHessian implements System.
func (s *LowRank) MulHessian(dst, d []float64) { s.b.MulVec(dst, d) }
