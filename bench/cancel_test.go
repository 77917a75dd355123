package bench

import (
	"context"
	"testing"
	"time"

	"github.com/lsqp/lsqp"
	"github.com/lsqp/lsqp/largescale"
	"github.com/lsqp/lsqp/nlp"
)

// BenchmarkDeadline reports how late a solve of 10⁵ variables returns, at worst,
// for deadlines that fall in its set-up and in its subproblems.
func BenchmarkDeadline(b *testing.B) {
	for _, name := range []string{"dtoc1nd", "eg3", "lukvli6"} {
		p, start, err := largescale.New(name, 100_000)
		if err != nil {
			b.Fatal(err)
		}
		for mode, settings := range map[string]*nlp.Settings{
			"exact": {}, "lbfgs": {Hessian: nlp.HessianLBFGS}, "matrix-free": {Factorization: nlp.FactorizationNone},
		} {
			b.Run(name+"/"+mode, func(b *testing.B) {
				var worst time.Duration
				for b.Loop() {
					for limit := time.Millisecond; limit < time.Second; limit *= 3 {
						ctx, cancel := context.WithTimeout(b.Context(), limit)
						began := time.Now()
						if _, err := lsqp.Solve(ctx, p, start, settings); err != nil {
							b.Fatal(err)
						}
						worst = max(worst, time.Since(began)-limit)
						cancel()
					}
				}
				b.ReportMetric(worst.Seconds()*1000, "ms-late")
			})
		}
	}
}
