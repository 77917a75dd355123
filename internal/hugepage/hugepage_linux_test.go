package hugepage

import "testing"

func TestOnlyAnOrderUpToAHugePageCountsAsReporting(t *testing.T) {
	for order, want := range map[string]bool{"9\n": true, "0\n": true, "11\n": false, "-1\n": false, "4294967295\n": false, "\n": false, "": false} {
		if got := reported([]byte(order)); got != want {
			t.Errorf("order %q: got %v, want %v", order, got, want)
		}
	}
}
