CREATE INDEX CONCURRENTLY "webhook_deliveries_failed" ON "webhook_deliveries" ("user_slug", "queued_at") WHERE "status" = 'failed';
