CREATE TABLE "events" (
  "user_slug" TEXT NOT NULL,
  "id" TEXT NOT NULL,
  "place" BIGINT,
  "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT date_trunc('ms', now()),
  "department" TEXT,
  "key_id" TEXT,
  "body" TEXT NOT NULL,
  CONSTRAINT "events_pkey" PRIMARY KEY ("id", "user_slug")
);
CREATE INDEX "events_user_slug_place_id_idx" ON "events" ("user_slug", "place", "id");

CREATE TABLE "event_logs" (
  "user_slug" TEXT NOT NULL,
  "last_place" BIGINT NOT NULL DEFAULT 0,
  "removed_through" BIGINT NOT NULL DEFAULT 0,
  CONSTRAINT "event_logs_pkey" PRIMARY KEY ("user_slug")
);

ALTER TABLE "webhook_endpoints" ADD COLUMN "credentials_key" TEXT;

ALTER TABLE "jobs" ADD COLUMN "reference" TEXT;

CREATE OR REPLACE VIEW "all_jobs" AS
SELECT j.id, j.pool, j.endpoint, j.model, j.department, j.user_slug, j.key_id, j.on_budget_exhausted, j.group_id, j.place, j.lane,
  j.template, j.metadata, j.tags, j.response_state, j.created_at,
  coalesce(o.status, e.status) AS status, o.status AS open_status, e.status AS ended_status,
  coalesce(o.attempt, e.attempt) AS attempt, coalesce(o.run_at, e.run_at) AS run_at,
  coalesce(o.direct_reason, e.direct_reason) AS direct_reason, coalesce(j.traceparent, o.traceparent, e.traceparent) AS traceparent,
  o.gate, o.need, o.retrying_since, e.finished_at, e.error, e.saved_nanos, e.discarded, coalesce(e.erased, 0) AS erased, j.reference
FROM "jobs" j LEFT JOIN "open_jobs" o USING (id) LEFT JOIN "ended_jobs" e USING (id);
