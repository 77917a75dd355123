package ampl_test

import (
	"io"
	"math"
	"testing"

	"github.com/lsqp/lsqp/largescale"
	"github.com/lsqp/lsqp/nlp/ampl"
)

// BenchmarkParse uses as many threads as the flag -cpu gives.
func BenchmarkParse(b *testing.B) {
	for _, name := range []string{"dtoc1nd", "eg3", "lukvle1", "lukvle6"} {
		problem, start, err := largescale.New(name, 0)
		if err != nil {
			b.Fatal(err)
		}
		text := write(b, &ampl.Model{Problem: problem, Start: start})
		for k, data := range [][]byte{[]byte(text), []byte(flavours[0].encode(text))} {
			b.Run(name+[]string{"/text", "/binary"}[k], func(b *testing.B) {
				b.SetBytes(int64(len(data)))
				b.ReportAllocs()
				for b.Loop() {
					if _, err := ampl.Parse(data, ampl.ReadOptions{}); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

func BenchmarkWriteSolution(b *testing.B) {
	values := make([]float64, 10_000)
	for j := range values {
		values[j] = math.Sin(float64(j))
	}
	for b.Loop() {
		if err := ampl.WriteSolution(io.Discard, nil, ampl.Solution{X: values, RowMultipliers: values}); err != nil {
			b.Fatal(err)
		}
	}
}
