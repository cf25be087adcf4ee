// Package e2e tests Hookline from outside: over HTTP, on both databases, with
// real receivers on loopback. It holds only tests.
package e2e
