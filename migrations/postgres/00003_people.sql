-- +goose Up
-- An invited user has an empty password_hash. Staff have an empty account_id.
CREATE TABLE users (
    id            TEXT COLLATE "C" NOT NULL PRIMARY KEY,
    email         TEXT COLLATE "C" NOT NULL,
    role          TEXT NOT NULL,
    account_id    TEXT COLLATE "C" NOT NULL,
    password_hash TEXT NOT NULL,
    created_at    BIGINT NOT NULL,
    signed_in_at  BIGINT NOT NULL
);
CREATE UNIQUE INDEX users_email ON users (email);
CREATE INDEX users_account ON users (account_id, id);

CREATE TABLE sessions (
    id         TEXT COLLATE "C" NOT NULL PRIMARY KEY,
    user_id    TEXT COLLATE "C" NOT NULL,
    hash       TEXT COLLATE "C" NOT NULL,
    account_id TEXT NOT NULL,
    browser    TEXT NOT NULL,
    address    TEXT NOT NULL,
    flash      BYTEA,
    created_at BIGINT NOT NULL,
    seen_at    BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE UNIQUE INDEX sessions_hash ON sessions (hash);
CREATE INDEX sessions_user ON sessions (user_id, id);

-- One-time links. A set-up link has an empty user_id.
CREATE TABLE links (
    hash       TEXT COLLATE "C" NOT NULL PRIMARY KEY,
    user_id    TEXT COLLATE "C" NOT NULL,
    author_id  TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);

CREATE TABLE sign_in_failures (
    email_hash TEXT COLLATE "C" NOT NULL PRIMARY KEY,
    failures   BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);

CREATE TABLE submissions (
    hash       TEXT COLLATE "C" NOT NULL PRIMARY KEY,
    location   TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
