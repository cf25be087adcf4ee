// Package api tests the JSON routes from outside, on both databases, and holds
// the API's description and the manual to what the server does. It holds only tests.
package api
