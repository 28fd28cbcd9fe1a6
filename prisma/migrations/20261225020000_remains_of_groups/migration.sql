-- The lines of batches that failed their check, where a crash had kept them from being removed. It steps from batch to batch along the index.
WITH RECURSIVE stored(id) AS (
  SELECT min(batch_id) FROM batch_lines
  UNION ALL
  SELECT (SELECT min(batch_id) FROM batch_lines WHERE batch_id > stored.id) FROM stored WHERE id IS NOT NULL
)
DELETE FROM batch_lines WHERE batch_id = ANY(ARRAY(
  SELECT id FROM stored WHERE NOT EXISTS (SELECT FROM batches b WHERE b.id = stored.id AND (b.total_lines > 0 OR b.finished_at IS NULL))
));

-- The caps of batches and runs that have been removed. A cap is stored a moment before its batch or run is.
DELETE FROM budgets WHERE scope = 'batch' AND updated_at < now() - interval '1 hour'
  AND NOT EXISTS (SELECT FROM batches WHERE id = subject) AND NOT EXISTS (SELECT FROM runs WHERE id = subject);
