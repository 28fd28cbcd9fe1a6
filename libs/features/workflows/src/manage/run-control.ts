import { Injectable } from '@nestjs/common';
import type { Nanos, Reach } from '@sluice/contracts';
import { Database } from '@sluice/database';
import { Groups } from '@sluice/jobs';
import { statesIn } from '../state/step-states.js';
import { RunQueries } from './run-queries.js';

/** Changes to a run that come from outside its own course. */
@Injectable()
export class RunControl {
  constructor(
    private readonly database: Database,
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
    const run = await this.queries.row(id, reach);
    await this.groups.setCap(run, capNanos);
    // An agent that waits for room has no job that the engine could let through.
    if (
      statesIn(run.steps)
        .values()
        .some(({ kind }) => kind === 'agent')
    )
      await this.database.transaction((transaction) => this.groups.interrupt(transaction, run.id));
  }
}
