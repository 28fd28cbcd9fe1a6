ALTER TABLE "jobs" ADD COLUMN "client_request_id" TEXT, ADD COLUMN "client_trace_id" TEXT;

CREATE TABLE "refusals" (
    "id" TEXT NOT NULL,
    "refused_at" TIMESTAMPTZ(3) NOT NULL,
    "method" TEXT NOT NULL,
    "path" TEXT,
    "status" INTEGER NOT NULL,
    "code" TEXT NOT NULL,
    "param" TEXT,
    "model" TEXT,
    "department" TEXT,
    "user_slug" TEXT,
    "key_id" TEXT,
    "client_request_id" TEXT,
    "trace_id" TEXT,

    CONSTRAINT "refusals_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "refusals_department_refused_at_idx" ON "refusals" ("department", "refused_at");
CREATE INDEX "refusals_user_slug_idx" ON "refusals" ("user_slug");
CREATE INDEX "refusals_by_client_request" ON "refusals" ("client_request_id") WHERE "client_request_id" IS NOT NULL;
CREATE INDEX "refusals_by_trace" ON "refusals" ("trace_id") WHERE "trace_id" IS NOT NULL;

CREATE OR REPLACE VIEW "all_jobs" AS
SELECT j.id, j.pool, j.endpoint, j.model, j.department, j.user_slug, j.key_id, j.on_budget_exhausted, j.group_id, j.place, j.lane,
  j.template, j.metadata, j.tags, j.response_state, j.created_at,
  coalesce(o.status, e.status) AS status, o.status AS open_status, e.status AS ended_status,
  coalesce(o.attempt, e.attempt) AS attempt, coalesce(o.run_at, e.run_at) AS run_at,
  coalesce(o.direct_reason, e.direct_reason) AS direct_reason, coalesce(j.traceparent, o.traceparent, e.traceparent) AS traceparent,
  o.gate, o.need, o.retrying_since, e.finished_at, e.error, e.saved_nanos, e.discarded, coalesce(e.erased, 0) AS erased, j.reference,
  j.max_cost_nanos, j.finish_by, j.client_request_id
FROM "jobs" j LEFT JOIN "open_jobs" o USING (id) LEFT JOIN "ended_jobs" e USING (id);
