// Package early puts the first two megabytes of the heap on a huge page, on Linux.
// The page faults that this spares take a tenth of a small model's run.
//
// It is imported for that effect. It must import no more than syscall and hugepage,
// so that it runs before the other packages allocate.
package early
