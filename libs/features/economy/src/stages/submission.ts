import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { now, nowMs, OPENROUTER } from '@sluice/contracts';
import { Database } from '@sluice/database';
import { checkPayers } from '@sluice/jobs';
import { LanePlanner } from '@sluice/routing';
import { Log } from '@sluice/telemetry';
import { BatchService, type Receipt, type RemoteBatch, UpstreamKeys } from '@sluice/upstream';
import { AwayLines, type Line } from '../away-lines.js';
import { halves, jobIdsOf } from '../parts.js';
import type { UpstreamBatch, WaitMs } from '../upstream-batch.js';
import { type Part, UpstreamBatches } from '../upstream-batches.js';

/** A line that the upstream has not accepted by then runs directly. */
const SEND_WITHIN_MS = 6 * 3_600_000;
/** How far the upstream's clock may be from the database's. */
const SKEW_MS = 300_000;
const SOON_MS = 500;

/** Gets a batch to the upstream exactly once, although the upstream has no idempotency key. */
@Injectable()
export class Submission {
  constructor(
    private readonly database: Database,
    private readonly lines: AwayLines,
    private readonly batches: UpstreamBatches,
    private readonly service: BatchService,
    private readonly keys: UpstreamKeys,
    private readonly lanes: LanePlanner,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  async submit(batch: UpstreamBatch): Promise<WaitMs> {
    const wanted = await this.dropUnwanted(batch);
    if (wanted.length === 0) return this.batches.change(batch, { stage: 'done' }).then(() => 0);
    // Another worker may be able to.
    if (!this.keys.canRead(OPENROUTER, batch.destination.department)) return SOON_MS;
    // Counted from before the intent, so that nothing is sent once another worker may conclude that it never was.
    const lastMs = performance.now() + this.service.requestLimitMs;
    if (!(await this.commitIntent(batch, wanted))) return SOON_MS;
    const receipt = await this.service.submit({ ...batch.destination, pages: this.lines.bodiesOf(batch.id) }, lastMs);
    if (receipt.is === 'refused') return this.afterRefusal(batch, wanted, receipt);
    if (receipt.is === 'accepted') await this.adopt(batch, receipt.batch, { isGuess: false });
    else this.log.warn('The upstream may or may not have taken a batch, which will be looked for', { id: batch.id });
    return this.settings.economyPollMs;
  }

  /** After an uncertain submission. The batch is sent again only once it is known to be absent. */
  async lookUp(batch: UpstreamBatch): Promise<WaitMs> {
    const { economyPollMs } = this.settings;
    // The request must be over, and a new batch can be missing from the list for a while.
    const isSettled = nowMs() > (batch.submittedAt?.getTime() ?? 0) + this.service.requestLimitMs + 2 * economyPollMs;
    const candidates = await this.candidatesFor(batch);
    const found = candidates.find(({ totalLines }) => totalLines === batch.lineCount);
    if (found) await this.adopt(batch, found, { isGuess: true });
    else if (isSettled && candidates.length === 0) await this.batches.change(batch, { stage: 'ready' });
    else return economyPollMs;
    return 0;
  }

  /** The upstream's batches that could be this one, and are not known to be another. */
  async candidatesFor({ destination, submittedAt, lineCount, ruledOut }: UpstreamBatch): Promise<RemoteBatch[]> {
    const atMs = submittedAt?.getTime() ?? 0;
    const [from, to] = [(atMs - SKEW_MS) / 1000, (atMs + this.service.requestLimitMs + SKEW_MS) / 1000];
    const alike = (await this.service.list(destination.department, from, to)).filter(
      ({ id, endpoint, model, totalLines, status }) =>
        !ruledOut.includes(id) &&
        endpoint === destination.endpoint &&
        (this.lanes.modelIdOf(model) ?? destination.model) === destination.model &&
        (totalLines === lineCount || (totalLines === 0 && status === 'validating')),
    );
    const taken = await this.batches.taken(alike.map(({ id }) => id));
    return alike.filter(({ id }) => !taken.includes(id));
  }

  /** This is the last moment at which a line can be stopped for nothing. Returns the others. */
  private async dropUnwanted(batch: UpstreamBatch): Promise<Line[]> {
    const lines = await this.lines.of(batch.id);
    const refusalOf = await checkPayers(this.database, lines);
    const {
      withdrawn = [],
      refused = [],
      wanted = [],
    } = Object.groupBy(lines, (line) => {
      if (line.isCancelled || line.isHalted || refusalOf(line)) return 'withdrawn';
      return line.ageMs > SEND_WITHIN_MS ? 'refused' : 'wanted';
    });
    const destination = JSON.stringify(batch.destination);
    const parts: Part[] = [
      { destination, jobIds: jobIdsOf(withdrawn), ending: 'withdrawn' },
      { destination, jobIds: jobIdsOf(refused), ending: 'refused' },
    ];
    if (wanted.length < lines.length)
      await this.batches.change(batch, {}, () => this.batches.splitOff(batch.id, parts));
    return wanted;
  }

  /** False while another batch is in doubt that the upstream's list could not tell from this one. */
  private commitIntent(batch: UpstreamBatch, lines: Line[]): Promise<boolean> {
    const lineCount = lines.length;
    const senders = Array.from(
      Map.groupBy(lines, ({ department, user }) => `${department}/${user}`),
      ([owner, own]) => `${owner}/${Math.min(...own.map(({ askedAt }) => askedAt.getTime()))}`,
    );
    const shape = `${batch.destination.endpoint} ${batch.destination.model} ${lineCount}`;
    return this.batches.withAdvisoryLock(shape, async () => {
      const since = new Date(nowMs() - this.service.requestLimitMs - 2 * SKEW_MS);
      const inDoubt = [{ stage: 'submitting' }, { stage: 'sent', isGuess: true }];
      const where = { shape, nextAt: { not: null }, submittedAt: { gt: since }, OR: inDoubt };
      if ((await this.batches.count(where)) > 0) return false;
      await this.batches.change(batch, {
        stage: 'submitting',
        shape,
        lineCount,
        senders,
        submittedAt: now(),
        ruledOut: [],
      });
      return true;
    });
  }

  private adopt(
    batch: UpstreamBatch,
    { id, createdAt }: RemoteBatch,
    { isGuess }: { isGuess: boolean },
  ): Promise<void> {
    return this.database.withRetries(() =>
      this.batches.change(batch, { stage: 'sent', remoteId: id, remoteCreatedAt: createdAt, isGuess }),
    );
  }

  private async afterRefusal(
    batch: UpstreamBatch,
    lines: Line[],
    { status, retryAfterMs }: Receipt & { is: 'refused' },
  ): Promise<WaitMs> {
    this.log.info('The upstream refused a batch', { id: batch.id, status, lines: lines.length });
    const mayPass = status === 0 || status === 429;
    const refusals = batch.refusals + Number(status === 429);
    // An account's limits are not announced. With nothing else of ours open, only a smaller batch can get in.
    const isTooLarge =
      status === 413 ||
      (status === 429 && refusals > 2 && (await this.batches.count({ stage: 'sent', nextAt: { not: null } })) === 0);
    if (isTooLarge && lines.length > 1) {
      const destination = JSON.stringify(batch.destination);
      const parts = halves(lines).map((half) => ({ destination, jobIds: jobIdsOf(half) }));
      await this.batches.change(batch, { stage: 'done' }, () => this.batches.splitOff(batch.id, parts));
      return 0;
    }
    await this.batches.change(batch, mayPass ? { stage: 'ready', refusals } : { stage: 'settling', ending: 'refused' });
    return mayPass ? Math.max(retryAfterMs, this.settings.economyPollMs) : 0;
  }
}
