import { Get, Param, Post, Query, Res } from '@nestjs/common';
import {
  EVERYONE,
  jobContentSchema,
  type JobSearch,
  jobSearchSchema,
  type JobSummary,
  jobSummarySchema,
  type List,
  listSchema,
  type Reach,
} from '@sluice/contracts';
import { JobControl, JobQueries } from '@sluice/jobs';
import type { FastifyReply } from 'fastify';
import { Audited, ShowsContent } from '../../http/audit-trail.js';
import { CurrentReach } from '../../http/authentication.js';
import { AdminController, Answers } from '../../http/openapi.js';
import { Allow } from '../../http/roles.js';

@AdminController('jobs', 'jobs and batches')
export class AdminJobsController {
  constructor(
    private readonly queries: JobQueries,
    private readonly control: JobControl,
  ) {}

  @Get()
  @Allow('manager', 'member')
  @Answers('Search jobs, newest first', listSchema(jobSummarySchema))
  list(@Query({ schema: jobSearchSchema }) search: JobSearch, @CurrentReach() reach: Reach): Promise<List<JobSummary>> {
    return this.queries.list(search, reach);
  }

  @Get(':id')
  @Allow('manager', 'member')
  @Answers('Read a job, without its prompt or answer', jobSummarySchema)
  async get(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<JobSummary> {
    return (await this.queries.get(id, reach)).summary;
  }

  @Get(':id/content')
  @Allow('manager', 'member')
  @ShowsContent()
  @Answers("Read a job's prompt and answer. The look goes into the audit log", jobContentSchema)
  async content(@Param('id') id: string, @CurrentReach() reach: Reach, @Res() reply: FastifyReply): Promise<void> {
    const { request, result, rawOutputs } = await this.queries.content(id, reach);
    await reply
      .type('application/json')
      .send(
        `{"request":${request ?? 'null'},"result":${result ?? 'null'},"raw_outputs":${JSON.stringify(rawOutputs)}}`,
      );
  }

  @Post(':id/cancel')
  @Allow('manager', 'member')
  @Audited(async (find, { id = '' }) => (await find(JobQueries).get(id, EVERYONE)).summary)
  @Answers('Cancel a job', jobSummarySchema)
  async cancel(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<JobSummary> {
    await this.get(id, reach);
    await this.control.cancel([id]);
    return this.get(id, reach);
  }
}
