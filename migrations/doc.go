// Package migrations brings a database's schema up to date. The numbered SQL in
// postgres/ and sqlite/ describes the same schema twice; a released file never
// changes. It imports no other part of Hookline.
package migrations
