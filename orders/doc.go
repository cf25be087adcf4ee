// Package orders holds the order lifecycle: partners and their reports,
// cancellation, stores and the close of their business days. An outside system
// never writes an order's state: it reports on an event, and this package emits
// what follows. It imports dispatcher, models and internal.
package orders
