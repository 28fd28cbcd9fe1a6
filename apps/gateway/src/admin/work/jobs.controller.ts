import { Get, Param, Post, Query, Res } from '@nestjs/common';
import {
  jobContentSchema,
  type JobFilter,
  jobFilterSchema,
  type JobSearch,
  jobSearchSchema,
  type JobSummary,
  jobSummarySchema,
  type JobTotals,
  jobTotalsSchema,
  type List,
  listSchema,
  notFound,
  type Reach,
} from '@sluice/contracts';
import { Files } from '@sluice/files';
import { ApiKeys } from '@sluice/identity';
import { JobControl, JobFinder, JobQueries } from '@sluice/jobs';
import type { FastifyReply } from 'fastify';
import { Audited, ShowsContent } from '../../http/access/audit-trail.js';
import { CurrentReach } from '../../http/access/authentication.js';
import { ContentFilter, FreeOfContent } from '../../http/access/content-filter.js';
import { sendDownload } from '../../http/answers/download.js';
import { AdminController, Answers, AnswersWithFile } from '../../http/openapi.js';
import { Allow } from '../../http/access/roles.js';
import { Report } from '../../http/answers/read-turns.js';
import { sendMedium } from '../../media/send-medium.js';
import { CSV_TYPE, jobsCsv, MAX_EXPORTED_LENGTH, MAX_EXPORTED_ROWS } from '../money/exports.js';

@AdminController('jobs', 'jobs and batches')
export class AdminJobsController {
  constructor(
    private readonly queries: JobQueries,
    private readonly control: JobControl,
    private readonly finder: JobFinder,
    private readonly keys: ApiKeys,
    private readonly filter: ContentFilter,
    private readonly files: Files,
  ) {}

  @Get()
  @Report()
  @Allow('finance', 'manager', 'member')
  @Answers('Search jobs', listSchema(jobSummarySchema))
  async list(
    @Query({ schema: jobSearchSchema }) search: JobSearch,
    @CurrentReach() reach: Reach,
  ): Promise<List<JobSummary>> {
    const list = await this.finder.list(search, reach);
    return { ...list, data: await this.withKeyNames(list.data) };
  }

  @Get('totals')
  @Report()
  @Allow('finance', 'manager', 'member')
  @Answers("Add up the jobs of a search, with batches' lines, in the terms of the usage report", jobTotalsSchema)
  totals(@Query({ schema: jobFilterSchema }) filter: JobFilter, @CurrentReach() reach: Reach): Promise<JobTotals> {
    return this.finder.totals(filter, reach);
  }

  @Get('export')
  @Report()
  @Allow('finance', 'manager', 'member')
  @FreeOfContent()
  @AnswersWithFile(`Download the first ${MAX_EXPORTED_ROWS} jobs of a search, with their tags and totals`, 'text/csv')
  async download(@Query({ schema: jobFilterSchema }) filter: JobFilter, @Res() reply: FastifyReply): Promise<void> {
    const list = await this.finder.list(
      { ...filter, limit: MAX_EXPORTED_ROWS },
      reply.request.reach,
      MAX_EXPORTED_LENGTH,
    );
    await sendDownload(reply, jobsCsv({ ...list, data: await this.withKeyNames(list.data) }), 'jobs.csv', CSV_TYPE);
  }

  @Get(':id')
  @Allow('finance', 'manager', 'member')
  @Answers('Read a job, without its prompt or answer', jobSummarySchema)
  async get(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<JobSummary> {
    const { summary } = await this.queries.get(id, reach);
    return (await this.withKeyNames([summary]))[0] ?? summary;
  }

  @Get(':id/content')
  @Allow('manager', 'member')
  @ShowsContent()
  @Answers("Read a job's prompt and answer. The look goes into the audit log", jobContentSchema)
  async content(@Param('id') id: string, @CurrentReach() reach: Reach, @Res() reply: FastifyReply): Promise<void> {
    const { summary, request, result, rawOutputs } = await this.queries.content(id, reach);
    this.filter.clearFor(reply.request, summary);
    await reply
      .type('application/json')
      .send(
        `{"request":${request ?? 'null'},"result":${result ?? 'null'},"raw_outputs":${JSON.stringify(rawOutputs)}}`,
      );
  }

  @Get(':id/media/:file')
  @Allow('manager', 'member')
  @ShowsContent()
  @AnswersWithFile("Download one of a job's media. The look goes into the audit log")
  async medium(@Param('id') id: string, @Param('file') fileId: string, @Res() reply: FastifyReply): Promise<void> {
    const { reach } = reply.request;
    this.filter.clearFor(reply.request, (await this.queries.get(id, reach)).summary);
    const { jobId, mediaType, bytes } = await this.files.row(fileId, reach);
    if (jobId !== id) throw notFound('file', fileId);
    await sendMedium(reply, this.files, { file_id: fileId, media_type: mediaType ?? '', bytes: Number(bytes) });
  }

  @Post(':id/cancel')
  @Allow('manager', 'member')
  @Audited(async (find, { id = '' }, reach) => (await find(JobQueries).get(id, reach)).summary)
  @Answers('Cancel a job', jobSummarySchema)
  async cancel(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<JobSummary> {
    await this.get(id, reach);
    await this.control.cancel([id]);
    return this.get(id, reach);
  }

  private async withKeyNames(jobs: JobSummary[]): Promise<JobSummary[]> {
    const names = await this.keys.labelsOf(jobs.map(({ key_id: id }) => id));
    return jobs.map((job) => ({ ...job, key_name: names.get(job.key_id) }));
  }
}
