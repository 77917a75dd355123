// Package variants holds, a package each, the published methods other than DUST.
// Select one with nlp.Settings.Method; docs/methods.md says which to pick.
package variants
