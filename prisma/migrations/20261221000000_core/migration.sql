CREATE TABLE "departments" (
    "slug" TEXT NOT NULL,
    "name" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "departments_pkey" PRIMARY KEY ("slug")
);

CREATE TABLE "users" (
    "slug" TEXT NOT NULL,
    "department" TEXT NOT NULL,
    "name" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "users_pkey" PRIMARY KEY ("slug")
);

CREATE TABLE "api_keys" (
    "id" TEXT NOT NULL,
    "user_slug" TEXT NOT NULL,
    "name" TEXT,
    "hash" TEXT NOT NULL,
    "hint" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "revoked_at" TIMESTAMPTZ(3),

    CONSTRAINT "api_keys_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "admin_keys" (
    "hash" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "admin_keys_pkey" PRIMARY KEY ("hash")
);

CREATE TABLE "budgets" (
    "scope" TEXT NOT NULL,
    "subject" TEXT NOT NULL,
    "period" TEXT NOT NULL,
    "limit_nanos" BIGINT NOT NULL,
    "updated_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "budgets_pkey" PRIMARY KEY ("scope","subject","period")
);

CREATE TABLE "balances" (
    "scope" TEXT NOT NULL,
    "subject" TEXT NOT NULL,
    "day" DATE NOT NULL,
    "spent_nanos" BIGINT NOT NULL,
    "held_nanos" BIGINT NOT NULL,

    CONSTRAINT "balances_pkey" PRIMARY KEY ("scope","subject","day")
);

CREATE TABLE "holds" (
    "job_id" TEXT NOT NULL,
    "attempt" INTEGER NOT NULL,
    "amount_nanos" BIGINT NOT NULL,
    "day" DATE NOT NULL,
    "department" TEXT NOT NULL,
    "user_slug" TEXT NOT NULL,
    "key_id" TEXT NOT NULL,

    CONSTRAINT "holds_pkey" PRIMARY KEY ("job_id","attempt")
);

CREATE TABLE "ledger" (
    "job_id" TEXT NOT NULL,
    "attempt" INTEGER NOT NULL,
    "kind" TEXT NOT NULL,
    "amount_nanos" BIGINT NOT NULL,
    "hold_nanos" BIGINT NOT NULL,
    "unconfirmed" BOOLEAN NOT NULL,
    "day" DATE NOT NULL,
    "department" TEXT NOT NULL,
    "user_slug" TEXT NOT NULL,
    "key_id" TEXT NOT NULL,
    "model" TEXT NOT NULL,
    "route" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "ledger_pkey" PRIMARY KEY ("job_id","attempt","kind")
);

CREATE TABLE "jobs" (
    "id" TEXT NOT NULL,
    "status" TEXT NOT NULL,
    "pool" TEXT NOT NULL,
    "endpoint" TEXT NOT NULL,
    "model" TEXT NOT NULL,
    "department" TEXT NOT NULL,
    "user_slug" TEXT NOT NULL,
    "key_id" TEXT NOT NULL,
    "on_budget_exhausted" TEXT NOT NULL,
    "flow" TEXT NOT NULL,
    "gate" TEXT,
    "ticket" INTEGER NOT NULL DEFAULT 1,
    "attempt" INTEGER NOT NULL DEFAULT 0,
    "claim_id" TEXT,
    "failures" INTEGER NOT NULL DEFAULT 0,
    "reply_to" TEXT,
    "waiting_on" TEXT,
    "waiting_for" TEXT,
    "needed_nanos" BIGINT,
    "idempotency_key" TEXT,
    "request_hash" TEXT,
    "traceparent" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "run_at" TIMESTAMPTZ(3) NOT NULL,
    "expires_at" TIMESTAMPTZ(3),
    "finished_at" TIMESTAMPTZ(3),
    "metadata" TEXT,
    "error" TEXT,
    "request" TEXT,
    "result" TEXT,

    CONSTRAINT "jobs_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "attempts" (
    "job_id" TEXT NOT NULL,
    "number" INTEGER NOT NULL,
    "model" TEXT NOT NULL,
    "route" TEXT,
    "provider" TEXT,
    "generation_id" TEXT,
    "prompt_tokens" INTEGER,
    "completion_tokens" INTEGER,
    "cached_tokens" INTEGER,
    "reasoning_tokens" INTEGER,
    "hold_nanos" BIGINT NOT NULL,
    "cost_nanos" BIGINT NOT NULL DEFAULT 0,
    "charge" TEXT NOT NULL DEFAULT 'held',
    "error" TEXT,
    "started_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "lease_expires_at" TIMESTAMPTZ(3) NOT NULL,
    "finished_at" TIMESTAMPTZ(3),
    "look_up_at" TIMESTAMPTZ(3),

    CONSTRAINT "attempts_pkey" PRIMARY KEY ("job_id","number")
);

