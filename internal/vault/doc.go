// Package vault encrypts secrets at rest, and keeps the generated key's file.
// It imports only the standard library.
package vault
