ALTER TABLE "webhook_endpoints" ADD COLUMN "reach_departments" TEXT[] DEFAULT ARRAY[]::TEXT[], ADD COLUMN "reach_key_id" TEXT,
  ADD COLUMN "has_key_reach" BOOLEAN NOT NULL DEFAULT false;

-- Nobody knows which key gave these addresses, so they get no labels, as before. No key has an empty id.
UPDATE "webhook_endpoints" SET "has_key_reach" = true, "reach_key_id" = '' WHERE "user_slug" IS NOT NULL AND "url" IS NOT NULL;
