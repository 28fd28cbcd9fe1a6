ALTER TABLE "api_keys" ADD COLUMN "allowed_models" TEXT[] DEFAULT ARRAY[]::TEXT[];

ALTER TABLE "attempts" ADD COLUMN "upstream" TEXT NOT NULL DEFAULT 'openrouter';

ALTER TABLE "departments" ADD COLUMN "allowed_models" TEXT[] DEFAULT ARRAY[]::TEXT[],
ADD COLUMN "max_backlog_jobs" INTEGER,
ADD COLUMN "weight" INTEGER NOT NULL DEFAULT 1;

ALTER TABLE "jobs" ADD COLUMN "cache_control" TEXT,
ADD COLUMN "discarded" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN "passes" TEXT,
ADD COLUMN "saved_nanos" BIGINT,
ADD COLUMN "tried_models" TEXT;

ALTER TABLE "routes" ADD COLUMN "source" TEXT NOT NULL DEFAULT 'api';

CREATE TABLE "upstream_keys" (
    "upstream" TEXT NOT NULL,
    "department" TEXT NOT NULL,
    "secret" TEXT NOT NULL,
    "hint" TEXT NOT NULL,
    "updated_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "upstream_keys_pkey" PRIMARY KEY ("upstream","department")
);

CREATE TABLE "rate_limits" (
    "id" TEXT NOT NULL,
    "limits" TEXT,
    "state" TEXT NOT NULL DEFAULT '{}',
    "waiting" BOOLEAN NOT NULL DEFAULT false,

    CONSTRAINT "rate_limits_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "outages" (
    "id" TEXT NOT NULL,
    "code" TEXT NOT NULL,
    "message" TEXT NOT NULL,
    "probes" INTEGER NOT NULL DEFAULT 0,
    "since" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "probe_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "outages_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "paused_pools" (
    "pool" TEXT NOT NULL,

    CONSTRAINT "paused_pools_pkey" PRIMARY KEY ("pool")
);

CREATE TABLE "cache_entries" (
    "key" TEXT NOT NULL,
    "job_id" TEXT NOT NULL,
    "attempt" INTEGER NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "cache_entries_pkey" PRIMARY KEY ("key")
);

CREATE INDEX "cache_entries_expires_at_idx" ON "cache_entries"("expires_at");

CREATE INDEX "api_keys_with_allow_lists" ON "api_keys" ("id") WHERE "allowed_models" <> '{}';

INSERT INTO "routes" ("name", "definition", "source", "updated_at") VALUES
    ('general', '{"models":["openai/gpt-4o-mini","google/gemini-2.5-flash","anthropic/claude-haiku-4.5"],"defaults":{"max_tokens":4096}}', 'default', now()),
    ('classification', '{"models":["google/gemini-2.5-flash-lite","openai/gpt-4.1-nano","openai/gpt-4o-mini"],"defaults":{"max_tokens":256,"temperature":0}}', 'default', now()),
    ('code', '{"models":["anthropic/claude-sonnet-4.5","openai/gpt-4o","google/gemini-2.5-pro"],"defaults":{"max_tokens":8192}}', 'default', now()),
    ('analysis', '{"models":["google/gemini-2.5-pro","anthropic/claude-sonnet-4.5","openai/gpt-4o"],"defaults":{"max_tokens":8192}}', 'default', now()),
    ('budget', '{"models":["meta-llama/llama-3.1-8b-instruct","google/gemini-2.5-flash-lite","openai/gpt-4o-mini"],"defaults":{"max_tokens":1024},"provider":{"sort":"price"}}', 'default', now())
ON CONFLICT DO NOTHING;
