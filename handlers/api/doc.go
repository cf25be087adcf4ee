// Package api holds the JSON routes that an account's API key may call, a file
// for each resource. It imports handlers and the operations below it.
package api
