import { Injectable } from '@nestjs/common';
import { type ChargebackQuery, formatUsd, type Reach } from '@sluice/contracts';
import { Database } from '@sluice/database';
import { CSV_MARK, csvRow } from '@sluice/sheets/text';
import { DateTime } from 'luxon';
import { UsageReports } from './usage-reports.js';

const HEADER = [
  'month',
  'department',
  'department_name',
  'user',
  'user_name',
  'model',
  'calls',
  'input_tokens',
  'output_tokens',
  'cost_usd',
];

@Injectable()
export class Chargeback {
  constructor(
    private readonly reports: UsageReports,
    private readonly database: Database,
  ) {}

  /**
   * A row for each user and model, and with `tag` for each of its values too. Amounts are not rounded, and calls without
   * the tag have rows of their own, so they add up to the ledger's month exactly.
   */
  async csv({ month, tag }: ChargebackQuery, reach: Reach): Promise<string> {
    const to = DateTime.fromISO(month, { zone: 'utc' }).endOf('month').toFormat('yyyy-MM-dd');
    const { prisma } = this.database;
    const select = { slug: true, name: true };
    const [data, departments, users] = await Promise.all([
      this.reports.byUserAndModel({ from: `${month}-01`, to, tag }, reach),
      prisma.department.findMany({ select }),
      prisma.user.findMany({ select }),
    ]);
    const [departmentNames, userNames] = [departments, users].map(
      (rows) => new Map(rows.map(({ slug, name }) => [slug, name])),
    );
    const rows = data.map(({ department, user, model, tagValue, calls, inputTokens, outputTokens, costNanos }) => {
      const names = [department, departmentNames?.get(department), user, userNames?.get(user), model];
      const cells = [month, ...names, calls, inputTokens, outputTokens, formatUsd(costNanos)];
      return csvRow([...cells, ...(tag === undefined ? [] : [tag, tagValue])].map((cell) => String(cell ?? '')));
    });
    return CSV_MARK + csvRow(tag === undefined ? HEADER : [...HEADER, 'tag', 'tag_value']) + rows.sort().join('');
  }
}
