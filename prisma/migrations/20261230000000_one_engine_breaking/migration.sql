-- No earlier release can run on what this leaves, so every gateway and worker must be stopped first.

-- Release 0.1.0 gave a job that waits for a budget no gate. From the backlog it finds its own.
UPDATE "jobs" SET "status" = 'queued', "gate" = 'backlog', "ticket" = "ticket" + 1
WHERE "status" = 'waiting_for_budget' AND "gate" IS NULL;
DROP INDEX "jobs_waiting";
ALTER TABLE "jobs" DROP COLUMN "waiting_on", DROP COLUMN "waiting_for", DROP COLUMN "needed_nanos";
DROP TRIGGER "files_default_department" ON "files";
DROP FUNCTION file_in_users_department();

-- A worker's sign of life is its process's.
DROP TABLE "workers";
DELETE FROM "processes";
ALTER TABLE "processes" ADD COLUMN "pools" TEXT[] DEFAULT ARRAY[]::TEXT[],
  ADD COLUMN "concurrency" INTEGER NOT NULL DEFAULT 0, ADD COLUMN "calls" INTEGER NOT NULL DEFAULT 0;

ALTER TABLE "turns" RENAME TO "duties";
ALTER INDEX "turns_pkey" RENAME TO "duties_pkey";

-- These have named runs too.
ALTER TABLE "jobs" RENAME COLUMN "batch_id" TO "group_id";
ALTER TABLE "jobs" RENAME COLUMN "batch_line" TO "place";
ALTER INDEX "jobs_open_lines" RENAME TO "jobs_open_in_group";
ALTER TABLE "job_costs" RENAME COLUMN "batch_id" TO "group_id";
ALTER TABLE "holds" RENAME COLUMN "batch_id" TO "group_id";
ALTER TABLE "ledger" RENAME COLUMN "batch_id" TO "group_id";
ALTER TABLE "away_lines" RENAME COLUMN "batch_id" TO "group_id";
ALTER INDEX "away_lines_batch_id_upstream_batch_id_idx" RENAME TO "away_lines_group_id_upstream_batch_id_idx";

-- Every row that a driver leases has a fence, and counts its tries.
ALTER TABLE "upstream_batches" RENAME COLUMN "turn" TO "fence";
ALTER TABLE "upstream_batches" ADD COLUMN "tries" INTEGER NOT NULL DEFAULT 0;
ALTER TABLE "away_videos" RENAME COLUMN "turn" TO "fence";
ALTER TABLE "away_videos" ADD COLUMN "tries" INTEGER NOT NULL DEFAULT 0;
ALTER TABLE "mails" ADD COLUMN "fence" INTEGER NOT NULL DEFAULT 0;
ALTER TABLE "webhook_deliveries" ADD COLUMN "fence" INTEGER NOT NULL DEFAULT 0;
ALTER TABLE "attempts" ADD COLUMN "fence" INTEGER NOT NULL DEFAULT 0, ADD COLUMN "tries" INTEGER NOT NULL DEFAULT 0;
ALTER TABLE "files" ADD COLUMN "fence" INTEGER NOT NULL DEFAULT 0, ADD COLUMN "tries" INTEGER NOT NULL DEFAULT 0;
