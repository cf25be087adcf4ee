// Package samples makes up event data for previews, test sends, the demo and
// the benchmark. It imports no other part of Hookline.
package samples
