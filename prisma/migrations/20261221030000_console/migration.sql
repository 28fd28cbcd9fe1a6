ALTER TABLE "api_keys" ADD COLUMN "expires_at" TIMESTAMPTZ(3);

ALTER TABLE "budgets" ADD COLUMN "increase_nanos" BIGINT NOT NULL DEFAULT 0,
ADD COLUMN "increase_until" TIMESTAMPTZ(3),
ADD COLUMN "inherited" BOOLEAN NOT NULL DEFAULT false;

ALTER TABLE "users" ADD COLUMN "disabled" BOOLEAN NOT NULL DEFAULT false;

CREATE TABLE "budget_defaults" (
    "department" TEXT NOT NULL,
    "period" TEXT NOT NULL,
    "limit_nanos" BIGINT NOT NULL,

    CONSTRAINT "budget_defaults_pkey" PRIMARY KEY ("department","period")
);

CREATE TABLE "usage_days" (
    "tag" TEXT NOT NULL,
    "day" DATE NOT NULL,
    "tag_value" TEXT NOT NULL,
    "department" TEXT NOT NULL,
    "user_slug" TEXT NOT NULL,
    "key_id" TEXT NOT NULL,
    "model" TEXT NOT NULL,
    "route" TEXT NOT NULL,
    "calls" INTEGER NOT NULL DEFAULT 0,
    "failures" INTEGER NOT NULL DEFAULT 0,
    "input_tokens" BIGINT NOT NULL DEFAULT 0,
    "output_tokens" BIGINT NOT NULL DEFAULT 0,
    "cost_nanos" BIGINT NOT NULL DEFAULT 0,
    "cache_hits" INTEGER NOT NULL DEFAULT 0,
    "saved_nanos" BIGINT NOT NULL DEFAULT 0,

    CONSTRAINT "usage_days_pkey" PRIMARY KEY ("tag","day","tag_value","department","user_slug","key_id","model","route")
);

CREATE TABLE "workers" (
    "id" TEXT NOT NULL,
    "host" TEXT NOT NULL,
    "pools" TEXT[],
    "concurrency" INTEGER NOT NULL,
    "calls" INTEGER NOT NULL,
    "seen_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "workers_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "sessions" (
    "hash" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "role" TEXT NOT NULL,
    "user_slug" TEXT,
    "departments" TEXT[],
    "csrf_token" TEXT NOT NULL,
    "admin_key_hash" TEXT,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "sessions_pkey" PRIMARY KEY ("hash")
);

CREATE TABLE "sign_in_tries" (
    "address" TEXT NOT NULL,
    "count" INTEGER NOT NULL,
    "resets_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "sign_in_tries_pkey" PRIMARY KEY ("address")
);

CREATE TABLE "audit_log" (
    "id" TEXT NOT NULL,
    "actor" TEXT NOT NULL,
    "role" TEXT NOT NULL,
    "address" TEXT NOT NULL,
    "action" TEXT NOT NULL,
    "target" TEXT NOT NULL,
    "input" TEXT,
    "before" TEXT,
    "after" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "audit_log_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "sessions_expires_at_idx" ON "sessions"("expires_at");

CREATE INDEX "jobs_department_id_idx" ON "jobs"("department", "id");

CREATE INDEX "jobs_unsuccessful" ON "jobs" ("status", "id") WHERE "status" IN ('failed', 'cancelled', 'expired');

CREATE TRIGGER "audit_log_append_only" BEFORE UPDATE OR DELETE OR TRUNCATE ON "audit_log"
    FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
