package sparsemat_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/james-bowman/sparse"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lsqp/lsqp/sparsemat"
)

// eachRandom tests on matrices with repeated triplets and empty rows. Their
// values are small integers, so that sums are exact in any order.
func eachRandom(t *testing.T, test func(a *sparsemat.CSR, dense *mat.Dense, coo *sparse.COO)) {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		rows, cols := 1+random.IntN(9), 1+random.IntN(9)
		dense := mat.NewDense(rows, cols, nil)
		is, js, values := []int{}, []int{}, []float64{}
		for range random.IntN(2 * rows * cols) {
			i, j, value := random.IntN(rows), random.IntN(cols), float64(random.IntN(19)-9)
			is, js, values = append(is, i), append(js, j), append(values, value)
			dense.Set(i, j, dense.At(i, j)+value)
		}
		a, err := sparsemat.FromTriplets(rows, cols, is, js, values)
		if err != nil || a.Validate() != nil || !mat.Equal(a, dense) {
			t.Fatalf("triplets %v %v %v give %v, %v", is, js, values, a, err)
		}
		test(a, dense, sparse.NewCOO(rows, cols, is, js, values))
	}
}

// ramp returns -2, -1, 0, 1 and so on.
func ramp(n int) []float64 {
	v := make([]float64, n)
	for k := range v {
		v[k] = float64(k - 2)
	}
	return v
}

func TestProductsMatchDense(t *testing.T) {
	eachRandom(t, func(a *sparsemat.CSR, dense *mat.Dense, _ *sparse.COO) {
		x, y := ramp(a.Cols), ramp(a.Rows)
		var ax, aty mat.VecDense
		ax.MulVec(dense, mat.NewVecDense(a.Cols, x))
		aty.MulVec(dense.T(), mat.NewVecDense(a.Rows, y))
		whole, part, sum := ramp(a.Rows), ramp(a.Rows), ramp(a.Cols)
		lo, hi := a.Rows/3, 2*a.Rows/3
		a.MulVec(whole, x)
		a.MulVecRows(part, x, lo, hi)
		a.AddMulTransVec(sum, y)
		floats.Sub(sum, x)
		if !slices.Equal(whole, ax.RawVector().Data) || !slices.Equal(part, slices.Concat(y[:lo], whole[lo:hi], y[hi:])) ||
			!slices.Equal(sum, aty.RawVector().Data) {
			t.Fatalf("%v: products %v, %v and %v", dense, whole, part, sum)
		}
	})
}

func TestTransposeMatchesDense(t *testing.T) {
	eachRandom(t, func(a *sparsemat.CSR, dense *mat.Dense, _ *sparse.COO) {
		pattern, source := a.Transpose()
		at := sparsemat.NewCSR(pattern)
		for k, entry := range source {
			at.Values[k] = a.Values[entry]
		}
		if at.Validate() != nil || !mat.Equal(at, dense.T()) {
			t.Fatalf("%v has the transpose %v", dense, at.ToDense())
		}
	})
}

func TestConversions(t *testing.T) {
	eachRandom(t, func(a *sparsemat.CSR, dense *mat.Dense, coo *sparse.COO) {
		if !mat.Equal(a.ToDense(), dense) || !mat.Equal(a.ToSparse(), dense) {
			t.Fatalf("%v changed on the way out", dense)
		}
		for _, m := range []mat.Matrix{dense, dense.T(), a.T(), coo, a.ToSparse(), a.ToSparse().ToCSC(), a.ToSparse().ToDOK()} {
			if got, err := sparsemat.FromMatrix(m); err != nil || got.Validate() != nil || !mat.Equal(got, mat.DenseCopyOf(m)) {
				t.Fatalf("%T of %v gives %v, %v", m, dense, got, err)
			}
		}
	})
}

func TestValuesAreSharedOnlyInOrder(t *testing.T) {
	sorted := sparse.NewCSR(1, 3, []int{0, 2}, []int{0, 2}, []float64{1, 2})
	a, _ := sparsemat.FromMatrix(sorted)
	a.ToSparse().Set(0, 2, 7)
	if sorted.At(0, 2) != 7 {
		t.Error("the values were copied")
	}
	b, _ := sparsemat.FromMatrix(sparse.NewCSR(1, 3, []int{0, 2}, []int{2, 0}, []float64{2, 1}))
	if !slices.Equal(b.Index, []int32{0, 2}) || !slices.Equal(b.Values, []float64{1, 2}) {
		t.Errorf("columns %v, values %v", b.Index, b.Values)
	}
}

func TestBadInputIsNamed(t *testing.T) {
	triplets := func(rows int, i, j []int, values ...float64) error {
		_, err := sparsemat.FromTriplets(rows, 2, i, j, values)
		return err
	}
	pattern := func(start []int32, index ...int32) error {
		return (&sparsemat.Pattern{Rows: 2, Cols: 2, Start: start, Index: index}).Validate()
	}
	for want, err := range map[string]error{
		"triplet 1: (0, 2) is outside": triplets(2, []int{0, 0}, []int{1, 2}, 1, 1),
		"triplet 0: (-1, 0)":           triplets(2, []int{-1}, []int{0}, 1),
		"but 0 column indices":         triplets(2, []int{0}, nil, 1),
		"but 0 values":                 triplets(2, []int{0}, []int{0}),
		"a -1×2 matrix":                triplets(-1, nil, nil),
		"2 row starts":                 pattern([]int32{0, 0}),
		"row 0: entries run":           pattern([]int32{0, 3, 1}, 0),
		"row 1: column 2 is outside":   pattern([]int32{0, 0, 1}, 2),
		"column 0 follows column 1":    pattern([]int32{0, 2, 2}, 1, 0),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func ExampleNewPattern() {
	// The Jacobian of (x₀·x₂, x₁), in the order in which it is computed.
	pattern, entries, _ := sparsemat.NewPattern(2, 3, []int{1, 0, 0}, []int{1, 2, 0})
	x, values := []float64{5, 6, 7}, make([]float64, pattern.Nonzeros())
	for k, derivative := range []float64{1, x[0], x[2]} {
		values[entries[k]] += derivative
	}
	fmt.Println(pattern.Start, pattern.Index, values)
	// Output: [0 2 3] [0 2 1] [7 5 1]
}
