import { Injectable } from '@nestjs/common';
import { Database, statement } from '@sluice/database';
import { divert } from '../state/direct-reasons.js';
import { isAtGateSql } from '../state/gate.js';
import { Transitions } from '../state/transitions.js';

const PAGE_JOBS = 1000;

const SET_HURRIED = statement('set_group_hurried', 'UPDATE groups SET is_hurried = true WHERE id = $id');

/** Those that have not been sent come first, since nothing is then paid for twice. A video is detached too, but is no line that is away. */
const FIND_WAITING = statement<{ id: string; attempt: number }>(
  'find_jobs_to_hurry',
  `SELECT id, attempt FROM open_jobs o WHERE group_id = $id AND direct_reason IS NULL
     AND (${isAtGateSql('detached')} OR status = 'running' AND EXISTS (SELECT FROM away_lines WHERE job_id = o.id AND attempt = o.attempt OFFSET 0))
   ORDER BY status = 'running' LIMIT $most`,
);

/** Takes a group's jobs out of the economy lane. An attempt that is away keeps its hold, and may still give the answer. */
@Injectable()
export class Hurries {
  constructor(
    private readonly database: Database,
    private readonly transitions: Transitions,
  ) {}

  /** One step. True if there may be more. A job that was just being claimed is found by a later step. */
  async all({ id, isHurried }: { id: string; isHurried: boolean }): Promise<boolean> {
    if (!isHurried) await this.database.query(SET_HURRIED, { id });
    return (await this.some(id, PAGE_JOBS)) === PAGE_JOBS;
  }

  /** Gives how many were found. */
  async some(id: string, most: number): Promise<number> {
    const found = await this.database.query(FIND_WAITING, { id, most });
    if (found.length === 0) return 0;
    const attempts = new Map(found.map((job) => [job.id, job.attempt]));
    await this.database.transaction(async (transaction) => {
      const jobs = await this.transitions.lockOpen(transaction, [...attempts.keys()]);
      const unchanged = jobs.all.filter((job) => job.attempt === attempts.get(job.id));
      for (const job of unchanged) jobs.move(job, { to: 'queued' });
      divert(
        transaction,
        unchanged.map((job) => ({ jobId: job.id, reason: 'deadline' })),
      );
      this.transitions.write(transaction, jobs);
    });
    return found.length;
  }
}
