// Package sheet writes CSV that a spreadsheet opens without running or changing
// any cell. It is a leaf.
package sheet
