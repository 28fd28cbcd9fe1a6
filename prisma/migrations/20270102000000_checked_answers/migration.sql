ALTER TABLE "jobs" ADD COLUMN "validate_output" BOOLEAN;

ALTER TABLE "batches" ADD COLUMN "validate_output" BOOLEAN NOT NULL DEFAULT false;
