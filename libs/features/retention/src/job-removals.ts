import { Injectable } from '@nestjs/common';
import { conflict, type JobSummary } from '@sluice/contracts';
import { JobErasure } from '@sluice/jobs';

/** For a caller who deletes one response or video. The record of its cost stays. */
@Injectable()
export class JobRemovals {
  constructor(private readonly jobs: JobErasure) {}

  async remove({ id, batch_id: batchId, run_id: runId, trial_id: trialId }: JobSummary): Promise<void> {
    const whole = batchId ?? runId ?? trialId;
    if (whole) throw conflict('part_of_batch', `It is a part of ${whole}, and is erased with that.`);
    await this.jobs.cancelAndErase([id], 'The job was cancelled, because it was deleted.');
  }
}
