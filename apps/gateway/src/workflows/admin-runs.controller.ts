import { applyDecorators, Body, Get, Param, Patch, Post, Query, Req, Res } from '@nestjs/common';
import {
  type BatchCap,
  batchCapSchema,
  type List,
  listSchema,
  type Reach,
  runContentSchema,
  type RunListQuery,
  runListQuerySchema,
  type RunSummary,
  runSummarySchema,
  stepContentSchema,
  type StepInput,
  stepInputSchema,
  transcriptEntrySchema,
  type TranscriptQuery,
  transcriptQuerySchema,
} from '@sluice/contracts';
import {
  INPUT,
  OUTPUT,
  Reviews,
  RunControl,
  RunQueries,
  type RunRow,
  StepInputs,
  Transcripts,
} from '@sluice/workflows';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { Audited, ShowsContent, StartsWork } from '../http/access/audit-trail.js';
import { CurrentReach } from '../http/access/authentication.js';
import { ContentFilter, FreeOfContent } from '../http/access/content-filter.js';
import { AdminController, Answers } from '../http/openapi.js';
import { Allow } from '../http/access/roles.js';
import { LargeList } from '../http/answers/read-turns.js';
import { memberOf } from './run-answers.js';
import { statusAfterInput, StepVisits } from './step-visits.js';

function ChangesRun(summary: string): MethodDecorator {
  return applyDecorators(
    Allow('manager', 'member'),
    // Not the whole run, whose errors can quote a prompt.
    Audited(async (find, { id = '' }, reach) => {
      const { object, workflow, status, max_cost_usd: capUsd } = await find(RunQueries).get(id, reach);
      return { id, object, workflow, status, max_cost_usd: capUsd };
    }),
    FreeOfContent(),
    Answers(summary, runChangeSchema),
  );
}

const runChangeSchema = runSummarySchema.pick({ id: true, status: true, max_cost_usd: true });
type RunChange = z.infer<typeof runChangeSchema>;

@AdminController('runs', 'workflows')
export class AdminRunsController {
  constructor(
    private readonly queries: RunQueries,
    private readonly control: RunControl,
    private readonly filter: ContentFilter,
    private readonly visits: StepVisits,
    private readonly reviews: Reviews,
    private readonly inputs: StepInputs,
    private readonly transcripts: Transcripts,
  ) {}

  @Get()
  @LargeList()
  @Allow('finance', 'manager', 'member')
  @Answers('List runs, newest first', listSchema(runSummarySchema))
  list(
    @Query({ schema: runListQuerySchema }) query: RunListQuery,
    @CurrentReach() reach: Reach,
  ): Promise<List<RunSummary>> {
    return this.queries.list(query, reach);
  }

  @Get(':id')
  @Allow('finance', 'manager', 'member')
  @Answers('Read a run, without its input or output', runSummarySchema)
  get(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<RunSummary> {
    return this.queries.get(id, reach);
  }

  @Get(':id/content')
  @Allow('manager', 'member')
  @ShowsContent()
  @Answers("Read a run's input and output. The look goes into the audit log", runContentSchema)
  async content(@Param('id') id: string, @Res() reply: FastifyReply): Promise<void> {
    const run = await this.readable(id, reply.request);
    const [input, output] = await Promise.all([this.queries.valueOf(run, INPUT), this.queries.valueOf(run, OUTPUT)]);
    await reply.type('application/json').send(`{"input":${input},"output":${output}}`);
  }

  @Get(':id/steps/:name')
  @Allow('finance', 'manager', 'member')
  @ShowsContent()
  @Answers("Read a step's value, or what it asks for. The look goes into the audit log", stepContentSchema)
  async step(@Param('id') id: string, @Param('name') name: string, @Res() reply: FastifyReply): Promise<void> {
    const visit = await this.visits.ofActor(reply.request, id, name);
    await reply.type('application/json').send(await this.reviews.stepContent(visit));
  }

  @Get(':id/steps/:name/transcript')
  @Allow('manager', 'member')
  @ShowsContent()
  @Answers(
    "List an agent's turns, approvals and tool calls. The look goes into the audit log",
    listSchema(transcriptEntrySchema),
  )
  async transcript(
    @Param('id') id: string,
    @Param('name') name: string,
    @Query({ schema: transcriptQuerySchema }) query: TranscriptQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const run = await this.readable(id, reply.request);
    await reply.type('application/json').send(await this.transcripts.page(run, name, query));
  }

  @Post(':id/steps/:name/input')
  @Allow('finance', 'manager', 'member')
  @StartsWork()
  @Answers('Give a step the input that it waits for', runChangeSchema)
  async giveInput(
    @Param('id') id: string,
    @Param('name') name: string,
    @Body({ schema: stepInputSchema }) input: StepInput,
    @Req() http: FastifyRequest,
  ): Promise<RunChange> {
    const visit = await this.visits.ofActor(http, id, name);
    await this.inputs.give(visit, memberOf(http, 'value') ?? 'null', input);
    return visit.onlyReviews
      ? { id, status: statusAfterInput(visit), max_cost_usd: null }
      : this.changed(id, http.reach);
  }

  @Patch(':id')
  @ChangesRun("Change a run's spending cap")
  async setCap(
    @Param('id') id: string,
    @Body({ schema: batchCapSchema }) cap: BatchCap,
    @CurrentReach() reach: Reach,
  ): Promise<RunChange> {
    await this.control.setCap(id, cap.max_cost_usd, reach);
    return this.changed(id, reach);
  }

  @Post(':id/pause')
  @ChangesRun('Pause a run')
  async pause(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<RunChange> {
    await this.control.setPaused(id, true, reach);
    return this.changed(id, reach);
  }

  @Post(':id/resume')
  @ChangesRun('Resume a run')
  async resume(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<RunChange> {
    await this.control.setPaused(id, false, reach);
    return this.changed(id, reach);
  }

  @Post(':id/cancel')
  @ChangesRun('Cancel a run')
  async cancel(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<RunChange> {
    await this.control.cancel(id, reach);
    return this.changed(id, reach);
  }

  private async changed(id: string, reach: Reach): Promise<RunChange> {
    return runChangeSchema.parse(await this.queries.get(id, reach));
  }

  private async readable(id: string, http: FastifyRequest): Promise<RunRow> {
    const run = await this.queries.row(id, http.reach);
    this.filter.clearFor(http, { user: run.userSlug, department: run.department });
    return run;
  }
}
