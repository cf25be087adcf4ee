// Package models holds the stored types, their validation and their queries.
// A query that a user can reach takes the Scope that it may see. SQL that
// differs between SQLite and PostgreSQL lives in the db_*.go files. It imports
// migrations and internal.
package models
