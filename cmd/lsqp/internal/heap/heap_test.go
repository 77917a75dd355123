package heap

import (
	"runtime"
	"runtime/debug"
	"testing"
)

func TestTheGuessIsFreedAndCollectionGoesOn(t *testing.T) {
	t.Setenv("GOGC", "")
	t.Setenv("GOMEMLIMIT", "")
	defer debug.SetGCPercent(debug.SetGCPercent(100))
	defer Prepare(4 * headroom)()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	if stats.HeapAlloc > 2*headroom || stats.NextGC < stats.HeapAlloc+headroom || stats.NextGC > 3*headroom {
		t.Errorf("%d bytes are in use, and the next collection is at %d", stats.HeapAlloc, stats.NextGC)
	}
}
