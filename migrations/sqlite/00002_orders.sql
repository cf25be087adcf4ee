-- +goose Up
CREATE TABLE partners (
    id         TEXT NOT NULL PRIMARY KEY,
    account_id TEXT NOT NULL,
    name       TEXT NOT NULL,
    enabled    BOOLEAN NOT NULL
);
CREATE INDEX partners_account ON partners (account_id, id);

CREATE TABLE stores (
    account_id TEXT NOT NULL,
    code       TEXT NOT NULL,
    vendor     TEXT NOT NULL,
    PRIMARY KEY (account_id, code)
);
