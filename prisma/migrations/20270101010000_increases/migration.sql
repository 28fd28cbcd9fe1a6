ALTER TABLE "budgets" ADD COLUMN "increases" TEXT;

UPDATE "budgets"
SET "increases" = json_build_array(json_build_object('id', 'inc_earlier', 'nanos', "increase_nanos"::text, 'until', "increase_until"))::text
WHERE "increase_nanos" > 0 AND "increase_until" IS NOT NULL;

-- No process of 0.2.0 is left to read these: an earlier migration has stopped them all.
ALTER TABLE "budgets" DROP COLUMN "increase_nanos", DROP COLUMN "increase_until";

ALTER TABLE "budget_requests" ADD COLUMN "shortfall_nanos" BIGINT;
