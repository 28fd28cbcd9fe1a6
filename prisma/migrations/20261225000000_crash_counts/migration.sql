CREATE TABLE "crash_counts" (
  "work_id" TEXT NOT NULL,
  "count" INTEGER NOT NULL DEFAULT 0,
  "counted_at" TIMESTAMPTZ(3) NOT NULL,
  "holder" TEXT,
  "held_until" TIMESTAMPTZ(3),
  CONSTRAINT "crash_counts_pkey" PRIMARY KEY ("work_id")
);

CREATE INDEX "crash_counts_counted_at_idx" ON "crash_counts"("counted_at");
