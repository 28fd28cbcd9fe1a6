SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE FUNCTION public.refuse_change() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;
END $$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public._prisma_migrations (
    id character varying(36) NOT NULL,
    checksum character varying(64) NOT NULL,
    finished_at timestamp with time zone,
    migration_name character varying(255) NOT NULL,
    logs text,
    rolled_back_at timestamp with time zone,
    started_at timestamp with time zone DEFAULT now() NOT NULL,
    applied_steps_count integer DEFAULT 0 NOT NULL
);
CREATE TABLE public.admin_keys (
    hash text NOT NULL,
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);
CREATE TABLE public.api_keys (
    id text NOT NULL,
    user_slug text NOT NULL,
    name text,
    hash text NOT NULL,
    hint text NOT NULL,
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    revoked_at timestamp(3) with time zone,
    allowed_models text[] DEFAULT ARRAY[]::text[],
    expires_at timestamp(3) with time zone
);
CREATE TABLE public.attempts (
    job_id text NOT NULL,
    number integer NOT NULL,
    model text NOT NULL,
    route text,
    provider text,
    generation_id text,
    prompt_tokens integer,
    completion_tokens integer,
    cached_tokens integer,
    reasoning_tokens integer,
    hold_nanos bigint NOT NULL,
    cost_nanos bigint DEFAULT 0 NOT NULL,
    charge text DEFAULT 'held'::text NOT NULL,
    error text,
    started_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    lease_expires_at timestamp(3) with time zone NOT NULL,
    finished_at timestamp(3) with time zone,
    look_up_at timestamp(3) with time zone,
    upstream text DEFAULT 'openrouter'::text NOT NULL
)
WITH (autovacuum_vacuum_scale_factor='0.01', autovacuum_vacuum_threshold='20000');
CREATE TABLE public.audit_log (
    id text NOT NULL,
    actor text NOT NULL,
    role text NOT NULL,
    address text NOT NULL,
    action text NOT NULL,
    target text NOT NULL,
    input text,
    before text,
    after text,
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);
CREATE TABLE public.balances (
    scope text NOT NULL,
    subject text NOT NULL,
    day date NOT NULL,
    spent_nanos bigint NOT NULL,
    held_nanos bigint NOT NULL
);
CREATE TABLE public.batch_lines (
    batch_id text NOT NULL,
    number integer NOT NULL,
    custom_id text NOT NULL,
    model text NOT NULL,
    request text NOT NULL
);
CREATE TABLE public.batches (
    id text NOT NULL,
    status text NOT NULL,
    outcome text,
    paused boolean DEFAULT false NOT NULL,
    department text NOT NULL,
    user_slug text NOT NULL,
    key_id text NOT NULL,
    endpoint text NOT NULL,
    model text,
    completion_window text NOT NULL,
    on_budget_exhausted text NOT NULL,
    input_file_id text NOT NULL,
    output_file_id text,
    error_file_id text,
    output_life_seconds integer NOT NULL,
    retry_of text,
    webhook_url text,
    idempotency_key text,
    request_hash text,
    traceparent text,
    total_lines integer DEFAULT 0 NOT NULL,
    fed_lines integer DEFAULT 0 NOT NULL,
    completed_lines integer DEFAULT 0 NOT NULL,
    failed_lines integer DEFAULT 0 NOT NULL,
    input_tokens bigint DEFAULT 0 NOT NULL,
    output_tokens bigint DEFAULT 0 NOT NULL,
    cached_tokens bigint DEFAULT 0 NOT NULL,
    reasoning_tokens bigint DEFAULT 0 NOT NULL,
    likely_nanos bigint,
    worst_nanos bigint,
    busy_until timestamp(3) with time zone,
    pace_since timestamp(3) with time zone,
    pace_lines integer DEFAULT 0 NOT NULL,
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    expires_at timestamp(3) with time zone NOT NULL,
    in_progress_at timestamp(3) with time zone,
    finalizing_at timestamp(3) with time zone,
    cancelling_at timestamp(3) with time zone,
    finished_at timestamp(3) with time zone,
    metadata text,
    errors text
);
CREATE TABLE public.budget_alerts (
    budget_id text NOT NULL,
    first_day text NOT NULL,
    percent integer NOT NULL,
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);
CREATE TABLE public.budget_defaults (
    department text NOT NULL,
    period text NOT NULL,
    limit_nanos bigint NOT NULL
);
CREATE TABLE public.budgets (
    scope text NOT NULL,
    subject text NOT NULL,
    period text NOT NULL,
    limit_nanos bigint NOT NULL,
    updated_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    alert_percents text,
    increase_nanos bigint DEFAULT 0 NOT NULL,
    increase_until timestamp(3) with time zone,
    inherited boolean DEFAULT false NOT NULL,
    CONSTRAINT budgets_limit_not_negative CHECK ((limit_nanos >= 0))
);
CREATE TABLE public.cache_entries (
    key text NOT NULL,
    job_id text NOT NULL,
    attempt integer NOT NULL,
    expires_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.catalogues (
    upstream text NOT NULL,
    models text NOT NULL,
    fetched_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.departments (
    slug text NOT NULL,
    name text,
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    allowed_models text[] DEFAULT ARRAY[]::text[],
    max_backlog_jobs integer,
    weight integer DEFAULT 1 NOT NULL
);
CREATE TABLE public.file_chunks (
    file_id text NOT NULL,
    number integer NOT NULL,
    data bytea NOT NULL
);
ALTER TABLE ONLY public.file_chunks ALTER COLUMN data SET STORAGE EXTERNAL;
CREATE TABLE public.files (
    id text NOT NULL,
    user_slug text NOT NULL,
    purpose text,
    filename text DEFAULT ''::text NOT NULL,
    bytes bigint DEFAULT 0 NOT NULL,
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    expires_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.holds (
    job_id text NOT NULL,
    attempt integer NOT NULL,
    amount_nanos bigint NOT NULL,
    day date NOT NULL,
    department text NOT NULL,
    user_slug text NOT NULL,
    key_id text NOT NULL,
    batch_id text,
    CONSTRAINT holds_amount_not_negative CHECK ((amount_nanos >= 0))
);
CREATE TABLE public.jobs (
    id text NOT NULL,
    status text NOT NULL,
    pool text NOT NULL,
    endpoint text NOT NULL,
    model text NOT NULL,
    department text NOT NULL,
    user_slug text NOT NULL,
    key_id text NOT NULL,
    on_budget_exhausted text NOT NULL,
    flow text NOT NULL,
    gate text,
    ticket integer DEFAULT 1 NOT NULL,
    attempt integer DEFAULT 0 NOT NULL,
    claim_id text,
    failures integer DEFAULT 0 NOT NULL,
    reply_to text,
    waiting_on text,
    waiting_for text,
    needed_nanos bigint,
    idempotency_key text,
    request_hash text,
    traceparent text,
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    run_at timestamp(3) with time zone NOT NULL,
    expires_at timestamp(3) with time zone,
    finished_at timestamp(3) with time zone,
    metadata text,
    error text,
    request text,
    result text,
    batch_id text,
    batch_line integer,
    webhook_url text,
    cache_control text,
    discarded boolean DEFAULT false NOT NULL,
    passes text,
    saved_nanos bigint,
    tried_models text
)
WITH (autovacuum_vacuum_scale_factor='0.01', autovacuum_vacuum_threshold='20000');
CREATE TABLE public.ledger (
    job_id text NOT NULL,
    attempt integer NOT NULL,
    kind text NOT NULL,
    amount_nanos bigint NOT NULL,
    hold_nanos bigint NOT NULL,
    unconfirmed boolean NOT NULL,
    day date NOT NULL,
    department text NOT NULL,
    user_slug text NOT NULL,
    key_id text NOT NULL,
    model text NOT NULL,
    route text,
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    batch_id text,
    CONSTRAINT ledger_charge_not_negative CHECK (((kind <> 'charge'::text) OR (amount_nanos >= 0)))
);
CREATE TABLE public.outages (
    id text NOT NULL,
    code text NOT NULL,
    message text NOT NULL,
    probes integer DEFAULT 0 NOT NULL,
    since timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    probe_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.paused_pools (
    pool text NOT NULL
);
CREATE TABLE public.rate_limits (
    id text NOT NULL,
    limits text,
    state text DEFAULT '{}'::text NOT NULL,
    waiting boolean DEFAULT false NOT NULL
);
CREATE TABLE public.routes (
    name text NOT NULL,
    definition text NOT NULL,
    updated_at timestamp(3) with time zone NOT NULL,
    source text DEFAULT 'api'::text NOT NULL
);
CREATE TABLE public.sessions (
    hash text NOT NULL,
    name text NOT NULL,
    role text NOT NULL,
    user_slug text,
    departments text[],
    csrf_token text NOT NULL,
    admin_key_hash text,
    expires_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.sign_in_tries (
    address text NOT NULL,
    count integer NOT NULL,
    resets_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.turns (
    duty text NOT NULL,
    next_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.upstream_keys (
    upstream text NOT NULL,
    department text NOT NULL,
    secret text NOT NULL,
    hint text NOT NULL,
    updated_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.usage_days (
    tag text NOT NULL,
    day date NOT NULL,
    tag_value text NOT NULL,
    department text NOT NULL,
    user_slug text NOT NULL,
    key_id text NOT NULL,
    model text NOT NULL,
    route text NOT NULL,
    calls integer DEFAULT 0 NOT NULL,
    failures integer DEFAULT 0 NOT NULL,
    input_tokens bigint DEFAULT 0 NOT NULL,
    output_tokens bigint DEFAULT 0 NOT NULL,
    cost_nanos bigint DEFAULT 0 NOT NULL,
    cache_hits integer DEFAULT 0 NOT NULL,
    saved_nanos bigint DEFAULT 0 NOT NULL
);
CREATE TABLE public.users (
    slug text NOT NULL,
    department text NOT NULL,
    name text,
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    disabled boolean DEFAULT false NOT NULL
);
CREATE TABLE public.webhook_deliveries (
    id text NOT NULL,
    endpoint_id text NOT NULL,
    user_slug text,
    url text NOT NULL,
    event_id text NOT NULL,
    event_type text NOT NULL,
    payload text NOT NULL,
    traceparent text,
    status text DEFAULT 'pending'::text NOT NULL,
    tries integer DEFAULT 0 NOT NULL,
    queued_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    next_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP,
    log text DEFAULT '[]'::text NOT NULL,
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);
CREATE TABLE public.webhook_endpoints (
    id text NOT NULL,
    user_slug text,
    url text,
    events text[],
    format text DEFAULT 'standard'::text NOT NULL,
    secret text NOT NULL,
    previous_secret text,
    previous_until timestamp(3) with time zone,
    disabled boolean DEFAULT false NOT NULL,
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);
CREATE TABLE public.workers (
    id text NOT NULL,
    host text NOT NULL,
    pools text[],
    concurrency integer NOT NULL,
    calls integer NOT NULL,
    seen_at timestamp(3) with time zone NOT NULL
);
INSERT INTO public._prisma_migrations VALUES ('6718e87c-0717-44de-9859-6c51510bd94a', '7292b3e643fbd012ccc1f56a379f01fa7f81fb38253acc01f51dd8f9accdcbe7', '2026-12-21 09:53:30.603098+00', '20261221000000_core', NULL, NULL, '2026-12-21 09:53:30.603098+00', 1);
INSERT INTO public._prisma_migrations VALUES ('7d733e47-5125-47f0-b23b-11c21ae63f01', '221d58086ae5a08770da12c6f269c2d60a57e454153896b6114947c3d5334fb9', '2026-12-21 09:53:30.603098+00', '20261221010000_batches_and_webhooks', NULL, NULL, '2026-12-21 09:53:30.603098+00', 1);
INSERT INTO public._prisma_migrations VALUES ('95b56c7b-4ff6-456d-895a-d0d44e12ca90', '5030efd3b84b8a6ad16edcf7aabda7108faf4b970360f84d30928c792e27fae9', '2026-12-21 09:53:30.603098+00', '20261221020000_routing_and_limits', NULL, NULL, '2026-12-21 09:53:30.603098+00', 1);
INSERT INTO public._prisma_migrations VALUES ('1244c2e2-75b8-4cb1-8deb-46cb403525df', '35fd9a2f1db81494d79c39f79e02c165b4ebdae6e6013b7f58236332ce345e7e', '2026-12-21 09:53:30.603098+00', '20261221030000_console', NULL, NULL, '2026-12-21 09:53:30.603098+00', 1);
INSERT INTO public.api_keys VALUES ('key_01a29805449b70438ede2a5a12fe4764', 'first-user', NULL, '74770a44c2c7d65d5326c4d0819d447aca130d26ac2fdd81bbce010c9c042d37', '8d7d', '2026-12-21 09:53:31.805+00', NULL, '{}', NULL);
INSERT INTO public.api_keys VALUES ('key_01a2980545a17399bad0f8ae88b1b509', 'user-2', NULL, 'ed96f51e507265782dd8cc2e0db2c50bf5e2c2e59644852aa218cb2e555e2bcd', 'bfe4', '2026-12-21 09:53:32.065+00', NULL, '{}', NULL);
INSERT INTO public.api_keys VALUES ('key_01a2980545ef71129c6c4465a51716a2', 'user-3', NULL, '7f61455722857ed0a2788bde18cacf3637781c2b998183fa071467e10da1f9e9', 'a772', '2026-12-21 09:53:32.143+00', '2026-12-21 09:53:32.175+00', '{}', NULL);
INSERT INTO public.api_keys VALUES ('key_01a298054a9274479ea8323519c02b84', 'user-4', NULL, '9ea8d43365b9366b30b23e79183836ad67aa131bd9bab104b76ccc7ee4e5af69', '65d1', '2026-12-21 09:53:33.33+00', NULL, '{}', NULL);
INSERT INTO public.attempts VALUES ('job_01a29805468d701291b79ff99c730e86', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-3d85bf98-c17d-4986-8da5-ed41084f8a07', 13, 13, 0, 0, 235875, 9750, 'confirmed', NULL, '2026-12-21 09:53:32.351+00', '2026-12-21 09:53:34.351+00', '2026-12-21 09:53:32.384+00', NULL, 'openrouter');
INSERT INTO public.attempts VALUES ('job_01a2980546f9756c977881fc05b3d957', 1, 'openai/text-embedding-3-small', NULL, 'Simulator', 'gen-adf622d6-2524-454c-bf0c-b6349154876e', 2, 0, 0, 0, 1425, 40, 'confirmed', NULL, '2026-12-21 09:53:32.432+00', '2026-12-21 09:53:34.432+00', '2026-12-21 09:53:32.444+00', NULL, 'openrouter');
INSERT INTO public.attempts VALUES ('job_01a29805472b76839baf218abef8ad77', 1, 'openai/gpt-4o-mini', 'kept', 'Simulator', 'gen-460fb75e-dfe3-4a42-bd09-e3ce445edd28', 10, 11, 0, 0, 236813, 8100, 'confirmed', NULL, '2026-12-21 09:53:32.499+00', '2026-12-21 09:53:34.499+00', '2026-12-21 09:53:32.521+00', NULL, 'openrouter');
INSERT INTO public.attempts VALUES ('job_01a2980547c67555ac5d5f62ff8b0a6c', 1, 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 233438, 0, 'confirmed', '{"message":"Simulated failure","type":"server_error","param":null,"code":"upstream_error","status":502}', '2026-12-21 09:53:32.635+00', '2026-12-21 09:53:34.635+00', '2026-12-21 09:53:32.648+00', NULL, 'openrouter');
INSERT INTO public.attempts VALUES ('job_01a2980547c67555ac5d5f62ff8b0a6c', 2, 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 233438, 0, 'confirmed', '{"message":"Simulated failure","type":"server_error","param":null,"code":"upstream_error","status":502}', '2026-12-21 09:53:32.698+00', '2026-12-21 09:53:34.698+00', '2026-12-21 09:53:32.716+00', NULL, 'openrouter');
INSERT INTO public.attempts VALUES ('job_01a2980547c67555ac5d5f62ff8b0a6c', 3, 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 233438, 0, 'confirmed', '{"message":"Simulated failure","type":"server_error","param":null,"code":"upstream_error","status":502}', '2026-12-21 09:53:32.76+00', '2026-12-21 09:53:34.76+00', '2026-12-21 09:53:32.775+00', NULL, 'openrouter');
INSERT INTO public.attempts VALUES ('job_01a2980547c67555ac5d5f62ff8b0a6c', 4, 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 233438, 0, 'confirmed', '{"message":"Simulated failure","type":"server_error","param":null,"code":"upstream_error","status":502}', '2026-12-21 09:53:32.829+00', '2026-12-21 09:53:34.829+00', '2026-12-21 09:53:32.844+00', NULL, 'openrouter');
INSERT INTO public.attempts VALUES ('job_01a2980547c67555ac5d5f62ff8b0a6c', 5, 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 233438, 0, 'confirmed', '{"message":"Simulated failure","type":"server_error","param":null,"code":"upstream_error","status":502}', '2026-12-21 09:53:32.93+00', '2026-12-21 09:53:34.93+00', '2026-12-21 09:53:32.939+00', NULL, 'openrouter');
INSERT INTO public.attempts VALUES ('line_01a2980549377472978a98bb0a851ab1_000001', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-823c3fe9-38fd-4645-ad42-81d5c77e1acc', 11, 12, 0, 0, 234375, 8850, 'confirmed', NULL, '2026-12-21 09:53:33.089+00', '2026-12-21 09:53:35.089+00', '2026-12-21 09:53:33.123+00', NULL, 'openrouter');
INSERT INTO public.attempts VALUES ('line_01a2980549377472978a98bb0a851ab1_000002', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-a92d6d55-a6b5-4b1a-b116-68f1ee11550b', 11, 12, 0, 0, 234375, 8850, 'confirmed', NULL, '2026-12-21 09:53:33.111+00', '2026-12-21 09:53:35.111+00', '2026-12-21 09:53:33.136+00', NULL, 'openrouter');
INSERT INTO public.attempts VALUES ('line_01a2980549377472978a98bb0a851ab1_000003', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-76a5d971-262a-4187-93c2-81e89d1d4891', 11, 12, 0, 0, 234375, 8850, 'confirmed', NULL, '2026-12-21 09:53:33.128+00', '2026-12-21 09:53:35.128+00', '2026-12-21 09:53:33.15+00', NULL, 'openrouter');
INSERT INTO public.attempts VALUES ('line_01a2980549377472978a98bb0a851ab1_000004', 1, 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 233625, 0, 'confirmed', '{"message":"Simulated failure","type":"invalid_request_error","param":null,"code":"upstream_rejected","status":400}', '2026-12-21 09:53:33.128+00', '2026-12-21 09:53:35.128+00', '2026-12-21 09:53:33.15+00', NULL, 'openrouter');
INSERT INTO public.attempts VALUES ('line_01a298054b567377ae86296430d3d5ee_000001', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-c36d6912-4ad0-4984-ad8c-4c707db977ff', 9, 11, 0, 0, 233250, 7950, 'confirmed', NULL, '2026-12-21 09:53:33.597+00', '2026-12-21 09:53:35.597+00', '2026-12-21 09:53:33.616+00', NULL, 'openrouter');
INSERT INTO public.attempts VALUES ('line_01a298054b567377ae86296430d3d5ee_000002', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-f66a6bff-db10-4d45-a72b-019e0c77e4f7', 9, 11, 0, 0, 233250, 7950, 'confirmed', NULL, '2026-12-21 09:53:33.615+00', '2026-12-21 09:53:35.615+00', '2026-12-21 09:53:33.633+00', NULL, 'openrouter');
INSERT INTO public.attempts VALUES ('line_01a298054b567377ae86296430d3d5ee_000003', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-829e303d-769c-4183-9e97-a0439f1690e2', 9, 11, 0, 0, 233250, 7950, 'confirmed', NULL, '2026-12-21 09:53:33.643+00', '2026-12-21 09:53:35.643+00', '2026-12-21 09:53:33.66+00', NULL, 'openrouter');
INSERT INTO public.attempts VALUES ('line_01a298054b567377ae86296430d3d5ee_000004', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-13142ead-a902-4447-bd54-0f4e5e6c25f1', 9, 11, 0, 0, 233250, 7950, 'confirmed', NULL, '2026-12-21 09:53:33.643+00', '2026-12-21 09:53:35.643+00', '2026-12-21 09:53:33.677+00', NULL, 'openrouter');
INSERT INTO public.attempts VALUES ('job_01a298054b2171d695a2002417540ab7', 1, 'openai/gpt-4o-mini', NULL, NULL, 'gen-fdd0f09c-3606-4282-8a85-27e180703957', NULL, NULL, NULL, NULL, 233063, 0, 'held', NULL, '2026-12-21 09:53:33.504+00', '2026-12-21 09:53:35.726+00', NULL, NULL, 'openrouter');
INSERT INTO public.attempts VALUES ('line_01a298054b567377ae86296430d3d5ee_000005', 1, 'openai/gpt-4o-mini', NULL, NULL, 'gen-86179e26-099a-4896-97f5-c5f51b3591d0', NULL, NULL, NULL, NULL, 233063, 0, 'held', NULL, '2026-12-21 09:53:33.643+00', '2026-12-21 09:53:35.726+00', NULL, NULL, 'openrouter');
INSERT INTO public.attempts VALUES ('line_01a298054b567377ae86296430d3d5ee_000006', 1, 'openai/gpt-4o-mini', NULL, NULL, 'gen-00b4f627-33be-47a0-90d7-0fcd38198a4d', NULL, NULL, NULL, NULL, 233063, 0, 'held', NULL, '2026-12-21 09:53:33.643+00', '2026-12-21 09:53:35.726+00', NULL, NULL, 'openrouter');
INSERT INTO public.audit_log VALUES ('audit_01a29805452f74049a7a46a527c75f7e', 'admin key', 'admin', '127.0.0.1', 'PUT', 'departments/department-1', '{}', NULL, '{"id":"department-1","object":"department","name":null,"weight":1,"allowed_models":null,"max_backlog_jobs":null,"created_at":"2026-12-21T09:53:31.946Z"}', '2026-12-21 09:53:31.969+00');
INSERT INTO public.audit_log VALUES ('audit_01a29805458d743b9f2faddb78291ee3', 'admin key', 'admin', '127.0.0.1', 'PUT', 'users/user-2', '{"department":"department-1"}', NULL, '{"id":"user-2","object":"user","department":"department-1","name":null,"disabled":false,"created_at":"2026-12-21T09:53:32.037Z"}', '2026-12-21 09:53:32.046+00');
INSERT INTO public.audit_log VALUES ('audit_01a2980545aa7328afb1dc4d7a4d3a33', 'admin key', 'admin', '127.0.0.1', 'POST', 'keys', '{"user":"user-2"}', NULL, '{"id":"key_01a2980545a17399bad0f8ae88b1b509","object":"key","user":"user-2","name":null,"hint":"bfe4","allowed_models":null,"created_at":"2026-12-21T09:53:32.065Z","expires_at":null,"revoked_at":null,"key":"[withheld]"}', '2026-12-21 09:53:32.075+00');
INSERT INTO public.audit_log VALUES ('audit_01a2980545ca7469a605b07555066cb6', 'admin key', 'admin', '127.0.0.1', 'PUT', 'departments/department-1', '{}', '{"id":"department-1","object":"department","name":null,"weight":1,"allowed_models":null,"max_backlog_jobs":null,"created_at":"2026-12-21T09:53:31.946Z"}', '{"id":"department-1","object":"department","name":null,"weight":1,"allowed_models":null,"max_backlog_jobs":null,"created_at":"2026-12-21T09:53:31.946Z"}', '2026-12-21 09:53:32.107+00');
INSERT INTO public.audit_log VALUES ('audit_01a2980545d776cd875044a5040b1d5d', 'admin key', 'admin', '127.0.0.1', 'PUT', 'users/user-3', '{"department":"department-1"}', NULL, '{"id":"user-3","object":"user","department":"department-1","name":null,"disabled":false,"created_at":"2026-12-21T09:53:32.117Z"}', '2026-12-21 09:53:32.121+00');
INSERT INTO public.audit_log VALUES ('audit_01a2980545f1768eaaa5aa1913656819', 'admin key', 'admin', '127.0.0.1', 'POST', 'keys', '{"user":"user-3"}', NULL, '{"id":"key_01a2980545ef71129c6c4465a51716a2","object":"key","user":"user-3","name":null,"hint":"a772","allowed_models":null,"created_at":"2026-12-21T09:53:32.143Z","expires_at":null,"revoked_at":null,"key":"[withheld]"}', '2026-12-21 09:53:32.147+00');
INSERT INTO public.audit_log VALUES ('audit_01a29805461a72e294995a1acb2516d5', 'admin key', 'admin', '127.0.0.1', 'DELETE', 'keys/key_01a2980545ef71129c6c4465a51716a2', NULL, '{"id":"key_01a2980545ef71129c6c4465a51716a2","object":"key","user":"user-3","name":null,"hint":"a772","allowed_models":null,"created_at":"2026-12-21T09:53:32.143Z","expires_at":null,"revoked_at":null}', '{"id":"key_01a2980545ef71129c6c4465a51716a2","object":"key","user":"user-3","name":null,"hint":"a772","allowed_models":null,"created_at":"2026-12-21T09:53:32.143Z","expires_at":null,"revoked_at":"2026-12-21T09:53:32.175Z"}', '2026-12-21 09:53:32.187+00');
INSERT INTO public.audit_log VALUES ('audit_01a29805463174aeb4144b623e8d119d', 'admin key', 'admin', '127.0.0.1', 'PUT', 'routes/kept', '{"models":["openai/gpt-4o-mini"],"defaults":{"temperature":0},"cache_ttl_seconds":60}', NULL, '{"id":"kept","object":"route","models":["openai/gpt-4o-mini"],"defaults":{"temperature":0},"cache_ttl_seconds":60,"source":"api","retired_models":[],"updated_at":"2026-12-21T09:53:32.205Z"}', '2026-12-21 09:53:32.21+00');
INSERT INTO public.audit_log VALUES ('audit_01a29805465570068040a2156219c7d0', 'admin key', 'admin', '127.0.0.1', 'PUT', 'upstreams/openrouter/key', '{"key":"[withheld]"}', '{"id":"openrouter","object":"upstream","keys":[]}', '{"id":"openrouter","object":"upstream","keys":[{"department":null,"hint":"-key","updated_at":"2026-12-21T09:53:32.222Z"}]}', '2026-12-21 09:53:32.247+00');
INSERT INTO public.audit_log VALUES ('audit_01a29805467c73e980d3504667c6f963', 'admin key', 'admin', '127.0.0.1', 'PUT', 'budgets/department/department-1/total', '{"limit_usd":"5"}', NULL, '{"id":"department/department-1/total","object":"budget","scope":"department","subject":"department-1","period":"total","limit_usd":"5.00","spent_usd":"0.00","held_usd":"0.00","remaining_usd":"5.00","resets_at":null,"base_limit_usd":"5.00","increase":null,"inherited":false,"forecast_usd":null,"runs_out_at":null,"alert_percents":[50,80,100]}', '2026-12-21 09:53:32.285+00');
INSERT INTO public.audit_log VALUES ('audit_01a298054a7c7128935cbbad6cb19d39', 'admin key', 'admin', '127.0.0.1', 'PUT', 'departments/unfinished', '{}', NULL, '{"id":"unfinished","object":"department","name":null,"weight":1,"allowed_models":null,"max_backlog_jobs":null,"created_at":"2026-12-21T09:53:33.304Z"}', '2026-12-21 09:53:33.31+00');
INSERT INTO public.audit_log VALUES ('audit_01a298054a8a736fb704e313319008bd', 'admin key', 'admin', '127.0.0.1', 'PUT', 'users/user-4', '{"department":"unfinished"}', NULL, '{"id":"user-4","object":"user","department":"unfinished","name":null,"disabled":false,"created_at":"2026-12-21T09:53:33.319Z"}', '2026-12-21 09:53:33.323+00');
INSERT INTO public.audit_log VALUES ('audit_01a298054a94748b8be96d08b87cde8a', 'admin key', 'admin', '127.0.0.1', 'POST', 'keys', '{"user":"user-4"}', NULL, '{"id":"key_01a298054a9274479ea8323519c02b84","object":"key","user":"user-4","name":null,"hint":"65d1","allowed_models":null,"created_at":"2026-12-21T09:53:33.330Z","expires_at":null,"revoked_at":null,"key":"[withheld]"}', '2026-12-21 09:53:33.333+00');
INSERT INTO public.audit_log VALUES ('audit_01a298054afa740ba497451c821ad6e4', 'admin key', 'admin', '127.0.0.1', 'VIEW', 'jobs/job_01a29805468d701291b79ff99c730e86/content', NULL, NULL, NULL, '2026-12-21 09:53:33.435+00');
INSERT INTO public.audit_log VALUES ('audit_01a298054c2270c4a087f46f9535c6df', 'admin key', 'admin', '127.0.0.1', 'PUT', 'budgets/department/unfinished/total', '{"limit_usd":"0"}', NULL, '{"id":"department/unfinished/total","object":"budget","scope":"department","subject":"unfinished","period":"total","limit_usd":"0.00","spent_usd":"0.0000318","held_usd":"0.000699189","remaining_usd":"0.00","resets_at":null,"base_limit_usd":"0.00","increase":null,"inherited":false,"forecast_usd":null,"runs_out_at":null,"alert_percents":[50,80,100]}', '2026-12-21 09:53:33.731+00');
INSERT INTO public.audit_log VALUES ('audit_01a298054c6674a580c06b807b5bc9fb', 'admin key', 'admin', '127.0.0.1', 'POST', 'queues/standard/pause', NULL, '{"object":"list","data":[{"id":"realtime","object":"queue","paused":false,"running":0,"ready":0,"scheduled":0,"throttled":0,"waiting_for_budget":0,"halted":0,"oldest_ready_seconds":0},{"id":"standard","object":"queue","paused":false,"running":1,"ready":0,"scheduled":0,"throttled":0,"waiting_for_budget":1,"halted":0,"oldest_ready_seconds":0},{"id":"batch","object":"queue","paused":false,"running":2,"ready":0,"scheduled":0,"throttled":0,"waiting_for_budget":0,"halted":0,"oldest_ready_seconds":0}],"first_id":"realtime","last_id":"batch","has_more":false}', '{"object":"list","data":[{"id":"realtime","object":"queue","paused":false,"running":0,"ready":0,"scheduled":0,"throttled":0,"waiting_for_budget":0,"halted":0,"oldest_ready_seconds":0},{"id":"standard","object":"queue","paused":true,"running":1,"ready":0,"scheduled":0,"throttled":0,"waiting_for_budget":1,"halted":0,"oldest_ready_seconds":0},{"id":"batch","object":"queue","paused":false,"running":2,"ready":0,"scheduled":0,"throttled":0,"waiting_for_budget":0,"halted":0,"oldest_ready_seconds":0}],"first_id":"realtime","last_id":"batch","has_more":false}', '2026-12-21 09:53:33.799+00');
INSERT INTO public.balances VALUES ('batch', 'batch_01a298054b567377ae86296430d3d5ee', '2026-12-21', 31800, 466126);
INSERT INTO public.balances VALUES ('department', 'unfinished', '2026-12-21', 31800, 699189);
INSERT INTO public.balances VALUES ('key', 'key_01a298054a9274479ea8323519c02b84', '2026-12-21', 31800, 699189);
INSERT INTO public.balances VALUES ('organization', 'default', '2026-12-21', 76240, 699189);
INSERT INTO public.balances VALUES ('user', 'user-4', '2026-12-21', 31800, 699189);
INSERT INTO public.balances VALUES ('batch', 'batch_01a2980549377472978a98bb0a851ab1', '2026-12-21', 26550, 0);
INSERT INTO public.balances VALUES ('department', 'department-1', '2026-12-21', 44440, 0);
INSERT INTO public.balances VALUES ('key', 'key_01a2980545a17399bad0f8ae88b1b509', '2026-12-21', 44440, 0);
INSERT INTO public.balances VALUES ('user', 'user-2', '2026-12-21', 44440, 0);
INSERT INTO public.batch_lines VALUES ('batch_01a2980549377472978a98bb0a851ab1', 1, '"q0"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Question 0."}],"max_tokens":100}');
INSERT INTO public.batch_lines VALUES ('batch_01a2980549377472978a98bb0a851ab1', 2, '"q1"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Question 1."}],"max_tokens":100}');
INSERT INTO public.batch_lines VALUES ('batch_01a2980549377472978a98bb0a851ab1', 3, '"q2"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Question 2."}],"max_tokens":100}');
INSERT INTO public.batch_lines VALUES ('batch_01a2980549377472978a98bb0a851ab1', 4, '"q3"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Refused"}],"max_tokens":100}');
INSERT INTO public.batch_lines VALUES ('batch_01a298054b567377ae86296430d3d5ee', 1, '"q0"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Early"}],"max_tokens":100}');
INSERT INTO public.batch_lines VALUES ('batch_01a298054b567377ae86296430d3d5ee', 2, '"q1"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Early"}],"max_tokens":100}');
INSERT INTO public.batch_lines VALUES ('batch_01a298054b567377ae86296430d3d5ee', 3, '"q2"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Early"}],"max_tokens":100}');
INSERT INTO public.batch_lines VALUES ('batch_01a298054b567377ae86296430d3d5ee', 4, '"q3"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Early"}],"max_tokens":100}');
INSERT INTO public.batch_lines VALUES ('batch_01a298054b567377ae86296430d3d5ee', 5, '"q4"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Late"}],"max_tokens":100}');
INSERT INTO public.batch_lines VALUES ('batch_01a298054b567377ae86296430d3d5ee', 6, '"q5"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Late"}],"max_tokens":100}');
INSERT INTO public.batches VALUES ('batch_01a298054b567377ae86296430d3d5ee', 'in_progress', NULL, false, 'unfinished', 'user-4', 'key_01a298054a9274479ea8323519c02b84', '/v1/chat/completions', 'openai/gpt-4o-mini', '24h', 'wait', 'file-01a298054b3b768dbde5a9454496d85c', NULL, NULL, 2592000, NULL, NULL, NULL, NULL, NULL, 6, 6, 4, 0, 36, 44, 0, 0, 381600, 1399126, '2026-12-21 09:53:33.56+00', '2026-12-21 09:53:33.557+00', 0, '2026-12-21 09:53:33.526+00', '2200-01-01 00:00:00+00', '2026-12-21 09:53:33.557+00', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.batches VALUES ('batch_01a2980549377472978a98bb0a851ab1', 'completed', 'completed', false, 'department-1', 'user-2', 'key_01a2980545a17399bad0f8ae88b1b509', '/v1/chat/completions', 'openai/gpt-4o-mini', '24h', 'wait', 'file-01a29805491d7634a41a3fdd52129eae', 'file-01a298054a1b7675994bf6abe440f823', 'file-01a298054a2970debd66884346ee256f', 2592000, NULL, NULL, NULL, NULL, NULL, 4, 4, 3, 1, 33, 36, 0, 0, 254850, 936750, '2026-12-21 09:53:33.238+00', '2026-12-21 09:53:33.027+00', 0, '2026-12-21 09:53:32.983+00', '2026-12-22 09:53:32.983+00', '2026-12-21 09:53:33.027+00', '2026-12-21 09:53:33.205+00', NULL, '2026-12-21 09:53:33.233+00', NULL, NULL);
INSERT INTO public.budgets VALUES ('department', 'department-1', 'total', 5000000000, '2026-12-21 09:53:32.28+00', NULL, 0, NULL, false);
INSERT INTO public.budgets VALUES ('department', 'unfinished', 'total', 0, '2026-12-21 09:53:33.728+00', NULL, 0, NULL, false);
INSERT INTO public.cache_entries VALUES ('33840983be48986347290a711b85a9f7850c76ce775787db5d513750a578ab64', 'job_01a29805472b76839baf218abef8ad77', 1, '2026-12-21 10:04:32.499+00');
INSERT INTO public.catalogues VALUES ('openrouter', '[{"id":"openai/gpt-4o-mini","name":"openai/gpt-4o-mini (simulated)","created":1750000000,"context_length":128000,"architecture":{"input_modalities":["text"],"output_modalities":["text"]},"pricing":{"prompt":"0.00000015","completion":"0.0000006"},"top_provider":{"context_length":128000,"max_completion_tokens":16384}},{"id":"openai/gpt-4o","name":"openai/gpt-4o (simulated)","created":1750000000,"context_length":128000,"architecture":{"input_modalities":["text"],"output_modalities":["text"]},"pricing":{"prompt":"0.0000025","completion":"0.00001"},"top_provider":{"context_length":128000,"max_completion_tokens":16384}},{"id":"openai/gpt-4.1-mini","name":"openai/gpt-4.1-mini (simulated)","created":1750000000,"context_length":1047576,"architecture":{"input_modalities":["text"],"output_modalities":["text"]},"pricing":{"prompt":"0.0000004","completion":"0.0000016"},"top_provider":{"context_length":1047576,"max_completion_tokens":32768}},{"id":"openai/gpt-4.1-nano","name":"openai/gpt-4.1-nano (simulated)","created":1750000000,"context_length":1047576,"architecture":{"input_modalities":["text"],"output_modalities":["text"]},"pricing":{"prompt":"0.0000001","completion":"0.0000004"},"top_provider":{"context_length":1047576,"max_completion_tokens":32768}},{"id":"anthropic/claude-sonnet-4.5","name":"anthropic/claude-sonnet-4.5 (simulated)","created":1750000000,"context_length":1000000,"architecture":{"input_modalities":["text"],"output_modalities":["text"]},"pricing":{"prompt":"0.000003","completion":"0.000015"},"top_provider":{"context_length":1000000,"max_completion_tokens":64000}},{"id":"anthropic/claude-haiku-4.5","name":"anthropic/claude-haiku-4.5 (simulated)","created":1750000000,"context_length":200000,"architecture":{"input_modalities":["text"],"output_modalities":["text"]},"pricing":{"prompt":"0.000001","completion":"0.000005"},"top_provider":{"context_length":200000,"max_completion_tokens":64000}},{"id":"google/gemini-2.5-pro","name":"google/gemini-2.5-pro (simulated)","created":1750000000,"context_length":1048576,"architecture":{"input_modalities":["text"],"output_modalities":["text"]},"pricing":{"prompt":"0.00000125","completion":"0.00001"},"top_provider":{"context_length":1048576,"max_completion_tokens":65536}},{"id":"google/gemini-2.5-flash","name":"google/gemini-2.5-flash (simulated)","created":1750000000,"context_length":1048576,"architecture":{"input_modalities":["text"],"output_modalities":["text"]},"pricing":{"prompt":"0.0000003","completion":"0.0000025"},"top_provider":{"context_length":1048576,"max_completion_tokens":65535}},{"id":"google/gemini-2.5-flash-lite","name":"google/gemini-2.5-flash-lite (simulated)","created":1750000000,"context_length":1048576,"architecture":{"input_modalities":["text"],"output_modalities":["text"]},"pricing":{"prompt":"0.0000001","completion":"0.0000004"},"top_provider":{"context_length":1048576,"max_completion_tokens":65535}},{"id":"google/gemma-3-4b-it","name":"google/gemma-3-4b-it (simulated)","created":1750000000,"context_length":131072,"architecture":{"input_modalities":["text"],"output_modalities":["text"]},"pricing":{"prompt":"0.00000004","completion":"0.00000008"},"top_provider":{"context_length":131072,"max_completion_tokens":null}},{"id":"meta-llama/llama-3.1-8b-instruct","name":"meta-llama/llama-3.1-8b-instruct (simulated)","created":1750000000,"context_length":131072,"architecture":{"input_modalities":["text"],"output_modalities":["text"]},"pricing":{"prompt":"0.00000002","completion":"0.00000003"},"top_provider":{"context_length":131072,"max_completion_tokens":null}},{"id":"openrouter/auto","name":"openrouter/auto (simulated)","created":1750000000,"context_length":2000000,"architecture":{"input_modalities":["text"],"output_modalities":["text"]},"pricing":{"prompt":"-1","completion":"-1"},"top_provider":{"context_length":2000000,"max_completion_tokens":null}},{"id":"openai/text-embedding-3-small","name":"openai/text-embedding-3-small (simulated)","created":1750000000,"context_length":8192,"architecture":{"input_modalities":["text"],"output_modalities":["embeddings"]},"pricing":{"prompt":"0.00000002","completion":"0"},"top_provider":{"context_length":8192,"max_completion_tokens":null}},{"id":"openai/text-embedding-3-large","name":"openai/text-embedding-3-large (simulated)","created":1750000000,"context_length":8192,"architecture":{"input_modalities":["text"],"output_modalities":["embeddings"]},"pricing":{"prompt":"0.00000013","completion":"0"},"top_provider":{"context_length":8192,"max_completion_tokens":null}},{"id":"cohere/rerank-v3.5","name":"cohere/rerank-v3.5 (simulated)","created":1750000000,"context_length":4096,"architecture":{"input_modalities":["text"],"output_modalities":["rerank"]},"pricing":{"prompt":"0","completion":"0"},"top_provider":{"context_length":4096,"max_completion_tokens":null}}]', '2026-12-21 09:53:31.722+00');
INSERT INTO public.departments VALUES ('default', NULL, '2026-12-21 09:53:31.758+00', '{}', NULL, 1);
INSERT INTO public.departments VALUES ('department-1', NULL, '2026-12-21 09:53:31.946+00', '{}', NULL, 1);
INSERT INTO public.departments VALUES ('unfinished', NULL, '2026-12-21 09:53:33.304+00', '{}', NULL, 1);
INSERT INTO public.file_chunks VALUES ('file-01a29805491d7634a41a3fdd52129eae', 0, '\x7b22637573746f6d5f6964223a227130222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a225175657374696f6e20302e227d5d2c226d61785f746f6b656e73223a3130307d7d0a7b22637573746f6d5f6964223a227131222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a225175657374696f6e20312e227d5d2c226d61785f746f6b656e73223a3130307d7d0a7b22637573746f6d5f6964223a227132222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a225175657374696f6e20322e227d5d2c226d61785f746f6b656e73223a3130307d7d0a7b22637573746f6d5f6964223a227133222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a2252656675736564227d5d2c226d61785f746f6b656e73223a3130307d7d');
INSERT INTO public.file_chunks VALUES ('file-01a298054a1b7675994bf6abe440f823', 0, '\x7b226964223a2262617463685f7265715f30316132393830353439333737343732393738613938626230613835316162315f303030303031222c22637573746f6d5f6964223a227130222c22726573706f6e7365223a7b227374617475735f636f6465223a3230302c22726571756573745f6964223a226c696e655f30316132393830353439333737343732393738613938626230613835316162315f303030303031222c22626f6479223a7b226964223a2267656e2d38323363336665392d333866642d343634352d616434322d383164356337376531616363222c226f626a656374223a22636861742e636f6d706c6574696f6e222c2263726561746564223a313739373834363831332c226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c2270726f7669646572223a2253696d756c61746f72222c2263686f69636573223a5b7b22696e646578223a302c226d657373616765223a7b22726f6c65223a22617373697374616e74222c22636f6e74656e74223a225468697320697320612073696d756c6174656420616e737765722066726f6d20536c7569636527732073696d756c61746f722e20596f7520736169643a205175657374696f6e20302e227d2c2266696e6973685f726561736f6e223a2273746f70227d5d2c227573616765223a7b2270726f6d70745f746f6b656e73223a31312c22636f6d706c6574696f6e5f746f6b656e73223a31322c22746f74616c5f746f6b656e73223a32332c2270726f6d70745f746f6b656e735f64657461696c73223a7b226361636865645f746f6b656e73223a307d2c22636f6d706c6574696f6e5f746f6b656e735f64657461696c73223a7b22726561736f6e696e675f746f6b656e73223a307d2c22636f7374223a302e30303030303838352c2269735f62796f6b223a66616c73652c22636f73745f64657461696c73223a7b22757073747265616d5f696e666572656e63655f636f7374223a302e30303030303838357d7d7d7d2c226572726f72223a6e756c6c7d0a7b226964223a2262617463685f7265715f30316132393830353439333737343732393738613938626230613835316162315f303030303032222c22637573746f6d5f6964223a227131222c22726573706f6e7365223a7b227374617475735f636f6465223a3230302c22726571756573745f6964223a226c696e655f30316132393830353439333737343732393738613938626230613835316162315f303030303032222c22626f6479223a7b226964223a2267656e2d61393264366435352d613662352d346231612d623131362d363866316565313135353062222c226f626a656374223a22636861742e636f6d706c6574696f6e222c2263726561746564223a313739373834363831332c226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c2270726f7669646572223a2253696d756c61746f72222c2263686f69636573223a5b7b22696e646578223a302c226d657373616765223a7b22726f6c65223a22617373697374616e74222c22636f6e74656e74223a225468697320697320612073696d756c6174656420616e737765722066726f6d20536c7569636527732073696d756c61746f722e20596f7520736169643a205175657374696f6e20312e227d2c2266696e6973685f726561736f6e223a2273746f70227d5d2c227573616765223a7b2270726f6d70745f746f6b656e73223a31312c22636f6d706c6574696f6e5f746f6b656e73223a31322c22746f74616c5f746f6b656e73223a32332c2270726f6d70745f746f6b656e735f64657461696c73223a7b226361636865645f746f6b656e73223a307d2c22636f6d706c6574696f6e5f746f6b656e735f64657461696c73223a7b22726561736f6e696e675f746f6b656e73223a307d2c22636f7374223a302e30303030303838352c2269735f62796f6b223a66616c73652c22636f73745f64657461696c73223a7b22757073747265616d5f696e666572656e63655f636f7374223a302e30303030303838357d7d7d7d2c226572726f72223a6e756c6c7d0a7b226964223a2262617463685f7265715f30316132393830353439333737343732393738613938626230613835316162315f303030303033222c22637573746f6d5f6964223a227132222c22726573706f6e7365223a7b227374617475735f636f6465223a3230302c22726571756573745f6964223a226c696e655f30316132393830353439333737343732393738613938626230613835316162315f303030303033222c22626f6479223a7b226964223a2267656e2d37366135643937312d323632612d343138372d393363322d383165383964316434383931222c226f626a656374223a22636861742e636f6d706c6574696f6e222c2263726561746564223a313739373834363831332c226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c2270726f7669646572223a2253696d756c61746f72222c2263686f69636573223a5b7b22696e646578223a302c226d657373616765223a7b22726f6c65223a22617373697374616e74222c22636f6e74656e74223a225468697320697320612073696d756c6174656420616e737765722066726f6d20536c7569636527732073696d756c61746f722e20596f7520736169643a205175657374696f6e20322e227d2c2266696e6973685f726561736f6e223a2273746f70227d5d2c227573616765223a7b2270726f6d70745f746f6b656e73223a31312c22636f6d706c6574696f6e5f746f6b656e73223a31322c22746f74616c5f746f6b656e73223a32332c2270726f6d70745f746f6b656e735f64657461696c73223a7b226361636865645f746f6b656e73223a307d2c22636f6d706c6574696f6e5f746f6b656e735f64657461696c73223a7b22726561736f6e696e675f746f6b656e73223a307d2c22636f7374223a302e30303030303838352c2269735f62796f6b223a66616c73652c22636f73745f64657461696c73223a7b22757073747265616d5f696e666572656e63655f636f7374223a302e30303030303838357d7d7d7d2c226572726f72223a6e756c6c7d0a');
INSERT INTO public.file_chunks VALUES ('file-01a298054a2970debd66884346ee256f', 0, '\x7b226964223a2262617463685f7265715f30316132393830353439333737343732393738613938626230613835316162315f303030303034222c22637573746f6d5f6964223a227133222c22726573706f6e7365223a7b227374617475735f636f6465223a3430302c22726571756573745f6964223a226c696e655f30316132393830353439333737343732393738613938626230613835316162315f303030303034222c22626f6479223a7b226572726f72223a7b226d657373616765223a2253696d756c61746564206661696c757265222c2274797065223a22696e76616c69645f726571756573745f6572726f72222c22706172616d223a6e756c6c2c22636f6465223a22757073747265616d5f72656a6563746564227d7d7d2c226572726f72223a6e756c6c7d0a');
INSERT INTO public.file_chunks VALUES ('file-01a298054b3b768dbde5a9454496d85c', 0, '\x7b22637573746f6d5f6964223a227130222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a224561726c79227d5d2c226d61785f746f6b656e73223a3130307d7d0a7b22637573746f6d5f6964223a227131222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a224561726c79227d5d2c226d61785f746f6b656e73223a3130307d7d0a7b22637573746f6d5f6964223a227132222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a224561726c79227d5d2c226d61785f746f6b656e73223a3130307d7d0a7b22637573746f6d5f6964223a227133222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a224561726c79227d5d2c226d61785f746f6b656e73223a3130307d7d0a7b22637573746f6d5f6964223a227134222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a224c617465227d5d2c226d61785f746f6b656e73223a3130307d7d0a7b22637573746f6d5f6964223a227135222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a224c617465227d5d2c226d61785f746f6b656e73223a3130307d7d0a');
INSERT INTO public.files VALUES ('file-01a29805491d7634a41a3fdd52129eae', 'user-2', 'batch', 'input.jsonl', 683, '2026-12-21 09:53:32.959+00', '2200-01-01 00:00:00+00');
INSERT INTO public.files VALUES ('file-01a298054a1b7675994bf6abe440f823', 'user-2', 'batch_output', 'batch_01a2980549377472978a98bb0a851ab1_output.jsonl', 2262, '2026-12-21 09:53:33.212+00', '2200-01-01 00:00:00+00');
INSERT INTO public.files VALUES ('file-01a298054a2970debd66884346ee256f', 'user-2', 'batch_output', 'batch_01a2980549377472978a98bb0a851ab1_error.jsonl', 300, '2026-12-21 09:53:33.225+00', '2200-01-01 00:00:00+00');
INSERT INTO public.files VALUES ('file-01a298054b3b768dbde5a9454496d85c', 'user-4', 'batch', 'input.jsonl', 994, '2026-12-21 09:53:33.5+00', '2027-01-20 09:53:33.5+00');
INSERT INTO public.holds VALUES ('job_01a298054b2171d695a2002417540ab7', 1, 233063, '2026-12-21', 'unfinished', 'user-4', 'key_01a298054a9274479ea8323519c02b84', NULL);
INSERT INTO public.holds VALUES ('line_01a298054b567377ae86296430d3d5ee_000005', 1, 233063, '2026-12-21', 'unfinished', 'user-4', 'key_01a298054a9274479ea8323519c02b84', 'batch_01a298054b567377ae86296430d3d5ee');
INSERT INTO public.holds VALUES ('line_01a298054b567377ae86296430d3d5ee_000006', 1, 233063, '2026-12-21', 'unfinished', 'user-4', 'key_01a298054a9274479ea8323519c02b84', 'batch_01a298054b567377ae86296430d3d5ee');
INSERT INTO public.jobs VALUES ('job_01a29805468d701291b79ff99c730e86', 'succeeded', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2980545a17399bad0f8ae88b1b509', 'fail', 'department-1/user-2/', NULL, 1, 1, '01a2980546be75b589053b7db6d82511', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-21 09:53:32.31+00', '2026-12-21 09:53:32.31+00', NULL, '2026-12-21 09:53:32.384+00', '{"project":"tides"}', NULL, '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Grüße \u0000 🌍"}],"max_tokens":100}', '{"id":"gen-3d85bf98-c17d-4986-8da5-ed41084f8a07","object":"chat.completion","created":1797846812,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Grüße \u0000 🌍"},"finish_reason":"stop"}],"usage":{"prompt_tokens":13,"completion_tokens":13,"total_tokens":26,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000975,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000975}}}', NULL, NULL, NULL, NULL, false, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2980546f9756c977881fc05b3d957', 'succeeded', 'standard', '/v1/embeddings', 'openai/text-embedding-3-small', 'department-1', 'user-2', 'key_01a2980545a17399bad0f8ae88b1b509', 'fail', 'department-1/user-2/', NULL, 1, 1, '01a29805470f72caaef32aaefdbc2961', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-21 09:53:32.412+00', '2026-12-21 09:53:32.411+00', NULL, '2026-12-21 09:53:32.444+00', NULL, NULL, '{"model":"openai/text-embedding-3-small","input":"Hello"}', '{"id":"gen-adf622d6-2524-454c-bf0c-b6349154876e","object":"list","model":"openai/text-embedding-3-small","provider":"Simulator","data":[{"object":"embedding","index":0,"embedding":[-0.640625,-0.7421875,0.4921875,-0.546875,-0.3515625,0.5625,0.25,0.796875,0.0546875,0,-0.2578125,-0.109375,0.6953125,-0.453125,-0.7265625,0.140625]}],"usage":{"prompt_tokens":2,"completion_tokens":0,"total_tokens":2,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":4e-8,"is_byok":false,"cost_details":{"upstream_inference_cost":4e-8}}}', NULL, NULL, NULL, NULL, false, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a29805472b76839baf218abef8ad77', 'succeeded', 'realtime', '/v1/chat/completions', 'kept', 'department-1', 'user-2', 'key_01a2980545a17399bad0f8ae88b1b509', 'fail', 'department-1/user-2/', NULL, 1, 1, '01a29805475275969779e20d19703dba', 0, 'inbox_01a2980540b6778499701502968b21a1', NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-21 09:53:32.466+00', '2026-12-21 09:53:32.466+00', NULL, '2026-12-21 09:53:32.521+00', NULL, NULL, '{"model":"kept","messages":[{"role":"user","content":"Streamed"}],"max_tokens":100,"stream":true}', '{"id":"gen-460fb75e-dfe3-4a42-bd09-e3ce445edd28","object":"chat.completion","created":1797846812,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"finish_reason":"stop","message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Streamed"}}],"usage":{"prompt_tokens":10,"completion_tokens":11,"total_tokens":21,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.0000081,"is_byok":false,"cost_details":{"upstream_inference_cost":0.0000081}}}', NULL, NULL, NULL, NULL, false, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2980547807641bb3e7081f9b59f23', 'succeeded', 'standard', '/v1/chat/completions', 'kept', 'department-1', 'user-2', 'key_01a2980545a17399bad0f8ae88b1b509', 'fail', 'department-1/user-2/', NULL, 1, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-21 09:53:32.547+00', '2026-12-21 09:53:32.546+00', NULL, '2026-12-21 09:53:32.563+00', NULL, NULL, '{"model":"kept","messages":[{"role":"user","content":"Streamed"}],"max_tokens":100}', '{"id":"gen-460fb75e-dfe3-4a42-bd09-e3ce445edd28","object":"chat.completion","created":1797846812,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"finish_reason":"stop","message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Streamed"}}],"usage":{"prompt_tokens":10,"completion_tokens":11,"total_tokens":21,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.0000081,"is_byok":false,"cost_details":{"upstream_inference_cost":0.0000081}}}', NULL, NULL, NULL, NULL, false, NULL, 8100, NULL);
INSERT INTO public.jobs VALUES ('job_01a2980547a0776baf3b228cbef306ff', 'cancelled', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2980545a17399bad0f8ae88b1b509', 'fail', 'department-1/user-2/', NULL, 1, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-21 09:53:32.579+00', '2026-12-21 10:53:32.573+00', NULL, '2026-12-21 09:53:32.596+00', NULL, '{"message":"The job was cancelled.","type":"invalid_request_error","param":null,"code":"cancelled","status":499}', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Hello"}],"max_tokens":100}', NULL, NULL, NULL, NULL, NULL, false, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2980547c67555ac5d5f62ff8b0a6c', 'dead_lettered', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2980545a17399bad0f8ae88b1b509', 'fail', 'department-1/user-2/', NULL, 5, 5, '01a29805490176eea4dcab5c1b6e761b', 4, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-21 09:53:32.616+00', '2026-12-21 09:53:32.914+00', NULL, '2026-12-21 09:53:32.939+00', NULL, '{"message":"Simulated failure","type":"server_error","param":null,"code":"upstream_error","status":502}', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Doomed"}],"max_tokens":100}', NULL, NULL, NULL, NULL, NULL, false, NULL, NULL, '');
INSERT INTO public.jobs VALUES ('line_01a2980549377472978a98bb0a851ab1_000001', 'succeeded', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2980545a17399bad0f8ae88b1b509', 'wait', 'department-1/user-2/batch_01a2980549377472978a98bb0a851ab1', NULL, 1, 1, '01a2980549a0762293f1189c7754d03d', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-21 09:53:33.035+00', '2026-12-21 09:53:33.035+00', NULL, '2026-12-21 09:53:33.123+00', NULL, NULL, NULL, '{"id":"gen-823c3fe9-38fd-4645-ad42-81d5c77e1acc","object":"chat.completion","created":1797846813,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Question 0."},"finish_reason":"stop"}],"usage":{"prompt_tokens":11,"completion_tokens":12,"total_tokens":23,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000885,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000885}}}', 'batch_01a2980549377472978a98bb0a851ab1', 1, NULL, NULL, false, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('line_01a2980549377472978a98bb0a851ab1_000002', 'succeeded', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2980545a17399bad0f8ae88b1b509', 'wait', 'department-1/user-2/batch_01a2980549377472978a98bb0a851ab1', NULL, 1, 1, '01a2980549b077bfb13ff239a10b9ef3', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-21 09:53:33.035+00', '2026-12-21 09:53:33.035+00', NULL, '2026-12-21 09:53:33.136+00', NULL, NULL, NULL, '{"id":"gen-a92d6d55-a6b5-4b1a-b116-68f1ee11550b","object":"chat.completion","created":1797846813,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Question 1."},"finish_reason":"stop"}],"usage":{"prompt_tokens":11,"completion_tokens":12,"total_tokens":23,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000885,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000885}}}', 'batch_01a2980549377472978a98bb0a851ab1', 2, NULL, NULL, false, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('line_01a2980549377472978a98bb0a851ab1_000003', 'succeeded', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2980545a17399bad0f8ae88b1b509', 'wait', 'department-1/user-2/batch_01a2980549377472978a98bb0a851ab1', NULL, 1, 1, '01a2980549c671efb0dd54acd1a3cd7e', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-21 09:53:33.035+00', '2026-12-21 09:53:33.035+00', NULL, '2026-12-21 09:53:33.15+00', NULL, NULL, NULL, '{"id":"gen-76a5d971-262a-4187-93c2-81e89d1d4891","object":"chat.completion","created":1797846813,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Question 2."},"finish_reason":"stop"}],"usage":{"prompt_tokens":11,"completion_tokens":12,"total_tokens":23,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000885,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000885}}}', 'batch_01a2980549377472978a98bb0a851ab1', 3, NULL, NULL, false, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('line_01a2980549377472978a98bb0a851ab1_000004', 'failed', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2980545a17399bad0f8ae88b1b509', 'wait', 'department-1/user-2/batch_01a2980549377472978a98bb0a851ab1', NULL, 1, 1, '01a2980549c671efb0dd584063dc22f5', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-21 09:53:33.035+00', '2026-12-21 09:53:33.035+00', NULL, '2026-12-21 09:53:33.15+00', NULL, '{"message":"Simulated failure","type":"invalid_request_error","param":null,"code":"upstream_rejected","status":400}', NULL, NULL, 'batch_01a2980549377472978a98bb0a851ab1', 4, NULL, NULL, false, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('line_01a298054b567377ae86296430d3d5ee_000002', 'succeeded', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'unfinished', 'user-4', 'key_01a298054a9274479ea8323519c02b84', 'wait', 'unfinished/user-4/batch_01a298054b567377ae86296430d3d5ee', NULL, 1, 1, '01a298054bab72e6a178de2709f54459', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-21 09:53:33.566+00', '2026-12-21 09:53:33.565+00', NULL, '2026-12-21 09:53:33.633+00', NULL, NULL, NULL, '{"id":"gen-f66a6bff-db10-4d45-a72b-019e0c77e4f7","object":"chat.completion","created":1797846813,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Early"},"finish_reason":"stop"}],"usage":{"prompt_tokens":9,"completion_tokens":11,"total_tokens":20,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000795,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000795}}}', 'batch_01a298054b567377ae86296430d3d5ee', 2, NULL, NULL, false, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a298054b2171d695a2002417540ab7', 'running', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'unfinished', 'user-4', 'key_01a298054a9274479ea8323519c02b84', 'wait', 'unfinished/user-4/', NULL, 1, 1, '01a298054b3f7079834e8c1a0f15e815', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-21 09:53:33.476+00', '2026-12-21 09:53:33.475+00', NULL, NULL, NULL, NULL, '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Late"}],"max_tokens":100}', NULL, NULL, NULL, NULL, NULL, false, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a298054c2b714a85a3155142676ef6', 'waiting_for_budget', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'unfinished', 'user-4', 'key_01a298054a9274479ea8323519c02b84', 'wait', 'unfinished/user-4/', NULL, 1, 0, NULL, 0, NULL, 'department/unfinished/total', 'limit', 233250, NULL, NULL, NULL, '2026-12-21 09:53:33.743+00', '2026-12-21 09:53:33.742+00', NULL, NULL, NULL, NULL, '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Hello"}],"max_tokens":100}', NULL, NULL, NULL, NULL, NULL, false, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a298054c6b73b38c3ec523089cd0ef', 'queued', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'unfinished', 'user-4', 'key_01a298054a9274479ea8323519c02b84', 'wait', 'unfinished/user-4/', 'backlog', 2, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-21 09:53:33.805+00', '2026-12-21 09:53:33.804+00', NULL, NULL, NULL, NULL, '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Hello"}],"max_tokens":100}', NULL, NULL, NULL, NULL, NULL, false, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('line_01a298054b567377ae86296430d3d5ee_000001', 'succeeded', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'unfinished', 'user-4', 'key_01a298054a9274479ea8323519c02b84', 'wait', 'unfinished/user-4/batch_01a298054b567377ae86296430d3d5ee', NULL, 1, 1, '01a298054b9c730cbe75309bacd944b8', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-21 09:53:33.566+00', '2026-12-21 09:53:33.565+00', NULL, '2026-12-21 09:53:33.616+00', NULL, NULL, NULL, '{"id":"gen-c36d6912-4ad0-4984-ad8c-4c707db977ff","object":"chat.completion","created":1797846813,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Early"},"finish_reason":"stop"}],"usage":{"prompt_tokens":9,"completion_tokens":11,"total_tokens":20,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000795,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000795}}}', 'batch_01a298054b567377ae86296430d3d5ee', 1, NULL, NULL, false, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('line_01a298054b567377ae86296430d3d5ee_000003', 'succeeded', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'unfinished', 'user-4', 'key_01a298054a9274479ea8323519c02b84', 'wait', 'unfinished/user-4/batch_01a298054b567377ae86296430d3d5ee', NULL, 1, 1, '01a298054bc97217b444564031cf5888', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-21 09:53:33.566+00', '2026-12-21 09:53:33.565+00', NULL, '2026-12-21 09:53:33.66+00', NULL, NULL, NULL, '{"id":"gen-829e303d-769c-4183-9e97-a0439f1690e2","object":"chat.completion","created":1797846813,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Early"},"finish_reason":"stop"}],"usage":{"prompt_tokens":9,"completion_tokens":11,"total_tokens":20,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000795,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000795}}}', 'batch_01a298054b567377ae86296430d3d5ee', 3, NULL, NULL, false, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('line_01a298054b567377ae86296430d3d5ee_000004', 'succeeded', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'unfinished', 'user-4', 'key_01a298054a9274479ea8323519c02b84', 'wait', 'unfinished/user-4/batch_01a298054b567377ae86296430d3d5ee', NULL, 1, 1, '01a298054bc97217b44458b3c01784d2', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-21 09:53:33.566+00', '2026-12-21 09:53:33.565+00', NULL, '2026-12-21 09:53:33.677+00', NULL, NULL, NULL, '{"id":"gen-13142ead-a902-4447-bd54-0f4e5e6c25f1","object":"chat.completion","created":1797846813,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Early"},"finish_reason":"stop"}],"usage":{"prompt_tokens":9,"completion_tokens":11,"total_tokens":20,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000795,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000795}}}', 'batch_01a298054b567377ae86296430d3d5ee', 4, NULL, NULL, false, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('line_01a298054b567377ae86296430d3d5ee_000005', 'running', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'unfinished', 'user-4', 'key_01a298054a9274479ea8323519c02b84', 'wait', 'unfinished/user-4/batch_01a298054b567377ae86296430d3d5ee', NULL, 1, 1, '01a298054bc97217b4445dcc03c2c9ba', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-21 09:53:33.566+00', '2026-12-21 09:53:33.565+00', NULL, NULL, NULL, NULL, NULL, NULL, 'batch_01a298054b567377ae86296430d3d5ee', 5, NULL, NULL, false, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('line_01a298054b567377ae86296430d3d5ee_000006', 'running', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'unfinished', 'user-4', 'key_01a298054a9274479ea8323519c02b84', 'wait', 'unfinished/user-4/batch_01a298054b567377ae86296430d3d5ee', NULL, 1, 1, '01a298054bc97217b444623a2fbb0720', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-21 09:53:33.566+00', '2026-12-21 09:53:33.565+00', NULL, NULL, NULL, NULL, NULL, NULL, 'batch_01a298054b567377ae86296430d3d5ee', 6, NULL, NULL, false, NULL, NULL, NULL);
INSERT INTO public.ledger VALUES ('job_01a29805468d701291b79ff99c730e86', 1, 'charge', 9750, 235875, false, '2026-12-21', 'department-1', 'user-2', 'key_01a2980545a17399bad0f8ae88b1b509', 'openai/gpt-4o-mini', NULL, '2026-12-21 09:53:32.384+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2980546f9756c977881fc05b3d957', 1, 'charge', 40, 1425, false, '2026-12-21', 'department-1', 'user-2', 'key_01a2980545a17399bad0f8ae88b1b509', 'openai/text-embedding-3-small', NULL, '2026-12-21 09:53:32.444+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a29805472b76839baf218abef8ad77', 1, 'charge', 8100, 236813, false, '2026-12-21', 'department-1', 'user-2', 'key_01a2980545a17399bad0f8ae88b1b509', 'openai/gpt-4o-mini', 'kept', '2026-12-21 09:53:32.521+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2980547c67555ac5d5f62ff8b0a6c', 1, 'charge', 0, 233438, false, '2026-12-21', 'department-1', 'user-2', 'key_01a2980545a17399bad0f8ae88b1b509', 'openai/gpt-4o-mini', NULL, '2026-12-21 09:53:32.648+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2980547c67555ac5d5f62ff8b0a6c', 2, 'charge', 0, 233438, false, '2026-12-21', 'department-1', 'user-2', 'key_01a2980545a17399bad0f8ae88b1b509', 'openai/gpt-4o-mini', NULL, '2026-12-21 09:53:32.716+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2980547c67555ac5d5f62ff8b0a6c', 3, 'charge', 0, 233438, false, '2026-12-21', 'department-1', 'user-2', 'key_01a2980545a17399bad0f8ae88b1b509', 'openai/gpt-4o-mini', NULL, '2026-12-21 09:53:32.775+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2980547c67555ac5d5f62ff8b0a6c', 4, 'charge', 0, 233438, false, '2026-12-21', 'department-1', 'user-2', 'key_01a2980545a17399bad0f8ae88b1b509', 'openai/gpt-4o-mini', NULL, '2026-12-21 09:53:32.844+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2980547c67555ac5d5f62ff8b0a6c', 5, 'charge', 0, 233438, false, '2026-12-21', 'department-1', 'user-2', 'key_01a2980545a17399bad0f8ae88b1b509', 'openai/gpt-4o-mini', NULL, '2026-12-21 09:53:32.939+00', NULL);
INSERT INTO public.ledger VALUES ('line_01a2980549377472978a98bb0a851ab1_000001', 1, 'charge', 8850, 234375, false, '2026-12-21', 'department-1', 'user-2', 'key_01a2980545a17399bad0f8ae88b1b509', 'openai/gpt-4o-mini', NULL, '2026-12-21 09:53:33.123+00', 'batch_01a2980549377472978a98bb0a851ab1');
INSERT INTO public.ledger VALUES ('line_01a2980549377472978a98bb0a851ab1_000002', 1, 'charge', 8850, 234375, false, '2026-12-21', 'department-1', 'user-2', 'key_01a2980545a17399bad0f8ae88b1b509', 'openai/gpt-4o-mini', NULL, '2026-12-21 09:53:33.136+00', 'batch_01a2980549377472978a98bb0a851ab1');
INSERT INTO public.ledger VALUES ('line_01a2980549377472978a98bb0a851ab1_000003', 1, 'charge', 8850, 234375, false, '2026-12-21', 'department-1', 'user-2', 'key_01a2980545a17399bad0f8ae88b1b509', 'openai/gpt-4o-mini', NULL, '2026-12-21 09:53:33.15+00', 'batch_01a2980549377472978a98bb0a851ab1');
INSERT INTO public.ledger VALUES ('line_01a2980549377472978a98bb0a851ab1_000004', 1, 'charge', 0, 233625, false, '2026-12-21', 'department-1', 'user-2', 'key_01a2980545a17399bad0f8ae88b1b509', 'openai/gpt-4o-mini', NULL, '2026-12-21 09:53:33.15+00', 'batch_01a2980549377472978a98bb0a851ab1');
INSERT INTO public.ledger VALUES ('line_01a298054b567377ae86296430d3d5ee_000001', 1, 'charge', 7950, 233250, false, '2026-12-21', 'unfinished', 'user-4', 'key_01a298054a9274479ea8323519c02b84', 'openai/gpt-4o-mini', NULL, '2026-12-21 09:53:33.616+00', 'batch_01a298054b567377ae86296430d3d5ee');
INSERT INTO public.ledger VALUES ('line_01a298054b567377ae86296430d3d5ee_000002', 1, 'charge', 7950, 233250, false, '2026-12-21', 'unfinished', 'user-4', 'key_01a298054a9274479ea8323519c02b84', 'openai/gpt-4o-mini', NULL, '2026-12-21 09:53:33.633+00', 'batch_01a298054b567377ae86296430d3d5ee');
INSERT INTO public.ledger VALUES ('line_01a298054b567377ae86296430d3d5ee_000003', 1, 'charge', 7950, 233250, false, '2026-12-21', 'unfinished', 'user-4', 'key_01a298054a9274479ea8323519c02b84', 'openai/gpt-4o-mini', NULL, '2026-12-21 09:53:33.66+00', 'batch_01a298054b567377ae86296430d3d5ee');
INSERT INTO public.ledger VALUES ('line_01a298054b567377ae86296430d3d5ee_000004', 1, 'charge', 7950, 233250, false, '2026-12-21', 'unfinished', 'user-4', 'key_01a298054a9274479ea8323519c02b84', 'openai/gpt-4o-mini', NULL, '2026-12-21 09:53:33.677+00', 'batch_01a298054b567377ae86296430d3d5ee');
INSERT INTO public.paused_pools VALUES ('standard');
INSERT INTO public.routes VALUES ('general', '{"models":["openai/gpt-4o-mini","google/gemini-2.5-flash","anthropic/claude-haiku-4.5"],"defaults":{"max_tokens":4096}}', '2026-12-21 09:53:30.603+00', 'default');
INSERT INTO public.routes VALUES ('classification', '{"models":["google/gemini-2.5-flash-lite","openai/gpt-4.1-nano","openai/gpt-4o-mini"],"defaults":{"max_tokens":256,"temperature":0}}', '2026-12-21 09:53:30.603+00', 'default');
INSERT INTO public.routes VALUES ('code', '{"models":["anthropic/claude-sonnet-4.5","openai/gpt-4o","google/gemini-2.5-pro"],"defaults":{"max_tokens":8192}}', '2026-12-21 09:53:30.603+00', 'default');
INSERT INTO public.routes VALUES ('analysis', '{"models":["google/gemini-2.5-pro","anthropic/claude-sonnet-4.5","openai/gpt-4o"],"defaults":{"max_tokens":8192}}', '2026-12-21 09:53:30.603+00', 'default');
INSERT INTO public.routes VALUES ('budget', '{"models":["meta-llama/llama-3.1-8b-instruct","google/gemini-2.5-flash-lite","openai/gpt-4o-mini"],"defaults":{"max_tokens":1024},"provider":{"sort":"price"}}', '2026-12-21 09:53:30.603+00', 'default');
INSERT INTO public.routes VALUES ('kept', '{"models":["openai/gpt-4o-mini"],"defaults":{"temperature":0},"cache_ttl_seconds":60}', '2026-12-21 09:53:32.205+00', 'api');
INSERT INTO public.turns VALUES ('sweep', '2026-12-21 09:53:34.192+00');
INSERT INTO public.turns VALUES ('feed_batches', '2026-12-21 09:53:34.131+00');
INSERT INTO public.upstream_keys VALUES ('openrouter', '', 'v1.OAxGEI_KKsODTxEh.5KLMZdOybYlWHlHbQGsWY2NNDQ.3vyU2bZuW8jf3dOEtiFP1w', '-key', '2026-12-21 09:53:32.222+00');
INSERT INTO public.usage_days VALUES ('project', '2026-12-21', 'tides', 'department-1', 'user-2', 'key_01a2980545a17399bad0f8ae88b1b509', 'openai/gpt-4o-mini', '', 1, 0, 13, 13, 9750, 0, 0);
INSERT INTO public.usage_days VALUES ('', '2026-12-21', '', 'department-1', 'user-2', 'key_01a2980545a17399bad0f8ae88b1b509', 'openai/text-embedding-3-small', '', 1, 0, 2, 0, 40, 0, 0);
INSERT INTO public.usage_days VALUES ('', '2026-12-21', '', 'department-1', 'user-2', 'key_01a2980545a17399bad0f8ae88b1b509', 'openai/gpt-4o-mini', 'kept', 1, 0, 10, 11, 8100, 1, 8100);
INSERT INTO public.usage_days VALUES ('', '2026-12-21', '', 'department-1', 'user-2', 'key_01a2980545a17399bad0f8ae88b1b509', 'openai/gpt-4o-mini', '', 10, 6, 46, 49, 36300, 0, 0);
INSERT INTO public.usage_days VALUES ('', '2026-12-21', '', 'unfinished', 'user-4', 'key_01a298054a9274479ea8323519c02b84', 'openai/gpt-4o-mini', '', 4, 0, 36, 44, 31800, 0, 0);
INSERT INTO public.users VALUES ('first-user', 'default', NULL, '2026-12-21 09:53:31.787+00', false);
INSERT INTO public.users VALUES ('user-2', 'department-1', NULL, '2026-12-21 09:53:32.037+00', false);
INSERT INTO public.users VALUES ('user-3', 'department-1', NULL, '2026-12-21 09:53:32.117+00', false);
INSERT INTO public.users VALUES ('user-4', 'unfinished', NULL, '2026-12-21 09:53:33.319+00', false);
ALTER TABLE ONLY public._prisma_migrations
    ADD CONSTRAINT _prisma_migrations_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.admin_keys
    ADD CONSTRAINT admin_keys_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT api_keys_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.attempts
    ADD CONSTRAINT attempts_pkey PRIMARY KEY (job_id, number);
ALTER TABLE ONLY public.audit_log
    ADD CONSTRAINT audit_log_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.balances
    ADD CONSTRAINT balances_pkey PRIMARY KEY (scope, subject, day);
ALTER TABLE ONLY public.batch_lines
    ADD CONSTRAINT batch_lines_pkey PRIMARY KEY (batch_id, number);
ALTER TABLE ONLY public.batches
    ADD CONSTRAINT batches_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.budget_alerts
    ADD CONSTRAINT budget_alerts_pkey PRIMARY KEY (budget_id, first_day, percent);
ALTER TABLE ONLY public.budget_defaults
    ADD CONSTRAINT budget_defaults_pkey PRIMARY KEY (department, period);
ALTER TABLE ONLY public.budgets
    ADD CONSTRAINT budgets_pkey PRIMARY KEY (scope, subject, period);
ALTER TABLE ONLY public.cache_entries
    ADD CONSTRAINT cache_entries_pkey PRIMARY KEY (key);
ALTER TABLE ONLY public.catalogues
    ADD CONSTRAINT catalogues_pkey PRIMARY KEY (upstream);
ALTER TABLE ONLY public.departments
    ADD CONSTRAINT departments_pkey PRIMARY KEY (slug);
ALTER TABLE ONLY public.file_chunks
    ADD CONSTRAINT file_chunks_pkey PRIMARY KEY (file_id, number);
ALTER TABLE ONLY public.files
    ADD CONSTRAINT files_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.holds
    ADD CONSTRAINT holds_pkey PRIMARY KEY (job_id, attempt);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.ledger
    ADD CONSTRAINT ledger_pkey PRIMARY KEY (job_id, attempt, kind);
ALTER TABLE ONLY public.outages
    ADD CONSTRAINT outages_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.paused_pools
    ADD CONSTRAINT paused_pools_pkey PRIMARY KEY (pool);
ALTER TABLE ONLY public.rate_limits
    ADD CONSTRAINT rate_limits_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.routes
    ADD CONSTRAINT routes_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY public.sign_in_tries
    ADD CONSTRAINT sign_in_tries_pkey PRIMARY KEY (address);
ALTER TABLE ONLY public.turns
    ADD CONSTRAINT turns_pkey PRIMARY KEY (duty);
ALTER TABLE ONLY public.upstream_keys
    ADD CONSTRAINT upstream_keys_pkey PRIMARY KEY (upstream, department);
ALTER TABLE ONLY public.usage_days
    ADD CONSTRAINT usage_days_pkey PRIMARY KEY (tag, day, tag_value, department, user_slug, key_id, model, route);
ALTER TABLE ONLY public.users
    ADD CONSTRAINT users_pkey PRIMARY KEY (slug);
ALTER TABLE ONLY public.webhook_deliveries
    ADD CONSTRAINT webhook_deliveries_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.webhook_endpoints
    ADD CONSTRAINT webhook_endpoints_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.workers
    ADD CONSTRAINT workers_pkey PRIMARY KEY (id);
CREATE UNIQUE INDEX api_keys_hash_key ON public.api_keys USING btree (hash);
CREATE INDEX api_keys_user_slug_idx ON public.api_keys USING btree (user_slug);
CREATE INDEX api_keys_with_allow_lists ON public.api_keys USING btree (id) WHERE (allowed_models <> '{}'::text[]);
CREATE INDEX attempts_open ON public.attempts USING btree (started_at) WHERE (charge = 'held'::text);
CREATE INDEX attempts_overrun ON public.attempts USING btree (job_id, number) WHERE (cost_nanos > hold_nanos);
CREATE INDEX attempts_to_look_up ON public.attempts USING btree (look_up_at) WHERE (look_up_at IS NOT NULL);
CREATE INDEX attempts_unconfirmed ON public.attempts USING btree (job_id, number) WHERE (charge = 'unconfirmed'::text);
CREATE INDEX batches_active ON public.batches USING btree (created_at) WHERE (finished_at IS NULL);
CREATE INDEX batches_user_slug_id_idx ON public.batches USING btree (user_slug, id);
CREATE UNIQUE INDEX batches_user_slug_idempotency_key_key ON public.batches USING btree (user_slug, idempotency_key);
CREATE INDEX cache_entries_expires_at_idx ON public.cache_entries USING btree (expires_at);
CREATE INDEX files_expires_at_idx ON public.files USING btree (expires_at);
CREATE INDEX files_user_slug_id_idx ON public.files USING btree (user_slug, id);
CREATE INDEX jobs_dead_lettered ON public.jobs USING btree (id) WHERE (status = 'dead_lettered'::text);
CREATE INDEX jobs_department_id_idx ON public.jobs USING btree (department, id);
CREATE INDEX jobs_expiring ON public.jobs USING btree (expires_at) WHERE ((expires_at IS NOT NULL) AND (finished_at IS NULL));
CREATE INDEX jobs_gated ON public.jobs USING btree (gate, pool, flow, run_at, id) WHERE (gate IS NOT NULL);
CREATE UNIQUE INDEX jobs_idempotency ON public.jobs USING btree (user_slug, idempotency_key) WHERE (idempotency_key IS NOT NULL);
CREATE INDEX jobs_open_lines ON public.jobs USING btree (batch_id) WHERE ((batch_id IS NOT NULL) AND (finished_at IS NULL));
CREATE INDEX jobs_ticketed ON public.jobs USING btree (run_at) WHERE ((status = 'queued'::text) AND (gate IS NULL));
CREATE INDEX jobs_unsuccessful ON public.jobs USING btree (status, id) WHERE (status = ANY (ARRAY['failed'::text, 'cancelled'::text, 'expired'::text]));
CREATE INDEX jobs_user_slug_id_idx ON public.jobs USING btree (user_slug, id);
CREATE INDEX jobs_waiting ON public.jobs USING btree (waiting_for, waiting_on, id) WHERE (status = 'waiting_for_budget'::text);
CREATE INDEX sessions_expires_at_idx ON public.sessions USING btree (expires_at);
CREATE INDEX users_department_idx ON public.users USING btree (department);
CREATE INDEX webhook_deliveries_due ON public.webhook_deliveries USING btree (next_at) WHERE (next_at IS NOT NULL);
CREATE INDEX webhook_deliveries_endpoint_id_id_idx ON public.webhook_deliveries USING btree (endpoint_id, id);
CREATE INDEX webhook_deliveries_user_slug_id_idx ON public.webhook_deliveries USING btree (user_slug, id);
CREATE INDEX webhook_endpoints_user_slug_id_idx ON public.webhook_endpoints USING btree (user_slug, id);
CREATE TRIGGER audit_log_append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.audit_log FOR EACH STATEMENT EXECUTE FUNCTION public.refuse_change();
CREATE TRIGGER ledger_append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.ledger FOR EACH STATEMENT EXECUTE FUNCTION public.refuse_change();
ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT api_keys_user_slug_fkey FOREIGN KEY (user_slug) REFERENCES public.users(slug) ON UPDATE CASCADE ON DELETE RESTRICT;
ALTER TABLE ONLY public.file_chunks
    ADD CONSTRAINT file_chunks_file_id_fkey FOREIGN KEY (file_id) REFERENCES public.files(id) ON UPDATE CASCADE ON DELETE RESTRICT;
ALTER TABLE ONLY public.users
    ADD CONSTRAINT users_department_fkey FOREIGN KEY (department) REFERENCES public.departments(slug) ON UPDATE CASCADE ON DELETE RESTRICT;
