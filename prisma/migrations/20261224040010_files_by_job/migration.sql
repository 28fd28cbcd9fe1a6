CREATE INDEX CONCURRENTLY "files_by_job" ON "files" ("job_id") WHERE "job_id" IS NOT NULL;
