-- +goose Up
-- When a flow whose receiver has asked it to wait may send again.
ALTER TABLE flow_gates ADD COLUMN rest_until BIGINT NOT NULL DEFAULT 0;
