// Package clock tells the time, and lets a test move it. It imports only the
// standard library.
package clock
