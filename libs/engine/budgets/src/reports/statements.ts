import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { badRequest, formatUsd, type Nanos, OPENROUTER, parseTags, type StatementView, sum } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { DateTime } from 'luxon';
import { Standings } from '../standings.js';
import { apportionGroups, toCents } from './cents.js';

interface Line {
  department: string;
  name: string | null;
  labels: string | null;
  upstream: string;
  costNanos: Nanos;
  unconfirmedNanos: Nanos;
}

/** One statement, so that its parts are of one moment. OpenRouter's share is what the other upstreams leave. */
const READ_LINES = statement<Line>(
  'read_statement_lines',
  `WITH other AS (SELECT department, upstream, cost_nanos FROM other_upstream_days WHERE day BETWEEN $first::date AND $last::date)
   SELECT department, d.name, d.labels, upstream, sum(cost)::bigint AS "costNanos", sum(unconfirmed)::bigint AS "unconfirmedNanos" FROM (
     SELECT department, '${OPENROUTER}' AS upstream, cost_nanos AS cost, 0 AS unconfirmed FROM usage_days WHERE tag = '' AND day BETWEEN $first::date AND $last::date
     UNION ALL SELECT department, '${OPENROUTER}', -cost_nanos, 0 FROM other
     UNION ALL SELECT department, upstream, cost_nanos, 0 FROM other
     UNION ALL SELECT l.department, a.upstream, 0, l.amount_nanos FROM attempts a JOIN ledger l ON l.job_id = a.job_id AND l.attempt = a.number
       WHERE a.charge = 'unconfirmed' AND l.day BETWEEN $first::date AND $last::date
   ) part LEFT JOIN departments d ON d.slug = department
   GROUP BY 1, 2, 3, 4 HAVING sum(cost) <> 0 ORDER BY 1, 4`,
);

function amountsOf(lines: Line[]): { cost_usd: string; unconfirmed_usd: string } {
  return {
    cost_usd: formatUsd(sum(lines.map(({ costNanos }) => costNanos))),
    unconfirmed_usd: formatUsd(sum(lines.map(({ unconfirmedNanos }) => unconfirmedNanos))),
  };
}

function departmentOf(line: Line): Omit<StatementView['departments'][number], 'cost_usd' | 'unconfirmed_usd'> {
  const labels = parseTags(line.labels);
  const centre = Object.entries(labels).find(([name]) => /^cost[ _-]?cent(re|er)$/i.test(name))?.[1] ?? null;
  return { department: line.department, department_name: line.name, cost_centre: centre, labels };
}

function inCents(lines: Line[]): Line[] {
  const groups = [...Map.groupBy(lines, ({ department }) => department).values()];
  const [costs, unconfirmed] = (['costNanos', 'unconfirmedNanos'] as const).map((field) =>
    apportionGroups(groups.map((group) => group.map((line) => line[field]))).flat(),
  );
  return groups
    .flat()
    .map((line, at) => ({ ...line, costNanos: costs?.[at] ?? 0n, unconfirmedNanos: unconfirmed?.[at] ?? 0n }));
}

function subtotals<Names extends object>(
  lines: Line[],
  namesOf: (line: Line) => Names,
): (Names & ReturnType<typeof amountsOf>)[] {
  return [...Map.groupBy(lines, (line) => JSON.stringify(namesOf(line)))]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([names, group]) => ({ ...(JSON.parse(names) as Names), ...amountsOf(group) }));
}

/** A month for finance. Every subtotal is a sum of the same rounded lines, so they all agree. */
@Injectable()
export class Statements {
  constructor(
    private readonly database: Database,
    private readonly standings: Standings,
    private readonly settings: Settings,
  ) {}

  async of(month: string): Promise<StatementView> {
    const [first, last] = [
      `${month}-01`,
      DateTime.fromISO(month, { zone: 'utc' }).endOf('month').toFormat('yyyy-MM-dd'),
    ];
    if (first > this.standings.today().day)
      throw badRequest('invalid_request', `month: ${month} has not begun.`, 'month');
    const exact = await this.database.query(READ_LINES, { first, last });
    const lines = inCents(exact);
    return {
      object: 'statement',
      month,
      time_zone: this.settings.timeZone,
      has_ended: last < this.standings.today().day,
      total: { ...amountsOf(lines), exact_usd: amountsOf(exact).cost_usd },
      lines: subtotals(lines, (line) => ({ ...departmentOf(line), upstream: line.upstream })),
      departments: subtotals(lines, departmentOf),
      cost_centres: subtotals(lines, (line) => ({ cost_centre: departmentOf(line).cost_centre })),
      upstreams: subtotals(lines, ({ upstream }) => ({ upstream })),
      bill: await this.billFor(first, last),
    };
  }

  private async billFor(first: string, last: string): Promise<StatementView['bill']> {
    const where = { upstream: OPENROUTER, day: { gte: new Date(first), lte: new Date(last) } };
    const days = await this.database.prisma.reconciliation.findMany({ where });
    if (days.length === 0) return null;
    const total = (field: 'ledgerNanos' | 'upstreamNanos' | 'differenceNanos'): Nanos =>
      toCents(sum(days.map((day) => day[field])));
    return {
      days: days.length,
      ledger_usd: formatUsd(total('ledgerNanos')),
      billed_usd: formatUsd(total('upstreamNanos')),
      difference_usd: formatUsd(total('upstreamNanos') - total('ledgerNanos')),
      unexplained_usd: formatUsd(total('differenceNanos')),
    };
  }
}
