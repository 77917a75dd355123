package parallel

import (
	"math"
	"slices"
	"testing"
)

func TestLoopsCoverEachStepOnceAndSumAlike(t *testing.T) {
	for _, n := range []int{0, 1, 2047, 4096, 4097, 70_001} {
		x := make([]float64, n)
		for i := range x {
			x[i] = math.Exp(10 * math.Sin(float64(i)))
		}
		want := (*Pool)(nil).Dot(x, x)
		for _, threads := range []int{1, 2, 8} {
			pool, visits := NewPool(threads), make([]int, n)
			For(pool, n, visits, func(visits []int, lo, hi int) {
				for i := lo; i < hi; i++ {
					visits[i]++
				}
			})
			if slices.ContainsFunc(visits, func(count int) bool { return count != 1 }) {
				t.Errorf("%d steps on %d threads: a step was missed or repeated", n, threads)
			}
			pool.Close()
			if got := pool.Dot(x, x); got != want {
				t.Errorf("%d steps on %d threads: sum %v, want %v", n, threads, got, want)
			}
			pool.Close()
		}
	}
}

func TestWarmLoopsDoNotAllocate(t *testing.T) {
	pool, x := NewPool(2), make([]float64, 10_000)
	defer pool.Close()
	if allocations := testing.AllocsPerRun(10, func() { pool.AddScaled(x, x, pool.Dot(x, x), x) }); allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestAPanicOnAWorkerReachesTheOwner(t *testing.T) {
	pool := NewPool(4)
	defer pool.Close()
	defer func() {
		if cause := recover(); cause != 7 {
			t.Errorf("recovered %v", cause)
		}
	}()
	pool.Run(8, func(chunk, _ int) {
		if chunk == 7 {
			panic(chunk)
		}
	})
}
