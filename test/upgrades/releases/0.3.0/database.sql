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
CREATE FUNCTION public.presume(is_so boolean) RETURNS boolean
    LANGUAGE plpgsql
    AS $$
BEGIN
  IF is_so THEN RETURN true; END IF;
  RAISE EXCEPTION 'Sluice takes the longer way for this work. That is no fault.' USING ERRCODE = 'SL001';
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
    charge text NOT NULL,
    error text,
    started_at timestamp(3) with time zone NOT NULL,
    finished_at timestamp(3) with time zone NOT NULL,
    look_up_at timestamp(3) with time zone,
    upstream text DEFAULT 'openrouter'::text NOT NULL,
    kind text DEFAULT 'primary'::text NOT NULL,
    beside integer,
    raw_output text,
    service text,
    saved_nanos bigint,
    fence integer DEFAULT 0 NOT NULL,
    tries integer DEFAULT 0 NOT NULL
)
WITH (autovacuum_vacuum_scale_factor='0.01', autovacuum_vacuum_threshold='20000');
CREATE TABLE public.open_attempts (
    started_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    lease_expires_at timestamp(3) with time zone NOT NULL,
    hold_nanos bigint NOT NULL,
    day date NOT NULL,
    number integer NOT NULL,
    beside integer,
    job_id text NOT NULL,
    kind text DEFAULT 'primary'::text NOT NULL,
    upstream text NOT NULL,
    model text NOT NULL,
    route text,
    service text,
    generation_id text,
    department text NOT NULL,
    user_slug text NOT NULL,
    key_id text NOT NULL,
    group_id text,
    tag_subjects text,
    is_detached boolean DEFAULT false NOT NULL,
    CONSTRAINT open_attempts_hold_not_negative CHECK ((hold_nanos >= 0))
)
WITH (autovacuum_vacuum_scale_factor='0', autovacuum_vacuum_threshold='10000');
CREATE VIEW public.all_attempts AS
 SELECT attempts.job_id,
    attempts.number,
    attempts.kind,
    attempts.beside,
    attempts.upstream,
    attempts.model,
    attempts.route,
    attempts.service,
    attempts.generation_id,
    attempts.hold_nanos,
    attempts.started_at,
    attempts.charge,
    attempts.cost_nanos,
    attempts.saved_nanos,
    attempts.provider,
    attempts.prompt_tokens,
    attempts.completion_tokens,
    attempts.error,
    attempts.raw_output,
    attempts.finished_at
   FROM public.attempts
UNION ALL
 SELECT open_attempts.job_id,
    open_attempts.number,
    open_attempts.kind,
    open_attempts.beside,
    open_attempts.upstream,
    open_attempts.model,
    open_attempts.route,
    open_attempts.service,
    open_attempts.generation_id,
    open_attempts.hold_nanos,
    open_attempts.started_at,
        CASE
            WHEN open_attempts.is_detached THEN 'away'::text
            ELSE 'held'::text
        END AS charge,
    (0)::bigint AS cost_nanos,
    NULL::bigint AS saved_nanos,
    NULL::text AS provider,
    NULL::integer AS prompt_tokens,
    NULL::integer AS completion_tokens,
    NULL::text AS error,
    NULL::text AS raw_output,
    NULL::timestamp(3) with time zone AS finished_at
   FROM public.open_attempts;
