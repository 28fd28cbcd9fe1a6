import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { nowMs } from '@sluice/contracts';
import { Database, takeDuty } from '@sluice/database';
import { type Driver, Drivers, type Lease, leasedTable, type Next, Routine } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { Collection } from './stages/collection.js';
import { Deletion } from './stages/deletion.js';
import { Gathering } from './stages/gathering.js';
import { Settling } from './stages/settling.js';
import { Submission } from './stages/submission.js';
import type { UpstreamBatch, WaitMs } from './upstream-batch.js';
import { OvertakenError, UpstreamBatches } from './upstream-batches.js';

const GATHER_EVERY_MS = 2000;
const FORGET_EVERY_MS = 3_600_000;
/** Each has a list of its lines in memory, and a page of their texts. */
const BATCHES_AT_ONCE = 3;
/** The slowest provider has four days. */
const GIVE_UP_AFTER_MS = 5 * 86_400_000;
const MOST_LATE_TRIES = 10;

const UPSTREAM_BATCHES = leasedTable({ table: 'upstream_batches' });

/** Gathers lines, and moves every upstream batch through its stages. */
@Injectable()
export class EconomyDriver implements OnModuleDestroy {
  private readonly routine: Routine;
  private readonly gatherEveryMs: number;
  private driver: Driver | undefined;
  private forgetAtMs = 0;

  constructor(
    private readonly database: Database,
    private readonly batches: UpstreamBatches,
    private readonly gathering: Gathering,
    private readonly submission: Submission,
    private readonly collection: Collection,
    private readonly settling: Settling,
    private readonly deletion: Deletion,
    private readonly drivers: Drivers,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {
    this.gatherEveryMs = Math.max(Math.min(settings.economyGatherMs, GATHER_EVERY_MS), GATHER_EVERY_MS / 2);
    this.routine = new Routine('Gathering lines', log, () => this.gather()).vital();
  }

  async start(): Promise<void> {
    this.driver = await this.drivers.start({
      name: 'an upstream batch',
      table: UPSTREAM_BATCHES,
      atOnce: [BATCHES_AT_ONCE],
      retryMs: this.settings.economyPollMs,
      step: (lease, signal) => this.advance(lease, signal),
    });
    this.routine.every(this.gatherEveryMs);
  }

  onModuleDestroy(): Promise<void> {
    return this.routine.stop();
  }

  private async gather(): Promise<void> {
    if (!(await takeDuty(this.database, 'gather_lines', this.gatherEveryMs * 0.9))) return;
    if (await this.gathering.gather()) this.driver?.wake();
    if (nowMs() < this.forgetAtMs) return;
    this.forgetAtMs = nowMs() + FORGET_EVERY_MS;
    await this.batches.forgetOld();
  }

  private async advance(lease: Lease, signal: AbortSignal): Promise<Next> {
    try {
      const batch = await this.batches.read(lease);
      let waitMs = 0;
      while (waitMs === 0 && batch.stage !== 'done' && !signal.aborted) waitMs = await this.stepOrGiveUp(batch);
      return batch.stage === 'done' ? null : waitMs;
    } catch (error) {
      if (error instanceof OvertakenError) return 'stored';
      throw error;
    }
  }

  /** The upstream is still asked a few times, since it may be Sluice that was away for so long. */
  private async stepOrGiveUp(batch: UpstreamBatch): Promise<WaitMs> {
    const { stage, submittedAt } = batch;
    const isOverdue =
      ['submitting', 'sent', 'deleting'].includes(stage) && nowMs() - Number(submittedAt) > GIVE_UP_AFTER_MS;
    if (!isOverdue || batch.lateTries < MOST_LATE_TRIES) {
      if (isOverdue) await this.batches.change(batch, { lateTries: batch.lateTries + 1 });
      return this.step(batch);
    }
    this.log.warn('Giving up on an upstream batch', { id: batch.id, upstream_id: batch.remoteId ?? undefined, stage });
    // The deletion has tries of its own.
    await this.batches.change(
      batch,
      stage === 'deleting' ? { stage: 'left' } : { stage: 'settling', ending: 'lost', lateTries: 0 },
    );
    return 0;
  }

  private async step(batch: UpstreamBatch): Promise<WaitMs> {
    switch (batch.stage) {
      case 'ready':
        return this.submission.submit(batch);
      case 'submitting':
        return this.submission.lookUp(batch);
      case 'sent':
        return this.collection.poll(batch);
      case 'settling':
        return this.settling.settlePage(batch);
      case 'deleting':
        return this.deletion.delete(batch);
      case 'left':
        return this.deletion.tryAgain(batch);
      case 'done':
        return 0;
    }
  }
}
