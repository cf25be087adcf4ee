// Package pgtest gives tests and benchmarks a real PostgreSQL: a fresh database
// on a shared server, or a scratch server of their own. The product does not
// import it, and it imports no other part of Hookline.
package pgtest
