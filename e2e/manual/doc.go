// Package manual holds the README and the docs to the product: it runs their
// commands and examples, and follows their links.
package manual
