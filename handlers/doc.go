// Package handlers holds what the API, the partner endpoints and the dashboard
// share: the route table's type, and the one way to read a request. Each of its
// subpackages parses, calls one operation and answers. It imports Fiber and
// everything below it, never web or cli.
package handlers
