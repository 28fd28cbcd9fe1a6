import { type JobFilter, NO_ROUTE, type Reach } from '@sluice/contracts';

/** Of an attempt `a`. One that was only outrun by its hedge has not failed. */
export const FAILED_SQL = `strpos(a.error, '"code":"outrun"') = 0`;

/** As the index `ended_jobs_tried_again` has it. */
const TRIED_AGAIN = 'attempt > 1 OR side_attempt > 0';

function hasAttempt(condition: string): string {
  return `EXISTS (SELECT FROM attempts a WHERE job_id = job.id AND kind <> 'shadow' AND ${condition} OFFSET 0)`;
}

const ONLY = {
  failed: `status IN ('failed', 'dead_lettered', 'expired')`,
  failed_attempts: `(status <> 'succeeded' OR ${TRIED_AGAIN}) AND ${hasAttempt(FAILED_SQL)}`,
  savings: `(saved_nanos > 0 OR ${hasAttempt('a.saved_nanos > 0')})`,
  waiting: `status IN ('queued', 'waiting_for_budget')`,
};

/** The SQL of a search, over rows `job` with the columns of `ended_jobs`. Only this file's own text is put into it. */
export class JobConditions {
  readonly values: unknown[] = [];
  readonly onTime: string[] = [];
  readonly onCost: string[] = [];
  /** Of a job that has ended they say nothing new, but they let a search of the whole table use an index. */
  readonly shortcuts: string[] = [];
  private readonly others: string[] = [];

  /** False if no job that has ended can match, so that those need not be read. */
  readonly findsEnded: boolean;

  constructor(filter: Omit<JobFilter, 'sort'>, { user, departments }: Reach, timeZone: string) {
    const startOf = (day: string, daysLater: number): string =>
      `((${this.value(day)}::date + ${daysLater})::timestamp AT TIME ZONE ${this.value(timeZone)})`;
    this.findsEnded = filter.only !== 'waiting';
    const { from, to, model, tag, min_cost_usd: minNanos } = filter;
    if (from) this.onTime.push(`began_at >= ${from instanceof Date ? this.value(from) : startOf(from, 0)}`);
    if (to) this.onTime.push(`began_at < ${to instanceof Date ? this.value(to) : startOf(to, 1)}`);
    if (minNanos !== undefined) this.onCost.push(`cost_nanos >= ${this.value(minNanos)}`);

    const equal = {
      status: filter.status,
      department: filter.department,
      user_slug: filter.user,
      key_id: filter.key,
      group_id: filter.batch_id,
      asked: filter.route === NO_ROUTE ? undefined : filter.route,
    };
    for (const [column, value] of Object.entries(equal))
      if (value !== undefined) this.others.push(`${column} = ${this.value(value)}`);
    if (filter.only) this.others.push(ONLY[filter.only]);
    if (filter.route === NO_ROUTE)
      this.others.push(`(${hasAttempt('route IS NULL')} OR (attempt = 0 AND strpos(asked, '/') > 0))`);
    if (model !== undefined) {
      const name = this.value(model);
      // The row names the model of a job's only attempt, once the job has ended.
      this.others.push(
        `(${name} IN (asked, model) OR ((${TRIED_AGAIN} OR finished_at IS NULL) AND ${hasAttempt(`a.model = ${name}`)}))`,
      );
      this.shortcuts.push(`(${name} IN (asked, model) OR ${TRIED_AGAIN})`);
    }
    if (tag !== undefined) {
      const text = spelt(tag, filter.tag_value);
      const pair = this.value(text);
      this.others.push(`strpos(tags, ${pair}) > 0`);
      // A value that is only a comma would read as a pair's end.
      if (text.endsWith('"') && !text.endsWith(':","'))
        this.shortcuts.push(`tags IS NOT NULL AND tag_hashes(tags) @> tag_hashes('{' || ${pair} || '}')`);
    }
    if (user !== undefined) this.others.push(`user_slug = ${this.value(user)}`);
    else if (departments) this.others.push(`department = ANY(${this.value(departments)}::text[])`);
  }

  get all(): string[] {
    return [...this.onTime, ...this.onCost, ...this.others];
  }

  value(value: unknown): string {
    return `$${this.values.push(value instanceof Date ? value.toISOString() : value)}`;
  }
}

/** A tag as JSON spells it. Within a value quotes are escaped, so this cannot match there. */
function spelt(tag: string, given: string | undefined): string {
  const [name = '', ...rest] = tag.split('=');
  const value = given ?? (rest.length > 0 ? rest.join('=') : undefined);
  return `${JSON.stringify(name)}:${value === undefined ? '' : JSON.stringify(value)}`;
}

export function where(conditions: string[]): string {
  return `WHERE ${conditions.join(' AND ') || 'true'}`;
}
