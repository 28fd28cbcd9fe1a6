import { Injectable } from '@nestjs/common';
import { TagUpkeep } from '@sluice/budgets';
import { END_USER_TAG, type EndUserErasureInput, type EndUserErasureView, ERASED_VALUE } from '@sluice/contracts';
import { GroupErasure, JobErasure } from '@sluice/jobs';

function pairOf(value: string): string {
  return `"${END_USER_TAG}":${JSON.stringify(value)}`;
}

/** Erases an end user's id from the reports, and from the tags by which a late correction would bring it back. */
@Injectable()
export class EndUserErasures {
  constructor(
    private readonly jobs: JobErasure,
    private readonly groups: GroupErasure,
    private readonly tags: TagUpkeep,
  ) {}

  async erase({ department, end_user: endUser }: EndUserErasureInput): Promise<EndUserErasureView> {
    const pairs = [pairOf(endUser), pairOf(ERASED_VALUE)] as const;
    const unfinishedJobs = await this.jobs.replaceTag(department, ...pairs);
    await this.groups.replaceTag(department, ...pairs);
    const reportRows = await this.tags.eraseEndUser(department, endUser);
    return { object: 'end_user_erasure', report_rows: reportRows, unfinished_jobs: unfinishedJobs };
  }
}
