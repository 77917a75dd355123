package model

import (
	"bytes"
	"errors"
	"path/filepath"
	"strings"
	"unicode"
)

type format int

const (
	nlFormat format = iota
	mpsFormat
)

// recognize tells a file's format from its first bytes or, failing that, from
// its name, so that the reader can say what is wrong with it.
func recognize(head []byte, path string) (format, error) {
	if len(head) == 0 {
		return 0, errors.New("the file is empty")
	}
	if advice := foreign(head); advice != "" {
		return 0, errors.New(advice)
	}
	// What follows is ASCII, which UTF-16 only pads with zero bytes.
	text := strings.TrimLeft(strings.ToValidUTF8(strings.ReplaceAll(string(head), "\x00", ""), ""), "\ufeff \t\r\n")
	word := strings.ToLower(text[:strings.IndexAny(text+" ", " \t\r\n")])
	switch {
	case word != "" && strings.ContainsAny(word[:1], "gbzh") && strings.TrimFunc(word[1:], unicode.IsDigit) == "":
		return nlFormat, nil
	case strings.HasPrefix(word, "*"), word == "name", word == "rows", word == "objsense", word == "objname":
		return mpsFormat, nil
	}
	switch strings.ToLower(filepath.Ext(trimExtension(path, ".gz"))) {
	case ".nl":
		return nlFormat, nil
	case ".mps", ".qps":
		return mpsFormat, nil
	case ".mod":
		return 0, errors.New(`this is a model in the AMPL language; "write gSTUB;" in AMPL turns it into STUB.nl`)
	}
	return 0, errors.New("this is neither a .nl file nor an MPS or QPS file")
}

// foreign recognizes archives that are often given in place of a model.
func foreign(head []byte) string {
	for _, archive := range []struct{ magic, name string }{
		{"PK\x03\x04", "zip"}, {"BZh", "bzip2"}, {"\xfd7zXZ", "xz"}, {"\x28\xb5\x2f\xfd", "zstd"}, {gzipMagic, "twice gzipped"},
	} {
		if bytes.HasPrefix(head, []byte(archive.magic)) {
			return "this is a " + archive.name + " file; unpack it first"
		}
	}
	return ""
}
