import { Get, Param, Query, Res } from '@nestjs/common';
import { Statements } from '@sluice/budgets';
import { statementAddressSchema, statementFormatSchema, statementSchema, type StatementView } from '@sluice/contracts';
import { XLSX_TYPE } from '@sluice/sheets';
import type { FastifyReply } from 'fastify';
import { FreeOfContent } from '../../http/access/content-filter.js';
import { Allow } from '../../http/access/roles.js';
import { sendDownload } from '../../http/answers/download.js';
import { Report } from '../../http/answers/read-turns.js';
import { AdminController, Answers, AnswersWithFile } from '../../http/openapi.js';
import { CSV_TYPE } from './exports.js';
import { statementCsv, statementXlsx } from './statement-files.js';

const monthParam = { schema: statementAddressSchema };

@AdminController('statements/:month', 'usage')
export class StatementsController {
  constructor(private readonly statements: Statements) {}

  @Get()
  @Report()
  @Allow('finance')
  @Answers("A month's cost by department, cost centre and upstream, in cents that add up", statementSchema)
  get(@Param(monthParam) { month }: { month: string }): Promise<StatementView> {
    return this.statements.of(month);
  }

  @Get('export')
  @Report()
  @Allow('finance')
  @FreeOfContent()
  @AnswersWithFile('Download that as CSV or XLSX')
  async export(
    @Param(monthParam) { month }: { month: string },
    @Query({ schema: statementFormatSchema }) { format }: { format: string },
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const statement = await this.statements.of(month);
    const name = `statement-${month}.${format}`;
    if (format === 'csv') await sendDownload(reply, statementCsv(statement), name, CSV_TYPE);
    else await sendDownload(reply, statementXlsx(statement), name, XLSX_TYPE);
  }
}
