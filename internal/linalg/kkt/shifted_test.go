package kkt

import (
	"testing"

	"github.com/lsqp/lsqp/internal/linalg"
	"github.com/lsqp/lsqp/sparsemat"
)

func TestAHeavyPrimalRegularisationEndsOnceSolvesAreEasy(t *testing.T) {
	// Two rows hold the same variable, so they can be met only at the same value.
	jacobian := linalg.NewJacobian(&sparsemat.Pattern{Rows: 2, Cols: 1, Start: []int32{0, 1, 2}, Index: []int32{0, 0}})
	copy(jacobian.Values, []float64{1, 1})
	for second, lasts := range map[float64]bool{1: false, 1.0002: true} {
		s, heavy := NewShifted(1, 2, nil), regularizations()[2]
		s.Matrix, s.Metric[0] = NewMatrix(nil, jacobian.Pattern, Options{MaxFlops: 1e9}, &linalg.Work{}), 1
		s.regular, s.lease, s.left = heavy, firstLease, firstLease
		for range 2 * firstLease {
			if !s.Factor(jacobian, make([]float64, 3)) {
				t.Fatal("the factorization failed")
			}
			s.Solve(make([]float64, 3), []float64{0, 1, second}, 1e-6)
		}
		if (s.regular == heavy) != lasts {
			t.Errorf("with the rows at 1 and %v, the regularisation is %v", second, s.regular)
		}
	}
}
