-- +goose Up
-- The flows that each node keeps waiting for lack of room. Only pages read it.
CREATE TABLE held_flows (
    flow_id    TEXT NOT NULL,
    node       TEXT NOT NULL,
    account_id TEXT NOT NULL,
    cause      TEXT NOT NULL,
    host       TEXT NOT NULL,
    PRIMARY KEY (flow_id, node)
) WITHOUT ROWID;
CREATE INDEX held_flows_account ON held_flows (account_id);
