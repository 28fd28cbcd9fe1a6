import { Body, Delete, Get, Param, Post, Query, Res } from '@nestjs/common';
import {
  type BulkOutcome,
  bulkOutcomeSchema,
  type BulkReplay,
  bulkReplaySchema,
  type DeadLetterCount,
  deadLetterCountSchema,
  type DeadLetterFilter,
  deadLetterFilterSchema,
  type DeadLetterQuery,
  deadLetterQuerySchema,
  deadLetterSchema,
  type Deletion,
  deletionSchema,
  type JobSummary,
  jobSummarySchema,
  type List,
  listSchema,
  type Reach,
  type Replay,
  type ReplayOutcome,
  replayOutcomeSchema,
  replaySchema,
  type Selection,
  selectionSchema,
  stringifyWith,
} from '@sluice/contracts';
import { DeadLetters, JobQueries } from '@sluice/jobs';
import type { FastifyReply } from 'fastify';
import { Audited, ShowsContent } from '../../http/access/audit-trail.js';
import { CurrentReach } from '../../http/access/authentication.js';
import { ContentFilter } from '../../http/access/content-filter.js';
import { AdminController, Answers } from '../../http/openapi.js';
import { Allow } from '../../http/access/roles.js';
import { Report } from '../../http/answers/read-turns.js';
import { etagOf } from '../../http/changes/etags.js';

@AdminController('dead-letters', 'dead letters')
export class DeadLettersController {
  constructor(
    private readonly deadLetters: DeadLetters,
    private readonly queries: JobQueries,
    private readonly filter: ContentFilter,
  ) {}

  @Get()
  @Report()
  @Allow('manager')
  @Answers('List the jobs that used up their attempts, newest first', listSchema(jobSummarySchema))
  list(
    @Query({ schema: deadLetterQuerySchema }) query: DeadLetterQuery,
    @CurrentReach() reach: Reach,
  ): Promise<List<JobSummary>> {
    return this.deadLetters.list(query, reach);
  }

  @Get('count')
  @Report()
  @Answers('Count the dead letters that a filter selects', deadLetterCountSchema)
  count(@Query({ schema: deadLetterFilterSchema }) filter: DeadLetterFilter): Promise<DeadLetterCount> {
    return this.deadLetters.count(filter);
  }

  @Get(':id')
  @Allow('manager')
  @ShowsContent()
  @Answers('Read a dead letter, with its request', deadLetterSchema)
  async get(@Param('id') id: string, @CurrentReach() reach: Reach, @Res() reply: FastifyReply): Promise<void> {
    const { summary, request } = await this.deadLetters.get(id, reach);
    this.filter.clearFor(reply.request, summary);
    await reply
      .type('application/json')
      .header('etag', etagOf(summary))
      .send(stringifyWith(summary, 'request', request));
  }

  @Post(':id/replay')
  @Allow('manager', 'member')
  @Audited(async (find, { id = '' }, reach) => (await find(JobQueries).get(id, reach)).summary)
  @Answers('Queue a dead letter again, under the same id', jobSummarySchema)
  async replay(
    @Param('id') id: string,
    @CurrentReach() reach: Reach,
    @Body({ schema: replaySchema }) { model }: Replay,
  ): Promise<JobSummary> {
    await this.deadLetters.replayOne(id, model, reach);
    return (await this.queries.get(id, reach)).summary;
  }

  @Post('replay')
  @Answers('Queue many dead letters again', replayOutcomeSchema)
  replayMany(@Body({ schema: bulkReplaySchema }) { model, ...selection }: BulkReplay): Promise<ReplayOutcome> {
    return this.deadLetters.replay(selection, model);
  }

  @Delete(':id')
  @Allow('manager')
  @Audited(async (find, { id = '' }, reach) => (await find(JobQueries).get(id, reach)).summary)
  @Answers('Take a dead letter off the list', deletionSchema)
  async discard(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<Deletion> {
    await this.deadLetters.get(id, reach);
    await this.deadLetters.discard({ ids: [id] });
    return { id, object: 'job', deleted: true };
  }

  @Post('discard')
  @Answers('Take many dead letters off the list', bulkOutcomeSchema)
  async discardMany(@Body({ schema: selectionSchema }) selection: Selection): Promise<BulkOutcome> {
    return { count: await this.deadLetters.discard(selection) };
  }
}
