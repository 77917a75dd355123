//go:build unix

package app

import (
	"os/signal"
	"syscall"
)

// survivePipes lets a solve go on to write its files when the reader of its log
// goes away, as in "lsqp model.nl --out x.csv | head".
func survivePipes() { signal.Ignore(syscall.SIGPIPE) }
