-- +goose Up
-- Times are Unix milliseconds, and 0 means none. Ids are version 7 UUIDs, which
-- sort by time. Rows are tied by id without foreign keys: those would add a lock
-- and a look-up to every row written on the way of an event.

CREATE TABLE settings (
    name  TEXT NOT NULL PRIMARY KEY,
    value BLOB NOT NULL
) WITHOUT ROWID;

CREATE TABLE accounts (
    id         TEXT NOT NULL PRIMARY KEY,
    name       TEXT NOT NULL,
    version    TEXT NOT NULL,
    created_at BIGINT NOT NULL
) WITHOUT ROWID;

CREATE TABLE api_keys (
    id         TEXT NOT NULL PRIMARY KEY,
    account_id TEXT NOT NULL,
    name       TEXT NOT NULL,
    hint       TEXT NOT NULL,
    hash       TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    revoked_at BIGINT NOT NULL
) WITHOUT ROWID;
CREATE UNIQUE INDEX api_keys_hash ON api_keys (hash);
CREATE INDEX api_keys_account ON api_keys (account_id, id);

CREATE TABLE secrets (
    account_id TEXT NOT NULL,
    name       TEXT NOT NULL,
    id         TEXT NOT NULL,
    sealed     BLOB NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    PRIMARY KEY (account_id, name)
);

CREATE TABLE audit_log (
    id         TEXT NOT NULL PRIMARY KEY,
    account_id TEXT NOT NULL,
    actor      TEXT NOT NULL,
    action     TEXT NOT NULL,
    target     TEXT NOT NULL,
    detail     TEXT NOT NULL,
    created_at BIGINT NOT NULL
) WITHOUT ROWID;
CREATE INDEX audit_log_account ON audit_log (account_id, id);

CREATE TABLE flows (
    id              TEXT NOT NULL PRIMARY KEY,
    account_id      TEXT NOT NULL,
    revision        BIGINT NOT NULL,
    version         TEXT NOT NULL,
    name            TEXT NOT NULL,
    partner_id      TEXT NOT NULL,
    config          BLOB NOT NULL,
    disabled_reason TEXT NOT NULL,
    signing_key_id  TEXT NOT NULL,
    signing_secret  BLOB NOT NULL,
    previous_key_id TEXT NOT NULL,
    previous_secret BLOB,
    overlap_ends_at BIGINT NOT NULL,
    created_at      BIGINT NOT NULL,
    updated_at      BIGINT NOT NULL,
    removed_at      BIGINT NOT NULL
);
CREATE INDEX flows_account ON flows (account_id, id);

CREATE TABLE flow_revisions (
    flow_id    TEXT NOT NULL,
    revision   BIGINT NOT NULL,
    config     BLOB NOT NULL,
    author     TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (flow_id, revision)
);

CREATE TABLE flow_gates (
    flow_id         TEXT NOT NULL PRIMARY KEY,
    account_id      TEXT NOT NULL,
    running         BIGINT NOT NULL,
    waiting         BIGINT NOT NULL,
    retrying        BIGINT NOT NULL,
    last_place      BIGINT NOT NULL,
    discard_through BIGINT NOT NULL,
    retry_at        BIGINT NOT NULL,
    wake_at         BIGINT NOT NULL,
    next_slot_micro BIGINT NOT NULL,
    window_ends_at  BIGINT NOT NULL,
    failure_run     BIGINT NOT NULL,
    failing_since   BIGINT NOT NULL,
    failed_at       BIGINT NOT NULL,
    succeeded_at    BIGINT NOT NULL,
    health_due      BOOLEAN NOT NULL,
    degraded        BOOLEAN NOT NULL
) WITHOUT ROWID;
CREATE INDEX flow_gates_account ON flow_gates (account_id);

CREATE TABLE flow_stats (
    flow_id        TEXT NOT NULL,
    hour           BIGINT NOT NULL,
    account_id     TEXT NOT NULL,
    attempts       BIGINT NOT NULL,
    failures       BIGINT NOT NULL,
    alert_failures BIGINT NOT NULL,
    total_ms       BIGINT NOT NULL,
    slowest_ms     BIGINT NOT NULL,
    PRIMARY KEY (flow_id, hour)
) WITHOUT ROWID;
CREATE INDEX flow_stats_account ON flow_stats (account_id, hour);
CREATE INDEX flow_stats_hour ON flow_stats (hour);

CREATE TABLE events (
    id              TEXT NOT NULL PRIMARY KEY,
    account_id      TEXT NOT NULL,
    type            TEXT NOT NULL,
    origin          TEXT NOT NULL,
    store_code      TEXT NOT NULL,
    vendor          TEXT NOT NULL,
    channel         TEXT NOT NULL,
    entity_id       TEXT NOT NULL,
    order_ref       TEXT NOT NULL,
    idempotency_key TEXT NOT NULL,
    fingerprint     TEXT NOT NULL,
    created_at      BIGINT NOT NULL,
    data            BLOB NOT NULL
);
CREATE INDEX events_account ON events (account_id, id);
CREATE INDEX events_type ON events (account_id, type, id);
CREATE INDEX events_store ON events (account_id, store_code, id) WHERE store_code <> '';
CREATE INDEX events_entity ON events (entity_id) WHERE entity_id <> '';
CREATE INDEX events_order_ref ON events (order_ref) WHERE order_ref <> '';
CREATE UNIQUE INDEX events_idempotency ON events (account_id, idempotency_key) WHERE idempotency_key <> '';

