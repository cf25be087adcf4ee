// Package views holds the dashboard's pages and the components that they are
// made of. A page gets plain values and runs no query; who is looking comes from
// the Viewer in its context. It imports the operations' types, models, static and
// internal.
package views
