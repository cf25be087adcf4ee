// Package fair shares a node between accounts. rules.go lists everything that they
// share, each with its rule. A Pool is for what is held, Turns for what is
// used a moment at a time, and a Cache for what can be made again.
//
// It imports nothing of Hookline's.
package fair
