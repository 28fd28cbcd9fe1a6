import { Injectable } from '@nestjs/common';
import { type Bid, neededBy } from '@sluice/budgets';
import { type Caller, type Nanos, nowMs, type Reach } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { gateColumn } from '../state/gate.js';
import { ITS_JOB_SQL } from '../state/job-rows.js';
import { JobQueries } from './job-queries.js';

const LATEST_JOBS = 10;
const RECENT_MS = 3_600_000;

const FIND_WAITING = statement<Caller & { tags: string | null; need: Nanos | null }>(
  'find_waiting_for_budget',
  `SELECT j.department, j.user_slug AS "user", j.key_id AS "keyId", coalesce(j.tags, j.metadata) AS tags, s.need FROM (
     SELECT DISTINCT ON (gate) id, need FROM open_jobs WHERE starts_with(gate, '${gateColumn({ kind: 'budget', id: '' })}') AND split_part(flow, '/', 2) = $user LIMIT ${LATEST_JOBS}
   ) s ${ITS_JOB_SQL}`,
);

/** A person's calls that wait for a budget, or that one has lately refused. */
@Injectable()
export class StoppedCalls {
  constructor(
    private readonly database: Database,
    private readonly queries: JobQueries,
  ) {}

  async of(user: string | null, reach: Reach): Promise<Bid[]> {
    if (user === null) return [];
    const waiting = await this.database.query(FIND_WAITING, { user });
    const { data: latest } = await this.queries.list({ user, limit: LATEST_JOBS }, reach);
    const refused = latest.flatMap(({ error, created_at: createdAt, department, key_id: keyId, tags }) => {
      const amountNanos = error && Date.parse(createdAt) > nowMs() - RECENT_MS ? neededBy(error) : undefined;
      return amountNanos === undefined
        ? []
        : { caller: { department, user, keyId, tags: JSON.stringify(tags) }, amountNanos };
    });
    return [...waiting.map(({ need, ...caller }) => ({ caller, amountNanos: need ?? 0n })), ...refused];
  }
}
