import { Injectable } from '@nestjs/common';
import { fault, isFinal } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { deadlinePassed, isOverdue } from '../state/deadlines.js';
import type { JobState } from '../state/job-state.js';
import { Transitions } from '../state/transitions.js';

/** The status that proxies log for a caller who has gone. */
const CLIENT_CLOSED_REQUEST = 499;

const FIND_LONE_JOBS = statement<{ id: string }>(
  'find_lone_jobs_of_user',
  `SELECT id FROM open_jobs WHERE id > $after AND group_id IS NULL AND split_part(flow, '/', 2) = $user ORDER BY id LIMIT 500`,
);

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

  /** For a caller with a deadline of its own for these jobs. */
  expire(ids: string[]): Promise<void> {
    return this.expireIf(ids, () => true);
  }

  /** A job that was found overdue may since have been retried, with a later deadline or none. */
  expireOverdue(ids: string[]): Promise<void> {
    return this.expireIf(ids, isOverdue);
  }

  private async expireIf(ids: string[], isDue: (job: JobState) => boolean): Promise<void> {
    if (ids.length === 0) return;
    await this.transitions.change(ids, (jobs) => {
      for (const job of jobs.all)
        if (!isFinal(job.status) && isDue(job)) jobs.move(job, { to: 'expired', fault: deadlinePassed(job) });
    });
  }
}
