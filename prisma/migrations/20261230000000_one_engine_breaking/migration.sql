-- No earlier release can run on what this leaves, so every gateway and worker must be stopped first.

-- Release 0.1.0 gave a job that waits for a budget no gate. From the backlog it finds its own.
UPDATE "jobs" SET "status" = 'queued', "gate" = 'backlog', "ticket" = "ticket" + 1
WHERE "status" = 'waiting_for_budget' AND "gate" IS NULL;
DROP INDEX "jobs_waiting";
ALTER TABLE "jobs" DROP COLUMN "waiting_on", DROP COLUMN "waiting_for", DROP COLUMN "needed_nanos";
DROP TRIGGER "files_default_department" ON "files";
DROP FUNCTION file_in_users_department();

-- A worker's sign of life is its process's.
DROP TABLE "workers";
DELETE FROM "processes";
ALTER TABLE "processes" ADD COLUMN "pools" TEXT[] DEFAULT ARRAY[]::TEXT[],
  ADD COLUMN "concurrency" INTEGER NOT NULL DEFAULT 0, ADD COLUMN "calls" INTEGER NOT NULL DEFAULT 0;

ALTER TABLE "turns" RENAME TO "duties";
ALTER INDEX "turns_pkey" RENAME TO "duties_pkey";

-- These have named runs too.
ALTER TABLE "jobs" RENAME COLUMN "batch_id" TO "group_id";
ALTER TABLE "jobs" RENAME COLUMN "batch_line" TO "place";
ALTER TABLE "ledger" RENAME COLUMN "batch_id" TO "group_id";
ALTER TABLE "away_lines" RENAME COLUMN "batch_id" TO "group_id";
ALTER INDEX "away_lines_batch_id_upstream_batch_id_idx" RENAME TO "away_lines_group_id_upstream_batch_id_idx";

-- Every row that a driver leases has a fence, and counts its tries.
ALTER TABLE "upstream_batches" RENAME COLUMN "turn" TO "fence";
ALTER TABLE "upstream_batches" ADD COLUMN "tries" INTEGER NOT NULL DEFAULT 0, ADD COLUMN "misses" INTEGER NOT NULL DEFAULT 0;
ALTER TABLE "away_videos" RENAME COLUMN "turn" TO "fence";
ALTER TABLE "away_videos" ADD COLUMN "tries" INTEGER NOT NULL DEFAULT 0;
ALTER TABLE "mails" ADD COLUMN "fence" INTEGER NOT NULL DEFAULT 0;
ALTER TABLE "webhook_deliveries" ADD COLUMN "fence" INTEGER NOT NULL DEFAULT 0;
ALTER TABLE "attempts" ADD COLUMN "fence" INTEGER NOT NULL DEFAULT 0, ADD COLUMN "tries" INTEGER NOT NULL DEFAULT 0;
ALTER TABLE "files" ADD COLUMN "fence" INTEGER NOT NULL DEFAULT 0, ADD COLUMN "tries" INTEGER NOT NULL DEFAULT 0;

-- What a batch and a run have in common moves to a row of the engine's.
CREATE TABLE "groups" (
    "id" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "department" TEXT NOT NULL,
    "user_slug" TEXT NOT NULL,
    "key_id" TEXT NOT NULL,
    "paused" BOOLEAN NOT NULL DEFAULT false,
    "outcome" TEXT,
    "job_count" INTEGER NOT NULL DEFAULT 0,
    "erased" INTEGER NOT NULL DEFAULT 0,
    "erasing" INTEGER NOT NULL DEFAULT 0,
    "erased_jobs" INTEGER NOT NULL DEFAULT 0,
    "erasing_at" TIMESTAMPTZ(3),
    "next_at" TIMESTAMPTZ(3) NOT NULL,
    "fence" INTEGER NOT NULL DEFAULT 0,
    "tries" INTEGER NOT NULL DEFAULT 0,
    "created_at" TIMESTAMPTZ(3) NOT NULL,
    "expires_at" TIMESTAMPTZ(3),
    "ending_at" TIMESTAMPTZ(3),
    "finished_at" TIMESTAMPTZ(3),
    "webhook_url" TEXT,
    "idempotency_key" TEXT,
    "request_hash" TEXT,
    "traceparent" TEXT,
    "metadata" TEXT,
    "tags" TEXT,
    "headers" TEXT,

    CONSTRAINT "groups_pkey" PRIMARY KEY ("id")
);

