import { Injectable } from '@nestjs/common';
import type { Caller, Pool } from '@sluice/contracts';
import { RowSet, statement, type Transaction } from '@sluice/database';
import { groupJobId } from '../state/groups.js';
import { flowOf } from '../state/job-state.js';
import { Notices } from '../state/notices.js';
import { type CutRequest, cutUp } from '../state/pieces.js';
import { addPieces } from '../state/stored-pieces.js';
import { JOIN_BACKLOG_SQL } from './line-jobs.js';
import type { PreparedJob } from './preparation.js';

export interface StepJob extends PreparedJob {
  /** Its place among its group's jobs, from 1. */
  number: number;
  validateOutput?: true;
  digest?: string;
  cacheControl?: 'no-store';
  /** It repeats much of the request before, so it is stored in pieces. */
  isTurn?: boolean;
}

export interface RunOwner extends Caller {
  id: string;
  pool: Pool;
  traceparent: string | null;
  kind?: 'trial';
}

const JOBS = new RowSet<StepJob & { id: string; cut: CutRequest | undefined }>({
  id: ['text', 'id'],
  place: ['int', 'number'],
  endpoint: ['text', 'endpoint'],
  model: ['text', 'model'],
  request: ['text', ({ request, cut }) => cut?.rest ?? request],
  pieces: ['text', ({ cut }) => cut?.layout],
  template: ['text', 'template'],
  tags: ['text', 'tags'],
  lane: ['text', 'lane'],
  validate_output: ['boolean', 'validateOutput'],
  digest: ['text', 'digest'],
  cache_control: ['text', 'cacheControl'],
});

const ADD = statement(
  'add_step_jobs',
  `WITH accepted AS (
     INSERT INTO jobs (group_id, pool, department, user_slug, key_id, traceparent, on_budget_exhausted, ${JOBS.names})
     SELECT $id, $pool, $department, $user, $keyId, $traceparent, 'wait', * FROM ${JOBS.as('new')} RETURNING id, pool, group_id
   ) ${JOIN_BACKLOG_SQL}`,
);

/** The jobs that the calls of a run or a trial become. Like lines, they begin in the backlog. */
@Injectable()
export class StepJobs {
  constructor(private readonly notices: Notices) {}

  async add(transaction: Transaction, owner: RunOwner, jobs: StepJob[]): Promise<void> {
    const { id, pool, department, user, keyId, traceparent, kind } = owner;
    if (jobs.length === 0) return;
    // All of a user's runs are one flow. There can be thousands, and each look at a gate costs a step for each flow.
    const flow = flowOf({ department, user, keyId }, kind ? 'trials' : 'runs');
    const rows = jobs.map((job) => ({
      ...job,
      id: groupJobId(id, job.number),
      department,
      cut: job.isTurn ? cutUp(job.request, owner) : undefined,
    }));
    transaction.send(ADD, { id, pool, flow, department, user, keyId, traceparent, ...JOBS.values(rows) });
    await addPieces(transaction, rows);
    transaction.afterCommit(() => this.notices.backlogGrew([pool]));
  }
}
