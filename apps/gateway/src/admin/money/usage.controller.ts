import { Get, Query, Res } from '@nestjs/common';
import { MissedSavings } from '@sluice/batches';
import { Chargeback, UsageReports } from '@sluice/budgets';
import {
  type ChargebackQuery,
  chargebackQuerySchema,
  type HourlyQuery,
  hourlyQuerySchema,
  hourlySchema,
  type HourlyView,
  missedSavingsSchema,
  type MissedSavingsView,
  type Reach,
  type SavingsQuery,
  savingsQuerySchema,
  tagListSchema,
  type UsageQuery,
  usageQuerySchema,
  usageSchema,
  type UsageView,
} from '@sluice/contracts';
import { JobFinder } from '@sluice/jobs';
import type { FastifyReply } from 'fastify';
import { CurrentReach } from '../../http/access/authentication.js';
import { FreeOfContent } from '../../http/access/content-filter.js';
import { sendDownload } from '../../http/answers/download.js';
import { AdminController, Answers, AnswersWithFile } from '../../http/openapi.js';
import { Allow } from '../../http/access/roles.js';
import { Report } from '../../http/answers/read-turns.js';
import { CSV_TYPE, MAX_EXPORTED_ROWS, usageCsv } from './exports.js';

@AdminController('usage', 'usage')
export class UsageController {
  constructor(
    private readonly reports: UsageReports,
    private readonly chargeback: Chargeback,
    private readonly missed: MissedSavings,
    private readonly finder: JobFinder,
  ) {}

  @Get()
  @Report()
  @Allow('finance', 'manager', 'member')
  @Answers('Sum calls, tokens and cost, grouped and filtered', usageSchema)
  report(@Query({ schema: usageQuerySchema }) query: UsageQuery, @CurrentReach() reach: Reach): Promise<UsageView> {
    return this.reports.report(query, reach);
  }

  @Get('export')
  @Report()
  @Allow('finance', 'manager', 'member')
  @FreeOfContent()
  @AnswersWithFile('Download that report, with its totals', 'text/csv')
  async export(@Query({ schema: usageQuerySchema }) query: UsageQuery, @Res() reply: FastifyReply): Promise<void> {
    const report = await this.reports.report({ ...query, limit: MAX_EXPORTED_ROWS }, reply.request.reach);
    await sendDownload(reply, usageCsv(query, report), `usage-${query.from}-to-${query.to}.csv`, CSV_TYPE);
  }

  @Get('hours')
  @Report()
  @Allow('finance', 'manager', 'member')
  @Answers('Sum the cost of jobs by the hour in which they began', hourlySchema)
  hours(@Query({ schema: hourlyQuerySchema }) query: HourlyQuery, @CurrentReach() reach: Reach): Promise<HourlyView> {
    return this.finder.hours(query, reach);
  }

  @Get('tags')
  @Report()
  @Allow('finance', 'manager', 'member')
  @Answers('List the names of the tags that calls have had', tagListSchema)
  async tags(@CurrentReach() reach: Reach): Promise<{ data: string[] }> {
    return { data: await this.reports.tags(reach) };
  }

  @Get('missed-savings')
  @Report()
  @Allow('finance', 'manager', 'member')
  @Answers('Estimate what the economy lane would have taken off direct batches', missedSavingsSchema)
  missedSavings(
    @Query({ schema: savingsQuerySchema }) query: SavingsQuery,
    @CurrentReach() reach: Reach,
  ): Promise<MissedSavingsView> {
    return this.missed.between(query, reach);
  }

  @Get('chargeback')
  @Report()
  @Allow('finance', 'manager', 'member')
  @FreeOfContent()
  @AnswersWithFile("Download a month's cost for each user and model", 'text/csv')
  async download(
    @Query({ schema: chargebackQuerySchema }) query: ChargebackQuery,
    @CurrentReach() reach: Reach,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const csv = await this.chargeback.csv(query, reach);
    // A slow reader must not keep the report's turn.
    void reply
      .type(CSV_TYPE)
      .header('content-disposition', `attachment; filename="chargeback-${query.month}.csv"`)
      .send(csv);
  }
}
