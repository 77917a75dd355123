package mps

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"strings"
)

type row struct {
	name             string
	kind             byte
	hasRHS, hasRange bool
	rhs, span        float64
}

type column struct {
	name         string
	lower, upper float64
	// integerAt is the line that made it an integer, or 0.
	integerAt         int32
	hasLower, bounded bool
}

// triplets are a matrix's entries as read, with the line of each.
type triplets struct {
	i, j, line []int32
	values     []float64
}

func (t *triplets) add(i, j, line int32, value float64) {
	t.i, t.j, t.line, t.values = append(t.i, i), append(t.j, j), append(t.line, line), append(t.values, value)
}

func (r *reader) readSense(fields [][]byte) error {
	switch strings.ToUpper(string(fields[0])) {
	case "MIN", "MINIMIZE", "MINIMISE":
		r.maximize = false
	case "MAX", "MAXIMIZE", "MAXIMISE":
		r.maximize = true
	default:
		return fmt.Errorf("OBJSENSE is %s, want MIN or MAX", quote(fields[0]))
	}
	return nil
}

func (r *reader) readObjectiveName(fields [][]byte) error {
	r.objectiveName = string(fields[0])
	return nil
}

func (r *reader) readRow(fields [][]byte) error {
	if len(fields) != 2 {
		return r.wrongFields(fields, "a type and a name")
	}
	kind, name := fields[0][0]&^0x20, string(fields[1])
	if len(fields[0]) > 1 || strings.IndexByte("NELG", kind) < 0 {
		return fmt.Errorf("row %s has type %s, want N, E, L or G", quote(name), quote(fields[0]))
	}
	if _, known := r.rowNumbers[name]; known {
		return fmt.Errorf("row %s is declared twice", quote(name))
	}
	if kind == 'N' && r.objective < 0 && (r.objectiveName == "" || r.objectiveName == name) {
		r.objective = int32(len(r.rows))
	}
	r.rowNumbers[name] = int32(len(r.rows))
	r.rows = append(r.rows, row{name: name, kind: kind})
	return nil
}

func (r *reader) readColumn(fields [][]byte) error {
	if n := len(fields); n >= 2 && bytes.EqualFold(fields[n-2], []byte("'MARKER'")) {
		return r.readMarker(strings.ToUpper(strings.Trim(string(fields[n-1]), "'")))
	}
	switch {
	case len(fields) == 3, len(fields) == 5:
		r.current, fields = r.declareColumn(fields[0]), fields[1:]
	case len(fields)%2 == 1, len(fields) > 5, len(r.columns) == 0, !r.nameIsBlank:
		return r.wrongFields(fields, "a column, then one or two rows with a value each")
	}
	return r.eachPair(fields, coefficient, func(i int32, value float64) error {
		r.linear.add(i, r.current, int32(r.line), value)
		return nil
	})
}

func (r *reader) declareColumn(name []byte) int32 {
	j := int32(len(r.columns))
	if j > 0 && r.columns[j-1].name == string(name) {
		return j - 1
	}
	if earlier, known := r.columnNumbers[string(name)]; known {
		return earlier
	}
	c := column{name: string(name), upper: math.Inf(1)}
	if r.betweenMarkers {
		c.integerAt = int32(r.line)
	}
	r.columns, r.columnNumbers[c.name] = append(r.columns, c), j
	return j
}

func (r *reader) readMarker(kind string) error {
	switch kind {
	case "INTORG", "INTEND":
		r.betweenMarkers = kind == "INTORG"
		return nil
	case "SOSORG", "SOSEND":
		return unsupported("SOS")
	}
	return fmt.Errorf("the marker %s is not known", quote(kind))
}

func (r *reader) readRHS(fields [][]byte) error {
	return r.readVector(fields, func(i int32, value float64) error {
		row := &r.rows[i]
		absent := row.kind == 'L' && value > 0 || row.kind == 'G' && value < 0
		switch {
		case row.hasRHS:
			return fmt.Errorf("row %s has a second right-hand side", quote(row.name))
		case math.IsInf(value, 0) && !absent, math.Abs(value) >= noLimit && !absent && row.kind != 'N':
			return fmt.Errorf("the %c row %s cannot have the right-hand side %g", row.kind, quote(row.name), value)
		}
		row.rhs, row.hasRHS = value, true
		return nil
	})
}

func (r *reader) readRange(fields [][]byte) error {
	return r.readVector(fields, func(i int32, value float64) error {
		row := &r.rows[i]
		switch {
		case row.hasRange:
			return fmt.Errorf("row %s has a second range", quote(row.name))
		case row.kind == 'N':
			return fmt.Errorf("the N row %s cannot have a range", quote(row.name))
		}
		row.span, row.hasRange = value, true
		return nil
	})
}

// readVector reads a line of RHS or RANGES, whose set's name may be missing.
func (r *reader) readVector(fields [][]byte, take func(i int32, value float64) error) error {
	if len(fields) < 2 || len(fields) > 5 {
		return r.wrongFields(fields, "a set, then one or two rows with a value each")
	}
	if len(fields)%2 == 1 {
		if !r.isFirstSet(fields[0]) {
			take = func(int32, float64) error { return nil }
		}
		fields = fields[1:]
	}
	return r.eachPair(fields, number, take)
}

func (r *reader) isFirstSet(name []byte) bool {
	if !r.inSet {
		r.set, r.inSet = string(name), true
	}
	if r.set != string(name) && !r.skipped {
		r.skipped = true
		r.note("%s has several sets; only %s is used, not %s from line %d.", r.section, quote(r.set), quote(name), r.line)
	}
	return r.set == string(name)
}

func (r *reader) eachPair(fields [][]byte, parse func([]byte) (float64, error), take func(i int32, value float64) error) error {
	for ; len(fields) > 0; fields = fields[2:] {
		i, known := r.rowNumbers[string(fields[0])]
		if !known {
			return fmt.Errorf("row %s is not declared in ROWS", quote(fields[0]))
		}
		value, err := parse(fields[1])
		if err == nil {
			err = take(i, value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) readQuadratic(fields [][]byte) error {
	if len(fields) != 3 && len(fields) != 5 {
		return r.wrongFields(fields, "two columns and a value")
	}
	for rest := fields[1:]; len(rest) > 0; rest = rest[2:] {
		i, first := r.column(fields[0])
		j, second := r.column(rest[0])
		value, third := coefficient(rest[1])
		if err := cmp.Or(first, second, third); err != nil {
			return err
		}
		r.quadratic.add(i, j, int32(r.line), value)
	}
	return nil
}

func (r *reader) column(name []byte) (int32, error) {
	j, known := r.columnNumbers[string(name)]
	if !known {
		return 0, fmt.Errorf("column %s is not declared in COLUMNS", quote(name))
	}
	return j, nil
}

func (r *reader) wrongFields(fields [][]byte, want string) error {
	return fmt.Errorf("a line of %s needs %s, not %s", r.section, want, quote(bytes.Join(fields, []byte{' '})))
}
