ALTER TABLE "jobs" ADD COLUMN "max_cost_nanos" BIGINT, ADD COLUMN "finish_by" TIMESTAMPTZ(3), ADD COLUMN "retries" TEXT;
