ALTER TABLE "attempts" ADD COLUMN "kind" TEXT NOT NULL DEFAULT 'primary',
  ADD COLUMN "beside" INTEGER,
  ADD COLUMN "raw_output" TEXT;

ALTER TABLE "jobs" ADD COLUMN "side_attempt" INTEGER NOT NULL DEFAULT 0,
  ADD COLUMN "template" TEXT;

ALTER TABLE "batch_lines" ADD COLUMN "template" TEXT;

CREATE TABLE "templates" (
    "name" TEXT NOT NULL,
    "version" INTEGER NOT NULL,
    "description" TEXT,
    "body" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "templates_pkey" PRIMARY KEY ("name","version")
);
