// Package samples makes up event data for previews, test sends, the demo and
// the benchmark. It imports only the standard library.
package samples
