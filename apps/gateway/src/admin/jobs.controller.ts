import { Get, Param, Post, Query, Res } from '@nestjs/common';
import {
  jobContentSchema,
  type JobSearch,
  jobSearchSchema,
  type JobSummary,
  jobSummarySchema,
  type List,
  listSchema,
  type Viewer,
} from '@sluice/contracts';
import { JobControl, JobQueries } from '@sluice/jobs';
import type { FastifyReply } from 'fastify';
import { Audited, ShowsContent } from '../http/audit-trail.js';
import { AdminController, Answers } from '../http/openapi.js';
import { Allow, Reach } from '../http/roles.js';

@AdminController('jobs', 'jobs and batches')
export class AdminJobsController {
  constructor(
    private readonly queries: JobQueries,
    private readonly control: JobControl,
  ) {}

  @Get()
  @Allow('manager', 'member')
  @Answers('Search jobs, newest first', listSchema(jobSummarySchema))
  list(@Query({ schema: jobSearchSchema }) search: JobSearch, @Reach() viewer: Viewer): Promise<List<JobSummary>> {
    return this.queries.list(search, viewer);
  }

  @Get(':id')
  @Allow('manager', 'member')
  @Answers('Read a job, without its prompt or answer', jobSummarySchema)
  async get(@Param('id') id: string, @Reach() viewer: Viewer): Promise<JobSummary> {
    return (await this.queries.get(id, viewer)).summary;
  }

  @Get(':id/content')
  @Allow('manager', 'member')
  @ShowsContent()
  @Answers("Read a job's prompt and answer. The look goes into the audit log", jobContentSchema)
  async content(@Param('id') id: string, @Reach() viewer: Viewer, @Res() reply: FastifyReply): Promise<void> {
    const { request, result, rawOutputs } = await this.queries.content(id, viewer);
    await reply
      .type('application/json')
      .send(
        `{"request":${request ?? 'null'},"result":${result ?? 'null'},"raw_outputs":${JSON.stringify(rawOutputs)}}`,
      );
  }

  @Post(':id/cancel')
  @Allow('manager', 'member')
  @Audited(async (find, { id = '' }) => (await find(JobQueries).get(id, {})).summary)
  @Answers('Cancel a job', jobSummarySchema)
  async cancel(@Param('id') id: string, @Reach() viewer: Viewer): Promise<JobSummary> {
    await this.get(id, viewer);
    await this.control.cancel([id]);
    return this.get(id, viewer);
  }
}
