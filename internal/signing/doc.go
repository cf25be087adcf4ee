// Package signing signs deliveries and verifies them, in each format that
// receivers know. A format is one entry in the table in scheme.go. It imports no
// other part of Hookline.
package signing
