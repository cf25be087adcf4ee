// Package problem holds the refusals that users see, with their codes and
// statuses. It imports only the standard library.
package problem
