import { Body, Get, Param, Post, Query, Res } from '@nestjs/common';
import { ApiHeader } from '@nestjs/swagger';
import {
  type JobInput,
  jobInputSchema,
  type JobListQuery,
  jobListQuerySchema,
  type JobQuery,
  jobQuerySchema,
  type JobRetry,
  jobRetrySchema,
  jobSchema,
  type JobSummary,
  jobSummarySchema,
  type KeyReach,
  type List,
  listSchema,
  type Reach,
} from '@sluice/contracts';
import { newId } from '@sluice/database';
import { isSearch, JobControl, JobQueries, JobRetries, OwnJobs, type StoredJob } from '@sluice/jobs';
import { DeliveredContent } from '@sluice/retention';
import type { FastifyReply } from 'fastify';
import { JobWaits } from '../calls/job-waits.js';
import { warnOfJobFields } from '../calls/misplaced-fields.js';
import { Submissions } from '../calls/submissions.js';
import { CurrentReach } from '../http/access/authentication.js';
import { SearchableList } from '../http/answers/read-turns.js';
import { Answers, CallersController } from '../http/openapi.js';
import { sendJob } from '../http/answers/send-job.js';
import { idempotencyOf } from '../http/requests/request-headers.js';

@CallersController('jobs', 'Jobs')
export class JobsController {
  constructor(
    private readonly submissions: Submissions,
    private readonly queries: JobQueries,
    private readonly ownJobs: OwnJobs,
    private readonly waits: JobWaits,
    private readonly control: JobControl,
    private readonly retries: JobRetries,
    private readonly delivered: DeliveredContent,
  ) {}

  @Post()
  @Answers('Submit a call to run in the background', jobSchema, 202)
  @ApiHeader({ name: 'Idempotency-Key', required: false, description: 'A repeat gets the same job' })
  async submit(@Body({ schema: jobInputSchema }) input: JobInput, @Res() reply: FastifyReply): Promise<void> {
    warnOfJobFields(reply, input.body);
    const newJobId = newId('job_');
    const job = await this.submissions.submitJob(reply.request, input, newJobId);
    // Whoever has just submitted a job will ask for its result, even if it was quick enough to be in this answer.
    await (job.summary.id === newJobId ? sendJob(reply, job) : this.deliver(reply, job));
  }

  @Get()
  @SearchableList(isSearch)
  @Answers('List your jobs, newest first, without their results', listSchema(jobSummarySchema))
  list(
    @Query({ schema: jobListQuerySchema }) query: JobListQuery,
    @CurrentReach() reach: KeyReach,
  ): Promise<List<JobSummary>> {
    return this.ownJobs.list(query, reach);
  }

  @Get(':id')
  @Answers('Read a job, or wait for it to end', jobSchema)
  async get(
    @Param('id') id: string,
    @Query({ schema: jobQuerySchema }) { wait }: JobQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    await this.deliver(reply, await this.waits.get(id, wait * 1000, reply));
  }

  @Post(':id/cancel')
  @Answers('Cancel a job. One that has ended stays as it is', jobSchema)
  async cancel(@Param('id') id: string, @CurrentReach() reach: Reach, @Res() reply: FastifyReply): Promise<void> {
    await this.queries.get(id, reach);
    await this.control.cancel([id]);
    await this.deliver(reply, await this.queries.get(id, reach));
  }

  @Post(':id/retry')
  @Answers("Queue a failed, dead or expired job again, under the same id and at this key's expense", jobSchema)
  @ApiHeader({ name: 'Idempotency-Key', required: false, description: 'A repeat only reads the job' })
  async retry(
    @Param('id') id: string,
    @Body({ schema: jobRetrySchema }) retry: JobRetry,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const { caller, reach } = reply.request;
    const isNew = await this.retries.retry(id, { ...retry, ...idempotencyOf(reply.request), caller }, reach);
    const job = await this.queries.get(id, reach);
    await (isNew ? sendJob(reply, job) : this.deliver(reply, job));
  }

  /** In a department that keeps no content, the result is then erased. A batch's line is delivered with its batch. */
  private deliver(reply: FastifyReply, job: StoredJob): Promise<void> {
    const { summary } = job;
    if (
      reply.request.method !== 'HEAD' &&
      summary.finished_at &&
      !summary.batch_id &&
      !summary.run_id &&
      !summary.trial_id
    )
      this.delivered.job(summary, reply.raw);
    return sendJob(reply, job);
  }
}
