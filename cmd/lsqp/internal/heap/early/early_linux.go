package early

import (
	"syscall"
	"unsafe"
)

// landmark is some object on the heap.
var landmark *[64]byte

func init() {
	const hugePage, collapse = 2 << 20, 25 // MADV_COLLAPSE
	landmark = new([64]byte)
	page := uintptr(unsafe.Pointer(landmark)) &^ (hugePage - 1)
	// The memory's content stays as it is, and an older kernel merely refuses.
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, page, hugePage, collapse)
}
