CREATE TABLE "job_costs" (
  "job_id" TEXT NOT NULL PRIMARY KEY,
  "began_at" TIMESTAMPTZ(3) NOT NULL,
  "cost_nanos" BIGINT NOT NULL,
  "status" TEXT NOT NULL,
  "department" TEXT NOT NULL,
  "user_slug" TEXT NOT NULL,
  "key_id" TEXT NOT NULL,
  "batch_id" TEXT,
  "asked" TEXT NOT NULL,
  "model" TEXT,
  "tags" TEXT
);

-- The table is new, so filling it and indexing it hold up nobody.
INSERT INTO job_costs
SELECT j.id, coalesce(a.began_at, j.created_at), coalesce(a.cost_nanos, 0), j.status, j.department, j.user_slug, j.key_id, j.batch_id,
  j.model, a.model, coalesce(j.tags, j.metadata)
FROM jobs j LEFT JOIN (
  SELECT job_id, min(started_at) AS began_at, sum(cost_nanos) AS cost_nanos,
    coalesce(max(model) FILTER (WHERE error IS NULL), max(model)) AS model
  FROM attempts WHERE kind <> 'shadow' GROUP BY job_id
) a ON a.job_id = j.id
WHERE j.finished_at IS NOT NULL;

CREATE INDEX "job_costs_began_at_job_id_idx" ON "job_costs"("began_at", "job_id");
CREATE INDEX "job_costs_cost_nanos_job_id_idx" ON "job_costs"("cost_nanos", "job_id");
CREATE INDEX "job_costs_asked_idx" ON "job_costs"("asked");
CREATE INDEX "job_costs_model_idx" ON "job_costs"("model");

-- A hash for each pair in the JSON text of tags, which jsonb could refuse. With its escapes hidden, only a pair's end is ",".
CREATE FUNCTION "tag_hashes"(tags TEXT) RETURNS INTEGER[] LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 500 AS $$
  SELECT ARRAY(SELECT hashtext(pair) FROM unnest(string_to_array(replace(replace(substr(left(tags, -2), 3), '\\', 'b'), '\"', 'q'), '","')) pair)
$$;
CREATE INDEX "job_costs_by_tag" ON "job_costs" USING gin (tag_hashes("tags")) WHERE "tags" IS NOT NULL;