INSERT INTO "groups" (id, kind, department, user_slug, key_id, paused, outcome, job_count, erased, erasing, erased_jobs, erasing_at,
  next_at, created_at, expires_at, ending_at, finished_at, webhook_url, idempotency_key, request_hash, traceparent, metadata, tags, headers)
SELECT id, 'batch', department, user_slug, key_id, paused, outcome, fed_lines, erased, erasing, erased_lines, CASE WHEN erasing <> 0 THEN now() END,
  now(), created_at, expires_at, coalesce(cancelling_at, finalizing_at), finished_at, webhook_url, idempotency_key, request_hash, traceparent, metadata, tags, headers
FROM "batches"
UNION ALL
SELECT id, 'run', department, user_slug, key_id, paused, outcome, job_count, erased, erasing, erased_jobs, CASE WHEN erasing <> 0 THEN now() END,
  now(), created_at, NULL, NULL, finished_at, webhook_url, idempotency_key, request_hash, traceparent, NULL, tags, NULL
FROM "runs";

CREATE UNIQUE INDEX "groups_user_slug_kind_idempotency_key_key" ON "groups" ("user_slug", "kind", "idempotency_key");
CREATE INDEX "groups_user_slug_kind_id_idx" ON "groups" ("user_slug", "kind", "id");
CREATE INDEX "groups_kind_id_idx" ON "groups" ("kind", "id");
CREATE INDEX "groups_unfinished" ON "groups" ("kind", "user_slug") WHERE "finished_at" IS NULL;
CREATE INDEX "groups_finished" ON "groups" ("department", "erased", "finished_at") WHERE "finished_at" IS NOT NULL;
CREATE INDEX "groups_erasing" ON "groups" ("erasing_at") WHERE "erasing" <> 0;
ANALYZE "groups";

-- A column takes its indexes with it.
ALTER TABLE "batches" DROP COLUMN "status", DROP COLUMN "outcome", DROP COLUMN "paused", DROP COLUMN "department", DROP COLUMN "user_slug",
  DROP COLUMN "key_id", DROP COLUMN "webhook_url", DROP COLUMN "idempotency_key", DROP COLUMN "request_hash", DROP COLUMN "traceparent",
  DROP COLUMN "fed_lines", DROP COLUMN "busy_until", DROP COLUMN "erased", DROP COLUMN "erasing", DROP COLUMN "erased_lines",
  DROP COLUMN "created_at", DROP COLUMN "expires_at", DROP COLUMN "finalizing_at", DROP COLUMN "cancelling_at", DROP COLUMN "finished_at",
  DROP COLUMN "metadata", DROP COLUMN "tags", DROP COLUMN "headers",
  ADD CONSTRAINT "batches_id_fkey" FOREIGN KEY ("id") REFERENCES "groups" ("id") ON DELETE CASCADE ON UPDATE CASCADE;

UPDATE "runs" SET "status" = 'running' WHERE "status" = 'paused';
ALTER TABLE "runs" RENAME COLUMN "status" TO "state";
ALTER TABLE "runs" DROP COLUMN "outcome", DROP COLUMN "paused", DROP COLUMN "department", DROP COLUMN "user_slug", DROP COLUMN "key_id",
  DROP COLUMN "webhook_url", DROP COLUMN "idempotency_key", DROP COLUMN "request_hash", DROP COLUMN "traceparent", DROP COLUMN "tags",
  DROP COLUMN "turn", DROP COLUMN "busy_until", DROP COLUMN "job_count", DROP COLUMN "erased", DROP COLUMN "erasing", DROP COLUMN "erased_jobs",
  DROP COLUMN "created_at", DROP COLUMN "finished_at",
  ADD CONSTRAINT "runs_id_fkey" FOREIGN KEY ("id") REFERENCES "groups" ("id") ON DELETE CASCADE ON UPDATE CASCADE;
CREATE INDEX "runs_wide" ON "runs" ("id") WHERE "open_jobs" > 16;

