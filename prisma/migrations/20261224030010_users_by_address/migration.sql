CREATE INDEX CONCURRENTLY "users_by_address" ON "users" (lower("slug"));
