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
CREATE FUNCTION public.file_in_users_department() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
  NEW.department := (SELECT department FROM users WHERE slug = NEW.user_slug);
  RETURN NEW;
END $$;
CREATE FUNCTION public.refuse_change() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;
END $$;
CREATE FUNCTION public.tag_hashes(tags text) RETURNS integer[]
    LANGUAGE sql IMMUTABLE STRICT COST 500 PARALLEL SAFE
    AS $$
  SELECT ARRAY(SELECT hashtext(pair) FROM unnest(string_to_array(replace(replace(substr(left(tags, -2), 3), '\\', 'b'), '\"', 'q'), '","')) pair)
$$;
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
    expires_at timestamp(3) with time zone,
    issued_in text,
    issued_by text,
    tags text,
    last_used_at timestamp(3) with time zone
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
    upstream text DEFAULT 'openrouter'::text NOT NULL,
    kind text DEFAULT 'primary'::text NOT NULL,
    beside integer,
    raw_output text,
    tag_subjects text,
    service text,
    saved_nanos bigint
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
CREATE TABLE public.away_lines (
    job_id text NOT NULL,
    attempt integer NOT NULL,
    upstream_batch_id text DEFAULT ''::text NOT NULL,
    destination text NOT NULL,
    pool text NOT NULL,
    flow text NOT NULL,
    batch_id text,
    user_slug text NOT NULL,
    bytes integer NOT NULL,
    hold_nanos bigint NOT NULL,
    likely_nanos bigint NOT NULL,
    weight bigint,
    share_nanos bigint,
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    details text NOT NULL,
    body text NOT NULL,
    answer text
)
WITH (autovacuum_vacuum_scale_factor='0', autovacuum_vacuum_threshold='10000');
CREATE TABLE public.away_videos (
    job_id text NOT NULL,
    attempt integer NOT NULL,
    remote_id text NOT NULL,
    department text NOT NULL,
    user_slug text NOT NULL,
    key_id text NOT NULL,
    turn integer DEFAULT 0 NOT NULL,
    next_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    created_at timestamp(3) with time zone DEFAULT now() NOT NULL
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
    request text NOT NULL,
    template text,
    tags text,
    lane text,
    fault text
)
WITH (toast_tuple_target='8160');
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
    errors text,
    erased integer DEFAULT 0 NOT NULL,
    erasing integer DEFAULT 0 NOT NULL,
    erased_lines integer DEFAULT 0 NOT NULL,
    headers text,
    tags text,
    lane text,
    lenient boolean DEFAULT false NOT NULL,
    has_economy_lines boolean DEFAULT false NOT NULL,
    discounted_lines integer DEFAULT 0 NOT NULL,
    saved_nanos bigint DEFAULT 0 NOT NULL,
    savable_share double precision DEFAULT 0 NOT NULL,
    filename text,
    sheet text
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
CREATE TABLE public.budget_promises (
    made_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    job_id text NOT NULL,
    nanos bigint NOT NULL,
    budget_id text NOT NULL
);
CREATE TABLE public.budget_requests (
    id text NOT NULL,
    user_slug text NOT NULL,
    department text NOT NULL,
    budget_id text NOT NULL,
    amount_nanos bigint NOT NULL,
    note text,
    status text DEFAULT 'open'::text NOT NULL,
    decided_by text,
    decided_at timestamp(3) with time zone,
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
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
    enforcement text DEFAULT 'hard'::text NOT NULL,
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
    weight integer DEFAULT 1 NOT NULL,
    retention text,
    lane text,
    archived boolean DEFAULT false NOT NULL,
    managers_read_content boolean DEFAULT true NOT NULL
);
CREATE TABLE public.erasures (
    user_slug text NOT NULL,
    requested_at timestamp(3) with time zone NOT NULL,
    after_job_id text DEFAULT ''::text NOT NULL,
    finished_at timestamp(3) with time zone,
    departments text[] DEFAULT ARRAY[]::text[]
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
    expires_at timestamp(3) with time zone NOT NULL,
    department text NOT NULL,
    key_id text,
    sheet text,
    parts integer,
    writing_until timestamp(3) with time zone,
    job_id text,
    job_part integer,
    media_type text,
    seconds integer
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
    tag_subjects text,
    CONSTRAINT holds_amount_not_negative CHECK ((amount_nanos >= 0))
)
WITH (autovacuum_vacuum_scale_factor='0', autovacuum_vacuum_threshold='10000');
CREATE TABLE public.invitations (
    user_slug text NOT NULL,
    hash text NOT NULL,
    expires_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.job_costs (
    job_id text NOT NULL,
    began_at timestamp(3) with time zone NOT NULL,
    cost_nanos bigint NOT NULL,
    status text NOT NULL,
    department text NOT NULL,
    user_slug text NOT NULL,
    key_id text NOT NULL,
    batch_id text,
    asked text NOT NULL,
    model text,
    tags text
)
WITH (autovacuum_vacuum_scale_factor='0.01', autovacuum_vacuum_threshold='20000');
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
    tried_models text,
    side_attempt integer DEFAULT 0 NOT NULL,
    template text,
    erased integer DEFAULT 0 NOT NULL,
    headers text,
    answer_headers text,
    need bigint,
    retrying_since timestamp(3) with time zone,
    tags text,
    lane text,
    direct_reason text,
    response_state text,
    pieces text
)
WITH (autovacuum_vacuum_scale_factor='0.01', autovacuum_vacuum_threshold='20000', toast_tuple_target='4080');
CREATE TABLE public.key_readings (
    key_hash text NOT NULL,
    day date NOT NULL,
    department text,
    hint text NOT NULL,
    before_nanos bigint NOT NULL,
    usage_nanos bigint NOT NULL,
    limit_nanos bigint,
    left_nanos bigint,
    warned boolean DEFAULT false NOT NULL,
    read_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);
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
)
WITH (autovacuum_vacuum_insert_scale_factor='0', autovacuum_vacuum_insert_threshold='500000', autovacuum_freeze_min_age='0');
CREATE TABLE public.mails (
    id text NOT NULL,
    recipient text NOT NULL,
    subject text NOT NULL,
    text text,
    tries integer DEFAULT 0 NOT NULL,
    error text,
    next_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP,
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);
CREATE TABLE public.measured_prompts (
    user_slug text NOT NULL,
    digest text NOT NULL,
    model text NOT NULL,
    tokens integer NOT NULL,
    measured_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.model_offers (
    upstream text NOT NULL,
    model text NOT NULL,
    offers text NOT NULL,
    fetched_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.model_overruns (
    model text NOT NULL,
    load text NOT NULL,
    extra_nanos bigint NOT NULL,
    allowance_nanos bigint NOT NULL,
    seen_at timestamp(3) with time zone NOT NULL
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
CREATE TABLE public.processes (
    id text NOT NULL,
    host text NOT NULL,
    secret_marks text[],
    skew_ms double precision NOT NULL,
    seen_at timestamp(3) with time zone NOT NULL
)
WITH (fillfactor='10');
CREATE TABLE public.rate_limits (
    id text NOT NULL,
    limits text,
    state text DEFAULT '{}'::text NOT NULL,
    waiting boolean DEFAULT false NOT NULL
);
CREATE TABLE public.reconciliations (
    upstream text NOT NULL,
    day date NOT NULL,
    ledger_nanos bigint NOT NULL,
    upstream_nanos bigint NOT NULL,
    difference_nanos bigint NOT NULL,
    warned boolean DEFAULT false NOT NULL,
    compared_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);
CREATE TABLE public.replaced_key_secrets (
    hash text NOT NULL,
    key_id text NOT NULL,
    issued_in text,
    issued_by text,
    expires_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.request_pieces (
    id text NOT NULL,
    department text NOT NULL,
    uses integer NOT NULL,
    data bytea NOT NULL
)
WITH (fillfactor='90', autovacuum_vacuum_scale_factor='0.01', autovacuum_vacuum_threshold='20000');
ALTER TABLE ONLY public.request_pieces ALTER COLUMN data SET STORAGE EXTERNAL;
CREATE TABLE public.response_events (
    job_id text NOT NULL,
    attempt integer NOT NULL,
    number integer NOT NULL,
    events text NOT NULL
);
CREATE TABLE public.response_ids (
    job_id text NOT NULL,
    id text NOT NULL,
    user_slug text NOT NULL
);
CREATE TABLE public.routes (
    name text NOT NULL,
    definition text NOT NULL,
    updated_at timestamp(3) with time zone NOT NULL,
    source text DEFAULT 'api'::text NOT NULL
);
CREATE TABLE public.run_items (
    run_id text NOT NULL,
    step text NOT NULL,
    item integer NOT NULL,
    round integer NOT NULL,
    state text NOT NULL,
    job_id text,
    request_hash text,
    deadline timestamp(3) with time zone,
    message text,
    value text
);
CREATE TABLE public.run_values (
    run_id text NOT NULL,
    name text NOT NULL,
    value text NOT NULL
);
CREATE TABLE public.run_wakeups (
    id bigint NOT NULL,
    run_id text NOT NULL,
    owner text NOT NULL,
    step text,
    item integer,
    round integer,
    due_at timestamp(3) with time zone DEFAULT now() NOT NULL
);
CREATE SEQUENCE public.run_wakeups_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.run_wakeups_id_seq OWNED BY public.run_wakeups.id;
CREATE TABLE public.runs (
    id text NOT NULL,
    status text DEFAULT 'queued'::text NOT NULL,
    outcome text,
    paused boolean DEFAULT false NOT NULL,
    department text NOT NULL,
    user_slug text NOT NULL,
    key_id text NOT NULL,
    workflow text,
    pool text NOT NULL,
    lane text,
    rerun_of text,
    webhook_url text,
    idempotency_key text,
    request_hash text,
    traceparent text,
    tags text,
    turn integer DEFAULT 0 NOT NULL,
    busy_until timestamp(3) with time zone,
    job_count integer DEFAULT 0 NOT NULL,
    open_jobs integer DEFAULT 0 NOT NULL,
    erased integer DEFAULT 0 NOT NULL,
    erasing integer DEFAULT 0 NOT NULL,
    erased_jobs integer DEFAULT 0 NOT NULL,
    created_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    finished_at timestamp(3) with time zone,
    steps text NOT NULL,
    error text
);
CREATE TABLE public.sessions (
    hash text NOT NULL,
    name text NOT NULL,
    role text NOT NULL,
    user_slug text,
    departments text[],
    csrf_token text NOT NULL,
    admin_key_hash text,
    expires_at timestamp(3) with time zone NOT NULL,
    by_password boolean DEFAULT false NOT NULL
);
CREATE TABLE public.sign_in_tries (
    address text NOT NULL,
    count integer NOT NULL,
    resets_at timestamp(3) with time zone NOT NULL,
    paused_until timestamp(3) with time zone
);
CREATE TABLE public.stored_bytes (
    department text NOT NULL,
    bytes bigint NOT NULL
);
CREATE TABLE public.templates (
    name text NOT NULL,
    version integer NOT NULL,
    description text,
    body text,
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);
CREATE TABLE public.turns (
    duty text NOT NULL,
    next_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.upstream_batches (
    id text NOT NULL,
    stage text NOT NULL,
    destination text NOT NULL,
    family text NOT NULL,
    turn integer DEFAULT 0 NOT NULL,
    next_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP,
    refusals integer DEFAULT 0 NOT NULL,
    late_tries integer DEFAULT 0 NOT NULL,
    shape text,
    line_count integer DEFAULT 0 NOT NULL,
    submitted_at timestamp(3) with time zone,
    remote_id text,
    remote_created_at double precision,
    is_guess boolean DEFAULT false NOT NULL,
    ruled_out text[] DEFAULT ARRAY[]::text[],
    cancel_asked boolean DEFAULT false NOT NULL,
    ending text,
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    senders text[] DEFAULT ARRAY[]::text[]
);
CREATE TABLE public.upstream_days (
    upstream text NOT NULL,
    day date NOT NULL,
    spent_nanos bigint NOT NULL,
    overnight_nanos bigint NOT NULL
)
WITH (fillfactor='10');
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
    saved_nanos bigint DEFAULT 0 NOT NULL,
    economy_saved_nanos bigint DEFAULT 0 NOT NULL
);
CREATE TABLE public.users (
    slug text NOT NULL,
    department text NOT NULL,
    name text,
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    disabled boolean DEFAULT false NOT NULL,
    disabled_by text,
    signed_in_as text,
    archived boolean DEFAULT false NOT NULL,
    role text DEFAULT 'member'::text NOT NULL,
    password_hash text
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
    seen_at timestamp(3) with time zone NOT NULL,
    reads_pieces boolean DEFAULT false NOT NULL
);
CREATE TABLE public.workflows (
    name text NOT NULL,
    version integer NOT NULL,
    definition text,
    created_at timestamp(3) with time zone DEFAULT now() NOT NULL
);
ALTER TABLE ONLY public.run_wakeups ALTER COLUMN id SET DEFAULT nextval('public.run_wakeups_id_seq'::regclass);
INSERT INTO public._prisma_migrations VALUES ('e00af8a1-394d-450c-b507-fdd028cc34b7', '7292b3e643fbd012ccc1f56a379f01fa7f81fb38253acc01f51dd8f9accdcbe7', '2026-12-24 23:30:50.067845+00', '20261221000000_core', NULL, NULL, '2026-12-24 23:30:50.067845+00', 1);
INSERT INTO public._prisma_migrations VALUES ('065097bf-26e3-4581-a50a-705cca715920', '221d58086ae5a08770da12c6f269c2d60a57e454153896b6114947c3d5334fb9', '2026-12-24 23:30:50.184859+00', '20261221010000_batches_and_webhooks', NULL, NULL, '2026-12-24 23:30:50.184859+00', 1);
INSERT INTO public._prisma_migrations VALUES ('c4c641e3-21c6-4e50-a03f-6f89480a43da', '5030efd3b84b8a6ad16edcf7aabda7108faf4b970360f84d30928c792e27fae9', '2026-12-24 23:30:50.231472+00', '20261221020000_routing_and_limits', NULL, NULL, '2026-12-24 23:30:50.231472+00', 1);
INSERT INTO public._prisma_migrations VALUES ('e8d6cc48-4857-4e1c-beb1-0280f2c8a364', '35fd9a2f1db81494d79c39f79e02c165b4ebdae6e6013b7f58236332ce345e7e', '2026-12-24 23:30:50.266475+00', '20261221030000_console', NULL, NULL, '2026-12-24 23:30:50.266475+00', 1);
INSERT INTO public._prisma_migrations VALUES ('663d93d3-bc2c-4f2a-8b5c-9c2d9a83b28a', '1db0443a80b3a824bf8d5ec87529970d7ee8d5e12782c2355726dcdd4cd52a5b', '2026-12-24 23:30:50.295876+00', '20261221040000_route_steps', NULL, NULL, '2026-12-24 23:30:50.295876+00', 1);
INSERT INTO public._prisma_migrations VALUES ('97313280-6de5-4775-a292-24a003897c37', '2dae876bc57271aab9103a521d86159bc9dabf50fd97d092aaa0414be52d4bed', '2026-12-24 23:30:50.305383+00', '20261221050000_lean_job_rows', NULL, NULL, '2026-12-24 23:30:50.305383+00', 1);
INSERT INTO public._prisma_migrations VALUES ('b7226428-ac11-4164-a513-7d6aefc3ef9a', 'e836ee900ad2d07a1792ffcf3315203808b0e3c6b5c18df1f28f481ad33f6798', '2026-12-24 23:30:50.314364+00', '20261221060000_retention', NULL, NULL, '2026-12-24 23:30:50.314364+00', 1);
INSERT INTO public._prisma_migrations VALUES ('93d1dfa4-51bf-44e2-8b2e-12d764837124', '81b324c9c185e67f76ca1f826cbe664b03eefa4aa4ac26d909e475641f8e60e5', '2026-12-24 23:30:50.333422+00', '20261223000000_forwarded_headers', NULL, NULL, '2026-12-24 23:30:50.333422+00', 1);
INSERT INTO public._prisma_migrations VALUES ('7854c756-d4e4-47bb-8a8c-aa8b7ea9191d', '57cccd3b678f96cf020339149d587f19b35e3df2af57ef256b787ad7a0e4761a', '2026-12-24 23:30:50.338648+00', '20261223010000_one_way_to_wait', NULL, NULL, '2026-12-24 23:30:50.338648+00', 1);
INSERT INTO public._prisma_migrations VALUES ('b451ff7d-d08a-454f-ac0f-551a3a2d3748', 'd03c1d52685bd6dcd8ec20213faeae4641615f093ee194c09288b694434063cc', '2026-12-24 23:30:50.350607+00', '20261223020000_reach', NULL, NULL, '2026-12-24 23:30:50.350607+00', 1);
INSERT INTO public._prisma_migrations VALUES ('ede516fc-6c1f-4e06-99e1-86df3248f6b7', '45bd294d40b22b614060a0adffd84b132cd1b550528affe1d81ca6d4fc3ab7b9', '2026-12-24 23:30:50.354726+00', '20261223020010_reach_of_old_rows', NULL, NULL, '2026-12-24 23:30:50.354726+00', 1);
INSERT INTO public._prisma_migrations VALUES ('35179460-f1ed-40eb-9fbf-a04501924ce4', 'e7b7afb49c40934002becddfbe0f2cf0cc45c1e25c88b1592b786ac683981ea1', '2026-12-24 23:30:50.359682+00', '20261223020020_file_department_required', NULL, NULL, '2026-12-24 23:30:50.359682+00', 1);
INSERT INTO public._prisma_migrations VALUES ('1b26e561-bbc3-433b-9898-5293f25dd3b4', 'b51a1e4990e8975f9127d288b4091c89f0255c11a3bfc37a6e8430de4c4749ca', '2026-12-24 23:30:50.366267+00', '20261223020030_files_by_department', NULL, NULL, '2026-12-24 23:30:50.366267+00', 1);
INSERT INTO public._prisma_migrations VALUES ('2b250ffd-b594-4d3d-89c1-7d46dbef316c', 'fc557194ab7f5d4a9e2b48977445af9b7e231bdc43755595e284fda2b41a3e3a', '2026-12-24 23:30:50.367774+00', '20261223020100_content_left_behind', NULL, NULL, '2026-12-24 23:30:50.367774+00', 1);
INSERT INTO public._prisma_migrations VALUES ('5d08c9af-f6d2-4a6d-a732-6dbfe65e49d0', '281964a5074a5db0d252555021f58ad49683fde10d4507fd41c07604741db4ce', '2026-12-24 23:30:50.371967+00', '20261223020200_reconciliation', NULL, NULL, '2026-12-24 23:30:50.371967+00', 1);
INSERT INTO public._prisma_migrations VALUES ('2800850c-9fcb-40c2-ba4a-392e6dc4d918', '7c57a762e5ec6249c89dcc238c278beed63bfc0f72163af7c5d2219945a8f548', '2026-12-24 23:30:50.388004+00', '20261223020300_tags', NULL, NULL, '2026-12-24 23:30:50.388004+00', 1);
INSERT INTO public._prisma_migrations VALUES ('7ab22302-ed7c-4d75-855c-52d5f729305f', '39269aaadb5177dbf3c05735a2afcbc5a42d55332fc8998a9fd67b06615a74ef', '2026-12-24 23:30:50.394507+00', '20261223020310_tag_balances', NULL, NULL, '2026-12-24 23:30:50.394507+00', 1);
INSERT INTO public._prisma_migrations VALUES ('bc430e26-0d84-4201-87e4-30686363542c', 'a1f4eb30056cb3d927786dbaefbb29411bb454e7463bdf4a2323e3d514254db6', '2026-12-24 23:30:50.399182+00', '20261223030000_smaller_holds', NULL, NULL, '2026-12-24 23:30:50.399182+00', 1);
INSERT INTO public._prisma_migrations VALUES ('e562e05e-36c0-4c40-a731-2d639e590f65', '9d97be560377c1b833dba8250b74152eb1af12a03736d039b26c66ae9116f35e', '2026-12-24 23:30:50.414115+00', '20261224000000_processes', NULL, NULL, '2026-12-24 23:30:50.414115+00', 1);
INSERT INTO public._prisma_migrations VALUES ('9238acc6-4079-4c12-8032-f1726c6f9823', 'a70bc9f76d5adaa5d9e40366a9edac42633df55a6611c63c55e55f05692ed915', '2026-12-24 23:30:50.421043+00', '20261224010000_replaced_key_secrets', NULL, NULL, '2026-12-24 23:30:50.421043+00', 1);
INSERT INTO public._prisma_migrations VALUES ('217fb10e-953a-4d50-9867-fe645a9aba28', '921324dcf724f91e4f98de5e936e79ed93d4ac8ae9b24d67e8d699204dbb61a2', '2026-12-24 23:30:50.428422+00', '20261224020000_economy_lane', NULL, NULL, '2026-12-24 23:30:50.428422+00', 1);
INSERT INTO public._prisma_migrations VALUES ('c83c217b-fde0-44a0-8435-839bbbae9adb', '7d151de90745d741d72cc90ce2e0463df8464870c06942b3cd0b6ebb6230d1b5', '2026-12-24 23:30:50.45802+00', '20261224030000_people', NULL, NULL, '2026-12-24 23:30:50.45802+00', 1);
INSERT INTO public._prisma_migrations VALUES ('f3c923eb-7505-40b7-9bf3-70edcbf29ce0', '129abc3ce29272d06ec2062fb37385d7fa7707a1f90f64caaba25ad4c00f7f65', '2026-12-24 23:30:50.485782+00', '20261224030010_users_by_address', NULL, NULL, '2026-12-24 23:30:50.485782+00', 1);
INSERT INTO public._prisma_migrations VALUES ('f2f2a049-8687-4c93-a493-5fa9336ad2c6', 'f9a2eb121dd0b9045bd3cfa08005e5fc6da90120cc304fb42b54ad4db79c7b72', '2026-12-24 23:30:50.486865+00', '20261224030020_last_use_of_old_keys', NULL, NULL, '2026-12-24 23:30:50.486865+00', 1);
INSERT INTO public._prisma_migrations VALUES ('c1bc5523-c0ce-4a14-81ad-c9eeded7658f', '69df29184cdb24830e42f7869030e39e49dde6c10777b93ddfe52ae81f69bb4f', '2026-12-24 23:30:50.489739+00', '20261224030100_job_costs', NULL, NULL, '2026-12-24 23:30:50.489739+00', 1);
INSERT INTO public._prisma_migrations VALUES ('e6e02f0d-c57d-4c13-b538-b4e35d62c619', 'd587985716b57700b8a191033c7f3ebd2df277e06d77f0c1f275bda6f428142d', '2026-12-24 23:30:50.500623+00', '20261224030200_sheets', NULL, NULL, '2026-12-24 23:30:50.500623+00', 1);
INSERT INTO public._prisma_migrations VALUES ('16edf779-89fe-4742-bab1-045d2958e63e', 'd0a03c011905e49a19ca228b1136453820cc645e3a185a53a253474aea09e7ba', '2026-12-24 23:30:50.504013+00', '20261224040000_media', NULL, NULL, '2026-12-24 23:30:50.504013+00', 1);
INSERT INTO public._prisma_migrations VALUES ('8c8e2562-b7cd-472a-bd17-d6cb5eede151', 'e5e2d654cb1152e89515a1b9f179f7a10c14a4eea81cc1b173455b44fb0d5941', '2026-12-24 23:30:50.53342+00', '20261224040010_files_by_job', NULL, NULL, '2026-12-24 23:30:50.53342+00', 1);
INSERT INTO public._prisma_migrations VALUES ('c8393955-f784-42e8-a5c4-c7d6c060558e', 'f386ccdb53a3e0f51560d0f96e7c1aff6feaf90cb8a3c802fb4f92ecffcea318', '2026-12-24 23:30:50.534607+00', '20261224050000_workflows', NULL, NULL, '2026-12-24 23:30:50.534607+00', 1);
INSERT INTO public._prisma_migrations VALUES ('94612696-3e24-474a-b0ba-238ec2cbecf0', '720f493247dbd6a4150a5a843dd1dbaafd91cfa623d2e69ee20e6fe4b6e8b1f2', '2026-12-24 23:30:50.568401+00', '20261224060000_request_pieces', NULL, NULL, '2026-12-24 23:30:50.568401+00', 1);
INSERT INTO public._prisma_migrations VALUES ('5d4c8956-be31-45ca-ab12-ffba0900f838', 'b839192cccd5a40677ada53adde7e9a9ba99ab3527d32f06eebba169569279fe', '2026-12-24 23:30:50.582243+00', '20261224060100_upkeep', NULL, NULL, '2026-12-24 23:30:50.582243+00', 1);
INSERT INTO public._prisma_migrations VALUES ('f68fb5b3-5fac-4444-a632-20fba57da978', '2107c35e0000d8369b368f2d3ee658f7372496777b1eef5d8a16c6e2dcfef7b8', '2026-12-24 23:30:50.592212+00', '20261224060200_upstream_batch_senders', NULL, NULL, '2026-12-24 23:30:50.592212+00', 1);
INSERT INTO public.api_keys VALUES ('key_01a2aa64a7d100007cd73d797f51f9db', 'first-user', NULL, '3d5fceacb3677e1d346204310cebad8b66eb42b33ffffec62eaacf73f7c155a9', '4192', '2026-12-24 23:30:53.019+00', NULL, '{}', NULL, 'default', 'admin', NULL, NULL);
INSERT INTO public.api_keys VALUES ('key_01a2aa64aaa3000087de5b9284fde291', 'user-3', NULL, '691860c68eb0f9963af17d1333449dae55535d4027c6a8b69833d60a39d80494', '88e9', '2026-12-24 23:30:53.715+00', '2026-12-24 23:30:53.768+00', '{}', NULL, 'department-1', 'admin', NULL, NULL);
INSERT INTO public.api_keys VALUES ('key_01a2aa64a9710000b5d9397ea7ee90f6', 'user-2', NULL, 'd6b4f0061cbd3e77a579f46386f8d39dc7924861a122c225ea65428c93f6a311', '6c90', '2026-12-24 23:30:53.371+00', NULL, '{}', NULL, 'department-1', 'admin', NULL, '2026-12-24 23:30:54.457+00');
INSERT INTO public.api_keys VALUES ('key_01a2aa64c75d0000f52ed03de2aba2cb', 'user-4', NULL, '24be4b3e8f4b13e67c0ea96aa14d84d99cb97a03d49e5c643e52203b917b3a8c', '9ce0', '2026-12-24 23:31:01.076+00', NULL, '{}', NULL, 'unfinished', 'admin', NULL, '2026-12-24 23:31:01.377+00');
INSERT INTO public.attempts VALUES ('job_01a2aa64ad740000f1c70a08f73eb2b9', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-47361510-3ca0-4b22-b4d5-e1a10f433882', 13, 13, 0, 0, 188700, 9750, 'confirmed', NULL, '2026-12-24 23:30:54.608+00', '2026-12-24 23:30:56.608+00', '2026-12-24 23:30:54.664+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.attempts VALUES ('job_01a2aa64ae8100007a1b4a42ec0cbfc5', 1, 'openai/text-embedding-3-small', NULL, 'Simulator', 'gen-205d3bf3-4806-458e-b9d9-24885f4adc8d', 2, 0, 0, 0, 1140, 40, 'confirmed', NULL, '2026-12-24 23:30:54.785+00', '2026-12-24 23:30:56.785+00', '2026-12-24 23:30:54.822+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.attempts VALUES ('job_01a2aa64af0d00006899977e5524bcf9', 1, 'openai/gpt-4o-mini', 'kept', 'Simulator', 'gen-fce2b631-c5d2-45ca-9f94-1f2850a22097', 10, 11, 0, 0, 189450, 8100, 'confirmed', NULL, '2026-12-24 23:30:54.906+00', '2026-12-24 23:30:56.906+00', '2026-12-24 23:30:54.944+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.attempts VALUES ('job_01a2aa64affa00008601fdb31e910359', 1, 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 186750, 0, 'confirmed', '{"message":"Simulated failure","type":"server_error","param":null,"code":"upstream_error","status":502,"upstream":"{\"message\":\"Simulated failure\"}"}', '2026-12-24 23:30:55.128+00', '2026-12-24 23:30:57.128+00', '2026-12-24 23:30:55.16+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.attempts VALUES ('job_01a2aa64affa00008601fdb31e910359', 2, 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 186750, 0, 'confirmed', '{"message":"Simulated failure","type":"server_error","param":null,"code":"upstream_error","status":502,"upstream":"{\"message\":\"Simulated failure\"}"}', '2026-12-24 23:30:55.191+00', '2026-12-24 23:30:57.191+00', '2026-12-24 23:30:55.213+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.attempts VALUES ('job_01a2aa64affa00008601fdb31e910359', 3, 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 186750, 0, 'confirmed', '{"message":"Simulated failure","type":"server_error","param":null,"code":"upstream_error","status":502,"upstream":"{\"message\":\"Simulated failure\"}"}', '2026-12-24 23:30:55.244+00', '2026-12-24 23:30:57.244+00', '2026-12-24 23:30:55.255+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.attempts VALUES ('job_01a2aa64affa00008601fdb31e910359', 4, 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 186750, 0, 'confirmed', '{"message":"Simulated failure","type":"server_error","param":null,"code":"upstream_error","status":502,"upstream":"{\"message\":\"Simulated failure\"}"}', '2026-12-24 23:30:55.286+00', '2026-12-24 23:30:57.286+00', '2026-12-24 23:30:55.299+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.attempts VALUES ('job_01a2aa64affa00008601fdb31e910359', 5, 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 186750, 0, 'confirmed', '{"message":"Simulated failure","type":"server_error","param":null,"code":"upstream_error","status":502,"upstream":"{\"message\":\"Simulated failure\"}"}', '2026-12-24 23:30:55.375+00', '2026-12-24 23:30:57.375+00', '2026-12-24 23:30:55.415+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.attempts VALUES ('line_01a2aa64b21800000c7e5e6bbb5fe999_000001', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-a0bceec6-9734-48ed-ba2b-aeff290fb0d6', 11, 12, 0, 0, 187500, 8850, 'confirmed', NULL, '2026-12-24 23:30:55.804+00', '2026-12-24 23:30:57.804+00', '2026-12-24 23:30:55.84+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.attempts VALUES ('line_01a2aa64b21800000c7e5e6bbb5fe999_000002', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-4fa4a97b-72a8-43a3-88f4-620c7b3f8c06', 11, 12, 0, 0, 187500, 8850, 'confirmed', NULL, '2026-12-24 23:30:55.804+00', '2026-12-24 23:30:57.804+00', '2026-12-24 23:30:55.878+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.attempts VALUES ('line_01a2aa64b21800000c7e5e6bbb5fe999_000003', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-77a9e107-51e4-4732-a85b-8ad7924a514b', 11, 12, 0, 0, 187500, 8850, 'confirmed', NULL, '2026-12-24 23:30:55.804+00', '2026-12-24 23:30:57.804+00', '2026-12-24 23:30:55.878+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.attempts VALUES ('line_01a2aa64b21800000c7e5e6bbb5fe999_000004', 1, 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 186900, 0, 'confirmed', '{"message":"Simulated failure","type":"invalid_request_error","param":null,"code":"upstream_rejected","status":400,"upstream":"{\"message\":\"Simulated failure\"}"}', '2026-12-24 23:30:55.804+00', '2026-12-24 23:30:57.804+00', '2026-12-24 23:30:55.878+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.attempts VALUES ('job_01a2aa64b4390000b1c02b9ee69d229e', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-4cece8cb-aee0-4471-a868-966acb56b831', 12008, 49, 0, 0, 7385850, 1830600, 'confirmed', NULL, '2026-12-24 23:30:56.239+00', '2026-12-24 23:30:58.239+00', '2026-12-24 23:30:56.277+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.attempts VALUES ('job_01a2aa64b4ab000082ce0801af3c295c', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-batch-c653a928-0a85-4868-a71f-717226a9c339', 9, 11, 0, 0, 93300, 3975, 'confirmed', NULL, '2026-12-24 23:30:56.383+00', '2026-12-24 23:30:58.383+00', '2026-12-24 23:30:58.751+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, 'batch', 3975);
INSERT INTO public.attempts VALUES ('job_01a2aa64be570000bd94318836b31b4b', 1, 'openai/gpt-4o-mini-tts', NULL, 'Simulator', 'gen-7dc60d04-0b40-4c50-ac05-061f87c18929', 0, 0, 0, 0, 16500, 13200, 'confirmed', NULL, '2026-12-24 23:30:58.831+00', '2026-12-24 23:31:00.831+00', '2026-12-24 23:30:58.866+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.attempts VALUES ('job_01a2aa64c23a0000c730d8c098453d98', 1, 'openai/gpt-4o-mini', NULL, NULL, 'gen-446e65be-2144-4ffe-a4aa-8b787a52b62b', 2, 11, 0, 0, 152850, 6900, 'confirmed', NULL, '2026-12-24 23:30:59.793+00', '2026-12-24 23:31:01.793+00', '2026-12-24 23:30:59.819+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.attempts VALUES ('job_01a2aa64c27900005bdb0e7b636d8c1a', 1, 'openai/gpt-4o-mini', NULL, NULL, 'gen-695f49ce-64c7-4aff-9fd1-a3d26c347e04', 95, 11, 0, 0, 10005300, 20850, 'confirmed', NULL, '2026-12-24 23:30:59.879+00', '2026-12-24 23:31:01.879+00', '2026-12-24 23:30:59.915+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.attempts VALUES ('run_01a2aa64c31b000046434f39e4d23c71_000001', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-57f9aace-61e9-4a6c-8189-5129fe86c7cf', 9, 11, 0, 0, 186600, 7950, 'confirmed', NULL, '2026-12-24 23:31:00.57+00', '2026-12-24 23:31:02.57+00', '2026-12-24 23:31:00.592+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.attempts VALUES ('run_01a2aa64c5cd0000517c602ab9a892d4_000001', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-de003492-0b58-4904-804b-3653688fdb9d', 9, 11, 0, 0, 186600, 7950, 'confirmed', NULL, '2026-12-24 23:31:00.774+00', '2026-12-24 23:31:02.774+00', '2026-12-24 23:31:00.785+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.attempts VALUES ('job_01a2aa64c8800000c7231d27da7a0cf4', 1, 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 186450, 0, 'held', NULL, '2026-12-24 23:31:01.401+00', '2026-12-24 23:31:03.401+00', NULL, NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.attempts VALUES ('line_01a2aa64c8ad000026307191401fda22_000005', 1, 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 186450, 0, 'held', NULL, '2026-12-24 23:31:01.48+00', '2026-12-24 23:31:03.48+00', NULL, NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.attempts VALUES ('line_01a2aa64c8ad000026307191401fda22_000006', 1, 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 186450, 0, 'held', NULL, '2026-12-24 23:31:01.48+00', '2026-12-24 23:31:03.48+00', NULL, NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.attempts VALUES ('line_01a2aa64c8ad000026307191401fda22_000001', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-12cd7e66-2cad-4e10-8310-1e40f251a148', 9, 11, 0, 0, 186600, 7950, 'confirmed', NULL, '2026-12-24 23:31:01.48+00', '2026-12-24 23:31:03.48+00', '2026-12-24 23:31:01.488+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.attempts VALUES ('line_01a2aa64c8ad000026307191401fda22_000002', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-7e9a0fd8-8173-4616-925c-953a2842190e', 9, 11, 0, 0, 186600, 7950, 'confirmed', NULL, '2026-12-24 23:31:01.48+00', '2026-12-24 23:31:03.48+00', '2026-12-24 23:31:01.497+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.attempts VALUES ('line_01a2aa64c8ad000026307191401fda22_000003', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-7dd3e31b-2f30-49e4-b0b9-c97648fa69c5', 9, 11, 0, 0, 186600, 7950, 'confirmed', NULL, '2026-12-24 23:31:01.48+00', '2026-12-24 23:31:03.48+00', '2026-12-24 23:31:01.497+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.attempts VALUES ('line_01a2aa64c8ad000026307191401fda22_000004', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-42a72fea-0d96-4652-9c1f-7d5692533145', 9, 11, 0, 0, 186600, 7950, 'confirmed', NULL, '2026-12-24 23:31:01.48+00', '2026-12-24 23:31:03.48+00', '2026-12-24 23:31:01.497+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.audit_log VALUES ('audit_01a2aa64a87100007a27e9536eca59c8', 'admin key', 'admin', '127.0.0.1', 'PUT', 'departments/department-1', '{}', NULL, '{"id":"department-1","object":"department","name":null,"weight":1,"lane":"direct","allowed_models":null,"max_backlog_jobs":null,"managers_read_content":true,"archived":false,"retention":{},"created_at":"2026-12-24T23:30:53.161Z"}', '2026-12-24 23:30:53.161+00');
INSERT INTO public.audit_log VALUES ('audit_01a2aa64a8eb0000604179c862101f95', 'admin key', 'admin', '127.0.0.1', 'PUT', 'users/user-2', '{"department":"department-1"}', NULL, '{"id":"user-2","object":"user","department":"department-1","name":null,"disabled":false,"archived":false,"role":"member","single_sign_on_role":null,"has_password":false,"created_at":"2026-12-24T23:30:53.264Z"}', '2026-12-24 23:30:53.264+00');
INSERT INTO public.audit_log VALUES ('audit_01a2aa64a979000080f0f239a0250fa2', 'admin key', 'admin', '127.0.0.1', 'POST', 'keys', '{"user":"user-2"}', NULL, '{"id":"key_01a2aa64a9710000b5d9397ea7ee90f6","object":"key","user":"user-2","name":null,"hint":"6c90","allowed_models":null,"created_at":"2026-12-24T23:30:53.371Z","expires_at":null,"revoked_at":null,"last_used_at":null,"tags":"[withheld]","key":"[withheld]"}', '2026-12-24 23:30:53.371+00');
INSERT INTO public.audit_log VALUES ('audit_01a2aa64a9cd000069e6fe22bbc4cd6a', 'admin key', 'admin', '127.0.0.1', 'PUT', 'departments/department-1', '{}', '{"id":"department-1","object":"department","name":null,"weight":1,"lane":"direct","allowed_models":null,"max_backlog_jobs":null,"managers_read_content":true,"archived":false,"retention":{},"created_at":"2026-12-24T23:30:53.161Z"}', '{"id":"department-1","object":"department","name":null,"weight":1,"lane":"direct","allowed_models":null,"max_backlog_jobs":null,"managers_read_content":true,"archived":false,"retention":{},"created_at":"2026-12-24T23:30:53.161Z"}', '2026-12-24 23:30:53.505+00');
INSERT INTO public.audit_log VALUES ('audit_01a2aa64aa310000d44ba1f00138b0a2', 'admin key', 'admin', '127.0.0.1', 'PUT', 'users/user-3', '{"department":"department-1"}', NULL, '{"id":"user-3","object":"user","department":"department-1","name":null,"disabled":false,"archived":false,"role":"member","single_sign_on_role":null,"has_password":false,"created_at":"2026-12-24T23:30:53.600Z"}', '2026-12-24 23:30:53.6+00');
INSERT INTO public.audit_log VALUES ('audit_01a2aa64aaa60000b03c4e81613524dc', 'admin key', 'admin', '127.0.0.1', 'POST', 'keys', '{"user":"user-3"}', NULL, '{"id":"key_01a2aa64aaa3000087de5b9284fde291","object":"key","user":"user-3","name":null,"hint":"88e9","allowed_models":null,"created_at":"2026-12-24T23:30:53.715Z","expires_at":null,"revoked_at":null,"last_used_at":null,"tags":"[withheld]","key":"[withheld]"}', '2026-12-24 23:30:53.715+00');
INSERT INTO public.audit_log VALUES ('audit_01a2aa64aad100000682da9cf4fe9650', 'admin key', 'admin', '127.0.0.1', 'DELETE', 'keys/key_01a2aa64aaa3000087de5b9284fde291', NULL, '{"id":"key_01a2aa64aaa3000087de5b9284fde291","object":"key","user":"user-3","name":null,"hint":"88e9","allowed_models":null,"created_at":"2026-12-24T23:30:53.715Z","expires_at":null,"revoked_at":null,"last_used_at":null,"tags":"[withheld]"}', '{"id":"key_01a2aa64aaa3000087de5b9284fde291","object":"key","user":"user-3","name":null,"hint":"88e9","allowed_models":null,"created_at":"2026-12-24T23:30:53.715Z","expires_at":null,"revoked_at":"2026-12-24T23:30:53.768Z","last_used_at":null,"tags":"[withheld]"}', '2026-12-24 23:30:53.758+00');
INSERT INTO public.audit_log VALUES ('audit_01a2aa64ab000000701d3ed085681a81', 'admin key', 'admin', '127.0.0.1', 'PUT', 'departments/department-1', '{"retention":{"prompts_days":null,"results_days":null,"files_days":null,"jobs_days":null}}', '{"id":"department-1","object":"department","name":null,"weight":1,"lane":"direct","allowed_models":null,"max_backlog_jobs":null,"managers_read_content":true,"archived":false,"retention":{},"created_at":"2026-12-24T23:30:53.161Z"}', '{"id":"department-1","object":"department","name":null,"weight":1,"lane":"direct","allowed_models":null,"max_backlog_jobs":null,"managers_read_content":true,"archived":false,"retention":{"prompts_days":null,"results_days":null,"files_days":null,"jobs_days":null},"created_at":"2026-12-24T23:30:53.161Z"}', '2026-12-24 23:30:53.81+00');
INSERT INTO public.audit_log VALUES ('audit_01a2aa64ab55000047b4820e0f889af8', 'admin key', 'admin', '127.0.0.1', 'POST', 'invitations', '{"people":"invited@example.com","department":"department-1","role":"member"}', NULL, '{"department":"department-1","is_new_department":false,"data":[{"user":"invited@example.com","name":null,"status":"new","invitation":{"url":"[withheld]","expires_at":"2026-12-31T23:30:53.897Z","mailed":false}}]}', '2026-12-24 23:30:53.875+00');
INSERT INTO public.audit_log VALUES ('audit_01a2aa64acca00005335d6174b163652', 'invited@example.com', 'member', '127.0.0.1', 'SET PASSWORD', 'session', NULL, NULL, '{"name":"invited@example.com","role":"member","user":"invited@example.com","departments":["department-1"],"csrfToken":null}', '2026-12-24 23:30:54.278+00');
INSERT INTO public.audit_log VALUES ('audit_01a2aa64acff000071db309e2d3651e5', 'admin key', 'admin', '127.0.0.1', 'PUT', 'routes/kept', '{"models":["openai/gpt-4o-mini"],"defaults":{"temperature":0},"cache_ttl_seconds":60}', NULL, '{"id":"kept","object":"route","models":["openai/gpt-4o-mini"],"defaults":{"temperature":0},"cache_ttl_seconds":60,"source":"api","retired_models":[],"updated_at":"2026-12-24T23:30:54.328Z"}', '2026-12-24 23:30:54.317+00');
INSERT INTO public.audit_log VALUES ('audit_01a2aa64ad370000dfc4d96d645c2f91', 'admin key', 'admin', '127.0.0.1', 'PUT', 'upstreams/openrouter/key', '{"key":"[withheld]"}', '{"id":"openrouter","object":"upstream","host":"127.0.0.1:45063","has_environment_key":true,"keys":[]}', '{"id":"openrouter","object":"upstream","host":"127.0.0.1:45063","has_environment_key":true,"keys":[{"department":null,"hint":"-key","updated_at":"2026-12-24T23:30:54.387Z"}]}', '2026-12-24 23:30:54.382+00');
INSERT INTO public.audit_log VALUES ('audit_01a2aa64ad5e000034bf78a266f2508e', 'admin key', 'admin', '127.0.0.1', 'PUT', 'budgets/department/department-1/total', '{"limit_usd":"5"}', NULL, '{"id":"department/department-1/total","object":"budget","scope":"department","subject":"department-1","period":"total","limit_usd":"5.00","spent_usd":"0.00","held_usd":"0.00","remaining_usd":"5.00","resets_at":null,"base_limit_usd":"5.00","increase":null,"enforcement":"hard","inherited":false,"forecast_usd":null,"runs_out_at":null,"alert_percents":[50,80,100]}', '2026-12-24 23:30:54.418+00');
INSERT INTO public.audit_log VALUES ('audit_01a2aa64b42c00002c8c17da50f09b73', 'admin key', 'admin', '127.0.0.1', 'PUT', 'budgets/tag/department-1:project=tides/total', '{"limit_usd":"1"}', NULL, '{"id":"tag/department-1:project=tides/total","object":"budget","scope":"tag","subject":"department-1:project=tides","period":"total","limit_usd":"1.00","spent_usd":"0.00000975","held_usd":"0.00","remaining_usd":"0.99999025","resets_at":null,"base_limit_usd":"1.00","increase":null,"enforcement":"hard","inherited":false,"forecast_usd":null,"runs_out_at":null,"alert_percents":[50,80,100]}', '2026-12-24 23:30:56.167+00');
INSERT INTO public.audit_log VALUES ('audit_01a2aa64c2fd0000fbf00b6998b3dc96', 'admin key', 'admin', '127.0.0.1', 'PUT', 'workflows/kept', '{"steps":{"draft":{"call":{"model":"openai/gpt-4o-mini","messages":"[withheld]","max_tokens":100}},"approve":{"wait":{"message":"{{steps.draft}}"}}}}', NULL, '{"id":"kept","object":"workflow","version":1,"definition":{"steps":{"draft":{"call":{"model":"openai/gpt-4o-mini","messages":"[withheld]","max_tokens":100}},"approve":{"wait":{"message":"{{steps.draft}}"}}}},"created_at":"2026-12-24T23:30:59.947Z"}', '2026-12-24 23:30:59.947+00');
INSERT INTO public.audit_log VALUES ('audit_01a2aa64c6e50000a24e8e4bcf7915ba', 'admin key', 'admin', '127.0.0.1', 'PUT', 'departments/unfinished', '{}', NULL, '{"id":"unfinished","object":"department","name":null,"weight":1,"lane":"direct","allowed_models":null,"max_backlog_jobs":null,"managers_read_content":true,"archived":false,"retention":{},"created_at":"2026-12-24T23:31:00.962Z"}', '2026-12-24 23:31:00.962+00');
INSERT INTO public.audit_log VALUES ('audit_01a2aa64c7290000c91ff2b26ab13470', 'admin key', 'admin', '127.0.0.1', 'PUT', 'users/user-4', '{"department":"unfinished"}', NULL, '{"id":"user-4","object":"user","department":"unfinished","name":null,"disabled":false,"archived":false,"role":"member","single_sign_on_role":null,"has_password":false,"created_at":"2026-12-24T23:31:01.026Z"}', '2026-12-24 23:31:01.026+00');
INSERT INTO public.audit_log VALUES ('audit_01a2aa64c75f0000ff6ebaea1c28290b', 'admin key', 'admin', '127.0.0.1', 'POST', 'keys', '{"user":"user-4"}', NULL, '{"id":"key_01a2aa64c75d0000f52ed03de2aba2cb","object":"key","user":"user-4","name":null,"hint":"9ce0","allowed_models":null,"created_at":"2026-12-24T23:31:01.076Z","expires_at":null,"revoked_at":null,"last_used_at":null,"tags":"[withheld]","key":"[withheld]"}', '2026-12-24 23:31:01.076+00');
INSERT INTO public.audit_log VALUES ('audit_01a2aa64c7730000606849c4dbe0de4b', 'admin key', 'admin', '127.0.0.1', 'PUT', 'departments/unfinished', '{"retention":{"prompts_days":null,"results_days":null,"files_days":null,"jobs_days":null}}', '{"id":"unfinished","object":"department","name":null,"weight":1,"lane":"direct","allowed_models":null,"max_backlog_jobs":null,"managers_read_content":true,"archived":false,"retention":{},"created_at":"2026-12-24T23:31:00.962Z"}', '{"id":"unfinished","object":"department","name":null,"weight":1,"lane":"direct","allowed_models":null,"max_backlog_jobs":null,"managers_read_content":true,"archived":false,"retention":{"prompts_days":null,"results_days":null,"files_days":null,"jobs_days":null},"created_at":"2026-12-24T23:31:00.962Z"}', '2026-12-24 23:31:01.105+00');
INSERT INTO public.audit_log VALUES ('audit_01a2aa64c83400003570a1f1b2fad3d1', 'admin key', 'admin', '127.0.0.1', 'VIEW', 'jobs/job_01a2aa64b4390000b1c02b9ee69d229e/content', NULL, NULL, NULL, '2026-12-24 23:31:01.303+00');
INSERT INTO public.audit_log VALUES ('audit_01a2aa64c84b000071de469919f893cc', 'admin key', 'admin', '127.0.0.1', 'VIEW', 'jobs/job_01a2aa64ad740000f1c70a08f73eb2b9/content', NULL, NULL, NULL, '2026-12-24 23:31:01.348+00');
INSERT INTO public.audit_log VALUES ('audit_01a2aa64c9200000e8d0c31fce1fb404', 'admin key', 'admin', '127.0.0.1', 'PUT', 'budgets/department/unfinished/total', '{"limit_usd":"0"}', NULL, '{"id":"department/unfinished/total","object":"budget","scope":"department","subject":"unfinished","period":"total","limit_usd":"0.00","spent_usd":"0.0000318","held_usd":"0.00055935","remaining_usd":"0.00","resets_at":null,"base_limit_usd":"0.00","increase":null,"enforcement":"hard","inherited":false,"forecast_usd":null,"runs_out_at":null,"alert_percents":[50,80,100]}', '2026-12-24 23:31:01.529+00');
INSERT INTO public.audit_log VALUES ('audit_01a2aa64c95c00007353409a35ad19a9', 'admin key', 'admin', '127.0.0.1', 'POST', 'queues/standard/pause', NULL, '{"object":"list","data":[{"id":"realtime","object":"queue","paused":false,"running":0,"ready":0,"scheduled":0,"throttled":0,"waiting_for_budget":0,"away":0,"halted":0,"oldest_ready_seconds":0},{"id":"standard","object":"queue","paused":false,"running":1,"ready":0,"scheduled":0,"throttled":0,"waiting_for_budget":1,"away":0,"halted":0,"oldest_ready_seconds":0},{"id":"batch","object":"queue","paused":false,"running":2,"ready":0,"scheduled":0,"throttled":0,"waiting_for_budget":0,"away":0,"halted":0,"oldest_ready_seconds":0}],"first_id":"realtime","last_id":"batch","has_more":false}', '{"object":"list","data":[{"id":"realtime","object":"queue","paused":false,"running":0,"ready":0,"scheduled":0,"throttled":0,"waiting_for_budget":0,"away":0,"halted":0,"oldest_ready_seconds":0},{"id":"standard","object":"queue","paused":true,"running":1,"ready":0,"scheduled":0,"throttled":0,"waiting_for_budget":1,"away":0,"halted":0,"oldest_ready_seconds":0},{"id":"batch","object":"queue","paused":false,"running":2,"ready":0,"scheduled":0,"throttled":0,"waiting_for_budget":0,"away":0,"halted":0,"oldest_ready_seconds":0}],"first_id":"realtime","last_id":"batch","has_more":false}', '2026-12-24 23:31:01.588+00');
INSERT INTO public.balances VALUES ('batch', 'run_01a2aa64c31b000046434f39e4d23c71', '2026-12-24', 7950, 0);
INSERT INTO public.balances VALUES ('batch', 'run_01a2aa64c5cd0000517c602ab9a892d4', '2026-12-24', 7950, 0);
INSERT INTO public.balances VALUES ('department', 'department-1', '2026-12-24', 1935865, 0);
INSERT INTO public.balances VALUES ('key', 'key_01a2aa64a9710000b5d9397ea7ee90f6', '2026-12-24', 1935865, 0);
INSERT INTO public.balances VALUES ('user', 'user-2', '2026-12-24', 1935865, 0);
INSERT INTO public.balances VALUES ('batch', 'batch_01a2aa64c8ad000026307191401fda22', '2026-12-24', 31800, 372900);
INSERT INTO public.balances VALUES ('department', 'unfinished', '2026-12-24', 31800, 559350);
INSERT INTO public.balances VALUES ('key', 'key_01a2aa64c75d0000f52ed03de2aba2cb', '2026-12-24', 31800, 559350);
INSERT INTO public.balances VALUES ('organization', 'default', '2026-12-24', 1967665, 559350);
INSERT INTO public.balances VALUES ('user', 'user-4', '2026-12-24', 31800, 559350);
INSERT INTO public.balances VALUES ('batch', 'batch_01a2aa64b21800000c7e5e6bbb5fe999', '2026-12-24', 26550, 0);
INSERT INTO public.balances VALUES ('tag', 'department-1:project=tides', '2026-12-24', 1840350, 0);
INSERT INTO public.batch_lines VALUES ('batch_01a2aa64b21800000c7e5e6bbb5fe999', 1, '"q0"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Question 0."}],"max_tokens":100}', NULL, NULL, NULL, NULL);
INSERT INTO public.batch_lines VALUES ('batch_01a2aa64b21800000c7e5e6bbb5fe999', 2, '"q1"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Question 1."}],"max_tokens":100}', NULL, NULL, NULL, NULL);
INSERT INTO public.batch_lines VALUES ('batch_01a2aa64b21800000c7e5e6bbb5fe999', 3, '"q2"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Question 2."}],"max_tokens":100}', NULL, NULL, NULL, NULL);
INSERT INTO public.batch_lines VALUES ('batch_01a2aa64b21800000c7e5e6bbb5fe999', 4, '"q3"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Refused"}],"max_tokens":100}', NULL, NULL, NULL, NULL);
INSERT INTO public.batch_lines VALUES ('batch_01a2aa64c8ad000026307191401fda22', 1, '"q0"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Early"}],"max_tokens":100}', NULL, NULL, NULL, NULL);
INSERT INTO public.batch_lines VALUES ('batch_01a2aa64c8ad000026307191401fda22', 2, '"q1"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Early"}],"max_tokens":100}', NULL, NULL, NULL, NULL);
INSERT INTO public.batch_lines VALUES ('batch_01a2aa64c8ad000026307191401fda22', 3, '"q2"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Early"}],"max_tokens":100}', NULL, NULL, NULL, NULL);
INSERT INTO public.batch_lines VALUES ('batch_01a2aa64c8ad000026307191401fda22', 4, '"q3"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Early"}],"max_tokens":100}', NULL, NULL, NULL, NULL);
INSERT INTO public.batch_lines VALUES ('batch_01a2aa64c8ad000026307191401fda22', 5, '"q4"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Late"}],"max_tokens":100}', NULL, NULL, NULL, NULL);
INSERT INTO public.batch_lines VALUES ('batch_01a2aa64c8ad000026307191401fda22', 6, '"q5"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Late"}],"max_tokens":100}', NULL, NULL, NULL, NULL);
INSERT INTO public.batches VALUES ('batch_01a2aa64b21800000c7e5e6bbb5fe999', 'completed', 'completed', false, 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', '/v1/chat/completions', 'openai/gpt-4o-mini', '24h', 'wait', 'file-01a2aa64b1bf00003123116c795067fb', 'file-01a2aa64b37a0000b88ccbbe51ae2690', 'file-01a2aa64b3b00000a28064302b2127e9', 2592000, NULL, NULL, NULL, NULL, NULL, 4, 4, 3, 1, 33, 36, 0, 0, 254850, 749400, '2026-12-24 23:30:56.086+00', '2026-12-24 23:30:55.755+00', 0, '2026-12-24 23:30:55.64+00', '2026-12-25 23:30:55.64+00', '2026-12-24 23:30:55.755+00', '2026-12-24 23:30:55.981+00', NULL, '2026-12-24 23:30:56.078+00', NULL, NULL, 0, 0, 0, NULL, NULL, NULL, false, false, 0, 0, 0.5, 'input.jsonl', NULL);
INSERT INTO public.batches VALUES ('batch_01a2aa64c8ad000026307191401fda22', 'in_progress', NULL, false, 'unfinished', 'user-4', 'key_01a2aa64c75d0000f52ed03de2aba2cb', '/v1/chat/completions', 'openai/gpt-4o-mini', '24h', 'wait', 'file-01a2aa64c8990000478c7d9358951cc6', NULL, NULL, 2592000, NULL, NULL, NULL, NULL, NULL, 6, 6, 4, 0, 36, 44, 0, 0, 381600, 1119300, '2026-12-24 23:31:01.452+00', '2026-12-24 23:31:01.446+00', 0, '2026-12-24 23:31:01.421+00', '2200-01-01 00:00:00+00', '2026-12-24 23:31:01.446+00', NULL, NULL, NULL, NULL, NULL, 0, 0, 0, NULL, NULL, NULL, false, false, 0, 0, 0.5, 'input.jsonl', NULL);
INSERT INTO public.budgets VALUES ('department', 'department-1', 'total', 5000000000, '2026-12-24 23:30:54.418+00', NULL, 0, NULL, false, 'hard');
INSERT INTO public.budgets VALUES ('tag', 'department-1:project=tides', 'total', 1000000000, '2026-12-24 23:30:56.167+00', NULL, 0, NULL, false, 'hard');
INSERT INTO public.budgets VALUES ('department', 'unfinished', 'total', 0, '2026-12-24 23:31:01.529+00', NULL, 0, NULL, false, 'hard');
INSERT INTO public.cache_entries VALUES ('33840983be48986347290a711b85a9f7850c76ce775787db5d513750a578ab64', 'job_01a2aa64af0d00006899977e5524bcf9', 1, '2026-12-24 23:41:54.906+00');
INSERT INTO public.catalogues VALUES ('openrouter', '[{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/gpt-4o-mini/endpoints"},"id":"openai/gpt-4o-mini","canonical_slug":"openai/gpt-4o-mini","name":"openai/gpt-4o-mini (simulated)","created":1750000000,"context_length":128000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.00000015","completion":"0.0000006"},"top_provider":{"context_length":128000,"max_completion_tokens":16384,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/gpt-4o/endpoints"},"id":"openai/gpt-4o","canonical_slug":"openai/gpt-4o","name":"openai/gpt-4o (simulated)","created":1750000000,"context_length":128000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.0000025","completion":"0.00001"},"top_provider":{"context_length":128000,"max_completion_tokens":16384,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/gpt-4.1-mini-2025-04-14/endpoints"},"id":"openai/gpt-4.1-mini","canonical_slug":"openai/gpt-4.1-mini-2025-04-14","name":"openai/gpt-4.1-mini (simulated)","created":1750000000,"context_length":1047576,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.0000004","completion":"0.0000016"},"top_provider":{"context_length":1047576,"max_completion_tokens":32768,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/gpt-4.1-nano-2025-04-14/endpoints"},"id":"openai/gpt-4.1-nano","canonical_slug":"openai/gpt-4.1-nano-2025-04-14","name":"openai/gpt-4.1-nano (simulated)","created":1750000000,"context_length":1047576,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.0000001","completion":"0.0000004"},"top_provider":{"context_length":1047576,"max_completion_tokens":32768,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/gpt-5.5-20260423/endpoints"},"id":"openai/gpt-5.5","canonical_slug":"openai/gpt-5.5-20260423","name":"openai/gpt-5.5 (simulated)","created":1750000000,"context_length":1050000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.000005","completion":"0.00003"},"top_provider":{"context_length":1050000,"max_completion_tokens":128000,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/anthropic/claude-opus-5-20260723/endpoints"},"id":"anthropic/claude-opus-5","canonical_slug":"anthropic/claude-opus-5-20260723","name":"anthropic/claude-opus-5 (simulated)","created":1750000000,"context_length":1000000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.000005","completion":"0.000025"},"top_provider":{"context_length":1000000,"max_completion_tokens":128000,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/anthropic/claude-sonnet-5-20260630/endpoints"},"id":"anthropic/claude-sonnet-5","canonical_slug":"anthropic/claude-sonnet-5-20260630","name":"anthropic/claude-sonnet-5 (simulated)","created":1750000000,"context_length":1000000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.000002","completion":"0.00001"},"top_provider":{"context_length":1000000,"max_completion_tokens":128000,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/anthropic/claude-4.5-sonnet-20250929/endpoints"},"id":"anthropic/claude-sonnet-4.5","canonical_slug":"anthropic/claude-4.5-sonnet-20250929","name":"anthropic/claude-sonnet-4.5 (simulated)","created":1750000000,"context_length":1000000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.000003","completion":"0.000015"},"top_provider":{"context_length":1000000,"max_completion_tokens":64000,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/anthropic/claude-4.5-haiku-20251001/endpoints"},"id":"anthropic/claude-haiku-4.5","canonical_slug":"anthropic/claude-4.5-haiku-20251001","name":"anthropic/claude-haiku-4.5 (simulated)","created":1750000000,"context_length":200000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.000001","completion":"0.000005"},"top_provider":{"context_length":200000,"max_completion_tokens":64000,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/google/gemini-2.5-pro/endpoints"},"id":"google/gemini-2.5-pro","canonical_slug":"google/gemini-2.5-pro","name":"google/gemini-2.5-pro (simulated)","created":1750000000,"context_length":1048576,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.00000125","completion":"0.00001"},"top_provider":{"context_length":1048576,"max_completion_tokens":65536,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/google/gemini-2.5-flash/endpoints"},"id":"google/gemini-2.5-flash","canonical_slug":"google/gemini-2.5-flash","name":"google/gemini-2.5-flash (simulated)","created":1750000000,"context_length":1048576,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.0000003","completion":"0.0000025"},"top_provider":{"context_length":1048576,"max_completion_tokens":65535,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/google/gemini-2.5-flash-lite/endpoints"},"id":"google/gemini-2.5-flash-lite","canonical_slug":"google/gemini-2.5-flash-lite","name":"google/gemini-2.5-flash-lite (simulated)","created":1750000000,"context_length":1048576,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.0000001","completion":"0.0000004"},"top_provider":{"context_length":1048576,"max_completion_tokens":65535,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/google/gemma-3-4b-it/endpoints"},"id":"google/gemma-3-4b-it","canonical_slug":"google/gemma-3-4b-it","name":"google/gemma-3-4b-it (simulated)","created":1750000000,"context_length":131072,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.00000004","completion":"0.00000008"},"top_provider":{"context_length":131072,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/meta-llama/llama-3.1-8b-instruct/endpoints"},"id":"meta-llama/llama-3.1-8b-instruct","canonical_slug":"meta-llama/llama-3.1-8b-instruct","name":"meta-llama/llama-3.1-8b-instruct (simulated)","created":1750000000,"context_length":131072,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.00000002","completion":"0.00000003"},"top_provider":{"context_length":131072,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openrouter/auto/endpoints"},"id":"openrouter/auto","canonical_slug":"openrouter/auto","name":"openrouter/auto (simulated)","created":1750000000,"context_length":2000000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"-1","completion":"-1"},"top_provider":{"context_length":2000000,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/text-embedding-3-small/endpoints"},"id":"openai/text-embedding-3-small","canonical_slug":"openai/text-embedding-3-small","name":"openai/text-embedding-3-small (simulated)","created":1750000000,"context_length":8192,"architecture":{"modality":"text->embeddings","input_modalities":["text"],"output_modalities":["embeddings"],"tokenizer":"Other"},"pricing":{"prompt":"0.00000002","completion":"0"},"top_provider":{"context_length":8192,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/text-embedding-3-large/endpoints"},"id":"openai/text-embedding-3-large","canonical_slug":"openai/text-embedding-3-large","name":"openai/text-embedding-3-large (simulated)","created":1750000000,"context_length":8192,"architecture":{"modality":"text->embeddings","input_modalities":["text"],"output_modalities":["embeddings"],"tokenizer":"Other"},"pricing":{"prompt":"0.00000013","completion":"0"},"top_provider":{"context_length":8192,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/cohere/rerank-v3.5/endpoints"},"id":"cohere/rerank-v3.5","canonical_slug":"cohere/rerank-v3.5","name":"cohere/rerank-v3.5 (simulated)","created":1750000000,"context_length":4096,"architecture":{"modality":"text->rerank","input_modalities":["text"],"output_modalities":["rerank"],"tokenizer":"Other"},"pricing":{"prompt":"0","completion":"0"},"top_provider":{"context_length":4096,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/gpt-4o-mini-tts/endpoints"},"id":"openai/gpt-4o-mini-tts","canonical_slug":"openai/gpt-4o-mini-tts","name":"openai/gpt-4o-mini-tts (simulated)","created":1750000000,"context_length":4096,"architecture":{"modality":"text->speech","input_modalities":["text"],"output_modalities":["speech"],"tokenizer":"Other"},"pricing":{"prompt":"0.0000006","completion":"0"},"top_provider":{"context_length":4096,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/hexgrad/kokoro-82m/endpoints"},"id":"hexgrad/kokoro-82m","canonical_slug":"hexgrad/kokoro-82m","name":"hexgrad/kokoro-82m (simulated)","created":1750000000,"context_length":4096,"architecture":{"modality":"text->speech","input_modalities":["text"],"output_modalities":["speech"],"tokenizer":"Other"},"pricing":{"prompt":"0.00000062","completion":"0"},"top_provider":{"context_length":4096,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/whisper-1/endpoints"},"id":"openai/whisper-1","canonical_slug":"openai/whisper-1","name":"openai/whisper-1 (simulated)","created":1750000000,"context_length":0,"architecture":{"modality":"text->transcription","input_modalities":["text"],"output_modalities":["transcription"],"tokenizer":"Other"},"pricing":{"prompt":"0.006","completion":"0"},"top_provider":{"context_length":0,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/gpt-4o-mini-transcribe/endpoints"},"id":"openai/gpt-4o-mini-transcribe","canonical_slug":"openai/gpt-4o-mini-transcribe","name":"openai/gpt-4o-mini-transcribe (simulated)","created":1750000000,"context_length":128000,"architecture":{"modality":"text->transcription","input_modalities":["text"],"output_modalities":["transcription"],"tokenizer":"Other"},"pricing":{"prompt":"0.00000125","completion":"0.000005"},"top_provider":{"context_length":128000,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/bytedance-seed/seedream-4.5/endpoints"},"id":"bytedance-seed/seedream-4.5","canonical_slug":"bytedance-seed/seedream-4.5","name":"bytedance-seed/seedream-4.5 (simulated)","created":1750000000,"context_length":0,"architecture":{"modality":"text->image","input_modalities":["text"],"output_modalities":["image"],"tokenizer":"Other"},"pricing":{"prompt":"0","completion":"0"},"top_provider":{"context_length":0,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/black-forest-labs/flux.2-pro/endpoints"},"id":"black-forest-labs/flux.2-pro","canonical_slug":"black-forest-labs/flux.2-pro","name":"black-forest-labs/flux.2-pro (simulated)","created":1750000000,"context_length":0,"architecture":{"modality":"text->image","input_modalities":["text"],"output_modalities":["image"],"tokenizer":"Other"},"pricing":{"prompt":"0","completion":"0"},"top_provider":{"context_length":0,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/gpt-image-1/endpoints"},"id":"openai/gpt-image-1","canonical_slug":"openai/gpt-image-1","name":"openai/gpt-image-1 (simulated)","created":1750000000,"context_length":0,"architecture":{"modality":"text->image","input_modalities":["text"],"output_modalities":["image"],"tokenizer":"Other"},"pricing":{"prompt":"0","completion":"0"},"top_provider":{"context_length":0,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/google/veo-3.1/endpoints"},"id":"google/veo-3.1","canonical_slug":"google/veo-3.1","name":"google/veo-3.1 (simulated)","created":1750000000,"context_length":0,"architecture":{"modality":"text->video","input_modalities":["text"],"output_modalities":["video"],"tokenizer":"Other"},"pricing":{"prompt":"0","completion":"0"},"top_provider":{"context_length":0,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/sora-2/endpoints"},"id":"openai/sora-2","canonical_slug":"openai/sora-2","name":"openai/sora-2 (simulated)","created":1750000000,"context_length":0,"architecture":{"modality":"text->video","input_modalities":["text"],"output_modalities":["video"],"tokenizer":"Other"},"pricing":{"prompt":"0","completion":"0"},"top_provider":{"context_length":0,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/bytedance/seedance-2.0/endpoints"},"id":"bytedance/seedance-2.0","canonical_slug":"bytedance/seedance-2.0","name":"bytedance/seedance-2.0 (simulated)","created":1750000000,"context_length":0,"architecture":{"modality":"text->video","input_modalities":["text"],"output_modalities":["video"],"tokenizer":"Other"},"pricing":{"prompt":"0","completion":"0"},"top_provider":{"context_length":0,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/gpt-4o-mini/endpoints"},"id":"openai/gpt-4o-mini:batch","canonical_slug":"openai/gpt-4o-mini","name":"openai/gpt-4o-mini (simulated)","created":1750000000,"context_length":128000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.000000075","completion":"0.0000003"},"top_provider":{"context_length":128000,"max_completion_tokens":16384,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/gpt-4o/endpoints"},"id":"openai/gpt-4o:batch","canonical_slug":"openai/gpt-4o","name":"openai/gpt-4o (simulated)","created":1750000000,"context_length":128000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.00000125","completion":"0.000005"},"top_provider":{"context_length":128000,"max_completion_tokens":16384,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/gpt-4.1-mini-2025-04-14/endpoints"},"id":"openai/gpt-4.1-mini:batch","canonical_slug":"openai/gpt-4.1-mini-2025-04-14","name":"openai/gpt-4.1-mini (simulated)","created":1750000000,"context_length":1047576,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.0000002","completion":"0.0000008"},"top_provider":{"context_length":1047576,"max_completion_tokens":32768,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/gpt-4.1-nano-2025-04-14/endpoints"},"id":"openai/gpt-4.1-nano:batch","canonical_slug":"openai/gpt-4.1-nano-2025-04-14","name":"openai/gpt-4.1-nano (simulated)","created":1750000000,"context_length":1047576,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.00000005","completion":"0.0000002"},"top_provider":{"context_length":1047576,"max_completion_tokens":32768,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/gpt-5.5-20260423/endpoints"},"id":"openai/gpt-5.5:batch","canonical_slug":"openai/gpt-5.5-20260423","name":"openai/gpt-5.5 (simulated)","created":1750000000,"context_length":1050000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.0000025","completion":"0.000015"},"top_provider":{"context_length":1050000,"max_completion_tokens":128000,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/anthropic/claude-opus-5-20260723/endpoints"},"id":"anthropic/claude-opus-5:batch","canonical_slug":"anthropic/claude-opus-5-20260723","name":"anthropic/claude-opus-5 (simulated)","created":1750000000,"context_length":1000000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.0000025","completion":"0.0000125"},"top_provider":{"context_length":1000000,"max_completion_tokens":128000,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/anthropic/claude-sonnet-5-20260630/endpoints"},"id":"anthropic/claude-sonnet-5:batch","canonical_slug":"anthropic/claude-sonnet-5-20260630","name":"anthropic/claude-sonnet-5 (simulated)","created":1750000000,"context_length":1000000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.000001","completion":"0.000005"},"top_provider":{"context_length":1000000,"max_completion_tokens":128000,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/anthropic/claude-4.5-sonnet-20250929/endpoints"},"id":"anthropic/claude-sonnet-4.5:batch","canonical_slug":"anthropic/claude-4.5-sonnet-20250929","name":"anthropic/claude-sonnet-4.5 (simulated)","created":1750000000,"context_length":1000000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.0000015","completion":"0.0000075"},"top_provider":{"context_length":1000000,"max_completion_tokens":64000,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/anthropic/claude-4.5-haiku-20251001/endpoints"},"id":"anthropic/claude-haiku-4.5:batch","canonical_slug":"anthropic/claude-4.5-haiku-20251001","name":"anthropic/claude-haiku-4.5 (simulated)","created":1750000000,"context_length":200000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.0000005","completion":"0.0000025"},"top_provider":{"context_length":200000,"max_completion_tokens":64000,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/google/gemini-2.5-flash/endpoints"},"id":"google/gemini-2.5-flash:batch","canonical_slug":"google/gemini-2.5-flash","name":"google/gemini-2.5-flash (simulated)","created":1750000000,"context_length":1048576,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.00000015","completion":"0.00000125"},"top_provider":{"context_length":1048576,"max_completion_tokens":65535,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/google/gemini-2.5-flash-lite/endpoints"},"id":"google/gemini-2.5-flash-lite:batch","canonical_slug":"google/gemini-2.5-flash-lite","name":"google/gemini-2.5-flash-lite (simulated)","created":1750000000,"context_length":1048576,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.00000005","completion":"0.0000002"},"top_provider":{"context_length":1048576,"max_completion_tokens":65535,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/text-embedding-3-small/endpoints"},"id":"openai/text-embedding-3-small:batch","canonical_slug":"openai/text-embedding-3-small","name":"openai/text-embedding-3-small (simulated)","created":1750000000,"context_length":8192,"architecture":{"modality":"text->embeddings","input_modalities":["text"],"output_modalities":["embeddings"],"tokenizer":"Other"},"pricing":{"prompt":"0.00000001","completion":"0"},"top_provider":{"context_length":8192,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/text-embedding-3-large/endpoints"},"id":"openai/text-embedding-3-large:batch","canonical_slug":"openai/text-embedding-3-large","name":"openai/text-embedding-3-large (simulated)","created":1750000000,"context_length":8192,"architecture":{"modality":"text->embeddings","input_modalities":["text"],"output_modalities":["embeddings"],"tokenizer":"Other"},"pricing":{"prompt":"0.000000065","completion":"0"},"top_provider":{"context_length":8192,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]}]', '2026-12-24 23:30:52.635+00');
INSERT INTO public.departments VALUES ('default', NULL, '2026-12-24 23:30:52.768+00', '{}', NULL, 1, NULL, NULL, false, true);
INSERT INTO public.departments VALUES ('department-1', NULL, '2026-12-24 23:30:53.161+00', '{}', NULL, 1, '{"prompts_days":null,"results_days":null,"files_days":null,"jobs_days":null}', NULL, false, true);
INSERT INTO public.departments VALUES ('unfinished', NULL, '2026-12-24 23:31:00.962+00', '{}', NULL, 1, '{"prompts_days":null,"results_days":null,"files_days":null,"jobs_days":null}', NULL, false, true);
INSERT INTO public.file_chunks VALUES ('file-01a2aa64b1bf00003123116c795067fb', 0, '\x7b22637573746f6d5f6964223a227130222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a225175657374696f6e20302e227d5d2c226d61785f746f6b656e73223a3130307d7d0a7b22637573746f6d5f6964223a227131222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a225175657374696f6e20312e227d5d2c226d61785f746f6b656e73223a3130307d7d0a7b22637573746f6d5f6964223a227132222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a225175657374696f6e20322e227d5d2c226d61785f746f6b656e73223a3130307d7d0a7b22637573746f6d5f6964223a227133222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a2252656675736564227d5d2c226d61785f746f6b656e73223a3130307d7d');
INSERT INTO public.file_chunks VALUES ('file-01a2aa64b37a0000b88ccbbe51ae2690', 0, '\x7b226964223a2262617463685f7265715f30316132616136346232313830303030306337653565366262623566653939395f303030303031222c22637573746f6d5f6964223a227130222c22726573706f6e7365223a7b227374617475735f636f6465223a3230302c22726571756573745f6964223a226c696e655f30316132616136346232313830303030306337653565366262623566653939395f303030303031222c22626f6479223a7b226964223a2267656e2d61306263656563362d393733342d343865642d626132622d616566663239306662306436222c226f626a656374223a22636861742e636f6d706c6574696f6e222c2263726561746564223a313739383135353035352c226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c2270726f7669646572223a2253696d756c61746f72222c2263686f69636573223a5b7b22696e646578223a302c226d657373616765223a7b22726f6c65223a22617373697374616e74222c22636f6e74656e74223a225468697320697320612073696d756c6174656420616e737765722066726f6d20536c7569636527732073696d756c61746f722e20596f7520736169643a205175657374696f6e20302e227d2c2266696e6973685f726561736f6e223a2273746f70227d5d2c2273797374656d5f66696e6765727072696e74223a6e756c6c2c227573616765223a7b2270726f6d70745f746f6b656e73223a31312c22636f6d706c6574696f6e5f746f6b656e73223a31322c22746f74616c5f746f6b656e73223a32332c2270726f6d70745f746f6b656e735f64657461696c73223a7b226361636865645f746f6b656e73223a307d2c22636f6d706c6574696f6e5f746f6b656e735f64657461696c73223a7b22726561736f6e696e675f746f6b656e73223a307d2c22636f7374223a302e30303030303838352c2269735f62796f6b223a66616c73652c22636f73745f64657461696c73223a7b22757073747265616d5f696e666572656e63655f636f7374223a302e30303030303838352c22757073747265616d5f696e666572656e63655f70726f6d70745f636f7374223a302e30303030303136352c22757073747265616d5f696e666572656e63655f636f6d706c6574696f6e735f636f7374223a302e303030303037327d7d7d7d2c226572726f72223a6e756c6c7d0a7b226964223a2262617463685f7265715f30316132616136346232313830303030306337653565366262623566653939395f303030303032222c22637573746f6d5f6964223a227131222c22726573706f6e7365223a7b227374617475735f636f6465223a3230302c22726571756573745f6964223a226c696e655f30316132616136346232313830303030306337653565366262623566653939395f303030303032222c22626f6479223a7b226964223a2267656e2d34666134613937622d373261382d343361332d383866342d363230633762336638633036222c226f626a656374223a22636861742e636f6d706c6574696f6e222c2263726561746564223a313739383135353035352c226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c2270726f7669646572223a2253696d756c61746f72222c2263686f69636573223a5b7b22696e646578223a302c226d657373616765223a7b22726f6c65223a22617373697374616e74222c22636f6e74656e74223a225468697320697320612073696d756c6174656420616e737765722066726f6d20536c7569636527732073696d756c61746f722e20596f7520736169643a205175657374696f6e20312e227d2c2266696e6973685f726561736f6e223a2273746f70227d5d2c2273797374656d5f66696e6765727072696e74223a6e756c6c2c227573616765223a7b2270726f6d70745f746f6b656e73223a31312c22636f6d706c6574696f6e5f746f6b656e73223a31322c22746f74616c5f746f6b656e73223a32332c2270726f6d70745f746f6b656e735f64657461696c73223a7b226361636865645f746f6b656e73223a307d2c22636f6d706c6574696f6e5f746f6b656e735f64657461696c73223a7b22726561736f6e696e675f746f6b656e73223a307d2c22636f7374223a302e30303030303838352c2269735f62796f6b223a66616c73652c22636f73745f64657461696c73223a7b22757073747265616d5f696e666572656e63655f636f7374223a302e30303030303838352c22757073747265616d5f696e666572656e63655f70726f6d70745f636f7374223a302e30303030303136352c22757073747265616d5f696e666572656e63655f636f6d706c6574696f6e735f636f7374223a302e303030303037327d7d7d7d2c226572726f72223a6e756c6c7d0a7b226964223a2262617463685f7265715f30316132616136346232313830303030306337653565366262623566653939395f303030303033222c22637573746f6d5f6964223a227132222c22726573706f6e7365223a7b227374617475735f636f6465223a3230302c22726571756573745f6964223a226c696e655f30316132616136346232313830303030306337653565366262623566653939395f303030303033222c22626f6479223a7b226964223a2267656e2d37376139653130372d353165342d343733322d613835622d386164373932346135313462222c226f626a656374223a22636861742e636f6d706c6574696f6e222c2263726561746564223a313739383135353035352c226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c2270726f7669646572223a2253696d756c61746f72222c2263686f69636573223a5b7b22696e646578223a302c226d657373616765223a7b22726f6c65223a22617373697374616e74222c22636f6e74656e74223a225468697320697320612073696d756c6174656420616e737765722066726f6d20536c7569636527732073696d756c61746f722e20596f7520736169643a205175657374696f6e20322e227d2c2266696e6973685f726561736f6e223a2273746f70227d5d2c2273797374656d5f66696e6765727072696e74223a6e756c6c2c227573616765223a7b2270726f6d70745f746f6b656e73223a31312c22636f6d706c6574696f6e5f746f6b656e73223a31322c22746f74616c5f746f6b656e73223a32332c2270726f6d70745f746f6b656e735f64657461696c73223a7b226361636865645f746f6b656e73223a307d2c22636f6d706c6574696f6e5f746f6b656e735f64657461696c73223a7b22726561736f6e696e675f746f6b656e73223a307d2c22636f7374223a302e30303030303838352c2269735f62796f6b223a66616c73652c22636f73745f64657461696c73223a7b22757073747265616d5f696e666572656e63655f636f7374223a302e30303030303838352c22757073747265616d5f696e666572656e63655f70726f6d70745f636f7374223a302e30303030303136352c22757073747265616d5f696e666572656e63655f636f6d706c6574696f6e735f636f7374223a302e303030303037327d7d7d7d2c226572726f72223a6e756c6c7d0a');
INSERT INTO public.file_chunks VALUES ('file-01a2aa64b3b00000a28064302b2127e9', 0, '\x7b226964223a2262617463685f7265715f30316132616136346232313830303030306337653565366262623566653939395f303030303034222c22637573746f6d5f6964223a227133222c22726573706f6e7365223a7b227374617475735f636f6465223a3430302c22726571756573745f6964223a226c696e655f30316132616136346232313830303030306337653565366262623566653939395f303030303034222c22626f6479223a7b226572726f72223a7b226d657373616765223a2253696d756c61746564206661696c757265222c2274797065223a22696e76616c69645f726571756573745f6572726f72222c22706172616d223a6e756c6c2c22636f6465223a22757073747265616d5f72656a6563746564227d7d7d2c226572726f72223a6e756c6c7d0a');
INSERT INTO public.file_chunks VALUES ('file-01a2aa64bea20000088218e8f13e672c', 0, '\xfff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000');
INSERT INTO public.file_chunks VALUES ('file-01a2aa64c8990000478c7d9358951cc6', 0, '\x7b22637573746f6d5f6964223a227130222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a224561726c79227d5d2c226d61785f746f6b656e73223a3130307d7d0a7b22637573746f6d5f6964223a227131222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a224561726c79227d5d2c226d61785f746f6b656e73223a3130307d7d0a7b22637573746f6d5f6964223a227132222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a224561726c79227d5d2c226d61785f746f6b656e73223a3130307d7d0a7b22637573746f6d5f6964223a227133222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a224561726c79227d5d2c226d61785f746f6b656e73223a3130307d7d0a7b22637573746f6d5f6964223a227134222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a224c617465227d5d2c226d61785f746f6b656e73223a3130307d7d0a7b22637573746f6d5f6964223a227135222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a224c617465227d5d2c226d61785f746f6b656e73223a3130307d7d0a');
INSERT INTO public.files VALUES ('file-01a2aa64b1bf00003123116c795067fb', 'user-2', 'batch', 'input.jsonl', 683, '2026-12-24 23:30:55.555+00', '2200-01-01 00:00:00+00', 'department-1', 'key_01a2aa64a9710000b5d9397ea7ee90f6', NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES ('file-01a2aa64b37a0000b88ccbbe51ae2690', 'user-2', 'batch_output', 'batch_01a2aa64b21800000c7e5e6bbb5fe999_output.jsonl', 2616, '2026-12-24 23:30:56+00', '2200-01-01 00:00:00+00', 'department-1', 'key_01a2aa64a9710000b5d9397ea7ee90f6', NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES ('file-01a2aa64b3b00000a28064302b2127e9', 'user-2', 'batch_output', 'batch_01a2aa64b21800000c7e5e6bbb5fe999_error.jsonl', 300, '2026-12-24 23:30:56.068+00', '2200-01-01 00:00:00+00', 'department-1', 'key_01a2aa64a9710000b5d9397ea7ee90f6', NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES ('file-01a2aa64bea20000088218e8f13e672c', 'user-2', 'media', '', 5280, '2026-12-24 23:30:58.854+00', '2200-01-01 00:00:00+00', 'department-1', 'key_01a2aa64a9710000b5d9397ea7ee90f6', NULL, NULL, NULL, 'job_01a2aa64be570000bd94318836b31b4b', 2, 'audio/mpeg', NULL);
INSERT INTO public.files VALUES ('file-01a2aa64c8990000478c7d9358951cc6', 'user-4', 'batch', 'input.jsonl', 994, '2026-12-24 23:31:01.403+00', '2027-01-23 23:31:01.403+00', 'unfinished', 'key_01a2aa64c75d0000f52ed03de2aba2cb', NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.holds VALUES ('job_01a2aa64c8800000c7231d27da7a0cf4', 1, 186450, '2026-12-24', 'unfinished', 'user-4', 'key_01a2aa64c75d0000f52ed03de2aba2cb', NULL, NULL);
INSERT INTO public.holds VALUES ('line_01a2aa64c8ad000026307191401fda22_000005', 1, 186450, '2026-12-24', 'unfinished', 'user-4', 'key_01a2aa64c75d0000f52ed03de2aba2cb', 'batch_01a2aa64c8ad000026307191401fda22', NULL);
INSERT INTO public.holds VALUES ('line_01a2aa64c8ad000026307191401fda22_000006', 1, 186450, '2026-12-24', 'unfinished', 'user-4', 'key_01a2aa64c75d0000f52ed03de2aba2cb', 'batch_01a2aa64c8ad000026307191401fda22', NULL);
INSERT INTO public.job_costs VALUES ('job_01a2aa64ad740000f1c70a08f73eb2b9', '2026-12-24 23:30:54.608+00', 9750, 'succeeded', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', NULL, 'openai/gpt-4o-mini', 'openai/gpt-4o-mini', '{"project":"tides"}');
INSERT INTO public.job_costs VALUES ('job_01a2aa64ae8100007a1b4a42ec0cbfc5', '2026-12-24 23:30:54.785+00', 40, 'succeeded', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', NULL, 'openai/text-embedding-3-small', 'openai/text-embedding-3-small', NULL);
INSERT INTO public.job_costs VALUES ('job_01a2aa64af0d00006899977e5524bcf9', '2026-12-24 23:30:54.906+00', 8100, 'succeeded', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', NULL, 'kept', 'openai/gpt-4o-mini', NULL);
INSERT INTO public.job_costs VALUES ('job_01a2aa64af7300006cd2da16976ccb39', '2026-12-24 23:30:54.967+00', 0, 'succeeded', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', NULL, 'kept', NULL, NULL);
INSERT INTO public.job_costs VALUES ('job_01a2aa64afb800005c57697ab0be6c16', '2026-12-24 23:30:55.037+00', 0, 'cancelled', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', NULL, 'openai/gpt-4o-mini', NULL, NULL);
INSERT INTO public.job_costs VALUES ('job_01a2aa64affa00008601fdb31e910359', '2026-12-24 23:30:55.128+00', 0, 'dead_lettered', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', NULL, 'openai/gpt-4o-mini', 'openai/gpt-4o-mini', NULL);
INSERT INTO public.job_costs VALUES ('line_01a2aa64b21800000c7e5e6bbb5fe999_000001', '2026-12-24 23:30:55.804+00', 8850, 'succeeded', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'batch_01a2aa64b21800000c7e5e6bbb5fe999', 'openai/gpt-4o-mini', 'openai/gpt-4o-mini', NULL);
INSERT INTO public.job_costs VALUES ('line_01a2aa64b21800000c7e5e6bbb5fe999_000002', '2026-12-24 23:30:55.804+00', 8850, 'succeeded', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'batch_01a2aa64b21800000c7e5e6bbb5fe999', 'openai/gpt-4o-mini', 'openai/gpt-4o-mini', NULL);
INSERT INTO public.job_costs VALUES ('line_01a2aa64b21800000c7e5e6bbb5fe999_000003', '2026-12-24 23:30:55.804+00', 8850, 'succeeded', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'batch_01a2aa64b21800000c7e5e6bbb5fe999', 'openai/gpt-4o-mini', 'openai/gpt-4o-mini', NULL);
INSERT INTO public.job_costs VALUES ('line_01a2aa64b21800000c7e5e6bbb5fe999_000004', '2026-12-24 23:30:55.804+00', 0, 'failed', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'batch_01a2aa64b21800000c7e5e6bbb5fe999', 'openai/gpt-4o-mini', 'openai/gpt-4o-mini', NULL);
INSERT INTO public.job_costs VALUES ('job_01a2aa64b4390000b1c02b9ee69d229e', '2026-12-24 23:30:56.239+00', 1830600, 'succeeded', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', NULL, 'openai/gpt-4o-mini', 'openai/gpt-4o-mini', '{"project":"tides"}');
INSERT INTO public.job_costs VALUES ('job_01a2aa64b4ab000082ce0801af3c295c', '2026-12-24 23:30:56.383+00', 3975, 'succeeded', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', NULL, 'openai/gpt-4o-mini', 'openai/gpt-4o-mini', NULL);
INSERT INTO public.job_costs VALUES ('job_01a2aa64be570000bd94318836b31b4b', '2026-12-24 23:30:58.831+00', 13200, 'succeeded', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', NULL, 'openai/gpt-4o-mini-tts', 'openai/gpt-4o-mini-tts', NULL);
INSERT INTO public.job_costs VALUES ('job_01a2aa64c23a0000c730d8c098453d98', '2026-12-24 23:30:59.793+00', 6900, 'succeeded', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', NULL, 'openai/gpt-4o-mini', 'openai/gpt-4o-mini', NULL);
INSERT INTO public.job_costs VALUES ('job_01a2aa64c27900005bdb0e7b636d8c1a', '2026-12-24 23:30:59.879+00', 20850, 'succeeded', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', NULL, 'openai/gpt-4o-mini', 'openai/gpt-4o-mini', NULL);
INSERT INTO public.job_costs VALUES ('run_01a2aa64c31b000046434f39e4d23c71_000001', '2026-12-24 23:31:00.57+00', 7950, 'succeeded', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'run_01a2aa64c31b000046434f39e4d23c71', 'openai/gpt-4o-mini', 'openai/gpt-4o-mini', NULL);
INSERT INTO public.job_costs VALUES ('run_01a2aa64c5cd0000517c602ab9a892d4_000001', '2026-12-24 23:31:00.774+00', 7950, 'succeeded', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'run_01a2aa64c5cd0000517c602ab9a892d4', 'openai/gpt-4o-mini', 'openai/gpt-4o-mini', NULL);
INSERT INTO public.job_costs VALUES ('line_01a2aa64c8ad000026307191401fda22_000001', '2026-12-24 23:31:01.48+00', 7950, 'succeeded', 'unfinished', 'user-4', 'key_01a2aa64c75d0000f52ed03de2aba2cb', 'batch_01a2aa64c8ad000026307191401fda22', 'openai/gpt-4o-mini', 'openai/gpt-4o-mini', NULL);
INSERT INTO public.job_costs VALUES ('line_01a2aa64c8ad000026307191401fda22_000002', '2026-12-24 23:31:01.48+00', 7950, 'succeeded', 'unfinished', 'user-4', 'key_01a2aa64c75d0000f52ed03de2aba2cb', 'batch_01a2aa64c8ad000026307191401fda22', 'openai/gpt-4o-mini', 'openai/gpt-4o-mini', NULL);
INSERT INTO public.job_costs VALUES ('line_01a2aa64c8ad000026307191401fda22_000003', '2026-12-24 23:31:01.48+00', 7950, 'succeeded', 'unfinished', 'user-4', 'key_01a2aa64c75d0000f52ed03de2aba2cb', 'batch_01a2aa64c8ad000026307191401fda22', 'openai/gpt-4o-mini', 'openai/gpt-4o-mini', NULL);
INSERT INTO public.job_costs VALUES ('line_01a2aa64c8ad000026307191401fda22_000004', '2026-12-24 23:31:01.48+00', 7950, 'succeeded', 'unfinished', 'user-4', 'key_01a2aa64c75d0000f52ed03de2aba2cb', 'batch_01a2aa64c8ad000026307191401fda22', 'openai/gpt-4o-mini', 'openai/gpt-4o-mini', NULL);
INSERT INTO public.jobs VALUES ('job_01a2aa64ad740000f1c70a08f73eb2b9', 'succeeded', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'fail', 'department-1/user-2/', NULL, 1, 1, '01a2aa64ae050000b766ca31fcfb8ee7', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-24 23:30:54.494+00', '2026-12-24 23:30:54.494+00', NULL, '2026-12-24 23:30:54.664+00', '{"project":"tides"}', NULL, '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Grüße \u0000 🌍"}],"max_tokens":100}', '{"id":"gen-47361510-3ca0-4b22-b4d5-e1a10f433882","object":"chat.completion","created":1798155054,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Grüße \u0000 🌍"},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":13,"completion_tokens":13,"total_tokens":26,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000975,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000975,"upstream_inference_prompt_cost":0.00000195,"upstream_inference_completions_cost":0.0000078}}}', NULL, NULL, NULL, NULL, false, NULL, NULL, NULL, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2aa64ae8100007a1b4a42ec0cbfc5', 'succeeded', 'standard', '/v1/embeddings', 'openai/text-embedding-3-small', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'fail', 'department-1/user-2/', NULL, 1, 1, '01a2aa64aebc0000161e473ca765dda8', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-24 23:30:54.758+00', '2026-12-24 23:30:54.758+00', NULL, '2026-12-24 23:30:54.822+00', NULL, NULL, '{"model":"openai/text-embedding-3-small","input":"Hello"}', '{"id":"gen-205d3bf3-4806-458e-b9d9-24885f4adc8d","model":"openai/text-embedding-3-small","provider":"Simulator","object":"list","data":[{"object":"embedding","index":0,"embedding":[-0.640625,-0.7421875,0.4921875,-0.546875,-0.3515625,0.5625,0.25,0.796875,0.0546875,0,-0.2578125,-0.109375,0.6953125,-0.453125,-0.7265625,0.140625]}],"usage":{"prompt_tokens":2,"completion_tokens":0,"total_tokens":2,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":4e-8,"is_byok":false,"cost_details":{"upstream_inference_cost":4e-8,"upstream_inference_prompt_cost":4e-8,"upstream_inference_completions_cost":0}}}', NULL, NULL, NULL, NULL, false, NULL, NULL, NULL, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2aa64af0d00006899977e5524bcf9', 'succeeded', 'realtime', '/v1/chat/completions', 'kept', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'fail', 'department-1/user-2/', NULL, 1, 1, '01a2aa64af350000dded6749c11562a8', 0, 'replies_01a2aa649fcd000016f33be875de5ee6', NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-24 23:30:54.871+00', '2026-12-24 23:30:54.871+00', NULL, '2026-12-24 23:30:54.944+00', NULL, NULL, '{"model":"kept","messages":[{"role":"user","content":"Streamed"}],"max_tokens":100,"stream":true}', '{"id":"gen-fce2b631-c5d2-45ca-9f94-1f2850a22097","object":"chat.completion","created":1798155054,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"finish_reason":"stop","message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Streamed"}}],"usage":{"prompt_tokens":10,"completion_tokens":11,"total_tokens":21,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.0000081,"is_byok":false,"cost_details":{"upstream_inference_cost":0.0000081,"upstream_inference_prompt_cost":0.0000015,"upstream_inference_completions_cost":0.0000066}}}', NULL, NULL, NULL, NULL, false, NULL, NULL, NULL, 0, NULL, 0, NULL, '{"x-generation-id":"gen-fce2b631-c5d2-45ca-9f94-1f2850a22097"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2aa64af7300006cd2da16976ccb39', 'succeeded', 'standard', '/v1/chat/completions', 'kept', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'fail', 'department-1/user-2/', NULL, 1, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-24 23:30:54.967+00', '2026-12-24 23:30:54.966+00', NULL, '2026-12-24 23:30:54.996+00', NULL, NULL, '{"model":"kept","messages":[{"role":"user","content":"Streamed"}],"max_tokens":100}', '{"id":"gen-fce2b631-c5d2-45ca-9f94-1f2850a22097","object":"chat.completion","created":1798155054,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"finish_reason":"stop","message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Streamed"}}],"usage":{"prompt_tokens":10,"completion_tokens":11,"total_tokens":21,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.0000081,"is_byok":false,"cost_details":{"upstream_inference_cost":0.0000081,"upstream_inference_prompt_cost":0.0000015,"upstream_inference_completions_cost":0.0000066}}}', NULL, NULL, NULL, NULL, false, NULL, 8100, NULL, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2aa64afb800005c57697ab0be6c16', 'cancelled', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'fail', 'department-1/user-2/', NULL, 1, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-24 23:30:55.037+00', '2026-12-25 00:30:55.03+00', NULL, '2026-12-24 23:30:55.082+00', NULL, '{"message":"The job was cancelled.","type":"invalid_request_error","param":null,"code":"cancelled","status":499}', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Hello"}],"max_tokens":100}', NULL, NULL, NULL, NULL, NULL, false, NULL, NULL, NULL, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2aa64affa00008601fdb31e910359', 'dead_lettered', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'fail', 'department-1/user-2/', NULL, 5, 5, '01a2aa64b1020000bef74140af95432a', 4, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-24 23:30:55.106+00', '2026-12-24 23:30:55.353+00', NULL, '2026-12-24 23:30:55.415+00', NULL, '{"message":"Simulated failure","type":"server_error","param":null,"code":"upstream_error","status":502,"upstream":"{\"message\":\"Simulated failure\"}"}', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Doomed"}],"max_tokens":100}', NULL, NULL, NULL, NULL, NULL, false, NULL, NULL, '', 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('line_01a2aa64b21800000c7e5e6bbb5fe999_000001', 'succeeded', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'wait', 'department-1/user-2/batch_01a2aa64b21800000c7e5e6bbb5fe999', NULL, 1, 1, '01a2aa64b2b90000c2aa620e482550dc', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-24 23:30:55.772+00', '2026-12-24 23:30:55.772+00', NULL, '2026-12-24 23:30:55.84+00', NULL, NULL, NULL, '{"id":"gen-a0bceec6-9734-48ed-ba2b-aeff290fb0d6","object":"chat.completion","created":1798155055,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Question 0."},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":11,"completion_tokens":12,"total_tokens":23,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000885,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000885,"upstream_inference_prompt_cost":0.00000165,"upstream_inference_completions_cost":0.0000072}}}', 'batch_01a2aa64b21800000c7e5e6bbb5fe999', 1, NULL, NULL, false, NULL, NULL, NULL, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('run_01a2aa64c31b000046434f39e4d23c71_000001', 'succeeded', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'wait', 'department-1/user-2/runs', NULL, 1, 1, '01a2aa64c5580000a0692cdefce24697', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-24 23:31:00.531+00', '2026-12-24 23:31:00.531+00', NULL, '2026-12-24 23:31:00.592+00', NULL, NULL, '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Draft"}],"max_tokens":100}', '{"id":"gen-57f9aace-61e9-4a6c-8189-5129fe86c7cf","object":"chat.completion","created":1798155060,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Draft"},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":9,"completion_tokens":11,"total_tokens":20,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000795,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000795,"upstream_inference_prompt_cost":0.00000135,"upstream_inference_completions_cost":0.0000066}}}', 'run_01a2aa64c31b000046434f39e4d23c71', 1, NULL, NULL, false, NULL, NULL, NULL, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('line_01a2aa64b21800000c7e5e6bbb5fe999_000002', 'succeeded', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'wait', 'department-1/user-2/batch_01a2aa64b21800000c7e5e6bbb5fe999', NULL, 1, 1, '01a2aa64b2b90001758251d48430c315', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-24 23:30:55.772+00', '2026-12-24 23:30:55.772+00', NULL, '2026-12-24 23:30:55.878+00', NULL, NULL, NULL, '{"id":"gen-4fa4a97b-72a8-43a3-88f4-620c7b3f8c06","object":"chat.completion","created":1798155055,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Question 1."},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":11,"completion_tokens":12,"total_tokens":23,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000885,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000885,"upstream_inference_prompt_cost":0.00000165,"upstream_inference_completions_cost":0.0000072}}}', 'batch_01a2aa64b21800000c7e5e6bbb5fe999', 2, NULL, NULL, false, NULL, NULL, NULL, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('line_01a2aa64b21800000c7e5e6bbb5fe999_000003', 'succeeded', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'wait', 'department-1/user-2/batch_01a2aa64b21800000c7e5e6bbb5fe999', NULL, 1, 1, '01a2aa64b2b90002a3a57edc0832b794', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-24 23:30:55.772+00', '2026-12-24 23:30:55.772+00', NULL, '2026-12-24 23:30:55.878+00', NULL, NULL, NULL, '{"id":"gen-77a9e107-51e4-4732-a85b-8ad7924a514b","object":"chat.completion","created":1798155055,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Question 2."},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":11,"completion_tokens":12,"total_tokens":23,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000885,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000885,"upstream_inference_prompt_cost":0.00000165,"upstream_inference_completions_cost":0.0000072}}}', 'batch_01a2aa64b21800000c7e5e6bbb5fe999', 3, NULL, NULL, false, NULL, NULL, NULL, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('line_01a2aa64b21800000c7e5e6bbb5fe999_000004', 'failed', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'wait', 'department-1/user-2/batch_01a2aa64b21800000c7e5e6bbb5fe999', NULL, 1, 1, '01a2aa64b2b9000344cc55690e89056c', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-24 23:30:55.772+00', '2026-12-24 23:30:55.772+00', NULL, '2026-12-24 23:30:55.878+00', NULL, '{"message":"Simulated failure","type":"invalid_request_error","param":null,"code":"upstream_rejected","status":400,"upstream":"{\"message\":\"Simulated failure\"}"}', NULL, NULL, 'batch_01a2aa64b21800000c7e5e6bbb5fe999', 4, NULL, NULL, false, NULL, NULL, NULL, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2aa64c92b000035cad36aa7d1de34', 'waiting_for_budget', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'unfinished', 'user-4', 'key_01a2aa64c75d0000f52ed03de2aba2cb', 'wait', 'unfinished/user-4/', 'budget/department/unfinished/total', 2, 0, NULL, 0, NULL, 'department/unfinished/total', 'limit', NULL, NULL, NULL, NULL, '2026-12-24 23:31:01.551+00', '2026-12-24 23:31:01.55+00', NULL, NULL, NULL, NULL, '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Hello"}],"max_tokens":100}', NULL, NULL, NULL, NULL, NULL, false, NULL, NULL, NULL, 0, NULL, 0, NULL, NULL, 186600, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2aa64b4390000b1c02b9ee69d229e', 'succeeded', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'fail', 'department-1/user-2/', NULL, 1, 1, '01a2aa64b467000068ef238797d78397', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-24 23:30:56.199+00', '2026-12-24 23:30:56.199+00', NULL, '2026-12-24 23:30:56.277+00', '{"project":"tides"}', NULL, '{"model":"openai/gpt-4o-mini","messages":g history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. "}],"max_tokens":100}', '{"id":"gen-4cece8cb-aee0-4471-a868-966acb56b831","object":"chat.completion","created":1798155056,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long h"},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":12008,"completion_tokens":49,"total_tokens":12057,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.0018306,"is_byok":false,"cost_details":{"upstream_inference_cost":0.0018306,"upstream_inference_prompt_cost":0.0018012,"upstream_inference_completions_cost":0.0000294}}}', NULL, NULL, NULL, NULL, false, NULL, NULL, NULL, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '48089 41:BLXCtlw2w9HqzxjK2QRq0Xu5 41:DFC_HIYzan9KuCYw3aVd9Ll6 41:DFC_HIYzan9KuCYw3aVd9Ll6 41:DFC_HIYzan9KuCYw3aVd9Ll6');
INSERT INTO public.jobs VALUES ('job_01a2aa64b4ab000082ce0801af3c295c', 'succeeded', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'fail', 'department-1/user-2/', NULL, 1, 1, '01a2aa64b4fd0000f9e18cc439428520', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-24 23:30:56.302+00', '2026-12-24 23:30:56.302+00', NULL, '2026-12-24 23:30:58.751+00', NULL, NULL, '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Later"}],"max_tokens":100}', '{"id":"gen-batch-c653a928-0a85-4868-a71f-717226a9c339","object":"chat.completion","created":1798155057,"model":"openai/gpt-4o-mini:batch","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Later"},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":9,"completion_tokens":11,"total_tokens":20,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0}}}', NULL, NULL, NULL, NULL, false, NULL, NULL, NULL, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, 'economy', NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2aa64be570000bd94318836b31b4b', 'succeeded', 'standard', '/v1/audio/speech', 'openai/gpt-4o-mini-tts', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'fail', 'department-1/user-2/', NULL, 1, 1, '01a2aa64be89000076cdaa759963d3c4', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-24 23:30:58.804+00', '2026-12-24 23:30:58.803+00', NULL, '2026-12-24 23:30:58.866+00', NULL, NULL, '{"model":"openai/gpt-4o-mini-tts","input":"The tide is coming in.","voice":"alloy"}', '{"data":[{"file_id":"file-01a2aa64bea20000088218e8f13e672c","media_type":"audio/mpeg","bytes":5280}]}', NULL, NULL, NULL, NULL, false, NULL, NULL, NULL, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2aa64c27900005bdb0e7b636d8c1a', 'succeeded', 'realtime', '/v1/responses', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'fail', 'department-1/user-2/', NULL, 1, 1, '01a2aa64c29f00003f1818d2daeca470', 0, 'replies_01a2aa649fcd000016f33be875de5ee6', NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-24 23:30:59.861+00', '2026-12-24 23:30:59.861+00', NULL, '2026-12-24 23:30:59.915+00', NULL, NULL, '{"model":"openai/gpt-4o-mini","input":[{"type":"message","role":"user","content":[{"type":"input_text","text":"First"}]},{"id":"item_8b787a52b62b","status":"completed","type":"message","role":"assistant","content":[{"type":"output_text","text":"This is a simulated answer from Sluice''s simulator. You said: First","annotations":[]}]},{"type":"message","role":"user","content":[{"type":"input_text","text":"Next"}]}]}', '{"background":false,"frequency_penalty":0,"instructions":null,"max_output_tokens":null,"max_tool_calls":null,"metadata":{},"parallel_tool_calls":true,"presence_penalty":0,"previous_response_id":null,"prompt_cache_key":null,"reasoning":null,"safety_identifier":null,"store":false,"temperature":1,"text":{"format":{"type":"text"}},"tool_choice":"auto","top_logprobs":0,"top_p":1,"truncation":"disabled","service_tier":"default","tools":[],"id":"gen-695f49ce-64c7-4aff-9fd1-a3d26c347e04","object":"response","created_at":1798155059,"model":"openai/gpt-4o-mini","completed_at":1798155059,"error":null,"incomplete_details":null,"status":"completed","output":[{"id":"item_a3d26c347e04","status":"completed","type":"message","role":"assistant","content":[{"type":"output_text","text":"This is a simulated answer from Sluice''s simulator. You said: Next","annotations":[]}]}],"usage":{"input_tokens":95,"output_tokens":11,"total_tokens":106,"input_tokens_details":{"cached_tokens":0},"output_tokens_details":{"reasoning_tokens":0},"cost":0.00002085,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00002085,"upstream_inference_input_cost":0.00001425,"upstream_inference_output_cost":0.0000066}}}', NULL, NULL, NULL, NULL, false, NULL, NULL, NULL, 0, NULL, 0, NULL, '{"x-generation-id":"gen-695f49ce-64c7-4aff-9fd1-a3d26c347e04","x-sluice-output-cap":"16384"}', NULL, NULL, NULL, NULL, NULL, '{"isStored":true,"isBackground":false,"isStreamed":false,"length":2,"echo":{"previous_response_id":"gen-446e65be-2144-4ffe-a4aa-8b787a52b62b"}}', NULL);
INSERT INTO public.jobs VALUES ('run_01a2aa64c5cd0000517c602ab9a892d4_000001', 'succeeded', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'wait', 'department-1/user-2/runs', NULL, 1, 1, '01a2aa64c6240000a8bfd20236f32407', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-24 23:31:00.731+00', '2026-12-24 23:31:00.731+00', NULL, '2026-12-24 23:31:00.785+00', NULL, NULL, '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Draft"}],"max_tokens":100}', '{"id":"gen-de003492-0b58-4904-804b-3653688fdb9d","object":"chat.completion","created":1798155060,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Draft"},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":9,"completion_tokens":11,"total_tokens":20,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000795,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000795,"upstream_inference_prompt_cost":0.00000135,"upstream_inference_completions_cost":0.0000066}}}', 'run_01a2aa64c5cd0000517c602ab9a892d4', 1, NULL, NULL, false, NULL, NULL, NULL, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('line_01a2aa64c8ad000026307191401fda22_000005', 'running', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'unfinished', 'user-4', 'key_01a2aa64c75d0000f52ed03de2aba2cb', 'wait', 'unfinished/user-4/batch_01a2aa64c8ad000026307191401fda22', NULL, 1, 1, '01a2aa64c8e60004693f5703bca4ffbf', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-24 23:31:01.466+00', '2026-12-24 23:31:01.465+00', NULL, NULL, NULL, NULL, NULL, NULL, 'batch_01a2aa64c8ad000026307191401fda22', 5, NULL, NULL, false, NULL, NULL, NULL, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('line_01a2aa64c8ad000026307191401fda22_000006', 'running', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'unfinished', 'user-4', 'key_01a2aa64c75d0000f52ed03de2aba2cb', 'wait', 'unfinished/user-4/batch_01a2aa64c8ad000026307191401fda22', NULL, 1, 1, '01a2aa64c8e6000581c4bc1a6b32d66e', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-24 23:31:01.466+00', '2026-12-24 23:31:01.465+00', NULL, NULL, NULL, NULL, NULL, NULL, 'batch_01a2aa64c8ad000026307191401fda22', 6, NULL, NULL, false, NULL, NULL, NULL, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2aa64c23a0000c730d8c098453d98', 'succeeded', 'realtime', '/v1/responses', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'fail', 'department-1/user-2/', NULL, 1, 1, '01a2aa64c24b000060aeff8db8f6be19', 0, 'replies_01a2aa649fcd000016f33be875de5ee6', NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-24 23:30:59.777+00', '2026-12-24 23:30:59.777+00', NULL, '2026-12-24 23:30:59.819+00', NULL, NULL, '{"model":"openai/gpt-4o-mini","input":"First","max_output_tokens":50}', '{"background":false,"frequency_penalty":0,"instructions":null,"max_output_tokens":50,"max_tool_calls":null,"metadata":{},"parallel_tool_calls":true,"presence_penalty":0,"previous_response_id":null,"prompt_cache_key":null,"reasoning":null,"safety_identifier":null,"store":false,"temperature":1,"text":{"format":{"type":"text"}},"tool_choice":"auto","top_logprobs":0,"top_p":1,"truncation":"disabled","service_tier":"default","tools":[],"id":"gen-446e65be-2144-4ffe-a4aa-8b787a52b62b","object":"response","created_at":1798155059,"model":"openai/gpt-4o-mini","completed_at":1798155059,"error":null,"incomplete_details":null,"status":"completed","output":[{"id":"item_8b787a52b62b","status":"completed","type":"message","role":"assistant","content":[{"type":"output_text","text":"This is a simulated answer from Sluice''s simulator. You said: First","annotations":[]}]}],"usage":{"input_tokens":2,"output_tokens":11,"total_tokens":13,"input_tokens_details":{"cached_tokens":0},"output_tokens_details":{"reasoning_tokens":0},"cost":0.0000069,"is_byok":false,"cost_details":{"upstream_inference_cost":0.0000069,"upstream_inference_input_cost":3e-7,"upstream_inference_output_cost":0.0000066}}}', NULL, NULL, NULL, NULL, false, NULL, NULL, NULL, 0, NULL, 0, NULL, '{"x-generation-id":"gen-446e65be-2144-4ffe-a4aa-8b787a52b62b"}', NULL, NULL, NULL, NULL, NULL, '{"isStored":true,"isBackground":false,"isStreamed":false,"length":1,"echo":{}}', NULL);
INSERT INTO public.jobs VALUES ('line_01a2aa64c8ad000026307191401fda22_000001', 'succeeded', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'unfinished', 'user-4', 'key_01a2aa64c75d0000f52ed03de2aba2cb', 'wait', 'unfinished/user-4/batch_01a2aa64c8ad000026307191401fda22', NULL, 1, 1, '01a2aa64c8e60000bbde47812f29e2bc', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-24 23:31:01.466+00', '2026-12-24 23:31:01.465+00', NULL, '2026-12-24 23:31:01.488+00', NULL, NULL, NULL, '{"id":"gen-12cd7e66-2cad-4e10-8310-1e40f251a148","object":"chat.completion","created":1798155061,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Early"},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":9,"completion_tokens":11,"total_tokens":20,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000795,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000795,"upstream_inference_prompt_cost":0.00000135,"upstream_inference_completions_cost":0.0000066}}}', 'batch_01a2aa64c8ad000026307191401fda22', 1, NULL, NULL, false, NULL, NULL, NULL, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('line_01a2aa64c8ad000026307191401fda22_000002', 'succeeded', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'unfinished', 'user-4', 'key_01a2aa64c75d0000f52ed03de2aba2cb', 'wait', 'unfinished/user-4/batch_01a2aa64c8ad000026307191401fda22', NULL, 1, 1, '01a2aa64c8e6000121b414d3390fc39e', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-24 23:31:01.466+00', '2026-12-24 23:31:01.465+00', NULL, '2026-12-24 23:31:01.497+00', NULL, NULL, NULL, '{"id":"gen-7e9a0fd8-8173-4616-925c-953a2842190e","object":"chat.completion","created":1798155061,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Early"},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":9,"completion_tokens":11,"total_tokens":20,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000795,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000795,"upstream_inference_prompt_cost":0.00000135,"upstream_inference_completions_cost":0.0000066}}}', 'batch_01a2aa64c8ad000026307191401fda22', 2, NULL, NULL, false, NULL, NULL, NULL, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('line_01a2aa64c8ad000026307191401fda22_000003', 'succeeded', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'unfinished', 'user-4', 'key_01a2aa64c75d0000f52ed03de2aba2cb', 'wait', 'unfinished/user-4/batch_01a2aa64c8ad000026307191401fda22', NULL, 1, 1, '01a2aa64c8e60002ec790c5dafe74c0c', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-24 23:31:01.466+00', '2026-12-24 23:31:01.465+00', NULL, '2026-12-24 23:31:01.497+00', NULL, NULL, NULL, '{"id":"gen-7dd3e31b-2f30-49e4-b0b9-c97648fa69c5","object":"chat.completion","created":1798155061,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Early"},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":9,"completion_tokens":11,"total_tokens":20,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000795,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000795,"upstream_inference_prompt_cost":0.00000135,"upstream_inference_completions_cost":0.0000066}}}', 'batch_01a2aa64c8ad000026307191401fda22', 3, NULL, NULL, false, NULL, NULL, NULL, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('line_01a2aa64c8ad000026307191401fda22_000004', 'succeeded', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'unfinished', 'user-4', 'key_01a2aa64c75d0000f52ed03de2aba2cb', 'wait', 'unfinished/user-4/batch_01a2aa64c8ad000026307191401fda22', NULL, 1, 1, '01a2aa64c8e600034232faf1ee3c91fc', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-24 23:31:01.466+00', '2026-12-24 23:31:01.465+00', NULL, '2026-12-24 23:31:01.497+00', NULL, NULL, NULL, '{"id":"gen-42a72fea-0d96-4652-9c1f-7d5692533145","object":"chat.completion","created":1798155061,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Early"},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":9,"completion_tokens":11,"total_tokens":20,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000795,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000795,"upstream_inference_prompt_cost":0.00000135,"upstream_inference_completions_cost":0.0000066}}}', 'batch_01a2aa64c8ad000026307191401fda22', 4, NULL, NULL, false, NULL, NULL, NULL, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2aa64c8800000c7231d27da7a0cf4', 'running', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'unfinished', 'user-4', 'key_01a2aa64c75d0000f52ed03de2aba2cb', 'wait', 'unfinished/user-4/', NULL, 1, 1, '01a2aa64c8960000d44da56efb239225', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-24 23:31:01.381+00', '2026-12-24 23:31:01.38+00', NULL, NULL, NULL, NULL, '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Late"}],"max_tokens":100}', NULL, NULL, NULL, NULL, NULL, false, NULL, NULL, NULL, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2aa64c9670000b9730903d65f99d0', 'queued', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'unfinished', 'user-4', 'key_01a2aa64c75d0000f52ed03de2aba2cb', 'wait', 'unfinished/user-4/', 'backlog', 1, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-24 23:31:01.61+00', '2026-12-24 23:31:01.609+00', NULL, NULL, NULL, NULL, '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Hello"}],"max_tokens":100}', NULL, NULL, NULL, NULL, NULL, false, NULL, NULL, NULL, 0, NULL, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.key_readings VALUES ('bb7605155f7842bff2b943b091bb6ad74a60aca9249cd071333b288003ec20a1', '2026-12-24', NULL, 'ests', 0, 0, NULL, NULL, false, '2026-12-24 23:30:52.953+00');
INSERT INTO public.ledger VALUES ('job_01a2aa64ad740000f1c70a08f73eb2b9', 1, 'charge', 9750, 188700, false, '2026-12-24', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'openai/gpt-4o-mini', NULL, '2026-12-24 23:30:54.664+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2aa64ae8100007a1b4a42ec0cbfc5', 1, 'charge', 40, 1140, false, '2026-12-24', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'openai/text-embedding-3-small', NULL, '2026-12-24 23:30:54.822+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2aa64af0d00006899977e5524bcf9', 1, 'charge', 8100, 189450, false, '2026-12-24', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'openai/gpt-4o-mini', 'kept', '2026-12-24 23:30:54.944+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2aa64affa00008601fdb31e910359', 1, 'charge', 0, 186750, false, '2026-12-24', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'openai/gpt-4o-mini', NULL, '2026-12-24 23:30:55.16+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2aa64affa00008601fdb31e910359', 2, 'charge', 0, 186750, false, '2026-12-24', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'openai/gpt-4o-mini', NULL, '2026-12-24 23:30:55.213+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2aa64affa00008601fdb31e910359', 3, 'charge', 0, 186750, false, '2026-12-24', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'openai/gpt-4o-mini', NULL, '2026-12-24 23:30:55.255+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2aa64affa00008601fdb31e910359', 4, 'charge', 0, 186750, false, '2026-12-24', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'openai/gpt-4o-mini', NULL, '2026-12-24 23:30:55.299+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2aa64affa00008601fdb31e910359', 5, 'charge', 0, 186750, false, '2026-12-24', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'openai/gpt-4o-mini', NULL, '2026-12-24 23:30:55.415+00', NULL);
INSERT INTO public.ledger VALUES ('line_01a2aa64b21800000c7e5e6bbb5fe999_000001', 1, 'charge', 8850, 187500, false, '2026-12-24', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'openai/gpt-4o-mini', NULL, '2026-12-24 23:30:55.84+00', 'batch_01a2aa64b21800000c7e5e6bbb5fe999');
INSERT INTO public.ledger VALUES ('line_01a2aa64b21800000c7e5e6bbb5fe999_000002', 1, 'charge', 8850, 187500, false, '2026-12-24', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'openai/gpt-4o-mini', NULL, '2026-12-24 23:30:55.878+00', 'batch_01a2aa64b21800000c7e5e6bbb5fe999');
INSERT INTO public.ledger VALUES ('line_01a2aa64b21800000c7e5e6bbb5fe999_000003', 1, 'charge', 8850, 187500, false, '2026-12-24', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'openai/gpt-4o-mini', NULL, '2026-12-24 23:30:55.878+00', 'batch_01a2aa64b21800000c7e5e6bbb5fe999');
INSERT INTO public.ledger VALUES ('line_01a2aa64b21800000c7e5e6bbb5fe999_000004', 1, 'charge', 0, 186900, false, '2026-12-24', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'openai/gpt-4o-mini', NULL, '2026-12-24 23:30:55.878+00', 'batch_01a2aa64b21800000c7e5e6bbb5fe999');
INSERT INTO public.ledger VALUES ('job_01a2aa64b4390000b1c02b9ee69d229e', 1, 'charge', 1830600, 7385850, false, '2026-12-24', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'openai/gpt-4o-mini', NULL, '2026-12-24 23:30:56.277+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2aa64b4ab000082ce0801af3c295c', 1, 'charge', 3975, 93300, false, '2026-12-24', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'openai/gpt-4o-mini', NULL, '2026-12-24 23:30:58.751+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2aa64be570000bd94318836b31b4b', 1, 'charge', 16500, 16500, true, '2026-12-24', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'openai/gpt-4o-mini-tts', NULL, '2026-12-24 23:30:58.866+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2aa64be570000bd94318836b31b4b', 1, 'correction', -3300, 0, false, '2026-12-24', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'openai/gpt-4o-mini-tts', NULL, '2026-12-24 23:30:59.726+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2aa64c23a0000c730d8c098453d98', 1, 'charge', 6900, 152850, false, '2026-12-24', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'openai/gpt-4o-mini', NULL, '2026-12-24 23:30:59.819+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2aa64c27900005bdb0e7b636d8c1a', 1, 'charge', 20850, 10005300, false, '2026-12-24', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'openai/gpt-4o-mini', NULL, '2026-12-24 23:30:59.915+00', NULL);
INSERT INTO public.ledger VALUES ('run_01a2aa64c31b000046434f39e4d23c71_000001', 1, 'charge', 7950, 186600, false, '2026-12-24', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'openai/gpt-4o-mini', NULL, '2026-12-24 23:31:00.592+00', 'run_01a2aa64c31b000046434f39e4d23c71');
INSERT INTO public.ledger VALUES ('run_01a2aa64c5cd0000517c602ab9a892d4_000001', 1, 'charge', 7950, 186600, false, '2026-12-24', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'openai/gpt-4o-mini', NULL, '2026-12-24 23:31:00.785+00', 'run_01a2aa64c5cd0000517c602ab9a892d4');
INSERT INTO public.ledger VALUES ('line_01a2aa64c8ad000026307191401fda22_000001', 1, 'charge', 7950, 186600, false, '2026-12-24', 'unfinished', 'user-4', 'key_01a2aa64c75d0000f52ed03de2aba2cb', 'openai/gpt-4o-mini', NULL, '2026-12-24 23:31:01.488+00', 'batch_01a2aa64c8ad000026307191401fda22');
INSERT INTO public.ledger VALUES ('line_01a2aa64c8ad000026307191401fda22_000002', 1, 'charge', 7950, 186600, false, '2026-12-24', 'unfinished', 'user-4', 'key_01a2aa64c75d0000f52ed03de2aba2cb', 'openai/gpt-4o-mini', NULL, '2026-12-24 23:31:01.497+00', 'batch_01a2aa64c8ad000026307191401fda22');
INSERT INTO public.ledger VALUES ('line_01a2aa64c8ad000026307191401fda22_000003', 1, 'charge', 7950, 186600, false, '2026-12-24', 'unfinished', 'user-4', 'key_01a2aa64c75d0000f52ed03de2aba2cb', 'openai/gpt-4o-mini', NULL, '2026-12-24 23:31:01.497+00', 'batch_01a2aa64c8ad000026307191401fda22');
INSERT INTO public.ledger VALUES ('line_01a2aa64c8ad000026307191401fda22_000004', 1, 'charge', 7950, 186600, false, '2026-12-24', 'unfinished', 'user-4', 'key_01a2aa64c75d0000f52ed03de2aba2cb', 'openai/gpt-4o-mini', NULL, '2026-12-24 23:31:01.497+00', 'batch_01a2aa64c8ad000026307191401fda22');
INSERT INTO public.measured_prompts VALUES ('user-2', 'f408220fcc41176ede1a02c2e20aa5f218f415d139e13ec23c91a76c33959e04', 'openai/gpt-4o-mini', 12008, '2026-12-24 23:30:56.275+00');
INSERT INTO public.model_offers VALUES ('openrouter', 'openai/gpt-4o-mini', '[{"tag":"simulator","provider_name":"Simulator","pricing":{"prompt":"0.00000015","completion":"0.0000006"},"context_length":128000,"max_completion_tokens":16384,"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"tag":"simulator/economy","provider_name":"Simulator Economy","pricing":{"prompt":"0.000000075","completion":"0.0000003"},"context_length":128000,"max_completion_tokens":16384,"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]}]', '2026-12-24 23:30:54.473+00');
INSERT INTO public.model_offers VALUES ('openrouter', 'openai/text-embedding-3-small', '[{"tag":"simulator","provider_name":"Simulator","pricing":{"prompt":"0.00000002","completion":"0"},"context_length":8192,"max_completion_tokens":null,"supported_parameters":[]},{"tag":"simulator/economy","provider_name":"Simulator Economy","pricing":{"prompt":"0.00000001","completion":"0"},"context_length":8192,"max_completion_tokens":null,"supported_parameters":[]}]', '2026-12-24 23:30:54.74+00');
INSERT INTO public.model_offers VALUES ('openrouter', 'openai/gpt-4o-mini:batch', '[{"tag":"stand-in","provider_name":"Stand In","pricing":{"prompt":"0.000000225","completion":"0.0000009"},"context_length":128000,"max_completion_tokens":16384,"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"tag":"simulator","provider_name":"Simulator","pricing":{"prompt":"0.000000075","completion":"0.0000003"},"context_length":128000,"max_completion_tokens":16384,"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]}]', '2026-12-24 23:30:56.373+00');
INSERT INTO public.paused_pools VALUES ('standard');
INSERT INTO public.processes VALUES ('process_01a2aa649f310000f4ec9c3966b3deac', 'vm', '{6b4ef6fd9a498499}', 1, '2026-12-24 23:31:00.887+00');
INSERT INTO public.reconciliations VALUES ('openrouter', '2026-12-24', 0, 0, 0, false, '2026-12-24 23:30:52.97+00');
INSERT INTO public.request_pieces VALUES ('BLXCtlw2w9HqzxjK2QRq0Xu5', 'department-1', 1, '\x28b52ffd60007fa50100b4025b7b22726f6c65223a2275736572222c22636f6e74656e74223a2241206c6f6e6720686973746f72792e20010093fe679f65');
INSERT INTO public.request_pieces VALUES ('DFC_HIYzan9KuCYw3aVd9Ll6', 'department-1', 1, '\x28b52ffd60000fc50000806720686973746f72792e2041206c6f6e0100da3ffe5c02');
INSERT INTO public.response_ids VALUES ('job_01a2aa64c23a0000c730d8c098453d98', 'gen-446e65be-2144-4ffe-a4aa-8b787a52b62b', 'user-2');
INSERT INTO public.response_ids VALUES ('job_01a2aa64c23a0000c730d8c098453d98', 'item_8b787a52b62b', 'user-2');
INSERT INTO public.response_ids VALUES ('job_01a2aa64c27900005bdb0e7b636d8c1a', 'gen-695f49ce-64c7-4aff-9fd1-a3d26c347e04', 'user-2');
INSERT INTO public.response_ids VALUES ('job_01a2aa64c27900005bdb0e7b636d8c1a', 'item_a3d26c347e04', 'user-2');
INSERT INTO public.routes VALUES ('general', '{"models":["openai/gpt-4o-mini","google/gemini-2.5-flash","anthropic/claude-haiku-4.5"],"defaults":{"max_tokens":4096}}', '2026-12-24 23:30:50.231+00', 'default');
INSERT INTO public.routes VALUES ('classification', '{"models":["google/gemini-2.5-flash-lite","openai/gpt-4.1-nano","openai/gpt-4o-mini"],"defaults":{"max_tokens":256,"temperature":0}}', '2026-12-24 23:30:50.231+00', 'default');
INSERT INTO public.routes VALUES ('code', '{"models":["anthropic/claude-sonnet-4.5","openai/gpt-4o","google/gemini-2.5-pro"],"defaults":{"max_tokens":8192}}', '2026-12-24 23:30:50.231+00', 'default');
INSERT INTO public.routes VALUES ('analysis', '{"models":["google/gemini-2.5-pro","anthropic/claude-sonnet-4.5","openai/gpt-4o"],"defaults":{"max_tokens":8192}}', '2026-12-24 23:30:50.231+00', 'default');
INSERT INTO public.routes VALUES ('budget', '{"models":["meta-llama/llama-3.1-8b-instruct","google/gemini-2.5-flash-lite","openai/gpt-4o-mini"],"defaults":{"max_tokens":1024},"provider":{"sort":"price"}}', '2026-12-24 23:30:50.231+00', 'default');
INSERT INTO public.routes VALUES ('kept', '{"models":["openai/gpt-4o-mini"],"defaults":{"temperature":0},"cache_ttl_seconds":60}', '2026-12-24 23:30:54.328+00', 'api');
INSERT INTO public.run_items VALUES ('run_01a2aa64c31b000046434f39e4d23c71', 'draft', 0, 0, 'done', 'run_01a2aa64c31b000046434f39e4d23c71_000001', 'Sfs4T7WCAd0q2rMEOXiWdo3ANlX430E3JgutqhoI9XY', NULL, NULL, NULL);
INSERT INTO public.run_items VALUES ('run_01a2aa64c5cd0000517c602ab9a892d4', 'draft', 0, 0, 'done', 'run_01a2aa64c5cd0000517c602ab9a892d4_000001', 'Sfs4T7WCAd0q2rMEOXiWdo3ANlX430E3JgutqhoI9XY', NULL, NULL, NULL);
INSERT INTO public.run_items VALUES ('run_01a2aa64c5cd0000517c602ab9a892d4', 'approve', 0, 0, 'open', NULL, NULL, '2200-01-01 00:00:00+00', '"{\"text\":\"This is a simulated answer from Sluice''s simulator. You said: Draft\",\"json\":null,\"body\":{\"id\":\"gen-de003492-0b58-4904-804b-3653688fdb9d\",\"object\":\"chat.completion\",\"created\":1798155060,\"model\":\"openai/gpt-4o-mini\",\"provider\":\"Simulator\",\"choices\":[{\"index\":0,\"message\":{\"role\":\"assistant\",\"content\":\"This is a simulated answer from Sluice''s simulator. You said: Draft\"},\"finish_reason\":\"stop\"}],\"system_fingerprint\":null,\"usage\":{\"prompt_tokens\":9,\"completion_tokens\":11,\"total_tokens\":20,\"prompt_tokens_details\":{\"cached_tokens\":0},\"completion_tokens_details\":{\"reasoning_tokens\":0},\"cost\":0.00000795,\"is_byok\":false,\"cost_details\":{\"upstream_inference_cost\":0.00000795,\"upstream_inference_prompt_cost\":0.00000135,\"upstream_inference_completions_cost\":0.0000066}}}}"', NULL);
INSERT INTO public.run_values VALUES ('run_01a2aa64c31b000046434f39e4d23c71', '$definition', '{"steps":{"draft":{"call":{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Draft"}],"max_tokens":100}}}}');
INSERT INTO public.run_values VALUES ('run_01a2aa64c31b000046434f39e4d23c71', '$input', 'null');
INSERT INTO public.run_values VALUES ('run_01a2aa64c31b000046434f39e4d23c71', 'draft', '{"text":"This is a simulated answer from Sluice''s simulator. You said: Draft","json":null,"body":{"id":"gen-57f9aace-61e9-4a6c-8189-5129fe86c7cf","object":"chat.completion","created":1798155060,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Draft"},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":9,"completion_tokens":11,"total_tokens":20,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000795,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000795,"upstream_inference_prompt_cost":0.00000135,"upstream_inference_completions_cost":0.0000066}}}}');
INSERT INTO public.run_values VALUES ('run_01a2aa64c31b000046434f39e4d23c71', '$output', '{"text":"This is a simulated answer from Sluice''s simulator. You said: Draft","json":null,"body":{"id":"gen-57f9aace-61e9-4a6c-8189-5129fe86c7cf","object":"chat.completion","created":1798155060,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Draft"},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":9,"completion_tokens":11,"total_tokens":20,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000795,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000795,"upstream_inference_prompt_cost":0.00000135,"upstream_inference_completions_cost":0.0000066}}}}');
INSERT INTO public.run_values VALUES ('run_01a2aa64c5cd0000517c602ab9a892d4', '$definition', '{"steps":{"draft":{"call":{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Draft"}],"max_tokens":100}},"approve":{"wait":{"message":"{{steps.draft}}"}}}}');
INSERT INTO public.run_values VALUES ('run_01a2aa64c5cd0000517c602ab9a892d4', '$input', 'null');
INSERT INTO public.run_values VALUES ('run_01a2aa64c5cd0000517c602ab9a892d4', 'draft', '{"text":"This is a simulated answer from Sluice''s simulator. You said: Draft","json":null,"body":{"id":"gen-de003492-0b58-4904-804b-3653688fdb9d","object":"chat.completion","created":1798155060,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Draft"},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":9,"completion_tokens":11,"total_tokens":20,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000795,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000795,"upstream_inference_prompt_cost":0.00000135,"upstream_inference_completions_cost":0.0000066}}}}');
INSERT INTO public.run_wakeups VALUES (5, 'run_01a2aa64c5cd0000517c602ab9a892d4', 'department-1/user-2', 'approve', 0, 0, '2200-01-01 00:00:00+00');
INSERT INTO public.runs VALUES ('run_01a2aa64c31b000046434f39e4d23c71', 'succeeded', 'succeeded', false, 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', NULL, 'standard', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 4, NULL, 1, 0, 0, 0, 0, '2026-12-24 23:30:59.997+00', '2026-12-24 23:31:00.622+00', '[["draft",{"kind":"call","after":[],"status":"succeeded","isList":false,"total":1,"fed":1,"done":1,"skipped":0,"open":0,"bytes":776,"calls":1,"reused":0,"costNanos":"7950","error":null,"startedAtMs":1798155060027}]]', NULL);
INSERT INTO public.runs VALUES ('run_01a2aa64c5cd0000517c602ab9a892d4', 'waiting_for_input', NULL, false, 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', NULL, 'standard', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 4, NULL, 1, 0, 0, 0, 0, '2026-12-24 23:31:00.687+00', NULL, '[["draft",{"kind":"call","after":[],"status":"succeeded","isList":false,"total":1,"fed":1,"done":1,"skipped":0,"open":0,"bytes":776,"calls":1,"reused":0,"costNanos":"7950","error":null,"startedAtMs":1798155060716}],["approve",{"kind":"wait","after":["draft"],"status":"running","isList":false,"total":1,"fed":1,"done":0,"skipped":0,"open":1,"bytes":0,"calls":0,"reused":0,"costNanos":"0","error":null,"startedAtMs":1798155060798}]]', NULL);
INSERT INTO public.sessions VALUES ('2ef8ac943dbebd71abf2d01d4e7dd9a04d4988e17206b3b9e0ce2ce395163103', 'invited@example.com', 'member', 'invited@example.com', '{department-1}', '524cce2f5f890a129d711a7745d174b298653ed157a16684', NULL, '2026-12-25 09:30:54.279+00', true);
INSERT INTO public.stored_bytes VALUES ('department-1', 805);
INSERT INTO public.turns VALUES ('reconcile', '2026-12-24 23:31:46.818+00');
INSERT INTO public.turns VALUES ('tidy_tags', '2026-12-25 00:24:52.827+00');
INSERT INTO public.turns VALUES ('read_upstream_keys', '2026-12-24 23:30:57.837+00');
INSERT INTO public.turns VALUES ('measure_storage', '2026-12-24 23:31:24.687+00');
INSERT INTO public.turns VALUES ('expire', '2026-12-24 23:31:02.493+00');
INSERT INTO public.turns VALUES ('feed_batches', '2026-12-24 23:31:01.72+00');
INSERT INTO public.turns VALUES ('gather_lines', '2026-12-24 23:31:03.262+00');
INSERT INTO public.turns VALUES ('sweep', '2026-12-24 23:31:02.825+00');
INSERT INTO public.upstream_batches VALUES ('up_01a2aa64b63d00006b68759f2fda99a7', 'done', '{"department":"","endpoint":"/v1/chat/completions","model":"openai/gpt-4o-mini","provider":{"only":["simulator"],"allow_fallbacks":false}}', 'up_01a2aa64b63d00006b68759f2fda99a7', 2, NULL, 0, 0, '/v1/chat/completions openai/gpt-4o-mini 1', 1, '2026-12-24 23:30:56.765+00', 'batch-1798155056-47057011ff5e6d446d73', 1798155056, false, '{}', false, 'completed', '2026-12-24 23:30:56.693+00', '{department-1/user-2}');
INSERT INTO public.upstream_days VALUES ('openrouter', '2026-12-24', 1967665, 0);
INSERT INTO public.upstream_keys VALUES ('openrouter', '', 'v1.jAxZz3h7OxHzEuEP.Rme2NxO8Lc61Vn40DJbhq6gcJw.xS1ElbXVGx6Y8wVm41ayyw', '-key', '2026-12-24 23:30:54.387+00');
INSERT INTO public.usage_days VALUES ('', '2026-12-24', '', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'openai/text-embedding-3-small', '', 1, 0, 2, 0, 40, 0, 0, 0);
INSERT INTO public.usage_days VALUES ('', '2026-12-24', '', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'openai/gpt-4o-mini', 'kept', 1, 0, 10, 11, 8100, 1, 8100, 0);
INSERT INTO public.usage_days VALUES ('project', '2026-12-24', 'tides', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'openai/gpt-4o-mini', '', 2, 0, 12021, 62, 1840350, 0, 0, 0);
INSERT INTO public.usage_days VALUES ('', '2026-12-24', '', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'openai/gpt-4o-mini-tts', '', 1, 0, 0, 0, 13200, 0, 0, 0);
INSERT INTO public.usage_days VALUES ('', '2026-12-24', '', 'department-1', 'user-2', 'key_01a2aa64a9710000b5d9397ea7ee90f6', 'openai/gpt-4o-mini', '', 16, 6, 12178, 153, 1914525, 0, 0, 3975);
INSERT INTO public.usage_days VALUES ('', '2026-12-24', '', 'unfinished', 'user-4', 'key_01a2aa64c75d0000f52ed03de2aba2cb', 'openai/gpt-4o-mini', '', 4, 0, 36, 44, 31800, 0, 0, 0);
INSERT INTO public.users VALUES ('first-user', 'default', NULL, '2026-12-24 23:30:52.967+00', false, NULL, NULL, false, 'member', NULL);
INSERT INTO public.users VALUES ('user-2', 'department-1', NULL, '2026-12-24 23:30:53.264+00', false, NULL, NULL, false, 'member', NULL);
INSERT INTO public.users VALUES ('user-3', 'department-1', NULL, '2026-12-24 23:30:53.6+00', false, NULL, NULL, false, 'member', NULL);
INSERT INTO public.users VALUES ('invited@example.com', 'department-1', NULL, '2026-12-24 23:30:53.875+00', false, NULL, NULL, false, 'member', 'scrypt$32768$8$3$RBlIdalosFamyC/fWIt77w==$41/0fXezpy/S3dmjcwvB/j/IvOEUcfg0SdBlOMT048o=');
INSERT INTO public.users VALUES ('user-4', 'unfinished', NULL, '2026-12-24 23:31:01.026+00', false, NULL, NULL, false, 'member', NULL);
INSERT INTO public.workflows VALUES ('kept', 1, '{"steps":{"draft":{"call":{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Draft"}],"max_tokens":100}},"approve":{"wait":{"message":"{{steps.draft}}"}}}}', '2026-12-24 23:30:59.947+00');
SELECT pg_catalog.setval('public.run_wakeups_id_seq', 5, true);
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
ALTER TABLE ONLY public.away_lines
    ADD CONSTRAINT away_lines_pkey PRIMARY KEY (job_id, attempt);
ALTER TABLE ONLY public.away_videos
    ADD CONSTRAINT away_videos_pkey PRIMARY KEY (job_id, attempt);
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
ALTER TABLE ONLY public.budget_promises
    ADD CONSTRAINT budget_promises_pkey PRIMARY KEY (made_at, job_id);
ALTER TABLE ONLY public.budget_requests
    ADD CONSTRAINT budget_requests_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.budgets
    ADD CONSTRAINT budgets_pkey PRIMARY KEY (scope, subject, period);
ALTER TABLE ONLY public.cache_entries
    ADD CONSTRAINT cache_entries_pkey PRIMARY KEY (key);
ALTER TABLE ONLY public.catalogues
    ADD CONSTRAINT catalogues_pkey PRIMARY KEY (upstream);
ALTER TABLE ONLY public.departments
    ADD CONSTRAINT departments_pkey PRIMARY KEY (slug);
ALTER TABLE ONLY public.erasures
    ADD CONSTRAINT erasures_pkey PRIMARY KEY (user_slug);
ALTER TABLE ONLY public.file_chunks
    ADD CONSTRAINT file_chunks_pkey PRIMARY KEY (file_id, number);
ALTER TABLE ONLY public.files
    ADD CONSTRAINT files_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.holds
    ADD CONSTRAINT holds_pkey PRIMARY KEY (job_id, attempt);
ALTER TABLE ONLY public.invitations
    ADD CONSTRAINT invitations_pkey PRIMARY KEY (user_slug);
ALTER TABLE ONLY public.job_costs
    ADD CONSTRAINT job_costs_pkey PRIMARY KEY (job_id);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.key_readings
    ADD CONSTRAINT key_readings_pkey PRIMARY KEY (key_hash, day);
ALTER TABLE ONLY public.ledger
    ADD CONSTRAINT ledger_pkey PRIMARY KEY (job_id, attempt, kind);
ALTER TABLE ONLY public.mails
    ADD CONSTRAINT mails_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.measured_prompts
    ADD CONSTRAINT measured_prompts_pkey PRIMARY KEY (user_slug, digest, model);
ALTER TABLE ONLY public.model_offers
    ADD CONSTRAINT model_offers_pkey PRIMARY KEY (upstream, model);
ALTER TABLE ONLY public.model_overruns
    ADD CONSTRAINT model_overruns_pkey PRIMARY KEY (model, load);
ALTER TABLE ONLY public.outages
    ADD CONSTRAINT outages_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.paused_pools
    ADD CONSTRAINT paused_pools_pkey PRIMARY KEY (pool);
ALTER TABLE ONLY public.processes
    ADD CONSTRAINT processes_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.rate_limits
    ADD CONSTRAINT rate_limits_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.reconciliations
    ADD CONSTRAINT reconciliations_pkey PRIMARY KEY (upstream, day);
ALTER TABLE ONLY public.replaced_key_secrets
    ADD CONSTRAINT replaced_key_secrets_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY public.request_pieces
    ADD CONSTRAINT request_pieces_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.response_events
    ADD CONSTRAINT response_events_pkey PRIMARY KEY (job_id, attempt, number);
ALTER TABLE ONLY public.response_ids
    ADD CONSTRAINT response_ids_pkey PRIMARY KEY (job_id, id);
ALTER TABLE ONLY public.routes
    ADD CONSTRAINT routes_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.run_items
    ADD CONSTRAINT run_items_pkey PRIMARY KEY (run_id, step, item, round);
ALTER TABLE ONLY public.run_values
    ADD CONSTRAINT run_values_pkey PRIMARY KEY (run_id, name);
ALTER TABLE ONLY public.run_wakeups
    ADD CONSTRAINT run_wakeups_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.runs
    ADD CONSTRAINT runs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY public.sign_in_tries
    ADD CONSTRAINT sign_in_tries_pkey PRIMARY KEY (address);
ALTER TABLE ONLY public.stored_bytes
    ADD CONSTRAINT stored_bytes_pkey PRIMARY KEY (department);
ALTER TABLE ONLY public.templates
    ADD CONSTRAINT templates_pkey PRIMARY KEY (name, version);
ALTER TABLE ONLY public.turns
    ADD CONSTRAINT turns_pkey PRIMARY KEY (duty);
ALTER TABLE ONLY public.upstream_batches
    ADD CONSTRAINT upstream_batches_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.upstream_days
    ADD CONSTRAINT upstream_days_pkey PRIMARY KEY (upstream, day);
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
ALTER TABLE ONLY public.workflows
    ADD CONSTRAINT workflows_pkey PRIMARY KEY (name, version);
CREATE UNIQUE INDEX api_keys_hash_key ON public.api_keys USING btree (hash);
CREATE INDEX api_keys_user_slug_idx ON public.api_keys USING btree (user_slug);
CREATE INDEX api_keys_with_allow_lists ON public.api_keys USING btree (id) WHERE (allowed_models <> '{}'::text[]);
CREATE INDEX attempts_open ON public.attempts USING btree (started_at) WHERE (charge = 'held'::text);
CREATE INDEX attempts_overrun ON public.attempts USING btree (job_id, number) WHERE (cost_nanos > hold_nanos);
CREATE INDEX attempts_to_look_up ON public.attempts USING btree (look_up_at) WHERE (look_up_at IS NOT NULL);
CREATE INDEX attempts_unconfirmed ON public.attempts USING btree (job_id, number) WHERE (charge = 'unconfirmed'::text);
CREATE INDEX away_lines_batch_id_upstream_batch_id_idx ON public.away_lines USING btree (batch_id, upstream_batch_id);
CREATE INDEX away_lines_upstream_batch_id_job_id_idx ON public.away_lines USING btree (upstream_batch_id, job_id);
CREATE INDEX away_lines_user_slug_idx ON public.away_lines USING btree (user_slug);
CREATE INDEX away_videos_next_at_idx ON public.away_videos USING btree (next_at);
CREATE INDEX batches_active ON public.batches USING btree (created_at) WHERE (finished_at IS NULL);
CREATE INDEX batches_erasing ON public.batches USING btree (id) WHERE (erasing <> 0);
CREATE INDEX batches_finished ON public.batches USING btree (department, finished_at) WHERE (finished_at IS NOT NULL);
CREATE INDEX batches_user_slug_id_idx ON public.batches USING btree (user_slug, id);
CREATE UNIQUE INDEX batches_user_slug_idempotency_key_key ON public.batches USING btree (user_slug, idempotency_key);
CREATE UNIQUE INDEX budget_requests_open ON public.budget_requests USING btree (user_slug, budget_id) WHERE (status = 'open'::text);
CREATE INDEX budget_requests_user_slug_id_idx ON public.budget_requests USING btree (user_slug, id);
CREATE INDEX cache_entries_expires_at_idx ON public.cache_entries USING btree (expires_at);
CREATE INDEX files_by_job ON public.files USING btree (job_id) WHERE (job_id IS NOT NULL);
CREATE INDEX files_department_created_at_idx ON public.files USING btree (department, created_at);
CREATE INDEX files_expires_at_idx ON public.files USING btree (expires_at);
CREATE INDEX files_user_slug_id_idx ON public.files USING btree (user_slug, id);
CREATE UNIQUE INDEX invitations_hash_key ON public.invitations USING btree (hash);
CREATE INDEX job_costs_asked_idx ON public.job_costs USING btree (asked);
CREATE INDEX job_costs_began_at_job_id_idx ON public.job_costs USING btree (began_at, job_id);
CREATE INDEX job_costs_by_tag ON public.job_costs USING gin (public.tag_hashes(tags)) WHERE (tags IS NOT NULL);
CREATE INDEX job_costs_cost_nanos_job_id_idx ON public.job_costs USING btree (cost_nanos, job_id);
CREATE INDEX job_costs_model_idx ON public.job_costs USING btree (model);
CREATE INDEX jobs_dead_lettered ON public.jobs USING btree (id) WHERE (status = 'dead_lettered'::text);
CREATE INDEX jobs_expiring ON public.jobs USING btree (expires_at) WHERE ((expires_at IS NOT NULL) AND (finished_at IS NULL));
CREATE INDEX jobs_finished ON public.jobs USING btree (department, erased, finished_at) WHERE ((finished_at IS NOT NULL) AND (batch_id IS NULL));
CREATE INDEX jobs_gated ON public.jobs USING btree (gate, pool, flow, run_at, id) WHERE (gate IS NOT NULL);
CREATE UNIQUE INDEX jobs_idempotency ON public.jobs USING btree (user_slug, idempotency_key) WHERE (idempotency_key IS NOT NULL);
CREATE INDEX jobs_of_department ON public.jobs USING btree (department, id) WHERE (batch_id IS NULL);
CREATE INDEX jobs_of_user ON public.jobs USING btree (user_slug, id) WHERE (batch_id IS NULL);
CREATE INDEX jobs_open_lines ON public.jobs USING btree (batch_id) WHERE ((batch_id IS NOT NULL) AND (finished_at IS NULL));
CREATE INDEX jobs_ticketed ON public.jobs USING btree (run_at) WHERE ((status = 'queued'::text) AND (gate IS NULL));
CREATE INDEX jobs_unsuccessful ON public.jobs USING btree (status, id) WHERE (status = ANY (ARRAY['failed'::text, 'cancelled'::text, 'expired'::text]));
CREATE INDEX jobs_waiting ON public.jobs USING btree (waiting_for, waiting_on, id) WHERE (status = 'waiting_for_budget'::text);
CREATE INDEX key_readings_day_idx ON public.key_readings USING btree (day);
CREATE INDEX mails_next_at_idx ON public.mails USING btree (next_at);
CREATE INDEX measured_prompts_measured_at_idx ON public.measured_prompts USING btree (measured_at);
CREATE INDEX replaced_key_secrets_key_id_idx ON public.replaced_key_secrets USING btree (key_id);
CREATE INDEX response_ids_user_slug_id_idx ON public.response_ids USING btree (user_slug, id);
CREATE INDEX run_items_job_id_idx ON public.run_items USING btree (job_id);
CREATE INDEX run_items_request_hash_run_id_idx ON public.run_items USING btree (request_hash, run_id);
CREATE INDEX run_wakeups_due_at_idx ON public.run_wakeups USING btree (due_at);
CREATE INDEX run_wakeups_owner_due_at_idx ON public.run_wakeups USING btree (owner, due_at);
CREATE INDEX run_wakeups_run_id_due_at_idx ON public.run_wakeups USING btree (run_id, due_at);
CREATE INDEX runs_erasing ON public.runs USING btree (id) WHERE (erasing <> 0);
CREATE INDEX runs_finished ON public.runs USING btree (department, erased, finished_at) WHERE (finished_at IS NOT NULL);
CREATE INDEX runs_unfinished ON public.runs USING btree (user_slug) WHERE (finished_at IS NULL);
CREATE INDEX runs_user_slug_id_idx ON public.runs USING btree (user_slug, id);
CREATE UNIQUE INDEX runs_user_slug_idempotency_key_key ON public.runs USING btree (user_slug, idempotency_key);
CREATE INDEX runs_wide ON public.runs USING btree (user_slug) WHERE (open_jobs > 16);
CREATE INDEX sessions_expires_at_idx ON public.sessions USING btree (expires_at);
CREATE INDEX upstream_batches_family_idx ON public.upstream_batches USING btree (family);
CREATE INDEX upstream_batches_next_at_idx ON public.upstream_batches USING btree (next_at);
CREATE UNIQUE INDEX upstream_batches_remote_id_key ON public.upstream_batches USING btree (remote_id);
CREATE INDEX users_by_address ON public.users USING btree (lower(slug));
CREATE INDEX users_department_idx ON public.users USING btree (department);
CREATE INDEX webhook_deliveries_due ON public.webhook_deliveries USING btree (next_at) WHERE (next_at IS NOT NULL);
CREATE INDEX webhook_deliveries_endpoint_id_id_idx ON public.webhook_deliveries USING btree (endpoint_id, id);
CREATE INDEX webhook_deliveries_user_slug_id_idx ON public.webhook_deliveries USING btree (user_slug, id);
CREATE INDEX webhook_endpoints_user_slug_id_idx ON public.webhook_endpoints USING btree (user_slug, id);
CREATE TRIGGER audit_log_append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.audit_log FOR EACH STATEMENT EXECUTE FUNCTION public.refuse_change();
CREATE TRIGGER files_default_department BEFORE INSERT ON public.files FOR EACH ROW WHEN ((new.department IS NULL)) EXECUTE FUNCTION public.file_in_users_department();
CREATE TRIGGER ledger_append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.ledger FOR EACH STATEMENT EXECUTE FUNCTION public.refuse_change();
ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT api_keys_user_slug_fkey FOREIGN KEY (user_slug) REFERENCES public.users(slug) ON UPDATE CASCADE ON DELETE RESTRICT;
ALTER TABLE ONLY public.file_chunks
    ADD CONSTRAINT file_chunks_file_id_fkey FOREIGN KEY (file_id) REFERENCES public.files(id) ON UPDATE CASCADE ON DELETE RESTRICT;
ALTER TABLE ONLY public.users
    ADD CONSTRAINT users_department_fkey FOREIGN KEY (department) REFERENCES public.departments(slug) ON UPDATE CASCADE ON DELETE RESTRICT;
