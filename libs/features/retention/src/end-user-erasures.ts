import { Injectable } from '@nestjs/common';
import { TagUpkeep } from '@sluice/budgets';
import { END_USER_TAG, type EndUserErasureInput, type EndUserErasureView, ERASED_VALUE, now } from '@sluice/contracts';
import { GroupErasure, JobErasure } from '@sluice/jobs';
import { afterChange, Database, statement } from '@sluice/database';
import { EventErasure } from '@sluice/notify/webhooks';
import { Log } from '@sluice/telemetry';
import { hash } from 'node:crypto';

const FIND_BY_HASH = statement<{ value: string }>(
  'find_end_user_by_hash',
  `SELECT tag_value AS value FROM usage_days WHERE tag = '${END_USER_TAG}' AND department = $department
     AND encode(sha256(convert_to($at::text || tag_value, 'UTF8')), 'hex') = $wanted LIMIT 1`,
);

function pairOf(value: string): string {
  return `"${END_USER_TAG}":${JSON.stringify(value)}`;
}

/** Erases an end user's id from the reports, and from the tags by which a late correction would bring it back. */
@Injectable()
export class EndUserErasures {
  constructor(
    private readonly jobs: JobErasure,
    private readonly groups: GroupErasure,
    private readonly events: EventErasure,
    private readonly tags: TagUpkeep,
    private readonly database: Database,
    private readonly log: Log,
  ) {}

  /** After a restore. False if the reports do not have the id. */
  async repeat({ department, at, hash: wanted }: { department: string; at: string; hash: string }): Promise<boolean> {
    const [found] = await this.database.query(FIND_BY_HASH, { department, at, wanted });
    if (found) await this.erase({ department, end_user: found.value });
    return found !== undefined;
  }

  async erase({ department, end_user: endUser }: EndUserErasureInput): Promise<EndUserErasureView> {
    const pairs = [pairOf(endUser), pairOf(ERASED_VALUE)] as const;
    const unfinishedJobs = await this.jobs.replaceTag(department, ...pairs);
    await this.groups.replaceTag(department, ...pairs);
    await this.events.replaceLabel(department, ...pairs);
    const reportRows = await this.tags.eraseEndUser(department, endUser);
    // The log must not become the one place that still has the id.
    const at = now().toISOString();
    afterChange(() =>
      this.log.withdrawal({ kind: 'end_user_erased', at, department, hash: hash('sha256', at + endUser) }),
    );
    return { object: 'end_user_erasure', report_rows: reportRows, unfinished_jobs: unfinishedJobs };
  }
}
