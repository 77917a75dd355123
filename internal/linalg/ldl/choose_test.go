package ldl

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lsqp/lsqp/internal/linalg/ordering"
)

func TestBothWaysOfCountingAgree(t *testing.T) {
	rng, unlimited := rand.New(rand.NewPCG(1, 2)), ordering.Size{Flops: math.Inf(1), Entries: math.Inf(1)}
	for range 100 {
		n := 1 + rng.IntN(200)
		start, index, _ := random(rng, n, 0, rng.IntN(3*n)).compress()
		g, order := ordering.NewGraph(start, index), make([]int32, n)
		for k, i := range rng.Perm(n) {
			order[k] = int32(i)
		}
		counted := newTree(g, order)
		counted.findParents()
		counted = counted.permuted(counted.postorder())
		walked := newTree(g, counted.order)
		if !counted.countColumns(unlimited) || !walked.walk(unlimited) || counted.size() != walked.size() ||
			!slices.Equal(counted.parent, walked.parent) || !slices.Equal(counted.count, walked.count) {
			t.Fatalf("counts %v, want %v", counted.count, walked.count)
		}
	}
}

func TestSolidMeshesAreDissected(t *testing.T) {
	s := control(rand.New(rand.NewPCG(2, 3)), 19, 3)
	start, index, _ := s.compress()
	for _, leading := range []int{0, s.variables} {
		_, plain := ordering.MinDegree(ordering.NewGraph(start, index), ordering.Constraints{
			Variables: leading, Stop: func(ordering.Size) bool { return false },
		})
		if f, _ := solve(t, s, Options{Definite: leading > 0}); f.Flops() > 0.7*plain.Flops {
			t.Errorf("%d leading variables: %g flops, against %g", leading, f.Flops(), plain.Flops)
		}
	}
}

func TestSamplesRefuseOnlyWhatIsHopeless(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	// The core holds most of the cost, and every sample is near it.
	cored := network(rng, 6000)
	for range 10_000 {
		cored.link(rng.IntN(1500), rng.IntN(1500), 1)
	}
	for name, s := range map[string]*sample{"cored": cored, "blocked": blocked(rng), "solid": control(rng, 26, 3)} {
		start, index, _ := s.compress()
		factor, err := Analyze(start, index, Options{Variables: s.variables})
		if err != nil || len(s.rows) < leastSampled {
			t.Fatalf("%s: %d nodes, error %v", name, len(s.rows), err)
		}
		enough := Options{Variables: s.variables, MaxFlops: factor.Flops(), MaxEntries: factor.Nonzeros()}
		if _, err := Analyze(start, index, enough); err != nil {
			t.Errorf("%s: error %v within the limits", name, err)
		}
		search := search{Options: &enough, graph: ordering.NewGraph(start, index), nonzeros: float64(len(index))}
		search.limit = ordering.Size{Flops: factor.Flops() / 1000, Entries: maxEntries}
		if _, hopeless := search.sample(); name == "solid" && !hopeless {
			t.Error("the samples of a solid mesh did not show its cost")
		}
		enough.MaxFlops /= 2
		if _, err := Analyze(start, index, enough); !errors.Is(err, ErrTooCostly) {
			t.Errorf("%s: error %v over the limits", name, err)
		}
	}
}

func TestWideChainsAreSharedByTwoThreads(t *testing.T) {
	const stages, states = 300, 12
	rng, s := rand.New(rand.NewPCG(4, 5)), newSample(stages*states, (stages-1)*states)
	for i := range (stages - 1) * states {
		s.link(s.variables+i, i+states, 1)
		for range 3 {
			s.link(s.variables+i, i-i%states+rng.IntN(states), rng.Float64()/3)
		}
	}
	f, _ := solve(t, s, Options{})
	for _, p := range append(slices.Clone(f.tasks), *f.top) {
		if 10*(p.end-p.first) > 6*len(s.rows) {
			t.Errorf("one part has %d of %d columns", p.end-p.first, len(s.rows))
		}
	}
}
