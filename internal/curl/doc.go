// Package curl reads a pasted curl command as a request. It runs nothing and
// reads no file or environment, and its errors never quote a value, which may
// be a credential. Of Hookline it imports only input.
package curl
