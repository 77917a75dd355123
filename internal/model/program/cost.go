package program

import (
	"math"

	"github.com/lsqp/lsqp/internal/eval"
	"github.com/lsqp/lsqp/internal/model/shape"
)

// The work of an operation of a shape and of a stage for one instance, of an entry
// of a form, and of one in a product's rows, in the unit of eval.Costs.
const stepWork, stageWork, formWork, gatherWork = 0.5, 0.15, 0.7, 0.3

// Costs estimates the work and memory of each kind of derivative.
func (e *evaluator) Costs() eval.Costs {
	n := float64(e.variables)
	linking := float64(len(e.linear)+len(e.operand)+2*len(e.chain.gradient.items)) + 4*float64(len(e.order))
	c := eval.Costs{Gradient: n + linking + 2*formWork*float64(e.formEntries)}
	for _, t := range e.tasks {
		for _, b := range t.batches {
			c.Gradient += b.work(&b.shape.Value) + b.work(&b.shape.Gradient)
		}
		if s := t.stages; s != nil {
			c.Gradient += s.work(&s.Value) + s.work(&s.Jacobian)
		}
	}
	if e.differentiateShapes() != nil {
		never := math.Inf(1)
		return eval.Costs{
			Gradient: c.Gradient, Hessian: never, Prepare: never, Product: never,
			HessianNonzeros: never, HessianBytes: never, ProductBytes: never,
		}
	}

	terms, places, cells, nested := e.countSecondTerms()
	functions := e.functionsUnder(nested)
	width := e.gradientWidths(functions)
	var entries, formEntries, kept, outer float64
	for _, f := range functions {
		entries += float64(e.start[f+1] - e.start[f])
		if f >= e.firstForm {
			formEntries += float64(len(e.operandsOf(f)))
		}
	}
	widthOf := func(r int32) float64 {
		if r < e.variables {
			return 1
		}
		return float64(width[r-e.variables])
	}
	counted := newIndexSet(len(e.point))
	for _, own := range nested {
		for _, at := range own {
			if at.row == at.column {
				outer += widthOf(at.row) * (widthOf(at.row) + 1) / 2
			} else {
				outer += widthOf(at.row) * widthOf(at.column)
			}
			counted.add(at.row)
			counted.add(at.column)
		}
		cells += float64(len(own))
	}
	for _, r := range counted.items {
		kept += widthOf(r)
	}

	recurrence := 2 * (cells + entries)
	c.Prepare, c.Product = terms+recurrence, n+4*float64(len(functions))+gatherWork*recurrence+2*formWork*formEntries
	c.Hessian = terms + n + cells + entries + 8*kept + outer
	c.HessianNonzeros = min(cells+outer, n*(n+1)/2)
	shared := 4*places + 8*cells + 8*float64(e.functions())
	c.HessianBytes = shared + 8*n + 8*cells + 20*kept + 4*c.HessianNonzeros
	c.ProductBytes = shared + 12*n + 28*float64(len(functions)) + 16*recurrence
	return c
}

// work estimates the work of running code on a batch.
func (b *batch) work(code *shape.Code) float64 {
	const overhead = 8 // in instances
	return float64(b.count+overhead) * (stepWork*float64(code.Len()) + float64(len(b.entries)+len(code.Outputs)))
}

func (s *stageBatch) work(code *shape.Code) float64 {
	return float64(s.count) * (stageWork*float64(code.Len()) + float64(len(code.Inputs)+len(code.Outputs)))
}

// countSecondTerms returns the work of M and its number of places, the cells of
// the tasks on variables alone, with repeats, and the positions of the others.
func (e *evaluator) countSecondTerms() (work, places, cells float64, nested [][]position) {
	var table placeTable
	for k, t := range e.tasks {
		own := 0.0
		if s := t.stages; s != nil {
			work, own = work+s.work(&s.Hessian), float64(s.count*len(s.Pairs))
		}
		for _, b := range t.batches {
			curvature := b.shape.Curvature()
			if len(curvature.Pairs) > 0 {
				work += b.work(&curvature.Code)
			}
			for _, pair := range curvature.Pairs {
				own += float64(b.pairLength(pair))
			}
		}
		places += own
		if t.level == 0 {
			cells += min(own, float64(e.variables)*float64(e.variables+1)/2)
		} else if _, positions := table.assign(e.Program, &e.tasks[k], new(secondTerms), nil); positions != nil {
			nested = append(nested, positions)
		}
	}
	return work, places, cells, nested
}

// sketch stands for a set of variables: each lane has the least of their hashes
// (Cohen's size estimation). A union takes constant time, however the sets overlap.
type sketch [16]uint32

func (s *sketch) addVariable(j int32) {
	const golden = 0x9E3779B97F4A7C15
	state := uint64(j) * golden * uint64(len(s))
	for lane := 0; lane < len(s); lane += 2 {
		state += golden
		h := (state ^ state>>30) * 0xBF58476D1CE4E5B9 // SplitMix64's mixer
		h = (h ^ h>>27) * 0x94D049BB133111EB
		h ^= h >> 31
		s[lane], s[lane+1] = min(s[lane], uint32(h)), min(s[lane+1], uint32(h>>32))
	}
}

// size estimates the number of variables, within about a quarter.
func (s *sketch) size() float64 {
	sum := 0.0
	for _, least := range s {
		sum -= math.Log1p(-float64(least) / (1 << 32))
	}
	return float64(len(s)-1) / sum
}

// gradientWidths estimates on how many variables each of the functions depends.
// They come after their operands.
func (p *Program) gradientWidths(functions []int32) []float32 {
	width := make([]float32, p.functions())
	sketches := make(map[int32]*sketch)
	// sketchOf recurses no deeper than level zero, since the rest are in sketches.
	var sketchOf func(f int32) *sketch
	sketchOf = func(f int32) *sketch {
		s := sketches[f]
		if s != nil {
			return s
		}
		s = new(sketch)
		for lane := range s {
			s[lane] = math.MaxUint32
		}
		for _, operand := range p.operandsOf(f) {
			if operand < p.variables {
				s.addVariable(operand)
				continue
			}
			for lane, least := range sketchOf(operand - p.variables) {
				s[lane] = min(s[lane], least)
			}
		}
		sketches[f] = s
		return s
	}
	for _, f := range functions {
		direct := float32(len(p.operandsOf(f)) - len(p.inner.of(f)))
		least, most := direct, direct
		for _, entry := range p.inner.of(f) {
			least, most = max(least, width[p.functionAt(entry)]), most+width[p.functionAt(entry)]
		}
		width[f] = least
		if p.level[f] > 0 {
			width[f] = max(least, min(float32(sketchOf(f).size()), most, float32(p.variables)))
		}
	}
	return width
}
