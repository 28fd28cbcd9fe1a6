import { applyDecorators, Body, Get, Param, Patch, Post, Query, Res } from '@nestjs/common';
import { Batches, BatchQueries, BatchResults, SheetBatches, type BatchRow } from '@sluice/batches';
import {
  type BatchCap,
  batchCapSchema,
  type BatchDownload,
  batchDownloadSchema,
  type BatchListQuery,
  batchListQuerySchema,
  type BatchRetry,
  batchRetrySchema,
  batchSchema,
  type BatchView,
  type List,
  listSchema,
  type Reach,
} from '@sluice/contracts';
import { KeyHolders, Directory } from '@sluice/identity';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Audited, ShowsContent, StartsWork } from '../../http/access/audit-trail.js';
import { CurrentReach } from '../../http/access/authentication.js';
import { ContentFilter } from '../../http/access/content-filter.js';
import { sendDownload } from '../../http/answers/download.js';
import { AdminController, Answers, AnswersWithFile } from '../../http/openapi.js';
import { Allow } from '../../http/access/roles.js';
import { LargeList } from '../../http/answers/read-turns.js';
import { hangUpOf } from '../../http/requests/hang-up.js';
import { refuseSheet } from './sheet-errors.js';

function ChangesBatch(summary: string): MethodDecorator {
  return applyDecorators(
    Allow('manager', 'member'),
    Audited((find, { id = '' }, reach) => find(BatchQueries).get(id, reach)),
    Answers(summary, batchSchema),
  );
}

@AdminController('batches', 'jobs and batches')
export class AdminBatchesController {
  constructor(
    private readonly batches: Batches,
    private readonly queries: BatchQueries,
    private readonly results: BatchResults,
    private readonly keys: KeyHolders,
    private readonly directory: Directory,
    private readonly sheets: SheetBatches,
    private readonly filter: ContentFilter,
  ) {}

  @Get()
  @LargeList()
  @Allow('manager', 'member')
  @Answers('List batches, newest first', listSchema(batchSchema))
  list(
    @Query({ schema: batchListQuerySchema }) query: BatchListQuery,
    @CurrentReach() reach: Reach,
  ): Promise<List<BatchView>> {
    return this.queries.list(query, reach);
  }

  @Get(':id')
  @Allow('manager', 'member')
  @Answers('Read a batch', batchSchema)
  get(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<BatchView> {
    return this.queries.get(id, reach);
  }

  @Get(':id/results')
  @Allow('manager', 'member')
  @ShowsContent()
  @AnswersWithFile("Download a batch's results so far. The look goes into the audit log")
  async download(
    @Param('id') id: string,
    @Query({ schema: batchDownloadSchema }) { overall }: BatchDownload,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const batch = await this.readable(id, reply.request);
    const lines =
      overall === 'true' ? this.results.overall(await this.queries.triesOf([batch])) : this.results.soFar(batch, 0);
    await sendDownload(reply, lines, `${id}_results.jsonl`);
  }

  @Get(':id/sheet')
  @Allow('manager', 'member')
  @ShowsContent()
  @AnswersWithFile("Download a batch's spreadsheet, with its answers so far. The look goes into the audit log")
  async downloadSheet(@Param('id') id: string, @Res() reply: FastifyReply): Promise<void> {
    const batch = await this.readable(id, reply.request);
    await this.sheets
      .download(batch, hangUpOf(reply), ({ content, filename, bytes }) =>
        sendDownload(reply.header('content-length', bytes), content, filename),
      )
      .catch(refuseSheet);
  }

  @Patch(':id')
  @ChangesBatch("Change a batch's spending cap")
  setCap(
    @Param('id') id: string,
    @Body({ schema: batchCapSchema }) cap: BatchCap,
    @CurrentReach() reach: Reach,
  ): Promise<BatchView> {
    return this.batches.setCap(id, cap.max_cost_usd, reach);
  }

  @Post(':id/cancel')
  @ChangesBatch('Cancel a batch')
  cancel(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<BatchView> {
    return this.batches.cancel(id, reach);
  }

  @Post(':id/pause')
  @ChangesBatch('Pause a batch')
  pause(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<BatchView> {
    return this.batches.setPaused(id, true, reach);
  }

  @Post(':id/resume')
  @ChangesBatch('Resume a batch')
  resume(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<BatchView> {
    return this.batches.setPaused(id, false, reach);
  }

  @Post(':id/retry')
  @Allow('manager', 'member')
  @StartsWork()
  @Answers("Make a new batch of the failed lines, at the same key's expense", batchSchema)
  retry(
    @Param('id') id: string,
    @Body({ schema: batchRetrySchema }) retry: BatchRetry,
    @CurrentReach() reach: Reach,
  ): Promise<BatchView> {
    return this.batches.retry(id, retry, reach, async ({ keyId, department }) => {
      // Its user may since have moved to a department whose money is not this manager's to spend.
      await this.directory.assertExists('key', keyId, reach);
      return this.keys.callerOf(keyId, department);
    });
  }

  private async readable(id: string, http: FastifyRequest): Promise<BatchRow> {
    const batch = await this.queries.row(id, http.reach);
    this.filter.clearFor(http, { user: batch.userSlug, department: batch.department });
    return batch;
  }
}
