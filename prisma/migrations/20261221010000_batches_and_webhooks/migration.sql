ALTER TABLE "budgets" ADD COLUMN "alert_percents" TEXT;

ALTER TABLE "holds" ADD COLUMN "batch_id" TEXT;

ALTER TABLE "jobs" ADD COLUMN "batch_id" TEXT,
ADD COLUMN "batch_line" INTEGER,
ADD COLUMN "webhook_url" TEXT;

ALTER TABLE "ledger" ADD COLUMN "batch_id" TEXT;

CREATE TABLE "budget_alerts" (
    "budget_id" TEXT NOT NULL,
    "first_day" TEXT NOT NULL,
    "percent" INTEGER NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "budget_alerts_pkey" PRIMARY KEY ("budget_id","first_day","percent")
);

CREATE TABLE "files" (
    "id" TEXT NOT NULL,
    "user_slug" TEXT NOT NULL,
    "purpose" TEXT,
    "filename" TEXT NOT NULL DEFAULT '',
    "bytes" BIGINT NOT NULL DEFAULT 0,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "files_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "file_chunks" (
    "file_id" TEXT NOT NULL,
    "number" INTEGER NOT NULL,
    "data" BYTEA NOT NULL,

    CONSTRAINT "file_chunks_pkey" PRIMARY KEY ("file_id","number")
);

CREATE TABLE "batches" (
    "id" TEXT NOT NULL,
    "status" TEXT NOT NULL,
    "outcome" TEXT,
    "paused" BOOLEAN NOT NULL DEFAULT false,
    "department" TEXT NOT NULL,
    "user_slug" TEXT NOT NULL,
    "key_id" TEXT NOT NULL,
    "endpoint" TEXT NOT NULL,
    "model" TEXT,
    "completion_window" TEXT NOT NULL,
    "on_budget_exhausted" TEXT NOT NULL,
    "input_file_id" TEXT NOT NULL,
    "output_file_id" TEXT,
    "error_file_id" TEXT,
    "output_life_seconds" INTEGER NOT NULL,
    "retry_of" TEXT,
    "webhook_url" TEXT,
    "idempotency_key" TEXT,
    "request_hash" TEXT,
    "traceparent" TEXT,
    "total_lines" INTEGER NOT NULL DEFAULT 0,
    "fed_lines" INTEGER NOT NULL DEFAULT 0,
    "completed_lines" INTEGER NOT NULL DEFAULT 0,
    "failed_lines" INTEGER NOT NULL DEFAULT 0,
    "input_tokens" BIGINT NOT NULL DEFAULT 0,
    "output_tokens" BIGINT NOT NULL DEFAULT 0,
    "cached_tokens" BIGINT NOT NULL DEFAULT 0,
    "reasoning_tokens" BIGINT NOT NULL DEFAULT 0,
    "likely_nanos" BIGINT,
    "worst_nanos" BIGINT,
    "busy_until" TIMESTAMPTZ(3),
    "pace_since" TIMESTAMPTZ(3),
    "pace_lines" INTEGER NOT NULL DEFAULT 0,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,
    "in_progress_at" TIMESTAMPTZ(3),
    "finalizing_at" TIMESTAMPTZ(3),
    "cancelling_at" TIMESTAMPTZ(3),
    "finished_at" TIMESTAMPTZ(3),
    "metadata" TEXT,
    "errors" TEXT,

    CONSTRAINT "batches_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "batch_lines" (
    "batch_id" TEXT NOT NULL,
    "number" INTEGER NOT NULL,
    "custom_id" TEXT NOT NULL,
    "model" TEXT NOT NULL,
    "request" TEXT NOT NULL,

    CONSTRAINT "batch_lines_pkey" PRIMARY KEY ("batch_id","number")
);

CREATE TABLE "webhook_endpoints" (
    "id" TEXT NOT NULL,
    "user_slug" TEXT,
    "url" TEXT,
    "events" TEXT[],
    "format" TEXT NOT NULL DEFAULT 'standard',
    "secret" TEXT NOT NULL,
    "previous_secret" TEXT,
    "previous_until" TIMESTAMPTZ(3),
    "disabled" BOOLEAN NOT NULL DEFAULT false,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "webhook_endpoints_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "webhook_deliveries" (
    "id" TEXT NOT NULL,
    "endpoint_id" TEXT NOT NULL,
    "user_slug" TEXT,
    "url" TEXT NOT NULL,
    "event_id" TEXT NOT NULL,
    "event_type" TEXT NOT NULL,
    "payload" TEXT NOT NULL,
    "traceparent" TEXT,
    "status" TEXT NOT NULL DEFAULT 'pending',
    "tries" INTEGER NOT NULL DEFAULT 0,
    "queued_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "next_at" TIMESTAMPTZ(3) DEFAULT CURRENT_TIMESTAMP,
    "log" TEXT NOT NULL DEFAULT '[]',
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "webhook_deliveries_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "files_user_slug_id_idx" ON "files"("user_slug", "id");

CREATE INDEX "files_expires_at_idx" ON "files"("expires_at");

CREATE INDEX "batches_user_slug_id_idx" ON "batches"("user_slug", "id");

CREATE UNIQUE INDEX "batches_user_slug_idempotency_key_key" ON "batches"("user_slug", "idempotency_key");

CREATE INDEX "webhook_endpoints_user_slug_id_idx" ON "webhook_endpoints"("user_slug", "id");

CREATE INDEX "webhook_deliveries_user_slug_id_idx" ON "webhook_deliveries"("user_slug", "id");

CREATE INDEX "webhook_deliveries_endpoint_id_id_idx" ON "webhook_deliveries"("endpoint_id", "id");

ALTER TABLE "file_chunks" ADD CONSTRAINT "file_chunks_file_id_fkey" FOREIGN KEY ("file_id") REFERENCES "files"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

CREATE INDEX "jobs_open_lines" ON "jobs" ("batch_id") WHERE "batch_id" IS NOT NULL AND "finished_at" IS NULL;
CREATE INDEX "batches_active" ON "batches" ("created_at") WHERE "finished_at" IS NULL;
CREATE INDEX "webhook_deliveries_due" ON "webhook_deliveries" ("next_at") WHERE "next_at" IS NOT NULL;

-- Compressing a chunk costs more time than its space is worth for the few days that it lives.
ALTER TABLE "file_chunks" ALTER COLUMN "data" SET STORAGE EXTERNAL;
