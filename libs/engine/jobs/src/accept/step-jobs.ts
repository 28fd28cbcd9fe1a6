import { Injectable } from '@nestjs/common';
import type { Caller, Pool } from '@sluice/contracts';
import { Database, RowSet, statement, Transaction } from '@sluice/database';
import { BACKLOG, gateColumn } from '../state/gate.js';
import { flowOf } from '../state/job-state.js';
import { Notices } from '../state/notices.js';
import { groupJobId } from './line-jobs.js';
import type { PreparedJob } from './preparation.js';

export interface StepJob extends PreparedJob {
  /** Its place among its run's jobs, from 1. */
  number: number;
}

export interface RunOwner extends Caller {
  id: string;
  pool: Pool;
  traceparent: string | null;
}

const JOBS = new RowSet<StepJob & { id: string }>({
  id: ['text', 'id'],
  place: ['int', 'number'],
  endpoint: ['text', 'endpoint'],
  model: ['text', 'model'],
  request: ['text', 'request'],
  template: ['text', 'template'],
  tags: ['text', 'tags'],
  lane: ['text', 'lane'],
});

const ADD = statement(
  'add_step_jobs',
  `INSERT INTO jobs (group_id, pool, flow, department, user_slug, key_id, traceparent, status, gate, on_budget_exhausted, run_at, ${JOBS.names})
   SELECT $id, $pool, $flow, $department, $user, $keyId, $traceparent, 'queued', '${gateColumn(BACKLOG)}', 'wait', date_trunc('ms', now()), * FROM ${JOBS.as('new')}`,
);

const FIND_OPEN = statement<{ id: string }>(
  'find_open_step_jobs',
  'SELECT id FROM jobs WHERE group_id = $runId AND finished_at IS NULL LIMIT 1000',
);

/** The jobs that a workflow's calls become. Like lines, they begin in the backlog. */
@Injectable()
export class StepJobs {
  constructor(
    private readonly database: Database,
    private readonly notices: Notices,
  ) {}

  add(transaction: Transaction, { id, pool, department, user, keyId, traceparent }: RunOwner, jobs: StepJob[]): void {
    if (jobs.length === 0) return;
    const flow = flowOf({ department, user, keyId, groupId: id });
    const rows = jobs.map((job) => ({ ...job, id: groupJobId(id, job.number) }));
    transaction.send(ADD, { id, pool, flow, department, user, keyId, traceparent, ...JOBS.values(rows) });
    transaction.afterCommit(() => this.notices.backlogGrew([pool]));
  }

  /** A page of those that have not ended. */
  async openOf(runId: string): Promise<string[]> {
    return (await this.database.query(FIND_OPEN, { runId })).map(({ id }) => id);
  }
}
