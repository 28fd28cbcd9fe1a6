CREATE TABLE "workflows" (
  "name" TEXT NOT NULL,
  "version" INTEGER NOT NULL,
  "definition" TEXT,
  "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT now(),
  CONSTRAINT "workflows_pkey" PRIMARY KEY ("name", "version")
);

CREATE TABLE "runs" (
  "id" TEXT NOT NULL,
  "status" TEXT NOT NULL DEFAULT 'queued',
  "outcome" TEXT,
  "paused" BOOLEAN NOT NULL DEFAULT false,
  "department" TEXT NOT NULL,
  "user_slug" TEXT NOT NULL,
  "key_id" TEXT NOT NULL,
  "workflow" TEXT,
  "pool" TEXT NOT NULL,
  "lane" TEXT,
  "rerun_of" TEXT,
  "webhook_url" TEXT,
  "idempotency_key" TEXT,
  "request_hash" TEXT,
  "traceparent" TEXT,
  "tags" TEXT,
  "turn" INTEGER NOT NULL DEFAULT 0,
  "busy_until" TIMESTAMPTZ(3),
  "job_count" INTEGER NOT NULL DEFAULT 0,
  "open_jobs" INTEGER NOT NULL DEFAULT 0,
  "erased" INTEGER NOT NULL DEFAULT 0,
  "erasing" INTEGER NOT NULL DEFAULT 0,
  "erased_jobs" INTEGER NOT NULL DEFAULT 0,
  "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT now(),
  "finished_at" TIMESTAMPTZ(3),
  "steps" TEXT NOT NULL,
  "error" TEXT,
  CONSTRAINT "runs_pkey" PRIMARY KEY ("id")
);
CREATE UNIQUE INDEX "runs_user_slug_idempotency_key_key" ON "runs" ("user_slug", "idempotency_key");
CREATE INDEX "runs_user_slug_id_idx" ON "runs" ("user_slug", "id");
CREATE INDEX "runs_unfinished" ON "runs" ("user_slug") WHERE "finished_at" IS NULL;
CREATE INDEX "runs_wide" ON "runs" ("user_slug") WHERE "open_jobs" > 16;
CREATE INDEX "runs_finished" ON "runs" ("department", "erased", "finished_at") WHERE "finished_at" IS NOT NULL;
CREATE INDEX "runs_erasing" ON "runs" ("id") WHERE "erasing" <> 0;

CREATE TABLE "run_values" (
  "run_id" TEXT NOT NULL,
  "name" TEXT NOT NULL,
  "value" TEXT NOT NULL,
  CONSTRAINT "run_values_pkey" PRIMARY KEY ("run_id", "name")
);

CREATE TABLE "run_items" (
  "run_id" TEXT NOT NULL,
  "step" TEXT NOT NULL,
  "item" INTEGER NOT NULL,
  "round" INTEGER NOT NULL,
  "state" TEXT NOT NULL,
  "job_id" TEXT,
  "request_hash" TEXT,
  "deadline" TIMESTAMPTZ(3),
  "message" TEXT,
  "value" TEXT,
  CONSTRAINT "run_items_pkey" PRIMARY KEY ("run_id", "step", "item", "round")
);
CREATE INDEX "run_items_job_id_idx" ON "run_items" ("job_id");
CREATE INDEX "run_items_request_hash_run_id_idx" ON "run_items" ("request_hash", "run_id");

CREATE TABLE "run_wakeups" (
  "id" BIGSERIAL NOT NULL,
  "run_id" TEXT NOT NULL,
  "owner" TEXT NOT NULL,
  "step" TEXT,
  "item" INTEGER,
  "round" INTEGER,
  "due_at" TIMESTAMPTZ(3) NOT NULL DEFAULT now(),
  CONSTRAINT "run_wakeups_pkey" PRIMARY KEY ("id")
);
CREATE INDEX "run_wakeups_due_at_idx" ON "run_wakeups" ("due_at");
CREATE INDEX "run_wakeups_owner_due_at_idx" ON "run_wakeups" ("owner", "due_at");
CREATE INDEX "run_wakeups_run_id_due_at_idx" ON "run_wakeups" ("run_id", "due_at");
