import { Injectable } from '@nestjs/common';
import {
  type Dimension,
  formatUsd,
  keyLabel,
  type Nanos,
  type Reach,
  type UsageAmounts,
  type UsageQuery,
  type UsageView,
} from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { AMOUNTS } from './usage-rows.js';

const COLUMNS: Record<Dimension, string> = {
  day: 'day',
  department: 'department',
  user: 'user_slug',
  key: 'key_id',
  model: 'model',
  route: 'route',
  tag_value: 'tag_value',
};

const LIST_TAGS = statement<{ tag: string }>(
  'list_tags',
  `WITH RECURSIVE tags(tag) AS (
     SELECT ''::text
     UNION ALL
     SELECT next.* FROM tags CROSS JOIN LATERAL (SELECT tag FROM usage_days WHERE tag > tags.tag ORDER BY tag LIMIT 1) next
   )
   SELECT tag FROM (SELECT * FROM tags LIMIT 200) some_tags WHERE tag <> '' AND ($user::text IS NULL AND $departments::text[] IS NULL OR EXISTS (
     SELECT FROM usage_days u WHERE u.tag = some_tags.tag AND coalesce(user_slug = $user, department = ANY($departments))
   ))`,
);

type Amount = (typeof AMOUNTS)[number];
type Row = Record<Amount | `total_${Amount}`, Nanos | null> & { names: string[] };

type Share = Record<'department' | 'user' | 'model' | 'tagValue', string> &
  Record<'calls' | 'inputTokens' | 'outputTokens' | 'costNanos', bigint>;

function amountsOf(row: Row | undefined, prefix: '' | 'total_'): UsageAmounts {
  const sum = (name: Amount): bigint => row?.[`${prefix}${name}`] ?? 0n;
  return {
    calls: Number(sum('calls')),
    failures: Number(sum('failures')),
    input_tokens: Number(sum('input_tokens')),
    output_tokens: Number(sum('output_tokens')),
    cost_usd: formatUsd(sum('cost_nanos')),
    cache_hits: Number(sum('cache_hits')),
    saved_usd: formatUsd(sum('saved_nanos')),
    economy_saved_usd: formatUsd(sum('economy_saved_nanos')),
  };
}

/** Reads the daily sums, so a report costs the same however many calls lie behind it. */
@Injectable()
export class UsageReports {
  constructor(private readonly database: Database) {}

  async report(query: UsageQuery, reach: Reach): Promise<UsageView> {
    const { user, departments } = reach;
    const values: unknown[] = [query.tag ?? '', query.from, query.to];
    // A name can have an equals sign of its own, so both readings count.
    const isTag = query.tag?.includes('=')
      ? `tag IN ($1, split_part($1, '=', 1)) AND $1 IN (tag, tag || '=' || tag_value)`
      : 'tag = $1';
    const conditions = [isTag, 'day BETWEEN $2::date AND $3::date'];
    for (const name of ['department', 'user', 'key', 'model', 'route', 'tag_value'] as const) {
      if (query[name] !== undefined) conditions.push(`${COLUMNS[name]} = $${values.push(query[name])}`);
    }
    if (user !== undefined) conditions.push(`user_slug = $${values.push(user)}`);
    else if (departments) conditions.push(`department = ANY($${values.push(departments)}::text[])`);
    if (reach.of === 'key') {
      const { keyId, department } = reach.ownWork;
      const ownWork = `key_id = $${values.push(keyId)} AND department = $${values.push(department)}`;
      conditions.push(`(department = ANY($${values.push(departments)}::text[]) OR ${ownWork})`);
    }
    // Only this file's own column names are put into the text.
    const groups = query.group_by.map((name) => COLUMNS[name]);
    const last = groups.at(-1);
    let source = 'usage_days';
    // As a join, the planner sees how few the groups are, and does not sort every row on disk.
    if (query.top !== undefined && last !== undefined) {
      source += ` LEFT JOIN (SELECT ${last} AS dearest FROM usage_days WHERE ${conditions.join(' AND ')}
        GROUP BY 1 ORDER BY sum(cost_nanos) DESC, 1 LIMIT $${values.push(query.top)}) top ON dearest = ${last}`;
      groups.splice(-1, 1, "coalesce(dearest::text, '(others)')");
    }
    const rows = await this.database.report<Row>(
      `SELECT ARRAY[${groups.map((name) => `${name}::text`).join(', ')}]::text[] AS names,
         ${AMOUNTS.map((name) => `sum(${name})::bigint AS ${name}, (sum(sum(${name})) OVER ())::bigint AS total_${name}`).join(', ')}
       FROM ${source} WHERE ${conditions.join(' AND ')} GROUP BY ${groups.join(', ') || '()'}
       ORDER BY sum(cost_nanos) DESC, 1 LIMIT $${values.push(query.limit + 1)}`,
      values,
    );
    const data = rows.slice(0, query.limit).map((row) => {
      return {
        group: Object.fromEntries(query.group_by.map((name, index) => [name, row.names[index] ?? ''])),
        ...amountsOf(row, ''),
      };
    });
    const ids = data.flatMap(({ group }) => group.key ?? []);
    const keys = ids.length === 0 ? [] : await this.database.prisma.apiKey.findMany({ where: { id: { in: ids } } });
    const keyNames = Object.fromEntries(keys.map((key) => [key.id, keyLabel(key)]));
    return {
      object: 'usage',
      data,
      key_names: keyNames,
      total: amountsOf(rows[0], 'total_'),
      has_more: rows.length > query.limit,
    };
  }

  /** With a tag, by its values too. What has no value for it is the whole less what has, read in the same statement. */
  byUserAndModel(
    { from, to, tag }: Pick<UsageQuery, 'from' | 'to' | 'tag'>,
    { user, departments }: Reach,
  ): Promise<Share[]> {
    const sums = (['calls', 'input_tokens', 'output_tokens', 'cost_nanos'] as const).map(
      (name) => `sum(sign * ${name})::bigint`,
    );
    return this.database.report<Share>(
      `SELECT * FROM (
         SELECT department, user_slug, model, value, ${sums.join(', ')}
         FROM usage_days JOIN LATERAL (VALUES (tag_value, 1), ('', -1)) AS part(value, sign) ON sign = 1 OR tag <> ''
         WHERE tag IN ('', $1) AND day BETWEEN $2::date AND $3::date AND coalesce(user_slug = $4, department = ANY($5::text[]), true)
         GROUP BY 1, 2, 3, 4
       ) AS share(department, "user", model, "tagValue", calls, "inputTokens", "outputTokens", "costNanos")
       WHERE $1 = '' OR calls <> 0 OR "costNanos" <> 0`,
      [tag ?? '', from, to, user ?? null, departments ?? null],
    );
  }

  /** The first 200 names in use. */
  async tags({ user, departments }: Reach): Promise<string[]> {
    return (await this.database.query(LIST_TAGS, { user, departments })).map(({ tag }) => tag);
  }
}
