// Package version says which release of Hookline this is. It imports only the
// standard library.
package version
