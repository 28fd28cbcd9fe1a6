import { Injectable } from '@nestjs/common';
import { type Fault, fault, isFinal } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import type { GateKind } from '../state/gate.js';
import type { JobState } from '../state/job-state.js';
import { Transitions } from '../state/transitions.js';

/** The status that proxies log for a caller who has gone. */
const CLIENT_CLOSED_REQUEST = 499;
const RETRY_AFTER_DEADLINE_SECONDS = 5;

const FIND_LONE_JOBS = statement<{ id: string }>(
  'find_lone_jobs_of_user',
  `SELECT id FROM open_jobs WHERE id > $after AND group_id IS NULL AND split_part(flow, '/', 2) = $user ORDER BY id LIMIT 500`,
);

const WAITS: Partial<Record<GateKind, string>> = {
  memory: 'it was waiting for a worker to have memory for it',
  holds: 'it was waiting for other calls to release what they hold of its budget',
  twin: 'it was waiting for the answer to an identical request',
};

function deadlinePassed({ status, gate }: JobState): Fault {
  const waiting =
    gate?.kind === 'limit'
      ? `it was waiting at the rate limit of ${gate.id}`
      : (WAITS[gate?.kind ?? 'backlog'] ?? 'it was still waiting to run');
  const state = status === 'running' ? 'the upstream was still answering' : waiting;
  const message = `The call reached its deadline while ${state}. POST /v1/jobs has no deadline.`;
  return { ...fault(504, 'deadline_exceeded', message), retry_after_seconds: RETRY_AFTER_DEADLINE_SECONDS };
}

/** Changes to a job that come from outside its own course. */
@Injectable()
export class JobControl {
  constructor(
    private readonly transitions: Transitions,
    private readonly database: Database,
  ) {}

  /** A job that has already ended stays as it is. A call in flight is still charged, by its worker. Returns how many were open. */
  cancel(ids: string[], message = 'The job was cancelled.'): Promise<number> {
    const move = { to: 'cancelled', fault: fault(CLIENT_CLOSED_REQUEST, 'cancelled', message) } as const;
    return this.transitions.change(ids, (jobs) => {
      for (const job of jobs.all) if (!isFinal(job.status)) jobs.move(job, move);
      return jobs.all.length;
    });
  }

  /** Those that are in no batch or run. */
  async cancelLoneJobsOf(user: string, message: string): Promise<void> {
    for (let after = ''; ;) {
      const ids = (await this.database.query(FIND_LONE_JOBS, { user, after })).map(({ id }) => id);
      if (ids.length === 0) return;
      await this.cancel(ids, message);
      after = ids.at(-1) ?? '';
    }
  }

  async expire(ids: string[]): Promise<void> {
    if (ids.length === 0) return;
    await this.transitions.change(ids, (jobs) => {
      for (const job of jobs.all)
        if (!isFinal(job.status)) jobs.move(job, { to: 'expired', fault: deadlinePassed(job) });
    });
  }
}
