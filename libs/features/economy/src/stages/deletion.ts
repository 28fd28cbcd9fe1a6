import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { nowMs } from '@sluice/contracts';
import { BatchService } from '@sluice/upstream';
import { KEPT_UPSTREAM_MS, type UpstreamBatch, type WaitMs } from '../upstream-batch.js';
import { UpstreamBatches } from '../upstream-batches.js';

/** An hour, at the usual time between polls. */
const POLLS_BETWEEN_LATE_TRIES = 60;

/** Removes a batch's content from the upstream. */
@Injectable()
export class Deletion {
  constructor(
    private readonly batches: UpstreamBatches,
    private readonly service: BatchService,
    private readonly settings: Settings,
  ) {}

  async delete(batch: UpstreamBatch): Promise<WaitMs> {
    const { destination, remoteId, ending } = batch;
    // One that was given up may still be running, and only one that has ended can be deleted.
    if (ending === 'lost') await this.service.cancel(destination.department, remoteId ?? '');
    await this.service.remove(destination.department, remoteId ?? '');
    await this.batches.change(batch, { stage: 'done' });
    return 0;
  }

  /** For one that was left there. It is tried now and then, unless it may be somebody else's. */
  async tryAgain(batch: UpstreamBatch): Promise<WaitMs> {
    const keptForMs = Number(batch.submittedAt) + KEPT_UPSTREAM_MS - nowMs();
    if (keptForMs <= 0) return this.batches.change(batch, { stage: 'done' }).then(() => 0);
    if (batch.remoteId === null || batch.isGuess) return keptForMs;
    return this.delete(batch).catch(() => POLLS_BETWEEN_LATE_TRIES * this.settings.economyPollMs);
  }
}
