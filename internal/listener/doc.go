// Package listener is the receiver behind "hookline listen": it prints each
// delivery and checks its signature. Of Hookline it imports input, mask and
// signing.
package listener
