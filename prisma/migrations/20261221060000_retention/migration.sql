ALTER TABLE "departments" ADD COLUMN "retention" TEXT;

-- An upgrade must not begin to delete what an installation has been keeping. An admin chooses that.
UPDATE "departments" SET "retention" = '{"prompts_days":null,"results_days":null,"deliveries_days":null,"jobs_days":null}';

ALTER TABLE "jobs" ADD COLUMN "erased" INTEGER NOT NULL DEFAULT 0;

ALTER TABLE "batches" ADD COLUMN "erased" INTEGER NOT NULL DEFAULT 0,
  ADD COLUMN "erasing" INTEGER NOT NULL DEFAULT 0,
  ADD COLUMN "erased_lines" INTEGER NOT NULL DEFAULT 0;

CREATE TABLE "erasures" (
    "user_slug" TEXT NOT NULL,
    "requested_at" TIMESTAMPTZ(3) NOT NULL,
    "after_job_id" TEXT NOT NULL DEFAULT '',
    "finished_at" TIMESTAMPTZ(3),

    CONSTRAINT "erasures_pkey" PRIMARY KEY ("user_slug")
);

CREATE INDEX "jobs_finished" ON "jobs" ("department", "erased", "finished_at") WHERE "finished_at" IS NOT NULL AND "batch_id" IS NULL;
CREATE INDEX "batches_finished" ON "batches" ("department", "finished_at") WHERE "finished_at" IS NOT NULL;
CREATE INDEX "batches_erasing" ON "batches" ("id") WHERE "erasing" <> 0;
