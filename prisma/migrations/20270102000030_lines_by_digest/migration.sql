CREATE INDEX CONCURRENTLY "lines_by_digest" ON "batch_lines" ("digest", "batch_id") WHERE "digest" IS NOT NULL;
