// Package people holds the operations on accounts, their API keys, users and
// sessions. It imports dispatcher, models and internal.
package people
