import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Database, takeDuty } from '@sluice/database';
import { Routine } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import type { Account } from '../admission.js';
import { Standings } from '../standings.js';
import { FORGET_OLD_AWAITED } from './awaited-charges.js';
import { mergeEarlierDays } from './running-totals.js';

const LOOK_EVERY_MS = 10_000;
const TIDY_EVERY_MS = 3_600_000;
const BETWEEN_STEPS_MS = 20;

/** Keeps what a claim must read small. */
@Injectable()
export class BalanceUpkeep implements OnModuleDestroy {
  private readonly routine: Routine;
  /** Set during a walk through the accounts. */
  private after: Account | undefined;

  constructor(
    private readonly database: Database,
    private readonly standings: Standings,
    log: Log,
  ) {
    this.routine = new Routine('Merging the earlier days of balances', log, () => this.step());
  }

  start(): void {
    this.routine.every(LOOK_EVERY_MS).trigger();
  }

  onModuleDestroy(): Promise<void> {
    return this.routine.stop();
  }

  private async step(): Promise<void> {
    if (!this.after) {
      if (!(await takeDuty(this.database, 'tidy_balances', TIDY_EVERY_MS))) return;
      await this.database.query(FORGET_OLD_AWAITED);
    }
    this.after = await mergeEarlierDays(this.database, this.standings.today().day, this.after);
    if (this.after) this.routine.within(BETWEEN_STEPS_MS);
  }
}
