import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import {
  formatUsd,
  type HourlyQuery,
  type HourlyView,
  type JobFilter,
  jobFilterShape,
  type JobSearch,
  type JobSummary,
  type JobTotals,
  type List,
  MAX_TOTALLED_JOBS,
  type Nanos,
  notFound,
  type Reach,
} from '@sluice/contracts';
import { Database } from '@sluice/database';
import { FAILED_SQL, JobConditions, where } from './job-conditions.js';
import { JobQueries } from './job-queries.js';

/** Most searches fill their page from this many rows, read in order. */
const NEAR_ROWS = 5000;

/** Unfinished jobs in the shape of `ended_jobs`. */
const OPEN_JOBS = `(
  SELECT id, created_at AS began_at, status, department, user_slug, key_id, j.group_id, model AS asked, NULL AS model,
    coalesce(tags, metadata) AS tags, attempt, side_attempt, NULL::bigint AS saved_nanos, NULL AS finished_at,
    CASE WHEN attempt = 0 THEN 0 ELSE (SELECT coalesce(sum(cost_nanos), 0)::bigint FROM attempts WHERE job_id = id AND kind <> 'shadow') END AS cost_nanos
  FROM open_jobs JOIN jobs j USING (id)
)`;

/** Over the jobs' attempts. */
const SUMS = {
  calls: 'count(*)',
  failures: `count(*) FILTER (WHERE ${FAILED_SQL})`,
  tokens_in: 'sum(prompt_tokens)',
  tokens_out: 'sum(completion_tokens)',
  cost: 'sum(cost_nanos)',
  economy: 'sum(saved_nanos)',
};

interface Place {
  id: string;
  /** Nanodollars or milliseconds. */
  rank: bigint;
}

const SORTS = {
  cost: { column: 'cost_nanos', zero: '0', rank: 'cost_nanos', valueOf: (rank: bigint): unknown => rank },
  time: {
    column: 'began_at',
    zero: "interval '0'",
    rank: '(extract(epoch FROM began_at) * 1000)::bigint',
    valueOf: (rank: bigint): unknown => new Date(Number(rank)),
  },
};

/** Finds jobs by their time, cost, model, key and tags. */
@Injectable()
export class JobFinder {
  constructor(
    private readonly database: Database,
    private readonly queries: JobQueries,
    private readonly settings: Settings,
  ) {}

  async list(search: JobSearch, reach: Reach, maxLength?: number): Promise<List<JobSummary>> {
    const isPlain = Object.keys(jobFilterShape).every((name) => search[name as keyof JobSearch] === undefined);
    if (isPlain && search.sort === 'time') return this.queries.list(search, reach, maxLength);
    return this.queries.pageOf(await this.find(search, reach), search, reach, maxLength);
  }

  /** With a model in the filter, only the calls to that model count, as in the usage report. */
  async totals(filter: JobFilter, reach: Reach): Promise<JobTotals> {
    const conditions = new JobConditions(filter, reach, this.settings.timeZone);
    const matching = (source: string, more: string[] = []): string =>
      `SELECT id, saved_nanos FROM ${source} job ${where([...conditions.all, ...more])}`;
    const sources = [
      matching(OPEN_JOBS),
      matching('ended_jobs', [...conditions.shortcuts, String(conditions.findsEnded)]),
    ];
    const ofModel = filter.model === undefined ? '' : `AND model = ${conditions.value(filter.model)}`;
    const [sums] = await this.database.report<Record<string, bigint | null>>(
      `WITH found AS (${sources.join(' UNION ALL ')} LIMIT ${MAX_TOTALLED_JOBS + 1})
       SELECT * FROM (SELECT count(*) AS jobs, count(saved_nanos) AS hits, sum(saved_nanos)::bigint AS saved FROM found) jobs, (
         SELECT ${Object.entries(SUMS)
           .map(([name, sql]) => `(${sql})::bigint AS ${name}`)
           .join(', ')}
         FROM attempts a WHERE job_id = ANY(ARRAY(SELECT id FROM found)) AND kind <> 'shadow' ${ofModel}
       ) attempts`,
      conditions.values,
    );
    const of = (name: keyof typeof SUMS | 'jobs' | 'hits' | 'saved'): bigint => sums?.[name] ?? 0n;
    return {
      jobs: Number(of('jobs')),
      has_more: of('jobs') > MAX_TOTALLED_JOBS,
      calls: Number(of('calls')),
      failures: Number(of('failures')),
      input_tokens: Number(of('tokens_in')),
      output_tokens: Number(of('tokens_out')),
      cost_usd: formatUsd(of('cost')),
      cache_hits: Number(of('hits')),
      saved_usd: formatUsd(of('saved')),
      economy_saved_usd: formatUsd(of('economy')),
    };
  }

