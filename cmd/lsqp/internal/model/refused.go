package model

import (
	"errors"
	"fmt"
	"strings"

	"github.com/lsqp/lsqp/internal/textio"
	"github.com/lsqp/lsqp/nlp"
	"github.com/lsqp/lsqp/nlp/ampl"
)

// refused returns the sizes of a .nl file that err refuses for what it holds,
// such as SOS constraints, and nil for one that is damaged.
func refused(data []byte, err error) *ampl.Model {
	if integers, ok := errors.AsType[*ampl.IntegerError](err); ok {
		return integers.Model
	}
	// The reader stops at any other such feature, and marks it by these words only.
	if !strings.Contains(err.Error(), " are not supported") {
		return nil
	}
	const enough = 8 << 10
	head, _ := textio.Decode(data[:min(len(data), enough)])
	lines := strings.FieldsFunc(string(head), func(r rune) bool { return r == '\n' || r == '\r' })
	p := &nlp.Problem{}
	if len(lines) < 2 {
		return nil
	}
	if _, err := fmt.Sscan(lines[1], &p.NumVariables, &p.NumRows); err != nil {
		return nil
	}
	return &ampl.Model{Problem: p}
}
