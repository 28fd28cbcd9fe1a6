-- An installation that has only used OpenRouter reads neither table.
INSERT INTO "other_upstream_days" ("day", "department", "upstream", "cost_nanos")
SELECT l."day", l."department", a."upstream", sum(l."amount_nanos")
FROM "ledger" l JOIN "attempts" a ON a."job_id" = l."job_id" AND a."number" = l."attempt"
WHERE a."upstream" <> 'openrouter'
    AND (EXISTS (SELECT FROM "upstream_days" WHERE "upstream" <> 'openrouter') OR NOT EXISTS (SELECT FROM "upstream_days"))
GROUP BY 1, 2, 3;
