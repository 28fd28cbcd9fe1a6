-- The reports know only the day.
UPDATE api_keys SET last_used_at = greatest(used.day, created_at)
FROM (SELECT key_id, max(day) AS day FROM usage_days WHERE tag = '' GROUP BY key_id) used
WHERE id = used.key_id;
