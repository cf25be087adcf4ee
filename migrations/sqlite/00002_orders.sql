-- +goose Up
CREATE TABLE partners (
    id                TEXT NOT NULL PRIMARY KEY,
    account_id        TEXT NOT NULL,
    name              TEXT NOT NULL,
    enabled           BOOLEAN NOT NULL,
    fiscal            BOOLEAN NOT NULL,
    kitchen           BOOLEAN NOT NULL,
    jwt_issuer        TEXT NOT NULL,
    jwt_audience      TEXT NOT NULL,
    jwt_public_key    TEXT NOT NULL,
    jwt_keys_url      TEXT NOT NULL,
    key_hint          TEXT NOT NULL,
    key_hash          TEXT NOT NULL,
    previous_key_hash TEXT NOT NULL,
    overlap_ends_at   BIGINT NOT NULL,
    created_at        BIGINT NOT NULL,
    updated_at        BIGINT NOT NULL
);
CREATE INDEX partners_account ON partners (account_id, id);
CREATE UNIQUE INDEX partners_key ON partners (key_hash);
CREATE INDEX partners_previous_key ON partners (previous_key_hash);

-- An order gets its row with its first report or cancellation. Publishing writes none.
CREATE TABLE orders (
    id         TEXT NOT NULL PRIMARY KEY,
    account_id TEXT NOT NULL,
    order_id   TEXT NOT NULL,
    cancelled  BOOLEAN NOT NULL,
    invoice    TEXT NOT NULL,
    reversal   TEXT NOT NULL,
    kitchen    TEXT NOT NULL,
    needed_at  BIGINT NOT NULL
);
CREATE UNIQUE INDEX orders_order ON orders (order_id, account_id);
CREATE INDEX orders_needed ON orders (needed_at);

CREATE TABLE reports (
    id                TEXT NOT NULL PRIMARY KEY,
    account_id        TEXT NOT NULL,
    partner_id        TEXT NOT NULL,
    kind              TEXT NOT NULL,
    order_id          TEXT NOT NULL,
    execution_id      TEXT NOT NULL,
    event_id          TEXT NOT NULL,
    type              TEXT NOT NULL,
    provider_event_id TEXT NOT NULL,
    outcome           TEXT NOT NULL,
    code              TEXT NOT NULL,
    reason            TEXT NOT NULL,
    emitted_event_id  TEXT NOT NULL,
    repeats           BIGINT NOT NULL,
    occurred_at       BIGINT NOT NULL,
    received_at       BIGINT NOT NULL,
    excerpt           BLOB
);
CREATE INDEX reports_partner ON reports (partner_id, id);
CREATE INDEX reports_order ON reports (account_id, order_id, id);
CREATE INDEX reports_refused ON reports (id) WHERE outcome = 'refused';
CREATE INDEX reports_partner_refused ON reports (partner_id, id) WHERE outcome = 'refused';
-- A report counts once for its event, and a step emits once for its order.
CREATE UNIQUE INDEX reports_once ON reports (event_id, type) WHERE outcome <> 'refused';
CREATE UNIQUE INDEX reports_emit_once ON reports (account_id, order_id, type) WHERE emitted_event_id <> '';

CREATE TABLE stores (
    id            TEXT NOT NULL PRIMARY KEY,
    account_id    TEXT NOT NULL,
    code          TEXT NOT NULL,
    name          TEXT NOT NULL,
    timezone      TEXT NOT NULL,
    closes_at     TEXT NOT NULL,
    vendor        TEXT NOT NULL,
    fiscal_config BLOB,
    next_date     TEXT NOT NULL,
    next_close_at BIGINT NOT NULL,
    created_at    BIGINT NOT NULL,
    updated_at    BIGINT NOT NULL
);
CREATE UNIQUE INDEX stores_code ON stores (account_id, code);
CREATE INDEX stores_account ON stores (account_id, id);
CREATE INDEX stores_due ON stores (next_close_at);

-- These rows are never deleted: the key is what closes a store's date once.
CREATE TABLE closed_days (
    account_id TEXT NOT NULL,
    store_code TEXT NOT NULL,
    date       TEXT NOT NULL,
    opened_at  BIGINT NOT NULL,
    closed_at  BIGINT NOT NULL,
    closed_by  TEXT NOT NULL,
    event_id   TEXT NOT NULL,
    completed  BIGINT NOT NULL,
    cancelled  BIGINT NOT NULL,
    invoiced   BIGINT NOT NULL,
    reversed   BIGINT NOT NULL,
    PRIMARY KEY (account_id, store_code, date)
) WITHOUT ROWID;
