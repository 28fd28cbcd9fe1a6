ALTER TABLE "open_jobs" ADD COLUMN "replayed_after" INTEGER;

ALTER TABLE "batches" ADD COLUMN "first_id" TEXT,
    ADD COLUMN "earlier_nanos" BIGINT NOT NULL DEFAULT 0,
    ADD COLUMN "is_retried" BOOLEAN NOT NULL DEFAULT false,
    ADD COLUMN "error_lines" INTEGER;

WITH RECURSIVE chain("id", "first_id") AS (
    SELECT b."id", b."retry_of" FROM "batches" b LEFT JOIN "batches" earlier ON earlier."id" = b."retry_of"
    WHERE b."retry_of" IS NOT NULL AND earlier."retry_of" IS NULL
    UNION ALL SELECT b."id", chain."first_id" FROM chain JOIN "batches" b ON b."retry_of" = chain."id"
)
UPDATE "batches" b SET "first_id" = chain."first_id" FROM chain WHERE b."id" = chain."id";

UPDATE "batches" SET "is_retried" = true WHERE "id" IN (SELECT "retry_of" FROM "batches");

-- The lines of older batches were not counted apart, so theirs stays unknown.
ALTER TABLE "batches" ALTER COLUMN "error_lines" SET DEFAULT 0;

CREATE INDEX "batches_first_id_idx" ON "batches"("first_id");

-- A search by model must read the attempts of these jobs, and of no others.
CREATE INDEX "ended_jobs_tried_again" ON "ended_jobs" ("began_at") WHERE "attempt" > 1 OR "side_attempt" > 0;
