// Package sheet writes CSV cells that a spreadsheet will not run as formulas.
package sheet

import (
	"math"
	"strconv"
	"strings"
)

// Text puts an apostrophe before text that would be taken for a formula.
func Text(text string) string {
	if trimmed := strings.TrimSpace(text); trimmed != "" && strings.ContainsRune("=+-@'", rune(trimmed[0])) {
		return "'" + text
	}
	return text
}

// Untext undoes Text.
func Untext(cell string) string { return strings.TrimPrefix(cell, "'") }

// Number writes v so that it reads back exactly. An infinity is an empty cell,
// since -Inf is a formula.
func Number(v float64) string {
	if math.IsInf(v, 0) {
		return ""
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}
