// Package dispatcher takes an event from publishing to its end: it matches,
// admits, sends, records, replays and does the upkeep. It knows nothing of
// Fiber, and imports models and internal.
package dispatcher
