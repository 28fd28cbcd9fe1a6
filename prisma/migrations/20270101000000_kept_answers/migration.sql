CREATE TABLE "kept_answers" (
    "id" TEXT NOT NULL,
    "request_hash" TEXT NOT NULL,
    "sealed" BYTEA,
    "user_slug" TEXT,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "kept_answers_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "kept_answers_expires_at_idx" ON "kept_answers"("expires_at");
