import { Body, Get, Param, Patch, Post, Query, Req, Res } from '@nestjs/common';
import { ApiHeader } from '@nestjs/swagger';
import { Batches, BatchQueries, BatchResults } from '@sluice/batches';
import {
  type BatchCap,
  batchCapSchema,
  type BatchInput,
  batchInputSchema,
  type BatchRetry,
  batchRetrySchema,
  batchSchema,
  type BatchView,
  type EstimateInput,
  estimateInputSchema,
  estimateSchema,
  type EstimateView,
  type List,
  listSchema,
  type PageQuery,
  pageQuerySchema,
  type Reach,
  type ResultsQuery,
  resultsQuerySchema,
} from '@sluice/contracts';
import { DeliveredContent } from '@sluice/retention';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Estimates, originIn } from '../calls/estimates.js';
import { CurrentReach } from '../http/access/authentication.js';
import { sendDownload } from '../http/answers/download.js';
import { LargeList } from '../http/answers/read-turns.js';
import { Answers, AnswersWithFile, CallersController } from '../http/openapi.js';
import { idempotencyOf } from '../http/requests/request-headers.js';

@CallersController('batches', 'Files and batches')
export class BatchesController {
  constructor(
    private readonly batches: Batches,
    private readonly queries: BatchQueries,
    private readonly results: BatchResults,
    private readonly estimates: Estimates,
    private readonly delivered: DeliveredContent,
  ) {}

  @Post()
  @Answers('Run an uploaded file as a batch', batchSchema)
  @ApiHeader({ name: 'Idempotency-Key', required: false, description: 'A repeat gets the same batch' })
  create(@Body({ schema: batchInputSchema }) input: BatchInput, @Req() http: FastifyRequest): Promise<BatchView> {
    const origin = { ...idempotencyOf(http), ...originIn(http), traceparent: http.traceparent };
    return this.batches.create(input, http.caller, http.reach, origin);
  }

  @Post('estimate')
  @Answers('Check an uploaded file and estimate its cost. Only a sample runs', estimateSchema)
  estimate(
    @Body({ schema: estimateInputSchema }) input: EstimateInput,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<EstimateView> {
    return this.estimates.of(input, reply);
  }

  @Get()
  @LargeList()
  @Answers('List your batches, newest first', listSchema(batchSchema))
  list(@Query({ schema: pageQuerySchema }) query: PageQuery, @CurrentReach() reach: Reach): Promise<List<BatchView>> {
    return this.queries.list(query, reach);
  }

  @Get(':id')
  @Answers('Read a batch, with its progress and cost', batchSchema)
  get(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<BatchView> {
    return this.queries.get(id, reach);
  }

  @Get(':id/results')
  @AnswersWithFile('Download the lines that have ended so far, in input order')
  async download(
    @Param('id') id: string,
    @Query({ schema: resultsQuerySchema }) { after }: ResultsQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const { reach, method } = reply.request;
    const batch = await this.queries.row(id, reach);
    if (method === 'GET' && batch.finishedAt && after === 0)
      this.delivered.batch({ id, department: batch.department, user: batch.userSlug }, reply.raw);
    await sendDownload(reply, this.results.soFar(batch, after), `${id}_results.jsonl`);
  }

  @Patch(':id')
  @Answers("Change a batch's spending cap", batchSchema)
  setCap(
    @Param('id') id: string,
    @Body({ schema: batchCapSchema }) cap: BatchCap,
    @CurrentReach() reach: Reach,
  ): Promise<BatchView> {
    return this.batches.setCap(id, cap.max_cost_usd, reach);
  }

  @Post(':id/cancel')
  @Answers('Cancel a batch. Lines that have run are kept', batchSchema)
  cancel(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<BatchView> {
    return this.batches.cancel(id, reach);
  }

  @Post(':id/pause')
  @Answers('Start no more lines', batchSchema)
  pause(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<BatchView> {
    return this.batches.setPaused(id, true, reach);
  }

  @Post(':id/resume')
  @Answers('Go on after a pause', batchSchema)
  resume(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<BatchView> {
    return this.batches.setPaused(id, false, reach);
  }

  @Post(':id/retry')
  @Answers('Make a new batch of the lines that did not succeed', batchSchema)
  retry(
    @Param('id') id: string,
    @Body({ schema: batchRetrySchema }) retry: BatchRetry,
    @Req() http: FastifyRequest,
  ): Promise<BatchView> {
    return this.batches.retry(id, retry, http.reach, () => Promise.resolve(http.caller));
  }
}
