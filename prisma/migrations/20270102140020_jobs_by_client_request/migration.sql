CREATE INDEX CONCURRENTLY "jobs_by_client_request" ON "jobs" ("client_request_id", "id") WHERE "client_request_id" IS NOT NULL;
