// Package inbound serves the endpoints at which partners report. It imports
// handlers, orders and what is below them.
package inbound
