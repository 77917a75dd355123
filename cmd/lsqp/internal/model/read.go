package model

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/lsqp/lsqp/nlp/ampl"
)

// Locate returns the file that a name stands for.
func Locate(name string, _ bool) string {
	if _, err := os.Stat(name); errors.Is(err, fs.ErrNotExist) {
		return name + ".nl"
	}
	return name
}

// Stub returns path without its extension.
func Stub(path string) string { return strings.TrimSuffix(path, ".nl") }

// StandardInput is the path that stands for standard input.
const StandardInput = "-"

// Read loads a model file.
func Read(path string, _ io.Reader, options ampl.ReadOptions) (*Model, error) {
	m, err := ampl.ReadFile(path, options)
	return &Model{Model: m, Name: path}, err
}
