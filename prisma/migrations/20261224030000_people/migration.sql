ALTER TABLE "departments" ADD COLUMN "archived" BOOLEAN NOT NULL DEFAULT false,
  ADD COLUMN "managers_read_content" BOOLEAN NOT NULL DEFAULT true;

ALTER TABLE "users" ADD COLUMN "archived" BOOLEAN NOT NULL DEFAULT false,
  ADD COLUMN "role" TEXT NOT NULL DEFAULT 'member',
  ADD COLUMN "password_hash" TEXT;

ALTER TABLE "api_keys" ADD COLUMN "last_used_at" TIMESTAMPTZ(3);

ALTER TABLE "sessions" ADD COLUMN "by_password" BOOLEAN NOT NULL DEFAULT false;

CREATE TABLE "invitations" (
  "user_slug" TEXT NOT NULL PRIMARY KEY,
  "hash" TEXT NOT NULL,
  "expires_at" TIMESTAMPTZ(3) NOT NULL
);
CREATE UNIQUE INDEX "invitations_hash_key" ON "invitations"("hash");

CREATE TABLE "mails" (
  "id" TEXT NOT NULL PRIMARY KEY,
  "recipient" TEXT NOT NULL,
  "subject" TEXT NOT NULL,
  "text" TEXT,
  "tries" INTEGER NOT NULL DEFAULT 0,
  "error" TEXT,
  "next_at" TIMESTAMPTZ(3) DEFAULT CURRENT_TIMESTAMP,
  "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE INDEX "mails_next_at_idx" ON "mails"("next_at");

CREATE TABLE "budget_requests" (
  "id" TEXT NOT NULL PRIMARY KEY,
  "user_slug" TEXT NOT NULL,
  "department" TEXT NOT NULL,
  "budget_id" TEXT NOT NULL,
  "amount_nanos" BIGINT NOT NULL,
  "note" TEXT,
  "status" TEXT NOT NULL DEFAULT 'open',
  "decided_by" TEXT,
  "decided_at" TIMESTAMPTZ(3),
  "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE INDEX "budget_requests_user_slug_id_idx" ON "budget_requests"("user_slug", "id");
CREATE UNIQUE INDEX "budget_requests_open" ON "budget_requests" ("user_slug", "budget_id") WHERE "status" = 'open';
