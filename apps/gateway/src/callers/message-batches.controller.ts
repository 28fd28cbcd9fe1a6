import { Body, Delete, Get, Param, Post, Query, Req, Res } from '@nestjs/common';
import { BatchResults, MessageBatches } from '@sluice/batches';
import { Settings } from '@sluice/config';
import {
  headersForUpstream,
  laneSchema,
  type List,
  listSchema,
  mergeTags,
  type MessageBatchDeletion,
  messageBatchDeletionSchema,
  type MessageBatchInput,
  messageBatchInputSchema,
  type MessageBatchQuery,
  messageBatchQuerySchema,
  messageBatchSchema,
  type MessageBatchView,
  sessionInHeaders,
  tagsInHeaders,
  validate,
} from '@sluice/contracts';
import { DeliveredContent } from '@sluice/retention';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { sendDownload } from '../http/answers/download.js';
import { LargeList } from '../http/answers/read-turns.js';
import { Answers, AnswersWithFile, CallersController } from '../http/openapi.js';
import { idempotencyOf } from '../http/requests/request-headers.js';

/** Anthropic's SDK can name the batches themselves as a beta, which is nothing to their lines. */
function headersForLines({ headers }: FastifyRequest): string | undefined {
  const betas = String(headers['anthropic-beta'] ?? '')
    .split(',')
    .map((beta) => beta.trim())
    .filter((beta) => beta !== '' && !beta.startsWith('message-batches-'));
  const others = Object.entries(headers).filter(([name]) => !/^anthropic-(beta|dangerous-.*)$/.test(name));
  return headersForUpstream({
    ...Object.fromEntries(others),
    ...(betas.length > 0 && { 'anthropic-beta': betas.join() }),
  });
}

@CallersController('messages/batches', "Anthropic's Message Batches")
export class MessageBatchesController {
  constructor(
    private readonly batches: MessageBatches,
    private readonly results: BatchResults,
    private readonly delivered: DeliveredContent,
    private readonly settings: Settings,
  ) {}

  @Post()
  @Answers('Run requests as a batch', messageBatchSchema)
  async create(
    @Body({ schema: messageBatchInputSchema }) input: MessageBatchInput,
    @Req() http: FastifyRequest,
  ): Promise<MessageBatchView> {
    const { headers, bodyText, traceparent, caller, reach } = http;
    const lane = input.lane ?? validate(laneSchema.optional(), headers['x-sluice-lane'], 'x-sluice-lane');
    const tags = mergeTags(sessionInHeaders(headers), tagsInHeaders(headers));
    const origin = { ...idempotencyOf(http), traceparent, headers: headersForLines(http), tags };
    return this.batches.view(
      await this.batches.create({ bodyText, lane }, caller, reach, origin),
      this.baseUrlOf(http),
    );
  }

  @Get()
  @LargeList()
  @Answers('List your batches of messages, newest first', listSchema(messageBatchSchema))
  list(
    @Query({ schema: messageBatchQuerySchema }) query: MessageBatchQuery,
    @Req() http: FastifyRequest,
  ): Promise<List<MessageBatchView>> {
    return this.batches.list(query, http.reach, this.baseUrlOf(http));
  }

  @Get(':id')
  @Answers('Read a batch', messageBatchSchema)
  async get(@Param('id') id: string, @Req() http: FastifyRequest): Promise<MessageBatchView> {
    return this.batches.view(await this.batches.row(id, http.reach), this.baseUrlOf(http));
  }

  @Get(':id/results')
  @AnswersWithFile('Download the results of a batch that has ended')
  async download(@Param('id') id: string, @Res() reply: FastifyReply): Promise<void> {
    const batch = await this.batches.ended(id, reply.request.reach);
    if (reply.request.method === 'GET')
      this.delivered.batch({ id, department: batch.department, user: batch.userSlug }, reply.raw);
    await sendDownload(reply, this.results.asMessages(batch), `${id}_results.jsonl`);
  }

  @Post(':id/cancel')
  @Answers('Cancel a batch. Requests that have run are kept', messageBatchSchema)
  async cancel(@Param('id') id: string, @Req() http: FastifyRequest): Promise<MessageBatchView> {
    return this.batches.view(await this.batches.cancel(id, http.reach), this.baseUrlOf(http));
  }

  @Delete(':id')
  @Answers('Delete a batch that has ended, with its requests and results', messageBatchDeletionSchema)
  remove(@Param('id') id: string, @Req() http: FastifyRequest): Promise<MessageBatchDeletion> {
    return this.batches.remove(id, http.reach);
  }

  private baseUrlOf({ protocol, host }: FastifyRequest): string {
    const { publicUrl, publicPath } = this.settings;
    return publicUrl ? new URL(publicUrl).origin + publicPath : `${protocol}://${host}`;
  }
}
