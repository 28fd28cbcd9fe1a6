import { Injectable } from '@nestjs/common';
import {
  ApiError,
  badRequest,
  type BatchInput,
  type BatchRetry,
  type BatchView,
  type BudgetPolicy,
  type Caller,
  conflict,
  type Endpoint,
  fault,
  largest,
  MAX_FILE_LIFE_SECONDS,
  mergeTags,
  type Nanos,
  narrowToKey,
  parseTags,
  parseUsd,
  type Reach,
} from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { Files } from '@sluice/files';
import { Policies } from '@sluice/identity';
import { DepartmentBounds, Groups, isOverShare, tooLate } from '@sluice/jobs';
import { Receivers } from '@sluice/notify/webhooks';
import { BatchQueries, newBatchView } from './batch-queries.js';
import { BatchResults } from './batch-results.js';
import { BatchFeature } from './batch-feature.js';
import { type BatchRow, batchRow } from './batch-row.js';
import { firstIdOf } from './batch-tries.js';
import { termsOf, timingOfRetry } from './deadlines/terms.js';

const MAX_OPEN_BATCHES = 1000;
const MAX_TRIES = 20;

const ADD = statement(
  'add_batch',
  `WITH retried AS (UPDATE batches SET is_retried = true WHERE id = $retryOf)
   INSERT INTO batches (id, endpoint, lane, input_file_id, filename, sheet, completion_window, on_budget_exhausted, output_life_seconds, retry_of, first_id, earlier_nanos, lenient,
     validate_output, reuse)
   VALUES ($id, $endpoint, $lane, $inputFileId, $filename, $sheet, $completionWindow, $onBudgetExhausted, $outputLifeSeconds, $retryOf, $firstId, $earlierNanos, $lenient,
     $validateOutput, $reuse)`,
);

const SUM_COMMITTED = statement<{ nanos: Nanos }>(
  'sum_committed_by_batches',
  `SELECT ((SELECT coalesce(sum(spent_nanos), 0) FROM balances WHERE scope = 'batch' AND subject = ANY($ids::text[]))
     + (SELECT coalesce(sum(hold_nanos), 0) FROM open_attempts WHERE group_id = ANY($ids::text[])))::bigint AS nanos`,
);

/** The other columns of a batch that has just been added. */
const UNCHECKED = {
  ...{ model: null, outputFileId: null, errorFileId: null, errors: null, inProgressAt: null, paceSince: null },
  ...{ likelyNanos: null, worstNanos: null, hasEconomyLines: false, savableShare: 0 },
  ...{ reusedLines: 0, workload: null, probedAt: null, risk: null, toldRisks: [] },
  ...{
    totalLines: 0,
    completedLines: 0,
    failedLines: 0,
    errorLines: 0,
    isRetried: false,
    discountedLines: 0,
    paceLines: 0,
  },
  ...{ inputTokens: 0n, outputTokens: 0n, cachedTokens: 0n, reasoningTokens: 0n, savedNanos: 0n },
};

export interface BatchOrigin {
  idempotencyKey?: string;
  requestHash?: string;
  traceparent?: string | null;
  retryOf?: string;
  firstId?: string;
  /** What the tries before a retry have cost. */
  earlierNanos?: Nanos;
  lenient?: boolean;
  /** Keeps the workers from checking its file for this long. */
  leaseMs?: number;
  /** For the upstream, as JSON text. */
  headers?: string | null;
  /** From the request's headers, as JSON text. */
  tags?: string | null;
}

/** What a batch's owner can do with it. The work itself is the driver's. */
@Injectable()
export class Batches {
  constructor(
    private readonly database: Database,
    private readonly queries: BatchQueries,
    private readonly results: BatchResults,
    private readonly files: Files,
    private readonly groups: Groups,
    private readonly receivers: Receivers,
    private readonly feature: BatchFeature,
    private readonly policies: Policies,
    private readonly bounds: DepartmentBounds,
  ) {}

