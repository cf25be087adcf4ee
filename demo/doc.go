// Package demo fills a running server with a sample merchant and keeps it busy.
// Its till, partners and receivers use the server over HTTP, as real ones would.
// It imports the operations and what is below them.
package demo
