//go:build !unix

package model

import "os"

// mapFile returns nil, so that the file is read.
func mapFile(*os.File, int) (data []byte, release func()) { return nil, nil }
