import { Injectable } from '@nestjs/common';
import type { Nanos, Reach } from '@sluice/contracts';
import { Groups } from '@sluice/jobs';
import { RunQueries } from './run-queries.js';

/** Changes to a run that come from outside its own course. */
@Injectable()
export class RunControl {
  constructor(
    private readonly queries: RunQueries,
    private readonly groups: Groups,
  ) {}

  async setPaused(id: string, paused: boolean, reach: Reach): Promise<void> {
    await this.groups.setPaused(await this.queries.row(id, reach), paused);
  }

  /** A run that has ended stays as it is. */
  async cancel(id: string, reach: Reach): Promise<void> {
    await this.groups.end((await this.queries.row(id, reach)).id, 'cancelled');
  }

  async setCap(id: string, capNanos: Nanos, reach: Reach): Promise<void> {
    await this.groups.setCap(await this.queries.row(id, reach), capNanos);
  }
}
