//go:build unix

package model

import (
	"os"
	"syscall"
)

// smallFile is the size below which copying is cheaper than mapping.
const smallFile = 64 << 10

// mapFile returns f's content and the function that releases it, or nil if the
// file is better read, or cannot be mapped.
func mapFile(f *os.File, size int) (data []byte, release func()) {
	if size < smallFile {
		return nil, nil
	}
	// A private mapping may be written to, like any slice, without changing the file.
	data, err := syscall.Mmap(int(f.Fd()), 0, size, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_PRIVATE)
	if err != nil {
		return nil, nil
	}
	return data, func() { _ = syscall.Munmap(data) }
}
