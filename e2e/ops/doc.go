// Package ops tests Hookline as its operator meets it: start-up and stop, keys,
// health and metrics, backup and copy, and the databases of earlier releases.
package ops