CREATE TABLE public.ended_jobs (
    key_id text NOT NULL,
    began_at timestamp(3) with time zone NOT NULL,
    run_at timestamp(3) with time zone NOT NULL,
    finished_at timestamp(3) with time zone NOT NULL,
    cost_nanos bigint NOT NULL,
    saved_nanos bigint,
    ticket integer NOT NULL,
    attempt integer NOT NULL,
    side_attempt integer NOT NULL,
    erased integer DEFAULT 0 NOT NULL,
    discarded boolean DEFAULT false NOT NULL,
    id text NOT NULL,
    status text NOT NULL,
    department text NOT NULL,
    user_slug text NOT NULL,
    group_id text,
    asked text NOT NULL,
    model text,
    tags text,
    direct_reason text,
    traceparent text,
    error text
)
WITH (autovacuum_vacuum_scale_factor='0.01', autovacuum_vacuum_threshold='20000');
CREATE TABLE public.jobs (
    id text NOT NULL,
    pool text NOT NULL,
    endpoint text NOT NULL,
    model text NOT NULL,
    department text NOT NULL,
    user_slug text NOT NULL,
    key_id text NOT NULL,
    on_budget_exhausted text NOT NULL,
    reply_to text,
    idempotency_key text,
    request_hash text,
    traceparent text,
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    metadata text,
    request text,
    group_id text,
    place integer,
    webhook_url text,
    cache_control text,
    template text,
    headers text,
    tags text,
    lane text,
    response_state text,
    pieces text,
    validate_output boolean,
    digest text COLLATE pg_catalog."C",
    reference text,
    max_cost_nanos bigint,
    finish_by timestamp(3) with time zone,
    retries text,
    client_request_id text,
    client_trace_id text
)
WITH (autovacuum_vacuum_scale_factor='0.01', autovacuum_vacuum_threshold='20000', toast_tuple_target='4080');
CREATE TABLE public.open_jobs (
    id text NOT NULL,
    status text DEFAULT 'queued'::text NOT NULL,
    pool text NOT NULL,
    flow text NOT NULL,
    group_id text,
    gate text,
    passes text,
    tried_models text,
    direct_reason text,
    traceparent text,
    claim_id text,
    run_at timestamp(3) with time zone NOT NULL,
    expires_at timestamp(3) with time zone,
    retrying_since timestamp(3) with time zone,
    need bigint,
    ticket integer DEFAULT 1 NOT NULL,
    attempt integer DEFAULT 0 NOT NULL,
    side_attempt integer DEFAULT 0 NOT NULL,
    failures integer DEFAULT 0 NOT NULL,
    replayed_after integer
)
WITH (fillfactor='50', autovacuum_vacuum_scale_factor='0.01', autovacuum_vacuum_threshold='10000');
CREATE VIEW public.all_jobs AS
 SELECT j.id,
    j.pool,
    j.endpoint,
    j.model,
    j.department,
    j.user_slug,
    j.key_id,
    j.on_budget_exhausted,
    j.group_id,
    j.place,
    j.lane,
    j.template,
    j.metadata,
    j.tags,
    j.response_state,
    j.created_at,
    COALESCE(o.status, e.status) AS status,
    o.status AS open_status,
    e.status AS ended_status,
    COALESCE(o.attempt, e.attempt) AS attempt,
    COALESCE(o.run_at, e.run_at) AS run_at,
    COALESCE(o.direct_reason, e.direct_reason) AS direct_reason,
    COALESCE(j.traceparent, o.traceparent, e.traceparent) AS traceparent,
    o.gate,
    o.need,
    o.retrying_since,
    e.finished_at,
    e.error,
    e.saved_nanos,
    e.discarded,
    COALESCE(e.erased, 0) AS erased,
    j.reference,
    j.max_cost_nanos,
    j.finish_by,
    j.client_request_id
   FROM ((public.jobs j
     LEFT JOIN public.open_jobs o USING (id))
     LEFT JOIN public.ended_jobs e USING (id));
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
    last_used_at timestamp(3) with time zone,
    kind text DEFAULT 'secret'::text NOT NULL,
    manages boolean DEFAULT false NOT NULL,
    rotated_at timestamp(3) with time zone
);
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
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    key_id text
);
CREATE TABLE public.audit_outcomes (
    id text NOT NULL,
    status integer NOT NULL,
    error_code text
);
CREATE TABLE public.awaited_charges (
    scope text NOT NULL,
    subject text NOT NULL,
    minute timestamp(3) with time zone NOT NULL,
    day date NOT NULL,
    nanos bigint NOT NULL
);
CREATE TABLE public.away_lines (
    job_id text NOT NULL,
    attempt integer NOT NULL,
    upstream_batch_id text DEFAULT ''::text NOT NULL,
    destination text NOT NULL,
    pool text NOT NULL,
    flow text NOT NULL,
    group_id text,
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
    fence integer DEFAULT 0 NOT NULL,
    next_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    created_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    tries integer DEFAULT 0 NOT NULL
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
    fault text,
    digest text COLLATE pg_catalog."C",
    reuse_of text
)
WITH (toast_tuple_target='8160');
CREATE TABLE public.batches (
    id text NOT NULL,
    endpoint text NOT NULL,
    model text,
    completion_window text NOT NULL,
    on_budget_exhausted text NOT NULL,
    input_file_id text NOT NULL,
    output_file_id text,
    error_file_id text,
    output_life_seconds integer NOT NULL,
    retry_of text,
    total_lines integer DEFAULT 0 NOT NULL,
    completed_lines integer DEFAULT 0 NOT NULL,
    failed_lines integer DEFAULT 0 NOT NULL,
    input_tokens bigint DEFAULT 0 NOT NULL,
    output_tokens bigint DEFAULT 0 NOT NULL,
    cached_tokens bigint DEFAULT 0 NOT NULL,
    reasoning_tokens bigint DEFAULT 0 NOT NULL,
    likely_nanos bigint,
    worst_nanos bigint,
    pace_since timestamp(3) with time zone,
    pace_lines integer DEFAULT 0 NOT NULL,
    in_progress_at timestamp(3) with time zone,
    errors text,
    lane text,
    lenient boolean DEFAULT false NOT NULL,
    has_economy_lines boolean DEFAULT false NOT NULL,
    discounted_lines integer DEFAULT 0 NOT NULL,
    saved_nanos bigint DEFAULT 0 NOT NULL,
    savable_share double precision DEFAULT 0 NOT NULL,
    filename text,
    sheet text,
    first_id text,
    earlier_nanos bigint DEFAULT 0 NOT NULL,
    is_retried boolean DEFAULT false NOT NULL,
    error_lines integer DEFAULT 0,
    validate_output boolean DEFAULT false NOT NULL,
    reuse boolean DEFAULT false NOT NULL,
    reused_lines integer DEFAULT 0 NOT NULL,
    workload text,
    probed_at timestamp(3) with time zone,
    risk text,
    told_risks text[] DEFAULT ARRAY[]::text[]
);
CREATE TABLE public.budget_alerts (
    budget_id text NOT NULL,
    first_day text NOT NULL,
    percent integer NOT NULL,
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    mark_nanos bigint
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
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    shortfall_nanos bigint
);
CREATE TABLE public.budgets (
    scope text NOT NULL,
    subject text NOT NULL,
    period text NOT NULL,
    limit_nanos bigint NOT NULL,
    updated_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    alert_percents text,
    inherited boolean DEFAULT false NOT NULL,
    enforcement text DEFAULT 'hard'::text NOT NULL,
    set_by text,
    increases text,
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
CREATE TABLE public.collection_entries (
    collection_id text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    serial bigint NOT NULL,
    digest text NOT NULL COLLATE pg_catalog."C",
    text text NOT NULL,
    metadata text NOT NULL,
    terms text[],
    vector bytea NOT NULL
);
ALTER TABLE ONLY public.collection_entries ALTER COLUMN vector SET STORAGE EXTERNAL;
CREATE TABLE public.collection_jobs (
    collection_id text NOT NULL COLLATE pg_catalog."C",
    digest text NOT NULL,
    job_ids text[],
    expires_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.collections (
    id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    user_slug text NOT NULL,
    department text NOT NULL,
    key_id text NOT NULL,
    shared boolean DEFAULT false NOT NULL,
    model text NOT NULL,
    embedder text NOT NULL,
    dimensions integer,
    width integer,
    entry_count integer DEFAULT 0 NOT NULL,
    last_serial bigint DEFAULT 0 NOT NULL,
    indexed_serial bigint,
    removals bigint DEFAULT 0 NOT NULL,
    swept_removals bigint DEFAULT 0 NOT NULL,
    deleted boolean DEFAULT false NOT NULL,
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    next_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    fence integer DEFAULT 0 NOT NULL,
    tries integer DEFAULT 0 NOT NULL
);
CREATE TABLE public.crash_counts (
    work_id text NOT NULL,
    count integer DEFAULT 0 NOT NULL,
    counted_at timestamp(3) with time zone NOT NULL,
    holder text,
    held_until timestamp(3) with time zone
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
    managers_read_content boolean DEFAULT true NOT NULL,
    labels text
);
CREATE TABLE public.duties (
    duty text NOT NULL,
    next_at timestamp(3) with time zone NOT NULL,
    grace_since timestamp(3) with time zone,
    earlier_grace_since timestamp(3) with time zone
);
CREATE TABLE public.erasures (
    user_slug text NOT NULL,
    requested_at timestamp(3) with time zone NOT NULL,
    after_job_id text DEFAULT ''::text NOT NULL,
    finished_at timestamp(3) with time zone,
    departments text[] DEFAULT ARRAY[]::text[]
);
CREATE TABLE public.event_logs (
    user_slug text NOT NULL,
    last_place bigint DEFAULT 0 NOT NULL,
    removed_through bigint DEFAULT 0 NOT NULL
);
CREATE TABLE public.events (
    user_slug text NOT NULL,
    id text NOT NULL,
    place bigint,
    created_at timestamp(3) with time zone DEFAULT date_trunc('ms'::text, now()) NOT NULL,
    department text,
    key_id text,
    body text NOT NULL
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
    seconds integer,
    fence integer DEFAULT 0 NOT NULL,
    tries integer DEFAULT 0 NOT NULL,
    sha256 text,
    pages integer,
    text_bytes bigint,
    needs_password boolean
);
CREATE TABLE public.groups (
    id text NOT NULL,
    kind text NOT NULL,
    department text NOT NULL,
    user_slug text NOT NULL,
    key_id text NOT NULL,
    paused boolean DEFAULT false NOT NULL,
    outcome text,
    job_count integer DEFAULT 0 NOT NULL,
    erased integer DEFAULT 0 NOT NULL,
    erasing integer DEFAULT 0 NOT NULL,
    erased_jobs integer DEFAULT 0 NOT NULL,
    erasing_at timestamp(3) with time zone,
    next_at timestamp(3) with time zone NOT NULL,
    fence integer DEFAULT 0 NOT NULL,
    tries integer DEFAULT 0 NOT NULL,
    created_at timestamp(3) with time zone NOT NULL,
    expires_at timestamp(3) with time zone,
    ending_at timestamp(3) with time zone,
    finished_at timestamp(3) with time zone,
    webhook_url text,
    idempotency_key text,
    request_hash text,
    traceparent text,
    metadata text,
    tags text,
    headers text,
    finish_by timestamp(3) with time zone,
    is_hurried boolean DEFAULT false NOT NULL
);
CREATE TABLE public.invitations (
    user_slug text NOT NULL,
    hash text NOT NULL,
    expires_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.issuer_keys (
    issuer text NOT NULL,
    keys text NOT NULL,
    read_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.job_feedback (
    job_id text NOT NULL,
    score double precision NOT NULL,
    comment text
);
CREATE TABLE public.job_results (
    id text NOT NULL,
    headers text,
    result text
)
WITH (autovacuum_vacuum_scale_factor='0.01', autovacuum_vacuum_threshold='20000');
CREATE TABLE public.kept_answers (
    id text NOT NULL,
    request_hash text NOT NULL,
    sealed bytea,
    user_slug text,
    expires_at timestamp(3) with time zone NOT NULL
);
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
    group_id text,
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
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    fence integer DEFAULT 0 NOT NULL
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
CREATE TABLE public.other_upstream_days (
    day date NOT NULL,
    department text NOT NULL,
    upstream text NOT NULL,
    cost_nanos bigint NOT NULL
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
CREATE TABLE public.pending_logins (
    code text NOT NULL,
    hash text NOT NULL,
    name text NOT NULL,
    manages boolean NOT NULL,
    limit_nanos bigint,
    address text NOT NULL,
    expires_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.processes (
    id text NOT NULL,
    host text NOT NULL,
    secret_marks text[],
    skew_ms double precision NOT NULL,
    seen_at timestamp(3) with time zone NOT NULL,
    pools text[] DEFAULT ARRAY[]::text[],
    concurrency integer DEFAULT 0 NOT NULL,
    calls integer DEFAULT 0 NOT NULL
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
CREATE TABLE public.refusals (
    id text NOT NULL,
    refused_at timestamp(3) with time zone NOT NULL,
    method text NOT NULL,
    path text,
    status integer NOT NULL,
    code text NOT NULL,
    param text,
    model text,
    department text,
    user_slug text,
    key_id text,
    client_request_id text,
    trace_id text
);
CREATE TABLE public.replaced_key_secrets (
    hash text NOT NULL,
    key_id text NOT NULL,
    issued_in text,
    issued_by text,
    expires_at timestamp(3) with time zone NOT NULL,
    may_manage boolean DEFAULT true NOT NULL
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
    value text,
    answered_by text,
    details text,
    said text,
    error text
);
CREATE TABLE public.run_reviews (
    id text NOT NULL,
    run_id text NOT NULL,
    step text NOT NULL,
    item integer NOT NULL,
    round integer NOT NULL,
    reviewer text NOT NULL,
    asker text NOT NULL,
    department text NOT NULL,
    is_open boolean DEFAULT true NOT NULL,
    created_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    mailed_at timestamp(3) with time zone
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
    state text DEFAULT 'queued'::text NOT NULL,
    workflow text,
    pool text NOT NULL,
    lane text,
    rerun_of text,
    open_jobs integer DEFAULT 0 NOT NULL,
    steps text NOT NULL,
    error text,
    first_id text,
    early_inputs integer DEFAULT 0 NOT NULL,
    early_bytes integer DEFAULT 0 NOT NULL
);
CREATE TABLE public.scim_groups (
    id text NOT NULL,
    display_name text NOT NULL,
    external_id text,
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    updated_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.scim_members (
    group_id text NOT NULL,
    user_id text NOT NULL
);
CREATE TABLE public.scim_users (
    id text NOT NULL,
    user_name text NOT NULL,
    external_id text,
    address text NOT NULL,
    user_slug text NOT NULL,
    resource text NOT NULL,
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    updated_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.service_calls (
    run_id text NOT NULL,
    step text NOT NULL,
    item integer NOT NULL,
    round integer NOT NULL,
    id text NOT NULL,
    owner text NOT NULL,
    request text,
    request_hash text,
    ordinal integer NOT NULL,
    idempotency_key text,
    answer text,
    error text,
    failures integer DEFAULT 0 NOT NULL,
    last_status integer,
    tries integer DEFAULT 0 NOT NULL,
    fence integer DEFAULT 0 NOT NULL,
    next_at timestamp(3) with time zone,
    created_at timestamp(3) with time zone DEFAULT now() NOT NULL
);
CREATE TABLE public.services (
    name text NOT NULL,
    definition text NOT NULL,
    secret text,
    header_values text,
    secrets_changed_at timestamp(3) with time zone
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
CREATE TABLE public.sign_on_identities (
    issuer text NOT NULL,
    subject text NOT NULL,
    user_slug text NOT NULL,
    address text NOT NULL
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
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    department text
);
CREATE TABLE public.trial_rows (
    trial_id text NOT NULL,
    number integer NOT NULL,
    endpoint text NOT NULL,
    custom_id text,
    bodies text,
    expected text,
    source_id text,
    source_user text,
    source_department text,
    weight double precision DEFAULT 1 NOT NULL,
    forgetting integer DEFAULT 0 NOT NULL,
    answers text DEFAULT '[]'::text NOT NULL,
    gap integer DEFAULT 0 NOT NULL
);
CREATE TABLE public.trials (
    id text NOT NULL,
    route text,
    design text NOT NULL,
    stage text DEFAULT 'answering'::text NOT NULL,
    done_rows integer DEFAULT 0 NOT NULL,
    findings text,
    error text
);
CREATE TABLE public.upstream_batches (
    id text NOT NULL,
    stage text NOT NULL,
    destination text NOT NULL,
    family text NOT NULL,
    fence integer DEFAULT 0 NOT NULL,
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
    senders text[] DEFAULT ARRAY[]::text[],
    tries integer DEFAULT 0 NOT NULL,
    misses integer DEFAULT 0 NOT NULL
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
    password_hash text,
    granted_departments text[] DEFAULT ARRAY[]::text[],
    signed_in_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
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
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    fence integer DEFAULT 0 NOT NULL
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
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    credentials_key text,
    reach_departments text[] DEFAULT ARRAY[]::text[],
    reach_key_id text,
    has_key_reach boolean DEFAULT false NOT NULL
);
CREATE TABLE public.workflows (
    name text NOT NULL,
    version integer NOT NULL,
    definition text,
    created_at timestamp(3) with time zone DEFAULT now() NOT NULL,
    department text
);
ALTER TABLE ONLY public.run_wakeups ALTER COLUMN id SET DEFAULT nextval('public.run_wakeups_id_seq'::regclass);
INSERT INTO public._prisma_migrations VALUES ('b8103b20-ed31-4683-974a-6b195ee393dc', '7292b3e643fbd012ccc1f56a379f01fa7f81fb38253acc01f51dd8f9accdcbe7', '2027-01-02 13:39:04.586319+00', '20261221000000_core', NULL, NULL, '2027-01-02 13:39:04.586319+00', 1);
INSERT INTO public._prisma_migrations VALUES ('996e3ac0-14f4-4bfb-9df9-7cb40d50b9a0', '221d58086ae5a08770da12c6f269c2d60a57e454153896b6114947c3d5334fb9', '2027-01-02 13:39:04.624303+00', '20261221010000_batches_and_webhooks', NULL, NULL, '2027-01-02 13:39:04.624303+00', 1);
INSERT INTO public._prisma_migrations VALUES ('b837b1c6-78cc-4f64-a0db-80dd7525a1c9', '5030efd3b84b8a6ad16edcf7aabda7108faf4b970360f84d30928c792e27fae9', '2027-01-02 13:39:04.646049+00', '20261221020000_routing_and_limits', NULL, NULL, '2027-01-02 13:39:04.646049+00', 1);
INSERT INTO public._prisma_migrations VALUES ('143f2a92-692a-4e52-93df-7659abbdab44', '35fd9a2f1db81494d79c39f79e02c165b4ebdae6e6013b7f58236332ce345e7e', '2027-01-02 13:39:04.658044+00', '20261221030000_console', NULL, NULL, '2027-01-02 13:39:04.658044+00', 1);
INSERT INTO public._prisma_migrations VALUES ('b205edfe-1291-4dfd-a4e0-3914797facf4', '1db0443a80b3a824bf8d5ec87529970d7ee8d5e12782c2355726dcdd4cd52a5b', '2027-01-02 13:39:04.671816+00', '20261221040000_route_steps', NULL, NULL, '2027-01-02 13:39:04.671816+00', 1);
INSERT INTO public._prisma_migrations VALUES ('1a38084b-32e7-46cf-93eb-c012e194a9c3', '2dae876bc57271aab9103a521d86159bc9dabf50fd97d092aaa0414be52d4bed', '2027-01-02 13:39:04.674862+00', '20261221050000_lean_job_rows', NULL, NULL, '2027-01-02 13:39:04.674862+00', 1);
INSERT INTO public._prisma_migrations VALUES ('786c15ab-34b3-4ac4-9d5f-d686ed244353', 'e836ee900ad2d07a1792ffcf3315203808b0e3c6b5c18df1f28f481ad33f6798', '2027-01-02 13:39:04.677631+00', '20261221060000_retention', NULL, NULL, '2027-01-02 13:39:04.677631+00', 1);
INSERT INTO public._prisma_migrations VALUES ('d77d12ab-a912-423e-9087-7b6a094afbf4', '81b324c9c185e67f76ca1f826cbe664b03eefa4aa4ac26d909e475641f8e60e5', '2027-01-02 13:39:04.683028+00', '20261223000000_forwarded_headers', NULL, NULL, '2027-01-02 13:39:04.683028+00', 1);
INSERT INTO public._prisma_migrations VALUES ('f6514866-5a60-4aa0-a473-53de8039d95e', '57cccd3b678f96cf020339149d587f19b35e3df2af57ef256b787ad7a0e4761a', '2027-01-02 13:39:04.684047+00', '20261223010000_one_way_to_wait', NULL, NULL, '2027-01-02 13:39:04.684047+00', 1);
INSERT INTO public._prisma_migrations VALUES ('ce781a0c-c0f9-49be-ac3c-26a34f44d119', 'd03c1d52685bd6dcd8ec20213faeae4641615f093ee194c09288b694434063cc', '2027-01-02 13:39:04.687161+00', '20261223020000_reach', NULL, NULL, '2027-01-02 13:39:04.687161+00', 1);
INSERT INTO public._prisma_migrations VALUES ('f3da9213-acf4-4699-a274-2a63ec628650', '45bd294d40b22b614060a0adffd84b132cd1b550528affe1d81ca6d4fc3ab7b9', '2027-01-02 13:39:04.688611+00', '20261223020010_reach_of_old_rows', NULL, NULL, '2027-01-02 13:39:04.688611+00', 1);
INSERT INTO public._prisma_migrations VALUES ('3c4b21e2-10b3-495d-a86d-4a0a9cb8c2ee', 'e7b7afb49c40934002becddfbe0f2cf0cc45c1e25c88b1592b786ac683981ea1', '2027-01-02 13:39:04.690512+00', '20261223020020_file_department_required', NULL, NULL, '2027-01-02 13:39:04.690512+00', 1);
INSERT INTO public._prisma_migrations VALUES ('482c616c-2025-41c1-8f82-28ac8bab6873', 'b51a1e4990e8975f9127d288b4091c89f0255c11a3bfc37a6e8430de4c4749ca', '2027-01-02 13:39:04.693015+00', '20261223020030_files_by_department', NULL, NULL, '2027-01-02 13:39:04.693015+00', 1);
INSERT INTO public._prisma_migrations VALUES ('106f8598-1af8-46e5-9ed6-547f572633bb', 'fc557194ab7f5d4a9e2b48977445af9b7e231bdc43755595e284fda2b41a3e3a', '2027-01-02 13:39:04.693286+00', '20261223020100_content_left_behind', NULL, NULL, '2027-01-02 13:39:04.693286+00', 1);
INSERT INTO public._prisma_migrations VALUES ('2cedc2fb-447c-4d5c-88c9-c8d66a12d2dd', '281964a5074a5db0d252555021f58ad49683fde10d4507fd41c07604741db4ce', '2027-01-02 13:39:04.694527+00', '20261223020200_reconciliation', NULL, NULL, '2027-01-02 13:39:04.694527+00', 1);
INSERT INTO public._prisma_migrations VALUES ('67fe1588-ff97-4f66-9d6a-56f0cad8d93f', '7c57a762e5ec6249c89dcc238c278beed63bfc0f72163af7c5d2219945a8f548', '2027-01-02 13:39:04.701797+00', '20261223020300_tags', NULL, NULL, '2027-01-02 13:39:04.701797+00', 1);
INSERT INTO public._prisma_migrations VALUES ('270cc46b-a7ac-4bb6-9713-ee4792181595', '39269aaadb5177dbf3c05735a2afcbc5a42d55332fc8998a9fd67b06615a74ef', '2027-01-02 13:39:04.703232+00', '20261223020310_tag_balances', NULL, NULL, '2027-01-02 13:39:04.703232+00', 1);
INSERT INTO public._prisma_migrations VALUES ('18222bfd-26af-425e-bf62-aa6fac0d6277', 'a1f4eb30056cb3d927786dbaefbb29411bb454e7463bdf4a2323e3d514254db6', '2027-01-02 13:39:04.704436+00', '20261223030000_smaller_holds', NULL, NULL, '2027-01-02 13:39:04.704436+00', 1);
INSERT INTO public._prisma_migrations VALUES ('30194f34-ca8e-4ecf-82c6-412200cab377', '9d97be560377c1b833dba8250b74152eb1af12a03736d039b26c66ae9116f35e', '2027-01-02 13:39:04.710962+00', '20261224000000_processes', NULL, NULL, '2027-01-02 13:39:04.710962+00', 1);
INSERT INTO public._prisma_migrations VALUES ('b71a6d9f-83d3-4ce6-a789-142acac61e5c', 'a70bc9f76d5adaa5d9e40366a9edac42633df55a6611c63c55e55f05692ed915', '2027-01-02 13:39:04.713834+00', '20261224010000_replaced_key_secrets', NULL, NULL, '2027-01-02 13:39:04.713834+00', 1);
INSERT INTO public._prisma_migrations VALUES ('d618972b-ae51-4005-b6f1-a4b9b30e67c4', '921324dcf724f91e4f98de5e936e79ed93d4ac8ae9b24d67e8d699204dbb61a2', '2027-01-02 13:39:04.716914+00', '20261224020000_economy_lane', NULL, NULL, '2027-01-02 13:39:04.716914+00', 1);
INSERT INTO public._prisma_migrations VALUES ('762a4436-5cc1-44c2-aede-e3e7b2361bcf', '7d151de90745d741d72cc90ce2e0463df8464870c06942b3cd0b6ebb6230d1b5', '2027-01-02 13:39:04.726223+00', '20261224030000_people', NULL, NULL, '2027-01-02 13:39:04.726223+00', 1);
INSERT INTO public._prisma_migrations VALUES ('2bac64b0-fb49-4dce-bd54-8c08c7b0a066', '129abc3ce29272d06ec2062fb37385d7fa7707a1f90f64caaba25ad4c00f7f65', '2027-01-02 13:39:04.737188+00', '20261224030010_users_by_address', NULL, NULL, '2027-01-02 13:39:04.737188+00', 1);
INSERT INTO public._prisma_migrations VALUES ('781aa635-79bc-4743-85ae-d056a556b0ca', 'f9a2eb121dd0b9045bd3cfa08005e5fc6da90120cc304fb42b54ad4db79c7b72', '2027-01-02 13:39:04.737498+00', '20261224030020_last_use_of_old_keys', NULL, NULL, '2027-01-02 13:39:04.737498+00', 1);
INSERT INTO public._prisma_migrations VALUES ('02fad886-dad4-4c78-adb0-7d4d510b8787', '69df29184cdb24830e42f7869030e39e49dde6c10777b93ddfe52ae81f69bb4f', '2027-01-02 13:39:04.738634+00', '20261224030100_job_costs', NULL, NULL, '2027-01-02 13:39:04.738634+00', 1);
INSERT INTO public._prisma_migrations VALUES ('d1533dbe-c3b3-4504-8ad3-22973a3b41eb', 'd587985716b57700b8a191033c7f3ebd2df277e06d77f0c1f275bda6f428142d', '2027-01-02 13:39:04.746005+00', '20261224030200_sheets', NULL, NULL, '2027-01-02 13:39:04.746005+00', 1);
INSERT INTO public._prisma_migrations VALUES ('5eb0ef57-a817-45e6-8a15-19175f1c806c', 'd0a03c011905e49a19ca228b1136453820cc645e3a185a53a253474aea09e7ba', '2027-01-02 13:39:04.747237+00', '20261224040000_media', NULL, NULL, '2027-01-02 13:39:04.747237+00', 1);
INSERT INTO public._prisma_migrations VALUES ('1004dfe1-1046-4cee-bba9-ad55875df13b', 'e5e2d654cb1152e89515a1b9f179f7a10c14a4eea81cc1b173455b44fb0d5941', '2027-01-02 13:39:04.756739+00', '20261224040010_files_by_job', NULL, NULL, '2027-01-02 13:39:04.756739+00', 1);
INSERT INTO public._prisma_migrations VALUES ('2347f51a-e761-49c5-b658-fc35f2d664d4', 'f386ccdb53a3e0f51560d0f96e7c1aff6feaf90cb8a3c802fb4f92ecffcea318', '2027-01-02 13:39:04.757019+00', '20261224050000_workflows', NULL, NULL, '2027-01-02 13:39:04.757019+00', 1);
INSERT INTO public._prisma_migrations VALUES ('450f40b2-2e7d-4657-a3c9-61963cfcdfda', '720f493247dbd6a4150a5a843dd1dbaafd91cfa623d2e69ee20e6fe4b6e8b1f2', '2027-01-02 13:39:04.775126+00', '20261224060000_request_pieces', NULL, NULL, '2027-01-02 13:39:04.775126+00', 1);
INSERT INTO public._prisma_migrations VALUES ('e26c15b7-e428-42ad-b7ef-fa5b298901dd', 'b839192cccd5a40677ada53adde7e9a9ba99ab3527d32f06eebba169569279fe', '2027-01-02 13:39:04.778079+00', '20261224060100_upkeep', NULL, NULL, '2027-01-02 13:39:04.778079+00', 1);
INSERT INTO public._prisma_migrations VALUES ('b3b8af17-9fc7-4611-b8f1-df1db964ab10', '2107c35e0000d8369b368f2d3ee658f7372496777b1eef5d8a16c6e2dcfef7b8', '2027-01-02 13:39:04.781088+00', '20261224060200_upstream_batch_senders', NULL, NULL, '2027-01-02 13:39:04.781088+00', 1);
INSERT INTO public._prisma_migrations VALUES ('b2ea55f3-7ca5-45a9-a786-fdda91de636d', '0e75e2482a261d0eaa89b3df318f1e8e2baa3ca41da6b0ba9eed6f4ce7cff27b', '2027-01-02 13:39:04.781986+00', '20261225000000_crash_counts', NULL, NULL, '2027-01-02 13:39:04.781986+00', 1);
INSERT INTO public._prisma_migrations VALUES ('405b36bd-d112-4f3d-b302-8bb1534e5401', 'ffbc3ff19c93a57dff1cce9efe4b67f4e25a47296246d4f21367c851414034dd', '2027-01-02 13:39:04.785257+00', '20261225010000_grace_after_gaps', NULL, NULL, '2027-01-02 13:39:04.785257+00', 1);
INSERT INTO public._prisma_migrations VALUES ('c926d3bc-67e3-454b-85ae-a8ebab979ff0', 'e36d529577c82a6499ebac9169411d8cfa6679fcc215112040eaaa74d27475be', '2027-01-02 13:39:04.786175+00', '20261225020000_remains_of_groups', NULL, NULL, '2027-01-02 13:39:04.786175+00', 1);
INSERT INTO public._prisma_migrations VALUES ('1f77af08-43c2-4be8-bc97-01fb148aaab6', '431ca3a93eb103aebd026a1bce2b5f085af1d5b58fe7a328e6e260f3a7e62ca2', '2027-01-02 13:39:04.787824+00', '20261230000000_one_engine_breaking', NULL, NULL, '2027-01-02 13:39:04.787824+00', 1);
INSERT INTO public._prisma_migrations VALUES ('36e1fa23-c58a-4aef-a92c-2cb031d3cdc6', 'c79ec53dc8bd1048272d1d637a516367c978562836956378b972d2d6e6f96c4d', '2027-01-02 13:39:04.833753+00', '20261231000000_alert_marks', NULL, NULL, '2027-01-02 13:39:04.833753+00', 1);
INSERT INTO public._prisma_migrations VALUES ('a16f64bf-23fc-4ca9-9b05-5965aa1dcc64', '99e8cf9a83c9fe46c96ee331f21078eb12ebb34116f0ecc538453c1cc3e343f6', '2027-01-02 13:39:04.835262+00', '20261231010000_who_may_call', NULL, NULL, '2027-01-02 13:39:04.835262+00', 1);
INSERT INTO public._prisma_migrations VALUES ('9a49d0d9-5466-4084-a020-734ea60ea9ec', '43023aee6d6c8be8dcc6431ac4cb5f513db876751776ddb9204b81dc1dfe3604', '2027-01-02 13:39:04.860328+00', '20261231010010_other_upstream_days', NULL, NULL, '2027-01-02 13:39:04.860328+00', 1);
INSERT INTO public._prisma_migrations VALUES ('86e0c1a1-c101-4190-bae9-401f39f45613', '53a490f7df64be2c6eafc2f0228a7d000c0a3d9da450b0013f1f242004bd36cf', '2027-01-02 13:39:04.86174+00', '20270101000000_kept_answers', NULL, NULL, '2027-01-02 13:39:04.86174+00', 1);
INSERT INTO public._prisma_migrations VALUES ('141c221d-d30d-4f59-be65-df1c883e1b8d', 'a1493782e9ffc9783fdb2ab2099b92b2855bc5fe5c9099d1df2768bdaea252eb', '2027-01-02 13:39:04.865525+00', '20270101010000_increases', NULL, NULL, '2027-01-02 13:39:04.865525+00', 1);
INSERT INTO public._prisma_migrations VALUES ('3c7715b3-7caa-4981-82ae-bb1da2f0f4ed', 'bbf7328ab4df0e2ab6a8b1a6ac8408500180b9dcd9bc7f5e46785b5cef357c97', '2027-01-02 13:39:04.866965+00', '20270101020000_replays_and_retries', NULL, NULL, '2027-01-02 13:39:04.866965+00', 1);
INSERT INTO public._prisma_migrations VALUES ('1d2b6e15-4ec7-4776-a374-8ec4c4af8992', 'b01b7588c57cc57e06cffcb7a41eb0e5cf3b1583c54f975bcbae3c7bc5bfd20a', '2027-01-02 13:39:04.870473+00', '20270102000000_checked_answers', NULL, NULL, '2027-01-02 13:39:04.870473+00', 1);
INSERT INTO public._prisma_migrations VALUES ('54beface-6c99-4f5d-8f6a-90eca4bcea70', 'cff958ffe2943e8b926878d626fb6de215b1fd0296c2e7e68d72353f41326c81', '2027-01-02 13:39:04.872693+00', '20270102000010_reuse_and_deadlines', NULL, NULL, '2027-01-02 13:39:04.872693+00', 1);
INSERT INTO public._prisma_migrations VALUES ('af2433a1-c9fc-4f4b-8c8d-2edcd6051bbc', '6181fc1493f82857405b51cac5e7c0e5a7f698a4e79657ba5e8546e20ae61230', '2027-01-02 13:39:04.876652+00', '20270102000020_jobs_by_digest', NULL, NULL, '2027-01-02 13:39:04.876652+00', 1);
INSERT INTO public._prisma_migrations VALUES ('186c2e32-6a8f-45eb-9958-5d48f8027064', '92201e64c4dc1f3c3d3747aa75f64cfd5598ce6ef58ba0717b6dc2e6e3c1ea51', '2027-01-02 13:39:04.878718+00', '20270102000030_lines_by_digest', NULL, NULL, '2027-01-02 13:39:04.878718+00', 1);
INSERT INTO public._prisma_migrations VALUES ('7e9f7ed1-9c49-45e2-ad64-cb6bbd4f439c', '96895f94361937be88272f2181bbcb6a5d03cc74a3f0ffd89e88655caa375842', '2027-01-02 13:39:04.879057+00', '20270102010000_documents', NULL, NULL, '2027-01-02 13:39:04.879057+00', 1);
INSERT INTO public._prisma_migrations VALUES ('18197fef-bcde-4a03-8471-4df4b0bed315', 'e6d4f0f9014235f1479562714ed66c27776192d6fb8f160f9311e0a02de1c7c7', '2027-01-02 13:39:04.881521+00', '20270102010010_files_by_digest', NULL, NULL, '2027-01-02 13:39:04.881521+00', 1);
INSERT INTO public._prisma_migrations VALUES ('45609900-e006-4a81-b0cc-46f31a142c38', 'e5b2092f61bf564a8892b866885f507fdcb9c6976a9d0f862418e007ff78ac74', '2027-01-02 13:39:04.881798+00', '20270102030000_trials', NULL, NULL, '2027-01-02 13:39:04.881798+00', 1);
INSERT INTO public._prisma_migrations VALUES ('e3c6c748-46f8-4733-bfeb-d5d9fad4ca6f', '5da47a41a71ad5d03581b0f443cd80c757a1e80c5f8f4d8e2d42b37e3f20b6b4', '2027-01-02 13:39:04.889794+00', '20270102100000_collections', NULL, NULL, '2027-01-02 13:39:04.889794+00', 1);
INSERT INTO public._prisma_migrations VALUES ('90c63812-0633-41f5-8cb7-a5e9668aebbb', '47498739c8925ef4bf80bc8321c8090899c19e652ae47e492571a4847bdca54c', '2027-01-02 13:39:04.901632+00', '20270102110000_services', NULL, NULL, '2027-01-02 13:39:04.901632+00', 1);
INSERT INTO public._prisma_migrations VALUES ('71ea29fd-d0f8-4891-b435-1816c586e731', '742d57f0bc1354953733dcce9623ad25d1efaa60d6a9c4bba3e93de70d2065d9', '2027-01-02 13:39:04.909333+00', '20270102120000_workflows_that_act', NULL, NULL, '2027-01-02 13:39:04.909333+00', 1);
INSERT INTO public._prisma_migrations VALUES ('d692ec90-49b0-49c4-ad3a-c93b33855cb6', 'ca21419ebdb54fafc2c472ba4b404798993d0da8893cc0ab6d4b177a84b59d76', '2027-01-02 13:39:04.914129+00', '20270102130000_events', NULL, NULL, '2027-01-02 13:39:04.914129+00', 1);
INSERT INTO public._prisma_migrations VALUES ('5dba04bf-c158-4c71-bd83-bff4764d2f58', 'baccd37f4fd9375107926664a9d21324ee8e27586518a7242b99ee3fe8a640e4', '2027-01-02 13:39:04.922032+00', '20270102130010_jobs_by_reference', NULL, NULL, '2027-01-02 13:39:04.922032+00', 1);
INSERT INTO public._prisma_migrations VALUES ('4fb359cb-40dc-4b37-8b25-20554e930d34', '0c84a79c82b2524ab355e321c20645efe75ae313a079d9990cfef07bd3744f82', '2027-01-02 13:39:04.923751+00', '20270102130020_failed_deliveries', NULL, NULL, '2027-01-02 13:39:04.923751+00', 1);
INSERT INTO public._prisma_migrations VALUES ('9330274a-57ad-4135-9787-4bfc221cd2f6', '8d335f492d2bcb5901d574e434041e31a73a09e66841ae1784374e125fad74b1', '2027-01-02 13:39:04.923999+00', '20270102140000_job_terms', NULL, NULL, '2027-01-02 13:39:04.923999+00', 1);
INSERT INTO public._prisma_migrations VALUES ('ca2f717f-d864-43f7-8a07-568ce7eaf707', 'e2fb46db471e1312841ba14df1723021f1bf9562573f912c461a4e321b48a2af', '2027-01-02 13:39:04.925099+00', '20270102140010_requests', NULL, NULL, '2027-01-02 13:39:04.925099+00', 1);
INSERT INTO public._prisma_migrations VALUES ('18372eb8-68f4-460d-9f6e-3be085837294', 'b5ecabec268fbf18f9d3dc7948471f1537bcfdd6307eb356daa960d01f64ec7c', '2027-01-02 13:39:04.933265+00', '20270102140020_jobs_by_client_request', NULL, NULL, '2027-01-02 13:39:04.933265+00', 1);
INSERT INTO public._prisma_migrations VALUES ('4fd0ea99-f5ff-452d-b0c3-73ab6af501cd', '9cb533cfcbdb8eaec22dfc74cae440f80b4b4390f3a0dc9a7cd7dfbfbf4d7201', '2027-01-02 13:39:04.935187+00', '20270102140030_jobs_by_client_trace', NULL, NULL, '2027-01-02 13:39:04.935187+00', 1);
INSERT INTO public._prisma_migrations VALUES ('d6bb9ae4-4bfc-4a97-bdfc-15aa9cffa134', '44c525330eec21e307cd15ad15685dbddb8d7b5f11980d279763913eff6d37aa', '2027-01-02 13:39:04.935474+00', '20270102150000_webhook_reach', NULL, NULL, '2027-01-02 13:39:04.935474+00', 1);
INSERT INTO public.api_keys VALUES ('key_01a2d6a016d00000535004f88eac47ab', 'first-user', NULL, '40129ff560f4c3172b5ea5b7735486e8d19c4789457694fafdec866a10f2788d', '5ab1', '2027-01-02 13:39:05.554+00', NULL, '{}', NULL, 'default', 'admin', NULL, NULL, 'secret', false, NULL);
INSERT INTO public.api_keys VALUES ('key_01a2d6a017bf0000e24883958e90d9f2', 'user-3', NULL, '6c629403cde55674f051be05739e218c752cdc7b4c184679abca061e24aa87c2', '316c', '2027-01-02 13:39:05.79+00', '2027-01-02 13:39:05.802+00', '{}', NULL, 'department-1', 'admin', NULL, NULL, 'secret', false, NULL);
INSERT INTO public.api_keys VALUES ('key_01a2d6a0177b00008ce6a8e9f0c9e261', 'user-2', NULL, '8cb5d9356cdd1b71146e702242ea5893a02812584cac41261fe6fac9f2686a4d', 'e46b', '2027-01-02 13:39:05.713+00', NULL, '{}', NULL, 'department-1', 'admin', NULL, '2027-01-02 13:39:06.051+00', 'secret', false, NULL);
INSERT INTO public.api_keys VALUES ('key_01a2d6a027640000153e0775fdc6fc5e', 'user-4', NULL, 'f0d5a10cb0191610ab9e40813c296d41bf1d98d26fbbb05792ab57ab0053c002', 'd817', '2027-01-02 13:39:09.794+00', NULL, '{}', NULL, 'unfinished', 'admin', NULL, '2027-01-02 13:39:09.931+00', 'secret', false, NULL);
INSERT INTO public.attempts VALUES ('job_01a2d6a018c200005935b41d01adf16d', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-91f4daba-02ae-4499-b5df-0f764547415c', 13, 13, 0, 0, 188700, 9750, 'confirmed', NULL, '2027-01-02 13:39:06.073+00', '2027-01-02 13:39:06.094+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 0, 0);
INSERT INTO public.attempts VALUES ('job_01a2d6a018fa000030765267fdd5cb06', 1, 'openai/text-embedding-3-small', NULL, 'Simulator', 'gen-dbcf7e39-2794-46b4-878c-58ff882fc3d6', 2, 0, 0, 0, 1140, 40, 'confirmed', NULL, '2027-01-02 13:39:06.119+00', '2027-01-02 13:39:06.13+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 0, 0);
INSERT INTO public.attempts VALUES ('job_01a2d6a0191b0000420924dc98261afa', 1, 'openai/gpt-4o-mini', 'kept', 'Simulator', 'gen-d348f2cb-57c2-47ec-8015-c044f62280b8', 10, 11, 0, 0, 189450, 8100, 'confirmed', NULL, '2027-01-02 13:39:06.144+00', '2027-01-02 13:39:06.154+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 0, 0);
INSERT INTO public.attempts VALUES ('job_01a2d6a0194500003fbd0efea6fe93e0', 1, 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 186750, 0, 'confirmed', '{"message":"Simulated failure","type":"server_error","param":null,"code":"upstream_error","status":502,"upstream":"{\"message\":\"Simulated failure\"}"}', '2027-01-02 13:39:06.188+00', '2027-01-02 13:39:06.198+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 0, 0);
INSERT INTO public.attempts VALUES ('job_01a2d6a0194500003fbd0efea6fe93e0', 2, 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 186750, 0, 'confirmed', '{"message":"Simulated failure","type":"server_error","param":null,"code":"upstream_error","status":502,"upstream":"{\"message\":\"Simulated failure\"}"}', '2027-01-02 13:39:06.21+00', '2027-01-02 13:39:06.213+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 0, 0);
INSERT INTO public.attempts VALUES ('job_01a2d6a0194500003fbd0efea6fe93e0', 3, 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 186750, 0, 'confirmed', '{"message":"Simulated failure","type":"server_error","param":null,"code":"upstream_error","status":502,"upstream":"{\"message\":\"Simulated failure\"}"}', '2027-01-02 13:39:06.232+00', '2027-01-02 13:39:06.235+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 0, 0);
INSERT INTO public.attempts VALUES ('job_01a2d6a0194500003fbd0efea6fe93e0', 4, 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 186750, 0, 'confirmed', '{"message":"Simulated failure","type":"server_error","param":null,"code":"upstream_error","status":502,"upstream":"{\"message\":\"Simulated failure\"}"}', '2027-01-02 13:39:06.273+00', '2027-01-02 13:39:06.277+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 0, 0);
INSERT INTO public.attempts VALUES ('job_01a2d6a0194500003fbd0efea6fe93e0', 5, 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 186750, 0, 'confirmed', '{"message":"Simulated failure","type":"server_error","param":null,"code":"upstream_error","status":502,"upstream":"{\"message\":\"Simulated failure\"}"}', '2027-01-02 13:39:06.343+00', '2027-01-02 13:39:06.347+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 0, 0);
INSERT INTO public.attempts VALUES ('line_01a2d6a01a0a000069d62ed95877209b_000001', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-ce60ea77-16d5-4098-855f-0ea70cd693e4', 11, 12, 0, 0, 187500, 8850, 'confirmed', NULL, '2027-01-02 13:39:06.476+00', '2027-01-02 13:39:06.488+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 0, 0);
INSERT INTO public.attempts VALUES ('line_01a2d6a01a0a000069d62ed95877209b_000002', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-e0701a4f-c750-494a-9ff5-2788c8282b9f', 11, 12, 0, 0, 187500, 8850, 'confirmed', NULL, '2027-01-02 13:39:06.476+00', '2027-01-02 13:39:06.495+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 0, 0);
INSERT INTO public.attempts VALUES ('line_01a2d6a01a0a000069d62ed95877209b_000003', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-ebdad93d-ecc8-4990-a1d0-460987de0d76', 11, 12, 0, 0, 187500, 8850, 'confirmed', NULL, '2027-01-02 13:39:06.476+00', '2027-01-02 13:39:06.495+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 0, 0);
INSERT INTO public.attempts VALUES ('line_01a2d6a01a0a000069d62ed95877209b_000004', 1, 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 186900, 0, 'confirmed', '{"message":"Simulated failure","type":"invalid_request_error","param":null,"code":"upstream_rejected","status":400,"upstream":"{\"message\":\"Simulated failure\"}"}', '2027-01-02 13:39:06.476+00', '2027-01-02 13:39:06.495+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 0, 0);
INSERT INTO public.attempts VALUES ('job_01a2d6a01b57000047ff797598ef9d05', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-3cde6f7d-66f0-43e8-84b3-bb293bc3ab3f', 12008, 49, 0, 0, 7385850, 1830600, 'confirmed', NULL, '2027-01-02 13:39:06.722+00', '2027-01-02 13:39:06.727+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 0, 0);
INSERT INTO public.attempts VALUES ('job_01a2d6a01b6f000099da4673b8f9d85f', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-batch-c4e7cb27-ef78-4868-83b5-8eb0ece00991', 9, 11, 0, 0, 93300, 3975, 'confirmed', NULL, '2027-01-02 13:39:06.744+00', '2027-01-02 13:39:08.502+00', NULL, 'openrouter', 'primary', NULL, NULL, 'batch', 3975, 0, 0);
INSERT INTO public.attempts VALUES ('job_01a2d6a0225c000034026fefa3f25f90', 1, 'openai/gpt-4o-mini-tts', NULL, 'Simulator', 'gen-878e1ff4-e0a2-42d6-9edd-315110e66c40', 0, 0, 0, 0, 16500, 13200, 'confirmed', NULL, '2027-01-02 13:39:08.522+00', '2027-01-02 13:39:08.536+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 1, 1);
INSERT INTO public.attempts VALUES ('job_01a2d6a0248b0000e2c998172f1824a8', 1, 'openai/gpt-4o-mini', NULL, NULL, 'gen-6b893b3d-43eb-4cb8-9a33-a47731648e4a', 2, 11, 0, 0, 152850, 6900, 'confirmed', NULL, '2027-01-02 13:39:09.072+00', '2027-01-02 13:39:09.078+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 0, 0);
INSERT INTO public.attempts VALUES ('job_01a2d6a024980000a0b0df6e3488f1a6', 1, 'openai/gpt-4o-mini', NULL, NULL, 'gen-2875624c-9065-4f33-a52d-8556bea1f1ab', 95, 11, 0, 0, 10005300, 20850, 'confirmed', NULL, '2027-01-02 13:39:09.087+00', '2027-01-02 13:39:09.093+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 0, 0);
INSERT INTO public.attempts VALUES ('run_01a2d6a0253a0000a4d0302a2c946027_000001', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-539e51b0-cf67-4c4f-a440-98ab2ca74af0', 9, 11, 0, 0, 186600, 7950, 'confirmed', NULL, '2027-01-02 13:39:09.282+00', '2027-01-02 13:39:09.285+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 0, 0);
INSERT INTO public.attempts VALUES ('run_01a2d6a025760000d5fb8cec97626766_000001', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-ceb44ee8-81cf-4e1f-939d-0314cb9e2b9d', 9, 11, 0, 0, 186600, 7950, 'confirmed', NULL, '2027-01-02 13:39:09.32+00', '2027-01-02 13:39:09.322+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 0, 0);
INSERT INTO public.attempts VALUES ('job_01a2d6a025eb000039ca5e21fe50cfeb', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-4e3c2ab2-df18-4920-830d-2683439f7689', 1026, 11, 0, 0, 5698750, 160500, 'confirmed', NULL, '2027-01-02 13:39:09.431+00', '2027-01-02 13:39:09.442+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 0, 0);
INSERT INTO public.attempts VALUES ('job_01a2d6a0262000001f511180f20939ef', 1, 'openai/text-embedding-3-small', NULL, 'Simulator', 'gen-535b4b52-c3b7-45b1-a60f-1324183cdf60', 3, 0, 0, 0, 2020, 60, 'confirmed', NULL, '2027-01-02 13:39:09.479+00', '2027-01-02 13:39:09.482+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 0, 0);
INSERT INTO public.attempts VALUES ('run_01a2d6a026670000ec403662cacbb309_000001', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-9ffecc61-469e-4320-9ede-8d225c64f953', 33, 1, 0, 0, 202200, 5550, 'confirmed', NULL, '2027-01-02 13:39:09.567+00', '2027-01-02 13:39:09.571+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 0, 0);
INSERT INTO public.attempts VALUES ('run_01a2d6a026670000ec403662cacbb309_000002', 1, 'openai/text-embedding-3-small', NULL, 'Simulator', 'gen-44091f3d-a3e0-4dcc-8ea7-454f2995272a', 3, 0, 0, 0, 2020, 60, 'confirmed', NULL, '2027-01-02 13:39:09.59+00', '2027-01-02 13:39:09.593+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 0, 0);
INSERT INTO public.attempts VALUES ('run_01a2d6a026670000ec403662cacbb309_000003', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-800ffb08-6861-46ee-813b-ce5475abc81f', 102, 11, 0, 0, 243450, 21900, 'confirmed', NULL, '2027-01-02 13:39:09.613+00', '2027-01-02 13:39:09.617+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 0, 0);
INSERT INTO public.attempts VALUES ('trial_01a2d6a026ce0000431ae5851097fcf7_000002', 1, 'openai/gpt-4.1-nano', NULL, 'Simulator', 'gen-2e6642e2-a742-4937-8af6-5eeeafaece62', 11, 12, 0, 0, 125100, 5900, 'confirmed', NULL, '2027-01-02 13:39:09.668+00', '2027-01-02 13:39:09.671+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 0, 0);
INSERT INTO public.attempts VALUES ('trial_01a2d6a026ce0000431ae5851097fcf7_000004', 1, 'openai/gpt-4.1-nano', NULL, 'Simulator', 'gen-ce80cd89-8201-43a0-aca3-784fe2b676e3', 11, 12, 0, 0, 125100, 5900, 'confirmed', NULL, '2027-01-02 13:39:09.668+00', '2027-01-02 13:39:09.672+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 0, 0);
INSERT INTO public.attempts VALUES ('line_01a2d6a027f90000e501f28dc0088358_000001', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-bc7ca5d7-dc8e-432d-a9b5-c0ce6a41bb7c', 9, 11, 0, 0, 186600, 7950, 'confirmed', NULL, '2027-01-02 13:39:10.06+00', '2027-01-02 13:39:10.064+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 0, 0);
INSERT INTO public.attempts VALUES ('line_01a2d6a027f90000e501f28dc0088358_000002', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-f820eb44-6aaa-4345-9b6b-c912b781c930', 9, 11, 0, 0, 186600, 7950, 'confirmed', NULL, '2027-01-02 13:39:10.06+00', '2027-01-02 13:39:10.066+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 0, 0);
INSERT INTO public.attempts VALUES ('line_01a2d6a027f90000e501f28dc0088358_000003', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-954e47d3-b806-4230-b230-053f87b7a6d8', 9, 11, 0, 0, 186600, 7950, 'confirmed', NULL, '2027-01-02 13:39:10.06+00', '2027-01-02 13:39:10.066+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 0, 0);
INSERT INTO public.attempts VALUES ('line_01a2d6a027f90000e501f28dc0088358_000004', 1, 'openai/gpt-4o-mini', NULL, 'Simulator', 'gen-ee660602-f2f1-4fc6-8f1e-059500b51922', 9, 11, 0, 0, 186600, 7950, 'confirmed', NULL, '2027-01-02 13:39:10.06+00', '2027-01-02 13:39:10.066+00', NULL, 'openrouter', 'primary', NULL, NULL, NULL, NULL, 0, 0);
INSERT INTO public.audit_log VALUES ('audit_01a2d6a017430000d6c00b14c5f6e62b', 'admin key', 'admin', '127.0.0.1', 'PUT', 'departments/department-1', '{}', NULL, '{"id":"department-1","object":"department","name":null,"weight":1,"lane":"direct","allowed_models":null,"max_backlog_jobs":null,"managers_read_content":true,"labels":{},"archived":false,"retention":{},"created_at":"2027-01-02T13:39:05.664Z"}', '2027-01-02 13:39:05.664+00', NULL);
INSERT INTO public.audit_log VALUES ('audit_01a2d6a01761000012d3f3f8d4036eac', 'admin key', 'admin', '127.0.0.1', 'PUT', 'users/user-2', '{"department":"department-1"}', NULL, '{"id":"user-2","object":"user","department":"department-1","name":null,"status":"active","disabled":false,"disabled_by":null,"archived":false,"role":"member","single_sign_on_role":null,"has_password":false,"created_at":"2027-01-02T13:39:05.691Z"}', '2027-01-02 13:39:05.691+00', NULL);
INSERT INTO public.audit_log VALUES ('audit_01a2d6a017800000e04e31e955b3e003', 'admin key', 'admin', '127.0.0.1', 'POST', 'keys', '{"user":"user-2"}', NULL, '{"id":"key_01a2d6a0177b00008ce6a8e9f0c9e261","object":"key","user":"user-2","name":null,"status":"active","kind":"secret","manages":false,"hint":"e46b","allowed_models":null,"created_at":"2027-01-02T13:39:05.713Z","expires_at":null,"revoked_at":null,"last_used_at":null,"tags":"[withheld]","key":"[withheld]"}', '2027-01-02 13:39:05.713+00', NULL);
INSERT INTO public.audit_log VALUES ('audit_01a2d6a0178d0000468800c305e7764a', 'admin key', 'admin', '127.0.0.1', 'PUT', 'departments/department-1', '{}', '{"id":"department-1","object":"department","name":null,"weight":1,"lane":"direct","allowed_models":null,"max_backlog_jobs":null,"managers_read_content":true,"labels":{},"archived":false,"retention":{},"created_at":"2027-01-02T13:39:05.664Z"}', '{"id":"department-1","object":"department","name":null,"weight":1,"lane":"direct","allowed_models":null,"max_backlog_jobs":null,"managers_read_content":true,"labels":{},"archived":false,"retention":{},"created_at":"2027-01-02T13:39:05.664Z"}', '2027-01-02 13:39:05.741+00', NULL);
INSERT INTO public.audit_log VALUES ('audit_01a2d6a017a90000b61da20a26b7cf65', 'admin key', 'admin', '127.0.0.1', 'PUT', 'users/user-3', '{"department":"department-1"}', NULL, '{"id":"user-3","object":"user","department":"department-1","name":null,"status":"active","disabled":false,"disabled_by":null,"archived":false,"role":"member","single_sign_on_role":null,"has_password":false,"created_at":"2027-01-02T13:39:05.766Z"}', '2027-01-02 13:39:05.766+00', NULL);
INSERT INTO public.audit_log VALUES ('audit_01a2d6a017c100003a388f926367c8c5', 'admin key', 'admin', '127.0.0.1', 'POST', 'keys', '{"user":"user-3"}', NULL, '{"id":"key_01a2d6a017bf0000e24883958e90d9f2","object":"key","user":"user-3","name":null,"status":"active","kind":"secret","manages":false,"hint":"316c","allowed_models":null,"created_at":"2027-01-02T13:39:05.790Z","expires_at":null,"revoked_at":null,"last_used_at":null,"tags":"[withheld]","key":"[withheld]"}', '2027-01-02 13:39:05.79+00', NULL);
INSERT INTO public.audit_log VALUES ('audit_01a2d6a017cc0000245d546912c19ad8', 'admin key', 'admin', '127.0.0.1', 'DELETE', 'keys/key_01a2d6a017bf0000e24883958e90d9f2', NULL, '{"id":"key_01a2d6a017bf0000e24883958e90d9f2","object":"key","user":"user-3","name":null,"status":"active","kind":"secret","manages":false,"hint":"316c","allowed_models":null,"created_at":"2027-01-02T13:39:05.790Z","expires_at":null,"revoked_at":null,"last_used_at":null,"tags":"[withheld]"}', '{"id":"key_01a2d6a017bf0000e24883958e90d9f2","object":"key","user":"user-3","name":null,"status":"revoked","kind":"secret","manages":false,"hint":"316c","allowed_models":null,"created_at":"2027-01-02T13:39:05.790Z","expires_at":null,"revoked_at":"2027-01-02T13:39:05.802Z","last_used_at":null,"tags":"[withheld]"}', '2027-01-02 13:39:05.8+00', NULL);
INSERT INTO public.audit_log VALUES ('audit_01a2d6a017d5000018bf3ca9ab156e4e', 'admin key', 'admin', '127.0.0.1', 'PUT', 'departments/department-1', '{"retention":{"prompts_days":null,"results_days":null,"files_days":null,"deliveries_days":null,"jobs_days":null}}', '{"id":"department-1","object":"department","name":null,"weight":1,"lane":"direct","allowed_models":null,"max_backlog_jobs":null,"managers_read_content":true,"labels":{},"archived":false,"retention":{},"created_at":"2027-01-02T13:39:05.664Z"}', '{"id":"department-1","object":"department","name":null,"weight":1,"lane":"direct","allowed_models":null,"max_backlog_jobs":null,"managers_read_content":true,"labels":{},"archived":false,"retention":{"prompts_days":null,"results_days":null,"files_days":null,"deliveries_days":null,"jobs_days":null},"created_at":"2027-01-02T13:39:05.664Z"}', '2027-01-02 13:39:05.811+00', NULL);
INSERT INTO public.audit_log VALUES ('audit_01a2d6a017f20000d9a96af5dd09a9ff', 'admin key', 'admin', '127.0.0.1', 'POST', 'invitations', '{"people":"invited@example.com","department":"department-1","role":"member"}', NULL, '{"department":"department-1","is_new_department":false,"data":[{"user":"invited@example.com","name":null,"status":"new","invitation":{"url":"[withheld]","expires_at":"2027-01-09T13:39:05.838Z","mailed":false}}]}', '2027-01-02 13:39:05.83+00', NULL);
INSERT INTO public.audit_log VALUES ('audit_01a2d6a0189300003daf55220799d9bd', 'invited@example.com', 'member', '127.0.0.1', 'SET PASSWORD', 'session', NULL, NULL, '{"name":"invited@example.com","role":"member","user":"invited@example.com","departments":["department-1"],"csrfToken":null}', '2027-01-02 13:39:06+00', NULL);
INSERT INTO public.audit_log VALUES ('audit_01a2d6a018a30000e2ea5ef14e83dc62', 'admin key', 'admin', '127.0.0.1', 'PUT', 'routes/kept', '{"models":["openai/gpt-4o-mini"],"defaults":{"temperature":0},"cache_ttl_seconds":60}', NULL, '{"id":"kept","object":"route","models":["openai/gpt-4o-mini"],"defaults":{"temperature":0},"cache_ttl_seconds":60,"source":"api","retired_models":[],"updated_at":"2027-01-02T13:39:06.018Z"}', '2027-01-02 13:39:06.015+00', NULL);
INSERT INTO public.audit_log VALUES ('audit_01a2d6a018b20000b94ab9a98667de38', 'admin key', 'admin', '127.0.0.1', 'PUT', 'upstreams/openrouter/key', '{"key":"[withheld]"}', '{"id":"openrouter","object":"upstream","host":"127.0.0.1:39537","has_environment_key":true,"keys":[]}', '{"id":"openrouter","object":"upstream","host":"127.0.0.1:39537","has_environment_key":true,"keys":[{"department":null,"hint":"-key","updated_at":"2027-01-02T13:39:06.033Z"}]}', '2027-01-02 13:39:06.031+00', NULL);
INSERT INTO public.audit_log VALUES ('audit_01a2d6a018bd0000fc289b92b9c096f6', 'admin key', 'admin', '127.0.0.1', 'PUT', 'budgets/department/department-1/total', '{"limit_usd":"5"}', NULL, '{"id":"department/department-1/total","object":"budget","scope":"department","subject":"department-1","period":"total","limit_usd":"5.00","spent_usd":"0.00","held_usd":"0.00","remaining_usd":"5.00","resets_at":null,"base_limit_usd":"5.00","increase":null,"increases":[],"status":"on_track","enforcement":"hard","inherited":false,"forecast_usd":null,"runs_out_at":null,"alert_percents":[50,80,100]}', '2027-01-02 13:39:06.041+00', NULL);
INSERT INTO public.audit_log VALUES ('audit_01a2d6a01b520000081975564af5facb', 'admin key', 'admin', '127.0.0.1', 'PUT', 'budgets/tag/department-1:project=tides/total', '{"limit_usd":"1"}', NULL, '{"id":"tag/department-1:project=tides/total","object":"budget","scope":"tag","subject":"department-1:project=tides","period":"total","limit_usd":"1.00","spent_usd":"0.00000975","held_usd":"0.00","remaining_usd":"0.99999025","resets_at":null,"base_limit_usd":"1.00","increase":null,"increases":[],"status":"on_track","enforcement":"hard","inherited":false,"forecast_usd":null,"runs_out_at":null,"alert_percents":[50,80,100]}', '2027-01-02 13:39:06.705+00', NULL);
INSERT INTO public.audit_log VALUES ('audit_01a2d6a0253200006f438486e96c867a', 'admin key', 'admin', '127.0.0.1', 'PUT', 'workflows/kept', '{"steps":{"draft":{"call":{"model":"openai/gpt-4o-mini","messages":"[withheld]","max_tokens":100}},"approve":{"wait":{"message":"{{steps.draft}}"}}}}', NULL, '{"id":"kept","object":"workflow","version":1,"department":null,"definition":{"steps":{"draft":{"call":{"model":"openai/gpt-4o-mini","messages":"[withheld]","max_tokens":100}},"approve":{"wait":{"message":"{{steps.draft}}"}}}},"created_at":"2027-01-02T13:39:09.099Z"}', '2027-01-02 13:39:09.099+00', NULL);
INSERT INTO public.audit_log VALUES ('audit_01a2d6a0263a00008bdbf973c1faff12', 'admin key', 'admin', '127.0.0.1', 'PUT', 'services/kept', '{"base_url":"http://127.0.0.1:9/","headers":{"x-key":"[withheld]"}}', NULL, '{"id":"kept","object":"service","source":"api","base_url":"http://127.0.0.1:9/","departments":null,"timeout_seconds":30,"headers":{"x-key":null},"missing_headers":[],"has_secret":false,"secrets_changed_at":"2027-01-02T13:39:09.497Z"}', '2027-01-02 13:39:09.494+00', NULL);
INSERT INTO public.audit_log VALUES ('audit_01a2d6a0273600008184f3e4a9871745', 'admin key', 'admin', '127.0.0.1', 'PUT', 'departments/unfinished', '{}', NULL, '{"id":"unfinished","object":"department","name":null,"weight":1,"lane":"direct","allowed_models":null,"max_backlog_jobs":null,"managers_read_content":true,"labels":{},"archived":false,"retention":{},"created_at":"2027-01-02T13:39:09.750Z"}', '2027-01-02 13:39:09.75+00', NULL);
INSERT INTO public.audit_log VALUES ('audit_01a2d6a02751000030bc00d71566a4b4', 'admin key', 'admin', '127.0.0.1', 'PUT', 'users/user-4', '{"department":"unfinished"}', NULL, '{"id":"user-4","object":"user","department":"unfinished","name":null,"status":"active","disabled":false,"disabled_by":null,"archived":false,"role":"member","single_sign_on_role":null,"has_password":false,"created_at":"2027-01-02T13:39:09.773Z"}', '2027-01-02 13:39:09.773+00', NULL);
INSERT INTO public.audit_log VALUES ('audit_01a2d6a0276600006c54ce2d114d9200', 'admin key', 'admin', '127.0.0.1', 'POST', 'keys', '{"user":"user-4"}', NULL, '{"id":"key_01a2d6a027640000153e0775fdc6fc5e","object":"key","user":"user-4","name":null,"status":"active","kind":"secret","manages":false,"hint":"d817","allowed_models":null,"created_at":"2027-01-02T13:39:09.794Z","expires_at":null,"revoked_at":null,"last_used_at":null,"tags":"[withheld]","key":"[withheld]"}', '2027-01-02 13:39:09.794+00', NULL);
INSERT INTO public.audit_log VALUES ('audit_01a2d6a0276d0000048f7f4eff9de932', 'admin key', 'admin', '127.0.0.1', 'PUT', 'departments/unfinished', '{"retention":{"prompts_days":null,"results_days":null,"files_days":null,"deliveries_days":null,"jobs_days":null}}', '{"id":"unfinished","object":"department","name":null,"weight":1,"lane":"direct","allowed_models":null,"max_backlog_jobs":null,"managers_read_content":true,"labels":{},"archived":false,"retention":{},"created_at":"2027-01-02T13:39:09.750Z"}', '{"id":"unfinished","object":"department","name":null,"weight":1,"lane":"direct","allowed_models":null,"max_backlog_jobs":null,"managers_read_content":true,"labels":{},"archived":false,"retention":{"prompts_days":null,"results_days":null,"files_days":null,"deliveries_days":null,"jobs_days":null},"created_at":"2027-01-02T13:39:09.750Z"}', '2027-01-02 13:39:09.804+00', NULL);
INSERT INTO public.audit_log VALUES ('audit_01a2d6a027cc0000981067e7123cfe6e', 'admin key', 'admin', '127.0.0.1', 'VIEW', 'jobs/job_01a2d6a01b57000047ff797598ef9d05/content', NULL, NULL, NULL, '2027-01-02 13:39:09.909+00', NULL);
INSERT INTO public.audit_log VALUES ('audit_01a2d6a027ce00008497e9aa44ead912', 'admin key', 'admin', '127.0.0.1', 'VIEW', 'jobs/job_01a2d6a018c200005935b41d01adf16d/content', NULL, NULL, NULL, '2027-01-02 13:39:09.911+00', NULL);
INSERT INTO public.audit_log VALUES ('audit_01a2d6a02885000036795d8e5515d3be', 'admin key', 'admin', '127.0.0.1', 'PUT', 'budgets/department/unfinished/total', '{"limit_usd":"0"}', NULL, '{"id":"department/unfinished/total","object":"budget","scope":"department","subject":"unfinished","period":"total","limit_usd":"0.00","spent_usd":"0.0000318","held_usd":"0.00055935","remaining_usd":"0.00","resets_at":null,"base_limit_usd":"0.00","increase":null,"increases":[],"status":"shut_off","enforcement":"hard","inherited":false,"forecast_usd":null,"runs_out_at":null,"alert_percents":[50,80,100]}', '2027-01-02 13:39:10.084+00', NULL);
INSERT INTO public.audit_log VALUES ('audit_01a2d6a0289b0000571d6a6ddecbd27d', 'admin key', 'admin', '127.0.0.1', 'POST', 'queues/standard/pause', NULL, '{"object":"list","data":[{"id":"realtime","object":"queue","paused":false,"running":0,"ready":0,"scheduled":0,"throttled":0,"waiting_for_budget":0,"away":0,"halted":0,"oldest_ready_seconds":0},{"id":"standard","object":"queue","paused":false,"running":1,"ready":0,"scheduled":0,"throttled":0,"waiting_for_budget":1,"away":0,"halted":0,"oldest_ready_seconds":0},{"id":"batch","object":"queue","paused":false,"running":2,"ready":0,"scheduled":0,"throttled":0,"waiting_for_budget":0,"away":0,"halted":0,"oldest_ready_seconds":0}],"first_id":"realtime","last_id":"batch","has_more":false}', '{"object":"list","data":[{"id":"realtime","object":"queue","paused":false,"running":0,"ready":0,"scheduled":0,"throttled":0,"waiting_for_budget":0,"away":0,"halted":0,"oldest_ready_seconds":0},{"id":"standard","object":"queue","paused":true,"running":1,"ready":0,"scheduled":0,"throttled":0,"waiting_for_budget":1,"away":0,"halted":0,"oldest_ready_seconds":0},{"id":"batch","object":"queue","paused":false,"running":2,"ready":0,"scheduled":0,"throttled":0,"waiting_for_budget":0,"away":0,"halted":0,"oldest_ready_seconds":0}],"first_id":"realtime","last_id":"batch","has_more":false}', '2027-01-02 13:39:10.103+00', NULL);
INSERT INTO public.audit_outcomes VALUES ('audit_01a2d6a027ce00008497e9aa44ead912', 200, NULL);
INSERT INTO public.audit_outcomes VALUES ('audit_01a2d6a027cc0000981067e7123cfe6e', 200, NULL);
INSERT INTO public.awaited_charges VALUES ('department', 'department-1', '2027-01-02 13:39:00+00', '2027-01-02', 0);
INSERT INTO public.awaited_charges VALUES ('key', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', '2027-01-02 13:39:00+00', '2027-01-02', 0);
INSERT INTO public.awaited_charges VALUES ('organization', 'default', '2027-01-02 13:39:00+00', '2027-01-02', 0);
INSERT INTO public.awaited_charges VALUES ('user', 'user-2', '2027-01-02 13:39:00+00', '2027-01-02', 0);
INSERT INTO public.balances VALUES ('batch', 'run_01a2d6a026670000ec403662cacbb309', '2027-01-02', 27510, 0);
INSERT INTO public.balances VALUES ('batch', 'trial_01a2d6a026ce0000431ae5851097fcf7', '2027-01-02', 11800, 0);
INSERT INTO public.balances VALUES ('department', 'department-1', '2027-01-02', 2135735, 0);
INSERT INTO public.balances VALUES ('key', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', '2027-01-02', 2135735, 0);
INSERT INTO public.balances VALUES ('user', 'user-2', '2027-01-02', 2135735, 0);
INSERT INTO public.balances VALUES ('batch', 'run_01a2d6a0253a0000a4d0302a2c946027', '2027-01-02', 7950, 0);
INSERT INTO public.balances VALUES ('batch', 'batch_01a2d6a027f90000e501f28dc0088358', '2027-01-02', 31800, 372900);
INSERT INTO public.balances VALUES ('department', 'unfinished', '2027-01-02', 31800, 559350);
INSERT INTO public.balances VALUES ('key', 'key_01a2d6a027640000153e0775fdc6fc5e', '2027-01-02', 31800, 559350);
INSERT INTO public.balances VALUES ('organization', 'default', '2027-01-02', 2167535, 559350);
INSERT INTO public.balances VALUES ('user', 'user-4', '2027-01-02', 31800, 559350);
INSERT INTO public.balances VALUES ('batch', 'run_01a2d6a025760000d5fb8cec97626766', '2027-01-02', 7950, 0);
INSERT INTO public.balances VALUES ('batch', 'batch_01a2d6a01a0a000069d62ed95877209b', '2027-01-02', 26550, 0);
INSERT INTO public.balances VALUES ('tag', 'department-1:project=tides', '2027-01-02', 1840350, 0);
INSERT INTO public.batch_lines VALUES ('batch_01a2d6a01a0a000069d62ed95877209b', 1, '"q0"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Question 0."}],"max_tokens":100}', NULL, NULL, NULL, NULL, '9S51WAsOODvVAuvxe5auIk', NULL);
INSERT INTO public.batch_lines VALUES ('batch_01a2d6a01a0a000069d62ed95877209b', 2, '"q1"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Question 1."}],"max_tokens":100}', NULL, NULL, NULL, NULL, 'VbVZjjLMeWJROsmxiwmXt6', NULL);
INSERT INTO public.batch_lines VALUES ('batch_01a2d6a01a0a000069d62ed95877209b', 3, '"q2"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Question 2."}],"max_tokens":100}', NULL, NULL, NULL, NULL, 'C2TtrD2disHHObGcnjnEBE', NULL);
INSERT INTO public.batch_lines VALUES ('batch_01a2d6a01a0a000069d62ed95877209b', 4, '"q3"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Refused"}],"max_tokens":100}', NULL, NULL, NULL, NULL, 'MZ7EcfBdXSkD7EZHJnjrvy', NULL);
INSERT INTO public.batch_lines VALUES ('batch_01a2d6a027f90000e501f28dc0088358', 1, '"q0"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Early"}],"max_tokens":100}', NULL, NULL, NULL, NULL, 'HL8BU-5JEDP0yikZKsNzIN', NULL);
INSERT INTO public.batch_lines VALUES ('batch_01a2d6a027f90000e501f28dc0088358', 2, '"q1"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Early"}],"max_tokens":100}', NULL, NULL, NULL, NULL, 'HL8BU-5JEDP0yikZKsNzIN', NULL);
INSERT INTO public.batch_lines VALUES ('batch_01a2d6a027f90000e501f28dc0088358', 3, '"q2"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Early"}],"max_tokens":100}', NULL, NULL, NULL, NULL, 'HL8BU-5JEDP0yikZKsNzIN', NULL);
INSERT INTO public.batch_lines VALUES ('batch_01a2d6a027f90000e501f28dc0088358', 4, '"q3"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Early"}],"max_tokens":100}', NULL, NULL, NULL, NULL, 'HL8BU-5JEDP0yikZKsNzIN', NULL);
INSERT INTO public.batch_lines VALUES ('batch_01a2d6a027f90000e501f28dc0088358', 5, '"q4"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Late"}],"max_tokens":100}', NULL, NULL, NULL, NULL, '0RofrD_s6RrG7kHgUBCW4C', NULL);
INSERT INTO public.batch_lines VALUES ('batch_01a2d6a027f90000e501f28dc0088358', 6, '"q5"', 'openai/gpt-4o-mini', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Late"}],"max_tokens":100}', NULL, NULL, NULL, NULL, '0RofrD_s6RrG7kHgUBCW4C', NULL);
INSERT INTO public.batches VALUES ('batch_01a2d6a01a0a000069d62ed95877209b', '/v1/chat/completions', 'openai/gpt-4o-mini', '24h', 'wait', 'file-01a2d6a019fc000018a5bd0851059be6', 'file-01a2d6a01ae5000075aaf550782b90ad', 'file-01a2d6a01aeb0000b196fd8493c0f10e', 2592000, NULL, 4, 3, 1, 33, 36, 0, 0, 254850, 749400, '2027-01-02 13:39:06.402+00', 0, '2027-01-02 13:39:06.402+00', NULL, NULL, false, false, 0, 0, 0.5, 'input.jsonl', NULL, NULL, 0, false, 1, false, false, 0, NULL, NULL, NULL, '{}');
INSERT INTO public.batches VALUES ('batch_01a2d6a027f90000e501f28dc0088358', '/v1/chat/completions', 'openai/gpt-4o-mini', '24h', 'wait', 'file-01a2d6a027f300002ab05ae335bd9bb7', NULL, NULL, 2592000, NULL, 6, 4, 0, 36, 44, 0, 0, 381600, 1119300, '2027-01-02 13:39:09.957+00', 0, '2027-01-02 13:39:09.957+00', NULL, NULL, false, false, 0, 0, 0.5, 'input.jsonl', NULL, NULL, 0, false, 0, false, false, 0, NULL, NULL, NULL, '{}');
INSERT INTO public.budgets VALUES ('department', 'department-1', 'total', 5000000000, '2027-01-02 13:39:06.041+00', NULL, false, 'hard', NULL, NULL);
INSERT INTO public.budgets VALUES ('tag', 'department-1:project=tides', 'total', 1000000000, '2027-01-02 13:39:06.705+00', NULL, false, 'hard', NULL, NULL);
INSERT INTO public.budgets VALUES ('department', 'unfinished', 'total', 0, '2027-01-02 13:39:10.084+00', NULL, false, 'hard', NULL, NULL);
INSERT INTO public.cache_entries VALUES ('33840983be48986347290a711b85a9f7850c76ce775787db5d513750a578ab64', 'job_01a2d6a0191b0000420924dc98261afa', 1, '2027-01-02 13:50:06.144+00');
INSERT INTO public.catalogues VALUES ('openrouter', '[{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/gpt-4o-mini/endpoints"},"id":"openai/gpt-4o-mini","canonical_slug":"openai/gpt-4o-mini","name":"openai/gpt-4o-mini (simulated)","created":1750000000,"context_length":128000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.00000015","completion":"0.0000006"},"top_provider":{"context_length":128000,"max_completion_tokens":16384,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/gpt-4o/endpoints"},"id":"openai/gpt-4o","canonical_slug":"openai/gpt-4o","name":"openai/gpt-4o (simulated)","created":1750000000,"context_length":128000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.0000025","completion":"0.00001"},"top_provider":{"context_length":128000,"max_completion_tokens":16384,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/gpt-4.1-mini-2025-04-14/endpoints"},"id":"openai/gpt-4.1-mini","canonical_slug":"openai/gpt-4.1-mini-2025-04-14","name":"openai/gpt-4.1-mini (simulated)","created":1750000000,"context_length":1047576,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.0000004","completion":"0.0000016"},"top_provider":{"context_length":1047576,"max_completion_tokens":32768,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/gpt-4.1-nano-2025-04-14/endpoints"},"id":"openai/gpt-4.1-nano","canonical_slug":"openai/gpt-4.1-nano-2025-04-14","name":"openai/gpt-4.1-nano (simulated)","created":1750000000,"context_length":1047576,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.0000001","completion":"0.0000004"},"top_provider":{"context_length":1047576,"max_completion_tokens":32768,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/gpt-5.5-20260423/endpoints"},"id":"openai/gpt-5.5","canonical_slug":"openai/gpt-5.5-20260423","name":"openai/gpt-5.5 (simulated)","created":1750000000,"context_length":1050000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.000005","completion":"0.00003"},"top_provider":{"context_length":1050000,"max_completion_tokens":128000,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/anthropic/claude-opus-5-20260723/endpoints"},"id":"anthropic/claude-opus-5","canonical_slug":"anthropic/claude-opus-5-20260723","name":"anthropic/claude-opus-5 (simulated)","created":1750000000,"context_length":1000000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.000005","completion":"0.000025"},"top_provider":{"context_length":1000000,"max_completion_tokens":128000,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/anthropic/claude-sonnet-5-20260630/endpoints"},"id":"anthropic/claude-sonnet-5","canonical_slug":"anthropic/claude-sonnet-5-20260630","name":"anthropic/claude-sonnet-5 (simulated)","created":1750000000,"context_length":1000000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.000002","completion":"0.00001"},"top_provider":{"context_length":1000000,"max_completion_tokens":128000,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/anthropic/claude-4.5-sonnet-20250929/endpoints"},"id":"anthropic/claude-sonnet-4.5","canonical_slug":"anthropic/claude-4.5-sonnet-20250929","name":"anthropic/claude-sonnet-4.5 (simulated)","created":1750000000,"context_length":1000000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.000003","completion":"0.000015"},"top_provider":{"context_length":1000000,"max_completion_tokens":64000,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/anthropic/claude-4.5-haiku-20251001/endpoints"},"id":"anthropic/claude-haiku-4.5","canonical_slug":"anthropic/claude-4.5-haiku-20251001","name":"anthropic/claude-haiku-4.5 (simulated)","created":1750000000,"context_length":200000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.000001","completion":"0.000005"},"top_provider":{"context_length":200000,"max_completion_tokens":64000,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/google/gemini-2.5-pro/endpoints"},"id":"google/gemini-2.5-pro","canonical_slug":"google/gemini-2.5-pro","name":"google/gemini-2.5-pro (simulated)","created":1750000000,"context_length":1048576,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.00000125","completion":"0.00001"},"top_provider":{"context_length":1048576,"max_completion_tokens":65536,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/google/gemini-2.5-flash/endpoints"},"id":"google/gemini-2.5-flash","canonical_slug":"google/gemini-2.5-flash","name":"google/gemini-2.5-flash (simulated)","created":1750000000,"context_length":1048576,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.0000003","completion":"0.0000025"},"top_provider":{"context_length":1048576,"max_completion_tokens":65535,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/google/gemini-2.5-flash-lite/endpoints"},"id":"google/gemini-2.5-flash-lite","canonical_slug":"google/gemini-2.5-flash-lite","name":"google/gemini-2.5-flash-lite (simulated)","created":1750000000,"context_length":1048576,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.0000001","completion":"0.0000004"},"top_provider":{"context_length":1048576,"max_completion_tokens":65535,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/google/gemma-3-4b-it/endpoints"},"id":"google/gemma-3-4b-it","canonical_slug":"google/gemma-3-4b-it","name":"google/gemma-3-4b-it (simulated)","created":1750000000,"context_length":131072,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.00000004","completion":"0.00000008"},"top_provider":{"context_length":131072,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/meta-llama/llama-3.1-8b-instruct/endpoints"},"id":"meta-llama/llama-3.1-8b-instruct","canonical_slug":"meta-llama/llama-3.1-8b-instruct","name":"meta-llama/llama-3.1-8b-instruct (simulated)","created":1750000000,"context_length":131072,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.00000002","completion":"0.00000003"},"top_provider":{"context_length":131072,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openrouter/auto/endpoints"},"id":"openrouter/auto","canonical_slug":"openrouter/auto","name":"openrouter/auto (simulated)","created":1750000000,"context_length":2000000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"-1","completion":"-1"},"top_provider":{"context_length":2000000,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/text-embedding-3-small/endpoints"},"id":"openai/text-embedding-3-small","canonical_slug":"openai/text-embedding-3-small","name":"openai/text-embedding-3-small (simulated)","created":1750000000,"context_length":8192,"architecture":{"modality":"text->embeddings","input_modalities":["text"],"output_modalities":["embeddings"],"tokenizer":"Other"},"pricing":{"prompt":"0.00000002","completion":"0"},"top_provider":{"context_length":8192,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/text-embedding-3-large/endpoints"},"id":"openai/text-embedding-3-large","canonical_slug":"openai/text-embedding-3-large","name":"openai/text-embedding-3-large (simulated)","created":1750000000,"context_length":8192,"architecture":{"modality":"text->embeddings","input_modalities":["text"],"output_modalities":["embeddings"],"tokenizer":"Other"},"pricing":{"prompt":"0.00000013","completion":"0"},"top_provider":{"context_length":8192,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/cohere/rerank-v3.5/endpoints"},"id":"cohere/rerank-v3.5","canonical_slug":"cohere/rerank-v3.5","name":"cohere/rerank-v3.5 (simulated)","created":1750000000,"context_length":4096,"architecture":{"modality":"text->rerank","input_modalities":["text"],"output_modalities":["rerank"],"tokenizer":"Other"},"pricing":{"prompt":"0","completion":"0"},"top_provider":{"context_length":4096,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/gpt-4o-mini-tts/endpoints"},"id":"openai/gpt-4o-mini-tts","canonical_slug":"openai/gpt-4o-mini-tts","name":"openai/gpt-4o-mini-tts (simulated)","created":1750000000,"context_length":4096,"architecture":{"modality":"text->speech","input_modalities":["text"],"output_modalities":["speech"],"tokenizer":"Other"},"pricing":{"prompt":"0.0000006","completion":"0"},"top_provider":{"context_length":4096,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/hexgrad/kokoro-82m/endpoints"},"id":"hexgrad/kokoro-82m","canonical_slug":"hexgrad/kokoro-82m","name":"hexgrad/kokoro-82m (simulated)","created":1750000000,"context_length":4096,"architecture":{"modality":"text->speech","input_modalities":["text"],"output_modalities":["speech"],"tokenizer":"Other"},"pricing":{"prompt":"0.00000062","completion":"0"},"top_provider":{"context_length":4096,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/whisper-1/endpoints"},"id":"openai/whisper-1","canonical_slug":"openai/whisper-1","name":"openai/whisper-1 (simulated)","created":1750000000,"context_length":0,"architecture":{"modality":"text->transcription","input_modalities":["text"],"output_modalities":["transcription"],"tokenizer":"Other"},"pricing":{"prompt":"0.006","completion":"0"},"top_provider":{"context_length":0,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/gpt-4o-mini-transcribe/endpoints"},"id":"openai/gpt-4o-mini-transcribe","canonical_slug":"openai/gpt-4o-mini-transcribe","name":"openai/gpt-4o-mini-transcribe (simulated)","created":1750000000,"context_length":128000,"architecture":{"modality":"text->transcription","input_modalities":["text"],"output_modalities":["transcription"],"tokenizer":"Other"},"pricing":{"prompt":"0.00000125","completion":"0.000005"},"top_provider":{"context_length":128000,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/bytedance-seed/seedream-4.5/endpoints"},"id":"bytedance-seed/seedream-4.5","canonical_slug":"bytedance-seed/seedream-4.5","name":"bytedance-seed/seedream-4.5 (simulated)","created":1750000000,"context_length":0,"architecture":{"modality":"text->image","input_modalities":["text"],"output_modalities":["image"],"tokenizer":"Other"},"pricing":{"prompt":"0","completion":"0"},"top_provider":{"context_length":0,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/black-forest-labs/flux.2-pro/endpoints"},"id":"black-forest-labs/flux.2-pro","canonical_slug":"black-forest-labs/flux.2-pro","name":"black-forest-labs/flux.2-pro (simulated)","created":1750000000,"context_length":0,"architecture":{"modality":"text->image","input_modalities":["text"],"output_modalities":["image"],"tokenizer":"Other"},"pricing":{"prompt":"0","completion":"0"},"top_provider":{"context_length":0,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/recraft/recraft-v4/endpoints"},"id":"recraft/recraft-v4","canonical_slug":"recraft/recraft-v4","name":"recraft/recraft-v4 (simulated)","created":1750000000,"context_length":0,"architecture":{"modality":"text->image","input_modalities":["text"],"output_modalities":["image"],"tokenizer":"Other"},"pricing":{"prompt":"0","completion":"0"},"top_provider":{"context_length":0,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/gpt-image-1/endpoints"},"id":"openai/gpt-image-1","canonical_slug":"openai/gpt-image-1","name":"openai/gpt-image-1 (simulated)","created":1750000000,"context_length":0,"architecture":{"modality":"text->image","input_modalities":["text"],"output_modalities":["image"],"tokenizer":"Other"},"pricing":{"prompt":"0","completion":"0"},"top_provider":{"context_length":0,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/google/veo-3.1/endpoints"},"id":"google/veo-3.1","canonical_slug":"google/veo-3.1","name":"google/veo-3.1 (simulated)","created":1750000000,"context_length":0,"architecture":{"modality":"text->video","input_modalities":["text"],"output_modalities":["video"],"tokenizer":"Other"},"pricing":{"prompt":"0","completion":"0"},"top_provider":{"context_length":0,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/sora-2/endpoints"},"id":"openai/sora-2","canonical_slug":"openai/sora-2","name":"openai/sora-2 (simulated)","created":1750000000,"context_length":0,"architecture":{"modality":"text->video","input_modalities":["text"],"output_modalities":["video"],"tokenizer":"Other"},"pricing":{"prompt":"0","completion":"0"},"top_provider":{"context_length":0,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/black-forest-labs/flux-3-video/endpoints"},"id":"black-forest-labs/flux-3-video","canonical_slug":"black-forest-labs/flux-3-video","name":"black-forest-labs/flux-3-video (simulated)","created":1750000000,"context_length":0,"architecture":{"modality":"text->video","input_modalities":["text"],"output_modalities":["video"],"tokenizer":"Other"},"pricing":{"prompt":"0","completion":"0"},"top_provider":{"context_length":0,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/bytedance/seedance-2.0/endpoints"},"id":"bytedance/seedance-2.0","canonical_slug":"bytedance/seedance-2.0","name":"bytedance/seedance-2.0 (simulated)","created":1750000000,"context_length":0,"architecture":{"modality":"text->video","input_modalities":["text"],"output_modalities":["video"],"tokenizer":"Other"},"pricing":{"prompt":"0","completion":"0"},"top_provider":{"context_length":0,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/gpt-4o-mini/endpoints"},"id":"openai/gpt-4o-mini:batch","canonical_slug":"openai/gpt-4o-mini","name":"openai/gpt-4o-mini (simulated)","created":1750000000,"context_length":128000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.000000075","completion":"0.0000003"},"top_provider":{"context_length":128000,"max_completion_tokens":16384,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/gpt-4o/endpoints"},"id":"openai/gpt-4o:batch","canonical_slug":"openai/gpt-4o","name":"openai/gpt-4o (simulated)","created":1750000000,"context_length":128000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.00000125","completion":"0.000005"},"top_provider":{"context_length":128000,"max_completion_tokens":16384,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/gpt-4.1-mini-2025-04-14/endpoints"},"id":"openai/gpt-4.1-mini:batch","canonical_slug":"openai/gpt-4.1-mini-2025-04-14","name":"openai/gpt-4.1-mini (simulated)","created":1750000000,"context_length":1047576,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.0000002","completion":"0.0000008"},"top_provider":{"context_length":1047576,"max_completion_tokens":32768,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/gpt-4.1-nano-2025-04-14/endpoints"},"id":"openai/gpt-4.1-nano:batch","canonical_slug":"openai/gpt-4.1-nano-2025-04-14","name":"openai/gpt-4.1-nano (simulated)","created":1750000000,"context_length":1047576,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.00000005","completion":"0.0000002"},"top_provider":{"context_length":1047576,"max_completion_tokens":32768,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/gpt-5.5-20260423/endpoints"},"id":"openai/gpt-5.5:batch","canonical_slug":"openai/gpt-5.5-20260423","name":"openai/gpt-5.5 (simulated)","created":1750000000,"context_length":1050000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.0000025","completion":"0.000015"},"top_provider":{"context_length":1050000,"max_completion_tokens":128000,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/anthropic/claude-opus-5-20260723/endpoints"},"id":"anthropic/claude-opus-5:batch","canonical_slug":"anthropic/claude-opus-5-20260723","name":"anthropic/claude-opus-5 (simulated)","created":1750000000,"context_length":1000000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.0000025","completion":"0.0000125"},"top_provider":{"context_length":1000000,"max_completion_tokens":128000,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/anthropic/claude-sonnet-5-20260630/endpoints"},"id":"anthropic/claude-sonnet-5:batch","canonical_slug":"anthropic/claude-sonnet-5-20260630","name":"anthropic/claude-sonnet-5 (simulated)","created":1750000000,"context_length":1000000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.000001","completion":"0.000005"},"top_provider":{"context_length":1000000,"max_completion_tokens":128000,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/anthropic/claude-4.5-sonnet-20250929/endpoints"},"id":"anthropic/claude-sonnet-4.5:batch","canonical_slug":"anthropic/claude-4.5-sonnet-20250929","name":"anthropic/claude-sonnet-4.5 (simulated)","created":1750000000,"context_length":1000000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.0000015","completion":"0.0000075"},"top_provider":{"context_length":1000000,"max_completion_tokens":64000,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/anthropic/claude-4.5-haiku-20251001/endpoints"},"id":"anthropic/claude-haiku-4.5:batch","canonical_slug":"anthropic/claude-4.5-haiku-20251001","name":"anthropic/claude-haiku-4.5 (simulated)","created":1750000000,"context_length":200000,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.0000005","completion":"0.0000025"},"top_provider":{"context_length":200000,"max_completion_tokens":64000,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/google/gemini-2.5-flash/endpoints"},"id":"google/gemini-2.5-flash:batch","canonical_slug":"google/gemini-2.5-flash","name":"google/gemini-2.5-flash (simulated)","created":1750000000,"context_length":1048576,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.00000015","completion":"0.00000125"},"top_provider":{"context_length":1048576,"max_completion_tokens":65535,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/google/gemini-2.5-flash-lite/endpoints"},"id":"google/gemini-2.5-flash-lite:batch","canonical_slug":"google/gemini-2.5-flash-lite","name":"google/gemini-2.5-flash-lite (simulated)","created":1750000000,"context_length":1048576,"architecture":{"modality":"text->text","input_modalities":["text"],"output_modalities":["text"],"tokenizer":"Other"},"pricing":{"prompt":"0.00000005","completion":"0.0000002"},"top_provider":{"context_length":1048576,"max_completion_tokens":65535,"is_moderated":false},"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/text-embedding-3-small/endpoints"},"id":"openai/text-embedding-3-small:batch","canonical_slug":"openai/text-embedding-3-small","name":"openai/text-embedding-3-small (simulated)","created":1750000000,"context_length":8192,"architecture":{"modality":"text->embeddings","input_modalities":["text"],"output_modalities":["embeddings"],"tokenizer":"Other"},"pricing":{"prompt":"0.00000001","completion":"0"},"top_provider":{"context_length":8192,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]},{"default_parameters":null,"per_request_limits":null,"supported_voices":null,"links":{"details":"/api/v1/models/openai/text-embedding-3-large/endpoints"},"id":"openai/text-embedding-3-large:batch","canonical_slug":"openai/text-embedding-3-large","name":"openai/text-embedding-3-large (simulated)","created":1750000000,"context_length":8192,"architecture":{"modality":"text->embeddings","input_modalities":["text"],"output_modalities":["embeddings"],"tokenizer":"Other"},"pricing":{"prompt":"0.000000065","completion":"0"},"top_provider":{"context_length":8192,"max_completion_tokens":null,"is_moderated":false},"supported_parameters":[]}]', '2027-01-02 13:39:05.443+00');
INSERT INTO public.collection_entries VALUES ('col_01a2d6a026160000550f1f29368004f4', 'a', 1, 'sln1GnM0XeBSqMmn3Ta_lEZrJ2HSLWP8SHmliWO2mjU', '"Tides"', '{"n":1}', '{dNyuZfliSHB34rWy}', '\xb341283e50ca06bfa96c00be1841e0be878b04bedfed16bfc13db2bec785533d');
INSERT INTO public.collections VALUES ('col_01a2d6a026160000550f1f29368004f4', 'notes', 'user-2', 'department-1', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', false, 'openai/text-embedding-3-small', 'openai/text-embedding-3-small', 8, 8, 1, 1, NULL, 0, 0, false, '2027-01-02 13:39:09.462+00', '2027-01-02 13:39:09.462+00', 0, 0);
INSERT INTO public.departments VALUES ('default', NULL, '2027-01-02 13:39:05.473+00', '{}', NULL, 1, NULL, NULL, false, true, NULL);
INSERT INTO public.departments VALUES ('department-1', NULL, '2027-01-02 13:39:05.664+00', '{}', NULL, 1, '{"prompts_days":null,"results_days":null,"files_days":null,"deliveries_days":null,"jobs_days":null}', NULL, false, true, NULL);
INSERT INTO public.departments VALUES ('unfinished', NULL, '2027-01-02 13:39:09.75+00', '{}', NULL, 1, '{"prompts_days":null,"results_days":null,"files_days":null,"deliveries_days":null,"jobs_days":null}', NULL, false, true, NULL);
INSERT INTO public.duties VALUES ('tidy_balances', '2027-01-02 14:39:05.487+00', NULL, NULL);
INSERT INTO public.duties VALUES ('tidy_tags', '2027-01-02 14:33:05.493+00', NULL, NULL);
INSERT INTO public.duties VALUES ('reconcile', '2027-01-02 13:39:59.508+00', NULL, NULL);
INSERT INTO public.duties VALUES ('read_upstream_keys', '2027-01-02 13:39:10.516+00', NULL, NULL);
INSERT INTO public.duties VALUES ('expire', '2027-01-02 13:39:11.256+00', NULL, NULL);
INSERT INTO public.duties VALUES ('gather_lines', '2027-01-02 13:39:10.357+00', NULL, NULL);
INSERT INTO public.duties VALUES ('sweep', '2027-01-02 13:39:09.91+00', NULL, NULL);
INSERT INTO public.duties VALUES ('feed_batches', '2027-01-02 13:39:10.398+00', NULL, NULL);
INSERT INTO public.ended_jobs VALUES ('key_01a2d6a0177b00008ce6a8e9f0c9e261', '2027-01-02 13:39:06.073+00', '2027-01-02 13:39:06.063+00', '2027-01-02 13:39:06.094+00', 9750, NULL, 1, 1, 0, 0, false, 'job_01a2d6a018c200005935b41d01adf16d', 'succeeded', 'department-1', 'user-2', NULL, 'openai/gpt-4o-mini', NULL, '{"project":"tides"}', NULL, NULL, NULL);
INSERT INTO public.ended_jobs VALUES ('key_01a2d6a0177b00008ce6a8e9f0c9e261', '2027-01-02 13:39:06.119+00', '2027-01-02 13:39:06.112+00', '2027-01-02 13:39:06.13+00', 40, NULL, 1, 1, 0, 0, false, 'job_01a2d6a018fa000030765267fdd5cb06', 'succeeded', 'department-1', 'user-2', NULL, 'openai/text-embedding-3-small', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.ended_jobs VALUES ('key_01a2d6a0177b00008ce6a8e9f0c9e261', '2027-01-02 13:39:06.144+00', '2027-01-02 13:39:06.142+00', '2027-01-02 13:39:06.154+00', 8100, NULL, 1, 1, 0, 0, false, 'job_01a2d6a0191b0000420924dc98261afa', 'succeeded', 'department-1', 'user-2', NULL, 'kept', 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL);
INSERT INTO public.ended_jobs VALUES ('key_01a2d6a0177b00008ce6a8e9f0c9e261', '2027-01-02 13:39:06.162+00', '2027-01-02 13:39:06.161+00', '2027-01-02 13:39:06.165+00', 0, 8100, 1, 0, 0, 0, false, 'job_01a2d6a019300000f49003944e589f54', 'succeeded', 'department-1', 'user-2', NULL, 'kept', 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL);
INSERT INTO public.ended_jobs VALUES ('key_01a2d6a0177b00008ce6a8e9f0c9e261', '2027-01-02 13:39:06.171+00', '2027-01-02 14:39:06.169+00', '2027-01-02 13:39:06.177+00', 0, NULL, 1, 0, 0, 0, false, 'job_01a2d6a0193900002f5c18ebb1bd2c20', 'cancelled', 'department-1', 'user-2', NULL, 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, '{"message":"The job was cancelled.","type":"invalid_request_error","param":null,"code":"cancelled","status":499}');
INSERT INTO public.ended_jobs VALUES ('key_01a2d6a0177b00008ce6a8e9f0c9e261', '2027-01-02 13:39:06.188+00', '2027-01-02 13:39:06.339+00', '2027-01-02 13:39:06.347+00', 0, NULL, 5, 5, 0, 0, false, 'job_01a2d6a0194500003fbd0efea6fe93e0', 'dead_lettered', 'department-1', 'user-2', NULL, 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, '{"message":"Simulated failure","type":"server_error","param":null,"code":"upstream_error","status":502,"upstream":"{\"message\":\"Simulated failure\"}"}');
INSERT INTO public.ended_jobs VALUES ('key_01a2d6a0177b00008ce6a8e9f0c9e261', '2027-01-02 13:39:06.476+00', '2027-01-02 13:39:06.456+00', '2027-01-02 13:39:06.488+00', 8850, NULL, 1, 1, 0, 0, false, 'line_01a2d6a01a0a000069d62ed95877209b_000001', 'succeeded', 'department-1', 'user-2', 'batch_01a2d6a01a0a000069d62ed95877209b', 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.ended_jobs VALUES ('key_01a2d6a0177b00008ce6a8e9f0c9e261', '2027-01-02 13:39:06.476+00', '2027-01-02 13:39:06.456+00', '2027-01-02 13:39:06.495+00', 8850, NULL, 1, 1, 0, 0, false, 'line_01a2d6a01a0a000069d62ed95877209b_000002', 'succeeded', 'department-1', 'user-2', 'batch_01a2d6a01a0a000069d62ed95877209b', 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.ended_jobs VALUES ('key_01a2d6a0177b00008ce6a8e9f0c9e261', '2027-01-02 13:39:06.476+00', '2027-01-02 13:39:06.456+00', '2027-01-02 13:39:06.495+00', 8850, NULL, 1, 1, 0, 0, false, 'line_01a2d6a01a0a000069d62ed95877209b_000003', 'succeeded', 'department-1', 'user-2', 'batch_01a2d6a01a0a000069d62ed95877209b', 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.ended_jobs VALUES ('key_01a2d6a0177b00008ce6a8e9f0c9e261', '2027-01-02 13:39:06.476+00', '2027-01-02 13:39:06.456+00', '2027-01-02 13:39:06.495+00', 0, NULL, 1, 1, 0, 0, false, 'line_01a2d6a01a0a000069d62ed95877209b_000004', 'failed', 'department-1', 'user-2', 'batch_01a2d6a01a0a000069d62ed95877209b', 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, '{"message":"Simulated failure","type":"invalid_request_error","param":null,"code":"upstream_rejected","status":400,"upstream":"{\"message\":\"Simulated failure\"}"}');
INSERT INTO public.ended_jobs VALUES ('key_01a2d6a0177b00008ce6a8e9f0c9e261', '2027-01-02 13:39:06.722+00', '2027-01-02 13:39:06.715+00', '2027-01-02 13:39:06.727+00', 1830600, NULL, 1, 1, 0, 0, false, 'job_01a2d6a01b57000047ff797598ef9d05', 'succeeded', 'department-1', 'user-2', NULL, 'openai/gpt-4o-mini', NULL, '{"project":"tides"}', NULL, NULL, NULL);
INSERT INTO public.ended_jobs VALUES ('key_01a2d6a0177b00008ce6a8e9f0c9e261', '2027-01-02 13:39:06.744+00', '2027-01-02 13:39:06.737+00', '2027-01-02 13:39:08.502+00', 3975, NULL, 1, 1, 0, 0, false, 'job_01a2d6a01b6f000099da4673b8f9d85f', 'succeeded', 'department-1', 'user-2', NULL, 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.ended_jobs VALUES ('key_01a2d6a0177b00008ce6a8e9f0c9e261', '2027-01-02 13:39:08.522+00', '2027-01-02 13:39:08.518+00', '2027-01-02 13:39:08.536+00', 13200, NULL, 1, 1, 0, 0, false, 'job_01a2d6a0225c000034026fefa3f25f90', 'succeeded', 'department-1', 'user-2', NULL, 'openai/gpt-4o-mini-tts', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.ended_jobs VALUES ('key_01a2d6a0177b00008ce6a8e9f0c9e261', '2027-01-02 13:39:09.072+00', '2027-01-02 13:39:09.07+00', '2027-01-02 13:39:09.078+00', 6900, NULL, 1, 1, 0, 0, false, 'job_01a2d6a0248b0000e2c998172f1824a8', 'succeeded', 'department-1', 'user-2', NULL, 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.ended_jobs VALUES ('key_01a2d6a0177b00008ce6a8e9f0c9e261', '2027-01-02 13:39:09.087+00', '2027-01-02 13:39:09.086+00', '2027-01-02 13:39:09.093+00', 20850, NULL, 1, 1, 0, 0, false, 'job_01a2d6a024980000a0b0df6e3488f1a6', 'succeeded', 'department-1', 'user-2', NULL, 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.ended_jobs VALUES ('key_01a2d6a0177b00008ce6a8e9f0c9e261', '2027-01-02 13:39:09.282+00', '2027-01-02 13:39:09.271+00', '2027-01-02 13:39:09.285+00', 7950, NULL, 1, 1, 0, 0, false, 'run_01a2d6a0253a0000a4d0302a2c946027_000001', 'succeeded', 'department-1', 'user-2', 'run_01a2d6a0253a0000a4d0302a2c946027', 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.ended_jobs VALUES ('key_01a2d6a0177b00008ce6a8e9f0c9e261', '2027-01-02 13:39:09.32+00', '2027-01-02 13:39:09.311+00', '2027-01-02 13:39:09.322+00', 7950, NULL, 1, 1, 0, 0, false, 'run_01a2d6a025760000d5fb8cec97626766_000001', 'succeeded', 'department-1', 'user-2', 'run_01a2d6a025760000d5fb8cec97626766', 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.ended_jobs VALUES ('key_01a2d6a0177b00008ce6a8e9f0c9e261', '2027-01-02 13:39:09.431+00', '2027-01-02 13:39:09.425+00', '2027-01-02 13:39:09.442+00', 160500, NULL, 1, 1, 0, 0, false, 'job_01a2d6a025eb000039ca5e21fe50cfeb', 'succeeded', 'department-1', 'user-2', NULL, 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.ended_jobs VALUES ('key_01a2d6a0177b00008ce6a8e9f0c9e261', '2027-01-02 13:39:09.479+00', '2027-01-02 13:39:09.477+00', '2027-01-02 13:39:09.482+00', 60, NULL, 1, 1, 0, 3, false, 'job_01a2d6a0262000001f511180f20939ef', 'succeeded', 'department-1', 'user-2', NULL, 'openai/text-embedding-3-small', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.ended_jobs VALUES ('key_01a2d6a0177b00008ce6a8e9f0c9e261', '2027-01-02 13:39:09.567+00', '2027-01-02 13:39:09.556+00', '2027-01-02 13:39:09.571+00', 5550, NULL, 1, 1, 0, 0, false, 'run_01a2d6a026670000ec403662cacbb309_000001', 'succeeded', 'department-1', 'user-2', 'run_01a2d6a026670000ec403662cacbb309', 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.ended_jobs VALUES ('key_01a2d6a0177b00008ce6a8e9f0c9e261', '2027-01-02 13:39:09.59+00', '2027-01-02 13:39:09.581+00', '2027-01-02 13:39:09.593+00', 60, NULL, 1, 1, 0, 0, false, 'run_01a2d6a026670000ec403662cacbb309_000002', 'succeeded', 'department-1', 'user-2', 'run_01a2d6a026670000ec403662cacbb309', 'openai/text-embedding-3-small', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.ended_jobs VALUES ('key_01a2d6a0177b00008ce6a8e9f0c9e261', '2027-01-02 13:39:09.613+00', '2027-01-02 13:39:09.606+00', '2027-01-02 13:39:09.617+00', 21900, NULL, 1, 1, 0, 0, false, 'run_01a2d6a026670000ec403662cacbb309_000003', 'succeeded', 'department-1', 'user-2', 'run_01a2d6a026670000ec403662cacbb309', 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.ended_jobs VALUES ('key_01a2d6a0177b00008ce6a8e9f0c9e261', '2027-01-02 13:39:09.668+00', '2027-01-02 13:39:09.659+00', '2027-01-02 13:39:09.671+00', 5900, NULL, 1, 1, 0, 0, false, 'trial_01a2d6a026ce0000431ae5851097fcf7_000002', 'succeeded', 'department-1', 'user-2', 'trial_01a2d6a026ce0000431ae5851097fcf7', 'openai/gpt-4.1-nano', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.ended_jobs VALUES ('key_01a2d6a0177b00008ce6a8e9f0c9e261', '2027-01-02 13:39:09.668+00', '2027-01-02 13:39:09.659+00', '2027-01-02 13:39:09.672+00', 5900, NULL, 1, 1, 0, 0, false, 'trial_01a2d6a026ce0000431ae5851097fcf7_000004', 'succeeded', 'department-1', 'user-2', 'trial_01a2d6a026ce0000431ae5851097fcf7', 'openai/gpt-4.1-nano', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.ended_jobs VALUES ('key_01a2d6a027640000153e0775fdc6fc5e', '2027-01-02 13:39:10.06+00', '2027-01-02 13:39:10.05+00', '2027-01-02 13:39:10.064+00', 7950, NULL, 1, 1, 0, 0, false, 'line_01a2d6a027f90000e501f28dc0088358_000001', 'succeeded', 'unfinished', 'user-4', 'batch_01a2d6a027f90000e501f28dc0088358', 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.ended_jobs VALUES ('key_01a2d6a027640000153e0775fdc6fc5e', '2027-01-02 13:39:10.06+00', '2027-01-02 13:39:10.05+00', '2027-01-02 13:39:10.066+00', 7950, NULL, 1, 1, 0, 0, false, 'line_01a2d6a027f90000e501f28dc0088358_000002', 'succeeded', 'unfinished', 'user-4', 'batch_01a2d6a027f90000e501f28dc0088358', 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.ended_jobs VALUES ('key_01a2d6a027640000153e0775fdc6fc5e', '2027-01-02 13:39:10.06+00', '2027-01-02 13:39:10.05+00', '2027-01-02 13:39:10.066+00', 7950, NULL, 1, 1, 0, 0, false, 'line_01a2d6a027f90000e501f28dc0088358_000003', 'succeeded', 'unfinished', 'user-4', 'batch_01a2d6a027f90000e501f28dc0088358', 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.ended_jobs VALUES ('key_01a2d6a027640000153e0775fdc6fc5e', '2027-01-02 13:39:10.06+00', '2027-01-02 13:39:10.05+00', '2027-01-02 13:39:10.066+00', 7950, NULL, 1, 1, 0, 0, false, 'line_01a2d6a027f90000e501f28dc0088358_000004', 'succeeded', 'unfinished', 'user-4', 'batch_01a2d6a027f90000e501f28dc0088358', 'openai/gpt-4o-mini', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.event_logs VALUES ('user-2', 1798897149847194, 0);
INSERT INTO public.events VALUES ('user-2', 'evt_01a2d6a018ed0000c38b06e2c16d2a2f', 1798897149847181, '2027-01-02 13:39:06.093+00', 'department-1', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', '{"id":"evt_01a2d6a018ed0000c38b06e2c16d2a2f","object":"event","type":"job.succeeded","created_at":1798897146,"data":{"id":"job_01a2d6a018c200005935b41d01adf16d","metadata":{"project":"tides"}}}');
INSERT INTO public.events VALUES ('user-2', 'evt_01a2d6a0191100006cd5d6e82930ad3a', 1798897149847182, '2027-01-02 13:39:06.129+00', 'department-1', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', '{"id":"evt_01a2d6a0191100006cd5d6e82930ad3a","object":"event","type":"job.succeeded","created_at":1798897146,"data":{"id":"job_01a2d6a018fa000030765267fdd5cb06"}}');
INSERT INTO public.events VALUES ('user-2', 'evt_01a2d6a01935000094a00a017c672214', 1798897149847183, '2027-01-02 13:39:06.165+00', 'department-1', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', '{"id":"evt_01a2d6a01935000094a00a017c672214","object":"event","type":"job.succeeded","created_at":1798897146,"data":{"id":"job_01a2d6a019300000f49003944e589f54"}}');
INSERT INTO public.events VALUES ('user-2', 'evt_01a2d6a019400000b2f98f2cf0d74012', 1798897149847184, '2027-01-02 13:39:06.176+00', 'department-1', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', '{"id":"evt_01a2d6a019400000b2f98f2cf0d74012","object":"event","type":"job.cancelled","created_at":1798897146,"data":{"id":"job_01a2d6a0193900002f5c18ebb1bd2c20","error_code":"cancelled"}}');
INSERT INTO public.events VALUES ('user-2', 'evt_01a2d6a019ec0000a86ffda8d6ea134c', 1798897149847185, '2027-01-02 13:39:06.346+00', 'department-1', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', '{"id":"evt_01a2d6a019ec0000a86ffda8d6ea134c","object":"event","type":"job.dead_lettered","created_at":1798897146,"data":{"id":"job_01a2d6a0194500003fbd0efea6fe93e0","error_code":"upstream_error"}}');
INSERT INTO public.events VALUES ('user-2', 'evt_01a2d6a01af4000017242ada7da582b5', 1798897149847186, '2027-01-02 13:39:06.612+00', 'department-1', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', '{"id":"evt_01a2d6a01af4000017242ada7da582b5","object":"event","type":"batch.completed","created_at":1798897146,"data":{"id":"batch_01a2d6a01a0a000069d62ed95877209b"}}');
INSERT INTO public.events VALUES ('user-2', 'evt_01a2d6a01b6600008d6e748adb1b12b6', 1798897149847187, '2027-01-02 13:39:06.727+00', 'department-1', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', '{"id":"evt_01a2d6a01b6600008d6e748adb1b12b6","object":"event","type":"job.succeeded","created_at":1798897146,"data":{"id":"job_01a2d6a01b57000047ff797598ef9d05","metadata":{"project":"tides"}}}');
INSERT INTO public.events VALUES ('user-2', 'evt_01a2d6a022560000ee6598bd0b3db7c4', 1798897149847188, '2027-01-02 13:39:08.501+00', 'department-1', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', '{"id":"evt_01a2d6a022560000ee6598bd0b3db7c4","object":"event","type":"job.succeeded","created_at":1798897148,"data":{"id":"job_01a2d6a01b6f000099da4673b8f9d85f"}}');
INSERT INTO public.events VALUES ('user-2', 'evt_01a2d6a022760000708fbdeb59c50583', 1798897149847189, '2027-01-02 13:39:08.535+00', 'department-1', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', '{"id":"evt_01a2d6a022760000708fbdeb59c50583","object":"event","type":"job.succeeded","created_at":1798897148,"data":{"id":"job_01a2d6a0225c000034026fefa3f25f90"}}');
INSERT INTO public.events VALUES ('user-2', 'evt_01a2d6a0256d000085701f4fe0e5146b', 1798897149847190, '2027-01-02 13:39:09.293+00', 'department-1', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', '{"id":"evt_01a2d6a0256d000085701f4fe0e5146b","object":"event","type":"run.succeeded","created_at":1798897149,"data":{"id":"run_01a2d6a0253a0000a4d0302a2c946027"}}');
INSERT INTO public.events VALUES ('user-2', 'evt_01a2d6a025910000e2e03709a9743704', 1798897149847191, '2027-01-02 13:39:09.329+00', 'department-1', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', '{"id":"evt_01a2d6a025910000e2e03709a9743704","object":"event","type":"run.waiting_for_input","created_at":1798897149,"data":{"id":"run_01a2d6a025760000d5fb8cec97626766","step":"approve"}}');
INSERT INTO public.events VALUES ('user-2', 'evt_01a2d6a026010000ec01242a1692eb76', 1798897149847192, '2027-01-02 13:39:09.442+00', 'department-1', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', '{"id":"evt_01a2d6a026010000ec01242a1692eb76","object":"event","type":"job.succeeded","created_at":1798897149,"data":{"id":"job_01a2d6a025eb000039ca5e21fe50cfeb","reference":"order-7"}}');
INSERT INTO public.events VALUES ('user-2', 'evt_01a2d6a026b6000035a04faa6ad8a660', 1798897149847193, '2027-01-02 13:39:09.622+00', 'department-1', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', '{"id":"evt_01a2d6a026b6000035a04faa6ad8a660","object":"event","type":"run.succeeded","created_at":1798897149,"data":{"id":"run_01a2d6a026670000ec403662cacbb309"}}');
INSERT INTO public.events VALUES ('user-2', 'evt_01a2d6a0272500006f0d469f8daa8a46', 1798897149847194, '2027-01-02 13:39:09.733+00', 'department-1', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', '{"id":"evt_01a2d6a0272500006f0d469f8daa8a46","object":"event","type":"trial.completed","created_at":1798897149,"data":{"id":"trial_01a2d6a026ce0000431ae5851097fcf7"}}');
INSERT INTO public.file_chunks VALUES ('file-01a2d6a019fc000018a5bd0851059be6', 0, '\x7b22637573746f6d5f6964223a227130222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a225175657374696f6e20302e227d5d2c226d61785f746f6b656e73223a3130307d7d0a7b22637573746f6d5f6964223a227131222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a225175657374696f6e20312e227d5d2c226d61785f746f6b656e73223a3130307d7d0a7b22637573746f6d5f6964223a227132222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a225175657374696f6e20322e227d5d2c226d61785f746f6b656e73223a3130307d7d0a7b22637573746f6d5f6964223a227133222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a2252656675736564227d5d2c226d61785f746f6b656e73223a3130307d7d');
INSERT INTO public.file_chunks VALUES ('file-01a2d6a01ae5000075aaf550782b90ad', 0, '\x7b226964223a2262617463685f7265715f30316132643661303161306130303030363964363265643935383737323039625f303030303031222c22637573746f6d5f6964223a227130222c22726573706f6e7365223a7b227374617475735f636f6465223a3230302c22726571756573745f6964223a226c696e655f30316132643661303161306130303030363964363265643935383737323039625f303030303031222c22626f6479223a7b226964223a2267656e2d63653630656137372d313664352d343039382d383535662d306561373063643639336534222c226f626a656374223a22636861742e636f6d706c6574696f6e222c2263726561746564223a313739383839373134362c226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c2270726f7669646572223a2253696d756c61746f72222c2263686f69636573223a5b7b22696e646578223a302c226d657373616765223a7b22726f6c65223a22617373697374616e74222c22636f6e74656e74223a225468697320697320612073696d756c6174656420616e737765722066726f6d20536c7569636527732073696d756c61746f722e20596f7520736169643a205175657374696f6e20302e227d2c2266696e6973685f726561736f6e223a2273746f70227d5d2c2273797374656d5f66696e6765727072696e74223a6e756c6c2c227573616765223a7b2270726f6d70745f746f6b656e73223a31312c22636f6d706c6574696f6e5f746f6b656e73223a31322c22746f74616c5f746f6b656e73223a32332c2270726f6d70745f746f6b656e735f64657461696c73223a7b226361636865645f746f6b656e73223a307d2c22636f6d706c6574696f6e5f746f6b656e735f64657461696c73223a7b22726561736f6e696e675f746f6b656e73223a307d2c22636f7374223a302e30303030303838352c2269735f62796f6b223a66616c73652c22636f73745f64657461696c73223a7b22757073747265616d5f696e666572656e63655f636f7374223a302e30303030303838352c22757073747265616d5f696e666572656e63655f70726f6d70745f636f7374223a302e30303030303136352c22757073747265616d5f696e666572656e63655f636f6d706c6574696f6e735f636f7374223a302e303030303037327d7d7d7d2c226572726f72223a6e756c6c7d0a7b226964223a2262617463685f7265715f30316132643661303161306130303030363964363265643935383737323039625f303030303032222c22637573746f6d5f6964223a227131222c22726573706f6e7365223a7b227374617475735f636f6465223a3230302c22726571756573745f6964223a226c696e655f30316132643661303161306130303030363964363265643935383737323039625f303030303032222c22626f6479223a7b226964223a2267656e2d65303730316134662d633735302d343934612d396666352d323738386338323832623966222c226f626a656374223a22636861742e636f6d706c6574696f6e222c2263726561746564223a313739383839373134362c226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c2270726f7669646572223a2253696d756c61746f72222c2263686f69636573223a5b7b22696e646578223a302c226d657373616765223a7b22726f6c65223a22617373697374616e74222c22636f6e74656e74223a225468697320697320612073696d756c6174656420616e737765722066726f6d20536c7569636527732073696d756c61746f722e20596f7520736169643a205175657374696f6e20312e227d2c2266696e6973685f726561736f6e223a2273746f70227d5d2c2273797374656d5f66696e6765727072696e74223a6e756c6c2c227573616765223a7b2270726f6d70745f746f6b656e73223a31312c22636f6d706c6574696f6e5f746f6b656e73223a31322c22746f74616c5f746f6b656e73223a32332c2270726f6d70745f746f6b656e735f64657461696c73223a7b226361636865645f746f6b656e73223a307d2c22636f6d706c6574696f6e5f746f6b656e735f64657461696c73223a7b22726561736f6e696e675f746f6b656e73223a307d2c22636f7374223a302e30303030303838352c2269735f62796f6b223a66616c73652c22636f73745f64657461696c73223a7b22757073747265616d5f696e666572656e63655f636f7374223a302e30303030303838352c22757073747265616d5f696e666572656e63655f70726f6d70745f636f7374223a302e30303030303136352c22757073747265616d5f696e666572656e63655f636f6d706c6574696f6e735f636f7374223a302e303030303037327d7d7d7d2c226572726f72223a6e756c6c7d0a7b226964223a2262617463685f7265715f30316132643661303161306130303030363964363265643935383737323039625f303030303033222c22637573746f6d5f6964223a227132222c22726573706f6e7365223a7b227374617475735f636f6465223a3230302c22726571756573745f6964223a226c696e655f30316132643661303161306130303030363964363265643935383737323039625f303030303033222c22626f6479223a7b226964223a2267656e2d65626461643933642d656363382d343939302d613164302d343630393837646530643736222c226f626a656374223a22636861742e636f6d706c6574696f6e222c2263726561746564223a313739383839373134362c226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c2270726f7669646572223a2253696d756c61746f72222c2263686f69636573223a5b7b22696e646578223a302c226d657373616765223a7b22726f6c65223a22617373697374616e74222c22636f6e74656e74223a225468697320697320612073696d756c6174656420616e737765722066726f6d20536c7569636527732073696d756c61746f722e20596f7520736169643a205175657374696f6e20322e227d2c2266696e6973685f726561736f6e223a2273746f70227d5d2c2273797374656d5f66696e6765727072696e74223a6e756c6c2c227573616765223a7b2270726f6d70745f746f6b656e73223a31312c22636f6d706c6574696f6e5f746f6b656e73223a31322c22746f74616c5f746f6b656e73223a32332c2270726f6d70745f746f6b656e735f64657461696c73223a7b226361636865645f746f6b656e73223a307d2c22636f6d706c6574696f6e5f746f6b656e735f64657461696c73223a7b22726561736f6e696e675f746f6b656e73223a307d2c22636f7374223a302e30303030303838352c2269735f62796f6b223a66616c73652c22636f73745f64657461696c73223a7b22757073747265616d5f696e666572656e63655f636f7374223a302e30303030303838352c22757073747265616d5f696e666572656e63655f70726f6d70745f636f7374223a302e30303030303136352c22757073747265616d5f696e666572656e63655f636f6d706c6574696f6e735f636f7374223a302e303030303037327d7d7d7d2c226572726f72223a6e756c6c7d0a');
INSERT INTO public.file_chunks VALUES ('file-01a2d6a01aeb0000b196fd8493c0f10e', 0, '\x7b226964223a2262617463685f7265715f30316132643661303161306130303030363964363265643935383737323039625f303030303034222c22637573746f6d5f6964223a227133222c22726573706f6e7365223a7b227374617475735f636f6465223a3430302c22726571756573745f6964223a226c696e655f30316132643661303161306130303030363964363265643935383737323039625f303030303034222c22626f6479223a7b226572726f72223a7b226d657373616765223a2253696d756c61746564206661696c757265222c2274797065223a22696e76616c69645f726571756573745f6572726f72222c22706172616d223a6e756c6c2c22636f6465223a22757073747265616d5f72656a6563746564227d7d7d2c226572726f72223a6e756c6c7d0a');
INSERT INTO public.file_chunks VALUES ('file-01a2d6a0227100005dd96f014d7ee8eb', 0, '\xfff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000fff344c00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000');
INSERT INTO public.file_chunks VALUES ('file-01a2d6a025a90000332cc26ac3d06a0c', 0, '\x255044462d312e340a25e2e3cfd30a312030206f626a0a3c3c202f54797065202f436174616c6f67202f5061676573203220302052203e3e0a656e646f626a0a322030206f626a0a3c3c202f54797065202f5061676573202f436f756e742032202f4b696473205b35203020522037203020525d203e3e0a656e646f626a0a332030206f626a0a3c3c202f54797065202f466f6e74202f53756274797065202f5479706531202f42617365466f6e74202f48656c766574696361203e3e0a656e646f626a0a342030206f626a0a3c3c202f4c656e677468203020203e3e0a73747265616d0a0a656e6473747265616d0a656e646f626a0a352030206f626a0a3c3c202f54797065202f50616765202f506172656e74203220302052202f4d65646961426f78205b30203020363132203739325d202f5265736f7572636573203c3c202f466f6e74203c3c202f4631203320302052203e3e203e3e202f436f6e74656e7473203620302052203e3e0a656e646f626a0a362030206f626a0a3c3c202f4c656e677468203439202f46696c746572202f466c6174654465636f6465203e3e0a73747265616d0a789c730a51d07733543052084903113e0a86060ae616060a21290a1a8e0a0589e9a99a0a21590a215a0aae2100de350a570a656e6473747265616d0a656e646f626a0a372030206f626a0a3c3c202f54797065202f50616765202f506172656e74203220302052202f4d65646961426f78205b30203020363132203739325d202f5265736f7572636573203c3c202f466f6e74203c3c202f4631203320302052203e3e203e3e202f436f6e74656e7473203820302052203e3e0a656e646f626a0a382030206f626a0a3c3c202f4c656e677468203439202f46696c746572202f466c6174654465636f6465203e3e0a73747265616d0a789c730a51d07733543052084903113e0a86060ae616060a21290a1a8e0a0589e9a99a0a21590a215a0aae2100de350a570a656e6473747265616d0a656e646f626a0a787265660a3020390a303030303030303030302036353533352066200a30303030303030303135203030303030206e200a30303030303030303634203030303030206e200a30303030303030313237203030303030206e200a30303030303030313937203030303030206e200a30303030303030323437203030303030206e200a30303030303030333733203030303030206e200a30303030303030343933203030303030206e200a30303030303030363139203030303030206e200a747261696c65720a3c3c202f53697a652039202f526f6f7420312030205220203e3e0a7374617274787265660a3733390a2525454f460a');
INSERT INTO public.file_chunks VALUES ('file-01a2d6a026be00006e7109fb26f753d4', 0, '\x7b22637573746f6d5f6964223a227130222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a225175657374696f6e20302e227d5d2c226d61785f746f6b656e73223a3130307d2c226578706563746564223a22796573227d0a7b22637573746f6d5f6964223a227131222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a225175657374696f6e20312e227d5d2c226d61785f746f6b656e73223a3130307d2c226578706563746564223a22796573227d');
INSERT INTO public.file_chunks VALUES ('file-01a2d6a027f300002ab05ae335bd9bb7', 0, '\x7b22637573746f6d5f6964223a227130222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a224561726c79227d5d2c226d61785f746f6b656e73223a3130307d7d0a7b22637573746f6d5f6964223a227131222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a224561726c79227d5d2c226d61785f746f6b656e73223a3130307d7d0a7b22637573746f6d5f6964223a227132222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a224561726c79227d5d2c226d61785f746f6b656e73223a3130307d7d0a7b22637573746f6d5f6964223a227133222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a224561726c79227d5d2c226d61785f746f6b656e73223a3130307d7d0a7b22637573746f6d5f6964223a227134222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a224c617465227d5d2c226d61785f746f6b656e73223a3130307d7d0a7b22637573746f6d5f6964223a227135222c226d6574686f64223a22504f5354222c2275726c223a222f76312f636861742f636f6d706c6574696f6e73222c22626f6479223a7b226d6f64656c223a226f70656e61692f6770742d346f2d6d696e69222c226d65737361676573223a5b7b22726f6c65223a2275736572222c22636f6e74656e74223a224c617465227d5d2c226d61785f746f6b656e73223a3130307d7d0a');
INSERT INTO public.files VALUES ('file-01a2d6a019fc000018a5bd0851059be6', 'user-2', 'batch', 'input.jsonl', 683, '2027-01-02 13:39:06.366+00', '2200-01-01 00:00:00+00', 'department-1', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES ('file-01a2d6a01ae5000075aaf550782b90ad', 'user-2', 'batch_output', 'batch_01a2d6a01a0a000069d62ed95877209b_output.jsonl', 2616, '2027-01-02 13:39:06.599+00', '2200-01-01 00:00:00+00', 'department-1', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES ('file-01a2d6a01aeb0000b196fd8493c0f10e', 'user-2', 'batch_output', 'batch_01a2d6a01a0a000069d62ed95877209b_error.jsonl', 300, '2027-01-02 13:39:06.605+00', '2200-01-01 00:00:00+00', 'department-1', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES ('file-01a2d6a0227100005dd96f014d7ee8eb', 'user-2', 'media', '', 5280, '2027-01-02 13:39:08.531+00', '2200-01-01 00:00:00+00', 'department-1', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', NULL, NULL, NULL, 'job_01a2d6a0225c000034026fefa3f25f90', 2, 'audio/mpeg', NULL, 0, 0, NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES ('file-01a2d6a025a90000332cc26ac3d06a0c', 'user-2', 'user_data', 'tides.pdf', 983, '2027-01-02 13:39:09.355+00', '2200-01-01 00:00:00+00', 'department-1', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', NULL, NULL, NULL, NULL, NULL, 'application/pdf', NULL, 0, 0, 'b3e4f52e29836acd34925dfa6911e6c4f751d11c371425e0e30da0ee62decb1e', 2, 12, false);
INSERT INTO public.files VALUES ('file-01a2d6a026be00006e7109fb26f753d4', 'user-2', 'batch', 'input.jsonl', 377, '2027-01-02 13:39:09.632+00', '2200-01-01 00:00:00+00', 'department-1', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, NULL, NULL, NULL, NULL);
INSERT INTO public.files VALUES ('file-01a2d6a027f300002ab05ae335bd9bb7', 'user-4', 'batch', 'input.jsonl', 994, '2027-01-02 13:39:09.941+00', '2027-02-01 13:39:09.941+00', 'unfinished', 'key_01a2d6a027640000153e0775fdc6fc5e', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, NULL, NULL, NULL, NULL);
INSERT INTO public.groups VALUES ('trial_01a2d6a026ce0000431ae5851097fcf7', 'trial', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', false, 'completed', 4, 0, 0, 0, NULL, '2027-01-02 13:39:09.733+00', 14, 0, '2027-01-02 13:39:09.646+00', NULL, NULL, '2027-01-02 13:39:09.734+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, false);
INSERT INTO public.groups VALUES ('batch_01a2d6a01a0a000069d62ed95877209b', 'batch', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', false, 'completed', 4, 0, 0, 0, NULL, '2027-01-02 13:39:06.612+00', 5, 0, '2027-01-02 13:39:06.378+00', '2027-01-03 13:39:06.378+00', '2027-01-02 13:39:06.59+00', '2027-01-02 13:39:06.613+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, false);
INSERT INTO public.groups VALUES ('batch_01a2d6a027f90000e501f28dc0088358', 'batch', 'unfinished', 'user-4', 'key_01a2d6a027640000153e0775fdc6fc5e', false, NULL, 6, 0, 0, 0, NULL, '2027-01-02 13:39:09.957+00', 2, 0, '2027-01-02 13:39:09.945+00', '2200-01-01 00:00:00+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, false);
INSERT INTO public.groups VALUES ('run_01a2d6a0253a0000a4d0302a2c946027', 'run', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', false, 'succeeded', 1, 0, 0, 0, NULL, '2027-01-02 13:39:09.293+00', 4, 0, '2027-01-02 13:39:09.242+00', NULL, NULL, '2027-01-02 13:39:09.294+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, false);
INSERT INTO public.groups VALUES ('run_01a2d6a025760000d5fb8cec97626766', 'run', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', false, NULL, 1, 0, 0, 0, NULL, '2027-01-02 13:39:09.329+00', 4, 0, '2027-01-02 13:39:09.302+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, false);
INSERT INTO public.groups VALUES ('run_01a2d6a026670000ec403662cacbb309', 'run', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', false, 'succeeded', 3, 0, 0, 0, NULL, '2027-01-02 13:39:09.622+00', 8, 0, '2027-01-02 13:39:09.543+00', NULL, NULL, '2027-01-02 13:39:09.622+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, false);
INSERT INTO public.job_feedback VALUES ('job_01a2d6a025eb000039ca5e21fe50cfeb', 1, '"Right"');
INSERT INTO public.job_results VALUES ('job_01a2d6a018c200005935b41d01adf16d', NULL, '{"id":"gen-91f4daba-02ae-4499-b5df-0f764547415c","object":"chat.completion","created":1798897146,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Grüße \u0000 🌍"},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":13,"completion_tokens":13,"total_tokens":26,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000975,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000975,"upstream_inference_prompt_cost":0.00000195,"upstream_inference_completions_cost":0.0000078}}}');
INSERT INTO public.job_results VALUES ('job_01a2d6a018fa000030765267fdd5cb06', NULL, '{"id":"gen-dbcf7e39-2794-46b4-878c-58ff882fc3d6","model":"openai/text-embedding-3-small","provider":"Simulator","object":"list","data":[{"object":"embedding","index":0,"embedding":[-0.0138303367421031,-0.01603640243411064,0.010775784030556679,-0.011793968267738819,-0.0075515336357057095,0.012303060851991177,0.005515165161341429,0.01739398203790188,0.0012727304128929973,0.00008484869613312185,-0.005515165161341429,-0.0022909147664904594,0.015187916345894337,-0.009757599793374538,-0.01569700799882412,0.003139401786029339,-0.010775784030556679,-0.013151547871530056,-0.007721231319010258,-0.0189212579280138,0.005006073042750359,0.011454573832452297,0.013490942306816578,0.015018219128251076,-0.015018219128251076,0.015018219128251076,-0.015018219128251076,0.34134629368782043,-0.01858186349272728,0.0177333764731884,0.008909112773835659,0.3416856825351715,-0.015187916345894337,-0.019600048661231995,-0.01688488945364952,0.006533349398523569,0.012133363634347916,0.01196366548538208,0.3396493196487427,0.00619395449757576,0.0099272970110178,-0.010266692377626896,-0.008569718338549137,0.011454573832452297,0.013490942306816578,0.013151547871530056,0.006872744299471378,0.003987888805568218,-0.00381819112226367,0.01467882376164198,0.0016121251974254847,-0.02027883753180504,0.004496980924159288,0.02061823196709156,0.005006073042750359,0.02095762826502323,0.003648493904620409,0.016206100583076477,-0.010775784030556679,-0.33914023637771606,-0.011624271050095558,-0.01094548124819994,-0.0051757702603936195,0.013321245089173317,0.0009333356283605099,-0.003648493904620409,0.014339429326355457,0.015357613563537598,0.003139401786029339,-0.003648493904620409,0.013490942306816578,-0.012472758069634438,0.010266692377626896,-0.013321245089173317,-0.006872744299471378,0.01281215250492096,-0.02095762826502323,0.009757599793374538,-0.00483637535944581,-0.00025454608839936554,-0.00008484869613312185,0.0073818364180624485,-0.009757599793374538,0.005345467943698168,-0.003139401786029339,-0.005854560062289238,-0.010436389595270157,0.019260654225945473,-0.015187916345894337,-0.002630309434607625,-0.002630309434607625,-0.01943035051226616,-0.013490942306816578,-0.007890928536653519,0.02027883753180504,0.35084936022758484,0.015187916345894337,0.014509126543998718,-0.00042424348066560924,-0.012981850653886795,-0.020448535680770874,0.009248507209122181,0.017903074622154236,0.018242469057440758,-0.014848521910607815,-0.0016121251974254847,-0.019090956076979637,-0.006024257279932499,0.020787930116057396,-0.008400021120905876,-0.0051757702603936195,-0.013321245089173317,0.006872744299471378,-0.018751561641693115,-0.015187916345894337,0.3337099254131317,0.0005939408438280225,-0.02095762826502323,0.010266692377626896,-0.017224285751581192,0.012981850653886795,-0.01739398203790188,-0.005854560062289238,-0.015187916345894337,-0.020109141245484352,-0.00907880999147892,-0.00568486237898469,0.00806062575429678,-0.00907880999147892,-0.020787930116057396,-0.008569718338549137,-0.015018219128251076,0.019600048661231995,-0.018751561641693115,0.0033090990036726,-0.012133363634347916,-0.012133363634347916,0.0017818225314840674,-0.00144242774695158,-0.00823032297194004,0.019939443096518517,-0.011284876614809036,-0.009757599793374538,0.014169732108712196,-0.01569700799882412,0.021127324551343918,0.014339429326355457,0.3690069615840912,-0.002630309434607625,-0.018751561641693115,0.00025454608839936554,0.01943035051226616,-0.019260654225945473,-0.013660639524459839,-0.01807277277112007,-0.004496980924159288,0.005515165161341429,-0.01603640243411064,0.007890928536653519,-0.004496980924159288,-0.013490942306816578,0.020109141245484352,-0.01009699422866106,0.0189212579280138,0.015357613563537598,-0.00823032297194004,-0.01943035051226616,-0.0029697043355554342,0.006533349398523569,-0.0029697043355554342,-0.0016121251974254847,0.0099272970110178,0.004666678141802549,-0.008909112773835659,-0.012303060851991177,-0.0189212579280138,0.008909112773835659,-0.007721231319010258,-0.017224285751581192,-0.00806062575429678,-0.01094548124819994,-0.014169732108712196,-0.00907880999147892,-0.016375798732042313,-0.01467882376164198,0.0033090990036726,0.02027883753180504,0.019260654225945473,0.0051757702603936195,0.003648493904620409,-0.0028000068850815296,-0.014509126543998718,-0.010436389595270157,-0.002460612216964364,-0.021297022700309753,0.012472758069634438,-0.019260654225945473,-0.01858186349272728,0.00025454608839936554,0.0051757702603936195,-0.01688488945364952,-0.0138303367421031,0.00042424348066560924,0.0073818364180624485,-0.0099272970110178,-0.01009699422866106,-0.0111151784658432,0.01009699422866106,-0.00144242774695158,0.019260654225945473,0.01196366548538208,-0.017903074622154236,-0.3533948063850403,-0.0051757702603936195,0.02095762826502323,-0.014169732108712196,-0.011624271050095558,-0.016375798732042313,-0.0005939408438280225,-0.008909112773835659,0.0012727304128929973,-0.008909112773835659,0.019260654225945473,-0.019090956076979637,0.021127324551343918,-0.011284876614809036,-0.003139401786029339,-0.00806062575429678,-0.015866706147789955,-0.01688488945364952,-0.019090956076979637,0.002630309434607625,-0.02061823196709156,0.01603640243411064,-0.014339429326355457,0.011624271050095558,0.004666678141802549,0.012303060851991177,0.01196366548538208,0.0012727304128929973,-0.018242469057440758,0.018751561641693115,0.020109141245484352,-0.01688488945364952,-0.014339429326355457,-0.020109141245484352,0.007721231319010258,-0.004157586023211479,-0.00806062575429678,0.01739398203790188,-0.00619395449757576,-0.0051757702603936195,-0.0138303367421031,0.02061823196709156,-0.007042441517114639,0.013151547871530056]}],"usage":{"prompt_tokens":2,"completion_tokens":0,"total_tokens":2,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":4e-8,"is_byok":false,"cost_details":{"upstream_inference_cost":4e-8,"upstream_inference_prompt_cost":4e-8,"upstream_inference_completions_cost":0}}}');
INSERT INTO public.job_results VALUES ('job_01a2d6a0191b0000420924dc98261afa', '{"x-generation-id":"gen-d348f2cb-57c2-47ec-8015-c044f62280b8"}', '{"id":"gen-d348f2cb-57c2-47ec-8015-c044f62280b8","object":"chat.completion","created":1798897146,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"finish_reason":"stop","message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Streamed"}}],"usage":{"prompt_tokens":10,"completion_tokens":11,"total_tokens":21,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.0000081,"is_byok":false,"cost_details":{"upstream_inference_cost":0.0000081,"upstream_inference_prompt_cost":0.0000015,"upstream_inference_completions_cost":0.0000066}}}');
INSERT INTO public.job_results VALUES ('job_01a2d6a019300000f49003944e589f54', NULL, '{"id":"gen-d348f2cb-57c2-47ec-8015-c044f62280b8","object":"chat.completion","created":1798897146,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"finish_reason":"stop","message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Streamed"}}],"usage":{"prompt_tokens":10,"completion_tokens":11,"total_tokens":21,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.0000081,"is_byok":false,"cost_details":{"upstream_inference_cost":0.0000081,"upstream_inference_prompt_cost":0.0000015,"upstream_inference_completions_cost":0.0000066}}}');
INSERT INTO public.job_results VALUES ('line_01a2d6a01a0a000069d62ed95877209b_000001', NULL, '{"id":"gen-ce60ea77-16d5-4098-855f-0ea70cd693e4","object":"chat.completion","created":1798897146,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Question 0."},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":11,"completion_tokens":12,"total_tokens":23,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000885,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000885,"upstream_inference_prompt_cost":0.00000165,"upstream_inference_completions_cost":0.0000072}}}');
INSERT INTO public.job_results VALUES ('line_01a2d6a01a0a000069d62ed95877209b_000002', NULL, '{"id":"gen-e0701a4f-c750-494a-9ff5-2788c8282b9f","object":"chat.completion","created":1798897146,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Question 1."},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":11,"completion_tokens":12,"total_tokens":23,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000885,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000885,"upstream_inference_prompt_cost":0.00000165,"upstream_inference_completions_cost":0.0000072}}}');
INSERT INTO public.job_results VALUES ('line_01a2d6a01a0a000069d62ed95877209b_000003', NULL, '{"id":"gen-ebdad93d-ecc8-4990-a1d0-460987de0d76","object":"chat.completion","created":1798897146,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Question 2."},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":11,"completion_tokens":12,"total_tokens":23,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000885,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000885,"upstream_inference_prompt_cost":0.00000165,"upstream_inference_completions_cost":0.0000072}}}');
INSERT INTO public.job_results VALUES ('job_01a2d6a01b57000047ff797598ef9d05', NULL, '{"id":"gen-3cde6f7d-66f0-43e8-84b3-bb293bc3ab3f","object":"chat.completion","created":1798897146,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long h"},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":12008,"completion_tokens":49,"total_tokens":12057,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.0018306,"is_byok":false,"cost_details":{"upstream_inference_cost":0.0018306,"upstream_inference_prompt_cost":0.0018012,"upstream_inference_completions_cost":0.0000294}}}');
INSERT INTO public.job_results VALUES ('job_01a2d6a01b6f000099da4673b8f9d85f', NULL, '{"id":"gen-batch-c4e7cb27-ef78-4868-83b5-8eb0ece00991","object":"chat.completion","created":1798897147,"model":"openai/gpt-4o-mini:batch","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Later"},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":9,"completion_tokens":11,"total_tokens":20,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0}}}');
INSERT INTO public.job_results VALUES ('job_01a2d6a0225c000034026fefa3f25f90', NULL, '{"data":[{"file_id":"file-01a2d6a0227100005dd96f014d7ee8eb","media_type":"audio/mpeg","bytes":5280}]}');
INSERT INTO public.job_results VALUES ('job_01a2d6a0248b0000e2c998172f1824a8', '{"x-generation-id":"gen-6b893b3d-43eb-4cb8-9a33-a47731648e4a"}', '{"background":false,"frequency_penalty":0,"instructions":null,"max_output_tokens":50,"max_tool_calls":null,"metadata":{},"parallel_tool_calls":true,"presence_penalty":0,"previous_response_id":null,"prompt_cache_key":null,"reasoning":null,"safety_identifier":null,"store":false,"temperature":1,"text":{"format":{"type":"text"}},"tool_choice":"auto","top_logprobs":0,"top_p":1,"truncation":"disabled","service_tier":"default","tools":[],"id":"gen-6b893b3d-43eb-4cb8-9a33-a47731648e4a","object":"response","created_at":1798897149,"model":"openai/gpt-4o-mini","completed_at":1798897149,"error":null,"incomplete_details":null,"status":"completed","output":[{"id":"item_a47731648e4a","status":"completed","type":"message","role":"assistant","content":[{"type":"output_text","text":"This is a simulated answer from Sluice''s simulator. You said: First","annotations":[]}]}],"usage":{"input_tokens":2,"output_tokens":11,"total_tokens":13,"input_tokens_details":{"cached_tokens":0},"output_tokens_details":{"reasoning_tokens":0},"cost":0.0000069,"is_byok":false,"cost_details":{"upstream_inference_cost":0.0000069,"upstream_inference_input_cost":3e-7,"upstream_inference_output_cost":0.0000066}}}');
INSERT INTO public.job_results VALUES ('job_01a2d6a024980000a0b0df6e3488f1a6', '{"x-generation-id":"gen-2875624c-9065-4f33-a52d-8556bea1f1ab","x-sluice-output-cap":"16384"}', '{"background":false,"frequency_penalty":0,"instructions":null,"max_output_tokens":null,"max_tool_calls":null,"metadata":{},"parallel_tool_calls":true,"presence_penalty":0,"previous_response_id":null,"prompt_cache_key":null,"reasoning":null,"safety_identifier":null,"store":false,"temperature":1,"text":{"format":{"type":"text"}},"tool_choice":"auto","top_logprobs":0,"top_p":1,"truncation":"disabled","service_tier":"default","tools":[],"id":"gen-2875624c-9065-4f33-a52d-8556bea1f1ab","object":"response","created_at":1798897149,"model":"openai/gpt-4o-mini","completed_at":1798897149,"error":null,"incomplete_details":null,"status":"completed","output":[{"id":"item_8556bea1f1ab","status":"completed","type":"message","role":"assistant","content":[{"type":"output_text","text":"This is a simulated answer from Sluice''s simulator. You said: Next","annotations":[]}]}],"usage":{"input_tokens":95,"output_tokens":11,"total_tokens":106,"input_tokens_details":{"cached_tokens":0},"output_tokens_details":{"reasoning_tokens":0},"cost":0.00002085,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00002085,"upstream_inference_input_cost":0.00001425,"upstream_inference_output_cost":0.0000066}}}');
INSERT INTO public.job_results VALUES ('run_01a2d6a026670000ec403662cacbb309_000002', NULL, '{"id":"gen-44091f3d-a3e0-4dcc-8ea7-454f2995272a","model":"openai/text-embedding-3-small","provider":"Simulator","object":"list","data":[{"object":"embedding","index":0,"embedding":"s0EoPlDKBr+pbAC+GEHgvoeLBL7f7Ra/wT2yvseFUz0="}],"usage":{"prompt_tokens":3,"completion_tokens":0,"total_tokens":3,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":6e-8,"is_byok":false,"cost_details":{"upstream_inference_cost":6e-8,"upstream_inference_prompt_cost":6e-8,"upstream_inference_completions_cost":0}}}');
INSERT INTO public.job_results VALUES ('run_01a2d6a026670000ec403662cacbb309_000003', NULL, '{"id":"gen-800ffb08-6861-46ee-813b-ce5475abc81f","object":"chat.completion","created":1798897149,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: [{\"id\":\"a\",\"text\":\"Tides\",\"metadata\":{\"n\":1},\"score\":1}]"},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":102,"completion_tokens":11,"total_tokens":113,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.0000219,"is_byok":false,"cost_details":{"upstream_inference_cost":0.0000219,"upstream_inference_prompt_cost":0.0000153,"upstream_inference_completions_cost":0.0000066}}}');
INSERT INTO public.job_results VALUES ('run_01a2d6a0253a0000a4d0302a2c946027_000001', NULL, '{"id":"gen-539e51b0-cf67-4c4f-a440-98ab2ca74af0","object":"chat.completion","created":1798897149,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Draft"},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":9,"completion_tokens":11,"total_tokens":20,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000795,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000795,"upstream_inference_prompt_cost":0.00000135,"upstream_inference_completions_cost":0.0000066}}}');
INSERT INTO public.job_results VALUES ('line_01a2d6a027f90000e501f28dc0088358_000001', NULL, '{"id":"gen-bc7ca5d7-dc8e-432d-a9b5-c0ce6a41bb7c","object":"chat.completion","created":1798897150,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Early"},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":9,"completion_tokens":11,"total_tokens":20,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000795,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000795,"upstream_inference_prompt_cost":0.00000135,"upstream_inference_completions_cost":0.0000066}}}');
INSERT INTO public.job_results VALUES ('line_01a2d6a027f90000e501f28dc0088358_000002', NULL, '{"id":"gen-f820eb44-6aaa-4345-9b6b-c912b781c930","object":"chat.completion","created":1798897150,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Early"},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":9,"completion_tokens":11,"total_tokens":20,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000795,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000795,"upstream_inference_prompt_cost":0.00000135,"upstream_inference_completions_cost":0.0000066}}}');
INSERT INTO public.job_results VALUES ('line_01a2d6a027f90000e501f28dc0088358_000003', NULL, '{"id":"gen-954e47d3-b806-4230-b230-053f87b7a6d8","object":"chat.completion","created":1798897150,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Early"},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":9,"completion_tokens":11,"total_tokens":20,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000795,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000795,"upstream_inference_prompt_cost":0.00000135,"upstream_inference_completions_cost":0.0000066}}}');
INSERT INTO public.job_results VALUES ('line_01a2d6a027f90000e501f28dc0088358_000004', NULL, '{"id":"gen-ee660602-f2f1-4fc6-8f1e-059500b51922","object":"chat.completion","created":1798897150,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Early"},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":9,"completion_tokens":11,"total_tokens":20,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000795,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000795,"upstream_inference_prompt_cost":0.00000135,"upstream_inference_completions_cost":0.0000066}}}');
INSERT INTO public.job_results VALUES ('run_01a2d6a025760000d5fb8cec97626766_000001', NULL, '{"id":"gen-ceb44ee8-81cf-4e1f-939d-0314cb9e2b9d","object":"chat.completion","created":1798897149,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Draft"},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":9,"completion_tokens":11,"total_tokens":20,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000795,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000795,"upstream_inference_prompt_cost":0.00000135,"upstream_inference_completions_cost":0.0000066}}}');
INSERT INTO public.job_results VALUES ('job_01a2d6a025eb000039ca5e21fe50cfeb', NULL, '{"id":"gen-4e3c2ab2-df18-4920-830d-2683439f7689","object":"chat.completion","created":1798897149,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: "},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":1026,"completion_tokens":11,"total_tokens":1037,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.0001605,"is_byok":false,"cost_details":{"upstream_inference_cost":0.0001605,"upstream_inference_prompt_cost":0.0001539,"upstream_inference_completions_cost":0.0000066}}}');
INSERT INTO public.job_results VALUES ('run_01a2d6a026670000ec403662cacbb309_000001', NULL, '{"id":"gen-9ffecc61-469e-4320-9ede-8d225c64f953","object":"chat.completion","created":1798897149,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":null,"tool_calls":[{"id":"call_8d225c64f953","type":"function","function":{"name":"notes","arguments":"{}"}}]},"finish_reason":"tool_calls"}],"system_fingerprint":null,"usage":{"prompt_tokens":33,"completion_tokens":1,"total_tokens":34,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000555,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000555,"upstream_inference_prompt_cost":0.00000495,"upstream_inference_completions_cost":6e-7}}}');
INSERT INTO public.job_results VALUES ('trial_01a2d6a026ce0000431ae5851097fcf7_000002', NULL, '{"id":"gen-2e6642e2-a742-4937-8af6-5eeeafaece62","object":"chat.completion","created":1798897149,"model":"openai/gpt-4.1-nano","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Question 0."},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":11,"completion_tokens":12,"total_tokens":23,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.0000059,"is_byok":false,"cost_details":{"upstream_inference_cost":0.0000059,"upstream_inference_prompt_cost":0.0000011,"upstream_inference_completions_cost":0.0000048}}}');
INSERT INTO public.job_results VALUES ('trial_01a2d6a026ce0000431ae5851097fcf7_000004', NULL, '{"id":"gen-ce80cd89-8201-43a0-aca3-784fe2b676e3","object":"chat.completion","created":1798897149,"model":"openai/gpt-4.1-nano","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Question 1."},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":11,"completion_tokens":12,"total_tokens":23,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.0000059,"is_byok":false,"cost_details":{"upstream_inference_cost":0.0000059,"upstream_inference_prompt_cost":0.0000011,"upstream_inference_completions_cost":0.0000048}}}');
INSERT INTO public.jobs VALUES ('job_01a2d6a018c200005935b41d01adf16d', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'fail', NULL, NULL, NULL, NULL, '2027-01-02 13:39:06.063+00', '{"project":"tides"}', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Grüße \u0000 🌍"}],"max_tokens":100}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '9qrBTvazsoIF1UN3jvQLUi', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2d6a018fa000030765267fdd5cb06', 'standard', '/v1/embeddings', 'openai/text-embedding-3-small', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'fail', NULL, NULL, NULL, NULL, '2027-01-02 13:39:06.112+00', NULL, '{"model":"openai/text-embedding-3-small","input":"Hello"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'yma90XOqrRCdocRWXBIJXc', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2d6a0191b0000420924dc98261afa', 'realtime', '/v1/chat/completions', 'kept', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'fail', 'replies_f0ba6ed22121', NULL, NULL, NULL, '2027-01-02 13:39:06.143+00', NULL, '{"model":"kept","messages":[{"role":"user","content":"Streamed"}],"max_tokens":100,"stream":true}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2d6a019300000f49003944e589f54', 'standard', '/v1/chat/completions', 'kept', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'fail', NULL, NULL, NULL, NULL, '2027-01-02 13:39:06.162+00', NULL, '{"model":"kept","messages":[{"role":"user","content":"Streamed"}],"max_tokens":100}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'hhjFuCt2R1arkofzhqfv-B', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2d6a0193900002f5c18ebb1bd2c20', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'fail', NULL, NULL, NULL, NULL, '2027-01-02 13:39:06.171+00', NULL, '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Hello"}],"max_tokens":100}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'yAFDvnKrOdn-5kF76qqtdc', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2d6a0194500003fbd0efea6fe93e0', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'fail', NULL, NULL, NULL, NULL, '2027-01-02 13:39:06.183+00', NULL, '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Doomed"}],"max_tokens":100}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'cFJvPTpLdGMFF2b0o4Za9W', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('line_01a2d6a01a0a000069d62ed95877209b_000001', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'wait', NULL, NULL, NULL, NULL, '2027-01-02 13:39:06.457+00', NULL, NULL, 'batch_01a2d6a01a0a000069d62ed95877209b', 1, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('line_01a2d6a01a0a000069d62ed95877209b_000002', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'wait', NULL, NULL, NULL, NULL, '2027-01-02 13:39:06.457+00', NULL, NULL, 'batch_01a2d6a01a0a000069d62ed95877209b', 2, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('line_01a2d6a01a0a000069d62ed95877209b_000003', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'wait', NULL, NULL, NULL, NULL, '2027-01-02 13:39:06.457+00', NULL, NULL, 'batch_01a2d6a01a0a000069d62ed95877209b', 3, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('line_01a2d6a01a0a000069d62ed95877209b_000004', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'wait', NULL, NULL, NULL, NULL, '2027-01-02 13:39:06.457+00', NULL, NULL, 'batch_01a2d6a01a0a000069d62ed95877209b', 4, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2d6a01b57000047ff797598ef9d05', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'fail', NULL, NULL, NULL, NULL, '2027-01-02 13:39:06.715+00', '{"project":"tides"}', '{"model":"openai/gpt-4o-mini","messages":g history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. A long history. "}],"max_tokens":100}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '48089 41:BLXCtlw2w9HqzxjK2QRq0Xu5 41:DFC_HIYzan9KuCYw3aVd9Ll6 41:DFC_HIYzan9KuCYw3aVd9Ll6 41:DFC_HIYzan9KuCYw3aVd9Ll6', NULL, '0lT5Noirxz_ItytssWdQws', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2d6a01b6f000099da4673b8f9d85f', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'fail', NULL, NULL, NULL, NULL, '2027-01-02 13:39:06.737+00', NULL, '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Later"}],"max_tokens":100}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'economy', NULL, NULL, NULL, 'yVpKsyggqH-q3dr0BJYmSE', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2d6a0225c000034026fefa3f25f90', 'standard', '/v1/audio/speech', 'openai/gpt-4o-mini-tts', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'fail', NULL, NULL, NULL, NULL, '2027-01-02 13:39:08.518+00', NULL, '{"model":"openai/gpt-4o-mini-tts","input":"The tide is coming in.","voice":"alloy"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2d6a0248b0000e2c998172f1824a8', 'realtime', '/v1/responses', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'fail', 'replies_f0ba6ed22121', NULL, NULL, NULL, '2027-01-02 13:39:09.07+00', NULL, '{"model":"openai/gpt-4o-mini","input":"First","max_output_tokens":50}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '{"isStored":true,"isBackground":false,"isStreamed":false,"length":1,"echo":{}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2d6a024980000a0b0df6e3488f1a6', 'realtime', '/v1/responses', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'fail', 'replies_f0ba6ed22121', NULL, NULL, NULL, '2027-01-02 13:39:09.087+00', NULL, '{"model":"openai/gpt-4o-mini","input":[{"type":"message","role":"user","content":[{"type":"input_text","text":"First"}]},{"id":"item_a47731648e4a","status":"completed","type":"message","role":"assistant","content":[{"type":"output_text","text":"This is a simulated answer from Sluice''s simulator. You said: First","annotations":[]}]},{"type":"message","role":"user","content":[{"type":"input_text","text":"Next"}]}]}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '{"isStored":true,"isBackground":false,"isStreamed":false,"length":2,"echo":{"previous_response_id":"gen-6b893b3d-43eb-4cb8-9a33-a47731648e4a"}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('run_01a2d6a0253a0000a4d0302a2c946027_000001', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'wait', NULL, NULL, NULL, NULL, '2027-01-02 13:39:09.272+00', NULL, '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Draft"}],"max_tokens":100}', 'run_01a2d6a0253a0000a4d0302a2c946027', 1, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('run_01a2d6a025760000d5fb8cec97626766_000001', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'wait', NULL, NULL, NULL, NULL, '2027-01-02 13:39:09.312+00', NULL, '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Draft"}],"max_tokens":100}', 'run_01a2d6a025760000d5fb8cec97626766', 1, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2d6a025eb000039ca5e21fe50cfeb', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'fail', NULL, NULL, NULL, NULL, '2027-01-02 13:39:09.425+00', NULL, '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":[{"type":"file","file":{"file_id":"file-01a2d6a025a90000332cc26ac3d06a0c"}}]}],"max_tokens":100}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'LGBoyke3hxY4RxGpB2nPWe', 'order-7', 1000000000, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('run_01a2d6a026670000ec403662cacbb309_000001', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'wait', NULL, NULL, NULL, NULL, '2027-01-02 13:39:09.557+00', NULL, '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Help"}],"max_tokens":100,"tools":[{"type":"function","function":{"name":"notes","parameters":{"type":"object","properties":{}}}}]}', 'run_01a2d6a026670000ec403662cacbb309', 1, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2d6a027ea000054cc5eecbdf2ce89', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'unfinished', 'user-4', 'key_01a2d6a027640000153e0775fdc6fc5e', 'wait', NULL, NULL, NULL, NULL, '2027-01-02 13:39:09.932+00', NULL, '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Late"}],"max_tokens":100}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '0RofrD_s6RrG7kHgUBCW4C', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2d6a0262000001f511180f20939ef', 'realtime', '/v1/embeddings', 'openai/text-embedding-3-small', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'fail', 'replies_f0ba6ed22121', 'collection
job_01a2d6a0262000001f511180f20939ef', 'defcb415addae30173428db6e58c26e2f3825c7929d52138ca582c9e18900c93', NULL, '2027-01-02 13:39:09.477+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('line_01a2d6a027f90000e501f28dc0088358_000001', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'unfinished', 'user-4', 'key_01a2d6a027640000153e0775fdc6fc5e', 'wait', NULL, NULL, NULL, NULL, '2027-01-02 13:39:10.05+00', NULL, NULL, 'batch_01a2d6a027f90000e501f28dc0088358', 1, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('line_01a2d6a027f90000e501f28dc0088358_000002', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'unfinished', 'user-4', 'key_01a2d6a027640000153e0775fdc6fc5e', 'wait', NULL, NULL, NULL, NULL, '2027-01-02 13:39:10.05+00', NULL, NULL, 'batch_01a2d6a027f90000e501f28dc0088358', 2, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('line_01a2d6a027f90000e501f28dc0088358_000003', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'unfinished', 'user-4', 'key_01a2d6a027640000153e0775fdc6fc5e', 'wait', NULL, NULL, NULL, NULL, '2027-01-02 13:39:10.05+00', NULL, NULL, 'batch_01a2d6a027f90000e501f28dc0088358', 3, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('line_01a2d6a027f90000e501f28dc0088358_000004', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'unfinished', 'user-4', 'key_01a2d6a027640000153e0775fdc6fc5e', 'wait', NULL, NULL, NULL, NULL, '2027-01-02 13:39:10.05+00', NULL, NULL, 'batch_01a2d6a027f90000e501f28dc0088358', 4, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('line_01a2d6a027f90000e501f28dc0088358_000005', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'unfinished', 'user-4', 'key_01a2d6a027640000153e0775fdc6fc5e', 'wait', NULL, NULL, NULL, NULL, '2027-01-02 13:39:10.05+00', NULL, NULL, 'batch_01a2d6a027f90000e501f28dc0088358', 5, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('line_01a2d6a027f90000e501f28dc0088358_000006', 'batch', '/v1/chat/completions', 'openai/gpt-4o-mini', 'unfinished', 'user-4', 'key_01a2d6a027640000153e0775fdc6fc5e', 'wait', NULL, NULL, NULL, NULL, '2027-01-02 13:39:10.05+00', NULL, NULL, 'batch_01a2d6a027f90000e501f28dc0088358', 6, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2d6a028880000643643e42956ce3d', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'unfinished', 'user-4', 'key_01a2d6a027640000153e0775fdc6fc5e', 'wait', NULL, NULL, NULL, NULL, '2027-01-02 13:39:10.09+00', NULL, '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Hello"}],"max_tokens":100}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '8_QBe7K-ZIlESzq_AWPrKu', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('job_01a2d6a0289f0000615a71dfe2da49ac', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'unfinished', 'user-4', 'key_01a2d6a027640000153e0775fdc6fc5e', 'wait', NULL, NULL, NULL, NULL, '2027-01-02 13:39:10.113+00', NULL, '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Hello"}],"max_tokens":100}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '8_QBe7K-ZIlESzq_AWPrKu', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('run_01a2d6a026670000ec403662cacbb309_000002', 'standard', '/v1/embeddings', 'openai/text-embedding-3-small', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'wait', NULL, NULL, NULL, NULL, '2027-01-02 13:39:09.581+00', NULL, '{"model":"openai/text-embedding-3-small","input":["Tides"],"dimensions":8,"encoding_format":"base64"}', 'run_01a2d6a026670000ec403662cacbb309', 2, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('run_01a2d6a026670000ec403662cacbb309_000003', 'standard', '/v1/chat/completions', 'openai/gpt-4o-mini', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'wait', NULL, NULL, NULL, NULL, '2027-01-02 13:39:09.606+00', NULL, '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Help"},{"role":"assistant","content":null,"tool_calls":[{"id":"call_8d225c64f953","type":"function","function":{"name":"notes","arguments":"{}"}}]},{"role":"tool","tool_call_id":"call_8d225c64f953","content":"[{\"id\":\"a\",\"text\":\"Tides\",\"metadata\":{\"n\":1},\"score\":1}]"}],"max_tokens":100,"tools":[{"type":"function","function":{"name":"notes","parameters":{"type":"object","properties":{}}}}]}', 'run_01a2d6a026670000ec403662cacbb309', 3, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('trial_01a2d6a026ce0000431ae5851097fcf7_000002', 'batch', '/v1/chat/completions', 'openai/gpt-4.1-nano', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'wait', NULL, NULL, NULL, NULL, '2027-01-02 13:39:09.66+00', NULL, '{"model":"openai/gpt-4.1-nano","messages":[{"role":"user","content":"Question 0."}],"max_tokens":100}', 'trial_01a2d6a026ce0000431ae5851097fcf7', 2, NULL, 'no-store', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '_hx7SxoRTKDmQG_zUHwEEU', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES ('trial_01a2d6a026ce0000431ae5851097fcf7_000004', 'batch', '/v1/chat/completions', 'openai/gpt-4.1-nano', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'wait', NULL, NULL, NULL, NULL, '2027-01-02 13:39:09.66+00', NULL, '{"model":"openai/gpt-4.1-nano","messages":[{"role":"user","content":"Question 1."}],"max_tokens":100}', 'trial_01a2d6a026ce0000431ae5851097fcf7', 4, NULL, 'no-store', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'P__acBMcit41S5YnDKvqTS', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.key_readings VALUES ('bb7605155f7842bff2b943b091bb6ad74a60aca9249cd071333b288003ec20a1', '2027-01-02', NULL, 'ests', 0, 0, NULL, NULL, false, '2027-01-02 13:39:05.523+00');
INSERT INTO public.ledger VALUES ('job_01a2d6a018c200005935b41d01adf16d', 1, 'charge', 9750, 188700, false, '2027-01-02', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4o-mini', NULL, '2027-01-02 13:39:06.094+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2d6a018fa000030765267fdd5cb06', 1, 'charge', 40, 1140, false, '2027-01-02', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/text-embedding-3-small', NULL, '2027-01-02 13:39:06.13+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2d6a0191b0000420924dc98261afa', 1, 'charge', 8100, 189450, false, '2027-01-02', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4o-mini', 'kept', '2027-01-02 13:39:06.154+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2d6a0194500003fbd0efea6fe93e0', 1, 'charge', 0, 186750, false, '2027-01-02', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4o-mini', NULL, '2027-01-02 13:39:06.198+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2d6a0194500003fbd0efea6fe93e0', 2, 'charge', 0, 186750, false, '2027-01-02', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4o-mini', NULL, '2027-01-02 13:39:06.213+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2d6a0194500003fbd0efea6fe93e0', 3, 'charge', 0, 186750, false, '2027-01-02', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4o-mini', NULL, '2027-01-02 13:39:06.235+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2d6a0194500003fbd0efea6fe93e0', 4, 'charge', 0, 186750, false, '2027-01-02', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4o-mini', NULL, '2027-01-02 13:39:06.277+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2d6a0194500003fbd0efea6fe93e0', 5, 'charge', 0, 186750, false, '2027-01-02', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4o-mini', NULL, '2027-01-02 13:39:06.347+00', NULL);
INSERT INTO public.ledger VALUES ('line_01a2d6a01a0a000069d62ed95877209b_000001', 1, 'charge', 8850, 187500, false, '2027-01-02', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4o-mini', NULL, '2027-01-02 13:39:06.488+00', 'batch_01a2d6a01a0a000069d62ed95877209b');
INSERT INTO public.ledger VALUES ('line_01a2d6a01a0a000069d62ed95877209b_000002', 1, 'charge', 8850, 187500, false, '2027-01-02', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4o-mini', NULL, '2027-01-02 13:39:06.495+00', 'batch_01a2d6a01a0a000069d62ed95877209b');
INSERT INTO public.ledger VALUES ('line_01a2d6a01a0a000069d62ed95877209b_000003', 1, 'charge', 8850, 187500, false, '2027-01-02', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4o-mini', NULL, '2027-01-02 13:39:06.495+00', 'batch_01a2d6a01a0a000069d62ed95877209b');
INSERT INTO public.ledger VALUES ('line_01a2d6a01a0a000069d62ed95877209b_000004', 1, 'charge', 0, 186900, false, '2027-01-02', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4o-mini', NULL, '2027-01-02 13:39:06.495+00', 'batch_01a2d6a01a0a000069d62ed95877209b');
INSERT INTO public.ledger VALUES ('job_01a2d6a01b57000047ff797598ef9d05', 1, 'charge', 1830600, 7385850, false, '2027-01-02', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4o-mini', NULL, '2027-01-02 13:39:06.727+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2d6a01b6f000099da4673b8f9d85f', 1, 'charge', 3975, 93300, false, '2027-01-02', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4o-mini', NULL, '2027-01-02 13:39:08.502+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2d6a0225c000034026fefa3f25f90', 1, 'charge', 16500, 16500, true, '2027-01-02', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4o-mini-tts', NULL, '2027-01-02 13:39:08.536+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2d6a0225c000034026fefa3f25f90', 1, 'correction', -3300, 0, false, '2027-01-02', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4o-mini-tts', NULL, '2027-01-02 13:39:09.042+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2d6a0248b0000e2c998172f1824a8', 1, 'charge', 6900, 152850, false, '2027-01-02', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4o-mini', NULL, '2027-01-02 13:39:09.078+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2d6a024980000a0b0df6e3488f1a6', 1, 'charge', 20850, 10005300, false, '2027-01-02', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4o-mini', NULL, '2027-01-02 13:39:09.093+00', NULL);
INSERT INTO public.ledger VALUES ('run_01a2d6a0253a0000a4d0302a2c946027_000001', 1, 'charge', 7950, 186600, false, '2027-01-02', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4o-mini', NULL, '2027-01-02 13:39:09.285+00', 'run_01a2d6a0253a0000a4d0302a2c946027');
INSERT INTO public.ledger VALUES ('run_01a2d6a025760000d5fb8cec97626766_000001', 1, 'charge', 7950, 186600, false, '2027-01-02', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4o-mini', NULL, '2027-01-02 13:39:09.322+00', 'run_01a2d6a025760000d5fb8cec97626766');
INSERT INTO public.ledger VALUES ('job_01a2d6a025eb000039ca5e21fe50cfeb', 1, 'charge', 160500, 5698750, false, '2027-01-02', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4o-mini', NULL, '2027-01-02 13:39:09.442+00', NULL);
INSERT INTO public.ledger VALUES ('job_01a2d6a0262000001f511180f20939ef', 1, 'charge', 60, 2020, false, '2027-01-02', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/text-embedding-3-small', NULL, '2027-01-02 13:39:09.482+00', NULL);
INSERT INTO public.ledger VALUES ('run_01a2d6a026670000ec403662cacbb309_000001', 1, 'charge', 5550, 202200, false, '2027-01-02', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4o-mini', NULL, '2027-01-02 13:39:09.571+00', 'run_01a2d6a026670000ec403662cacbb309');
INSERT INTO public.ledger VALUES ('run_01a2d6a026670000ec403662cacbb309_000002', 1, 'charge', 60, 2020, false, '2027-01-02', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/text-embedding-3-small', NULL, '2027-01-02 13:39:09.593+00', 'run_01a2d6a026670000ec403662cacbb309');
INSERT INTO public.ledger VALUES ('run_01a2d6a026670000ec403662cacbb309_000003', 1, 'charge', 21900, 243450, false, '2027-01-02', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4o-mini', NULL, '2027-01-02 13:39:09.617+00', 'run_01a2d6a026670000ec403662cacbb309');
INSERT INTO public.ledger VALUES ('trial_01a2d6a026ce0000431ae5851097fcf7_000002', 1, 'charge', 5900, 125100, false, '2027-01-02', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4.1-nano', NULL, '2027-01-02 13:39:09.671+00', 'trial_01a2d6a026ce0000431ae5851097fcf7');
INSERT INTO public.ledger VALUES ('trial_01a2d6a026ce0000431ae5851097fcf7_000004', 1, 'charge', 5900, 125100, false, '2027-01-02', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4.1-nano', NULL, '2027-01-02 13:39:09.672+00', 'trial_01a2d6a026ce0000431ae5851097fcf7');
INSERT INTO public.ledger VALUES ('line_01a2d6a027f90000e501f28dc0088358_000001', 1, 'charge', 7950, 186600, false, '2027-01-02', 'unfinished', 'user-4', 'key_01a2d6a027640000153e0775fdc6fc5e', 'openai/gpt-4o-mini', NULL, '2027-01-02 13:39:10.064+00', 'batch_01a2d6a027f90000e501f28dc0088358');
INSERT INTO public.ledger VALUES ('line_01a2d6a027f90000e501f28dc0088358_000002', 1, 'charge', 7950, 186600, false, '2027-01-02', 'unfinished', 'user-4', 'key_01a2d6a027640000153e0775fdc6fc5e', 'openai/gpt-4o-mini', NULL, '2027-01-02 13:39:10.066+00', 'batch_01a2d6a027f90000e501f28dc0088358');
INSERT INTO public.ledger VALUES ('line_01a2d6a027f90000e501f28dc0088358_000003', 1, 'charge', 7950, 186600, false, '2027-01-02', 'unfinished', 'user-4', 'key_01a2d6a027640000153e0775fdc6fc5e', 'openai/gpt-4o-mini', NULL, '2027-01-02 13:39:10.066+00', 'batch_01a2d6a027f90000e501f28dc0088358');
INSERT INTO public.ledger VALUES ('line_01a2d6a027f90000e501f28dc0088358_000004', 1, 'charge', 7950, 186600, false, '2027-01-02', 'unfinished', 'user-4', 'key_01a2d6a027640000153e0775fdc6fc5e', 'openai/gpt-4o-mini', NULL, '2027-01-02 13:39:10.066+00', 'batch_01a2d6a027f90000e501f28dc0088358');
INSERT INTO public.measured_prompts VALUES ('user-2', 'f408220fcc41176ede1a02c2e20aa5f218f415d139e13ec23c91a76c33959e04', 'openai/gpt-4o-mini', 12008, '2027-01-02 13:39:06.726+00');
INSERT INTO public.model_offers VALUES ('openrouter', 'openai/gpt-4o-mini', '[{"tag":"simulator","provider_name":"Simulator","service_tier":null,"pricing":{"prompt":"0.00000015","completion":"0.0000006"},"context_length":128000,"max_completion_tokens":16384,"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"tag":"simulator/economy","provider_name":"Simulator Economy","service_tier":null,"pricing":{"prompt":"0.000000075","completion":"0.0000003"},"context_length":128000,"max_completion_tokens":16384,"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]}]', '2027-01-02 13:39:06.056+00');
INSERT INTO public.model_offers VALUES ('openrouter', 'openai/text-embedding-3-small', '[{"tag":"simulator","provider_name":"Simulator","service_tier":null,"pricing":{"prompt":"0.00000002","completion":"0"},"context_length":8192,"max_completion_tokens":null,"supported_parameters":[]},{"tag":"simulator/economy","provider_name":"Simulator Economy","service_tier":null,"pricing":{"prompt":"0.00000001","completion":"0"},"context_length":8192,"max_completion_tokens":null,"supported_parameters":[]}]', '2027-01-02 13:39:06.109+00');
INSERT INTO public.model_offers VALUES ('openrouter', 'openai/gpt-4o-mini:batch', '[{"tag":"stand-in","provider_name":"Stand In","service_tier":null,"pricing":{"prompt":"0.000000225","completion":"0.0000009"},"context_length":128000,"max_completion_tokens":16384,"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"tag":"simulator","provider_name":"Simulator","service_tier":null,"pricing":{"prompt":"0.000000075","completion":"0.0000003"},"context_length":128000,"max_completion_tokens":16384,"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]}]', '2027-01-02 13:39:06.74+00');
INSERT INTO public.model_offers VALUES ('openrouter', 'openai/gpt-4.1-nano', '[{"tag":"simulator","provider_name":"Simulator","service_tier":null,"pricing":{"prompt":"0.0000001","completion":"0.0000004"},"context_length":1047576,"max_completion_tokens":32768,"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]},{"tag":"simulator/economy","provider_name":"Simulator Economy","service_tier":null,"pricing":{"prompt":"0.00000005","completion":"0.0000002"},"context_length":1047576,"max_completion_tokens":32768,"supported_parameters":["max_tokens","max_completion_tokens","temperature","top_p","top_k","seed","stop","frequency_penalty","presence_penalty","logit_bias","logprobs","top_logprobs","response_format","structured_outputs","tools","tool_choice","parallel_tool_calls","reasoning","reasoning_effort","include_reasoning","verbosity"]}]', '2027-01-02 13:39:09.642+00');
INSERT INTO public.open_attempts VALUES ('2027-01-02 13:39:09.934+00', '2027-01-02 13:39:12.116+00', 186450, '2027-01-02', 1, NULL, 'job_01a2d6a027ea000054cc5eecbdf2ce89', 'primary', 'openrouter', 'openai/gpt-4o-mini', NULL, NULL, 'gen-465c1b23-fc48-492d-8c3f-54ec7822052e', 'unfinished', 'user-4', 'key_01a2d6a027640000153e0775fdc6fc5e', NULL, NULL, false);
INSERT INTO public.open_attempts VALUES ('2027-01-02 13:39:10.06+00', '2027-01-02 13:39:12.116+00', 186450, '2027-01-02', 1, NULL, 'line_01a2d6a027f90000e501f28dc0088358_000005', 'primary', 'openrouter', 'openai/gpt-4o-mini', NULL, NULL, 'gen-5f03a3c6-5f36-45e8-9fc9-12ea28746063', 'unfinished', 'user-4', 'key_01a2d6a027640000153e0775fdc6fc5e', 'batch_01a2d6a027f90000e501f28dc0088358', NULL, false);
INSERT INTO public.open_attempts VALUES ('2027-01-02 13:39:10.06+00', '2027-01-02 13:39:12.116+00', 186450, '2027-01-02', 1, NULL, 'line_01a2d6a027f90000e501f28dc0088358_000006', 'primary', 'openrouter', 'openai/gpt-4o-mini', NULL, NULL, 'gen-91301328-4eee-4f57-8bcd-b279db5f1e33', 'unfinished', 'user-4', 'key_01a2d6a027640000153e0775fdc6fc5e', 'batch_01a2d6a027f90000e501f28dc0088358', NULL, false);
INSERT INTO public.open_jobs VALUES ('job_01a2d6a027ea000054cc5eecbdf2ce89', 'running', 'standard', 'unfinished/user-4/', NULL, NULL, NULL, NULL, NULL, NULL, '111633f9aa9f', '2027-01-02 13:39:09.931+00', NULL, NULL, NULL, 1, 1, 0, 0, NULL);
INSERT INTO public.open_jobs VALUES ('line_01a2d6a027f90000e501f28dc0088358_000005', 'running', 'batch', 'unfinished/user-4/batch_01a2d6a027f90000e501f28dc0088358', 'batch_01a2d6a027f90000e501f28dc0088358', NULL, NULL, NULL, NULL, NULL, '80c4054b54f9', '2027-01-02 13:39:10.05+00', NULL, NULL, NULL, 1, 1, 0, 0, NULL);
INSERT INTO public.open_jobs VALUES ('line_01a2d6a027f90000e501f28dc0088358_000006', 'running', 'batch', 'unfinished/user-4/batch_01a2d6a027f90000e501f28dc0088358', 'batch_01a2d6a027f90000e501f28dc0088358', NULL, NULL, NULL, NULL, NULL, '086a787adb3e', '2027-01-02 13:39:10.05+00', NULL, NULL, NULL, 1, 1, 0, 0, NULL);
INSERT INTO public.open_jobs VALUES ('job_01a2d6a028880000643643e42956ce3d', 'waiting_for_budget', 'standard', 'unfinished/user-4/', NULL, 'budget/department/unfinished/total', NULL, NULL, NULL, NULL, NULL, '2027-01-02 13:39:10.089+00', NULL, NULL, 186600, 2, 0, 0, 0, NULL);
INSERT INTO public.open_jobs VALUES ('job_01a2d6a0289f0000615a71dfe2da49ac', 'queued', 'standard', 'unfinished/user-4/', NULL, 'backlog', NULL, NULL, NULL, NULL, NULL, '2027-01-02 13:39:10.112+00', NULL, NULL, NULL, 1, 0, 0, 0, NULL);
INSERT INTO public.paused_pools VALUES ('standard');
INSERT INTO public.reconciliations VALUES ('openrouter', '2027-01-02', 0, 0, 0, false, '2027-01-02 13:39:05.53+00');
INSERT INTO public.request_pieces VALUES ('BLXCtlw2w9HqzxjK2QRq0Xu5', 'department-1', 1, '\x28b52ffd60007fa50100b4025b7b22726f6c65223a2275736572222c22636f6e74656e74223a2241206c6f6e6720686973746f72792e20010093fe679f65');
INSERT INTO public.request_pieces VALUES ('DFC_HIYzan9KuCYw3aVd9Ll6', 'department-1', 1, '\x28b52ffd60000fc50000806720686973746f72792e2041206c6f6e0100da3ffe5c02');
INSERT INTO public.response_ids VALUES ('job_01a2d6a0248b0000e2c998172f1824a8', 'gen-6b893b3d-43eb-4cb8-9a33-a47731648e4a', 'user-2');
INSERT INTO public.response_ids VALUES ('job_01a2d6a0248b0000e2c998172f1824a8', 'item_a47731648e4a', 'user-2');
INSERT INTO public.response_ids VALUES ('job_01a2d6a024980000a0b0df6e3488f1a6', 'gen-2875624c-9065-4f33-a52d-8556bea1f1ab', 'user-2');
INSERT INTO public.response_ids VALUES ('job_01a2d6a024980000a0b0df6e3488f1a6', 'item_8556bea1f1ab', 'user-2');
INSERT INTO public.routes VALUES ('general', '{"models":["openai/gpt-4o-mini","google/gemini-2.5-flash","anthropic/claude-haiku-4.5"],"defaults":{"max_tokens":4096}}', '2027-01-02 13:39:04.646+00', 'default');
INSERT INTO public.routes VALUES ('classification', '{"models":["google/gemini-2.5-flash-lite","openai/gpt-4.1-nano","openai/gpt-4o-mini"],"defaults":{"max_tokens":256,"temperature":0}}', '2027-01-02 13:39:04.646+00', 'default');
INSERT INTO public.routes VALUES ('code', '{"models":["anthropic/claude-sonnet-4.5","openai/gpt-4o","google/gemini-2.5-pro"],"defaults":{"max_tokens":8192}}', '2027-01-02 13:39:04.646+00', 'default');
INSERT INTO public.routes VALUES ('analysis', '{"models":["google/gemini-2.5-pro","anthropic/claude-sonnet-4.5","openai/gpt-4o"],"defaults":{"max_tokens":8192}}', '2027-01-02 13:39:04.646+00', 'default');
INSERT INTO public.routes VALUES ('budget', '{"models":["meta-llama/llama-3.1-8b-instruct","google/gemini-2.5-flash-lite","openai/gpt-4o-mini"],"defaults":{"max_tokens":1024},"provider":{"sort":"price"}}', '2027-01-02 13:39:04.646+00', 'default');
INSERT INTO public.routes VALUES ('kept', '{"models":["openai/gpt-4o-mini"],"defaults":{"temperature":0},"cache_ttl_seconds":60}', '2027-01-02 13:39:06.018+00', 'api');
INSERT INTO public.run_items VALUES ('run_01a2d6a0253a0000a4d0302a2c946027', 'draft', 0, 0, 'done', 'run_01a2d6a0253a0000a4d0302a2c946027_000001', 'Sfs4T7WCAd0q2rMEOXiWdo3ANlX430E3JgutqhoI9XY', NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.run_items VALUES ('run_01a2d6a025760000d5fb8cec97626766', 'draft', 0, 0, 'done', 'run_01a2d6a025760000d5fb8cec97626766_000001', 'Sfs4T7WCAd0q2rMEOXiWdo3ANlX430E3JgutqhoI9XY', NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.run_items VALUES ('run_01a2d6a025760000d5fb8cec97626766', 'approve', 0, 0, 'open', NULL, NULL, '2200-01-01 00:00:00+00', '"{\"text\":\"This is a simulated answer from Sluice''s simulator. You said: Draft\",\"json\":null,\"body\":{\"id\":\"gen-ceb44ee8-81cf-4e1f-939d-0314cb9e2b9d\",\"object\":\"chat.completion\",\"created\":1798897149,\"model\":\"openai/gpt-4o-mini\",\"provider\":\"Simulator\",\"choices\":[{\"index\":0,\"message\":{\"role\":\"assistant\",\"content\":\"This is a simulated answer from Sluice''s simulator. You said: Draft\"},\"finish_reason\":\"stop\"}],\"system_fingerprint\":null,\"usage\":{\"prompt_tokens\":9,\"completion_tokens\":11,\"total_tokens\":20,\"prompt_tokens_details\":{\"cached_tokens\":0},\"completion_tokens_details\":{\"reasoning_tokens\":0},\"cost\":0.00000795,\"is_byok\":false,\"cost_details\":{\"upstream_inference_cost\":0.00000795,\"upstream_inference_prompt_cost\":0.00000135,\"upstream_inference_completions_cost\":0.0000066}}}}"', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.run_items VALUES ('run_01a2d6a026670000ec403662cacbb309', 'help/', 0, 0, 'done', 'run_01a2d6a026670000ec403662cacbb309_000001', 'tbarGBRuxqkq9XNVjOQ9O1JBdJC9yK1cF9EiEz7h1kc', NULL, NULL, '{"text":"","json":null}', NULL, NULL, '{"role":"assistant","content":null,"tool_calls":[{"id":"call_8d225c64f953","type":"function","function":{"name":"notes","arguments":"{}"}}]}', NULL);
INSERT INTO public.run_items VALUES ('run_01a2d6a026670000ec403662cacbb309', 'help/', 0, 2, 'done', 'run_01a2d6a026670000ec403662cacbb309_000002', 'nEmzRqKkce1uC2rWxQXrdcxhXSr8UFwTki7hQAUOaqg', NULL, NULL, '[{"id":"a","text":"Tides","metadata":{"n":1},"score":1}]', NULL, '{"call":{"id":"call_8d225c64f953","name":"notes","args":"{}"}}', '{"role":"tool","tool_call_id":"call_8d225c64f953","content":"[{\"id\":\"a\",\"text\":\"Tides\",\"metadata\":{\"n\":1},\"score\":1}]"}', NULL);
INSERT INTO public.run_items VALUES ('run_01a2d6a026670000ec403662cacbb309', 'help/', 0, 100, 'done', 'run_01a2d6a026670000ec403662cacbb309_000003', 'vRlfAyeYZDx-85Sj6mp_eXSJPVwfdi8T--hGav-tkFs', NULL, NULL, '{"text":"This is a simulated answer from Sluice''s simulator. You said: [{\"id\":\"a\",\"text\":\"Tides\",\"metadata\":{\"n\":1},\"score\":1}]","json":null}', NULL, NULL, '{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: [{\"id\":\"a\",\"text\":\"Tides\",\"metadata\":{\"n\":1},\"score\":1}]"}', NULL);
INSERT INTO public.run_items VALUES ('run_01a2d6a026670000ec403662cacbb309', 'help', 0, 0, 'done', NULL, NULL, NULL, NULL, NULL, NULL, '{}', NULL, NULL);
INSERT INTO public.run_values VALUES ('run_01a2d6a0253a0000a4d0302a2c946027', '$definition', '{"steps":{"draft":{"call":{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Draft"}],"max_tokens":100}}}}');
INSERT INTO public.run_values VALUES ('run_01a2d6a0253a0000a4d0302a2c946027', '$input', 'null');
INSERT INTO public.run_values VALUES ('run_01a2d6a0253a0000a4d0302a2c946027', 'draft', '{"text":"This is a simulated answer from Sluice''s simulator. You said: Draft","json":null,"body":{"id":"gen-539e51b0-cf67-4c4f-a440-98ab2ca74af0","object":"chat.completion","created":1798897149,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Draft"},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":9,"completion_tokens":11,"total_tokens":20,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000795,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000795,"upstream_inference_prompt_cost":0.00000135,"upstream_inference_completions_cost":0.0000066}}}}');
INSERT INTO public.run_values VALUES ('run_01a2d6a0253a0000a4d0302a2c946027', '$output', '{"text":"This is a simulated answer from Sluice''s simulator. You said: Draft","json":null,"body":{"id":"gen-539e51b0-cf67-4c4f-a440-98ab2ca74af0","object":"chat.completion","created":1798897149,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Draft"},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":9,"completion_tokens":11,"total_tokens":20,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000795,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000795,"upstream_inference_prompt_cost":0.00000135,"upstream_inference_completions_cost":0.0000066}}}}');
INSERT INTO public.run_values VALUES ('run_01a2d6a025760000d5fb8cec97626766', '$definition', '{"steps":{"draft":{"call":{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Draft"}],"max_tokens":100}},"approve":{"wait":{"message":"{{steps.draft}}"}}}}');
INSERT INTO public.run_values VALUES ('run_01a2d6a025760000d5fb8cec97626766', '$input', 'null');
INSERT INTO public.run_values VALUES ('run_01a2d6a025760000d5fb8cec97626766', 'draft', '{"text":"This is a simulated answer from Sluice''s simulator. You said: Draft","json":null,"body":{"id":"gen-ceb44ee8-81cf-4e1f-939d-0314cb9e2b9d","object":"chat.completion","created":1798897149,"model":"openai/gpt-4o-mini","provider":"Simulator","choices":[{"index":0,"message":{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: Draft"},"finish_reason":"stop"}],"system_fingerprint":null,"usage":{"prompt_tokens":9,"completion_tokens":11,"total_tokens":20,"prompt_tokens_details":{"cached_tokens":0},"completion_tokens_details":{"reasoning_tokens":0},"cost":0.00000795,"is_byok":false,"cost_details":{"upstream_inference_cost":0.00000795,"upstream_inference_prompt_cost":0.00000135,"upstream_inference_completions_cost":0.0000066}}}}');
INSERT INTO public.run_values VALUES ('run_01a2d6a026670000ec403662cacbb309', '$definition', '{"steps":{"help":{"agent":{"call":{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Help"}],"max_tokens":100},"tools":{"notes":{"search":{"collection":"notes","query":"Tides"}}}}}}}');
INSERT INTO public.run_values VALUES ('run_01a2d6a026670000ec403662cacbb309', '$input', 'null');
INSERT INTO public.run_values VALUES ('run_01a2d6a026670000ec403662cacbb309', 'help', '{"text":"This is a simulated answer from Sluice''s simulator. You said: [{\"id\":\"a\",\"text\":\"Tides\",\"metadata\":{\"n\":1},\"score\":1}]","json":null,"turns":2,"ended_by":"answer","messages":[{"role":"user","content":"Help"},{"role":"assistant","content":null,"tool_calls":[{"id":"call_8d225c64f953","type":"function","function":{"name":"notes","arguments":"{}"}}]},{"role":"tool","tool_call_id":"call_8d225c64f953","content":"[{\"id\":\"a\",\"text\":\"Tides\",\"metadata\":{\"n\":1},\"score\":1}]"},{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: [{\"id\":\"a\",\"text\":\"Tides\",\"metadata\":{\"n\":1},\"score\":1}]"}]}');
INSERT INTO public.run_values VALUES ('run_01a2d6a026670000ec403662cacbb309', '$output', '{"text":"This is a simulated answer from Sluice''s simulator. You said: [{\"id\":\"a\",\"text\":\"Tides\",\"metadata\":{\"n\":1},\"score\":1}]","json":null,"turns":2,"ended_by":"answer","messages":[{"role":"user","content":"Help"},{"role":"assistant","content":null,"tool_calls":[{"id":"call_8d225c64f953","type":"function","function":{"name":"notes","arguments":"{}"}}]},{"role":"tool","tool_call_id":"call_8d225c64f953","content":"[{\"id\":\"a\",\"text\":\"Tides\",\"metadata\":{\"n\":1},\"score\":1}]"},{"role":"assistant","content":"This is a simulated answer from Sluice''s simulator. You said: [{\"id\":\"a\",\"text\":\"Tides\",\"metadata\":{\"n\":1},\"score\":1}]"}]}');
INSERT INTO public.run_wakeups VALUES (5, 'run_01a2d6a025760000d5fb8cec97626766', 'department-1/user-2', 'approve', 0, 0, '2200-01-01 00:00:00+00');
INSERT INTO public.runs VALUES ('run_01a2d6a0253a0000a4d0302a2c946027', 'running', NULL, 'standard', NULL, NULL, 0, '[["draft",{"awaits":{"jobs":0,"inputs":0,"requests":0},"kind":"call","after":[],"status":"succeeded","isList":false,"total":1,"fed":1,"done":1,"skipped":0,"open":0,"bytes":776,"calls":1,"reused":0,"costNanos":"7950","error":null,"startedAtMs":1798897149261,"usage":{"cpuMs":1,"evaluations":1,"valueBytes":0,"requestBytes":94}}]]', NULL, NULL, 0, 0);
INSERT INTO public.runs VALUES ('run_01a2d6a025760000d5fb8cec97626766', 'waiting_for_input', NULL, 'standard', NULL, NULL, 0, '[["draft",{"awaits":{"jobs":0,"inputs":0,"requests":0},"kind":"call","after":[],"status":"succeeded","isList":false,"total":1,"fed":1,"done":1,"skipped":0,"open":0,"bytes":776,"calls":1,"reused":0,"costNanos":"7950","error":null,"startedAtMs":1798897149308,"usage":{"cpuMs":0,"evaluations":1,"valueBytes":0,"requestBytes":94}}],["approve",{"awaits":{"jobs":0,"inputs":1,"requests":0},"kind":"wait","after":["draft"],"status":"running","isList":false,"total":1,"fed":1,"done":0,"skipped":0,"open":1,"bytes":0,"calls":0,"reused":0,"costNanos":"0","error":null,"startedAtMs":1798897149326,"usage":{"cpuMs":1,"evaluations":1,"valueBytes":851,"requestBytes":0}}]]', NULL, NULL, 0, 0);
INSERT INTO public.runs VALUES ('run_01a2d6a026670000ec403662cacbb309', 'running', NULL, 'standard', NULL, NULL, 0, '[["help",{"awaits":{"jobs":0,"inputs":0,"requests":0},"kind":"agent","after":[],"status":"succeeded","isList":false,"total":1,"fed":1,"done":1,"skipped":0,"open":0,"bytes":673,"calls":3,"reused":0,"costNanos":"27510","error":null,"startedAtMs":1798897149551,"usage":{"cpuMs":1,"evaluations":2,"valueBytes":201,"requestBytes":990},"agents":{}}]]', NULL, NULL, 0, 0);
INSERT INTO public.services VALUES ('kept', '{"base_url":"http://127.0.0.1:9/","departments":null,"timeout_seconds":30,"headers":{"x-key":null},"missing_headers":[]}', NULL, 'v1.j-NCOTWFdVUD5kDA.vNYY8zEj6Fpaokz29HGcT7n6.iAeNWsIwK06cD5EH-PaH3A', '2027-01-02 13:39:09.497+00');
INSERT INTO public.sessions VALUES ('a1d22077dac766626d2d4cdbbd1058b4c4d141434f63f309b91c94f53c29fa4e', 'invited@example.com', 'member', 'invited@example.com', '{department-1}', 'f5ad090e951f2b02651f849dcdd2d9f360d253edc22d061b', NULL, '2027-01-02 23:39:06.001+00', true);
INSERT INTO public.trial_rows VALUES ('trial_01a2d6a026ce0000431ae5851097fcf7', 1, '/v1/chat/completions', '"q0"', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Question 0."}],"max_tokens":100}', '"yes"', NULL, NULL, NULL, 1, 0, '[{"jobId":"line_01a2d6a01a0a000069d62ed95877209b_000001","calls":{"count":1,"flaws":[],"ms":12,"inputTokens":11,"outputTokens":12,"nanos":8850,"directNanos":8850,"uncachedNanos":8850},"agrees":false},{"jobId":"trial_01a2d6a026ce0000431ae5851097fcf7_000002","calls":{"count":1,"flaws":[],"ms":3,"inputTokens":11,"outputTokens":12,"nanos":5900,"directNanos":5900,"uncachedNanos":5900},"agrees":false}]', 0);
INSERT INTO public.trial_rows VALUES ('trial_01a2d6a026ce0000431ae5851097fcf7', 2, '/v1/chat/completions', '"q1"', '{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Question 1."}],"max_tokens":100}', '"yes"', NULL, NULL, NULL, 1, 0, '[{"jobId":"line_01a2d6a01a0a000069d62ed95877209b_000002","calls":{"count":1,"flaws":[],"ms":19,"inputTokens":11,"outputTokens":12,"nanos":8850,"directNanos":8850,"uncachedNanos":8850},"agrees":false},{"jobId":"trial_01a2d6a026ce0000431ae5851097fcf7_000004","calls":{"count":1,"flaws":[],"ms":4,"inputTokens":11,"outputTokens":12,"nanos":5900,"directNanos":5900,"uncachedNanos":5900},"agrees":false}]', 0);
INSERT INTO public.trials VALUES ('trial_01a2d6a026ce0000431ae5851097fcf7', NULL, '{"candidates":[{"model":"openai/gpt-4o-mini","file":0},{"model":"openai/gpt-4.1-nano","file":0}],"rows":2,"hasExpected":true,"hasRepeat":false,"hasJudge":true,"judge":null,"margin":0.05,"lane":null,"reuse":true,"concurrency":null,"leftOut":[],"estimate":{"likely_usd":"0.0000852","worst_case_usd":"0.0002502"}}', 'reporting', 2, '[{"name":"openai/gpt-4o-mini","model":"openai/gpt-4o-mini","provider":null,"template":null,"scored":2,"accuracy":0,"agreement":null,"interval":[0,0.8021325463610729],"difference":null,"difference_interval":null,"verdict":null,"reason":null,"calls":2,"failed":0,"empty":0,"invalid":0,"median_ms":12,"p95_ms":19,"input_tokens":22,"output_tokens":24,"cost_usd":"0.0000177","monthly_usd":null},{"name":"openai/gpt-4.1-nano","model":"openai/gpt-4.1-nano","provider":null,"template":null,"scored":2,"accuracy":0,"agreement":null,"interval":[0,0.8021325463610729],"difference":0,"difference_interval":[-0.6576197760453506,0.6576197760453506],"verdict":"not_enough_evidence","reason":"Only 2 rows could be compared. A verdict takes at least 30.","calls":2,"failed":0,"empty":0,"invalid":0,"median_ms":3,"p95_ms":4,"input_tokens":22,"output_tokens":24,"cost_usd":"0.0000118","monthly_usd":null}]', NULL);
INSERT INTO public.upstream_batches VALUES ('up_01a2d6a01e4400006fece4a59d3cc1b5', 'done', '{"department":"","endpoint":"/v1/chat/completions","model":"openai/gpt-4o-mini","provider":{"only":["simulator"],"allow_fallbacks":false}}', 'up_01a2d6a01e4400006fece4a59d3cc1b5', 4, NULL, 0, 0, '/v1/chat/completions openai/gpt-4o-mini 1', 1, '2027-01-02 13:39:07.478+00', 'batch-1798897147-3f8fc722b6deffe20bae', 1798897147, false, '{}', false, 'completed', '2027-01-02 13:39:07.457+00', '{department-1/user-2/1798897146737}', 0, 0);
INSERT INTO public.upstream_days VALUES ('openrouter', '2027-01-02', 2167535, 0);
INSERT INTO public.upstream_keys VALUES ('openrouter', '', 'v1.ESJtXjGBvk-JDY77.-uc_BjNTH00uFr4T7tLoaKkmWg.MIqf3ofKAa7V4gWUyEm9WA', '-key', '2027-01-02 13:39:06.033+00');
INSERT INTO public.usage_days VALUES ('', '2027-01-02', '', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4o-mini', 'kept', 1, 0, 10, 11, 8100, 1, 8100, 0);
INSERT INTO public.usage_days VALUES ('project', '2027-01-02', 'tides', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4o-mini', '', 2, 0, 12021, 62, 1840350, 0, 0, 0);
INSERT INTO public.usage_days VALUES ('', '2027-01-02', '', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4o-mini-tts', '', 1, 0, 0, 0, 13200, 0, 0, 0);
INSERT INTO public.usage_days VALUES ('', '2027-01-02', '', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/text-embedding-3-small', '', 3, 0, 8, 0, 160, 0, 0, 0);
INSERT INTO public.usage_days VALUES ('', '2027-01-02', '', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4o-mini', '', 19, 6, 13339, 176, 2102475, 0, 0, 3975);
INSERT INTO public.usage_days VALUES ('', '2027-01-02', '', 'department-1', 'user-2', 'key_01a2d6a0177b00008ce6a8e9f0c9e261', 'openai/gpt-4.1-nano', '', 2, 0, 22, 24, 11800, 0, 0, 0);
INSERT INTO public.usage_days VALUES ('', '2027-01-02', '', 'unfinished', 'user-4', 'key_01a2d6a027640000153e0775fdc6fc5e', 'openai/gpt-4o-mini', '', 4, 0, 36, 44, 31800, 0, 0, 0);
INSERT INTO public.users VALUES ('first-user', 'default', NULL, '2027-01-02 13:39:05.534+00', false, NULL, NULL, false, 'member', NULL, '{}', '2027-01-02 13:39:05.534+00');
INSERT INTO public.users VALUES ('user-2', 'department-1', NULL, '2027-01-02 13:39:05.691+00', false, NULL, NULL, false, 'member', NULL, '{}', '2027-01-02 13:39:05.691+00');
INSERT INTO public.users VALUES ('user-3', 'department-1', NULL, '2027-01-02 13:39:05.766+00', false, NULL, NULL, false, 'member', NULL, '{}', '2027-01-02 13:39:05.766+00');
INSERT INTO public.users VALUES ('invited@example.com', 'department-1', NULL, '2027-01-02 13:39:05.83+00', false, NULL, NULL, false, 'member', 'scrypt$32768$8$3$lRgXYAiE+woKSvRN043U3Q==$AQMiMvR0/Ot9HlIRH/28tbG1XB9fn4iz8vZ/Zt02+TM=', '{}', '2027-01-02 13:39:05.83+00');
INSERT INTO public.users VALUES ('user-4', 'unfinished', NULL, '2027-01-02 13:39:09.773+00', false, NULL, NULL, false, 'member', NULL, '{}', '2027-01-02 13:39:09.773+00');
INSERT INTO public.webhook_endpoints VALUES ('wh_01a2d6a02640000057e6b3b80e59fe4a', 'user-2', 'http://127.0.0.1:9/#sealed-credentials=i1iTZj-EbMEUZnVaa8C_9H1CDMoVGuJEy1zIurKnYw', '{batch.at_risk}', 'standard', 'v1.518OdexqEMlCsXL8.59sZrfFr1AbdtjFU25BPlQE4JOD7LQvcZsOzUyHb8oOMIuv1eNrxLi5_VWV5umoCV3U.zGRYwBayou0PELIIbI4Gcw', NULL, NULL, false, '2027-01-02 13:39:09.506+00', 'v1.XWrJWk0avpQ9dZCJ.egfzeZ5JWqjb-dpPZPWQpK-XY5sfrRSWylWKc62uJdeXPFf2h5zLvJG5ED70mLV0WwE.FFFlmbOyD2wjLuys4IT56A', '{department-1}', NULL, true);
INSERT INTO public.workflows VALUES ('kept', 1, '{"steps":{"draft":{"call":{"model":"openai/gpt-4o-mini","messages":[{"role":"user","content":"Draft"}],"max_tokens":100}},"approve":{"wait":{"message":"{{steps.draft}}"}}}}', '2027-01-02 13:39:09.099+00', NULL);
SELECT pg_catalog.setval('public.run_wakeups_id_seq', 9, true);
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
ALTER TABLE ONLY public.audit_outcomes
    ADD CONSTRAINT audit_outcomes_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.awaited_charges
    ADD CONSTRAINT awaited_charges_pkey PRIMARY KEY (scope, subject, minute, day);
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
ALTER TABLE ONLY public.collection_entries
    ADD CONSTRAINT collection_entries_pkey PRIMARY KEY (collection_id, id);
ALTER TABLE ONLY public.collection_jobs
    ADD CONSTRAINT collection_jobs_pkey PRIMARY KEY (collection_id, digest);
ALTER TABLE ONLY public.collections
    ADD CONSTRAINT collections_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.crash_counts
    ADD CONSTRAINT crash_counts_pkey PRIMARY KEY (work_id);
ALTER TABLE ONLY public.departments
    ADD CONSTRAINT departments_pkey PRIMARY KEY (slug);
ALTER TABLE ONLY public.duties
    ADD CONSTRAINT duties_pkey PRIMARY KEY (duty);
ALTER TABLE ONLY public.ended_jobs
    ADD CONSTRAINT ended_jobs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.erasures
    ADD CONSTRAINT erasures_pkey PRIMARY KEY (user_slug);
ALTER TABLE ONLY public.event_logs
    ADD CONSTRAINT event_logs_pkey PRIMARY KEY (user_slug);
ALTER TABLE ONLY public.events
    ADD CONSTRAINT events_pkey PRIMARY KEY (id, user_slug);
ALTER TABLE ONLY public.file_chunks
    ADD CONSTRAINT file_chunks_pkey PRIMARY KEY (file_id, number);
ALTER TABLE ONLY public.files
    ADD CONSTRAINT files_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.groups
    ADD CONSTRAINT groups_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.invitations
    ADD CONSTRAINT invitations_pkey PRIMARY KEY (user_slug);
ALTER TABLE ONLY public.issuer_keys
    ADD CONSTRAINT issuer_keys_pkey PRIMARY KEY (issuer);
ALTER TABLE ONLY public.job_feedback
    ADD CONSTRAINT job_feedback_pkey PRIMARY KEY (job_id);
ALTER TABLE ONLY public.job_results
    ADD CONSTRAINT job_results_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.kept_answers
    ADD CONSTRAINT kept_answers_pkey PRIMARY KEY (id);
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
ALTER TABLE ONLY public.open_attempts
    ADD CONSTRAINT open_attempts_pkey PRIMARY KEY (job_id, number);
ALTER TABLE ONLY public.open_jobs
    ADD CONSTRAINT open_jobs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.other_upstream_days
    ADD CONSTRAINT other_upstream_days_pkey PRIMARY KEY (day, department, upstream);
ALTER TABLE ONLY public.outages
    ADD CONSTRAINT outages_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.paused_pools
    ADD CONSTRAINT paused_pools_pkey PRIMARY KEY (pool);
ALTER TABLE ONLY public.pending_logins
    ADD CONSTRAINT pending_logins_pkey PRIMARY KEY (code);
ALTER TABLE ONLY public.processes
    ADD CONSTRAINT processes_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.rate_limits
    ADD CONSTRAINT rate_limits_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.reconciliations
    ADD CONSTRAINT reconciliations_pkey PRIMARY KEY (upstream, day);
ALTER TABLE ONLY public.refusals
    ADD CONSTRAINT refusals_pkey PRIMARY KEY (id);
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
ALTER TABLE ONLY public.run_reviews
    ADD CONSTRAINT run_reviews_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.run_values
    ADD CONSTRAINT run_values_pkey PRIMARY KEY (run_id, name);
ALTER TABLE ONLY public.run_wakeups
    ADD CONSTRAINT run_wakeups_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.runs
    ADD CONSTRAINT runs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.scim_groups
    ADD CONSTRAINT scim_groups_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.scim_members
    ADD CONSTRAINT scim_members_pkey PRIMARY KEY (group_id, user_id);
ALTER TABLE ONLY public.scim_users
    ADD CONSTRAINT scim_users_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.service_calls
    ADD CONSTRAINT service_calls_pkey PRIMARY KEY (run_id, step, item, round);
ALTER TABLE ONLY public.services
    ADD CONSTRAINT services_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY public.sign_in_tries
    ADD CONSTRAINT sign_in_tries_pkey PRIMARY KEY (address);
ALTER TABLE ONLY public.sign_on_identities
    ADD CONSTRAINT sign_on_identities_pkey PRIMARY KEY (issuer, subject);
ALTER TABLE ONLY public.stored_bytes
    ADD CONSTRAINT stored_bytes_pkey PRIMARY KEY (department);
ALTER TABLE ONLY public.templates
    ADD CONSTRAINT templates_pkey PRIMARY KEY (name, version);
ALTER TABLE ONLY public.trial_rows
    ADD CONSTRAINT trial_rows_pkey PRIMARY KEY (trial_id, number);
ALTER TABLE ONLY public.trials
    ADD CONSTRAINT trials_pkey PRIMARY KEY (id);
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
ALTER TABLE ONLY public.workflows
    ADD CONSTRAINT workflows_pkey PRIMARY KEY (name, version);
CREATE UNIQUE INDEX api_keys_hash_key ON public.api_keys USING btree (hash);
CREATE INDEX api_keys_user_slug_idx ON public.api_keys USING btree (user_slug);
CREATE INDEX api_keys_with_allow_lists ON public.api_keys USING btree (id) WHERE (allowed_models <> '{}'::text[]);
CREATE INDEX attempts_overrun ON public.attempts USING btree (job_id, number) WHERE (cost_nanos > hold_nanos);
CREATE INDEX attempts_to_look_up ON public.attempts USING btree (look_up_at) WHERE (look_up_at IS NOT NULL);
CREATE INDEX attempts_unconfirmed ON public.attempts USING btree (job_id, number) WHERE (charge = 'unconfirmed'::text);
CREATE INDEX away_lines_group_id_upstream_batch_id_idx ON public.away_lines USING btree (group_id, upstream_batch_id);
CREATE INDEX away_lines_upstream_batch_id_job_id_idx ON public.away_lines USING btree (upstream_batch_id, job_id);
CREATE INDEX away_lines_user_slug_idx ON public.away_lines USING btree (user_slug);
CREATE INDEX away_videos_next_at_idx ON public.away_videos USING btree (next_at);
CREATE INDEX batches_first_id_idx ON public.batches USING btree (first_id);
CREATE UNIQUE INDEX budget_requests_open ON public.budget_requests USING btree (user_slug, budget_id) WHERE (status = 'open'::text);
CREATE INDEX budget_requests_user_slug_id_idx ON public.budget_requests USING btree (user_slug, id);
CREATE INDEX cache_entries_expires_at_idx ON public.cache_entries USING btree (expires_at);
CREATE INDEX collection_entries_collection_id_digest_idx ON public.collection_entries USING btree (collection_id, digest);
CREATE UNIQUE INDEX collection_entries_collection_id_serial_key ON public.collection_entries USING btree (collection_id, serial);
CREATE INDEX collection_entries_terms_idx ON public.collection_entries USING gin (terms);
CREATE INDEX collection_jobs_expires_at_idx ON public.collection_jobs USING btree (expires_at);
CREATE UNIQUE INDEX collections_by_name ON public.collections USING btree (department, name, user_slug) WHERE (NOT deleted);
CREATE INDEX collections_due ON public.collections USING btree (next_at) WHERE (deleted OR ((indexed_serial IS NULL) AND (entry_count >= 1000)) OR (indexed_serial < last_serial) OR ((indexed_serial IS NOT NULL) AND (swept_removals < removals)));
CREATE UNIQUE INDEX collections_shared ON public.collections USING btree (department, name) WHERE (shared AND (NOT deleted));
CREATE INDEX collections_user_slug_idx ON public.collections USING btree (user_slug);
CREATE INDEX crash_counts_counted_at_idx ON public.crash_counts USING btree (counted_at);
CREATE INDEX ended_jobs_asked_idx ON public.ended_jobs USING btree (asked);
CREATE INDEX ended_jobs_began_at_idx ON public.ended_jobs USING btree (began_at);
CREATE INDEX ended_jobs_by_model ON public.ended_jobs USING btree (model) WHERE (model IS NOT NULL);
CREATE INDEX ended_jobs_by_tag ON public.ended_jobs USING gin (public.tag_hashes(tags)) WHERE (tags IS NOT NULL);
CREATE INDEX ended_jobs_cost_nanos_idx ON public.ended_jobs USING btree (cost_nanos);
CREATE INDEX ended_jobs_to_erase ON public.ended_jobs USING btree (department, erased, finished_at) WHERE (group_id IS NULL);
CREATE INDEX ended_jobs_tried_again ON public.ended_jobs USING btree (began_at) WHERE ((attempt > 1) OR (side_attempt > 0));
CREATE INDEX ended_jobs_unsuccessful ON public.ended_jobs USING btree (status, id) WHERE (status <> 'succeeded'::text);
CREATE INDEX events_user_slug_place_id_idx ON public.events USING btree (user_slug, place, id);
CREATE INDEX files_by_digest ON public.files USING btree (sha256, user_slug) WHERE (sha256 IS NOT NULL);
CREATE INDEX files_by_job ON public.files USING btree (job_id) WHERE (job_id IS NOT NULL);
CREATE INDEX files_department_created_at_idx ON public.files USING btree (department, created_at);
CREATE INDEX files_expires_at_idx ON public.files USING btree (expires_at);
CREATE INDEX files_user_slug_id_idx ON public.files USING btree (user_slug, id);
CREATE INDEX groups_erasing ON public.groups USING btree (erasing_at) WHERE (erasing <> 0);
CREATE INDEX groups_finished ON public.groups USING btree (department, erased, finished_at) WHERE (finished_at IS NOT NULL);
CREATE INDEX groups_kind_id_idx ON public.groups USING btree (kind, id);
CREATE INDEX groups_unfinished ON public.groups USING btree (kind, user_slug) WHERE (finished_at IS NULL);
CREATE INDEX groups_user_slug_kind_id_idx ON public.groups USING btree (user_slug, kind, id);
CREATE UNIQUE INDEX groups_user_slug_kind_idempotency_key_key ON public.groups USING btree (user_slug, kind, idempotency_key);
CREATE UNIQUE INDEX invitations_hash_key ON public.invitations USING btree (hash);
CREATE INDEX jobs_by_client_request ON public.jobs USING btree (client_request_id, id) WHERE (client_request_id IS NOT NULL);
CREATE INDEX jobs_by_client_trace ON public.jobs USING btree (client_trace_id, id) WHERE (client_trace_id IS NOT NULL);
CREATE INDEX jobs_by_digest ON public.jobs USING btree (digest, id) WHERE (digest IS NOT NULL);
CREATE INDEX jobs_by_reference ON public.jobs USING btree (user_slug, reference, id) WHERE (reference IS NOT NULL);
CREATE UNIQUE INDEX jobs_idempotency ON public.jobs USING btree (user_slug, idempotency_key) WHERE (idempotency_key IS NOT NULL);
CREATE INDEX jobs_of_department ON public.jobs USING btree (department, id) WHERE (group_id IS NULL);
CREATE INDEX jobs_of_user ON public.jobs USING btree (user_slug, id) WHERE (group_id IS NULL);
CREATE INDEX kept_answers_expires_at_idx ON public.kept_answers USING btree (expires_at);
CREATE INDEX key_readings_day_idx ON public.key_readings USING btree (day);
CREATE INDEX lines_by_digest ON public.batch_lines USING btree (digest, batch_id) WHERE (digest IS NOT NULL);
CREATE INDEX mails_next_at_idx ON public.mails USING btree (next_at);
CREATE INDEX measured_prompts_measured_at_idx ON public.measured_prompts USING btree (measured_at);
CREATE INDEX open_attempts_leased ON public.open_attempts USING btree (started_at) WHERE (NOT is_detached);
CREATE INDEX open_jobs_expiring ON public.open_jobs USING btree (expires_at) WHERE ((expires_at IS NOT NULL) AND (gate IS NOT NULL));
CREATE INDEX open_jobs_gated ON public.open_jobs USING btree (gate, pool, flow, run_at, id) WHERE (gate IS NOT NULL);
CREATE INDEX open_jobs_in_group ON public.open_jobs USING btree (group_id) WHERE (group_id IS NOT NULL);
CREATE INDEX open_jobs_ticketed ON public.open_jobs USING btree (run_at) WHERE ((status = 'queued'::text) AND (gate IS NULL));
CREATE INDEX open_service_calls_by_owner ON public.service_calls USING btree (owner, next_at) WHERE (next_at IS NOT NULL);
CREATE INDEX open_service_calls_by_run ON public.service_calls USING btree (run_id) WHERE (next_at IS NOT NULL);
CREATE UNIQUE INDEX pending_logins_hash_key ON public.pending_logins USING btree (hash);
CREATE INDEX refusals_by_client_request ON public.refusals USING btree (client_request_id) WHERE (client_request_id IS NOT NULL);
CREATE INDEX refusals_by_trace ON public.refusals USING btree (trace_id) WHERE (trace_id IS NOT NULL);
CREATE INDEX refusals_department_refused_at_idx ON public.refusals USING btree (department, refused_at);
CREATE INDEX refusals_user_slug_idx ON public.refusals USING btree (user_slug);
CREATE INDEX replaced_key_secrets_key_id_idx ON public.replaced_key_secrets USING btree (key_id);
CREATE INDEX response_ids_user_slug_id_idx ON public.response_ids USING btree (user_slug, id);
CREATE INDEX run_items_job_id_idx ON public.run_items USING btree (job_id);
CREATE INDEX run_items_request_hash_run_id_idx ON public.run_items USING btree (request_hash, run_id);
CREATE INDEX run_reviews_reviewer_is_open_id_idx ON public.run_reviews USING btree (reviewer, is_open, id);
CREATE INDEX run_reviews_reviewer_mailed_at_idx ON public.run_reviews USING btree (reviewer, mailed_at);
CREATE INDEX run_reviews_run_id_step_item_round_idx ON public.run_reviews USING btree (run_id, step, item, round);
CREATE INDEX run_wakeups_due_at_idx ON public.run_wakeups USING btree (due_at);
CREATE INDEX run_wakeups_owner_due_at_idx ON public.run_wakeups USING btree (owner, due_at);
CREATE INDEX run_wakeups_run_id_due_at_idx ON public.run_wakeups USING btree (run_id, due_at);
CREATE INDEX runs_wide ON public.runs USING btree (id) WHERE (open_jobs > 16);
CREATE INDEX scim_members_user_id_idx ON public.scim_members USING btree (user_id);
CREATE UNIQUE INDEX scim_users_address_key ON public.scim_users USING btree (address);
CREATE INDEX scim_users_external_id_idx ON public.scim_users USING btree (external_id);
CREATE UNIQUE INDEX scim_users_user_name_key ON public.scim_users USING btree (user_name);
CREATE UNIQUE INDEX scim_users_user_slug_key ON public.scim_users USING btree (user_slug);
CREATE UNIQUE INDEX service_calls_id_key ON public.service_calls USING btree (id);
CREATE INDEX service_calls_run_id_request_hash_ordinal_idx ON public.service_calls USING btree (run_id, request_hash, ordinal);
CREATE INDEX sessions_expires_at_idx ON public.sessions USING btree (expires_at);
CREATE INDEX sign_on_identities_address_idx ON public.sign_on_identities USING btree (address);
CREATE UNIQUE INDEX sign_on_identities_user_slug_issuer_key ON public.sign_on_identities USING btree (user_slug, issuer);
CREATE INDEX trial_rows_by_source ON public.trial_rows USING btree (source_id) WHERE ((source_id IS NOT NULL) AND (forgetting = 0));
CREATE INDEX trial_rows_to_forget ON public.trial_rows USING btree (source_user) WHERE (forgetting = 1);
CREATE INDEX upstream_batches_family_idx ON public.upstream_batches USING btree (family);
CREATE INDEX upstream_batches_next_at_idx ON public.upstream_batches USING btree (next_at);
CREATE UNIQUE INDEX upstream_batches_remote_id_key ON public.upstream_batches USING btree (remote_id);
CREATE INDEX users_by_address ON public.users USING btree (lower(slug));
CREATE INDEX users_department_idx ON public.users USING btree (department);
CREATE INDEX webhook_deliveries_due ON public.webhook_deliveries USING btree (next_at) WHERE (next_at IS NOT NULL);
CREATE INDEX webhook_deliveries_endpoint_id_id_idx ON public.webhook_deliveries USING btree (endpoint_id, id);
CREATE INDEX webhook_deliveries_failed ON public.webhook_deliveries USING btree (user_slug, queued_at) WHERE (status = 'failed'::text);
CREATE INDEX webhook_deliveries_user_slug_id_idx ON public.webhook_deliveries USING btree (user_slug, id);
CREATE INDEX webhook_endpoints_user_slug_id_idx ON public.webhook_endpoints USING btree (user_slug, id);
CREATE TRIGGER audit_log_append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.audit_log FOR EACH STATEMENT EXECUTE FUNCTION public.refuse_change();
CREATE TRIGGER audit_outcomes_append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.audit_outcomes FOR EACH STATEMENT EXECUTE FUNCTION public.refuse_change();
CREATE TRIGGER ledger_append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.ledger FOR EACH STATEMENT EXECUTE FUNCTION public.refuse_change();
ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT api_keys_user_slug_fkey FOREIGN KEY (user_slug) REFERENCES public.users(slug) ON UPDATE CASCADE ON DELETE RESTRICT;
ALTER TABLE ONLY public.batches
    ADD CONSTRAINT batches_id_fkey FOREIGN KEY (id) REFERENCES public.groups(id) ON UPDATE CASCADE ON DELETE CASCADE;
ALTER TABLE ONLY public.collection_entries
    ADD CONSTRAINT collection_entries_collection_id_fkey FOREIGN KEY (collection_id) REFERENCES public.collections(id) ON UPDATE CASCADE ON DELETE RESTRICT;
ALTER TABLE ONLY public.collection_jobs
    ADD CONSTRAINT collection_jobs_collection_id_fkey FOREIGN KEY (collection_id) REFERENCES public.collections(id) ON UPDATE CASCADE ON DELETE RESTRICT;
ALTER TABLE ONLY public.file_chunks
    ADD CONSTRAINT file_chunks_file_id_fkey FOREIGN KEY (file_id) REFERENCES public.files(id) ON UPDATE CASCADE ON DELETE RESTRICT;
ALTER TABLE ONLY public.job_feedback
    ADD CONSTRAINT job_feedback_job_id_fkey FOREIGN KEY (job_id) REFERENCES public.jobs(id) ON UPDATE CASCADE ON DELETE CASCADE;
ALTER TABLE ONLY public.runs
    ADD CONSTRAINT runs_id_fkey FOREIGN KEY (id) REFERENCES public.groups(id) ON UPDATE CASCADE ON DELETE CASCADE;
ALTER TABLE ONLY public.scim_members
    ADD CONSTRAINT scim_members_group_id_fkey FOREIGN KEY (group_id) REFERENCES public.scim_groups(id) ON UPDATE CASCADE ON DELETE CASCADE;
ALTER TABLE ONLY public.scim_members
    ADD CONSTRAINT scim_members_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.scim_users(id) ON UPDATE CASCADE ON DELETE CASCADE;
ALTER TABLE ONLY public.trial_rows
    ADD CONSTRAINT trial_rows_trial_id_fkey FOREIGN KEY (trial_id) REFERENCES public.trials(id) ON UPDATE CASCADE ON DELETE CASCADE;
ALTER TABLE ONLY public.trials
    ADD CONSTRAINT trials_id_fkey FOREIGN KEY (id) REFERENCES public.groups(id) ON UPDATE CASCADE ON DELETE CASCADE;
ALTER TABLE ONLY public.users
    ADD CONSTRAINT users_department_fkey FOREIGN KEY (department) REFERENCES public.departments(slug) ON UPDATE CASCADE ON DELETE RESTRICT;
