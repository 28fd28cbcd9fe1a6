import { Body, Delete, Get, Param, Post, Query, Res } from '@nestjs/common';
import {
  type BulkOutcome,
  bulkOutcomeSchema,
  type BulkReplay,
  bulkReplaySchema,
  type DeadLetterQuery,
  deadLetterQuerySchema,
  deadLetterSchema,
  type Deletion,
  deletionSchema,
  type JobSummary,
  jobSummarySchema,
  type List,
  listSchema,
  type Replay,
  replaySchema,
  type Selection,
  selectionSchema,
  stringifyWith,
} from '@sluice/contracts';
import { DeadLetters, JobQueries } from '@sluice/jobs';
import { Routes } from '@sluice/routing';
import type { FastifyReply } from 'fastify';
import { AdminController, Answers } from '../http/openapi.js';

@AdminController('dead-letters', 'dead letters')
export class DeadLettersController {
  constructor(
    private readonly deadLetters: DeadLetters,
    private readonly queries: JobQueries,
    private readonly routes: Routes,
  ) {}

  @Get()
  @Answers('List the jobs that used up their attempts, newest first', listSchema(jobSummarySchema))
  list(@Query({ schema: deadLetterQuerySchema }) query: DeadLetterQuery): Promise<List<JobSummary>> {
    return this.deadLetters.list(query);
  }

  @Get(':id')
  @Answers('Read a dead letter, with its request', deadLetterSchema)
  async get(@Param('id') id: string, @Res() reply: FastifyReply): Promise<void> {
    const { summary, request } = await this.deadLetters.get(id);
    await reply.type('application/json').send(stringifyWith(summary, 'request', request));
  }

  @Post(':id/replay')
  @Answers('Queue a dead letter again, under the same id', jobSummarySchema)
  async replay(@Param('id') id: string, @Body({ schema: replaySchema }) { model }: Replay): Promise<JobSummary> {
    await this.deadLetters.get(id);
    await this.replayMany({ ids: [id], model });
    return (await this.queries.get(id, {})).summary;
  }

  @Post('replay')
  @Answers('Queue many dead letters again', bulkOutcomeSchema)
  async replayMany(@Body({ schema: bulkReplaySchema }) { model, ...selection }: BulkReplay): Promise<BulkOutcome> {
    if (model !== undefined) await this.routes.assertUsable(model);
    return { count: await this.deadLetters.replay(selection, model) };
  }

  @Delete(':id')
  @Answers('Take a dead letter off the list', deletionSchema)
  async discard(@Param('id') id: string): Promise<Deletion> {
    await this.deadLetters.get(id);
    await this.deadLetters.discard({ ids: [id] });
    return { id, object: 'job', deleted: true };
  }

  @Post('discard')
  @Answers('Take many dead letters off the list', bulkOutcomeSchema)
  async discardMany(@Body({ schema: selectionSchema }) selection: Selection): Promise<BulkOutcome> {
    return { count: await this.deadLetters.discard(selection) };
  }
}
