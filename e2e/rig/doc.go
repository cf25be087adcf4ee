// Package rig sets the stage for tests: a real node on a real database, in this
// process with a movable clock or as the built binary, with an API client, a
// client for the pages and receivers on loopback. Only tests import it.
package rig
