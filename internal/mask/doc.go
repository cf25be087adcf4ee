// Package mask hides secrets in text that is kept or shown. It imports only the
// standard library.
package mask
