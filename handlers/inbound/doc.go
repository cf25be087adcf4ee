// Package inbound serves the two endpoints at which partners report. It imports
// handlers, orders and what is below them.
package inbound
