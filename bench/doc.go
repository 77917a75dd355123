// Package bench holds benchmarks of whole solves from Go. The comparison with
// other solvers is the command in bench/compare.
package bench
