import { Get, Param, Post, Query } from '@nestjs/common';
import {
  type JobSummary,
  jobSummarySchema,
  type List,
  listSchema,
  type PageQuery,
  pageQuerySchema,
} from '@sluice/contracts';
import { JobControl, JobQueries } from '@sluice/jobs';
import { AdminController, Answers } from '../http/openapi.js';

@AdminController('dead-letters', 'dead letters')
export class DeadLettersController {
  constructor(
    private readonly queries: JobQueries,
    private readonly control: JobControl,
  ) {}

  @Get()
  @Answers('List the jobs that used up their attempts, newest first', listSchema(jobSummarySchema))
  list(@Query({ schema: pageQuerySchema }) query: PageQuery): Promise<List<JobSummary>> {
    return this.queries.list({ ...query, status: 'dead_lettered' }, {});
  }

  @Post(':id/replay')
  @Answers('Queue a dead letter again, under the same id', jobSummarySchema)
  async replay(@Param('id') id: string): Promise<JobSummary> {
    await this.control.replay(id);
    return (await this.queries.get(id, {})).summary;
  }
}
