ALTER TABLE "budget_alerts" ADD COLUMN "mark_nanos" BIGINT;
