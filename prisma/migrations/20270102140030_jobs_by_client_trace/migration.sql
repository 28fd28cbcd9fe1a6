CREATE INDEX CONCURRENTLY "jobs_by_client_trace" ON "jobs" ("client_trace_id", "id") WHERE "client_trace_id" IS NOT NULL;