-- A job's row is written once. What changes while it is open, how it ended and its result each get a table.
-- Half of each page of "open_jobs" stays free, since an update within a page logs only what differs.
CREATE TABLE "open_jobs" (
    "id" TEXT NOT NULL,
    "status" TEXT NOT NULL DEFAULT 'queued',
    "pool" TEXT NOT NULL,
    "flow" TEXT NOT NULL,
    "group_id" TEXT,
    "gate" TEXT,
    "passes" TEXT,
    "tried_models" TEXT,
    "direct_reason" TEXT,
    "traceparent" TEXT,
    "claim_id" TEXT,
    "run_at" TIMESTAMPTZ(3) NOT NULL,
    "expires_at" TIMESTAMPTZ(3),
    "retrying_since" TIMESTAMPTZ(3),
    "need" BIGINT,
    "ticket" INTEGER NOT NULL DEFAULT 1,
    "attempt" INTEGER NOT NULL DEFAULT 0,
    "side_attempt" INTEGER NOT NULL DEFAULT 0,
    "failures" INTEGER NOT NULL DEFAULT 0,

    CONSTRAINT "open_jobs_pkey" PRIMARY KEY ("id")
) WITH (fillfactor = 50, autovacuum_vacuum_scale_factor = 0.01, autovacuum_vacuum_threshold = 10000);

INSERT INTO "open_jobs" SELECT id, status, pool, flow, group_id, gate, passes, tried_models, direct_reason, NULL, claim_id,
  run_at, expires_at, retrying_since, need, ticket, attempt, side_attempt, failures
FROM "jobs" WHERE finished_at IS NULL;

CREATE INDEX "open_jobs_gated" ON "open_jobs" ("gate", "pool", "flow", "run_at", "id") WHERE "gate" IS NOT NULL;
CREATE INDEX "open_jobs_ticketed" ON "open_jobs" ("run_at") WHERE "status" = 'queued' AND "gate" IS NULL;
-- A job that is at no gate is found by its ticket or its lease.
CREATE INDEX "open_jobs_expiring" ON "open_jobs" ("expires_at") WHERE "expires_at" IS NOT NULL AND "gate" IS NOT NULL;
CREATE INDEX "open_jobs_in_group" ON "open_jobs" ("group_id") WHERE "group_id" IS NOT NULL;

-- A search by key has no index, since that would cost every call. With the key first, it need not unpack the rest of a row.
CREATE TABLE "ended_jobs" (
    "key_id" TEXT NOT NULL,
    "began_at" TIMESTAMPTZ(3) NOT NULL,
    "run_at" TIMESTAMPTZ(3) NOT NULL,
    "finished_at" TIMESTAMPTZ(3) NOT NULL,
    "cost_nanos" BIGINT NOT NULL,
    "saved_nanos" BIGINT,
    "ticket" INTEGER NOT NULL,
    "attempt" INTEGER NOT NULL,
    "side_attempt" INTEGER NOT NULL,
    "erased" INTEGER NOT NULL DEFAULT 0,
    "discarded" BOOLEAN NOT NULL DEFAULT false,
    "id" TEXT NOT NULL,
    "status" TEXT NOT NULL,
    "department" TEXT NOT NULL,
    "user_slug" TEXT NOT NULL,
    "group_id" TEXT,
    "asked" TEXT NOT NULL,
    "model" TEXT,
    "tags" TEXT,
    "direct_reason" TEXT,
    "traceparent" TEXT,
    "error" TEXT
) WITH (autovacuum_vacuum_scale_factor = 0.01, autovacuum_vacuum_threshold = 20000);

INSERT INTO "ended_jobs" SELECT key_id, coalesce(a.began_at, created_at), run_at, finished_at, coalesce(a.cost_nanos, 0), saved_nanos,
  ticket, attempt, side_attempt, erased, discarded, id, status, department, user_slug, group_id,
  j.model, nullif(a.model, j.model), coalesce(tags, metadata), direct_reason, NULL, error
FROM "jobs" j LEFT JOIN (
  SELECT job_id AS id, min(started_at) AS began_at, sum(cost_nanos) AS cost_nanos, coalesce(max(model) FILTER (WHERE error IS NULL), max(model)) AS model
  FROM "attempts" WHERE kind <> 'shadow' GROUP BY 1
) a USING (id) WHERE finished_at IS NOT NULL;
DROP TABLE "job_costs";

