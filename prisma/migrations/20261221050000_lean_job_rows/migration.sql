-- A batch's lines are found through their batch, so they need not pay for these.
DROP INDEX "jobs_user_slug_id_idx";
DROP INDEX "jobs_department_id_idx";
CREATE INDEX "jobs_of_user" ON "jobs" ("user_slug", "id") WHERE "batch_id" IS NULL;
CREATE INDEX "jobs_of_department" ON "jobs" ("department", "id") WHERE "batch_id" IS NULL;

-- Compressing a row of a few kilobytes, at each of its updates, costs more than it saves.
ALTER TABLE "jobs" SET (toast_tuple_target = 4080);
ALTER TABLE "batch_lines" SET (toast_tuple_target = 8160);

-- Every job leaves one dead row here, and the table is never large.
ALTER TABLE "holds" SET (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 10000);
