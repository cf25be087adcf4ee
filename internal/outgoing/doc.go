// Package outgoing holds the settings of one HTTP request, which a flow or one of
// its steps may have: it tidies, checks and compiles them, and reads an answer for
// later steps. It sends nothing, and imports only other leaves.
package outgoing
