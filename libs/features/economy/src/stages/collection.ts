import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import type { Nanos } from '@sluice/contracts';
import { LanePlanner } from '@sluice/routing';
import { BatchService, readRow, type RemoteBatch } from '@sluice/upstream';
import { attemptIn, AwayLines, customIdOf, type Line } from '../away-lines.js';
import { halves, jobIdsOf } from '../parts.js';
import { shareOut } from '../shares.js';
import type { Ending, UpstreamBatch, WaitMs } from '../upstream-batch.js';
import { type Part, UpstreamBatches } from '../upstream-batches.js';
import { Submission } from './submission.js';

const RESULTS_SOON_MS = 5000;
/** Finding one bad line among 5,000 takes 13. Beyond this, a tenant's lines that still fail run directly. */
const MOST_FAILURES_IN_FAMILY = 64;
/** A provider that has no room fails a batch, instead of refusing it. */
const NO_ROOM = /quota|capacity|too many|rate limit|enqueued/i;
const MOST_WAITS_FOR_ROOM = 4;
const MOST_MISSES = 20;

/** Follows a batch at the upstream, and takes in whatever it ends with. */
@Injectable()
export class Collection {
  constructor(
    private readonly lines: AwayLines,
    private readonly batches: UpstreamBatches,
    private readonly submission: Submission,
    private readonly service: BatchService,
    private readonly lanes: LanePlanner,
    private readonly settings: Settings,
  ) {}

  async poll(batch: UpstreamBatch): Promise<WaitMs> {
    const { destination, remoteId, remoteCreatedAt } = batch;
    const remote = await this.service.find(destination.department, remoteId ?? '', remoteCreatedAt ?? 0);
    if (!remote) return this.noteMissing(batch);
    if (batch.misses > 0) await this.batches.change(batch, { misses: 0 });
    const { status } = remote;
    if (status === 'completed') return this.collect(batch, remote);
    if (status === 'failed' || status === 'expired' || status === 'cancelled') {
      // With no results, only the want of another candidate shows that a guess was right.
      const isDoubtful = batch.isGuess && (await this.submission.candidatesFor(batch)).length > 0;
      return isDoubtful ? this.ruleOut(batch) : this.endWithoutResults(batch, remote, status);
    }
    await this.cancelIfUnwanted(batch, remote);
    return this.settings.economyPollMs;
  }

  /** A new batch may not be known for a while. One that stays unknown has been deleted, as it is to a restored backup. */
  private async noteMissing(batch: UpstreamBatch): Promise<WaitMs> {
    const misses = batch.misses + 1;
    await this.batches.change(batch, misses < MOST_MISSES ? { misses } : { stage: 'settling', ending: 'lost' });
    return misses < MOST_MISSES ? this.settings.economyPollMs : 0;
  }

  /** A guess could be somebody else's batch. */
  private async cancelIfUnwanted(batch: UpstreamBatch, { id }: RemoteBatch): Promise<void> {
    if (batch.cancelAsked || batch.isGuess) return;
    const areAllCancelled = async (most?: number): Promise<boolean> =>
      (await this.lines.of(batch.id, most)).every(({ isCancelled }) => isCancelled);
    // One line is nearly always enough to tell.
    if (!(await areAllCancelled(1)) || !(await areAllCancelled())) return;
    await this.service.cancel(batch.destination.department, id);
    await this.batches.change(batch, { cancelAsked: true });
  }

  private async collect(batch: UpstreamBatch, remote: RemoteBatch): Promise<WaitMs> {
    const { department, endpoint, model } = batch.destination;
    let ownRows = 0;
    const isReady = await this.service.results(department, remote.id, async (rows) => {
      const answers = rows.flatMap((text) => {
        const { customId, outcome, facts } = readRow(endpoint, text);
        const { usage } = facts;
        const id = attemptIn(customId);
        const byTokens =
          usage &&
          (this.lanes.listedCost(model, usage, 'economy') ?? BigInt(usage.promptTokens + usage.completionTokens));
        return id ? [{ ...id, text, weight: byTokens ?? (outcome.failure ? 0n : undefined) }] : [];
      });
      ownRows += await this.lines.storeAnswers(batch.id, answers);
    });
    if (!isReady) return Math.min(this.settings.economyPollMs, RESULTS_SOON_MS);
    if (batch.isGuess && ownRows === 0) return this.ruleOut(batch);
    // An answer that states no tokens counts as a likely one.
    const weightOf = ({ hasAnswer, weight, likelyNanos }: Line): bigint => weight ?? (hasAnswer ? likelyNanos : 0n);
    await this.end(batch, { ending: 'completed', isGuess: false }, remote.costNanos, weightOf);
    return 0;
  }

  private async endWithoutResults(batch: UpstreamBatch, remote: RemoteBatch, ending: Ending): Promise<WaitMs> {
    const costNanos = remote.costNanos ?? (remote.completedLines === 0 ? 0n : undefined);
    // Lines for which nothing was billed keep their holds, and go again.
    const parts = ending === 'failed' && costNanos === 0n ? await this.partsAfterFailure(batch, remote) : [];
    await this.end(batch, { ending }, costNanos, ({ likelyNanos }) => likelyNanos, parts);
    return 0;
  }

  /** Lines that are in no part run directly. */
  private async partsAfterFailure(batch: UpstreamBatch, { errorMessage }: RemoteBatch): Promise<Part[]> {
    const lines = await this.lines.of(batch.id);
    const { family, refusals } = batch;
    const destination = JSON.stringify(batch.destination);
    const named = new Set(errorMessage.match(/\b\w+-\d+/g));
    const others = lines.filter((line) => !named.has(customIdOf(line)));
    if (others.length === lines.length && NO_ROOM.test(errorMessage) && refusals < MOST_WAITS_FOR_ROOM) {
      const waitMs = this.settings.economyPollMs * 4 ** refusals;
      return [{ destination, jobIds: jobIdsOf(lines), family, refusals: refusals + 1, waitMs }];
    }
    if (lines.some(({ flow }) => flow !== lines[0]?.flow))
      return halves(others).map((half) => ({ destination, jobIds: jobIdsOf(half), refusals }));
    if (lines.length === 1 || (await this.batches.count({ family, ending: 'failed' })) >= MOST_FAILURES_IN_FAMILY)
      return [];
    const runs = others.length < lines.length ? [others] : halves(lines);
    return runs.map((run) => ({ destination, jobIds: jobIdsOf(run), family, refusals }));
  }

  /** With no cost, the lines get no shares, and are charged their holds as unconfirmed. */
  private async end(
    batch: UpstreamBatch,
    changes: { ending: Ending; isGuess?: boolean },
    costNanos: Nanos | undefined,
    weightOf: (line: Line) => bigint,
    parts: Part[] = [],
  ): Promise<void> {
    await this.batches.change(batch, { ...changes, stage: 'settling' }, async () => {
      await this.batches.splitOff(batch.id, parts);
      if (costNanos === undefined) return;
      const lines = await this.lines.of(batch.id);
      const shares = shareOut(
        costNanos,
        lines.map((line) => ({ weight: weightOf(line), holdNanos: line.holdNanos })),
      );
      await this.lines.storeShares(
        lines.map(({ jobId, attempt }, index) => ({ jobId, attempt, shareNanos: shares[index] ?? 0n })),
      );
    });
  }

  private async ruleOut(batch: UpstreamBatch): Promise<WaitMs> {
    const ruledOut = [...batch.ruledOut, batch.remoteId ?? ''];
    await this.batches.change(batch, { stage: 'submitting', remoteId: null, isGuess: false, ruledOut });
    return 0;
  }
}
