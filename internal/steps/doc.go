// Package steps says what a flow's steps are, checks them, and decides what comes
// next from their results. It stores and sends nothing: the dispatcher carries out
// its answers. Each kind of step is one kind_*.go file and one entry in the table
// of kind.go. It imports only other leaves.
package steps
