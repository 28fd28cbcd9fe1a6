import { Body, Get, Param, Patch, Post, Query, Req, Res } from '@nestjs/common';
import { ApiHeader } from '@nestjs/swagger';
import {
  type BatchCap,
  batchCapSchema,
  type JobQuery,
  jobQuerySchema,
  type List,
  listSchema,
  type Reach,
  rerunInputSchema,
  type RunEstimate,
  runEstimateSchema,
  type RunInput,
  runInputSchema,
  type RunListQuery,
  runListQuerySchema,
  runSchema,
  type RunSummary,
  runSummarySchema,
  stepContentSchema,
  type StepInput,
  stepInputSchema,
  transcriptEntrySchema,
  type TranscriptQuery,
  transcriptQuerySchema,
} from '@sluice/contracts';
import { Reviews, RunControl, RunQueries, RunStarts, StepInputs, Transcripts } from '@sluice/workflows';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { CurrentReach } from '../http/access/authentication.js';
import { LargeList } from '../http/answers/read-turns.js';
import { Answers, AnswersWithFile, CallersController } from '../http/openapi.js';
import { memberOf, RunAnswers } from './run-answers.js';
import { RunEvents } from './run-events.js';
import { statusAfterInput, StepVisits } from './step-visits.js';

const TakesIdempotencyKey = ApiHeader({
  name: 'Idempotency-Key',
  required: false,
  description: 'A repeat gets the same run',
});

@CallersController('runs', 'Workflows')
export class RunsController {
  constructor(
    private readonly starts: RunStarts,
    private readonly queries: RunQueries,
    private readonly control: RunControl,
    private readonly answers: RunAnswers,
    private readonly events: RunEvents,
    private readonly visits: StepVisits,
    private readonly reviews: Reviews,
    private readonly inputs: StepInputs,
    private readonly transcripts: Transcripts,
  ) {}

  @Post()
  @Answers('Start a run of a workflow', runSchema, 202)
  @TakesIdempotencyKey
  async start(@Body({ schema: runInputSchema }) input: RunInput, @Res() reply: FastifyReply): Promise<void> {
    const { request: http } = reply;
    await this.answers.sendStarted(
      reply,
      await this.starts.start(input, http.caller, this.answers.originOf(http, input)),
    );
  }

  @Post('estimate')
  @Answers('Check a workflow, and work out the most that a run can cost', runEstimateSchema)
  estimate(@Body({ schema: runInputSchema }) input: RunInput, @Req() http: FastifyRequest): Promise<RunEstimate> {
    return this.starts.estimate(input, http.caller, this.answers.originOf(http, input));
  }

  @Get()
  @LargeList()
  @Answers('List your runs, newest first, without their outputs', listSchema(runSummarySchema))
  list(
    @Query({ schema: runListQuerySchema }) query: RunListQuery,
    @CurrentReach() reach: Reach,
  ): Promise<List<RunSummary>> {
    return this.queries.list(query, reach);
  }

  @Get(':id')
  @Answers('Read a run, or wait until it ends or needs input', runSchema)
  get(
    @Param('id') id: string,
    @Query({ schema: jobQuerySchema }) { wait }: JobQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.answers.deliver(reply, id, wait * 1000);
  }

  @Get(':id/events')
  @AnswersWithFile("Follow a run's progress, as server-sent events", 'text/event-stream')
  follow(@Param('id') id: string, @Res() reply: FastifyReply): Promise<void> {
    return this.events.stream(reply, id);
  }

  @Patch(':id')
  @Answers("Change a run's spending cap", runSchema)
  async setCap(
    @Param('id') id: string,
    @Body({ schema: batchCapSchema }) cap: BatchCap,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    await this.control.setCap(id, cap.max_cost_usd, reply.request.reach);
    await this.answers.send(reply, id);
  }

  @Post(':id/pause')
  @Answers('Pause a run. Calls in flight finish', runSchema)
  async pause(@Param('id') id: string, @Res() reply: FastifyReply): Promise<void> {
    await this.control.setPaused(id, true, reply.request.reach);
    await this.answers.send(reply, id);
  }

  @Post(':id/resume')
  @Answers('Resume a run', runSchema)
  async resume(@Param('id') id: string, @Res() reply: FastifyReply): Promise<void> {
    await this.control.setPaused(id, false, reply.request.reach);
    await this.answers.send(reply, id);
  }

  @Post(':id/cancel')
  @Answers('Cancel a run. One that has ended stays as it is', runSchema)
  async cancel(@Param('id') id: string, @Res() reply: FastifyReply): Promise<void> {
    await this.control.cancel(id, reply.request.reach);
    await this.answers.send(reply, id);
  }

  @Post(':id/rerun')
  @Answers('Start a new run, which reuses every answer whose request is unchanged', runSchema, 202)
  @TakesIdempotencyKey
  async rerun(
    @Param('id') id: string,
    @Body({ schema: rerunInputSchema.prefault({}) }) input: RunInput,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const { request: http } = reply;
    http.bodyText ||= '{}';
    await this.answers.sendStarted(
      reply,
      await this.starts.rerun(id, input, http.caller, http.reach, this.answers.originOf(http, input)),
    );
  }

  @Get(':id/steps/:name')
  @Answers("Read a step's value, or what it asks for", stepContentSchema)
  async step(@Param('id') id: string, @Param('name') name: string, @Res() reply: FastifyReply): Promise<void> {
    const visit = await this.visits.ofCaller(reply.request, id, name);
    await reply.type('application/json').send(await this.reviews.stepContent(visit));
  }

  @Get(':id/steps/:name/transcript')
  @Answers("List an agent's turns, approvals and tool calls", listSchema(transcriptEntrySchema))
  async transcript(
    @Param('id') id: string,
    @Param('name') name: string,
    @Query({ schema: transcriptQuerySchema }) query: TranscriptQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const run = await this.queries.row(id, reply.request.reach);
    await reply.type('application/json').send(await this.transcripts.page(run, name, query));
  }

  @Post(':id/steps/:name/input')
  @Answers(
    "Give a step the input that it waits for. A reviewer is told only the run's id and status",
    runSchema.or(runSchema.pick({ id: true, object: true, status: true })),
  )
  async giveInput(
    @Param('id') id: string,
    @Param('name') name: string,
    @Body({ schema: stepInputSchema }) input: StepInput,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const visit = await this.visits.ofCaller(reply.request, id, name);
    await this.inputs.give(visit, memberOf(reply.request, 'value') ?? 'null', input);
    await (visit.onlyReviews
      ? reply.send({ id, object: 'run', status: statusAfterInput(visit) })
      : this.answers.send(reply, id));
  }
}
