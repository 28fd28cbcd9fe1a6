import type { Caller, Nanos } from '@sluice/contracts';
import { RowSet, statement } from '@sluice/database';
import { reportedTags, type Tagged } from '../tags/tag-accounts.js';

export const AMOUNTS = [
  'calls',
  'failures',
  'input_tokens',
  'output_tokens',
  'cost_nanos',
  'cache_hits',
  'saved_nanos',
  'economy_saved_nanos',
] as const;
export const KEY = 'tag, day, tag_value, department, user_slug, key_id, model, route';

/** Adds rows that have `tags` and the table's own columns. Rows are taken in one order, so two groups cannot deadlock. */
export function addToUsage(source: string): string {
  return `INSERT INTO usage_days AS u (${KEY}, ${AMOUNTS.join(', ')})
    SELECT tag, day, tag_value, department, user_slug, key_id, model, coalesce(route, ''), ${AMOUNTS.map((name) => `sum(${name})`).join(', ')}
    FROM ${source} source CROSS JOIN LATERAL (SELECT '', '' UNION ALL SELECT * FROM json_each_text(tags)) AS tagged(tag, tag_value)
    GROUP BY 1, 2, 3, 4, 5, 6, 7, 8 ORDER BY 1, 2, 3, 4, 5, 6, 7, 8
    ON CONFLICT (${KEY}) DO UPDATE SET ${AMOUNTS.map((name) => `${name} = u.${name} + excluded.${name}`).join(', ')}`;
}

export interface Saving extends Caller, Tagged {
  model: string;
  route: string | null;
  savedNanos: Nanos;
}

export const SAVINGS = new RowSet<Saving>({
  department: ['text', 'department'],
  user_slug: ['text', 'user'],
  key_id: ['text', 'keyId'],
  model: ['text', 'model'],
  route: ['text', 'route'],
  saved_nanos: ['bigint', 'savedNanos'],
  tags: ['json', reportedTags],
});

export const ADD_SAVINGS = statement(
  'add_savings',
  addToUsage(`(SELECT *, $day::date AS day, 1 AS cache_hits, 0 AS calls, 0 AS failures, 0 AS input_tokens, 0 AS output_tokens, 0 AS cost_nanos,
    0 AS economy_saved_nanos
    FROM ${SAVINGS.as('saving')})`),
);
