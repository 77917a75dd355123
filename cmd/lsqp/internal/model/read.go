package model

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/lsqp/lsqp/nlp/ampl"
	"github.com/lsqp/lsqp/nlp/mps"
)

// StandardInput is the path that stands for standard input.
const StandardInput = "-"

// Locate returns the file that a name stands for, which may lack its .nl. The
// name itself comes first, unless it is known to be a stub.
func Locate(name string, isStub bool) string {
	if name == StandardInput {
		return name
	}
	candidates := []string{name, name + ".nl", name + ".nl.gz"}
	if isStub && !strings.HasSuffix(name, ".nl") {
		candidates = []string{name + ".nl", name + ".nl.gz", name}
	}
	for _, path := range candidates {
		if info, err := os.Stat(path); err == nil && !info.IsDir() {
			return path
		}
	}
	return candidates[0]
}

// Stub returns a model's path without the extensions of its format.
func Stub(path string) string {
	path = trimExtension(path, ".gz")
	for _, extension := range []string{".nl", ".mps", ".qps"} {
		if stub := trimExtension(path, extension); stub != path {
			return stub
		}
	}
	return path
}

func trimExtension(path, extension string) string {
	if cut := len(path) - len(extension); cut > 0 && strings.EqualFold(path[cut:], extension) {
		return path[:cut]
	}
	return path
}

// Read loads a .nl, MPS or QPS file, gzipped or not. A model that is well formed
// but cannot be solved here comes back with its sizes, beside the error.
func Read(path string, stdin io.Reader, options ampl.ReadOptions) (*Model, error) {
	options.Name = path
	input := stdin
	if path == StandardInput {
		options.Name = "standard input"
	} else {
		f, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer f.Close()
		input = f
	}
	var kind format
	data, release, err := load(input, func(head []byte) (err error) {
		kind, err = recognize(head, path)
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", options.Name, err)
	}
	defer release()
	if kind == mpsFormat {
		return parseMPS(data, options)
	}
	parsed, err := ampl.Parse(data, options)
	if refusal, ok := errors.AsType[*ampl.UnsupportedError](err); ok {
		parsed = refusal.Model
	} else if err == nil && path != StandardInput {
		err = parsed.ReadNames(Stub(path))
	}
	if parsed == nil {
		return nil, err
	}
	return &Model{Model: parsed, Name: options.Name}, err
}

func parseMPS(data []byte, options ampl.ReadOptions) (*Model, error) {
	parsed, err := mps.Parse(data, mps.ReadOptions{Name: options.Name, RelaxIntegrality: options.RelaxIntegrality})
	if err != nil {
		return nil, err
	}
	start := make([]float64, parsed.Problem.NumVariables)
	return &Model{Model: &ampl.Model{Problem: parsed.Problem, Start: start, Notes: parsed.Notes}, Name: options.Name}, nil
}
