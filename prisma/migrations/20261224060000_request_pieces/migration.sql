ALTER TABLE "jobs" ADD COLUMN "pieces" TEXT;
ALTER TABLE "workers" ADD COLUMN "reads_pieces" BOOLEAN NOT NULL DEFAULT false;

CREATE TABLE "request_pieces" (
  "id" TEXT NOT NULL,
  "department" TEXT NOT NULL,
  "uses" INTEGER NOT NULL,
  "data" BYTEA NOT NULL,
  CONSTRAINT "request_pieces_pkey" PRIMARY KEY ("id")
) WITH (fillfactor = 90, autovacuum_vacuum_scale_factor = 0.01, autovacuum_vacuum_threshold = 20000);
-- It comes compressed.
ALTER TABLE "request_pieces" ALTER COLUMN "data" SET STORAGE EXTERNAL;
