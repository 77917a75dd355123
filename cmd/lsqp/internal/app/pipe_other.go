//go:build !unix

package app

// survivePipes has nothing to do where a closed pipe raises no signal.
func survivePipes() {}
