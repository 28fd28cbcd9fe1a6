import { Injectable } from '@nestjs/common';
import { Budgets, capOf, removeCap } from '@sluice/budgets';
import {
  ApiError,
  badRequest,
  type BatchInput,
  type BatchView,
  type BudgetPolicy,
  type Caller,
  conflict,
  type Endpoint,
  fault,
  idempotencyConflict,
  type Lane,
  MAX_FILE_LIFE_SECONDS,
  mergeTags,
  type Nanos,
  now,
  parseTags,
  parseUsd,
  type Reach,
  narrowToKey,
  windowSeconds,
} from '@sluice/contracts';
import { Database, newId, type Rows } from '@sluice/database';
import { Files } from '@sluice/files';
import { Policies } from '@sluice/identity';
import { DepartmentBounds, isOverShare, Notices } from '@sluice/jobs';
import { Bus } from '@sluice/runtime/queue';
import { Receivers } from '@sluice/notify/webhooks';
import { BatchQueries, newBatchView } from './batch-queries.js';
import { BatchResults } from './batch-results.js';

export const BATCHES_CHANNEL = 'batches';

const MAX_OPEN_BATCHES = 1000;

export interface BatchOrigin {
  idempotencyKey?: string;
  requestHash?: string;
  traceparent?: string | null;
  retryOf?: string;
  lenient?: boolean;
  /** Keeps the workers from checking its file until then. */
  busyUntil?: Date;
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
    private readonly budgets: Budgets,
    private readonly receivers: Receivers,
    private readonly notices: Notices,
    private readonly bus: Bus,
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
  ): Promise<{ row: Rows.Batch; isNew: boolean }> {
    const { department, user, keyId } = caller;
    const earlier = await this.findEarlier(user, origin);
    if (earlier) return { row: await this.queries.row(earlier.id, reach), isNew: false };
    const file = await this.files.row(input.input_file_id, reach, 'input_file_id');
    if (file.purpose !== 'batch')
      throw badRequest('invalid_request', 'input_file_id: The file\'s purpose is not "batch".', 'input_file_id');
    if (input.webhook_url) await this.receivers.prepareFor(user, input.webhook_url);
    await this.bounds.assertRoomFor(caller);
    await this.assertRoomFor(department, user);
    const id = newId('batch_');
    // Before the batch exists, so that no line can run without it.
    if (input.max_cost_usd != null) await this.putCap(id, input.max_cost_usd);
    const createdAt = now();
    const [row] = await this.database.prisma.batch.createManyAndReturn({
      skipDuplicates: true,
      data: {
        ...origin,
        ...{ id, status: 'validating', department, userSlug: user, keyId, createdAt },
        endpoint: input.endpoint,
        lane: input.lane,
        inputFileId: file.id,
        filename: file.filename,
        sheet: file.sheet,
        completionWindow: input.completion_window,
        expiresAt: new Date(createdAt.getTime() + windowSeconds(input.completion_window) * 1000),
        onBudgetExhausted: input.on_budget_exhausted ?? 'wait',
        outputLifeSeconds: input.output_expires_after?.seconds ?? MAX_FILE_LIFE_SECONDS,
        webhookUrl: input.webhook_url,
        metadata: input.metadata && JSON.stringify(input.metadata),
        tags: mergeTags(input.metadata ?? undefined, parseTags(origin.tags), this.policies.tagsOf(keyId)),
      },
    });
    this.bus.publish(BATCHES_CHANNEL, '');
    if (row) return { row, isNew: true };
    // A twin of this request has just won.
    await this.database.transaction((transaction) => removeCap(transaction, id));
    return this.add(input, caller, reach, origin);
  }

  /** Lines that are running finish, and are charged and delivered. */
  async cancel(id: string, reach: Reach): Promise<BatchView> {
    const batch = await this.change(id, reach, {
      status: 'cancelling',
      outcome: 'cancelled',
      cancellingAt: now(),
      paused: false,
    });
    if (batch.outcome !== 'cancelled') throw tooLate(batch, 'cancelled');
    return this.queries.view(batch);
  }

  async setPaused(id: string, paused: boolean, reach: Reach): Promise<BatchView> {
    const batch = await this.change(id, reach, { paused });
    if (batch.outcome !== null) throw tooLate(batch, paused ? 'paused' : 'resumed');
    return this.queries.view(batch);
  }

  async setCap(id: string, capNanos: Nanos, reach: Reach): Promise<BatchView> {
    const batch = await this.queries.row(id, reach);
    if (batch.outcome !== null) throw tooLate(batch, 'given a new cap');
    await this.putCap(id, capNanos);
    this.notices.budgetsChanged();
    return this.queries.view(batch);
  }

  /** Makes a new batch of the lines that did not succeed. Asking twice gives the same one, so nothing is paid twice. */
  async retry(id: string, reach: Reach, callerFor: (batch: Rows.Batch) => Promise<Caller>): Promise<BatchView> {
    const batch = await this.queries.row(id, reach);
    if (batch.finishedAt === null)
      throw conflict('batch_not_finished', `The batch is ${batch.status}. Retry it when it has ended.`);
    if (batch.failedLines === 0) throw conflict('nothing_to_retry', 'The batch has no failed lines.');
    // No header can hold a line break, so no caller's key is the same as this one.
    const origin = {
      idempotencyKey: `retry\n${id}`,
      requestHash: '',
      retryOf: id,
      headers: batch.headers,
      tags: batch.tags,
      lenient: batch.lenient,
    };
    const earlier = await this.findEarlier(batch.userSlug, origin);
    if (earlier) return this.queries.get(earlier.id, reach);
    const caller = await callerFor(batch);
    const ownReach = narrowToKey(reach, caller);
    const draft = await this.files.draft(caller, this.results.toRetry(batch));
    await this.files.publish(draft, {
      purpose: 'batch',
      filename: batch.sheet === null ? `${id}_retry.jsonl` : (batch.filename ?? ''),
      sheet: batch.sheet ?? undefined,
      lifeSeconds: MAX_FILE_LIFE_SECONDS,
    });
    const { metadata, max_cost_usd: capUsd } = await this.queries.view(batch);
    const input: BatchInput = {
      input_file_id: draft.id,
      endpoint: batch.endpoint as Endpoint,
      completion_window: batch.completionWindow,
      on_budget_exhausted: batch.onBudgetExhausted as BudgetPolicy,
      output_expires_after: { anchor: 'created_at', seconds: batch.outputLifeSeconds },
      webhook_url: batch.webhookUrl,
      lane: batch.lane as Lane | null,
      max_cost_usd: parseUsd(capUsd),
      metadata,
    };
    return this.create(input, caller, ownReach, origin);
  }

  async findEarlier(userSlug: string, { idempotencyKey, requestHash }: BatchOrigin): Promise<Rows.Batch | null> {
    if (idempotencyKey === undefined) return null;
    const earlier = await this.database.prisma.batch.findFirst({ where: { userSlug, idempotencyKey } });
    if (!earlier || earlier.requestHash === requestHash) return earlier;
    throw idempotencyConflict(earlier.id);
  }

  private async assertRoomFor(department: string, user: string): Promise<void> {
    const open = await this.database.prisma.batch.groupBy({
      by: ['userSlug'],
      where: { department, finishedAt: null },
      _count: true,
    });
    const total = open.reduce((sum, { _count: count }) => sum + count, 0);
    const own = open.find(({ userSlug }) => userSlug === user)?._count ?? 0;
    if (!isOverShare(MAX_OPEN_BATCHES, { total, own, others: open.length - Math.sign(own) })) return;
    const message = `The department has ${MAX_OPEN_BATCHES} unfinished batches, which is the most allowed, and this user has a full share of them.`;
    throw new ApiError(fault(429, 'backlog_full', message), { 'retry-after': '60' });
  }

  private async putCap(id: string, capNanos: Nanos): Promise<void> {
    await this.budgets.put(capOf(id), { limit_usd: capNanos });
  }

  /** Applies only while the batch's end is still open. Returns the batch either way. */
  private async change(id: string, reach: Reach, data: Partial<Rows.Batch>): Promise<Rows.Batch> {
    await this.queries.row(id, reach);
    const [changed] = await this.database.prisma.batch.updateManyAndReturn({ where: { id, outcome: null }, data });
    this.bus.publish(BATCHES_CHANNEL, '');
    return changed ?? this.queries.row(id, reach);
  }
}

function tooLate({ status }: Rows.Batch, action: string): Error {
  return conflict('batch_ended', `The batch is ${status}, so it cannot be ${action}.`);
}
