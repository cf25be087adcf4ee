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
CREATE TABLE public.claims (
    execution_id text NOT NULL COLLATE pg_catalog."C",
    flow_id text NOT NULL COLLATE pg_catalog."C",
    node text NOT NULL COLLATE pg_catalog."C",
    claim bigint NOT NULL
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
    listed_status text NOT NULL COLLATE pg_catalog."C",
    queued boolean NOT NULL,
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
)
WITH (fillfactor='50');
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
INSERT INTO public.accounts VALUES ('01a29947-3ad4-7000-819e-c1a10a7308a1', 'Corner Kitchen', '4g4qh2uskcgv5h4ywe66vingg3', 1797867911892);
INSERT INTO public.api_keys VALUES ('01a29947-3ae0-7000-817d-cc641cd9ec3b', '01a29947-3ad4-7000-819e-c1a10a7308a1', 'test', 'anwp', '073861315c1bf072b5680bfe9bad5fedf7936c970234535f78a7e171f367e5a4', 1797867911904, 0);
INSERT INTO public.attempts VALUES ('01a29947-3fbd-7000-81a9-9a67bce71207', 1797867911833137549, 0, 1, 1, 1797867913217, 0, '[hidden]', 200, NULL, '', '');
INSERT INTO public.attempts VALUES ('01a29947-4056-7000-8203-dc13d766bc37', 1797867911833137550, 0, 1, 1, 1797867913304, 0, '[hidden]', 503, NULL, 'HTTP_STATUS', 'The receiver answered 503 Service Unavailable.');
INSERT INTO public.attempts VALUES ('01a29947-4063-7000-8274-2df7f6161ba6', 1797867911833137551, 0, 1, 1, 1797867913317, 0, '[hidden]', 400, NULL, 'HTTP_STATUS', 'The receiver answered 400 Bad Request.');
INSERT INTO public.audit_log VALUES ('01a29947-3ad4-7000-8234-8c9fc52c5349', '01a29947-3ad4-7000-819e-c1a10a7308a1', 'test', 'account.created', '01a29947-3ad4-7000-819e-c1a10a7308a1', 'Corner Kitchen', 1797867911892);
INSERT INTO public.audit_log VALUES ('01a29947-3ae0-7000-8280-09b4bda6fe1e', '01a29947-3ad4-7000-819e-c1a10a7308a1', 'test', 'api_key.created', '01a29947-3ae0-7000-817d-cc641cd9ec3b', 'test', 1797867911904);
INSERT INTO public.audit_log VALUES ('01a29947-3c33-7000-82c3-5e112696fdd5', '01a29947-3ad4-7000-819e-c1a10a7308a1', 'test', 'user.created', '01a29947-3c33-7000-8115-e699c27e43aa', 'owner@example.com, merchant', 1797867912243);
INSERT INTO public.audit_log VALUES ('01a29947-3cb4-7000-820e-455b7e319ef8', '01a29947-3ad4-7000-819e-c1a10a7308a1', 'API key test (…anwp)', 'secret.saved', 'token', '', 1797867912372);
INSERT INTO public.audit_log VALUES ('01a29947-3cc1-7000-82f6-0264f55c9f48', '01a29947-3ad4-7000-819e-c1a10a7308a1', 'API key test (…anwp)', 'secret.saved', 'receiver', '', 1797867912385);
INSERT INTO public.audit_log VALUES ('01a29947-3cd9-7000-8276-75b75b540605', '01a29947-3ad4-7000-819e-c1a10a7308a1', 'API key test (…anwp)', 'store.created', 'centro', 'Centro, closes at 04:00 America/Santiago', 1797867912409);
INSERT INTO public.audit_log VALUES ('01a29947-3d23-7000-8204-30bcff1cf6e5', '01a29947-3ad4-7000-819e-c1a10a7308a1', 'API key test (…anwp)', 'partner.created', '01a29947-3d23-7000-817d-69122bc3a5f7', 'Biller', 1797867912483);
INSERT INTO public.audit_log VALUES ('01a29947-3dba-7000-82ff-6125262c0353', '01a29947-3ad4-7000-819e-c1a10a7308a1', 'API key test (…anwp)', 'flow.created', '01a29947-3dba-7000-81a8-5221102be954', 'Test flow', 1797867912634);
INSERT INTO public.audit_log VALUES ('01a29947-3e79-7000-8172-9c8c48a96546', '01a29947-3ad4-7000-819e-c1a10a7308a1', 'API key test (…anwp)', 'flow.secret_rotated', '01a29947-3dba-7000-81a8-5221102be954', 'Test flow', 1797867912825);
INSERT INTO public.dead_letter_groups VALUES ('01a29947-3dba-7000-81a8-5221102be954', 'HTTP_STATUS', 400, '01a29947-3ad4-7000-819e-c1a10a7308a1', 1, 1797867913317);
INSERT INTO public.events VALUES ('01a29947-3ed9-7000-81ec-3daa4dc07a32', '01a29947-3ad4-7000-819e-c1a10a7308a1', 'order.completed', 'publish', 'centro', '', '', 'A-1', '', '', '', 1797867912921, '\x7b226f726465724964223a22412d31222c2273746f7265223a7b22636f6465223a2263656e74726f227d2c227a223a35303735353235343937353732393636352c22746f74616c223a37312e35302c226e6f7465223a226126623c633e20f09f9880205c7530303030227d');
INSERT INTO public.events VALUES ('01a29947-4056-7000-8184-14367854fc87', '01a29947-3ad4-7000-819e-c1a10a7308a1', 'order.completed', 'publish', 'centro', '', '', 'A-2', '', '', '', 1797867913302, '\x7b226f726465724964223a22412d32222c2273746f7265223a7b22636f6465223a2263656e74726f227d2c227a223a35303735353235343937353732393636352c22746f74616c223a37312e35302c226e6f7465223a226126623c633e20f09f9880205c7530303030227d');
INSERT INTO public.events VALUES ('01a29947-4063-7000-81b2-6e3b1db2ff27', '01a29947-3ad4-7000-819e-c1a10a7308a1', 'order.completed', 'publish', 'centro', '', '', 'A-3', '', '', '', 1797867913315, '\x7b226f726465724964223a22412d33222c2273746f7265223a7b22636f6465223a2263656e74726f227d2c227a223a35303735353235343937353732393636352c22746f74616c223a37312e35302c226e6f7465223a226126623c633e20f09f9880205c7530303030227d');
INSERT INTO public.events VALUES ('01a29947-4065-7000-8235-7ed024ff918e', '01a29947-3ad4-7000-819e-c1a10a7308a1', 'webhook.delivery.failed', 'hookline', '', '', '', '', '', '', '', 1797867913317, '\x7b22656e64706f696e744964223a2230316132393934372d336462612d373030302d383161382d353232313130326265393534222c22656e64706f696e7455726c223a227b7b7365637265742e72656365697665727d7d222c226576656e744964223a2230316132393934372d343036332d373030302d383237342d326466376636313631626136222c22736f757263654576656e744964223a2230316132393934372d343036332d373030302d383162322d366533623164623266663237222c226576656e7454797065223a226f726465722e636f6d706c65746564222c227265747279436f756e74223a302c226572726f72436f6465223a22485454505f535441545553222c226c6173744572726f72223a2254686520726563656976657220616e737765726564203430302042616420526571756573742e222c2277696c6c5265747279223a66616c73657d');
INSERT INTO public.events VALUES ('01a29947-4075-7000-8207-4f019ff22499', '01a29947-3ad4-7000-819e-c1a10a7308a1', 'order.invoiced', 'hookline', 'centro', '', '', 'A-1', '', '', '', 1797867913333, '\x7b226f726465724964223a22412d31222c2273746f7265223a7b22636f6465223a2263656e74726f227d2c227a223a35303735353235343937353732393636352c22746f74616c223a37312e35302c226e6f7465223a226126623c633e20f09f9880205c7530303030222c2266697363616c223a7b7d7d');
INSERT INTO public.executions VALUES ('01a29947-3fbd-7000-81a9-9a67bce71207', '01a29947-3ad4-7000-819e-c1a10a7308a1', '01a29947-3dba-7000-81a8-5221102be954', '01a29947-3ed9-7000-81ec-3daa4dc07a32', 'order.completed', 'centro', '', 'A-1', 'publish', '', 1, 107, 1797867913149, 'success', '', false, 1, 1797867913149, 0, '', 1, '', '', 0, 0, 1, 1797867913149, 1797867913218, '', '');
INSERT INTO public.executions VALUES ('01a29947-4056-7000-8203-dc13d766bc37', '01a29947-3ad4-7000-819e-c1a10a7308a1', '01a29947-3dba-7000-81a8-5221102be954', '01a29947-4056-7000-8184-14367854fc87', 'order.completed', 'centro', '', 'A-2', 'publish', '', 1, 107, 1797867913302, 'retrying', 'retrying', true, 2, 1797867913302, 1797871513305, '', 1, '', '', 0, 0, 1, 1797867913302, 0, 'HTTP_STATUS', 'The receiver answered 503 Service Unavailable.');
INSERT INTO public.executions VALUES ('01a29947-4063-7000-8274-2df7f6161ba6', '01a29947-3ad4-7000-819e-c1a10a7308a1', '01a29947-3dba-7000-81a8-5221102be954', '01a29947-4063-7000-81b2-6e3b1db2ff27', 'order.completed', 'centro', '', 'A-3', 'publish', '', 1, 107, 1797867913315, 'dead-letter', 'dead-letter', false, 3, 1797867913315, 0, '', 1, '', '', 0, 0, 1, 1797867913315, 1797867913317, 'HTTP_STATUS', 'The receiver answered 400 Bad Request.');
INSERT INTO public.flow_dead_letter VALUES ('01a29947-4063-7000-8274-2df7f6161ba6', '01a29947-4065-7000-81f8-0ffbd281fc17', '01a29947-3ad4-7000-819e-c1a10a7308a1', '01a29947-3dba-7000-81a8-5221102be954', '01a29947-4063-7000-81b2-6e3b1db2ff27', 'order.completed', 'A-3', 1, 'HTTP_STATUS', 400, 'The receiver answered 400 Bad Request.', 1797867913317);
INSERT INTO public.flow_gates VALUES ('01a29947-3dba-7000-81a8-5221102be954', '01a29947-3ad4-7000-819e-c1a10a7308a1', 0, 0, 1, 3, 0, 1797871513305, 1797871513350, 0, 0, 2, 1797867913305, 1797867913318, 1797867913219, true, false);
INSERT INTO public.flow_revisions VALUES ('01a29947-3dba-7000-81a8-5221102be954', 1, '\x7b226e616d65223a225465737420666c6f77222c2275726c223a227b7b7365637265742e72656365697665727d7d222c226576656e745479706573223a5b226f726465722e636f6d706c65746564225d2c22707265736574223a2266697265222c2273746f7265436f646573223a5b5d2c2276656e646f7273223a5b5d2c226368616e6e656c73223a5b5d2c22636f6e646974696f6e223a6e756c6c2c22706172746e65724964223a2230316132393934372d336432332d373030302d383137642d363931323262633361356637222c226d6574686f64223a22504f5354222c2268656164657273223a7b7d2c22626f6479223a227b5c6e20205c226576656e745c223a207b5c6e202020205c2269645c223a205c227b7b747269676765722e6576656e742e69647d7d5c222c5c6e202020205c22747970655c223a205c227b7b747269676765722e6576656e742e747970657d7d5c222c5c6e202020205c226372656174656441745c223a205c227b7b747269676765722e6576656e742e6372656174656441747d7d5c225c6e20207d2c5c6e20205c22646174615c223a205c227b7b747269676765722e646174617d7d5c222c5c6e20205c225f6d6574615c223a207b5c6e202020205c22657865637574696f6e49645c223a205c227b7b657865637574696f6e2e69647d7d5c222c5c6e202020205c22666c6f7749645c223a205c227b7b666c6f772e69647d7d5c222c5c6e202020205c22666c6f774e616d655c223a205c227b7b666c6f772e6e616d657d7d5c222c5c6e202020205c22617474656d70745c223a205c227b7b71756575652e617474656d70747d7d5c222c5c6e202020205c2274726967676572456e7469747949645c223a205c227b7b71756575652e74726967676572456e7469747949647d7d5c225c6e20207d5c6e7d222c2261757468223a7b2274797065223a22626561726572222c22746f6b656e223a227b7b7365637265742e746f6b656e7d7d227d2c22746c73223a6e756c6c2c227369676e6174757265223a2266697265222c2274696d656f75745365636f6e6473223a33302c2272657472794f6e4661696c757265223a747275652c227265747279436f756e74223a6e756c6c2c22726574727944656c6179735365636f6e6473223a5b333630305d2c227265747279436c69656e744572726f7273223a66616c73652c2264697361626c654f6e476f6e65223a66616c73652c226175746f44697361626c65223a6e756c6c2c226261746368223a6e756c6c2c226d6178436f6e63757272656e6379223a36342c22726174655065725365636f6e64223a6e756c6c2c226f726465726564223a66616c73657d', 'API key test (…anwp)', 1797867912634);
INSERT INTO public.flow_stats VALUES ('01a29947-3dba-7000-81a8-5221102be954', 1797865200000, '01a29947-3ad4-7000-819e-c1a10a7308a1', 3, 2, 0, 0, 0);
INSERT INTO public.flows VALUES ('01a29947-3dba-7000-81a8-5221102be954', '01a29947-3ad4-7000-819e-c1a10a7308a1', 1, 'h4ri5vafjotyzwqr77fp2v7jpl', 'Test flow', '01a29947-3d23-7000-817d-69122bc3a5f7', '\x7b226e616d65223a225465737420666c6f77222c2275726c223a227b7b7365637265742e72656365697665727d7d222c226576656e745479706573223a5b226f726465722e636f6d706c65746564225d2c22707265736574223a2266697265222c2273746f7265436f646573223a5b5d2c2276656e646f7273223a5b5d2c226368616e6e656c73223a5b5d2c22636f6e646974696f6e223a6e756c6c2c22706172746e65724964223a2230316132393934372d336432332d373030302d383137642d363931323262633361356637222c226d6574686f64223a22504f5354222c2268656164657273223a7b7d2c22626f6479223a227b5c6e20205c226576656e745c223a207b5c6e202020205c2269645c223a205c227b7b747269676765722e6576656e742e69647d7d5c222c5c6e202020205c22747970655c223a205c227b7b747269676765722e6576656e742e747970657d7d5c222c5c6e202020205c226372656174656441745c223a205c227b7b747269676765722e6576656e742e6372656174656441747d7d5c225c6e20207d2c5c6e20205c22646174615c223a205c227b7b747269676765722e646174617d7d5c222c5c6e20205c225f6d6574615c223a207b5c6e202020205c22657865637574696f6e49645c223a205c227b7b657865637574696f6e2e69647d7d5c222c5c6e202020205c22666c6f7749645c223a205c227b7b666c6f772e69647d7d5c222c5c6e202020205c22666c6f774e616d655c223a205c227b7b666c6f772e6e616d657d7d5c222c5c6e202020205c22617474656d70745c223a205c227b7b71756575652e617474656d70747d7d5c222c5c6e202020205c2274726967676572456e7469747949645c223a205c227b7b71756575652e74726967676572456e7469747949647d7d5c225c6e20207d5c6e7d222c2261757468223a7b2274797065223a22626561726572222c22746f6b656e223a227b7b7365637265742e746f6b656e7d7d227d2c22746c73223a6e756c6c2c227369676e6174757265223a2266697265222c2274696d656f75745365636f6e6473223a33302c2272657472794f6e4661696c757265223a747275652c227265747279436f756e74223a6e756c6c2c22726574727944656c6179735365636f6e6473223a5b333630305d2c227265747279436c69656e744572726f7273223a66616c73652c2264697361626c654f6e476f6e65223a66616c73652c226175746f44697361626c65223a6e756c6c2c226261746368223a6e756c6c2c226d6178436f6e63757272656e6379223a36342c22726174655065725365636f6e64223a6e756c6c2c226f726465726564223a66616c73657d', '', 'key_nx3hj6xq7kn6ry5e', '\x010bb5520c6c29fde817130bc92c3f176978dfc9cdbcdda1b7c3f7a55c7ec74cb33f6a4792febc51a512369f6ff4613174941d1ae6328de82696581ab8', 'key_6ro3i3enryya4cqa', '\x01a4ae546b6cf0390c3401a1865843ccff10f052cc1dfc5e7ab3e5ea30a749beb82839660e09f48beec8ef4d3b17fec6eb104fd9f39f7dacf0089b32b7', 1797954312825, 1797867912634, 1797867912825, 0);
INSERT INTO public.goose_db_version VALUES (1, 0, true, '2026-12-21 22:45:11.321243');
INSERT INTO public.goose_db_version VALUES (2, 1, true, '2026-12-21 22:45:11.402007');
INSERT INTO public.goose_db_version VALUES (3, 2, true, '2026-12-21 22:45:11.495907');
INSERT INTO public.goose_db_version VALUES (4, 3, true, '2026-12-21 22:45:11.543582');
INSERT INTO public.orders VALUES ('01a29947-4074-7000-81d0-0422f9ef0966', '01a29947-3ad4-7000-819e-c1a10a7308a1', 'A-1', false, 'fiscal.authorized', '', '', 1797867913332);
INSERT INTO public.partners VALUES ('01a29947-3d23-7000-817d-69122bc3a5f7', '01a29947-3ad4-7000-819e-c1a10a7308a1', 'Biller', true, true, true, '', '', '', '', 'e3es', '0406c34e0b594d8aede52851178efce76fd7d3c9a365fe5d141aa151f34448a8', '', 0, 1797867912483, 1797867912483);
INSERT INTO public.reports VALUES ('01a29947-4075-7000-811c-75a6a7be059d', '01a29947-3ad4-7000-819e-c1a10a7308a1', '01a29947-3d23-7000-817d-69122bc3a5f7', 'fiscal', 'A-1', '01a29947-3fbd-7000-81a9-9a67bce71207', '01a29947-3ed9-7000-81ec-3daa4dc07a32', 'fiscal.authorized', '', 'applied', '', '', '01a29947-4075-7000-8207-4f019ff22499', 0, 1797867913331, 1797867913333, '\x7b226f726465724964223a22412d31222c226576656e744964223a2230316132393934372d336662642d373030302d383161392d396136376263653731323037222c226576656e7454797065223a2266697363616c2e617574686f72697a6564227d');
INSERT INTO public.river_job VALUES (1, 'completed', 1, 1, '2026-12-21 22:45:12.022032+07', '2026-12-21 22:45:11.871854+07', '2026-12-21 22:45:12.057362+07', '2026-12-21 22:45:11.871854+07', 1, '{"name": "sweep"}', '{oavcijxybimk}', NULL, 'task', '{}', 'default', '{}', NULL, NULL);
INSERT INTO public.river_job VALUES (6, 'completed', 1, 1, '2026-12-21 22:45:12.022032+07', '2026-12-21 22:45:11.871854+07', '2026-12-21 22:45:12.119508+07', '2026-12-21 22:45:11.871854+07', 1, '{"name": "sessions"}', '{oavcijxybimk}', NULL, 'task', '{}', 'default', '{}', NULL, NULL);
INSERT INTO public.river_job VALUES (2, 'completed', 1, 1, '2026-12-21 22:45:12.022032+07', '2026-12-21 22:45:11.871854+07', '2026-12-21 22:45:12.17903+07', '2026-12-21 22:45:11.871854+07', 1, '{"name": "repair"}', '{oavcijxybimk}', NULL, 'task', '{}', 'default', '{}', NULL, NULL);
INSERT INTO public.river_job VALUES (3, 'completed', 1, 1, '2026-12-21 22:45:12.022032+07', '2026-12-21 22:45:11.871854+07', '2026-12-21 22:45:12.2659+07', '2026-12-21 22:45:11.871854+07', 1, '{"name": "retention"}', '{oavcijxybimk}', NULL, 'task', '{}', 'default', '{}', NULL, NULL);
INSERT INTO public.river_job VALUES (4, 'completed', 1, 1, '2026-12-21 22:45:12.022032+07', '2026-12-21 22:45:11.871854+07', '2026-12-21 22:45:12.208061+07', '2026-12-21 22:45:11.871854+07', 1, '{"name": "close-days"}', '{oavcijxybimk}', NULL, 'task', '{}', 'default', '{}', NULL, NULL);
INSERT INTO public.river_job VALUES (5, 'completed', 1, 1, '2026-12-21 22:45:12.022032+07', '2026-12-21 22:45:11.871854+07', '2026-12-21 22:45:12.25309+07', '2026-12-21 22:45:11.871854+07', 1, '{"name": "prune-orders"}', '{oavcijxybimk}', NULL, 'task', '{}', 'default', '{}', NULL, NULL);
INSERT INTO public.river_job VALUES (7, 'available', 0, 25, NULL, '2026-12-21 22:45:13.307924+07', NULL, '2026-12-21 23:45:13.35+07', 1, '{"at": "2026-12-21T16:45:13.350Z", "flowIds": ["01a29947-3dba-7000-81a8-5221102be954"]}', NULL, NULL, 'wake', '{}', 'default', '{}', NULL, NULL);
INSERT INTO public.river_migration VALUES ('main', 1, '2026-12-21 22:45:11.571017+07');
INSERT INTO public.river_migration VALUES ('main', 2, '2026-12-21 22:45:11.57807+07');
INSERT INTO public.river_migration VALUES ('main', 3, '2026-12-21 22:45:11.613427+07');
INSERT INTO public.river_migration VALUES ('main', 4, '2026-12-21 22:45:11.617454+07');
INSERT INTO public.river_migration VALUES ('main', 5, '2026-12-21 22:45:11.63014+07');
INSERT INTO public.river_migration VALUES ('main', 6, '2026-12-21 22:45:11.677239+07');
INSERT INTO public.river_migration VALUES ('main', 7, '2026-12-21 22:45:11.681694+07');
INSERT INTO public.river_migration VALUES ('main', 8, '2026-12-21 22:45:11.741267+07');
INSERT INTO public.river_queue VALUES ('default', '2026-12-21 22:45:11.86099+07', '{}', NULL, '2026-12-21 22:45:11.86099+07');
INSERT INTO public.secrets VALUES ('01a29947-3ad4-7000-819e-c1a10a7308a1', 'token', '01a29947-3cb4-7000-8184-991e19668266', '\x01eb5d543137d68db7ca9c37425ea56f306519f83a6bcc631fabcb05a9035ac40b307ca55b5915', 1797867912372, 1797867912372);
INSERT INTO public.secrets VALUES ('01a29947-3ad4-7000-819e-c1a10a7308a1', 'receiver', '01a29947-3cc1-7000-81a3-f7060edef090', '\x01945aa6f63849124ae753782411ebf72a59a8eecad32198eae8932a72fc7a03f39a5a445fe3e3bc54c2186ccb1f4c6b5e1cc7', 1797867912385, 1797867912385);
INSERT INTO public.settings VALUES ('key-check', '\x01dcb1a813bd677415996c3dc59bcdf93b8d66366b693962faa85dabbaa3137e411aeca057e1');
INSERT INTO public.stores VALUES ('01a29947-3cd9-7000-816f-0faa27db00c4', '01a29947-3ad4-7000-819e-c1a10a7308a1', 'centro', 'Centro', 'America/Santiago', '04:00', '', NULL, '2026-12-21', 1797922800000, 1797867912409, 1797867912409);
INSERT INTO public.users VALUES ('01a29947-3c33-7000-8115-e699c27e43aa', 'owner@example.com', 'merchant', '01a29947-3ad4-7000-819e-c1a10a7308a1', '$argon2id$v=19$m=19456,t=2,p=1$SFRCRFRKTkpBVDNMUFY1NFNFVFlPRDdKNUQ$NZ2XPsY3TM6DsjV4Asp6n7HBEfkl7R8DaiJIOZCJxV0', 1797867912243, 0);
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
ALTER TABLE ONLY public.claims
    ADD CONSTRAINT claims_pkey PRIMARY KEY (execution_id);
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
CREATE INDEX executions_account_status ON public.executions USING btree (account_id, listed_status, id) WHERE (listed_status <> ''::text);
CREATE INDEX executions_batch ON public.executions USING btree (batch_id) WHERE (batch_id <> ''::text);
CREATE INDEX executions_event ON public.executions USING btree (event_id);
CREATE INDEX executions_flow ON public.executions USING btree (flow_id, id);
CREATE INDEX executions_lane ON public.executions USING btree (flow_id, lane, place) WHERE (lane <> ''::text);
CREATE INDEX executions_queue ON public.executions USING btree (flow_id, due_at, place) WHERE queued;
CREATE INDEX executions_status ON public.executions USING btree (listed_status, id) WHERE (listed_status <> ''::text);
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
