CREATE INDEX CONCURRENTLY "jobs_by_reference" ON "jobs" ("user_slug", "reference", "id") WHERE "reference" IS NOT NULL;
