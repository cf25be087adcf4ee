// Package script runs merchants' JavaScript on QuickJS, in a small pool of child
// processes of the same binary: no interrupt reaches a loop inside a built-in,
// but a process can always be ended. Of Hookline it imports only fair.
package script
