// Package cli is the command line: it reads the settings, builds the parts and
// wires them together. It may import every other package.
package cli
