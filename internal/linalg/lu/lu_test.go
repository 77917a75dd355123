package lu

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lsqp/lsqp/internal/linalg/vec"
	"github.com/lsqp/lsqp/sparsemat"
)

// banded returns a random matrix whose diagonal has the given size.
func banded(t *testing.T, random *rand.Rand, n int, diagonal float64) *sparsemat.CSR {
	t.Helper()
	var rows, columns []int
	var values []float64
	for i := range n {
		rows, columns, values = append(rows, i), append(columns, i), append(values, diagonal)
		for _, j := range [...]int{i ^ 1, i + 2, i - 3} {
			if j >= 0 && j < n {
				value := 0.2 * random.NormFloat64()
				if j == i^1 {
					value += 2
				}
				rows, columns, values = append(rows, i), append(columns, j), append(values, value)
			}
		}
	}
	a, err := sparsemat.FromTriplets(n, n, rows, columns, values)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

// One factor takes values that keep its pivots, and values that need others.
func TestSolvesAfterNewValues(t *testing.T) {
	for seed := range uint64(30) {
		random, n := rand.New(rand.NewPCG(seed, 1)), 2+10*int(seed)
		f, err := Analyze(banded(t, random, n, 1).Pattern, 100*n)
		if err != nil {
			t.Fatal(err)
		}
		for _, diagonal := range []float64{5, 6, 1e-12, 5} {
			a, want := banded(t, random, n, diagonal), make([]float64, n)
			if err := f.Factorize(a); err != nil {
				t.Fatal(seed, err)
			}
			for j := range want {
				want[j] = random.NormFloat64()
			}
			x, y := make([]float64, n), make([]float64, n)
			a.MulVec(x, want)
			a.AddMulTransVec(y, want)
			f.Solve(x)
			f.SolveTransposed(y)
			vec.Sub(x, x, want)
			vec.Sub(y, y, want)
			if worst := math.Max(vec.MaxAbs(x), vec.MaxAbs(y)); !(worst < 1e-9) {
				t.Errorf("seed %d, diagonal %g: error %g", seed, diagonal, worst)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	a := banded(t, rand.New(rand.NewPCG(1, 1)), 200, 5)
	if _, err := Analyze(a.Pattern, 200); !errors.Is(err, ErrFill) {
		t.Errorf("too little room gives %v", err)
	}
	f, err := Analyze(a.Pattern, 1e5)
	if err != nil {
		t.Fatal(err)
	}
	singular := &sparsemat.CSR{Pattern: a.Pattern, Values: slices.Clone(a.Values)}
	_, row := singular.Row(50)
	clear(row)
	if first, second := f.Factorize(a), f.Factorize(singular); first != nil || !errors.Is(second, ErrSingular) {
		t.Errorf("errors %v and %v", first, second)
	}
}

func TestAnInterruptEndsAFactorizationAndSpoilsNoLaterOne(t *testing.T) {
	a := banded(t, rand.New(rand.NewPCG(1, 2)), 1000, 10)
	f, err := Analyze(a.Pattern, 1<<20)
	if err != nil {
		t.Fatal(err)
	}
	for _, stopped := range []bool{true, false, true, false} {
		f.Interrupt = func() bool { return stopped }
		if err := f.Factorize(a); errors.Is(err, ErrInterrupted) != stopped || !stopped && err != nil {
			t.Fatalf("the error %v, with an interrupt of %v", err, stopped)
		}
	}
}
