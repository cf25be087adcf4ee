// Package orders tests the order lifecycle from outside: partners' reports,
// cancellation, the day close, their pages and the demo. It holds only tests.
package orders
