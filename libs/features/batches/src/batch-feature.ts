import { Injectable } from '@nestjs/common';
import type { Transaction } from '@sluice/database';
import { type ErasedPage, Features, type GroupFeature } from '@sluice/jobs';
import { Bus } from '@sluice/runtime/queue';
import { BatchErasure } from './batch-erasure.js';
import { BATCHES_CHANNEL } from './batch-row.js';
import { addProgress } from './progress.js';

/** How batches join the engine. */
@Injectable()
export class BatchFeature implements GroupFeature {
  readonly onEnded = addProgress;

  constructor(
    features: Features,
    private readonly erasure: BatchErasure,
    private readonly bus: Bus,
  ) {
    features.join('batch', this);
  }

  wake(transaction: Transaction): void {
    transaction.afterCommit(() => this.bus.publish(BATCHES_CHANNEL, ''));
  }

  erase(transaction: Transaction, page: ErasedPage): Promise<boolean> {
    return this.erasure.erase(transaction, page);
  }
}
