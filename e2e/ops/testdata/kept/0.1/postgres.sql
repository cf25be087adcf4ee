CREATE TYPE public.river_job_state AS ENUM (
    'available',
    'cancelled',
    'completed',
    'discarded',
    'pending',
    'retryable',
    'running',
    'scheduled'
);
CREATE FUNCTION public.river_job_state_in_bitmask(bitmask bit, state public.river_job_state) RETURNS boolean
    LANGUAGE sql IMMUTABLE
    AS $$
    SELECT CASE state
        WHEN 'available' THEN get_bit(bitmask, 7)
        WHEN 'cancelled' THEN get_bit(bitmask, 6)
        WHEN 'completed' THEN get_bit(bitmask, 5)
        WHEN 'discarded' THEN get_bit(bitmask, 4)
        WHEN 'pending'   THEN get_bit(bitmask, 3)
        WHEN 'retryable' THEN get_bit(bitmask, 2)
        WHEN 'running'   THEN get_bit(bitmask, 1)
        WHEN 'scheduled' THEN get_bit(bitmask, 0)
        ELSE 0
    END = 1;
$$;
CREATE TABLE public.accounts (
    id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    version text NOT NULL,
    created_at bigint NOT NULL
);
CREATE TABLE public.api_keys (
    id text NOT NULL COLLATE pg_catalog."C",
    account_id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    hint text NOT NULL,
    hash text NOT NULL COLLATE pg_catalog."C",
    created_at bigint NOT NULL,
    revoked_at bigint NOT NULL
);
CREATE TABLE public.attempts (
    execution_id text NOT NULL COLLATE pg_catalog."C",
    claim bigint NOT NULL,
    rearms bigint NOT NULL,
    number bigint NOT NULL,
    flow_revision bigint NOT NULL,
    started_at bigint NOT NULL,
    duration_ms bigint NOT NULL,
    url text NOT NULL,
    response_status bigint NOT NULL,
    response_excerpt bytea,
    error_code text NOT NULL,
    error text NOT NULL
);
CREATE TABLE public.audit_log (
    id text NOT NULL COLLATE pg_catalog."C",
    account_id text NOT NULL COLLATE pg_catalog."C",
    actor text NOT NULL,
    action text NOT NULL,
    target text NOT NULL,
    detail text NOT NULL,
    created_at bigint NOT NULL
);
CREATE TABLE public.closed_days (
    account_id text NOT NULL COLLATE pg_catalog."C",
    store_code text NOT NULL COLLATE pg_catalog."C",
    date text NOT NULL COLLATE pg_catalog."C",
    opened_at bigint NOT NULL,
    closed_at bigint NOT NULL,
    closed_by text NOT NULL,
    event_id text NOT NULL,
    completed bigint NOT NULL,
    cancelled bigint NOT NULL,
    invoiced bigint NOT NULL,
    reversed bigint NOT NULL
);
CREATE TABLE public.dead_letter_groups (
    flow_id text NOT NULL COLLATE pg_catalog."C",
    error_code text NOT NULL COLLATE pg_catalog."C",
    response_status bigint NOT NULL,
    account_id text NOT NULL COLLATE pg_catalog."C",
    total bigint NOT NULL,
    last_failed_at bigint NOT NULL
)
WITH (fillfactor='50');
CREATE TABLE public.events (
    id text NOT NULL COLLATE pg_catalog."C",
    account_id text NOT NULL COLLATE pg_catalog."C",
    type text NOT NULL COLLATE pg_catalog."C",
    origin text NOT NULL,
    store_code text NOT NULL COLLATE pg_catalog."C",
    vendor text NOT NULL,
    channel text NOT NULL,
    entity_id text NOT NULL COLLATE pg_catalog."C",
    order_ref text NOT NULL COLLATE pg_catalog."C",
    idempotency_key text NOT NULL COLLATE pg_catalog."C",
    fingerprint text NOT NULL,
    created_at bigint NOT NULL,
    data bytea NOT NULL
)
WITH (toast_tuple_target='8160');
CREATE TABLE public.executions (
    id text NOT NULL COLLATE pg_catalog."C",
    account_id text NOT NULL COLLATE pg_catalog."C",
    flow_id text NOT NULL COLLATE pg_catalog."C",
    event_id text NOT NULL COLLATE pg_catalog."C",
    event_type text NOT NULL COLLATE pg_catalog."C",
    store_code text NOT NULL COLLATE pg_catalog."C",
    vendor text NOT NULL,
    entity_id text NOT NULL,
    origin text NOT NULL,
    replay_of text NOT NULL,
    ordinal bigint NOT NULL,
    size bigint NOT NULL,
    created_at bigint NOT NULL,
    status text NOT NULL COLLATE pg_catalog."C",
    place bigint NOT NULL,
    queued_at bigint NOT NULL,
    due_at bigint NOT NULL,
    lane text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    batch_id text NOT NULL COLLATE pg_catalog."C",
    node text NOT NULL COLLATE pg_catalog."C",
    claim bigint NOT NULL,
    rearms bigint NOT NULL,
    attempt_count bigint NOT NULL,
    started_at bigint NOT NULL,
    ended_at bigint NOT NULL,
    error_code text NOT NULL,
    error text NOT NULL
);
CREATE TABLE public.flow_dead_letter (
    execution_id text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    account_id text NOT NULL COLLATE pg_catalog."C",
    flow_id text NOT NULL COLLATE pg_catalog."C",
    event_id text NOT NULL COLLATE pg_catalog."C",
    event_type text NOT NULL,
    entity_id text NOT NULL,
    attempt_count bigint NOT NULL,
    error_code text NOT NULL COLLATE pg_catalog."C",
    response_status bigint NOT NULL,
    error text NOT NULL,
    failed_at bigint NOT NULL
);
CREATE TABLE public.flow_gates (
    flow_id text NOT NULL COLLATE pg_catalog."C",
    account_id text NOT NULL COLLATE pg_catalog."C",
    running bigint NOT NULL,
    waiting bigint NOT NULL,
    retrying bigint NOT NULL,
    last_place bigint NOT NULL,
    discard_through bigint NOT NULL,
    retry_at bigint NOT NULL,
    wake_at bigint NOT NULL,
    next_slot_micro bigint NOT NULL,
    window_ends_at bigint NOT NULL,
    failure_run bigint NOT NULL,
    failing_since bigint NOT NULL,
    failed_at bigint NOT NULL,
    succeeded_at bigint NOT NULL,
    health_due boolean NOT NULL,
    degraded boolean NOT NULL
)
WITH (fillfactor='50');
CREATE TABLE public.flow_revisions (
    flow_id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    config bytea NOT NULL,
    author text NOT NULL,
    created_at bigint NOT NULL
);
CREATE TABLE public.flow_stats (
    flow_id text NOT NULL COLLATE pg_catalog."C",
    hour bigint NOT NULL,
    account_id text NOT NULL COLLATE pg_catalog."C",
    attempts bigint NOT NULL,
    failures bigint NOT NULL,
    alert_failures bigint NOT NULL,
    total_ms bigint NOT NULL,
    slowest_ms bigint NOT NULL
)
WITH (fillfactor='50');
CREATE TABLE public.flows (
    id text NOT NULL COLLATE pg_catalog."C",
    account_id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    version text NOT NULL,
    name text NOT NULL,
    partner_id text NOT NULL COLLATE pg_catalog."C",
    config bytea NOT NULL,
    disabled_reason text NOT NULL,
    signing_key_id text NOT NULL,
    signing_secret bytea NOT NULL,
    previous_key_id text NOT NULL,
    previous_secret bytea,
    overlap_ends_at bigint NOT NULL,
    created_at bigint NOT NULL,
    updated_at bigint NOT NULL,
    removed_at bigint NOT NULL
);
CREATE TABLE public.goose_db_version (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.goose_db_version ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.goose_db_version_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.links (
    hash text NOT NULL COLLATE pg_catalog."C",
    user_id text NOT NULL COLLATE pg_catalog."C",
    author_id text NOT NULL,
    expires_at bigint NOT NULL
);
CREATE TABLE public.nodes (
    id text NOT NULL COLLATE pg_catalog."C",
    seen_at bigint NOT NULL
)
WITH (fillfactor='50');
CREATE TABLE public.orders (
    id text NOT NULL COLLATE pg_catalog."C",
    account_id text NOT NULL COLLATE pg_catalog."C",
    order_id text NOT NULL COLLATE pg_catalog."C",
    cancelled boolean NOT NULL,
    invoice text NOT NULL,
    reversal text NOT NULL,
    kitchen text NOT NULL,
    needed_at bigint NOT NULL
);
CREATE TABLE public.partners (
    id text NOT NULL COLLATE pg_catalog."C",
    account_id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    enabled boolean NOT NULL,
    fiscal boolean NOT NULL,
    kitchen boolean NOT NULL,
    jwt_issuer text NOT NULL,
    jwt_audience text NOT NULL,
    jwt_public_key text NOT NULL,
    jwt_keys_url text NOT NULL,
    key_hint text NOT NULL,
    key_hash text NOT NULL COLLATE pg_catalog."C",
    previous_key_hash text NOT NULL COLLATE pg_catalog."C",
    overlap_ends_at bigint NOT NULL,
    created_at bigint NOT NULL,
    updated_at bigint NOT NULL
);
CREATE TABLE public.replays (
    id text NOT NULL COLLATE pg_catalog."C",
    account_id text NOT NULL COLLATE pg_catalog."C",
    action text NOT NULL,
    selection bytea NOT NULL,
    author text NOT NULL,
    status text NOT NULL,
    after_id text NOT NULL,
    total bigint NOT NULL,
    done bigint NOT NULL,
    skipped bigint NOT NULL,
    created_at bigint NOT NULL,
    updated_at bigint NOT NULL
);
CREATE TABLE public.reports (
    id text NOT NULL COLLATE pg_catalog."C",
    account_id text NOT NULL COLLATE pg_catalog."C",
    partner_id text NOT NULL COLLATE pg_catalog."C",
    kind text NOT NULL,
    order_id text NOT NULL COLLATE pg_catalog."C",
    execution_id text NOT NULL,
    event_id text NOT NULL COLLATE pg_catalog."C",
    type text NOT NULL COLLATE pg_catalog."C",
    provider_event_id text NOT NULL,
    outcome text NOT NULL,
    code text NOT NULL,
    reason text NOT NULL,
    emitted_event_id text NOT NULL,
    repeats bigint NOT NULL,
    occurred_at bigint NOT NULL,
    received_at bigint NOT NULL,
    excerpt bytea
);
CREATE TABLE public.river_job (
    id bigint NOT NULL,
    state public.river_job_state DEFAULT 'available'::public.river_job_state NOT NULL,
    attempt smallint DEFAULT 0 NOT NULL,
    max_attempts smallint DEFAULT 25 NOT NULL,
    attempted_at timestamp with time zone,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    finalized_at timestamp with time zone,
    scheduled_at timestamp with time zone DEFAULT now() NOT NULL,
    priority smallint DEFAULT 1 NOT NULL,
    args jsonb NOT NULL,
    attempted_by text[],
    errors jsonb[],
    kind text NOT NULL,
    metadata jsonb DEFAULT '{}'::jsonb NOT NULL,
    queue text DEFAULT 'default'::text NOT NULL,
    tags character varying(255)[] DEFAULT '{}'::character varying[] NOT NULL,
    unique_key bytea,
    unique_states bit(8),
    CONSTRAINT finalized_or_finalized_at_null CHECK ((((finalized_at IS NULL) AND (state <> ALL (ARRAY['cancelled'::public.river_job_state, 'completed'::public.river_job_state, 'discarded'::public.river_job_state]))) OR ((finalized_at IS NOT NULL) AND (state = ANY (ARRAY['cancelled'::public.river_job_state, 'completed'::public.river_job_state, 'discarded'::public.river_job_state]))))),
    CONSTRAINT kind_length CHECK (((char_length(kind) > 0) AND (char_length(kind) < 128))),
    CONSTRAINT max_attempts_is_positive CHECK ((max_attempts > 0)),
    CONSTRAINT priority_in_range CHECK (((priority >= 1) AND (priority <= 4))),
    CONSTRAINT queue_length CHECK (((char_length(queue) > 0) AND (char_length(queue) < 128)))
);
CREATE SEQUENCE public.river_job_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.river_job_id_seq OWNED BY public.river_job.id;
CREATE UNLOGGED TABLE public.river_leader (
    elected_at timestamp with time zone NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    leader_id text NOT NULL,
    name text DEFAULT 'default'::text NOT NULL,
    CONSTRAINT leader_id_length CHECK (((char_length(leader_id) > 0) AND (char_length(leader_id) < 128))),
    CONSTRAINT name_length CHECK ((name = 'default'::text))
);
CREATE TABLE public.river_migration (
    line text NOT NULL,
    version bigint NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    CONSTRAINT line_length CHECK (((char_length(line) > 0) AND (char_length(line) < 128))),
    CONSTRAINT version_gte_1 CHECK ((version >= 1))
);
CREATE TABLE public.river_notification (
    id bigint NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    payload text NOT NULL,
    topic text NOT NULL,
    CONSTRAINT topic_length CHECK (((length(topic) > 0) AND (length(topic) < 128)))
);
CREATE SEQUENCE public.river_notification_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.river_notification_id_seq OWNED BY public.river_notification.id;
CREATE TABLE public.river_queue (
    name text NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    metadata jsonb DEFAULT '{}'::jsonb NOT NULL,
    paused_at timestamp with time zone,
    updated_at timestamp with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);
CREATE TABLE public.secrets (
    account_id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    sealed bytea NOT NULL,
    created_at bigint NOT NULL,
    updated_at bigint NOT NULL
);
CREATE TABLE public.sessions (
    id text NOT NULL COLLATE pg_catalog."C",
    user_id text NOT NULL COLLATE pg_catalog."C",
    hash text NOT NULL COLLATE pg_catalog."C",
    account_id text NOT NULL,
    browser text NOT NULL,
    address text NOT NULL,
    flash bytea,
    created_at bigint NOT NULL,
    seen_at bigint NOT NULL,
    expires_at bigint NOT NULL
);
CREATE TABLE public.settings (
    name text NOT NULL COLLATE pg_catalog."C",
    value bytea NOT NULL
);
CREATE TABLE public.sign_in_failures (
    email_hash text NOT NULL COLLATE pg_catalog."C",
    failures bigint NOT NULL,
    expires_at bigint NOT NULL
);
CREATE TABLE public.stores (
    id text NOT NULL COLLATE pg_catalog."C",
    account_id text NOT NULL COLLATE pg_catalog."C",
    code text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    timezone text NOT NULL,
    closes_at text NOT NULL,
    vendor text NOT NULL,
    fiscal_config bytea,
    next_date text NOT NULL,
    next_close_at bigint NOT NULL,
    created_at bigint NOT NULL,
    updated_at bigint NOT NULL
);
CREATE TABLE public.submissions (
    hash text NOT NULL COLLATE pg_catalog."C",
    location text NOT NULL,
    expires_at bigint NOT NULL
);
CREATE TABLE public.users (
    id text NOT NULL COLLATE pg_catalog."C",
    email text NOT NULL COLLATE pg_catalog."C",
    role text NOT NULL,
    account_id text NOT NULL COLLATE pg_catalog."C",
    password_hash text NOT NULL,
    created_at bigint NOT NULL,
    signed_in_at bigint NOT NULL
);
ALTER TABLE ONLY public.river_job ALTER COLUMN id SET DEFAULT nextval('public.river_job_id_seq'::regclass);
ALTER TABLE ONLY public.river_notification ALTER COLUMN id SET DEFAULT nextval('public.river_notification_id_seq'::regclass);
INSERT INTO public.accounts VALUES ('01a298ee-74fb-7000-81e7-7866a17275aa', 'Corner Kitchen', 'd54ufavgi5ihsyhsobpgunggbc', 1797862094075);
INSERT INTO public.api_keys VALUES ('01a298ee-74fc-7000-81eb-b366a622dd69', '01a298ee-74fb-7000-81e7-7866a17275aa', 'test', '6zua', 'f63f441ba0b420f1db42bad858e72e74fc54f6ad441647895f0376557d731343', 1797862094076, 0);
INSERT INTO public.attempts VALUES ('01a298ee-75e3-7000-9318-0ca41bec84c0', 1797862094037864451, 0, 1, 1, 1797862094313, 0, '[hidden]', 200, NULL, '', '');
INSERT INTO public.attempts VALUES ('01a298ee-7615-7000-95f7-6c394224d6d8', 1797862094037864452, 0, 1, 1, 1797862094405, 20, '[hidden]', 503, NULL, 'HTTP_STATUS', 'The receiver answered 503 Service Unavailable.');
INSERT INTO public.attempts VALUES ('01a298ee-7695-7000-990c-10c23b26a1c2', 1797862094037864453, 0, 1, 1, 1797862094487, 0, '[hidden]', 400, NULL, 'HTTP_STATUS', 'The receiver answered 400 Bad Request.');
INSERT INTO public.audit_log VALUES ('01a298ee-74fb-7000-8200-219b3063b087', '01a298ee-74fb-7000-81e7-7866a17275aa', 'test', 'account.created', '01a298ee-74fb-7000-81e7-7866a17275aa', 'Corner Kitchen', 1797862094075);
INSERT INTO public.audit_log VALUES ('01a298ee-74fc-7000-82ff-f9a222882c5b', '01a298ee-74fb-7000-81e7-7866a17275aa', 'test', 'api_key.created', '01a298ee-74fc-7000-81eb-b366a622dd69', 'test', 1797862094076);
INSERT INTO public.audit_log VALUES ('01a298ee-756d-7000-858a-5b40097f6d2b', '01a298ee-74fb-7000-81e7-7866a17275aa', 'test', 'user.created', '01a298ee-756d-7000-8408-f6ba57b61c3e', 'owner@example.com, merchant', 1797862094189);
INSERT INTO public.audit_log VALUES ('01a298ee-7573-7000-8754-01ba07348d89', '01a298ee-74fb-7000-81e7-7866a17275aa', 'API key test (…6zua)', 'secret.saved', 'token', '', 1797862094195);
INSERT INTO public.audit_log VALUES ('01a298ee-7577-7000-89c4-ee11ebaa35a9', '01a298ee-74fb-7000-81e7-7866a17275aa', 'API key test (…6zua)', 'secret.saved', 'receiver', '', 1797862094199);
INSERT INTO public.audit_log VALUES ('01a298ee-7579-7000-8b41-3e1ab8db5b1d', '01a298ee-74fb-7000-81e7-7866a17275aa', 'API key test (…6zua)', 'store.created', 'centro', 'Centro, closes at 04:00 America/Santiago', 1797862094201);
INSERT INTO public.audit_log VALUES ('01a298ee-7580-7000-8d17-af6020f4bd53', '01a298ee-74fb-7000-81e7-7866a17275aa', 'API key test (…6zua)', 'partner.created', '01a298ee-7580-7000-8ca7-7dba62b8de2a', 'Biller', 1797862094208);
INSERT INTO public.audit_log VALUES ('01a298ee-7599-7000-8f1c-7674b737e2e4', '01a298ee-74fb-7000-81e7-7866a17275aa', 'API key test (…6zua)', 'flow.created', '01a298ee-7599-7000-8e16-0297d025fba4', 'Test flow', 1797862094233);
INSERT INTO public.audit_log VALUES ('01a298ee-75b7-7000-903b-ca1799f98fc6', '01a298ee-74fb-7000-81e7-7866a17275aa', 'API key test (…6zua)', 'flow.secret_rotated', '01a298ee-7599-7000-8e16-0297d025fba4', 'Test flow', 1797862094263);
INSERT INTO public.dead_letter_groups VALUES ('01a298ee-7599-7000-8e16-0297d025fba4', 'HTTP_STATUS', 400, '01a298ee-74fb-7000-81e7-7866a17275aa', 1, 1797862094488);
INSERT INTO public.events VALUES ('01a298ee-75cb-7000-91f8-8de4d1f57c76', '01a298ee-74fb-7000-81e7-7866a17275aa', 'order.completed', 'publish', 'centro', '', '', 'A-1', '', '', '', 1797862094283, '\x7b226f726465724964223a22412d31222c2273746f7265223a7b22636f6465223a2263656e74726f227d2c227a223a35303735353235343937353732393636352c22746f74616c223a37312e35302c226e6f7465223a226126623c633e20f09f9880205c7530303030227d');
INSERT INTO public.events VALUES ('01a298ee-7615-7000-945e-94d617998361', '01a298ee-74fb-7000-81e7-7866a17275aa', 'order.completed', 'publish', 'centro', '', '', 'A-2', '', '', '', 1797862094357, '\x7b226f726465724964223a22412d32222c2273746f7265223a7b22636f6465223a2263656e74726f227d2c227a223a35303735353235343937353732393636352c22746f74616c223a37312e35302c226e6f7465223a226126623c633e20f09f9880205c7530303030227d');
INSERT INTO public.events VALUES ('01a298ee-7691-7000-98e4-bc0b4d6049a6', '01a298ee-74fb-7000-81e7-7866a17275aa', 'order.completed', 'publish', 'centro', '', '', 'A-3', '', '', '', 1797862094481, '\x7b226f726465724964223a22412d33222c2273746f7265223a7b22636f6465223a2263656e74726f227d2c227a223a35303735353235343937353732393636352c22746f74616c223a37312e35302c226e6f7465223a226126623c633e20f09f9880205c7530303030227d');
INSERT INTO public.events VALUES ('01a298ee-7698-7000-9b9c-c44e901e8019', '01a298ee-74fb-7000-81e7-7866a17275aa', 'webhook.delivery.failed', 'hookline', '', '', '', '', '', '', '', 1797862094488, '\x7b22656e64706f696e744964223a2230316132393865652d373539392d373030302d386531362d303239376430323566626134222c22656e64706f696e7455726c223a227b7b7365637265742e72656365697665727d7d222c226576656e744964223a2230316132393865652d373639352d373030302d393930632d313063323362323661316332222c22736f757263654576656e744964223a2230316132393865652d373639312d373030302d393865342d626330623464363034396136222c226576656e7454797065223a226f726465722e636f6d706c65746564222c227265747279436f756e74223a302c226572726f72436f6465223a22485454505f535441545553222c226c6173744572726f72223a2254686520726563656976657220616e737765726564203430302042616420526571756573742e222c2277696c6c5265747279223a66616c73657d');
INSERT INTO public.events VALUES ('01a298ee-76b5-7000-9eb3-ff9ed05e6b71', '01a298ee-74fb-7000-81e7-7866a17275aa', 'order.invoiced', 'hookline', 'centro', '', '', 'A-1', '', '', '', 1797862094517, '\x7b226f726465724964223a22412d31222c2273746f7265223a7b22636f6465223a2263656e74726f227d2c227a223a35303735353235343937353732393636352c22746f74616c223a37312e35302c226e6f7465223a226126623c633e20f09f9880205c7530303030222c2266697363616c223a7b7d7d');
INSERT INTO public.executions VALUES ('01a298ee-75e3-7000-9318-0ca41bec84c0', '01a298ee-74fb-7000-81e7-7866a17275aa', '01a298ee-7599-7000-8e16-0297d025fba4', '01a298ee-75cb-7000-91f8-8de4d1f57c76', 'order.completed', 'centro', '', 'A-1', 'publish', '', 1, 107, 1797862094307, 'success', 0, 1797862094307, 0, '', 1, '', '', 0, 0, 1, 1797862094307, 1797862094314, '', '');
INSERT INTO public.executions VALUES ('01a298ee-7615-7000-95f7-6c394224d6d8', '01a298ee-74fb-7000-81e7-7866a17275aa', '01a298ee-7599-7000-8e16-0297d025fba4', '01a298ee-7615-7000-945e-94d617998361', 'order.completed', 'centro', '', 'A-2', 'publish', '', 1, 107, 1797862094357, 'retrying', 2, 1797862094357, 1797865694427, '', 1, '', '', 0, 0, 1, 1797862094357, 0, 'HTTP_STATUS', 'The receiver answered 503 Service Unavailable.');
INSERT INTO public.executions VALUES ('01a298ee-7695-7000-990c-10c23b26a1c2', '01a298ee-74fb-7000-81e7-7866a17275aa', '01a298ee-7599-7000-8e16-0297d025fba4', '01a298ee-7691-7000-98e4-bc0b4d6049a6', 'order.completed', 'centro', '', 'A-3', 'publish', '', 1, 107, 1797862094485, 'dead-letter', 0, 1797862094485, 0, '', 1, '', '', 0, 0, 1, 1797862094485, 1797862094488, 'HTTP_STATUS', 'The receiver answered 400 Bad Request.');
INSERT INTO public.flow_dead_letter VALUES ('01a298ee-7695-7000-990c-10c23b26a1c2', '01a298ee-7698-7000-9aca-3be4294559d9', '01a298ee-74fb-7000-81e7-7866a17275aa', '01a298ee-7599-7000-8e16-0297d025fba4', '01a298ee-7691-7000-98e4-bc0b4d6049a6', 'order.completed', 'A-3', 1, 'HTTP_STATUS', 400, 'The receiver answered 400 Bad Request.', 1797862094488);
INSERT INTO public.flow_gates VALUES ('01a298ee-7599-7000-8e16-0297d025fba4', '01a298ee-74fb-7000-81e7-7866a17275aa', 0, 0, 1, 3, 0, 1797865694427, 1797865694450, 0, 0, 2, 1797862094427, 1797862094489, 1797862094315, true, false);
INSERT INTO public.flow_revisions VALUES ('01a298ee-7599-7000-8e16-0297d025fba4', 1, '\x7b226e616d65223a225465737420666c6f77222c2275726c223a227b7b7365637265742e72656365697665727d7d222c226576656e745479706573223a5b226f726465722e636f6d706c65746564225d2c22707265736574223a2266697265222c2273746f7265436f646573223a5b5d2c2276656e646f7273223a5b5d2c226368616e6e656c73223a5b5d2c22636f6e646974696f6e223a6e756c6c2c22706172746e65724964223a2230316132393865652d373538302d373030302d386361372d376462613632623864653261222c226d6574686f64223a22504f5354222c2268656164657273223a7b7d2c22626f6479223a227b5c6e20205c226576656e745c223a207b5c6e202020205c2269645c223a205c227b7b747269676765722e6576656e742e69647d7d5c222c5c6e202020205c22747970655c223a205c227b7b747269676765722e6576656e742e747970657d7d5c222c5c6e202020205c226372656174656441745c223a205c227b7b747269676765722e6576656e742e6372656174656441747d7d5c225c6e20207d2c5c6e20205c22646174615c223a205c227b7b747269676765722e646174617d7d5c222c5c6e20205c225f6d6574615c223a207b5c6e202020205c22657865637574696f6e49645c223a205c227b7b657865637574696f6e2e69647d7d5c222c5c6e202020205c22666c6f7749645c223a205c227b7b666c6f772e69647d7d5c222c5c6e202020205c22666c6f774e616d655c223a205c227b7b666c6f772e6e616d657d7d5c222c5c6e202020205c22617474656d70745c223a205c227b7b71756575652e617474656d70747d7d5c222c5c6e202020205c2274726967676572456e7469747949645c223a205c227b7b71756575652e74726967676572456e7469747949647d7d5c225c6e20207d5c6e7d222c2261757468223a7b2274797065223a22626561726572222c22746f6b656e223a227b7b7365637265742e746f6b656e7d7d227d2c22746c73223a6e756c6c2c227369676e6174757265223a2266697265222c2274696d656f75745365636f6e6473223a33302c2272657472794f6e4661696c757265223a747275652c227265747279436f756e74223a6e756c6c2c22726574727944656c6179735365636f6e6473223a5b333630305d2c227265747279436c69656e744572726f7273223a66616c73652c2264697361626c654f6e476f6e65223a66616c73652c226175746f44697361626c65223a6e756c6c2c226261746368223a6e756c6c2c226d6178436f6e63757272656e6379223a36342c22726174655065725365636f6e64223a6e756c6c2c226f726465726564223a66616c73657d', 'API key test (…6zua)', 1797862094233);
INSERT INTO public.flow_stats VALUES ('01a298ee-7599-7000-8e16-0297d025fba4', 1797861600000, '01a298ee-74fb-7000-81e7-7866a17275aa', 3, 2, 0, 20, 20);
INSERT INTO public.flows VALUES ('01a298ee-7599-7000-8e16-0297d025fba4', '01a298ee-74fb-7000-81e7-7866a17275aa', 1, 'r25p6g2dbpurwtzqt4w3sn4tpa', 'Test flow', '01a298ee-7580-7000-8ca7-7dba62b8de2a', '\x7b226e616d65223a225465737420666c6f77222c2275726c223a227b7b7365637265742e72656365697665727d7d222c226576656e745479706573223a5b226f726465722e636f6d706c65746564225d2c22707265736574223a2266697265222c2273746f7265436f646573223a5b5d2c2276656e646f7273223a5b5d2c226368616e6e656c73223a5b5d2c22636f6e646974696f6e223a6e756c6c2c22706172746e65724964223a2230316132393865652d373538302d373030302d386361372d376462613632623864653261222c226d6574686f64223a22504f5354222c2268656164657273223a7b7d2c22626f6479223a227b5c6e20205c226576656e745c223a207b5c6e202020205c2269645c223a205c227b7b747269676765722e6576656e742e69647d7d5c222c5c6e202020205c22747970655c223a205c227b7b747269676765722e6576656e742e747970657d7d5c222c5c6e202020205c226372656174656441745c223a205c227b7b747269676765722e6576656e742e6372656174656441747d7d5c225c6e20207d2c5c6e20205c22646174615c223a205c227b7b747269676765722e646174617d7d5c222c5c6e20205c225f6d6574615c223a207b5c6e202020205c22657865637574696f6e49645c223a205c227b7b657865637574696f6e2e69647d7d5c222c5c6e202020205c22666c6f7749645c223a205c227b7b666c6f772e69647d7d5c222c5c6e202020205c22666c6f774e616d655c223a205c227b7b666c6f772e6e616d657d7d5c222c5c6e202020205c22617474656d70745c223a205c227b7b71756575652e617474656d70747d7d5c222c5c6e202020205c2274726967676572456e7469747949645c223a205c227b7b71756575652e74726967676572456e7469747949647d7d5c225c6e20207d5c6e7d222c2261757468223a7b2274797065223a22626561726572222c22746f6b656e223a227b7b7365637265742e746f6b656e7d7d227d2c22746c73223a6e756c6c2c227369676e6174757265223a2266697265222c2274696d656f75745365636f6e6473223a33302c2272657472794f6e4661696c757265223a747275652c227265747279436f756e74223a6e756c6c2c22726574727944656c6179735365636f6e6473223a5b333630305d2c227265747279436c69656e744572726f7273223a66616c73652c2264697361626c654f6e476f6e65223a66616c73652c226175746f44697361626c65223a6e756c6c2c226261746368223a6e756c6c2c226d6178436f6e63757272656e6379223a36342c22726174655065725365636f6e64223a6e756c6c2c226f726465726564223a66616c73657d', '', 'key_mt2mah6mgecnxr3i', '\x012c6babe4013a1ef86432ed18108bbc579f7e7215f0f9856c9b11e1a2458a96cee0324a722096522199ce72d80363edf9dc7e286bc940a2cb64927056', 'key_widwkv3zen6jv5ml', '\x01e6062e6dc39834e4e353eb0b17c5ad2406fca4f13a0603f0159aaa4f196d98384f0cceb01848319ea463d03bd8c875389fbec0168e8375bea9c472ae', 1797948494263, 1797862094233, 1797862094263, 0);
INSERT INTO public.goose_db_version VALUES (1, 0, true, '2026-12-21 21:08:13.681083');
INSERT INTO public.goose_db_version VALUES (2, 1, true, '2026-12-21 21:08:13.696968');
INSERT INTO public.goose_db_version VALUES (3, 2, true, '2026-12-21 21:08:13.841248');
INSERT INTO public.goose_db_version VALUES (4, 3, true, '2026-12-21 21:08:13.920742');
INSERT INTO public.orders VALUES ('01a298ee-76b4-7000-9cb1-b1a4ddaa2b39', '01a298ee-74fb-7000-81e7-7866a17275aa', 'A-1', false, 'fiscal.authorized', '', '', 1797862094516);
INSERT INTO public.partners VALUES ('01a298ee-7580-7000-8ca7-7dba62b8de2a', '01a298ee-74fb-7000-81e7-7866a17275aa', 'Biller', true, true, true, '', '', '', '', 'ej75', 'f2c12befc4e3ad227a98194cccd907d745f343863e25ea1258a876388d3da846', '', 0, 1797862094208, 1797862094208);
INSERT INTO public.reports VALUES ('01a298ee-76b5-7000-9d52-eac8488aabfe', '01a298ee-74fb-7000-81e7-7866a17275aa', '01a298ee-7580-7000-8ca7-7dba62b8de2a', 'fiscal', 'A-1', '01a298ee-75e3-7000-9318-0ca41bec84c0', '01a298ee-75cb-7000-91f8-8de4d1f57c76', 'fiscal.authorized', '', 'applied', '', '', '01a298ee-76b5-7000-9eb3-ff9ed05e6b71', 0, 1797862094514, 1797862094517, '\x7b226f726465724964223a22412d31222c226576656e744964223a2230316132393865652d373565332d373030302d393331382d306361343162656338346330222c226576656e7454797065223a2266697363616c2e617574686f72697a6564227d');
INSERT INTO public.river_job VALUES (1, 'completed', 1, 1, '2026-12-21 21:08:14.207762+07', '2026-12-21 21:08:14.066835+07', '2026-12-21 21:08:14.221165+07', '2026-12-21 21:08:14.066835+07', 1, '{"name": "repair"}', '{nhuynxjcty4p}', NULL, 'task', '{}', 'default', '{}', NULL, NULL);
INSERT INTO public.river_job VALUES (2, 'completed', 1, 1, '2026-12-21 21:08:14.207762+07', '2026-12-21 21:08:14.066835+07', '2026-12-21 21:08:14.256214+07', '2026-12-21 21:08:14.066835+07', 1, '{"name": "retention"}', '{nhuynxjcty4p}', NULL, 'task', '{}', 'default', '{}', NULL, NULL);
INSERT INTO public.river_job VALUES (3, 'completed', 1, 1, '2026-12-21 21:08:14.207762+07', '2026-12-21 21:08:14.066835+07', '2026-12-21 21:08:14.250809+07', '2026-12-21 21:08:14.066835+07', 1, '{"name": "close-days"}', '{nhuynxjcty4p}', NULL, 'task', '{}', 'default', '{}', NULL, NULL);
INSERT INTO public.river_job VALUES (4, 'completed', 1, 1, '2026-12-21 21:08:14.207762+07', '2026-12-21 21:08:14.066835+07', '2026-12-21 21:08:14.252131+07', '2026-12-21 21:08:14.066835+07', 1, '{"name": "prune-orders"}', '{nhuynxjcty4p}', NULL, 'task', '{}', 'default', '{}', NULL, NULL);
INSERT INTO public.river_job VALUES (5, 'completed', 1, 1, '2026-12-21 21:08:14.207762+07', '2026-12-21 21:08:14.066835+07', '2026-12-21 21:08:14.250851+07', '2026-12-21 21:08:14.066835+07', 1, '{"name": "sessions"}', '{nhuynxjcty4p}', NULL, 'task', '{}', 'default', '{}', NULL, NULL);
INSERT INTO public.river_job VALUES (6, 'completed', 1, 1, '2026-12-21 21:08:14.207762+07', '2026-12-21 21:08:14.066835+07', '2026-12-21 21:08:14.211888+07', '2026-12-21 21:08:14.066835+07', 1, '{"name": "sweep"}', '{nhuynxjcty4p}', NULL, 'task', '{}', 'default', '{}', NULL, NULL);
INSERT INTO public.river_job VALUES (7, 'available', 0, 25, NULL, '2026-12-21 21:08:14.458351+07', NULL, '2026-12-21 22:08:14.45+07', 1, '{"at": "2026-12-21T15:08:14.450Z", "flowIds": ["01a298ee-7599-7000-8e16-0297d025fba4"]}', NULL, NULL, 'wake', '{}', 'default', '{}', NULL, NULL);
INSERT INTO public.river_migration VALUES ('main', 1, '2026-12-21 21:08:13.97147+07');
INSERT INTO public.river_migration VALUES ('main', 2, '2026-12-21 21:08:13.977286+07');
INSERT INTO public.river_migration VALUES ('main', 3, '2026-12-21 21:08:13.995182+07');
INSERT INTO public.river_migration VALUES ('main', 4, '2026-12-21 21:08:13.997125+07');
INSERT INTO public.river_migration VALUES ('main', 5, '2026-12-21 21:08:14.001476+07');
INSERT INTO public.river_migration VALUES ('main', 6, '2026-12-21 21:08:14.013107+07');
INSERT INTO public.river_migration VALUES ('main', 7, '2026-12-21 21:08:14.015546+07');
INSERT INTO public.river_migration VALUES ('main', 8, '2026-12-21 21:08:14.023266+07');
INSERT INTO public.river_queue VALUES ('default', '2026-12-21 21:08:14.045638+07', '{}', NULL, '2026-12-21 21:08:14.045638+07');
INSERT INTO public.secrets VALUES ('01a298ee-74fb-7000-81e7-7866a17275aa', 'token', '01a298ee-7573-7000-86c5-5d99b5a6e14f', '\x017f1f1ccbee4d4c24279e3dc956475d3560eb9b1529d5658b2bb73944706f10f15c8c3edbba72', 1797862094195, 1797862094195);
INSERT INTO public.secrets VALUES ('01a298ee-74fb-7000-81e7-7866a17275aa', 'receiver', '01a298ee-7577-7000-888f-59f40d7a0b7b', '\x0127f0487fa3f223e5dd473a11e8c6e470d63be7bd80758d83eca6fe197444031e21a2b022bc382359cf0b3c421abf2fa38c5a', 1797862094199, 1797862094199);
INSERT INTO public.settings VALUES ('key-check', '\x0167ad080f04aeb44245bd34a80d6203f5b077b6e3d601e5fb6e9faf7625103e3ac0e188a7a5');
INSERT INTO public.stores VALUES ('01a298ee-7579-7000-8a3e-8cf71866134c', '01a298ee-74fb-7000-81e7-7866a17275aa', 'centro', 'Centro', 'America/Santiago', '04:00', '', NULL, '2026-12-21', 1797922800000, 1797862094201, 1797862094201);
INSERT INTO public.users VALUES ('01a298ee-756d-7000-8408-f6ba57b61c3e', 'owner@example.com', 'merchant', '01a298ee-74fb-7000-81e7-7866a17275aa', '$argon2id$v=19$m=19456,t=2,p=1$UkFYUEVRMk1SQ0tMM0lVMks3SzNPS1JUVDQ$4iu4W0Z4SpqRbrmGXkKN8SgvEUZaL4JIjw3Py12HJNg', 1797862094189, 0);
SELECT pg_catalog.setval('public.goose_db_version_id_seq', 4, true);
SELECT pg_catalog.setval('public.river_job_id_seq', 7, true);
SELECT pg_catalog.setval('public.river_notification_id_seq', 1, false);
ALTER TABLE ONLY public.accounts
    ADD CONSTRAINT accounts_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT api_keys_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.attempts
    ADD CONSTRAINT attempts_pkey PRIMARY KEY (execution_id, claim);
ALTER TABLE ONLY public.audit_log
    ADD CONSTRAINT audit_log_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.closed_days
    ADD CONSTRAINT closed_days_pkey PRIMARY KEY (account_id, store_code, date);
ALTER TABLE ONLY public.dead_letter_groups
    ADD CONSTRAINT dead_letter_groups_pkey PRIMARY KEY (flow_id, error_code, response_status);
ALTER TABLE ONLY public.events
    ADD CONSTRAINT events_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.executions
    ADD CONSTRAINT executions_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.flow_dead_letter
    ADD CONSTRAINT flow_dead_letter_pkey PRIMARY KEY (execution_id);
ALTER TABLE ONLY public.flow_gates
    ADD CONSTRAINT flow_gates_pkey PRIMARY KEY (flow_id);
ALTER TABLE ONLY public.flow_revisions
    ADD CONSTRAINT flow_revisions_pkey PRIMARY KEY (flow_id, revision);
ALTER TABLE ONLY public.flow_stats
    ADD CONSTRAINT flow_stats_pkey PRIMARY KEY (flow_id, hour);
ALTER TABLE ONLY public.flows
    ADD CONSTRAINT flows_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.goose_db_version
    ADD CONSTRAINT goose_db_version_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.links
    ADD CONSTRAINT links_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY public.nodes
    ADD CONSTRAINT nodes_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.orders
    ADD CONSTRAINT orders_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.partners
    ADD CONSTRAINT partners_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.replays
    ADD CONSTRAINT replays_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.reports
    ADD CONSTRAINT reports_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.river_job
    ADD CONSTRAINT river_job_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.river_leader
    ADD CONSTRAINT river_leader_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.river_migration
    ADD CONSTRAINT river_migration_pkey1 PRIMARY KEY (line, version);
ALTER TABLE ONLY public.river_notification
    ADD CONSTRAINT river_notification_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.river_queue
    ADD CONSTRAINT river_queue_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.secrets
    ADD CONSTRAINT secrets_pkey PRIMARY KEY (account_id, name);
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.settings
    ADD CONSTRAINT settings_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.sign_in_failures
    ADD CONSTRAINT sign_in_failures_pkey PRIMARY KEY (email_hash);
ALTER TABLE ONLY public.stores
    ADD CONSTRAINT stores_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.submissions
    ADD CONSTRAINT submissions_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY public.users
    ADD CONSTRAINT users_pkey PRIMARY KEY (id);
CREATE INDEX api_keys_account ON public.api_keys USING btree (account_id, id);
CREATE UNIQUE INDEX api_keys_hash ON public.api_keys USING btree (hash);
CREATE INDEX audit_log_account ON public.audit_log USING btree (account_id, id);
CREATE INDEX dead_letter_groups_account ON public.dead_letter_groups USING btree (account_id);
CREATE INDEX events_account ON public.events USING btree (account_id, id);
CREATE INDEX events_entity ON public.events USING btree (entity_id) WHERE (entity_id <> ''::text);
CREATE UNIQUE INDEX events_idempotency ON public.events USING btree (account_id, idempotency_key) WHERE (idempotency_key <> ''::text);
CREATE INDEX events_order_ref ON public.events USING btree (order_ref) WHERE (order_ref <> ''::text);
CREATE INDEX events_store ON public.events USING btree (account_id, store_code, id) WHERE (store_code <> ''::text);
CREATE INDEX events_type ON public.events USING btree (account_id, type, id);
CREATE INDEX executions_account ON public.executions USING btree (account_id, id);
CREATE INDEX executions_account_status ON public.executions USING btree (account_id, status, id) WHERE ((status <> 'success'::text) AND (status <> 'running'::text));
CREATE INDEX executions_batch ON public.executions USING btree (batch_id) WHERE (batch_id <> ''::text);
CREATE INDEX executions_claimed ON public.executions USING btree (node) WHERE (claim <> 0);
CREATE INDEX executions_event ON public.executions USING btree (event_id);
CREATE INDEX executions_flow ON public.executions USING btree (flow_id, id);
CREATE INDEX executions_lane ON public.executions USING btree (flow_id, lane, place) WHERE (lane <> ''::text);
CREATE INDEX executions_queue ON public.executions USING btree (flow_id, due_at, place) WHERE ((place <> 0) AND (claim = 0));
CREATE INDEX executions_status ON public.executions USING btree (status, id) WHERE ((status <> 'success'::text) AND (status <> 'running'::text));
CREATE INDEX executions_store ON public.executions USING btree (account_id, store_code, id) WHERE (store_code <> ''::text);
CREATE INDEX executions_type ON public.executions USING btree (account_id, event_type, id);
CREATE INDEX flow_dead_letter_account ON public.flow_dead_letter USING btree (account_id, id);
CREATE INDEX flow_dead_letter_cause ON public.flow_dead_letter USING btree (error_code, id);
CREATE INDEX flow_dead_letter_flow ON public.flow_dead_letter USING btree (flow_id, id);
CREATE INDEX flow_dead_letter_flow_cause ON public.flow_dead_letter USING btree (flow_id, error_code, id);
CREATE UNIQUE INDEX flow_dead_letter_id ON public.flow_dead_letter USING btree (id);
CREATE INDEX flow_gates_account ON public.flow_gates USING btree (account_id);
CREATE INDEX flow_stats_account ON public.flow_stats USING btree (account_id, hour);
CREATE INDEX flow_stats_hour ON public.flow_stats USING btree (hour);
CREATE INDEX flows_account ON public.flows USING btree (account_id, id);
CREATE INDEX orders_needed ON public.orders USING btree (needed_at);
CREATE UNIQUE INDEX orders_order ON public.orders USING btree (order_id, account_id);
CREATE INDEX partners_account ON public.partners USING btree (account_id, id);
CREATE UNIQUE INDEX partners_key ON public.partners USING btree (key_hash);
CREATE INDEX partners_previous_key ON public.partners USING btree (previous_key_hash);
CREATE INDEX replays_account ON public.replays USING btree (account_id, id);
CREATE INDEX replays_running ON public.replays USING btree (updated_at) WHERE (status = 'running'::text);
CREATE UNIQUE INDEX reports_emit_once ON public.reports USING btree (account_id, order_id, type) WHERE (emitted_event_id <> ''::text);
CREATE UNIQUE INDEX reports_once ON public.reports USING btree (event_id, type) WHERE (outcome <> 'refused'::text);
CREATE INDEX reports_order ON public.reports USING btree (account_id, order_id, id);
CREATE INDEX reports_partner ON public.reports USING btree (partner_id, id);
CREATE INDEX reports_partner_refused ON public.reports USING btree (partner_id, id) WHERE (outcome = 'refused'::text);
CREATE INDEX reports_refused ON public.reports USING btree (id) WHERE (outcome = 'refused'::text);
CREATE INDEX river_job_args_index ON public.river_job USING gin (args);
CREATE INDEX river_job_kind ON public.river_job USING btree (kind);
CREATE INDEX river_job_metadata_index ON public.river_job USING gin (metadata);
CREATE INDEX river_job_prioritized_fetching_index ON public.river_job USING btree (state, queue, priority, scheduled_at, id);
CREATE INDEX river_job_state_and_finalized_at_index ON public.river_job USING btree (state, finalized_at) WHERE (finalized_at IS NOT NULL);
CREATE UNIQUE INDEX river_job_unique_idx ON public.river_job USING btree (unique_key) WHERE ((unique_key IS NOT NULL) AND (unique_states IS NOT NULL) AND public.river_job_state_in_bitmask(unique_states, state));
CREATE INDEX river_notification_created_at_idx ON public.river_notification USING btree (created_at);
CREATE INDEX river_notification_topic_id_idx ON public.river_notification USING btree (topic, id);
CREATE UNIQUE INDEX sessions_hash ON public.sessions USING btree (hash);
CREATE INDEX sessions_user ON public.sessions USING btree (user_id, id);
CREATE INDEX stores_account ON public.stores USING btree (account_id, id);
CREATE UNIQUE INDEX stores_code ON public.stores USING btree (account_id, code);
CREATE INDEX stores_due ON public.stores USING btree (next_close_at);
CREATE INDEX users_account ON public.users USING btree (account_id, id);
CREATE UNIQUE INDEX users_email ON public.users USING btree (email);
