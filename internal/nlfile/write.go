package nlfile

import (
	"math"
	"strconv"
)

// AppendNumber appends the shortest text that reads back as value, in a
// spelling that C, Python and Julia all accept.
func AppendNumber(dst []byte, value float64) []byte {
	switch {
	case math.IsInf(value, 1):
		return append(dst, "Infinity"...)
	case math.IsInf(value, -1):
		return append(dst, "-Infinity"...)
	case math.Abs(value) < 1e15 && value == float64(int64(value)):
		return strconv.AppendInt(dst, int64(value), 10)
	}
	return strconv.AppendFloat(dst, value, 'g', -1, 64)
}