-- The indexes use stand-ins for the columns that change as an execution succeeds:
-- listed_status is status, but empty for running and success; queued is set while
-- waiting or retrying; and claims repeats the rows whose claim is not 0.
CREATE TABLE executions (
    id            TEXT NOT NULL PRIMARY KEY,
    account_id    TEXT NOT NULL,
    flow_id       TEXT NOT NULL,
    event_id      TEXT NOT NULL,
    event_type    TEXT NOT NULL,
    store_code    TEXT NOT NULL,
    vendor        TEXT NOT NULL,
    entity_id     TEXT NOT NULL,
    origin        TEXT NOT NULL,
    replay_of     TEXT NOT NULL,
    ordinal       BIGINT NOT NULL,
    size          BIGINT NOT NULL,
    created_at    BIGINT NOT NULL,
    status        TEXT NOT NULL,
    listed_status TEXT NOT NULL,
    queued        BOOLEAN NOT NULL,
    place         BIGINT NOT NULL,
    queued_at     BIGINT NOT NULL,
    due_at        BIGINT NOT NULL,
    lane          TEXT NOT NULL,
    revision      BIGINT NOT NULL,
    batch_id      TEXT NOT NULL,
    node          TEXT NOT NULL,
    claim         BIGINT NOT NULL,
    rearms        BIGINT NOT NULL,
    attempt_count BIGINT NOT NULL,
    started_at    BIGINT NOT NULL,
    ended_at      BIGINT NOT NULL,
    error_code    TEXT NOT NULL,
    error         TEXT NOT NULL
);
CREATE INDEX executions_account ON executions (account_id, id);
CREATE INDEX executions_flow ON executions (flow_id, id);
CREATE INDEX executions_event ON executions (event_id);
CREATE INDEX executions_type ON executions (account_id, event_type, id);
CREATE INDEX executions_store ON executions (account_id, store_code, id) WHERE store_code <> '';
CREATE INDEX executions_status ON executions (listed_status, id) WHERE listed_status <> '';
CREATE INDEX executions_account_status ON executions (account_id, listed_status, id) WHERE listed_status <> '';
CREATE INDEX executions_queue ON executions (flow_id, due_at, place) WHERE queued;
CREATE INDEX executions_lane ON executions (flow_id, lane, place) WHERE lane <> '';
CREATE INDEX executions_batch ON executions (batch_id) WHERE batch_id <> '';

CREATE TABLE claims (
    execution_id TEXT NOT NULL PRIMARY KEY,
    flow_id      TEXT NOT NULL,
    node         TEXT NOT NULL,
    claim        BIGINT NOT NULL
) WITHOUT ROWID;

CREATE TABLE attempts (
    execution_id     TEXT NOT NULL,
    claim            BIGINT NOT NULL,
    rearms           BIGINT NOT NULL,
    number           BIGINT NOT NULL,
    flow_revision    BIGINT NOT NULL,
    started_at       BIGINT NOT NULL,
    duration_ms      BIGINT NOT NULL,
    url              TEXT NOT NULL,
    response_status  BIGINT NOT NULL,
    response_excerpt BLOB,
    error_code       TEXT NOT NULL,
    error            TEXT NOT NULL,
    PRIMARY KEY (execution_id, claim)
) WITHOUT ROWID;

CREATE TABLE flow_dead_letter (
    execution_id    TEXT NOT NULL PRIMARY KEY,
    id              TEXT NOT NULL,
    account_id      TEXT NOT NULL,
    flow_id         TEXT NOT NULL,
    event_id        TEXT NOT NULL,
    event_type      TEXT NOT NULL,
    entity_id       TEXT NOT NULL,
    attempt_count   BIGINT NOT NULL,
    error_code      TEXT NOT NULL,
    response_status BIGINT NOT NULL,
    error           TEXT NOT NULL,
    failed_at       BIGINT NOT NULL
);
CREATE UNIQUE INDEX flow_dead_letter_id ON flow_dead_letter (id);
CREATE INDEX flow_dead_letter_account ON flow_dead_letter (account_id, id);
CREATE INDEX flow_dead_letter_flow ON flow_dead_letter (flow_id, id);
CREATE INDEX flow_dead_letter_cause ON flow_dead_letter (error_code, id);
CREATE INDEX flow_dead_letter_flow_cause ON flow_dead_letter (flow_id, error_code, id);

CREATE TABLE dead_letter_groups (
    flow_id         TEXT NOT NULL,
    error_code      TEXT NOT NULL,
    response_status BIGINT NOT NULL,
    account_id      TEXT NOT NULL,
    total           BIGINT NOT NULL,
    last_failed_at  BIGINT NOT NULL,
    PRIMARY KEY (flow_id, error_code, response_status)
) WITHOUT ROWID;
CREATE INDEX dead_letter_groups_account ON dead_letter_groups (account_id);

CREATE TABLE replays (
    id         TEXT NOT NULL PRIMARY KEY,
    account_id TEXT NOT NULL,
    action     TEXT NOT NULL,
    selection  BLOB NOT NULL,
    author     TEXT NOT NULL,
    status     TEXT NOT NULL,
    after_id   TEXT NOT NULL,
    total      BIGINT NOT NULL,
    done       BIGINT NOT NULL,
    skipped    BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL
);
CREATE INDEX replays_account ON replays (account_id, id);
CREATE INDEX replays_running ON replays (updated_at) WHERE status = 'running';

CREATE TABLE nodes (
    id      TEXT NOT NULL PRIMARY KEY,
    seen_at BIGINT NOT NULL
) WITHOUT ROWID;