  /** Of the jobs that have ended, by the hour in which each began. */
  async hours(query: HourlyQuery, reach: Reach): Promise<HourlyView> {
    const conditions = new JobConditions(query, reach, this.settings.timeZone);
    const [from, to, zone] = [query.from, query.to, this.settings.timeZone].map((value) => conditions.value(value));
    const start = `(${from}::date::timestamp AT TIME ZONE ${zone})`;
    const rows = await this.database.report<{ hour: Date; jobs: number; costNanos: Nanos }>(
      `SELECT hour, coalesce(jobs, 0)::int AS jobs, coalesce(nanos, 0)::bigint AS "costNanos"
       FROM generate_series(${start}, ((${to}::date + 1)::timestamp AT TIME ZONE ${zone}) - interval '1 ms', '1 hour') AS hour LEFT JOIN (
         SELECT date_bin('1 hour', began_at, ${start}) AS hour, count(*) AS jobs, sum(cost_nanos) AS nanos
         FROM ended_jobs job ${where(conditions.all)} GROUP BY 1
       ) sums USING (hour) ORDER BY hour`,
      conditions.values,
    );
    return {
      data: rows.map(({ hour, jobs, costNanos }) => ({
        hour: hour.toISOString(),
        jobs,
        cost_usd: formatUsd(costNanos),
      })),
    };
  }

  private async find(search: JobSearch, reach: Reach): Promise<string[]> {
    const { column, zero, rank, valueOf } = SORTS[search.sort];
    const conditions = new JobConditions(search, reach, this.settings.timeZone);
    const range = search.sort === 'cost' ? conditions.onCost : conditions.onTime;
    if (search.after !== undefined) {
      const [last] = await this.database.report<Place>(
        `SELECT ${rank} AS rank FROM ended_jobs WHERE id = $1 UNION ALL SELECT ${rank} FROM ${OPEN_JOBS} job WHERE id = $1`,
        [search.after],
      );
      if (!last) throw notFound('job', search.after, 'after');
      range.push(`(${column}, id) < (${conditions.value(valueOf(last.rank))}, ${conditions.value(search.after)})`);
    }
    const order = `ORDER BY ${column} DESC, id DESC`;
    const wanted = search.limit + 1;
    // Sorting by an expression keeps the planner from walking a whole index in the hope of an early match.
    const read = (source: string, more: string[] = []): Promise<Place[]> =>
      this.database.report<Place>(
        `SELECT id, ${rank} AS rank FROM (
           SELECT id, ${column} FROM ${source} job ${where([...conditions.all, ...more])} ORDER BY ${column} + ${zero} DESC, id DESC LIMIT ${wanted}
         ) page`,
        conditions.values,
      );
    const [open, near] = await Promise.all([
      read(OPEN_JOBS),
      read(`(SELECT * FROM ended_jobs ${where(range)} ${order} LIMIT ${NEAR_ROWS})`),
    ]);
    const ended =
      near.length === wanted || !conditions.findsEnded ? near : await read('ended_jobs', conditions.shortcuts);
    const places = [...open, ...ended].sort((a, b) => Number(b.rank - a.rank) || (a.id < b.id ? 1 : -1));
    // A job that has ended between the two reads is in both.
    return [...new Set(places.map(({ id }) => id))].slice(0, wanted);
  }
}
