ALTER TABLE "webhook_endpoints" ADD COLUMN "reach_departments" TEXT[] DEFAULT ARRAY[]::TEXT[], ADD COLUMN "reach_key_id" TEXT,
  ADD COLUMN "has_key_reach" BOOLEAN NOT NULL DEFAULT false;
