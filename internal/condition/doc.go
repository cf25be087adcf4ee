// Package condition compiles and evaluates CEL expressions over an event and a
// flow's steps, bounded in cost, and builds them from rows. Of Hookline it
// imports template.
package condition
