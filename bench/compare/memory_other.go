//go:build !unix

package main

import "os"

// peakMegabytes returns zero, for unknown.
func peakMegabytes(*os.ProcessState) float64 { return 0 }
