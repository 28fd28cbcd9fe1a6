import { times } from '../support/eventually.js';
import { report, secondsFor, withStack } from './measure.js';

/** A million finished jobs over 90 days: 20 departments, 500 users with a key and a budget each, three models for each user. */
const HISTORY = `
  INSERT INTO departments (slug) SELECT 'd' || n FROM generate_series(0, 19) n;
  INSERT INTO users (slug, department) SELECT 'u' || n, 'd' || n % 20 FROM generate_series(0, 499) n;
  INSERT INTO api_keys (id, user_slug, hash, hint) SELECT 'key_' || slug, slug, md5(slug), 'abcd' FROM users;
  INSERT INTO budgets (scope, subject, period, limit_nanos)
    SELECT 'user', slug, 'month', 1e11 FROM users UNION ALL SELECT 'department', slug, 'month', 1e13 FROM departments;
  INSERT INTO ledger (job_id, attempt, kind, amount_nanos, hold_nanos, unconfirmed, day, department, user_slug, key_id, model, route)
    SELECT 'job_' || lpad(n::text, 32, '0'), 1, 'charge', n % 9973 * 1000, 1e7, false, current_date - (1000000 - n) / 11112,
      'd' || n % 20, 'u' || n % 500, 'key_u' || n % 500, 'model-' || (n % 5 + n % 3), 'route-' || n % 5
    FROM generate_series(1, 1000000) n;
  INSERT INTO jobs (id, status, pool, endpoint, model, department, user_slug, key_id, on_budget_exhausted, flow, attempt, run_at, finished_at)
    SELECT job_id, CASE amount_nanos WHEN 1000 THEN 'dead_lettered' WHEN 2000 THEN 'failed' ELSE 'succeeded' END, 'realtime',
      '/v1/chat/completions', route, department, user_slug, key_id, 'fail', '', 1, day, day FROM ledger;
  INSERT INTO attempts (job_id, number, model, hold_nanos, cost_nanos, charge, lease_expires_at, finished_at)
    SELECT job_id, 1, model, hold_nanos, amount_nanos, CASE amount_nanos WHEN 3000 THEN 'unconfirmed' ELSE 'confirmed' END, day, day FROM ledger;
  INSERT INTO usage_days (tag, day, tag_value, department, user_slug, key_id, model, route, calls, cost_nanos)
    SELECT tag, day, CASE tag WHEN '' THEN '' ELSE route END, department, user_slug, key_id, model, route, count(*), sum(amount_nanos)
    FROM ledger, unnest(ARRAY['', 'project']) tag GROUP BY 1, 2, 3, 4, 5, 6, 7, 8;
  INSERT INTO balances SELECT scope, subject, day, sum(cost_nanos), 0 FROM usage_days, LATERAL (
    VALUES ('organization', 'default'), ('department', department), ('user', user_slug), ('key', key_id)
  ) account(scope, subject) WHERE tag = '' GROUP BY 1, 2, 3;
  ANALYZE`;

export function consoleQueries() {
  return withStack({}, async (stack) => {
    await stack.sql(HISTORY);
    const daysAgo = (days) => new Date(Date.now() - days * 86_400_000).toISOString().slice(0, 10);
    const usage = (days, rest) => `usage?from=${daysAgo(days - 1)}&to=${daysAgo(0)}&limit=10000&${rest}`;
    const paths = [
      ...['organization', 'department', 'user&limit=1000', 'key&parent=u7', 'user&parent=d3&period=total'].map(
        (scope) => `accounts?scope=${scope}`,
      ),
      ...['', 'day,department&top=5', 'day,model&top=5', 'day,user&top=5', 'user', 'key', 'route'].map((by) =>
        usage(30, `group_by=${by}`),
      ),
      ...[
        'group_by=department',
        'group_by=day,model&top=5',
        'group_by=day,user&top=5',
        'tag=project&group_by=tag_value',
        'user=u7&group_by=day,model',
      ].map((rest) => usage(90, rest)),
      ...[
        '',
        'status=failed',
        'status=running',
        'status=queued',
        'status=cancelled',
        'user=u7',
        'department=d3',
        'department=none',
      ].map((rest) => `jobs?${rest}`),
      ...[
        'usage/tags',
        `usage/chargeback?month=${daysAgo(30).slice(0, 7)}`,
        'budgets?limit=1000',
        'charges?flag=unconfirmed',
        'charges?flag=overrun',
      ],
      ...[
        'status',
        'queues',
        'outages',
        'batches',
        'dead-letters',
        'keys?limit=1000',
        'users?limit=1000',
        'routes',
        'audit-log',
        'webhooks/deliveries',
      ],
    ];
    const medians = [];
    for (const path of paths) {
      const runs = [];
      for (const run of times(5, () => () => stack.admin.get(`/${path}`))) runs.push(await secondsFor(run));
      medians.push([1000 * runs.sort((a, b) => a - b)[2], path.replace(/from=.*?10000&/, '')]);
    }
    console.log(`  The slowest of ${paths.length} queries, each the median of five:`);
    for (const [ms, path] of medians.sort(([a], [b]) => b - a).slice(0, 5)) report(path, ms, 'ms', { atMost: 200 });
  });
}
