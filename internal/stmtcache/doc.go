// Package stmtcache opens SQLite connections that keep their prepared
// statements. Parsing a statement costs more than running it, and database/sql
// cannot prepare one for later while a transaction holds the only connection.
// It imports no other part of Hookline.
package stmtcache
