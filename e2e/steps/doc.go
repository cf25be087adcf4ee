// Package steps tests flows of several steps from outside, and the templates and
// body formats that they share with flows of one request.
package steps
