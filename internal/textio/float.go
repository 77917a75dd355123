package textio

import (
	"errors"
	"strconv"
)

var powersOfTen = [...]float64{
	1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
}

// ParseFloat reads the decimal number, infinity or NaN at the start of text,
// correctly rounded. The length is zero if there is none. A number too large
// for a float64 is an infinity.
func ParseFloat(text []byte) (value float64, length int) {
	pos, sign := 0, 1.0
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		if pos++; text[0] == '-' {
			sign = -1
		}
	}
	// Up to 15 digits and their power of ten are exact, so their quotient is
	// correctly rounded.
	var mantissa uint64
	digits, point := 0, -1
	for ; pos < len(text); pos++ {
		if digit := text[pos] - '0'; digit <= 9 {
			mantissa = 10*mantissa + uint64(digit)
			digits++
		} else if text[pos] == '.' && point < 0 {
			point = digits
		} else {
			break
		}
	}
	if digits > 0 && digits <= 15 && (pos == len(text) || !isLetter(text[pos])) {
		if point < 0 {
			return sign * float64(mantissa), pos
		}
		return sign * float64(mantissa) / powersOfTen[digits-point], pos
	}
	return parseInFull(text, pos)
}

// parseInFull hands strconv the whole word, which is known to reach pos.
func parseInFull(text []byte, pos int) (value float64, length int) {
	for ; pos < len(text); pos++ {
		c := text[pos]
		if c|0x20 == 'x' {
			return 0, 0
		}
		if !isLetter(c) && c-'0' > 9 && (c != '-' && c != '+' || pos == 0 || text[pos-1]|0x20 != 'e') {
			break
		}
	}
	value, err := strconv.ParseFloat(string(text[:pos]), 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		return 0, 0
	}
	return value, pos
}

func isLetter(c byte) bool { return (c|0x20)-'a' < 26 }
