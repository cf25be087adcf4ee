// Package pipeline wraps PostgreSQL's database/sql driver so that a transaction can
// hold statements back and send them in one round trip, its BEGIN and COMMIT among
// them. A flow's gate stays locked for all of a transaction's round trips, so their
// number bounds the flow's throughput. It imports nothing of Hookline.
package pipeline
