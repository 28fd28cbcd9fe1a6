import { Injectable } from '@nestjs/common';
import { type Endpoint, type Reach, TRIAL_LIMITS } from '@sluice/contracts';
import { Database } from '@sluice/database';
import { JobContents } from '@sluice/jobs';
import type { Row } from '../design.js';
import { NEW_ROW } from './file-rows.js';

const MONTH_DAYS = 30;

interface Owner {
  user: string;
  department: string;
}

/** Whose calls somebody may count, and whose of those they may read. */
export interface Reader {
  reach: Reach;
  mayRead: (owner: Owner) => boolean;
}

export interface Period {
  route: string;
  days: number;
}

/** With what the stored call cost. */
export type DrawnRow = Row & { nanos?: number };

export interface Volume {
  calls: number;
  monthlyNanos: number;
  /** Those who made the calls. */
  owners: Owner[];
}

/** SQL for the ended jobs `e` of a period and a reach, whose values `periodValues` gives. A trial's own calls are not the route's work. */
export const IN_PERIOD_SQL = `e.asked = $1 AND e.began_at > now() - $2 * interval '1 day' AND coalesce(e.user_slug = $3, e.department = ANY($4::text[]), true)
  AND (e.group_id IS NULL OR NOT starts_with(e.group_id, 'trial_'))`;

export function periodValues({ route, days }: Period, { user, departments }: Reach): unknown[] {
  return [route, days, user ?? null, departments ?? null];
}

/** Counts a route's stored calls, and draws from them. */
@Injectable()
export class RouteCalls {
  constructor(
    private readonly database: Database,
    private readonly contents: JobContents,
  ) {}

  async volumeOf(period: Period, reach: Reach): Promise<Volume> {
    const owners = await this.database.report<Owner & { calls: number; nanos: number; days: number }>(
      `SELECT user_slug AS "user", department, count(*)::int AS calls, sum(cost_nanos)::float8 AS nanos,
         (extract(epoch FROM now() - min(began_at)) / 86400)::float8 AS days
       FROM ended_jobs e WHERE ${IN_PERIOD_SQL} GROUP BY 1, 2`,
      periodValues(period, reach),
    );
    const total = (name: 'calls' | 'nanos'): number => owners.reduce((sum, owner) => sum + owner[name], 0);
    // A young route has not had the whole period. Its first day counts as a whole one.
    const days = owners.reduce((most, owner) => Math.max(most, owner.days), 1);
    return { calls: total('calls'), monthlyNanos: (total('nanos') * MONTH_DAYS) / days, owners };
  }

  /**
   * A call's chance grows with its cost, since that is where a saving lies. Its lot follows from its id, so an estimate
   * and its trial draw the same calls.
   */
  async draw(period: Period, size: number, { owners }: Volume, { reach, mayRead }: Reader): Promise<DrawnRow[]> {
    const readable = owners.filter((owner) => mayRead(owner)).map(({ department, user }) => `${department}/${user}`);
    const drawn = await this.database.report<Owner & { id: string; endpoint: Endpoint; nanos: number; lot: number }>(
      `SELECT drawn.*, endpoint FROM (
         SELECT id, user_slug AS "user", department, cost_nanos::float8 AS nanos,
           (-ln((('x' || left(md5(id), 8))::bit(32)::bigint + 0.5)::float8 / 2 ^ 32) / cost_nanos)::float8 AS lot
         FROM ended_jobs e WHERE ${IN_PERIOD_SQL} AND status = 'succeeded' AND erased = 0 AND cost_nanos > 0
           AND department || '/' || user_slug = ANY($5::text[])
         ORDER BY lot LIMIT $6
       ) drawn JOIN jobs USING (id) ORDER BY lot`,
      [...periodValues(period, reach), readable, size + 1],
    );
    let [count, bytes] = [0, 0];
    for (const { id, user } of drawn.slice(0, size)) {
      const [stored] = await this.contents.measure([id], user);
      if ((bytes += stored?.requestBytes ?? 0) > TRIAL_LIMITS.bytes) break;
      count++;
    }
    // The first lot that was not taken says how likely each of the others was.
    const threshold = drawn[count]?.lot ?? Infinity;
    return drawn.slice(0, count).map(({ id, user, department, endpoint, nanos }, at) => ({
      ...{ ...NEW_ROW, number: at + 1, endpoint, sourceId: id, sourceUser: user, sourceDepartment: department },
      weight: 1 / -Math.expm1(-threshold * nanos),
      nanos,
    }));
  }

  /** What these calls read and wrote, as a mean over the calls that they stand for. */
  async tokensOf(rows: Row[]): Promise<{ input: number; output: number; cached: number; most: number; nanos: number }> {
    const [tokens] = await this.database.report<
      Record<'input' | 'output' | 'cached' | 'most' | 'nanos', number | null>
    >(
      `SELECT sum(weight * prompt_tokens) / sum(weight) AS input, sum(weight * completion_tokens) / sum(weight) AS output,
         sum(weight * cached_tokens) / sum(weight) AS cached, max(prompt_tokens + completion_tokens) AS most,
         sum(weight * (cost_nanos + coalesce(saved_nanos, 0))) / sum(weight) AS nanos
       FROM unnest($1::text[], $2::float8[]) AS drawn(id, weight)
       CROSS JOIN LATERAL (SELECT * FROM attempts WHERE job_id = drawn.id AND error IS NULL AND kind <> 'shadow' LIMIT 1) a`,
      [rows.map(({ sourceId }) => sourceId), rows.map(({ weight }) => weight)],
    );
    const { input, output, cached, most, nanos } = tokens ?? {};
    return { input: input ?? 0, output: output ?? 0, cached: cached ?? 0, most: most ?? 0, nanos: nanos ?? 0 };
  }
}
