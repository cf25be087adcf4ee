// Command screenshots runs the demo and photographs it for the README. Run it from
// the repository's top, with `make screenshots`. It needs Chromium.
package main
