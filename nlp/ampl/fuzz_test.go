package ampl_test

import (
	"strings"
	"testing"

	"github.com/lsqp/lsqp/nlp/ampl"
)

// FuzzParse requires that whatever is accepted can be evaluated and written.
func FuzzParse(f *testing.F) {
	for _, text := range []string{
		tour(f),
		objectiveFile(2, "o54 3 o64 2 n1 n0.5 n2 v0 o35 o22 v0 v1 o43 v0 o11 2 v0 v1 o75 2 v0 o60 2 v1 n1"),
		objectiveFile(2, "o5 o54 40 "+strings.Repeat("o2 v0 o41 v1 ", 40)+"n2.5"),
	} {
		f.Add([]byte(text))
		f.Add([]byte(flavours[0].encode(text)))
		f.Add([]byte(flavours[6].encode(text)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := ampl.Parse(data, ampl.ReadOptions{Threads: 1, RelaxIntegrality: true})
		if err != nil {
			return
		}
		atStart(t, m).Evaluator.Explain(m.Start, 5)
		write(t, m)
	})
}

func FuzzReadSolution(f *testing.F) {
	f.Add([]byte(writeSolution(f, nil, sampleSolution())))
	f.Add([]byte("m\n\nOptions\n5\n1\n3\n0\n0\n0\n1\n1\n1e-6\n2\nobjno 0 0\nsuffix 0 1 8 4 1\nsstatus\nlow\n0 1\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		s, err := ampl.ReadSolution(data)
		if err != nil {
			return
		}
		if again, err := ampl.ReadSolution([]byte(writeSolution(t, nil, s))); err != nil || again.Code != s.Code || len(again.X) != len(s.X) {
			t.Errorf("%+v comes back as %+v, %v", s, again, err)
		}
	})
}
