import { Body, Get, Param, Patch, Post, Query, Req, Res } from '@nestjs/common';
import { ApiHeader } from '@nestjs/swagger';
import {
  type BatchCap,
  batchCapSchema,
  type FeedbackInput,
  feedbackInputSchema,
  feedbackSchema,
  type FeedbackView,
  type FileTrialInput,
  fileTrialSchema,
  type List,
  listSchema,
  type Reach,
  type TrialEstimate,
  trialEstimateSchema,
  type TrialListQuery,
  trialListQuerySchema,
  trialRowSchema,
  type TrialRowsQuery,
  trialRowsQuerySchema,
  type TrialRowView,
  trialSchema,
  type TrialView,
} from '@sluice/contracts';
import { DeliveredContent } from '@sluice/retention';
import { JobFeedback, TrialContents, TrialQueries, Trials } from '@sluice/trials';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { originIn } from '../calls/estimates.js';
import { CurrentReach } from '../http/access/authentication.js';
import { LargeList } from '../http/answers/read-turns.js';
import { Answers, CallersController } from '../http/openapi.js';
import { idempotencyOf } from '../http/requests/request-headers.js';

@CallersController('trials', 'Trials')
export class TrialsController {
  constructor(
    private readonly trials: Trials,
    private readonly queries: TrialQueries,
    private readonly contents: TrialContents,
    private readonly delivered: DeliveredContent,
  ) {}

  @Post()
  @Answers('Run an uploaded file on a baseline and on candidates, and compare their answers', trialSchema)
  @ApiHeader({ name: 'Idempotency-Key', required: false, description: 'A repeat gets the same trial' })
  start(@Body({ schema: fileTrialSchema }) input: FileTrialInput, @Req() http: FastifyRequest): Promise<TrialView> {
    const origin = { ...idempotencyOf(http), tags: originIn(http).tags, traceparent: http.traceparent };
    return this.trials.start(input, http.caller, http.reach, origin);
  }

  @Post('estimate')
  @Answers('Check a trial and estimate its cost, without running it', trialEstimateSchema)
  estimate(
    @Body({ schema: fileTrialSchema }) input: FileTrialInput,
    @Req() http: FastifyRequest,
  ): Promise<TrialEstimate> {
    return this.trials.estimate(input, http.caller, {});
  }

  @Get()
  @LargeList()
  @Answers('List your trials, newest first', listSchema(trialSchema))
  list(
    @Query({ schema: trialListQuerySchema }) query: TrialListQuery,
    @CurrentReach() reach: Reach,
  ): Promise<List<TrialView>> {
    return this.queries.list(query, reach);
  }

  @Get(':id')
  @Answers('Read a trial, with its report once it has ended', trialSchema)
  get(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<TrialView> {
    return this.queries.get(id, reach);
  }

  @Get(':id/rows')
  @LargeList()
  @Answers("Read every candidate's answers, side by side", listSchema(trialRowSchema))
  async rows(
    @Param('id') id: string,
    @Query({ schema: trialRowsQuerySchema }) query: TrialRowsQuery,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<List<TrialRowView>> {
    const { reach, method } = reply.request;
    const trial = await this.queries.row(id, reach);
    // A key may have paid for a trial on others' calls, which only the admin API shows.
    const page = await this.contents.list(trial, query, () => false);
    if (method === 'GET' && !page.has_more && !query.only && trial.route === null) this.delivered.run(trial, reply.raw);
    return page;
  }

  @Patch(':id')
  @Answers("Change a trial's spending cap", trialSchema)
  setCap(
    @Param('id') id: string,
    @Body({ schema: batchCapSchema }) cap: BatchCap,
    @CurrentReach() reach: Reach,
  ): Promise<TrialView> {
    return this.trials.setCap(id, cap.max_cost_usd, reach);
  }

  @Post(':id/cancel')
  @Answers('Cancel a trial. Its report is made from the answers so far', trialSchema)
  cancel(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<TrialView> {
    return this.trials.cancel(id, reach);
  }

  @Post(':id/pause')
  @Answers('Start no more calls', trialSchema)
  pause(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<TrialView> {
    return this.trials.setPaused(id, true, reach);
  }

  @Post(':id/resume')
  @Answers('Go on after a pause', trialSchema)
  resume(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<TrialView> {
    return this.trials.setPaused(id, false, reach);
  }
}

@CallersController('jobs/:id/feedback', 'Trials')
export class FeedbackController {
  constructor(private readonly feedback: JobFeedback) {}

  @Post()
  @Answers("Score a job's answer. Its route's page shows the scores by model", feedbackSchema)
  put(
    @Param('id') id: string,
    @Body({ schema: feedbackInputSchema }) input: FeedbackInput,
    @CurrentReach() reach: Reach,
  ): Promise<FeedbackView> {
    return this.feedback.put(id, input, reach);
  }

  @Get()
  @Answers("Read a job's score", feedbackSchema)
  get(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<FeedbackView> {
    return this.feedback.get(id, reach);
  }
}
