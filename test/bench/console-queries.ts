import { times } from '../support/eventually.js';
import { HISTORY, KEEP_ALL } from './support/history.js';
import { report, secondsFor, withStack } from './support/measure.js';

export function consoleQueries() {
  return withStack({ config: KEEP_ALL }, async (stack) => {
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
        'only=failed',
        'status=running',
        'status=queued',
        'status=cancelled',
        'user=u7',
        'department=d3',
        'department=none',
        ...['sort=time', 'sort=cost'].flatMap((sort) =>
          [
            ...[
              'min_cost_usd=0',
              'min_cost_usd=0.009',
              'min_cost_usd=5',
              'model=model-3',
              'model=none',
              'route=route-2',
              'key=key_u7',
              'key=none',
            ],
            ...[
              'tag=project=route-1',
              'tag=session=none',
              `from=${daysAgo(40)}&to=${daysAgo(40)}&user=u7`,
              `to=${daysAgo(80)}`,
            ],
            `from=${daysAgo(89)}&model=model-1&tag=project&department=d3&min_cost_usd=0.005`,
          ].map((filter) => `${filter}&${sort}`),
        ),
      ].map((rest) => `jobs?${rest}`),
      ...[
        'usage/tags',
        'jobs/totals',
        `jobs/totals?from=${daysAgo(40)}&to=${daysAgo(40)}`,
        `usage/hours?from=${daysAgo(6)}&to=${daysAgo(0)}`,
        'users?search=u49',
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
