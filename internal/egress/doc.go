// Package egress makes every outgoing request. Its guard resolves a name,
// judges each address and dials that very address, so that nobody can aim a
// flow at the server's own network. It imports no other part of Hookline.
package egress