ALTER TABLE "ended_jobs" ADD CONSTRAINT "ended_jobs_pkey" PRIMARY KEY ("id");
CREATE INDEX "ended_jobs_began_at_idx" ON "ended_jobs" ("began_at");
-- With the id in it too, a plan that was made for an empty table would walk it to find a job.
CREATE INDEX "ended_jobs_cost_nanos_idx" ON "ended_jobs" ("cost_nanos");
CREATE INDEX "ended_jobs_asked_idx" ON "ended_jobs" ("asked");
CREATE INDEX "ended_jobs_by_model" ON "ended_jobs" ("model") WHERE "model" IS NOT NULL;
CREATE INDEX "ended_jobs_by_tag" ON "ended_jobs" USING gin (tag_hashes("tags")) WHERE "tags" IS NOT NULL;
CREATE INDEX "ended_jobs_unsuccessful" ON "ended_jobs" ("status", "id") WHERE "status" <> 'succeeded';
CREATE INDEX "ended_jobs_to_erase" ON "ended_jobs" ("department", "erased", "finished_at") WHERE "group_id" IS NULL;

CREATE TABLE "job_results" (
    "id" TEXT NOT NULL,
    "headers" TEXT,
    "result" TEXT
) WITH (autovacuum_vacuum_scale_factor = 0.01, autovacuum_vacuum_threshold = 20000);

INSERT INTO "job_results" SELECT id, answer_headers, result FROM "jobs"
WHERE finished_at IS NOT NULL AND erased & 2 = 0 AND (result IS NOT NULL OR answer_headers IS NOT NULL);
ALTER TABLE "job_results" ADD CONSTRAINT "job_results_pkey" PRIMARY KEY ("id");

ALTER TABLE "jobs" DROP COLUMN "status", DROP COLUMN "flow", DROP COLUMN "gate", DROP COLUMN "need", DROP COLUMN "passes",
  DROP COLUMN "retrying_since", DROP COLUMN "tried_models", DROP COLUMN "saved_nanos", DROP COLUMN "direct_reason", DROP COLUMN "discarded",
  DROP COLUMN "erased", DROP COLUMN "ticket", DROP COLUMN "attempt", DROP COLUMN "side_attempt", DROP COLUMN "claim_id", DROP COLUMN "failures",
  DROP COLUMN "run_at", DROP COLUMN "expires_at", DROP COLUMN "finished_at", DROP COLUMN "error", DROP COLUMN "answer_headers", DROP COLUMN "result";
-- A dropped column stays on disk until its table is written again, and no erasure would reach the results there.
CLUSTER "jobs" USING "jobs_pkey";
ALTER TABLE "jobs" SET WITHOUT CLUSTER;

-- An open attempt has its hold and its lease in one row, and comes to "attempts" when it ends.
CREATE TABLE "open_attempts" (
    "started_at" TIMESTAMPTZ(3) NOT NULL DEFAULT now(),
    "lease_expires_at" TIMESTAMPTZ(3) NOT NULL,
    "hold_nanos" BIGINT NOT NULL,
    "day" DATE NOT NULL,
    "number" INTEGER NOT NULL,
    "beside" INTEGER,
    "job_id" TEXT NOT NULL,
    "kind" TEXT NOT NULL DEFAULT 'primary',
    "upstream" TEXT NOT NULL,
    "model" TEXT NOT NULL,
    "route" TEXT,
    "service" TEXT,
    "generation_id" TEXT,
    "department" TEXT NOT NULL,
    "user_slug" TEXT NOT NULL,
    "key_id" TEXT NOT NULL,
    "group_id" TEXT,
    "tag_subjects" TEXT,
    "is_detached" BOOLEAN NOT NULL DEFAULT false,

    CONSTRAINT "open_attempts_pkey" PRIMARY KEY ("job_id", "number"),
    CONSTRAINT "open_attempts_hold_not_negative" CHECK ("hold_nanos" >= 0)
) WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 10000);

INSERT INTO "open_attempts" SELECT started_at, lease_expires_at, amount_nanos, day, number, beside, a.job_id, kind, upstream, model, route, service,
  generation_id, department, user_slug, key_id, batch_id, h.tag_subjects, charge = 'away'
