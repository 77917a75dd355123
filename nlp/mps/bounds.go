package mps

import (
	"errors"
	"fmt"
	"math"
	"strings"
)

// noLimit is the magnitude from which a limit is absent, as in nlp.Problem.
const noLimit = 1e20

// readBound reads a type, a set, a column and a value. The set may be missing,
// and so may the value of a type that needs none.
func (r *reader) readBound(fields [][]byte) error {
	kind, rest := strings.ToUpper(string(fields[0])), fields[1:]
	hasSet, least := len(rest) == 3, 2
	switch kind {
	case "LO", "UP", "FX", "LI", "UI":
	case "FR", "MI", "PL", "BV":
		least = 1
		if len(rest) == 2 {
			_, isColumn := r.columnNumbers[string(rest[1])]
			_, err := number(rest[1])
			hasSet = isColumn || err != nil
		}
	case "SC", "SI":
		return errors.New("semi-continuous variables are not supported")
	default:
		return fmt.Errorf("the bound type %s is not known", quote(fields[0]))
	}
	if len(rest) < least || len(rest) > 3 {
		return r.wrongFields(fields, "a type, a set, a column and a value")
	}
	used := true
	if hasSet {
		used, rest = r.isFirstSet(rest[0]), rest[1:]
	}
	j, err := r.column(rest[0])
	var value float64
	if err == nil && len(rest) > 1 {
		value, err = number(rest[1])
	}
	if err != nil || !used {
		return err
	}
	return r.columns[j].bound(kind, value, int32(r.line))
}

func (c *column) bound(kind string, value float64, line int32) error {
	switch kind {
	case "LO", "LI":
		c.lower, c.hasLower = value, true
	case "UP", "UI":
		c.upper = value
	case "FX":
		c.lower, c.upper, c.hasLower = value, value, true
	case "FR":
		c.lower, c.upper, c.hasLower = math.Inf(-1), math.Inf(1), true
	case "MI":
		c.lower, c.hasLower = math.Inf(-1), true
	case "PL":
		c.upper = math.Inf(1)
	case "BV":
		c.lower, c.upper, c.hasLower = 0, 1, true
	}
	c.bounded = true
	if c.integerAt == 0 && (kind == "LI" || kind == "UI" || kind == "BV") {
		c.integerAt = line
	}
	if c.lower >= noLimit || c.upper <= -noLimit {
		return fmt.Errorf("column %s cannot have the %s bound %g", quote(c.name), kind, value)
	}
	return nil
}

// limits applies a row's range to its right-hand side.
func (r row) limits() (lower, upper float64) {
	span := math.Inf(1)
	switch {
	case math.Abs(r.rhs) >= noLimit:
		return -span, span
	case r.hasRange || r.kind == 'E':
		span = math.Abs(r.span)
	}
	if r.kind == 'L' || r.kind == 'E' && r.span < 0 {
		return r.rhs - span, r.rhs
	}
	return r.rhs, r.rhs + span
}
