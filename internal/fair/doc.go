// Package fair shares a node between accounts. rules.go lists everything that they
// share, each with its rule. A Pool is for what is held, and Turns for what is
// used a moment at a time.
//
// It imports nothing of Hookline's.
package fair
