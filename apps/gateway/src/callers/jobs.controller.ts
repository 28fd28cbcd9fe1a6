import { Body, Get, Param, Post, Query, Res } from '@nestjs/common';
import { ApiHeader } from '@nestjs/swagger';
import {
  type Caller,
  type JobInput,
  jobInputSchema,
  type JobListQuery,
  jobListQuerySchema,
  type JobQuery,
  jobQuerySchema,
  jobSchema,
  type JobSummary,
  jobSummarySchema,
  type List,
  listSchema,
} from '@sluice/contracts';
import { JobControl, JobQueries } from '@sluice/jobs';
import { DeliveredContent } from '@sluice/retention';
import type { FastifyReply } from 'fastify';
import { JobWaits } from '../calls/job-waits.js';
import { Submissions } from '../calls/submissions.js';
import { CurrentCaller } from '../http/authentication.js';
import { Answers, CallersController } from '../http/openapi.js';
import { sendJob } from '../http/send-job.js';

@CallersController('jobs', 'Jobs')
export class JobsController {
  constructor(
    private readonly submissions: Submissions,
    private readonly queries: JobQueries,
    private readonly waits: JobWaits,
    private readonly control: JobControl,
    private readonly delivered: DeliveredContent,
  ) {}

  @Post()
  @Answers('Submit a call to run in the background', jobSchema, 202)
  @ApiHeader({ name: 'Idempotency-Key', required: false, description: 'A repeat gets the same job' })
  async submit(@Body({ schema: jobInputSchema }) input: JobInput, @Res() reply: FastifyReply): Promise<void> {
    const id = await this.submissions.submitJob(reply.request, input);
    await sendJob(reply, await this.queries.get(id, reply.request.caller));
  }

  @Get()
  @Answers('List your jobs, newest first, without their results', listSchema(jobSummarySchema))
  list(
    @Query({ schema: jobListQuerySchema }) query: JobListQuery,
    @CurrentCaller() caller: Caller,
  ): Promise<List<JobSummary>> {
    return this.queries.list(query, caller);
  }

  @Get(':id')
  @Answers('Read a job, or wait for it to end', jobSchema)
  async get(
    @Param('id') id: string,
    @Query({ schema: jobQuerySchema }) { wait }: JobQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const { caller, method } = reply.request;
    const job = await this.waits.get(id, caller, wait * 1000, reply.raw);
    // A batch's line is delivered with its batch.
    if (method === 'GET' && job.summary.finished_at && !job.summary.batch_id) this.delivered.job(caller, id, reply.raw);
    await sendJob(reply, job);
  }

  @Post(':id/cancel')
  @Answers('Cancel a job. One that has ended stays as it is', jobSchema)
  async cancel(@Param('id') id: string, @CurrentCaller() caller: Caller, @Res() reply: FastifyReply): Promise<void> {
    await this.queries.get(id, caller);
    await this.control.cancel([id]);
    await sendJob(reply, await this.queries.get(id, caller));
  }
}
