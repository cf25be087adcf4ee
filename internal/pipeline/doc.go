// Package pipeline is Hookline's connection to PostgreSQL: a database/sql driver
// around pgx's.
//
// A transaction can hold statements back and send them in one round trip, its BEGIN
// and COMMIT among them. A flow's gate stays locked for all of a transaction's round
// trips, so their number bounds the flow's throughput.
//
// Every statement runs under the settings that Hookline needs, whatever the role's are
// and also behind a pooler. Connections that are dead or read-only are dropped.
//
// It imports nothing of Hookline.
package pipeline
