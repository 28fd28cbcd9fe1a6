import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import {
  type Caller,
  conflict,
  type Lane,
  type List,
  MAX_FILE_LIFE_SECONDS,
  type MessageBatchDeletion,
  type MessageBatchQuery,
  type MessageBatchView,
  notFound,
  PART,
  type Reach,
  splitItems,
  splitMembers,
  toList,
} from '@sluice/contracts';
import { Database, rowsOf } from '@sluice/database';
import { Files } from '@sluice/files';
import { GroupErasure, groupJobId, Groups } from '@sluice/jobs';
import { UploadRedaction } from '@sluice/prompts';
import { Log } from '@sluice/telemetry';
import { Readable } from 'node:stream';
import { BatchQueries } from './batch-queries.js';
import type { BatchRow } from './batch-row.js';
import { BatchStages } from './batch-stages.js';
import { Batches, type BatchOrigin } from './batches.js';
import { FileCheck } from './check/file-check.js';

const ENDPOINT = '/v1/messages';

/** The requests of a body, as a batch file. Valid JSON has line breaks only as whitespace. */
function* linesIn(bodyText: string): Generator<Buffer> {
  for (const item of splitItems(splitMembers(bodyText).get('requests') ?? '')) {
    const members = splitMembers(item);
    const line = `{"custom_id":${members.get('custom_id') ?? ''},"body":${members.get('params') ?? ''}}`;
    yield Buffer.from(`${line.replace(/[\r\n]+/g, ' ')}\n`);
  }
}

function isDeleted({ erasing }: BatchRow): boolean {
  return (erasing & PART.record) !== 0;
}

/** Batches of messages, as Anthropic's clients make and read them. */
@Injectable()
export class MessageBatches {
  constructor(
    private readonly database: Database,
    private readonly batches: Batches,
    private readonly queries: BatchQueries,
    private readonly stages: BatchStages,
    private readonly fileCheck: FileCheck,
    private readonly groups: Groups,
    private readonly erasure: GroupErasure,
    private readonly files: Files,
    private readonly redaction: UploadRedaction,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  /** `bodyText` has been found valid. */
  async create(
    { bodyText, lane }: { bodyText: string; lane: Lane | undefined },
    caller: Caller,
    reach: Reach,
    origin: BatchOrigin,
  ): Promise<BatchRow> {
    const earlierId = await this.groups.findEarlier('batch', caller.user, origin);
    if (earlierId) return this.row(earlierId, reach);
    await this.files.assertRoomFor(caller);
    const draft = await this.files.draft(caller, this.redaction.filter(Readable.from(linesIn(bodyText))));
    await this.files.publish(draft, {
      purpose: 'batch',
      filename: 'messages.jsonl',
      lifeSeconds: MAX_FILE_LIFE_SECONDS,
    });
    const input = { input_file_id: draft.id, endpoint: ENDPOINT, completion_window: '24h', lane } as const;
    const { leaseMs } = this.settings;
    const { row, isNew } = await this.batches.add(input, caller, reach, { ...origin, lenient: true, leaseMs });
    if (!isNew) return row;
    // Anthropic counts the requests in its first answer, and gives each a result however soon the batch is cancelled.
    try {
      const check = (): Promise<void> => this.stages.validate(row, () => undefined);
      await this.groups.keepingLease(row, leaseMs, () => this.fileCheck.inTurn(caller, check));
      return await this.row(row.id, reach);
    } catch (error) {
      this.log.outage('A batch is left for a worker to check', error);
      return row;
    }
  }

  async row(id: string, reach: Reach): Promise<BatchRow> {
    const row = await this.queries.row(id, reach);
    if (row.endpoint !== ENDPOINT || isDeleted(row)) throw notFound('batch', id);
    return row;
  }

  async ended(id: string, reach: Reach): Promise<BatchRow> {
    const row = await this.row(id, reach);
    if (row.finishedAt === null) throw conflict('batch_not_finished', 'The batch has not ended. Cancel it, or wait.');
    return row;
  }

  async cancel(id: string, reach: Reach): Promise<BatchRow> {
    await this.batches.cancel((await this.row(id, reach)).id, reach);
    return this.row(id, reach);
  }

  /** Its charges stay in the ledger. */
  async remove(id: string, reach: Reach): Promise<MessageBatchDeletion> {
    await this.erasure.mark((await this.ended(id, reach)).id, PART.record);
    return { id, type: 'message_batch_deleted' };
  }

  /** Newest first. */
  async list(
    { limit, after_id: afterId, before_id: beforeId }: MessageBatchQuery,
    reach: Reach,
    baseUrl: string,
  ): Promise<List<MessageBatchView>> {
    const rows = await this.queries.rows({
      where: {
        ...rowsOf(reach),
        batch: { endpoint: ENDPOINT },
        erasing: { lt: PART.record },
        id: { lt: afterId, gt: beforeId },
      },
      orderBy: { id: beforeId === undefined ? 'desc' : 'asc' },
      take: limit + 1,
    });
    const page = beforeId === undefined ? rows.slice(0, limit) : rows.slice(0, limit).reverse();
    const views = [];
    for (const row of page) views.push(await this.view(row, baseUrl));
    return { ...toList(views), has_more: rows.length > limit };
  }

  async view(row: BatchRow, baseUrl: string): Promise<MessageBatchView> {
    const { id, outcome, totalLines, completedLines, finishedAt } = row;
    const counts = { processing: finishedAt ? 0 : totalLines, succeeded: 0, errored: 0, canceled: 0, expired: 0 };
    if (finishedAt) {
      const where = { status: 'failed', id: { gte: groupJobId(id, 1), lte: groupJobId(id, totalLines) } };
      counts.succeeded = completedLines;
      counts.errored = completedLines === totalLines ? 0 : await this.database.prisma.endedJob.count({ where });
      counts[outcome === 'expired' ? 'expired' : 'canceled'] = totalLines - completedLines - counts.errored;
    }
    return {
      id,
      type: 'message_batch',
      processing_status: finishedAt ? 'ended' : outcome === 'cancelled' ? 'canceling' : 'in_progress',
      request_counts: counts,
      results_url: finishedAt && `${baseUrl}${ENDPOINT}/batches/${id}/results`,
      created_at: row.createdAt.toISOString(),
      expires_at: row.expiresAt.toISOString(),
      ended_at: finishedAt?.toISOString() ?? null,
      cancel_initiated_at: (outcome === 'cancelled' ? row.endingAt?.toISOString() : null) ?? null,
      archived_at: null,
    };
  }
}
