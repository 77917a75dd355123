package mps

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// reader holds what one pass over a file has found.
type reader struct {
	split layout
	line  int
	// section is the open section's keyword, and seen lists all so far.
	section string
	seen    []string
	// data takes a line of the open section. It is nil where none may come.
	data func(fields [][]byte) error
	// set names the open section's first set, once inSet is true.
	set            string
	inSet, skipped bool
	// In fixed format, a line whose name is blank continues the current column.
	nameIsBlank bool
	current     int32

	name, objectiveName string
	maximize            bool
	rows                []row
	columns             []column
	rowNumbers          map[string]int32
	columnNumbers       map[string]int32
	// objective is the objective's place in rows, or -1.
	objective         int32
	linear, quadratic triplets
	bothTriangles     bool
	betweenMarkers    bool
	notes             []string
}

func newReader(split layout) *reader {
	return &reader{split: split, objective: -1, rowNumbers: map[string]int32{}, columnNumbers: map[string]int32{}}
}

func (r *reader) read(text []byte) error {
	// DOS ends a file with Ctrl-Z.
	text = bytes.TrimRight(text, " \t\r\n\x1a")
	if len(text) == 0 {
		return errors.New("the file is empty")
	}
	scratch := make([][]byte, 0, maxFields)
	for len(text) > 0 {
		var line []byte
		line, text = cutLine(text)
		r.line++
		err := r.readLine(bytes.TrimRight(line, " \t"), scratch)
		if err != nil && len(text) == 0 && len(r.seen) > 0 && r.section != "ENDATA" {
			err = fmt.Errorf("%w; the file ends here, without ENDATA", err)
		}
		if err != nil {
			return fmt.Errorf("line %d: %w", r.line, err)
		}
	}
	if r.section != "ENDATA" {
		return fmt.Errorf("line %d: the file ends without ENDATA, so it may be cut short", r.line)
	}
	return nil
}

func (r *reader) readLine(line []byte, scratch [][]byte) error {
	if len(line) == 0 || line[0] == '*' {
		return nil
	}
	words := splitAtBlanks(scratch, line)
	if r.isHeader(line, words) {
		return r.open(strings.ToUpper(string(words[0])), bytes.TrimSpace(bytes.TrimLeft(line, " \t")[len(words[0]):]))
	}
	switch {
	case r.section == "ENDATA":
		return fmt.Errorf("%s follows ENDATA", quote(line))
	case r.data == nil:
		return fmt.Errorf("want a section such as ROWS, not %s", quote(line))
	case r.section == "OBJSENSE", r.section == "OBJNAME":
		return r.data([][]byte{bytes.TrimSpace(line)})
	}
	fields := r.split(scratch, line)
	if len(fields) == 0 {
		return errors.New("the fields are not in their columns")
	}
	r.nameIsBlank = bytes.HasPrefix(line, []byte("            "))
	return r.data(r.withoutComment(fields))
}

// isHeader tells a section's first line from data. Free format need not indent
// its data, and a row, column or set may be named like a section.
func (r *reader) isHeader(line []byte, words [][]byte) bool {
	indented := isBlank(line[0])
	if indented && len(words) > 1 && r.data != nil {
		return false
	}
	switch keyword := strings.ToUpper(string(words[0])); keyword {
	case "NAME":
		return r.data == nil || r.section == "OBJSENSE"
	case "OBJSENSE", "OBJNAME":
		return len(r.rows) == 0 || len(words) <= 2
	case "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "ENDATA":
		return len(words) == 1 || len(words) == 2 && keyword != r.section
	case "CSECTION":
		return !indented
	}
	return len(words) == 1 && !indented && r.data != nil && r.section != "OBJSENSE" && r.section != "OBJNAME"
}

// withoutComment drops the fields from a $ on, unless it begins a name.
func (r *reader) withoutComment(fields [][]byte) [][]byte {
	for k := 2; k < len(fields); k++ {
		if fields[k][0] != '$' {
			continue
		}
		_, isRow := r.rowNumbers[string(fields[k])]
		if _, isColumn := r.columnNumbers[string(fields[k])]; !isRow && !isColumn {
			return fields[:k]
		}
	}
	return fields
}

// open starts a section. The argument is the rest of its line.
func (r *reader) open(keyword string, argument []byte) error {
	r.section, r.data, r.inSet, r.skipped = keyword, nil, false, false
	needs := "COLUMNS"
	switch keyword {
	case "NAME":
		// It may come again after ENDATA, ahead of a quadratic section.
		if r.name == "" {
			r.name = string(argument)
		}
		return nil
	case "ENDATA":
		if len(r.columns) == 0 {
			return errors.New("the model has no columns")
		}
		return nil
	case "OBJSENSE":
		needs, r.data = "", r.readSense
	case "OBJNAME":
		needs, r.data = "", r.readObjectiveName
	case "ROWS":
		needs, r.data = "", r.readRow
	case "COLUMNS":
		needs, r.data = "ROWS", r.readColumn
	case "RHS":
		r.data = r.readRHS
	case "RANGES":
		r.data = r.readRange
	case "BOUNDS":
		r.data = r.readBound
	case "QUADOBJ", "QMATRIX", "QSECTION":
		if i, known := r.rowNumbers[string(argument)]; keyword == "QSECTION" && known && i != r.objective {
			return unsupported("QCMATRIX")
		}
		r.data, r.bothTriangles, keyword = r.readQuadratic, keyword == "QMATRIX", "quadratic"
	default:
		return unsupported(keyword)
	}
	switch {
	case slices.Contains(r.seen, keyword):
		return fmt.Errorf("a second %s section", keyword)
	case needs != "" && !slices.Contains(r.seen, needs):
		return fmt.Errorf("%s must come after %s", r.section, needs)
	case keyword == "OBJNAME" && len(r.rows) > 0:
		return errors.New("OBJNAME must come before ROWS")
	case keyword == "COLUMNS" && r.objectiveName != "" && r.objective < 0:
		return fmt.Errorf("ROWS has no N row %s, which OBJNAME asks for", quote(r.objectiveName))
	}
	r.seen = append(r.seen, keyword)
	if len(argument) > 0 && strings.HasPrefix(keyword, "OBJ") {
		return r.data([][]byte{argument})
	}
	return nil
}

func unsupported(keyword string) error {
	var what string
	switch keyword {
	case "SOS", "SETS":
		what = "SOS constraints"
	case "QCMATRIX":
		what = "quadratic rows in MPS files"
	case "CSECTION":
		what = "cones"
	case "INDICATORS":
		what = "indicator constraints"
	default:
		return fmt.Errorf("the section %s is not known", quote(keyword))
	}
	return errors.New(what + " are not supported")
}

func (r *reader) note(format string, args ...any) {
	r.notes = append(r.notes, fmt.Sprintf(format, args...))
}
