// Package hugepage tells whether Linux's transparent huge pages are worth asking for.
//
// It imports no more than syscall and sync, which syscall imports too, so that it can
// serve before other packages start.
package hugepage

// Size is that of a huge page, in bytes.
const Size = 2 << 20

// Scraps is the memory that is best left on small pages where huge ones are dear.
// Past it the small ones have to be faulted in by the host too.
const Scraps = 192 << 20