  async create(input: BatchInput, caller: Caller, reach: Reach, origin: BatchOrigin): Promise<BatchView> {
    const { row, isNew } = await this.add(input, caller, reach, origin);
    // A stored batch is not read back, since an error would make its caller send it again, and pay twice.
    return isNew ? newBatchView(row, input.max_cost_usd ?? undefined) : this.queries.view(row);
  }

  /** The row is an earlier batch's if the Idempotency-Key is. */
  async add(
    input: BatchInput,
    caller: Caller,
    reach: Reach,
    origin: BatchOrigin,
  ): Promise<{ row: BatchRow; isNew: boolean }> {
    const { department, user, keyId } = caller;
    const earlierId = await this.groups.findEarlier('batch', user, origin);
    if (earlierId) return { row: await this.queries.row(earlierId, reach), isNew: false };
    const { lane, finishBy, lifeMs } = termsOf(input);
    const file = await this.files.row(input.input_file_id, reach, 'input_file_id');
    if (file.purpose !== 'batch')
      throw badRequest('invalid_request', 'input_file_id: The file\'s purpose is not "batch".', 'input_file_id');
    if (input.webhook_url) await this.receivers.prepareFor(user, input.webhook_url);
    await this.bounds.assertRoomFor(caller);
    await this.assertRoomFor(department, user);
    const own = {
      endpoint: input.endpoint,
      lane,
      inputFileId: file.id,
      filename: file.filename,
      sheet: file.sheet,
      completionWindow: input.completion_window,
      onBudgetExhausted: input.on_budget_exhausted ?? 'wait',
      outputLifeSeconds: input.output_expires_after?.seconds ?? MAX_FILE_LIFE_SECONDS,
      retryOf: origin.retryOf ?? null,
      firstId: origin.firstId ?? null,
      earlierNanos: origin.earlierNanos ?? 0n,
      lenient: origin.lenient ?? false,
      validateOutput: input.validate_output ?? false,
      reuse: input.reuse ?? false,
    };
    const shared = {
      ...origin,
      capNanos: input.max_cost_usd,
      lifeMs,
      finishBy,
      webhookUrl: input.webhook_url,
      metadata: input.metadata && JSON.stringify(input.metadata),
      tags: mergeTags(input.metadata ?? undefined, parseTags(origin.tags), this.policies.tagsOf(keyId)),
    };
    const group = await this.groups.add('batch', caller, shared, (transaction, id) => {
      transaction.send(ADD, { id, ...own });
      this.feature.wake(transaction);
    });
    if (!group) return this.add(input, caller, reach, origin);
    return { row: batchRow(group, { id: group.id, ...own, ...UNCHECKED }), isNew: true };
  }

  /** Lines that are running finish, and are charged and delivered. */
  async cancel(id: string, reach: Reach): Promise<BatchView> {
    await this.groups.end((await this.queries.row(id, reach)).id, 'cancelled');
    const batch = await this.queries.row(id, reach);
    if (batch.outcome !== 'cancelled') throw tooLate(batch, 'cancelled');
    return this.queries.view(batch);
  }

  async setPaused(id: string, paused: boolean, reach: Reach): Promise<BatchView> {
    await this.groups.setPaused(await this.queries.row(id, reach), paused);
    return this.queries.get(id, reach);
  }

  async setCap(id: string, capNanos: Nanos, reach: Reach): Promise<BatchView> {
    const batch = await this.queries.row(id, reach);
    await this.groups.setCap(batch, largest(capNanos - batch.earlierNanos));
    return this.queries.view(batch);
  }

