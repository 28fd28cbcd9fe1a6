import { Get, Param, Query, Res } from '@nestjs/common';
import { type RunSheetQuery, runSheetQuerySchema } from '@sluice/contracts';
import { DeliveredContent } from '@sluice/retention';
import { RunQueries } from '@sluice/workflows';
import type { FastifyReply } from 'fastify';
import { ShowsContent } from '../http/access/audit-trail.js';
import { ContentFilter } from '../http/access/content-filter.js';
import { Allow } from '../http/access/roles.js';
import { AdminController, AnswersWithFile, CallersController } from '../http/openapi.js';
import { RunSheets } from './run-sheets.js';

const SUMMARY = "Download a run's output, with a row for each item of a list";

@CallersController('runs', 'Workflows')
export class RunSheetsController {
  constructor(
    private readonly queries: RunQueries,
    private readonly sheets: RunSheets,
    private readonly delivered: DeliveredContent,
  ) {}

  @Get(':id/sheet')
  @AnswersWithFile(SUMMARY)
  async download(
    @Param('id') id: string,
    @Query({ schema: runSheetQuerySchema }) { format }: RunSheetQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const { reach, method } = reply.request;
    const run = await this.queries.row(id, reach);
    await this.sheets.send(reply, run, format, () => {
      if (method === 'GET') this.delivered.run(run, reply.raw);
    });
  }
}

@AdminController('runs', 'workflows')
export class AdminRunSheetsController {
  constructor(
    private readonly queries: RunQueries,
    private readonly sheets: RunSheets,
    private readonly filter: ContentFilter,
  ) {}

  @Get(':id/sheet')
  @Allow('manager', 'member')
  @ShowsContent()
  @AnswersWithFile(`${SUMMARY}. The look goes into the audit log`)
  async download(
    @Param('id') id: string,
    @Query({ schema: runSheetQuerySchema }) { format }: RunSheetQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const run = await this.queries.row(id, reply.request.reach);
    this.filter.clearFor(reply.request, { user: run.userSlug, department: run.department });
    await this.sheets.send(reply, run, format);
  }
}
