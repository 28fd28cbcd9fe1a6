CREATE TABLE "services" (
    "name" TEXT NOT NULL,
    "definition" TEXT NOT NULL,
    "secret" TEXT,
    "header_values" TEXT,
    "secrets_changed_at" TIMESTAMPTZ(3),

    CONSTRAINT "services_pkey" PRIMARY KEY ("name")
);

CREATE TABLE "service_calls" (
    "run_id" TEXT NOT NULL,
    "step" TEXT NOT NULL,
    "item" INTEGER NOT NULL,
    "round" INTEGER NOT NULL,
    "id" TEXT NOT NULL,
    "owner" TEXT NOT NULL,
    "request" TEXT,
    "request_hash" TEXT,
    "ordinal" INTEGER NOT NULL,
    "idempotency_key" TEXT,
    "answer" TEXT,
    "error" TEXT,
    "failures" INTEGER NOT NULL DEFAULT 0,
    "last_status" INTEGER,
    "tries" INTEGER NOT NULL DEFAULT 0,
    "fence" INTEGER NOT NULL DEFAULT 0,
    "next_at" TIMESTAMPTZ(3),
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT now(),

    CONSTRAINT "service_calls_pkey" PRIMARY KEY ("run_id", "step", "item", "round")
);

CREATE UNIQUE INDEX "service_calls_id_key" ON "service_calls" ("id");

CREATE INDEX "service_calls_run_id_request_hash_ordinal_idx" ON "service_calls" ("run_id", "request_hash", "ordinal");

CREATE INDEX "open_service_calls_by_owner" ON "service_calls" ("owner", "next_at") WHERE "next_at" IS NOT NULL;

CREATE INDEX "open_service_calls_by_run" ON "service_calls" ("run_id") WHERE "next_at" IS NOT NULL;
