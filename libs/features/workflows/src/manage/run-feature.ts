import { Injectable } from '@nestjs/common';
import { statement, type Transaction } from '@sluice/database';
import { type EndedJob, Features, type GroupFeature } from '@sluice/jobs';
import type { Driver } from '@sluice/runtime';
import { Bus } from '@sluice/runtime/queue';
import { RUNS_CHANNEL, unpark, wake, wakeForJobs } from '../state/wakeups.js';
import { eraseRun } from './run-erasure.js';

const GO_ON = statement('set_run_going', `UPDATE runs SET state = 'running' WHERE id = $id`);

/** How runs join the engine. */
@Injectable()
export class RunFeature implements GroupFeature {
  /** Set in a worker, which then need not tell the others that a job has ended. */
  driver: Driver | undefined;
  readonly erase = eraseRun;

  constructor(
    features: Features,
    private readonly bus: Bus,
  ) {
    features.join('run', this);
  }

  /** Marks a run as due in the transaction that ends one of its jobs, so no crash can come between the two. */
  onEnded(transaction: Transaction, ended: EndedJob[]): void {
    wakeForJobs(transaction, ended);
    transaction.afterCommit(() => (this.driver ? this.driver.wake() : this.bus.publish(RUNS_CHANNEL, '')));
  }

  wake(transaction: Transaction, id: string): void {
    transaction.send(GO_ON, { id });
    unpark(transaction, id);
    wake(transaction, id);
    transaction.afterCommit(() => this.bus.publish(RUNS_CHANNEL, ''));
  }
}
