import type { StatementView } from '@sluice/contracts';
import { type NewCell, newWorkbook, textOfCell } from '@sluice/sheets';
import { CSV_MARK, csvRow } from '@sluice/sheets/text';

const MAX_LABEL_COLUMNS = 20;
const TEXTS = ['department', 'department_name', 'cost_centre', 'upstream'] as const;

type Row = Partial<StatementView['lines'][number]>;

function amount(usd: string | undefined): NewCell {
  return usd === undefined ? '' : { number: usd };
}

function summaryOf({ total, bill }: StatementView): [string, string][] {
  const own: [string, string][] = [
    ['total', total.cost_usd],
    ['unconfirmed', total.unconfirmed_usd],
  ];
  if (!bill) return own;
  return [
    ...own,
    ['openrouter_ledger', bill.ledger_usd],
    ['openrouter_billed', bill.billed_usd],
    ['difference', bill.difference_usd],
    ['unexplained_difference', bill.unexplained_usd],
  ];
}

function table(rows: Row[], texts: readonly (typeof TEXTS)[number][]): NewCell[][] {
  const labels = [...new Set(rows.flatMap((row) => Object.keys(row.labels ?? {})))].sort().slice(0, MAX_LABEL_COLUMNS);
  return [
    [...texts, 'cost_usd', 'unconfirmed_usd', ...labels.map((name) => `label:${name}`)],
    ...rows.map(({ labels: own = {}, ...row }) => [
      ...texts.map((name) => row[name] ?? ''),
      ...[amount(row.cost_usd), amount(row.unconfirmed_usd)],
      ...labels.map((name) => (Object.hasOwn(own, name) && own[name]) || ''),
    ]),
  ];
}

/** One table. The column `row` tells lines from subtotals, and the rows of each kind add up to the total. */
export function statementCsv(statement: StatementView): string[] {
  const { month, lines, departments, cost_centres: centres, upstreams } = statement;
  const kinds = Object.entries({ line: lines, department: departments, cost_centre: centres, upstream: upstreams });
  const all: [string, Row][] = [
    ...kinds.flatMap(([kind, rows]) => rows.map((row): [string, Row] => [kind, row])),
    ...summaryOf(statement)
      .filter(([kind]) => kind !== 'unconfirmed')
      .map(([kind, usd]): [string, Row] => [kind, kind === 'total' ? statement.total : { cost_usd: usd }]),
  ];
  const firsts = [['month', 'row'], ...all.map(([kind]) => [month, kind])];
  const rows = table(
    all.map(([, row]) => row),
    TEXTS,
  );
  return [CSV_MARK, ...rows.map((cells, at) => csvRow([...(firsts[at] ?? []), ...cells.map(textOfCell)]))];
}

export function statementXlsx(statement: StatementView): AsyncIterable<Buffer | string> {
  const { month, time_zone: zone, has_ended: hasEnded } = statement;
  return newWorkbook({
    Summary: [
      [`${month}${hasEnded ? '' : ' so far'}, in ${zone}`, 'usd'],
      ...summaryOf(statement).map(([name, usd]) => [name, amount(usd)]),
    ],
    Departments: table(statement.departments, TEXTS.slice(0, 3)),
    'Cost centres': table(statement.cost_centres, ['cost_centre']),
    Upstreams: table(statement.upstreams, ['upstream']),
    Lines: table(statement.lines, TEXTS),
  });
}
