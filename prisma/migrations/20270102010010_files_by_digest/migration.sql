CREATE INDEX CONCURRENTLY "files_by_digest" ON "files" ("sha256", "user_slug") WHERE "sha256" IS NOT NULL;
