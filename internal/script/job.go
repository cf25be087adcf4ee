package script

import "fmt"

// Job is one run of a script.
type Job struct {
	// Account is whose turn the run takes.
	Account string
	// Engine names the runs that may share a kept VM, if their Source is the
	// same too. With "", no VM is kept.
	Engine string
	// Urgent puts the run before the account's others, since a person waits for it.
	Urgent bool
	// Source defines function transform(context).
	Source string
	// Context is the compact JSON object that transform is given.
	Context []byte
}

// Result is what a run gave.
type Result struct {
	// Value is compact JSON in valid UTF-8, nested at most 128 deep.
	Value []byte
	// Logs are the lines written to the console.
	Logs []string
}

// Error is the script's own fault, so running it again would not help.
type Error struct {
	// Line is 0 if unknown.
	Line    int
	Message string
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return e.Message
	}
	return fmt.Sprintf("line %d: %s", e.Line, e.Message)
}
