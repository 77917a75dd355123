package nlfile

import "github.com/lsqp/lsqp/internal/shape"

// span is a part of a file that is parsed on its own: whole segments, or some
// operands of a long sum, which leave a hole in their segment.
type span struct {
	start, end int

	// For the operands of a sum: how many, and the symbol that stands for their total.
	operands, symbol int

	// For segments: their holes in order, and by how many operands those
	// shorten the sum at each offset.
	holes     []*span
	shortened map[int]int

	content
}

// splitter cuts a file into spans. The cuts depend on the file alone. It does
// not report faults: it leaves the rest of the file to the last span, whose
// parser meets them too.
type splitter struct {
	scanner
	header  *Header
	size    int // of a span, roughly
	symbols int
	emit    func(*span)
	current *span
}

// spanSize is large enough for long batches, and small enough for the threads
// to share the work evenly.
func spanSize(fileSize int) int { return max(48<<10, min(fileSize/32, 256<<10)) }

func (s *splitter) split() {
	s.current = &span{start: s.pos}
	for len(s.data)-s.current.start > s.size && s.pos < len(s.data) {
		if s.pos-s.current.start >= s.size/2 {
			s.cut()
		} else if !s.leap() {
			s.skipSegment()
		}
	}
	s.pos = len(s.data)
	s.cut()
}

func (s *splitter) cut() {
	s.current.end = s.pos
	s.emit(s.current)
	s.current = &span{start: s.pos}
}

// leap moves to the last segment of a text file that starts within a span's
// length, unless that is the segment in hand.
func (s *splitter) leap() bool {
	for pos := s.current.start + s.size; !s.binary && pos > s.pos; pos-- {
		if startsSegment[s.data[pos]] && s.data[pos-1] == '\n' {
			s.pos = pos
			return true
		}
	}
	return false
}

// No other line of a text file starts with one of these letters.
var startsSegment = [256]bool{
	'C': true, 'O': true, 'V': true, 'J': true, 'G': true, 'S': true, 'F': true, 'L': true,
	'x': true, 'd': true, 'r': true, 'b': true, 'k': true, 'K': true,
}

func (s *splitter) skipSegment() {
	switch letter := s.letter(); {
	case letter == 'C' || letter == 'O' || letter == 'V':
		s.skipDefinition(letter)
	case s.binary:
		s.skipBinaryTable(letter)
	}
	data, pos := s.data, s.pos
	for !s.binary && pos < len(data) && !(startsSegment[data[pos]] && data[pos-1] == '\n') {
		// Tables hold few letters, and only letters have this bit.
		if pos+8 <= len(data) && littleEndian.Uint64(data[pos:])&0x4040404040404040 == 0 {
			pos += 7
		}
		pos++
	}
	s.pos = pos
}

func (s *splitter) skipDefinition(letter byte) {
	s.integer()
	linear := 0
	if letter == 'V' {
		linear = s.count()
	}
	if letter != 'C' {
		s.integer()
	}
	if s.endLine(); s.binary {
		s.skip(linear, s.integerBytes+8)
	} else {
		for range linear {
			s.endLine()
		}
	}
	s.skipExpression()
}

func (s *splitter) skip(items, size int) {
	s.pos += int(min(int64(items)*int64(size), int64(len(s.data)-s.pos)))
}

func (s *splitter) skipBinaryTable(letter byte) {
	switch letter {
	case 'J', 'G':
		s.integer()
		s.skip(s.count(), s.integerBytes+8)
	case 'x', 'd':
		s.skip(s.count(), s.integerBytes+8)
	case 'k', 'K':
		s.skip(s.count(), s.integerBytes)
	case 'S':
		kind, count := s.integer(), s.count()
		if s.name(); kind&realSuffix != 0 {
			s.skip(count, s.integerBytes+8)
		} else {
			s.skip(count, 2*s.integerBytes)
		}
	case 'r':
		s.skipBinaryBounds(s.header.Rows)
	case 'b':
		s.skipBinaryBounds(s.header.Variables)
	default:
		s.pos = len(s.data)
	}
}

