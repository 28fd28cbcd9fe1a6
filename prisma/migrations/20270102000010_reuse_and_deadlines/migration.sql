ALTER TABLE "jobs" ADD COLUMN "digest" TEXT COLLATE "C";

ALTER TABLE "batch_lines" ADD COLUMN "digest" TEXT COLLATE "C",
    ADD COLUMN "reuse_of" TEXT;

ALTER TABLE "groups" ADD COLUMN "finish_by" TIMESTAMPTZ(3),
    ADD COLUMN "is_hurried" BOOLEAN NOT NULL DEFAULT false;

ALTER TABLE "batches" ADD COLUMN "reuse" BOOLEAN NOT NULL DEFAULT false,
    ADD COLUMN "reused_lines" INTEGER NOT NULL DEFAULT 0,
    ADD COLUMN "workload" TEXT,
    ADD COLUMN "probed_at" TIMESTAMPTZ(3),
    ADD COLUMN "risk" TEXT,
    ADD COLUMN "told_risks" TEXT[] DEFAULT ARRAY[]::TEXT[];
