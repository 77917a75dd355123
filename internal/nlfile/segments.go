package nlfile

import (
	"math"

	"github.com/lsqp/lsqp/internal/program"
	"github.com/lsqp/lsqp/internal/shape"
)

// The low bits of a suffix's kind say what it belongs to.
const (
	OnVariables = iota
	OnRows
	OnObjectives
	OnProblem
	realSuffix = 4
)

// content is what a parser finds in a span, besides what it puts in the File.
type content struct {
	piece                            *program.Piece
	suffixes                         []Suffix
	jacobianEntries, gradientEntries int64
	fault                            *fault
}

// parser reads spans. Each thread has its own.
type parser struct {
	scanner
	*reader
	builder *program.Builder

	holes     []*span
	shortened map[int]int

	tokens  []shape.Token
	indices []int32
	values  []float64
}

func (p *parser) parse(s *span) {
	p.pos, p.fault, p.holes, p.shortened = s.start, nil, s.holes, s.shortened
	if s.operands > 0 {
		p.tokens = append(p.tokens[:0], shape.Token{Op: shape.Sum, Arg: int32(s.operands)})
		if p.expressions(s.operands); p.fault == nil {
			p.builder.Define(s.symbol, p.tokens)
		}
	} else {
		for p.skipEmptyLines(); p.pos < s.end; p.skipEmptyLines() {
			p.segment(&s.content)
		}
	}
	if p.pos != s.end || len(p.holes) > 0 {
		p.failAt(s.end, "a segment is not as long as it declares")
	}
	s.piece, s.fault = p.builder.Finish(), p.fault
}

func (p *parser) segment(c *content) {
	start, h, f := p.pos, p.header, p.file
	switch letter := p.letter(); letter {
	case 'C':
		p.definition(start, letter, p.index("constraint", h.Rows))
	case 'O':
		p.objective(start)
	case 'V':
		p.definedVariable(start)
	case 'J':
		c.jacobianEntries += p.linearPart(start, letter, p.index("constraint", h.Rows))
	case 'G':
		c.gradientEntries += p.linearPart(start, letter, p.index("objective", h.Objectives))
	case 'x':
		if p.claim(start, letter, 0) {
			f.Start = p.sparseVector("variable", h.Variables)
		}
	case 'd':
		if p.claim(start, letter, 0) {
			f.Duals = p.sparseVector("constraint", h.Rows)
		}
	case 'r':
		if p.claim(start, letter, 0) {
			f.RowLower, f.RowUpper = p.bounds(h.Rows)
		}
	case 'b':
		if p.claim(start, letter, 0) {
			f.Lower, f.Upper = p.bounds(h.Variables)
		}
	case 'k', 'K':
		p.skipColumnCounts()
	case 'S':
		c.suffixes = append(c.suffixes, p.suffix(start))
	default:
		p.refuse(start, letter)
	}
}

func (p *parser) refuse(start int, letter byte) {
	switch letter {
	case 'F':
		for range 3 {
			p.integer()
		}
		p.failAt(start, "imported functions are not supported, and the model uses %s", p.name())
	case 'L':
		p.failAt(start, "logical constraints are not supported")
	default:
		p.pos = start
		p.expected("the start of a segment")
	}
}

// claim reports whether all is well and the segment is the first of its name.
func (p *parser) claim(start int, letter byte, index int) bool {
	if p.fault == nil && !p.seen.claim(letter, index) {
		p.failAt(start, "segment %s appears twice", p.seen.name(letter, index))
	}
	return p.fault == nil
}

// definition reads the expression of a row or an objective.
func (p *parser) definition(start int, letter byte, index int) {
	p.endLine()
	p.tokens = p.tokens[:0]
	p.expressions(1)
	if row, ok := p.rowOf(letter == 'O', index); p.claim(start, letter, index) && ok {
		p.builder.Row(row, p.tokens)
	}
}

// rowOf places the first objective after the rows, and drops the others.
func (p *parser) rowOf(objective bool, index int) (row int, ok bool) {
	if objective {
		return p.header.Rows, index == 0
	}
	return index, true
}

func (p *parser) objective(start int) {
	index, sense := p.index("objective", p.header.Objectives), p.integer()
	if p.definition(start, 'O', index); index == 0 && p.fault == nil {
		p.file.Maximize = sense != 0
	}
}

