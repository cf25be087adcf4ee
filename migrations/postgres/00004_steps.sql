-- +goose Up
-- progress is empty for a flow of one request, which has no step_runs either.
ALTER TABLE executions ADD COLUMN progress TEXT NOT NULL DEFAULT '';
ALTER TABLE attempts ADD COLUMN step_id TEXT NOT NULL DEFAULT '';
ALTER TABLE flow_dead_letter ADD COLUMN step_id TEXT NOT NULL DEFAULT '';
ALTER TABLE flow_gates ADD COLUMN delayed BIGINT NOT NULL DEFAULT 0;
ALTER TABLE flow_gates ADD COLUMN failing_step TEXT NOT NULL DEFAULT '';
ALTER TABLE events ADD COLUMN root_id TEXT NOT NULL DEFAULT '';
ALTER TABLE events ADD COLUMN depth BIGINT NOT NULL DEFAULT 0;

CREATE TABLE step_runs (
    execution_id  TEXT COLLATE "C" NOT NULL,
    number        BIGINT NOT NULL,
    step_id       TEXT NOT NULL,
    type          TEXT NOT NULL,
    revision      BIGINT NOT NULL,
    flow_revision BIGINT NOT NULL,
    progress      TEXT NOT NULL,
    taken         TEXT NOT NULL,
    started_at    BIGINT NOT NULL,
    duration_ms   BIGINT NOT NULL,
    error_code    TEXT NOT NULL,
    error         TEXT NOT NULL,
    sealed        BOOLEAN NOT NULL,
    logs          BYTEA,
    output        BYTEA,
    PRIMARY KEY (execution_id, number)
);

CREATE TABLE emit_counts (
    root_id TEXT COLLATE "C" NOT NULL PRIMARY KEY,
    total   BIGINT NOT NULL
) WITH (fillfactor = 50);
