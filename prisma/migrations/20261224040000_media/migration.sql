ALTER TABLE "files"
  ADD COLUMN "parts" INTEGER,
  ADD COLUMN "writing_until" TIMESTAMPTZ(3),
  ADD COLUMN "job_id" TEXT,
  ADD COLUMN "job_part" INTEGER,
  ADD COLUMN "media_type" TEXT,
  ADD COLUMN "seconds" INTEGER;

ALTER TABLE "jobs" ADD COLUMN "response_state" TEXT;

CREATE TABLE "away_videos" (
  "job_id" TEXT NOT NULL,
  "attempt" INTEGER NOT NULL,
  "remote_id" TEXT NOT NULL,
  "department" TEXT NOT NULL,
  "user_slug" TEXT NOT NULL,
  "key_id" TEXT NOT NULL,
  "turn" INTEGER NOT NULL DEFAULT 0,
  "next_at" TIMESTAMPTZ(3) NOT NULL DEFAULT now(),
  "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT now(),
  CONSTRAINT "away_videos_pkey" PRIMARY KEY ("job_id", "attempt")
);
CREATE INDEX "away_videos_next_at_idx" ON "away_videos" ("next_at");

CREATE TABLE "response_ids" (
  "job_id" TEXT NOT NULL,
  "id" TEXT NOT NULL,
  "user_slug" TEXT NOT NULL,
  CONSTRAINT "response_ids_pkey" PRIMARY KEY ("job_id", "id")
);
CREATE INDEX "response_ids_user_slug_id_idx" ON "response_ids" ("user_slug", "id");

CREATE TABLE "response_events" (
  "job_id" TEXT NOT NULL,
  "attempt" INTEGER NOT NULL,
  "number" INTEGER NOT NULL,
  "events" TEXT NOT NULL,
  CONSTRAINT "response_events_pkey" PRIMARY KEY ("job_id", "attempt", "number")
);