CREATE TABLE "routes" (
    "name" TEXT NOT NULL,
    "definition" TEXT NOT NULL,
    "updated_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "routes_pkey" PRIMARY KEY ("name")
);

CREATE TABLE "catalogues" (
    "upstream" TEXT NOT NULL,
    "models" TEXT NOT NULL,
    "fetched_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "catalogues_pkey" PRIMARY KEY ("upstream")
);

CREATE TABLE "turns" (
    "duty" TEXT NOT NULL,
    "next_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "turns_pkey" PRIMARY KEY ("duty")
);

CREATE INDEX "users_department_idx" ON "users"("department");

CREATE UNIQUE INDEX "api_keys_hash_key" ON "api_keys"("hash");

CREATE INDEX "api_keys_user_slug_idx" ON "api_keys"("user_slug");

CREATE INDEX "jobs_user_slug_id_idx" ON "jobs"("user_slug", "id");

ALTER TABLE "users" ADD CONSTRAINT "users_department_fkey" FOREIGN KEY ("department") REFERENCES "departments"("slug") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "api_keys" ADD CONSTRAINT "api_keys_user_slug_fkey" FOREIGN KEY ("user_slug") REFERENCES "users"("slug") ON DELETE RESTRICT ON UPDATE CASCADE;

-- Every job is updated several times, so each of these covers only the few rows that one duty looks for.
CREATE UNIQUE INDEX "jobs_idempotency" ON "jobs" ("user_slug", "idempotency_key") WHERE "idempotency_key" IS NOT NULL;
CREATE INDEX "jobs_gated" ON "jobs" ("gate", "pool", "flow", "run_at", "id") WHERE "gate" IS NOT NULL;
CREATE INDEX "jobs_ticketed" ON "jobs" ("run_at") WHERE "status" = 'queued' AND "gate" IS NULL;
CREATE INDEX "jobs_waiting" ON "jobs" ("waiting_for", "waiting_on", "id") WHERE "status" = 'waiting_for_budget';
CREATE INDEX "jobs_expiring" ON "jobs" ("expires_at") WHERE "expires_at" IS NOT NULL AND "finished_at" IS NULL;
CREATE INDEX "jobs_dead_lettered" ON "jobs" ("id") WHERE "status" = 'dead_lettered';
CREATE INDEX "attempts_open" ON "attempts" ("started_at") WHERE "charge" = 'held';
CREATE INDEX "attempts_unconfirmed" ON "attempts" ("job_id", "number") WHERE "charge" = 'unconfirmed';
CREATE INDEX "attempts_overrun" ON "attempts" ("job_id", "number") WHERE "cost_nanos" > "hold_nanos";
CREATE INDEX "attempts_to_look_up" ON "attempts" ("look_up_at") WHERE "look_up_at" IS NOT NULL;

-- Those indexes fill with dead entries at the rate of the work, however large the table is.
ALTER TABLE "jobs" SET (autovacuum_vacuum_scale_factor = 0.01, autovacuum_vacuum_threshold = 20000);
ALTER TABLE "attempts" SET (autovacuum_vacuum_scale_factor = 0.01, autovacuum_vacuum_threshold = 20000);

ALTER TABLE "budgets" ADD CONSTRAINT "budgets_limit_not_negative" CHECK ("limit_nanos" >= 0);
ALTER TABLE "holds" ADD CONSTRAINT "holds_amount_not_negative" CHECK ("amount_nanos" >= 0);
ALTER TABLE "ledger" ADD CONSTRAINT "ledger_charge_not_negative" CHECK ("kind" <> 'charge' OR "amount_nanos" >= 0);

CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;
END $$;

CREATE TRIGGER "ledger_append_only" BEFORE UPDATE OR DELETE OR TRUNCATE ON "ledger"
    FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
