CREATE TABLE "stored_bytes" (
  "department" TEXT NOT NULL,
  "bytes" BIGINT NOT NULL,
  CONSTRAINT "stored_bytes_pkey" PRIMARY KEY ("department")
);

-- The ledger only grows. Frozen a little at a time, it never needs a vacuum that reads all of it.
ALTER TABLE "ledger" SET (autovacuum_vacuum_insert_scale_factor = 0, autovacuum_vacuum_insert_threshold = 500000, autovacuum_freeze_min_age = 0);
ALTER TABLE "job_costs" SET (autovacuum_vacuum_scale_factor = 0.01, autovacuum_vacuum_threshold = 20000);
