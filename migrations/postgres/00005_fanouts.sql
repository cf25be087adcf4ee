-- +goose Up
-- An event whose executions are not all written yet. Those of the flows up to
-- after_flow_id are. size is the length of the event's data.
CREATE TABLE fanouts (
    account_id    TEXT COLLATE "C" NOT NULL,
    event_id      TEXT COLLATE "C" NOT NULL,
    after_flow_id TEXT COLLATE "C" NOT NULL,
    size          BIGINT NOT NULL,
    PRIMARY KEY (account_id, event_id)
);

-- How far a flow that has just become ordered is in putting its retries into lanes.
ALTER TABLE flow_gates ADD COLUMN laning_due_at BIGINT NOT NULL DEFAULT 0;
ALTER TABLE flow_gates ADD COLUMN laning_place BIGINT NOT NULL DEFAULT 0;
