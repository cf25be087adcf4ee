// Package static holds the dashboard's style sheets, scripts and icon, embedded.
// It imports only the standard library.
package static
