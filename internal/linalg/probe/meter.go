package probe

import (
	"math/bits"
	"slices"

	"github.com/lsqp/lsqp/internal/linalg"
	"github.com/lsqp/lsqp/internal/linalg/vec"
	"github.com/lsqp/lsqp/sparsemat"
)

// Meter measures a matrix of known pattern with a difference for each colour, after
// Curtis, Powell and Reid (1974).
type Meter struct {
	// Symmetric has the last values that were measured.
	*linalg.Symmetric
	colours []uint8
	count   int
	// dense marks the rows that are too long to read. Their columns say the same.
	dense []bool
	// weights sums, for each entry, the squares of the moves that have measured it.
	weights []float64
	// alike gives all the variables one colour.
	alike []uint8
	miss  []float64
}

func isDense(row []int32) bool { return len(row) > mostColours }

// colour gives a dense variable a colour of its own, and the others the first that no
// variable in their sparse rows has. It returns the number of colours, or 0 for too many.
func colour(colours []uint8, pattern *lists) (count int) {
	var reserved uint64
	for j := range colours {
		if isDense(pattern.row(j)) {
			colours[j], reserved, count = uint8(count), reserved<<1|1, count+1
		}
	}
	taken := make([]uint64, len(colours))
	for j := range colours {
		rows, used := pattern.row(j), reserved
		if isDense(rows) {
			continue
		}
		for _, i := range rows {
			used |= taken[i]
		}
		first := bits.TrailingZeros64(^used)
		colours[j], count = uint8(first), max(count, first+1)
		for _, i := range rows {
			if !isDense(pattern.row(int(i))) {
				taken[i] |= 1 << first
			}
		}
	}
	if count > mostColours {
		return 0
	}
	return count
}

// newMeter takes a symmetric pattern, and room for its colours.
func newMeter(colours []uint8, pattern *lists) *Meter {
	n := len(colours)
	m := &Meter{colours: colours, count: colour(colours, pattern), dense: make([]bool, n), alike: make([]uint8, n), miss: make([]float64, n)}
	if m.count == 0 {
		return nil
	}
	pattern.rewrite(func(dst []int32, i int) []int32 {
		row := pattern.row(i)
		m.dense[i] = isDense(row)
		end, _ := slices.BinarySearch(row, int32(i+1))
		return append(dst, row[:end]...)
	})
	m.Symmetric = linalg.NewSymmetric(&sparsemat.Pattern{Rows: n, Cols: n, Start: pattern.start, Index: slices.Clone(pattern.index)})
	m.weights = make([]float64, len(m.Values))
	return m
}

// Differences returns the number that a measurement takes.
func (m *Meter) Differences() int { return m.count }

// Measure fits each entry to its two differences by least squares, so the longer move
// counts for more. An entry whose differences fail becomes zero.
func (m *Meter) Measure(gradient Gradient) {
	clear(m.Values)
	clear(m.weights)
	for colour := range uint8(m.count) {
		moves, changes := gradient.Difference(m.colours, colour)
		for j, move := range moves {
			if move == 0 {
				continue
			}
			earlier, _ := m.Row(j)
			for e, i := range earlier {
				m.read(m.Start[j]+int32(e), i, j, move, changes)
			}
			later, places := m.Column(j)
			for e, i := range later {
				m.read(places[e], i, j, move, changes)
			}
		}
	}
	for e, weight := range m.weights {
		if weight > 0 {
			m.Values[e] /= weight
		}
	}
}

// read takes row i's change for the effect of variable j, if it can be no other's.
func (m *Meter) read(place, i int32, j int, move float64, changes []float64) {
	if !m.dense[i] || m.dense[j] {
		m.Values[place] += move * changes[i]
		m.weights[place] += move * move
	}
}

// Explains reports whether the measured values foretell, to 1%, the change when all the
// variables move. A missed entry spoils that, and so do noise and kinks.
func (m *Meter) Explains(gradient Gradient) bool {
	moves, changes := gradient.Difference(m.alike, 0)
	if changes == nil {
		return false
	}
	miss := m.miss
	m.MulRange(miss, moves, 0, m.Rows)
	vec.Sub(miss, miss, changes)
	return vec.Dot(miss, miss) <= 1e-4*vec.Dot(changes, changes)
}
