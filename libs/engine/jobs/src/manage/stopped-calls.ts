import { Injectable } from '@nestjs/common';
import { type Bid, neededBy } from '@sluice/budgets';
import { type Caller, type Fault, type Nanos, nowMs } from '@sluice/contracts';
import { Database, statement, timeInId } from '@sluice/database';
import { gateColumn } from '../state/gate.js';
import { ITS_JOB_SQL } from '../state/job-rows.js';

const LATEST_JOBS = 10;
const RECENT_MS = 3_600_000;

const PAYER = 'j.department, j.user_slug AS "user", j.key_id AS "keyId", coalesce(j.tags, j.metadata) AS tags';
type PayerRow = Caller & { tags: string | null };

const FIND_WAITING = statement<PayerRow & { need: Nanos | null }>(
  'find_waiting_for_budget',
  `SELECT ${PAYER}, s.need FROM (
     SELECT DISTINCT ON (gate, split_part(flow, '/', 2)) id, need FROM open_jobs
     WHERE starts_with(gate, '${gateColumn({ kind: 'budget', id: '' })}') AND split_part(flow, '/', 2) = ANY($users::text[])
     LIMIT ${LATEST_JOBS} * cardinality($users::text[])
   ) s ${ITS_JOB_SQL}`,
);

const FIND_REFUSED = statement<PayerRow & { error: string }>(
  'find_refused_calls',
  `SELECT ${PAYER}, error FROM unnest($users::text[]) AS person CROSS JOIN LATERAL (
     SELECT * FROM jobs WHERE user_slug = person AND group_id IS NULL AND id > $firstId AND id < 'job_z' ORDER BY id DESC LIMIT ${LATEST_JOBS}
   ) j CROSS JOIN LATERAL (SELECT error FROM ended_jobs WHERE id = j.id AND strpos(error, '"code":"budget_exceeded"') > 0 OFFSET 0) ended`,
);

/** People's calls that wait for a budget, or that one has lately refused. */
@Injectable()
export class StoppedCalls {
  constructor(private readonly database: Database) {}

  async of(users: string[]): Promise<Bid[]> {
    if (users.length === 0) return [];
    const waiting = await this.database.query(FIND_WAITING, { users });
    const refused = await this.database.query(FIND_REFUSED, { users, firstId: `job_${timeInId(nowMs() - RECENT_MS)}` });
    return [
      ...waiting.map(({ need, ...caller }) => ({ caller, amountNanos: need ?? 0n })),
      ...refused.map(({ error, ...caller }) => ({ caller, amountNanos: neededBy(JSON.parse(error) as Fault) ?? 0n })),
    ];
  }
}