func (p *parser) definedVariable(start int) {
	h := p.header
	symbol := p.index("variable", h.Variables+h.defined) - h.Variables
	if symbol < 0 {
		p.failAt(start, "variable %d cannot be defined: defined variables are numbered from %d", symbol+h.Variables, h.Variables)
	}
	count := p.count()
	p.integer() // who uses it
	p.endLine()
	p.entries(count, "variable", h.Variables+h.defined)
	p.tokens = append(p.tokens[:0], shape.Token{Op: shape.Sum, Arg: int32(len(p.indices) + 1)})
	for k, j := range p.indices {
		p.tokens = append(p.tokens, shape.Token{Op: shape.Mul}, number(p.values[k]), shape.Token{Op: shape.Operand, Arg: j})
	}
	if p.expressions(1); p.claim(start, 'V', symbol) {
		p.builder.Define(symbol, p.tokens)
	}
}

func (p *parser) linearPart(start int, letter byte, index int) int64 {
	count := p.count()
	p.endLine()
	p.entries(count, "variable", p.header.Variables)
	if row, ok := p.rowOf(letter == 'G', index); p.claim(start, letter, index) && ok {
		p.builder.Linear(row, p.indices, p.values)
	}
	return int64(count)
}

// entries reads count pairs of an index and a number into indices and values.
func (p *parser) entries(count int, what string, limit int) {
	p.indices, p.values = p.indices[:0], p.values[:0]
	for k := 0; k < count && p.fault == nil; k++ {
		j, value := p.entry(what, limit)
		p.indices, p.values = append(p.indices, int32(j)), append(p.values, value)
	}
}

// entry reads an index and a finite number.
func (s *scanner) entry(what string, limit int) (index int, value float64) {
	if data, pos := s.data, s.pos; !s.binary {
		j, end := digits(data, pos)
		if end > pos && end < pos+16 && j < int64(limit) && end+2 < len(data) && data[end] == ' ' {
			if data[end+1]-'0' <= 9 && data[end+2] == '\n' {
				s.pos = end + 3
				return int(j), float64(data[end+1] - '0')
			}
			if value, end, ok := numberAt(data, end+1); ok && end < len(data) && data[end] == '\n' && !math.IsInf(value, 0) {
				s.pos = end + 1
				return int(j), value
			}
		}
	}
	index, value = s.index(what, limit), s.finite()
	s.endLine()
	return index, value
}

// sparseVector returns nil for a segment without entries.
func (p *parser) sparseVector(what string, length int) []float64 {
	count := p.count()
	if p.endLine(); count == 0 {
		return nil
	}
	vector := make([]float64, length)
	for range count {
		j, value := p.entry(what, length)
		if p.fault != nil {
			break
		}
		vector[j] = value
	}
	return vector
}

func (p *parser) bounds(count int) (lower, upper []float64) {
	p.endLine()
	lower, upper = make([]float64, count), make([]float64, count)
	for i := 0; i < count && p.fault == nil; i++ {
		lo, hi := math.Inf(-1), math.Inf(1)
		switch start := p.pos; p.letter() {
		case '0':
			lo, hi = p.real(), p.real()
		case '1':
			hi = p.real()
		case '2':
			lo = p.real()
		case '3':
		case '4':
			lo = p.real()
			hi = lo
		case '5':
			p.failAt(start, "complementarity constraints are not supported")
		default:
			p.pos = start
			p.expected("a kind of bound, 0 to 4")
		}
		lower[i], upper[i] = lo, hi
		p.endLine()
	}
	return lower, upper
}

func (p *parser) skipColumnCounts() {
	count := p.count()
	p.endLine()
	for k := 0; k < count && p.fault == nil; k++ {
		p.integer()
		p.endLine()
	}
}

func (p *parser) suffix(start int) Suffix {
	kind, count := p.integer(), p.count()
	suffix := Suffix{Owner: int(kind & OnProblem), Name: p.name()}
	p.endLine()
	if (suffix.Name == "sosno" || suffix.Name == "sos") && count > 0 {
		p.failAt(start, "SOS constraints are not supported (suffix %s)", suffix.Name)
	}
	h := p.header
	what := [...]string{"variable", "constraint", "objective", "problem"}[suffix.Owner]
	limit := [...]int{h.Variables, h.Rows, h.Objectives, 1}[suffix.Owner]
	for k := 0; k < count && p.fault == nil; k++ {
		suffix.Indices = append(suffix.Indices, int32(p.index(what, limit)))
		if kind&realSuffix != 0 {
			suffix.Values = append(suffix.Values, p.real())
		} else {
			suffix.Values = append(suffix.Values, float64(p.integer()))
		}
		p.endLine()
	}
	return suffix
}
