import { Get, Query, Res } from '@nestjs/common';
import { Standings, UsageReports } from '@sluice/budgets';
import {
  badRequest,
  type OwnUsageQuery,
  ownUsageQuerySchema,
  ownUsageSchema,
  type OwnUsageView,
  type Reach,
  type UsageQuery,
} from '@sluice/contracts';
import type { FastifyReply } from 'fastify';
import { CSV_TYPE, MAX_EXPORTED_ROWS, usageCsv } from '../admin/money/exports.js';
import { CurrentReach } from '../http/access/authentication.js';
import { sendDownload } from '../http/answers/download.js';
import { Report } from '../http/answers/read-turns.js';
import { Answers, AnswersWithFile, CallersController } from '../http/openapi.js';

@CallersController('usage', 'Budget')
export class OwnUsageController {
  constructor(
    private readonly reports: UsageReports,
    private readonly standings: Standings,
  ) {}

  @Get()
  @Report()
  @Answers('Sum your calls, tokens and cost, grouped and filtered', ownUsageSchema)
  async report(
    @Query({ schema: ownUsageQuerySchema }) given: OwnUsageQuery,
    @CurrentReach() reach: Reach,
  ): Promise<OwnUsageView> {
    const query = this.withDays(given);
    return { ...(await this.reports.report(query, reach)), from: query.from, to: query.to };
  }

  @Get('export')
  @Report()
  @AnswersWithFile('Download that report, with its totals', 'text/csv')
  async export(
    @Query({ schema: ownUsageQuerySchema }) given: OwnUsageQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const query = this.withDays(given);
    const report = await this.reports.report({ ...query, limit: MAX_EXPORTED_ROWS }, reply.request.reach);
    await sendDownload(reply, usageCsv(query, report), `usage-${query.from}-to-${query.to}.csv`, CSV_TYPE);
  }

  private withDays(query: OwnUsageQuery): UsageQuery {
    const { to = this.standings.today().day, from = `${to.slice(0, 7)}-01` } = query;
    if (from > to) throw badRequest('invalid_request', `from: Must not be later than ${to}.`, 'from');
    return { ...query, from, to };
  }
}
