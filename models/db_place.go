package models

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"errors"
	"fmt"
	"regexp"

	"hookline/migrations"
)

const ownSchemaAdvice = "create a schema for Hookline and name it in the database URL, as search_path=NAME"

// riverName matches the names of schemas that River takes.
var riverName = regexp.MustCompile(`^[a-zA-Z_][a-zA-Z0-9_]{0,45}$`)

// site is what a PostgreSQL database has of Hookline, and where the rest must go. Hookline's
// home is the first schema of search_path, and other applications may be there too.
type site struct {
	migrations.Place
	// installed is set when home has Hookline's tables.
	installed bool
	// hasJobSchema and hasJobs are set when JobSchema, and River's tables in it, exist.
	hasJobSchema, hasJobs bool
}

const surveyHome = `
WITH here AS (SELECT tablename, pg_has_role(tableowner, 'USAGE') AS ours FROM pg_tables WHERE schemaname = current_schema())
SELECT coalesce(current_schema(), ''), has_database_privilege(current_database(), 'CREATE'),
	EXISTS (SELECT FROM here WHERE tablename = 'flow_gates'), EXISTS (SELECT FROM here WHERE tablename = $1),
	EXISTS (SELECT FROM here WHERE tablename = $2), (SELECT ours FROM here WHERE tablename = 'river_job')`

const surveyJobs = `SELECT EXISTS (SELECT FROM pg_namespace WHERE nspname = $1),
	EXISTS (SELECT FROM pg_tables WHERE schemaname = $1 AND tablename = 'river_job')`

func survey(ctx context.Context, pool *sql.DB) (s site, _ error) {
	const apartVersions = "goose_hookline_version"
	var (
		home                         string
		mayCreate, hasUsual, isApart bool
		ownsRiver                    sql.NullBool
	)
	err := pool.QueryRowContext(ctx, surveyHome, migrations.VersionTable, apartVersions).Scan(&home, &mayCreate, &s.installed, &hasUsual, &isApart, &ownsRiver)
	if err != nil {
		return s, err
	}
	if home == "" {
		return s, errors.New("search_path names no schema that exists and that this role may use")
	}
	// Versions without Hookline's tables are those of another application's migrations.
	if s.VersionTable = migrations.VersionTable; isApart || hasUsual && !s.installed {
		s.VersionTable = apartVersions
	}
	s.JobSchema = jobSchemaOf(home)
	if err := pool.QueryRowContext(ctx, surveyJobs, s.JobSchema).Scan(&s.hasJobSchema, &s.hasJobs); err != nil || s.hasJobSchema || mayCreate {
		return s, err
	}
	// A role that may create no schema keeps its jobs at home, unless another's River is there.
	if ownsRiver.Valid && (!ownsRiver.Bool || !s.installed) {
		return s, fmt.Errorf("the schema %s has another application's job tables, and this role may not create a schema for Hookline's. "+
			"Run CREATE SCHEMA %s AUTHORIZATION with this role's name", home, s.JobSchema)
	}
	s.JobSchema, s.hasJobSchema, s.hasJobs = "", true, ownsRiver.Valid
	if riverName.MatchString(home) {
		s.JobSchema = home
	}
	return s, nil
}

// jobSchemaOf names the schema of River's tables. Their names are fixed, and two
// applications that share them take each other's jobs.
func jobSchemaOf(home string) string {
	const name = "hookline_jobs"
	switch {
	case home == "public":
		return name
	case riverName.MatchString(name + "_" + home):
		return name + "_" + home
	}
	sum := sha256.Sum256([]byte(home))
	return fmt.Sprintf("%s_%x", name, sum[:8])
}

// forgetTimers goes with a new table of jobs. With no timer on record, the first sweep sets each again.
const forgetTimers = "UPDATE flow_gates SET wake_at = 0 WHERE wake_at <> 0"

// prepareJobs makes room for River's tables. Any that 0.1 used stay as they are,
// since they may be another application's as well.
func (s site) prepareJobs(ctx context.Context, pool *sql.DB) error {
	if !s.hasJobSchema {
		if _, err := pool.ExecContext(ctx, "CREATE SCHEMA "+quoted(s.JobSchema)); err != nil {
			return fmt.Errorf("creating the schema %s: %w", s.JobSchema, err)
		}
	}
	if s.hasJobs || !s.installed {
		return nil
	}
	_, err := pool.ExecContext(ctx, forgetTimers)
	return err
}
