/** A million finished jobs over 90 days: 20 departments, 500 users with a key and a budget each, three models for each user. */
export const HISTORY = `
  INSERT INTO departments (slug) SELECT 'd' || n FROM generate_series(0, 19) n;
  INSERT INTO users (slug, department) SELECT 'u' || n, 'd' || n % 20 FROM generate_series(0, 499) n;
  INSERT INTO api_keys (id, user_slug, hash, hint) SELECT 'key_' || slug, slug, md5(slug), 'abcd' FROM users;
  INSERT INTO budgets (scope, subject, period, limit_nanos)
    SELECT 'user', slug, 'month', 1e11 FROM users UNION ALL SELECT 'department', slug, 'month', 1e13 FROM departments;
  INSERT INTO ledger (job_id, attempt, kind, amount_nanos, hold_nanos, unconfirmed, day, department, user_slug, key_id, model, route)
    SELECT 'job_' || lpad(n::text, 32, '0'), 1, 'charge', n % 9973 * 1000, 1e7, false, current_date - (1000000 - n) / 11112,
      'd' || n % 20, 'u' || n % 500, 'key_u' || n % 500, 'model-' || (n % 5 + n % 3), 'route-' || n % 5
    FROM generate_series(1, 1000000) n;
  INSERT INTO jobs (id, pool, endpoint, model, department, user_slug, key_id, on_budget_exhausted, request)
    SELECT job_id, 'realtime', '/v1/chat/completions', route, department, user_slug, key_id, 'fail', repeat(job_id, 29) FROM ledger;
  INSERT INTO job_results (id, result) SELECT job_id, repeat(job_id, 18) FROM ledger;
  INSERT INTO attempts (job_id, number, model, hold_nanos, cost_nanos, charge, started_at, finished_at)
    SELECT job_id, 1, model, hold_nanos, amount_nanos, CASE amount_nanos WHEN 3000 THEN 'unconfirmed' ELSE 'confirmed' END, now(), day FROM ledger;
  INSERT INTO ended_jobs (id, status, began_at, run_at, finished_at, cost_nanos, ticket, attempt, side_attempt, department, user_slug, key_id, asked, model, tags)
    SELECT job_id, CASE amount_nanos WHEN 1000 THEN 'dead_lettered' WHEN 2000 THEN 'failed' ELSE 'succeeded' END,
      day + place % 11112 * interval '7 s', day, day, amount_nanos, 1, 1, 0, department, user_slug, key_id, route, model,
      '{"project":"' || route || '","session":"' || md5((place / 20)::text) || '"}' FROM (SELECT *, substr(job_id, 5)::int AS place FROM ledger) entry;
  INSERT INTO usage_days (tag, day, tag_value, department, user_slug, key_id, model, route, calls, cost_nanos)
    SELECT tag, day, CASE tag WHEN '' THEN '' ELSE route END, department, user_slug, key_id, model, route, count(*), sum(amount_nanos)
    FROM ledger, unnest(ARRAY['', 'project']) tag GROUP BY 1, 2, 3, 4, 5, 6, 7, 8;
  INSERT INTO balances SELECT scope, subject, day, sum(cost_nanos), 0 FROM usage_days, LATERAL (
    VALUES ('organization', 'default'), ('department', department), ('user', user_slug), ('key', key_id)
  ) account(scope, subject) WHERE tag = '' GROUP BY 1, 2, 3;
  ANALYZE`;

/** Otherwise the old jobs would be removed while the benchmark runs. */
export const KEEP_ALL = 'retention: { prompts_days: null, results_days: null, jobs_days: null }';
