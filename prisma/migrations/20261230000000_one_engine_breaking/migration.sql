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
ALTER INDEX "jobs_open_lines" RENAME TO "jobs_open_in_group";
ALTER TABLE "job_costs" RENAME COLUMN "batch_id" TO "group_id";
ALTER TABLE "holds" RENAME COLUMN "batch_id" TO "group_id";
ALTER TABLE "ledger" RENAME COLUMN "batch_id" TO "group_id";
ALTER TABLE "away_lines" RENAME COLUMN "batch_id" TO "group_id";
ALTER INDEX "away_lines_batch_id_upstream_batch_id_idx" RENAME TO "away_lines_group_id_upstream_batch_id_idx";

-- Every row that a driver leases has a fence, and counts its tries.
ALTER TABLE "upstream_batches" RENAME COLUMN "turn" TO "fence";
ALTER TABLE "upstream_batches" ADD COLUMN "tries" INTEGER NOT NULL DEFAULT 0;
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
