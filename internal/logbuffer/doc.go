// Package logbuffer takes writing the log off the way of an event. It imports
// nothing of Hookline.
package logbuffer
