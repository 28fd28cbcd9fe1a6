CREATE INDEX CONCURRENTLY "jobs_by_digest" ON "jobs" ("digest", "id") WHERE "digest" IS NOT NULL;
