// Package condition compiles and evaluates a flow's condition: a CEL expression
// over event and data, bounded in cost. It imports no other part of Hookline.
package condition
