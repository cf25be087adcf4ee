// Package ids makes identifiers and random tokens. It imports no other part of
// Hookline.
package ids
