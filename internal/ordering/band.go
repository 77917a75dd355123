package ordering

import "slices"

// Band orders a chain-like graph, however its nodes are numbered, in a few
// breadth-first searches. Each component is in reverse Cuthill-McKee order. A
// dominant one is eliminated from both ends towards its middle, which costs no
// fill and lets two threads share the work.
func Band(g *Graph) []int32 {
	n := g.Len()
	s := search{Graph: g, seen: make([]uint8, n), queue: make([]int32, 0, n)}
	limit := g.DenseDegree()
	for i := range int32(n) {
		if g.Degree(i) > limit {
			s.seen[i] = lastPass
		}
	}
	for i := range int32(n) {
		if s.seen[i] == 0 {
			s.component(i)
		}
	}
	return g.appendDense(s.queue)
}

const lastPass = 3

// search runs breadth-first passes. A node belongs to pass p once seen ≥ p.
type search struct {
	*Graph
	seen  []uint8
	queue []int32
}

func (s *search) component(seed int32) {
	first := len(s.queue)
	s.spread(first, 1, seed)
	if size := len(s.queue) - first; size > 2 {
		lo, hi := s.spread(first, 2, s.queue[len(s.queue)-1])
		if 2*size > s.Len() {
			s.spread(first, lastPass, s.queue[lo:hi]...)
		}
	}
	slices.Reverse(s.queue[first:])
}

// spread rewrites the queue from first on with the nodes in order of distance
// from the roots. It returns the level that held the middle of the old queue.
func (s *search) spread(first int, pass uint8, roots ...int32) (middleLo, middleHi int) {
	middle := (first + len(s.queue)) / 2
	queue, seen := append(s.queue[:first], roots...), s.seen
	for _, root := range queue[first:] {
		seen[root] = pass
	}
	for lo, hi := first, len(queue); lo < hi; lo, hi = hi, len(queue) {
		if lo <= middle {
			middleLo, middleHi = lo, hi
		}
		for _, i := range queue[lo:hi] {
			for _, j := range s.Neighbours(i) {
				if seen[j] < pass {
					seen[j] = pass
					queue = append(queue, j)
				}
			}
		}
	}
	s.queue = queue
	return middleLo, middleHi
}