func (s *splitter) skipBinaryBounds(count int) {
	for range count {
		switch s.letter() {
		case '0':
			s.skip(2, 8)
		case '1', '2', '4':
			s.skip(1, 8)
		case '3':
		default:
			s.pos = len(s.data)
			return
		}
	}
}

// openSum is a sum whose operands are being skipped. Those since start, which
// number operands, may yet become a span.
type openSum struct {
	offset          int
	owedAfter, left int // the operands owed after the sum, and of the sum
	start, operands int
	holes           int // in the segment when the run began
}

// skipExpression skips an expression, and makes spans of its long sums.
func (s *splitter) skipExpression() {
	const shortList = 32 // operands; shorter sums are only cut inside their operands
	var buffer [8]openSum
	sums := buffer[:0]
	for owed := 1; owed > 0 && s.pos < len(s.data); {
		boundary := 0
		if len(sums) > 0 {
			boundary = sums[len(sums)-1].boundary()
		}
		if owed = s.skipCommonTokens(owed, boundary); owed > boundary {
			start := s.pos
			o, operands := s.skipToken()
			if owed += operands - 1; o == (operator{shape.Sum, list}) && operands > shortList {
				sums = append(sums, openSum{
					offset: start, owedAfter: owed - operands, left: operands, start: s.pos, holes: len(s.current.holes),
				})
			}
		}
		for len(sums) > 0 && owed == sums[len(sums)-1].boundary() && s.fault == nil {
			sum := &sums[len(sums)-1]
			if s.endOperand(sum); sum.left > 0 {
				break
			}
			sums = sums[:len(sums)-1]
		}
	}
}

// boundary is the number of operands owed once the sum's next one has ended.
func (sum *openSum) boundary() int { return sum.owedAfter + sum.left - 1 }

func (s *splitter) endOperand(sum *openSum) {
	sum.left--
	sum.operands++
	c, length := s.current, s.pos-sum.start
	switch {
	case len(c.holes) > sum.holes: // holes do not nest
	case length >= s.size:
		hole := &span{start: sum.start, end: s.pos, operands: sum.operands, symbol: s.symbols}
		s.symbols++
		if c.holes = append(c.holes, hole); c.shortened == nil {
			c.shortened = make(map[int]int)
		}
		c.shortened[sum.offset] += sum.operands - 1
		s.emit(hole)
	default:
		return
	}
	sum.start, sum.operands, sum.holes = s.pos, 0, len(c.holes)
}

func (s *splitter) skipToken() (o operator, operands int) {
	start := s.pos
	switch s.letter() {
	case 'o':
		return s.operator()
	case 'v':
		s.integer()
		s.endLine()
	default:
		s.pos = start
		s.constant()
	}
	return o, 0
}

// skipCommonTokens skips leaves and plain operators until only floor operands
// are owed.
func (s *splitter) skipCommonTokens(owed, floor int) int {
	data, pos := s.data, s.pos
	for owed > floor && pos+9 <= len(data) {
		letter, arity, next := data[pos], int8(0), 0
		switch {
		case !s.binary:
			if letter == 'o' {
				code, end := digits(data, pos+1)
				if end > pos+1 && end <= pos+3 && code < codeLimit {
					arity = plainArity[code]
				}
				next = nextLine(data, end)
			} else {
				next = nextLine(data, pos+2)
			}
		case s.encoding != usualBinary:
			return owed
		case letter == 'n':
			next = pos + 9
		case letter == 's':
			next = pos + 3
		default:
			if code := littleEndian.Uint32(data[pos+1:]); letter == 'o' && code < codeLimit {
				arity = plainArity[code]
			}
			next = pos + 5
		}
		if arity == 0 && letter != 'v' && letter != 'n' && letter != 's' {
			break
		}
		pos, owed = next, owed+int(arity)-1
	}
	s.pos = pos
	return owed
}