  /** Makes a new batch of the lines that did not succeed. Asking twice gives the same one, so nothing is paid twice. One cap covers all tries. */
  async retry(
    id: string,
    { max_cost_usd: newCapNanos }: BatchRetry,
    reach: Reach,
    callerFor: (batch: BatchRow) => Promise<Caller>,
  ): Promise<BatchView> {
    const batch = await this.queries.row(id, reach);
    if (batch.finishedAt === null)
      throw conflict('batch_not_finished', `The batch is ${batch.status}. Retry it when it has ended.`);
    // A retry whose file was refused has no lines of its own.
    const tries = await this.queries.triesOf([batch]);
    const source = tries.findLast((one) => one.id <= id && one.totalLines > 0) ?? batch;
    if (source.failedLines === 0) throw conflict('nothing_to_retry', 'The batch has no failed lines.');
    // No header can hold a line break, so no caller's key is the same as this one.
    const origin = {
      idempotencyKey: `retry\n${id}`,
      requestHash: '',
      retryOf: id,
      firstId: firstIdOf(batch),
      headers: batch.headers,
      tags: batch.tags,
      lenient: batch.lenient,
    };
    const earlierId = await this.groups.findEarlier('batch', batch.userSlug, origin);
    if (earlierId) {
      const earlier = await this.queries.get(earlierId, reach);
      if (newCapNanos === undefined || newCapNanos === parseUsd(earlier.max_cost_usd)) return earlier;
      throw conflict('already_retried', `The batch has been retried already, with another cap, as ${earlierId}.`);
    }
    const { metadata, max_cost_usd: capUsd, overall } = await this.queries.view(batch);
    if (overall.tries >= MAX_TRIES)
      throw conflict(
        'too_many_retries',
        `The batch has had ${MAX_TRIES} tries, which is the most. Send its failed lines as a new one.`,
      );
    const capNanos = newCapNanos ?? parseUsd(capUsd);
    const earlierNanos = await this.committedBy(tries);
    const caller = await callerFor(batch);
    const ownReach = narrowToKey(reach, caller);
    const draft = await this.files.draft(caller, this.results.toRetry(source));
    await this.files.publish(draft, {
      purpose: 'batch',
      filename: batch.sheet === null ? `${id}_retry.jsonl` : (batch.filename ?? ''),
      sheet: batch.sheet ?? undefined,
      lifeSeconds: MAX_FILE_LIFE_SECONDS,
    });
    const input: BatchInput = {
      input_file_id: draft.id,
      endpoint: batch.endpoint as Endpoint,
      completion_window: batch.completionWindow,
      on_budget_exhausted: batch.onBudgetExhausted as BudgetPolicy,
      output_expires_after: { anchor: 'created_at', seconds: batch.outputLifeSeconds },
      webhook_url: batch.webhookUrl,
      ...timingOfRetry(batch),
      reuse: batch.reuse,
      validate_output: batch.validateOutput,
      max_cost_usd: capNanos && largest(capNanos - earlierNanos),
      metadata,
    };
    return this.queries.view((await this.add(input, caller, ownReach, { ...origin, earlierNanos })).row);
  }

  /** A try that has ended can still have lines at the upstream, which may be billed up to their holds. */
  private async committedBy(tries: BatchRow[]): Promise<Nanos> {
    const [row] = await this.database.query(SUM_COMMITTED, { ids: tries.map(({ id }) => id) });
    return row?.nanos ?? 0n;
  }

  private async assertRoomFor(department: string, user: string): Promise<void> {
    const open = await this.database.prisma.group.groupBy({
      by: ['userSlug'],
      where: { kind: 'batch', department, finishedAt: null },
      _count: true,
    });
    const total = open.reduce((sum, { _count: count }) => sum + count, 0);
    const own = open.find(({ userSlug }) => userSlug === user)?._count ?? 0;
    if (!isOverShare(MAX_OPEN_BATCHES, { total, own, others: open.length - Math.sign(own) })) return;
    const message = `The department has ${MAX_OPEN_BATCHES} unfinished batches, which is the most allowed, and this user has a full share of them.`;
    throw new ApiError(fault(429, 'backlog_full', message), { 'retry-after': '60' });
  }
}