FROM "holds" h JOIN "attempts" a ON a.job_id = h.job_id AND a.number = h.attempt;
CREATE INDEX "open_attempts_leased" ON "open_attempts" ("started_at") WHERE NOT "is_detached";
DELETE FROM "attempts" a USING "holds" h WHERE a.job_id = h.job_id AND a.number = h.attempt;
DROP TABLE "holds";
DROP INDEX "attempts_open";
ALTER TABLE "attempts" DROP COLUMN "lease_expires_at", ALTER COLUMN "finished_at" SET NOT NULL, ALTER COLUMN "started_at" DROP DEFAULT,
  ALTER COLUMN "charge" DROP DEFAULT;

-- A claim reads sums of the charges that await a look-up, and not the charges.
CREATE TABLE "awaited_charges" (
    "scope" TEXT NOT NULL,
    "subject" TEXT NOT NULL,
    "minute" TIMESTAMPTZ(3) NOT NULL,
    "day" DATE NOT NULL,
    "nanos" BIGINT NOT NULL,

    CONSTRAINT "awaited_charges_pkey" PRIMARY KEY ("scope", "subject", "minute", "day")
);

INSERT INTO "awaited_charges" SELECT scope, subject, date_trunc('minute', finished_at), day, sum(cost_nanos)
FROM "attempts" a JOIN "ledger" l ON l.job_id = a.job_id AND l.attempt = a.number AND l.kind = 'charge' JOIN LATERAL (
  VALUES ('organization', 'default'), ('department', department), ('user', user_slug), ('key', key_id), ('batch', group_id)
  UNION ALL SELECT 'tag', unnest(string_to_array(tag_subjects, E'\n'))
) AS account(scope, subject) ON subject IS NOT NULL
WHERE look_up_at IS NOT NULL AND finished_at > now() - interval '11 minutes' GROUP BY 1, 2, 3, 4;
ALTER TABLE "attempts" DROP COLUMN "tag_subjects";

CREATE VIEW "all_jobs" AS
SELECT j.id, j.pool, j.endpoint, j.model, j.department, j.user_slug, j.key_id, j.on_budget_exhausted, j.group_id, j.place, j.lane,
  j.template, j.metadata, j.tags, j.response_state, j.created_at,
  coalesce(o.status, e.status) AS status, o.status AS open_status, e.status AS ended_status,
  coalesce(o.attempt, e.attempt) AS attempt, coalesce(o.run_at, e.run_at) AS run_at,
  coalesce(o.direct_reason, e.direct_reason) AS direct_reason, coalesce(j.traceparent, o.traceparent, e.traceparent) AS traceparent,
  o.gate, o.need, o.retrying_since, e.finished_at, e.error, e.saved_nanos, e.discarded, coalesce(e.erased, 0) AS erased
FROM "jobs" j LEFT JOIN "open_jobs" o USING (id) LEFT JOIN "ended_jobs" e USING (id);

CREATE VIEW "all_attempts" AS
SELECT job_id, number, kind, beside, upstream, model, route, service, generation_id, hold_nanos, started_at, charge, cost_nanos, saved_nanos,
  provider, prompt_tokens, completion_tokens, error, raw_output, finished_at
FROM "attempts"
UNION ALL
SELECT job_id, number, kind, beside, upstream, model, route, service, generation_id, hold_nanos, started_at, CASE WHEN is_detached THEN 'away' ELSE 'held' END, 0::bigint, NULL::bigint,
  NULL::text, NULL::int, NULL::int, NULL::text, NULL::text, NULL::timestamptz(3)
FROM "open_attempts";

ANALYZE "jobs", "open_jobs", "ended_jobs", "job_results", "open_attempts";

-- Undoes a transaction that was sent whole, if what it took for granted is not so.
CREATE FUNCTION "presume"(is_so BOOLEAN) RETURNS BOOLEAN LANGUAGE plpgsql AS $$
BEGIN
  IF is_so THEN RETURN true; END IF;
  RAISE EXCEPTION 'Sluice takes the longer way for this work. That is no fault.' USING ERRCODE = 'SL001';
END $$;
