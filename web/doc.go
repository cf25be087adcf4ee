// Package web is the Fiber app: it mounts the route tables, checks who calls, and
// turns errors into answers. It imports handlers and everything below them.
package web
